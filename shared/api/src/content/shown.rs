//! Makes the replies for concepts and mappings, with what a request asks to have in them.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::budget::TreeBudget;
use termvault_model::{
    Code, Concept, Content, Error, Mapping, Result, Row,
    input::{quoted, same_word},
    limits,
};
use termvault_service::{Contents, Direction, Found, Repository, Snapshot, listing::Listed};

use crate::wire::{ConceptReply, ContentReply, Form, MappingReply};

/// What a concept's reply is to have in it.
#[derive(Clone, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct EmbedParams {
    /// Adds the mappings that start at a concept.
    include_mappings: bool,
    pub(super) mappings: MappingParams,
    include_hierarchy_path: bool,
    #[serde(rename = "includeParentConceptURLs")]
    include_parent_urls: bool,
    #[serde(rename = "includeChildConceptURLs")]
    include_child_urls: bool,
}

/// Which of a concept's mappings are meant.
#[derive(Clone, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct MappingParams {
    /// Adds the mappings that end at a concept too.
    include_inverse_mappings: bool,
    include_retired: bool,
    /// Of a concept's mappings, shows only those of these types.
    map_types: Option<Vec<String>>,
    /// Of a concept's mappings, shows only those that lead to these sources.
    target_repo_urls: Option<Vec<String>>,
}

/// Concepts and mappings, as far as their replies differ.
pub(crate) trait Shown: Content + Listed {
    type Reply: ContentReply;

    /// How many items of a page are rendered together.
    const BATCH_ITEMS: usize;

    fn show(
        snapshot: &Snapshot,
        items: &[Found<Self>],
        form: Form,
    ) -> impl Future<Output = Result<Vec<Self::Reply>>> + Send;

    /// Without `contents`, the item's own source is meant.
    fn embed(
        snapshot: &Snapshot,
        contents: Option<&Contents>,
        params: &EmbedParams,
        found: &Found<Self>,
        reply: &mut Self::Reply,
    ) -> impl Future<Output = Result<()>> + Send;
}

impl Shown for Concept {
    type Reply = ConceptReply;

    /// Concepts share no look-up, and one may bring thousands of mappings or children along.
    const BATCH_ITEMS: usize = 1;

    async fn show(_: &Snapshot, items: &[Found<Self>], form: Form) -> Result<Vec<ConceptReply>> {
        let mut replies = Vec::with_capacity(items.len());
        for found in items {
            replies.push(ConceptReply::new(found, &found.source.children(&found.row.id).await?, form));
        }
        Ok(replies)
    }

    async fn embed(
        snapshot: &Snapshot,
        contents: Option<&Contents>,
        params: &EmbedParams,
        found: &Found<Self>,
        reply: &mut ConceptReply,
    ) -> Result<()> {
        let repo = &found.source.repo;
        if params.include_mappings || params.mappings.include_inverse_mappings {
            let mappings = match contents {
                Some(contents) => params.mappings.select(contents, found)?,
                None => params.mappings.select(&snapshot.contents(repo).await?, found)?,
            };
            reply.relations.mappings = Some(embedded(snapshot, found, &mappings).await?);
        }
        if params.include_hierarchy_path {
            reply.hierarchy_path = Some(repo.url.concepts(&hierarchy_path(found).await?));
        }
        if params.include_parent_urls {
            reply.parent_concept_urls = Some(found.row.parent_urls(&repo.url).collect());
        }
        if params.include_child_urls {
            reply.child_concept_urls = Some(repo.url.concepts(&found.source.children(&found.row.id).await?));
        }
        Ok(())
    }
}

impl Shown for Mapping {
    type Reply = MappingReply;

    /// Their ends are looked up together.
    const BATCH_ITEMS: usize = 500;

    async fn show(snapshot: &Snapshot, items: &[Found<Self>], form: Form) -> Result<Vec<MappingReply>> {
        let ends = snapshot.ends(items).await?;
        Ok(items.iter().map(|found| MappingReply::new(found, &ends, form)).collect())
    }

    async fn embed(
        _: &Snapshot,
        _: Option<&Contents>,
        _: &EmbedParams,
        _: &Found<Self>,
        _: &mut MappingReply,
    ) -> Result<()> {
        Ok(())
    }
}

/// The items with all that the request asks for, and in a collection with the references that bring each.
pub(super) async fn shown<T: Shown>(
    snapshot: &Snapshot,
    contents: Option<&Contents>,
    params: &EmbedParams,
    items: &[Found<T>],
    form: Form,
) -> Result<Vec<T::Reply>> {
    let mut replies = T::show(snapshot, items, form).await?;
    let of_one_repo = contents.filter(|contents| contents.repo.is_some());
    for (found, reply) in items.iter().zip(&mut replies) {
        T::embed(snapshot, of_one_repo, params, found, reply).await?;
        reply.relations_mut().references = of_one_repo.and_then(|contents| reference_urls(contents, found));
    }
    Ok(replies)
}

/// `None` outside a collection.
fn reference_urls<T>(contents: &Contents, found: &Found<T>) -> Option<Vec<String>> {
    let collection = contents.repo.as_ref().filter(|repo| !repo.is_source())?.version_url();
    Some(contents.references_of(found.row.number).iter().map(|id| format!("{collection}references/{id}/")).collect())
}

/// What a write answers with. `view` has the write in it.
pub(crate) async fn written<T: Shown>(
    view: &Snapshot,
    source: &Repository,
    row: &Row<T>,
    params: &EmbedParams,
) -> Result<T::Reply> {
    let found = Found { source: Arc::new(view.source(source).await?), row: row.clone() };
    Ok(shown(view, None, params, &[found], Form::Detail).await?.remove(0))
}

impl EmbedParams {
    pub(crate) fn with_mappings(include_mappings: bool) -> Self {
        Self { include_mappings, ..Self::default() }
    }

    pub(super) fn include_retired(&self) -> bool {
        self.mappings.include_retired
    }
}

impl MappingParams {
    pub(super) fn select(&self, contents: &Contents, concept: &Found<Concept>) -> Result<Vec<Found<Mapping>>> {
        check_length("mapTypes", &self.map_types)?;
        check_length("targetRepoUrls", &self.target_repo_urls)?;
        let directions: &[Direction] = match self.include_inverse_mappings {
            true => &[Direction::Outgoing, Direction::Incoming],
            false => &[Direction::Outgoing],
        };
        let mut mappings = contents.mappings_of(&concept.source.repo, &concept.row.id, directions)?;
        mappings.retain(|found| {
            (self.include_retired || !found.row.retired) && self.has_type(found) && self.has_target(found)
        });
        Ok(mappings)
    }

    fn has_type(&self, found: &Found<Mapping>) -> bool {
        self.map_types.as_ref().is_none_or(|names| names.iter().any(|name| same_word(name, &found.row.map_type)))
    }

    fn has_target(&self, Found { source, row }: &Found<Mapping>) -> bool {
        let Some(urls) = &self.target_repo_urls else { return true };
        let target = row.to.source_url(&source.repo.url).unwrap_or_default();
        urls.iter().any(|url| url.trim_end_matches('/') == target.trim_end_matches('/'))
    }
}

fn check_length(name: &str, values: &Option<Vec<String>>) -> Result<()> {
    if values.as_ref().is_some_and(|values| values.len() > limits::QUERY_TERMS) {
        return Err(Error::invalid(name, format!("This filter has at most {} values.", limits::QUERY_TERMS)));
    }
    Ok(())
}

/// Refuses to put so many mappings inside a concept, if they are too many.
pub(crate) fn check_embedded(concept: &Found<Concept>, mappings: usize) -> Result<()> {
    if mappings <= limits::EMBEDDED_MAPPINGS {
        return Ok(());
    }
    let message = format!(
        "A reply embeds at most {} mappings in a concept, and {} has {mappings}. Read them in pages at {}mappings/",
        limits::EMBEDDED_MAPPINGS,
        quoted(&concept.row.id),
        concept.source.repo.url.concept(&concept.row.id)
    );
    Err(Error::invalid("detail", message))
}

async fn embedded(
    snapshot: &Snapshot,
    concept: &Found<Concept>,
    mappings: &[Found<Mapping>],
) -> Result<Vec<MappingReply>> {
    check_embedded(concept, mappings.len())?;
    let ends = snapshot.ends(mappings).await?;
    let mut budget = TreeBudget::new("The mappings embedded in a concept", "Read them in pages, at its mappings/.");
    let mut replies = Vec::with_capacity(mappings.len());
    for found in mappings {
        let reply = MappingReply::new(found, &ends, Form::Detail);
        budget.add_value(&reply)?;
        replies.push(reply);
    }
    Ok(replies)
}

/// The way down from the top to the concept's first parent.
async fn hierarchy_path(Found { source, row }: &Found<Concept>) -> Result<Vec<Code>> {
    let mut path = Vec::new();
    let mut next = row.parents.first().cloned();
    while let Some(code) = next.filter(|code| !path.contains(code)) {
        if path.len() == limits::HIERARCHY_LEVELS {
            let message = format!(
                "A hierarchy path has at most {} levels, and that of {} is longer. Follow its parents instead.",
                limits::HIERARCHY_LEVELS,
                quoted(&row.id)
            );
            return Err(Error::invalid("includeHierarchyPath", message));
        }
        next = source.get::<Concept>(&code).await?.and_then(|parent| parent.parents.first().cloned());
        path.push(code);
    }
    path.reverse();
    Ok(path)
}
