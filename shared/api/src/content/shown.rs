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

use super::relatives::summary_of;
use crate::wire::{ConceptReply, ContentReply, Form, MappingReply, ReferenceLink, ReferenceReply, RepoReply};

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
    include_parent_concepts: bool,
    include_child_concepts: bool,
    /// Adds how many parts of each kind a concept has.
    include_summary: bool,
    /// Adds the attributes in a form that lacks them.
    include_extras: bool,
    /// In a collection, shows the references themselves in place of their URLs.
    include_references: bool,
    /// Shows few fields of the mappings in a concept.
    mapping_brief: bool,
    lookups: LookupParams,
}

/// Which ends a mapping's reply is to show whole.
#[derive(Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct LookupParams {
    lookup_concepts: bool,
    lookup_from_concept: bool,
    lookup_to_concept: bool,
    lookup_sources: bool,
    lookup_from_source: bool,
    lookup_to_source: bool,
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
            reply.relations.mappings =
                Some(embedded(snapshot, found, &mappings, Form::of(params.mapping_brief, true)).await?);
        }
        if params.include_parent_concepts {
            reply.parent_concepts = Some(relatives(snapshot, found, &found.row.parents, "parents").await?);
        }
        if params.include_child_concepts {
            let children = found.source.children(&found.row.id).await?;
            reply.child_concepts = Some(relatives(snapshot, found, &children, "children").await?);
        }
        if params.include_summary {
            reply.summary = Some(Box::new(summary_of(snapshot, found).await?));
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
        snapshot: &Snapshot,
        _: Option<&Contents>,
        params: &EmbedParams,
        found: &Found<Self>,
        reply: &mut MappingReply,
    ) -> Result<()> {
        let wanted = params.lookups;
        if wanted == LookupParams::default() {
            return Ok(());
        }
        let ends = snapshot.ends(std::slice::from_ref(found)).await?;
        let shown = &mut reply.looked_up;
        let sides = [
            (
                &found.row.from,
                wanted.lookup_from_concept,
                wanted.lookup_from_source,
                &mut shown.from_concept,
                &mut shown.from_source,
            ),
            (
                &found.row.to,
                wanted.lookup_to_concept,
                wanted.lookup_to_source,
                &mut shown.to_concept,
                &mut shown.to_source,
            ),
        ];
        for (end, wants_concept, wants_source, concept, source) in sides {
            if wants_concept || wanted.lookup_concepts {
                let at_end = Vec::from_iter(ends.concept(end, &found.source));
                *concept = Some(Concept::show(snapshot, &at_end, Form::Detail).await?.pop().map(Box::new));
            }
            if wants_source || wanted.lookup_sources {
                let at_end = ends.of(end, &found.source).source;
                *source = Some(at_end.map(|repo| Arc::new(RepoReply::new(&repo.at(None), Form::List))));
            }
        }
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
        if params.include_extras {
            reply.content_mut().add_attributes(found.row.extras());
        }
        if let Some(contents) = of_one_repo {
            reply.relations_mut().references = references(snapshot, contents, found, params.include_references).await?;
        }
    }
    Ok(replies)
}

/// `None` outside a collection.
async fn references<T: Shown>(
    snapshot: &Snapshot,
    contents: &Contents,
    found: &Found<T>,
    are_whole: bool,
) -> Result<Option<Vec<ReferenceLink>>> {
    let Some(collection) = contents.repo.as_ref().filter(|repo| !repo.is_source()) else { return Ok(None) };
    let numbers = contents.references_of(found)?;
    if !are_whole {
        let base = collection.version_url();
        return Ok(Some(numbers.iter().map(|id| ReferenceLink::Url(format!("{base}references/{id}/"))).collect()));
    }
    // This form tells only whether a reference brings anything, and each of these does.
    let whole = |row| ReferenceLink::Whole(Box::new(ReferenceReply::new(collection, row, [1, 1], Form::List)));
    Ok(Some(snapshot.visible_among(collection, &numbers).await?.iter().map(whole).collect()))
}

/// `route` is where they can be read in pages.
async fn relatives(
    snapshot: &Snapshot,
    concept: &Found<Concept>,
    codes: &[Code],
    route: &str,
) -> Result<Vec<ConceptReply>> {
    if codes.len() > limits::EMBEDDED_CONCEPTS {
        let url = concept.source.repo.url.concept(&concept.row.id);
        let message = format!(
            "A reply embeds at most {} {route}. Read them in pages at {url}{route}/",
            limits::EMBEDDED_CONCEPTS
        );
        return Err(Error::invalid("detail", message));
    }
    let mut budget = TreeBudget::new("The relatives embedded in a concept", "Read them in pages.");
    let mut replies = Vec::new();
    for code in codes {
        let Some(row) = concept.source.get::<Concept>(code).await? else { continue };
        let reply =
            Concept::show(snapshot, &[Found { source: concept.source.clone(), row }], Form::Detail).await?.remove(0);
        budget.add_value(&reply)?;
        replies.push(reply);
    }
    Ok(replies)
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
    form: Form,
) -> Result<Vec<MappingReply>> {
    check_embedded(concept, mappings.len())?;
    let ends = snapshot.ends(mappings).await?;
    let mut budget = TreeBudget::new("The mappings embedded in a concept", "Read them in pages, at its mappings/.");
    let mut replies = Vec::with_capacity(mappings.len());
    for found in mappings {
        let reply = MappingReply::new(found, &ends, form);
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
