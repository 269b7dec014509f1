//! Which change stands where in a changelog, and under what name.

use std::{
    borrow::Cow,
    collections::{BTreeMap, HashMap},
};

use serde::{Serialize, Serializer};
use termvault_model::{Concept, Content, Mapping, RepoUrl, mapping::Place};
use termvault_service::{
    Found,
    compare::{Category, Changed, Comparison},
};

pub(super) struct Outline<'a> {
    pub(super) concepts: BTreeMap<ChangeGroup, Vec<ConceptEntry<'a>>>,
    /// Those that stand under no concept.
    pub(super) mappings: BTreeMap<ChangeGroup, Vec<MappingEntry<'a>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ChangeGroup {
    Changed(Category),
    MappingsOnly,
}

pub(super) struct ConceptEntry<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) concept: &'a Found<Concept>,
    /// `None` if only its mappings changed.
    pub(super) change: Option<&'a Changed<Concept>>,
    /// In the order of their categories.
    pub(super) mappings: Vec<&'a Changed<Mapping>>,
}

pub(super) struct MappingEntry<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) change: &'a Changed<Mapping>,
}

impl ChangeGroup {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Changed(Category::New) => "new",
            Self::Changed(Category::Removed) => "removed",
            Self::Changed(Category::Retired) => "changed_retired",
            Self::Changed(Category::Major) => "changed_major",
            Self::Changed(Category::Minor) => "changed_minor",
            Self::MappingsOnly => "changed_mappings_only",
        }
    }
}

impl Serialize for ChangeGroup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// What tells the concept with this code, in the source of `found`, from the others. Two sources are compared as one.
pub(super) fn key<'a, T>(
    comparison: &Comparison,
    found: &'a Found<T>,
    code: &'a str,
) -> (Option<&'a RepoUrl>, &'a str) {
    let is_collection = !comparison.sides[1].0.is_source();
    (is_collection.then_some(&found.source.repo.url), code)
}

/// An entry goes by its id, or by its URL where another source gives the changelog the same id.
struct Names<'a>(HashMap<&'a str, usize>);

impl<'a> Names<'a> {
    fn of<T: Content>(items: impl Iterator<Item = &'a Found<T>>) -> Self {
        let mut uses = HashMap::new();
        for found in items {
            *uses.entry(found.row.code().as_str()).or_default() += 1;
        }
        Self(uses)
    }

    fn name<T: Content>(&self, Found { source, row }: &'a Found<T>) -> Cow<'a, str> {
        match self.0.get(row.code().as_str()) {
            Some(2..) => source.repo.url.content(T::CONTENT, row.code()).into(),
            _ => row.code().as_str().into(),
        }
    }
}

impl<'a> Outline<'a> {
    /// `unchanged` are the other concepts that a changed mapping starts at.
    pub(super) fn of(comparison: &'a Comparison, unchanged: &'a [Found<Concept>]) -> Self {
        let mut concepts = concept_entries(comparison, unchanged);
        let places: HashMap<_, usize> =
            concepts.iter().map(|entry| key(comparison, entry.concept, &entry.concept.row.id)).zip(0..).collect();
        let mut loose = Vec::new();
        for change in &comparison.mappings {
            let from = &change.now.row.from;
            match places.get(&key(comparison, &change.now, &from.code)).filter(|_| from.place == Place::Home) {
                Some(place) => concepts[*place].mappings.push(change),
                None => loose.push(change),
            }
        }
        let mut outline = Self { concepts: BTreeMap::new(), mappings: BTreeMap::new() };
        for mut entry in concepts {
            entry.mappings.sort_by_key(|change| change.category);
            let group = entry.change.map_or(ChangeGroup::MappingsOnly, |change| ChangeGroup::Changed(change.category));
            outline.concepts.entry(group).or_default().push(entry);
        }
        let names = Names::of(loose.iter().map(|change| &change.now));
        for change in loose {
            let entry = MappingEntry { name: names.name(&change.now), change };
            outline.mappings.entry(ChangeGroup::Changed(change.category)).or_default().push(entry);
        }
        outline
    }
}

fn concept_entries<'a>(comparison: &'a Comparison, unchanged: &'a [Found<Concept>]) -> Vec<ConceptEntry<'a>> {
    let changed = comparison.concepts.iter().map(|change| (&change.now, Some(change)));
    let all = changed.chain(unchanged.iter().map(|concept| (concept, None)));
    let names = Names::of(all.clone().map(|(concept, _)| concept));
    all.map(|(concept, change)| ConceptEntry { name: names.name(concept), concept, change, mappings: Vec::new() })
        .collect()
}
