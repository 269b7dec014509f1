//! `$cascade`: a concept with all that its mappings and its hierarchy lead to, flat or as a tree.

use std::collections::HashMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Call, Rendered};
use termvault_model::{
    Concept, Error, Mapping, RepoUrl, Resource, Result, Time,
    cascade::{Cascade, CascadeParams},
    input::{quoted, same_word},
    limits,
};
use termvault_service::{
    Contents, Direction, Ends, Found, Repository,
    cascade::{ReachedConcept, walk},
    heavy,
};

use super::{
    locate::{LocateParams, locate},
    pages::content_bytes,
    shown::Shown,
};
use crate::wire::{CascadeTarget, ConceptReply, EndView, Form, MappingReply};

/// JSON that nests deeper than this breaks many parsers.
const TREE_LEVELS: usize = 60;
/// A concept stands in a tree once for each link to it, so a tree may be far larger than the flat list.
const TREE_CONCEPTS: usize = 50_000;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct WalkParams {
    rule: CascadeParams,
    view: Option<View>,
    /// `false` leaves the concept itself out of a flat list.
    include_self: Option<bool>,
    /// The URL of a source or collection. Concepts that it holds are left out, with all beyond them.
    omit_if_exists_in: Option<String>,
    /// The map types by which that repository counts as holding a concept.
    equivalency_map_type: Vec<String>,
    locate: LocateParams,
    form: BundleForm,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
pub(crate) struct BundleForm {
    /// Shows every field of the entries.
    verbose: bool,
    /// Shows the fields that a list has.
    listing: bool,
}

impl BundleForm {
    pub(super) fn form(self) -> Form {
        Form::of(!self.verbose && !self.listing, self.verbose)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum View {
    Flat,
    Hierarchy,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Cascade")]
pub(crate) struct CascadeReply {
    #[serde(rename = "resourceType")]
    resource_type: &'static str,
    r#type: &'static str,
    meta: CascadeMeta,
    /// `null` for a hierarchy.
    total: Option<usize>,
    entry: Entries,
    requested_url: String,
    repo_version_url: String,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct CascadeMeta {
    last_updated: String,
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
enum Entries {
    Flat(Vec<CascadeEntry>),
    Tree(CascadeEntry),
}

#[derive(Clone, Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
enum CascadeEntry {
    Concept(Box<CascadedConcept>),
    Mapping(Box<MappingReply>),
}

#[derive(Clone, Serialize, JsonSchema)]
struct CascadedConcept {
    #[serde(flatten)]
    concept: ConceptReply,
    #[serde(flatten)]
    node: Option<Node>,
}

/// What a concept has in a hierarchy.
#[derive(Clone, Serialize, JsonSchema)]
struct Node {
    #[serde(flatten)]
    kind: Option<NodeKind>,
    /// Whether nothing lies beyond it. `null` where the levels ran out.
    terminal: Option<bool>,
    entries: Vec<CascadeEntry>,
}

/// What the brief form lacks.
#[derive(Clone, Serialize, JsonSchema)]
struct NodeKind {
    concept_class: String,
    datatype: String,
}

impl CascadeReply {
    fn new(entry: Entries, requested_url: String, repo: &Repository) -> Self {
        Self {
            resource_type: "Bundle",
            r#type: "searchset",
            meta: CascadeMeta { last_updated: Time::now().to_string() },
            total: if let Entries::Flat(entries) = &entry { Some(entries.len()) } else { None },
            entry,
            requested_url,
            repo_version_url: repo.url.version(repo.version_id()),
        }
    }

    pub(super) fn flat(
        concepts: Vec<ConceptReply>,
        mappings: Vec<MappingReply>,
        requested_url: String,
        repo: &Repository,
    ) -> Self {
        let concepts = concepts
            .into_iter()
            .map(|concept| CascadeEntry::Concept(Box::new(CascadedConcept { concept, node: None })));
        let mappings = mappings.into_iter().map(|mapping| CascadeEntry::Mapping(Box::new(mapping)));
        Self::new(Entries::Flat(concepts.chain(mappings).collect()), requested_url, repo)
    }
}

pub(super) fn requested_url(call: &Call) -> String {
    let query = call.parts.uri.query().map(|query| format!("?{query}")).unwrap_or_default();
    format!("{}{query}", call.sent_path())
}

/// Refuses a bundle that would show too much of large concepts or mappings.
pub(super) fn check_weight(form: Form, bytes: usize) -> Result<()> {
    if form == Form::Brief || bytes <= limits::TREE_BYTES {
        return Ok(());
    }
    let message = format!("A bundle shows at most {} MB of content in full. Leave this out.", limits::TREE_BYTES >> 20);
    Err(Error::invalid(if form == Form::Detail { "verbose" } else { "listing" }, message))
}

/// All that the walk found, ready to be laid out.
struct Reached {
    steps: Vec<ReachedConcept>,
    /// One for each step.
    concepts: Vec<ConceptReply>,
    ends: Ends,
    direction: Direction,
    form: Form,
}

pub(crate) async fn cascade(call: Call, params: WalkParams) -> Result<Rendered<CascadeReply>> {
    let located = locate::<Concept>(&call, &params.locate).await?;
    let contents = located.contents(&call).await?;
    let reached = reach(&call, &params, contents, located.found).await?;
    let url = requested_url(&call);
    heavy::run(move || match params.view {
        Some(View::Hierarchy) => {
            Rendered::of(&CascadeReply::new(Entries::Tree(reached.into_tree()?), url, &located.repo))
        }
        _ => {
            let mappings =
                reached.steps.iter().flat_map(|step| &step.mappings).map(|found| reached.mapping(found)).collect();
            let concepts = reached.concepts.into_iter().skip(usize::from(params.include_self == Some(false)));
            Rendered::of(&CascadeReply::flat(concepts.collect(), mappings, url, &located.repo))
        }
    })
    .await?
}

async fn reach(call: &Call, params: &WalkParams, contents: Contents, start: Found<Concept>) -> Result<Reached> {
    let rule = Cascade::new(&params.rule)?;
    let direction = if rule.reverse { Direction::Incoming } else { Direction::Outgoing };
    let known = known_elsewhere(call, params).await?;
    let map_types = params.equivalency_map_type.clone();
    let omit = move |concept: &Found<Concept>| {
        known.as_ref().map_or(Ok(false), |known| has_equivalent(known, concept, &map_types))
    };
    let steps = heavy::run(move || walk(&contents, start, &rule, &omit)).await??;
    let form = params.form.form();
    let shown = steps.iter().flat_map(|step| {
        step.neighbours.iter().flatten().filter(|_| params.view == Some(View::Hierarchy)).chain([&step.concept])
    });
    let mappings: Vec<_> = steps.iter().flat_map(|step| step.mappings.clone()).collect();
    check_weight(form, shown.map(|found| found.row.weight()).sum::<usize>() + content_bytes(&mappings))?;
    let mut concepts = Vec::with_capacity(steps.len());
    for step in &steps {
        tokio::task::coop::consume_budget().await;
        concepts.extend(Concept::show(&call.snapshot, std::slice::from_ref(&step.concept), form).await?);
    }
    Ok(Reached { ends: call.snapshot.ends(&mappings).await?, steps, concepts, direction, form })
}

async fn known_elsewhere(call: &Call, params: &WalkParams) -> Result<Option<Contents>> {
    let Some(text) = &params.omit_if_exists_in else { return Ok(None) };
    let Some((url, version)) = RepoUrl::parse_versioned(text) else {
        return Err(Error::invalid(
            "omitIfExistsIn",
            format!("{} is not the URL of a source or collection.", quoted(text)),
        ));
    };
    call.snapshot.contents(&call.snapshot.repo(&url, version.as_deref())?).await.map(Some)
}

/// Whether a repository holds the concept itself, or a mapping of one of these types to it.
fn has_equivalent(known: &Contents, Found { source, row }: &Found<Concept>, map_types: &[String]) -> Result<bool> {
    let equates = |found: &Found<Mapping>| {
        !found.row.retired && map_types.iter().any(|name| same_word(name, &found.row.map_type))
    };
    Ok(known.concept_in(&source.repo, &row.id)?.is_some()
        || known.mappings_of(&source.repo, &row.id, &[Direction::Incoming])?.iter().any(equates))
}

impl Reached {
    fn mapping(&self, found: &Found<Mapping>) -> MappingReply {
        let target = EndView::new(self.direction.ends(&found.row).1, &self.ends, &found.source);
        let mut reply = MappingReply::new(found, &self.ends, self.form);
        reply.target = Some(Box::new(CascadeTarget::from(target)));
        reply
    }

    fn node(&self, place: usize, entries: Vec<CascadeEntry>) -> CascadeEntry {
        let step = &self.steps[place];
        let row = &step.concept.row;
        let node = Node {
            kind: (self.form == Form::Brief)
                .then(|| NodeKind { concept_class: row.class.to_string(), datatype: row.datatype.to_string() }),
            terminal: step.neighbours.as_ref().map(|next| next.is_empty() && step.mappings.is_empty()),
            entries,
        };
        CascadeEntry::Concept(Box::new(CascadedConcept { concept: self.concepts[place].clone(), node: Some(node) }))
    }

    /// A concept that is met again stands there without its entries, so each is spelled out once.
    fn into_tree(self) -> Result<CascadeEntry> {
        self.check_tree()?;
        let places: HashMap<_, usize> = self.steps.iter().map(|step| step.concept.row.number).zip(0..).collect();
        let mut entries_of = vec![Vec::new(); self.steps.len()];
        for (place, step) in self.steps.iter().enumerate().rev() {
            let mut entries = Vec::new();
            for &next in step.neighbours.iter().flatten().filter_map(|next| places.get(&next.row.number)) {
                let is_first_met_here = self.steps[next].from == Some(place);
                let below = if is_first_met_here { std::mem::take(&mut entries_of[next]) } else { Vec::new() };
                entries.push(self.node(next, below));
            }
            entries.extend(step.mappings.iter().map(|found| CascadeEntry::Mapping(Box::new(self.mapping(found)))));
            entries_of[place] = entries;
        }
        Ok(self.node(0, entries_of.swap_remove(0)))
    }

    fn check_tree(&self) -> Result<()> {
        let message = if self.steps.last().is_some_and(|step| step.level > TREE_LEVELS) {
            format!("A hierarchy has at most {TREE_LEVELS} levels.")
        } else if self.steps.iter().flat_map(|step| &step.neighbours).map(Vec::len).sum::<usize>() > TREE_CONCEPTS {
            format!("A hierarchy shows at most {TREE_CONCEPTS} concepts, with those that are met again.")
        } else {
            return Ok(());
        };
        Err(Error::invalid("view", format!("{message} Give cascadeLevels, or ask for the flat view.")))
    }
}
