//! What a changelog tells of one concept or mapping. In full, its earlier values stand beside the new ones.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;
use termvault_model::{Code, Concept, Mapping};
use termvault_service::{
    Found,
    compare::{Category, Changed},
};

use super::outline::{ChangeGroup, ConceptEntry};
use crate::wire::{Attributes, DescriptionReply, LabelReply, NameReply};

#[derive(Serialize, JsonSchema)]
pub(super) struct ConceptChange {
    id: Code,
    display_name: Option<String>,
    #[serde(flatten)]
    now: Option<ConceptNow>,
    #[serde(flatten)]
    before: Option<ConceptBefore>,
    /// The changed mappings that start at it, by the kind of change.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schemars(with = "BTreeMap<String, Vec<MappingChange>>")]
    mappings: BTreeMap<ChangeGroup, Vec<MappingChange>>,
}

#[derive(Serialize, JsonSchema)]
struct ConceptNow {
    concept_class: String,
    datatype: String,
    extras: Attributes,
    names: Vec<NameReply>,
    descriptions: Vec<DescriptionReply>,
}

#[derive(Serialize, JsonSchema)]
struct ConceptBefore {
    prev_display_name: Option<String>,
    prev_concept_class: String,
    prev_datatype: String,
    prev_extras: Attributes,
    prev_names: Vec<NameReply>,
    prev_descriptions: Vec<DescriptionReply>,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct MappingChange {
    id: Code,
    from_concept: Code,
    from_source: Option<String>,
    to_concept: Code,
    to_source: Option<String>,
    map_type: String,
    #[serde(flatten)]
    before: Option<MappingBefore>,
}

#[derive(Serialize, JsonSchema)]
struct MappingBefore {
    prev_from_concept: Code,
    prev_from_source: Option<String>,
    prev_to_concept: Code,
    prev_to_source: Option<String>,
    prev_map_type: String,
}

/// The earlier state, where there is one to show.
fn before<T>(change: &Changed<T>, in_full: bool) -> Option<&Found<T>> {
    change.before.as_ref().filter(|_| in_full && change.category >= Category::Retired)
}

fn display_name(Found { source, row }: &Found<Concept>) -> Option<String> {
    row.display_name(source.repo.settings()).map(String::from)
}

impl ConceptChange {
    pub(super) fn new(entry: &ConceptEntry, in_full: bool) -> Self {
        let mut mappings: BTreeMap<ChangeGroup, Vec<MappingChange>> = BTreeMap::new();
        for change in &entry.mappings {
            mappings
                .entry(ChangeGroup::Changed(change.category))
                .or_default()
                .push(MappingChange::new(change, in_full));
        }
        Self {
            id: entry.concept.row.id.clone(),
            display_name: display_name(entry.concept),
            now: in_full.then(|| ConceptNow::of(&entry.concept.row)),
            before: entry.change.and_then(|change| before(change, in_full)).map(ConceptBefore::of),
            mappings,
        }
    }
}

impl ConceptNow {
    fn of(concept: &Concept) -> Self {
        Self {
            concept_class: concept.class.to_string(),
            datatype: concept.datatype.to_string(),
            extras: Attributes(concept.extras.clone()),
            names: NameReply::all_of(concept),
            descriptions: DescriptionReply::all_of(concept),
        }
    }
}

impl ConceptBefore {
    fn of(found: &Found<Concept>) -> Self {
        let state = ConceptNow::of(&found.row);
        Self {
            prev_display_name: display_name(found),
            prev_concept_class: state.concept_class,
            prev_datatype: state.datatype,
            prev_extras: state.extras,
            prev_names: state.names,
            prev_descriptions: state.descriptions,
        }
    }
}

impl MappingChange {
    pub(super) fn new(change: &Changed<Mapping>, in_full: bool) -> Self {
        Self { before: before(change, in_full).map(MappingBefore::of), ..Self::of(&change.now) }
    }

    fn of(Found { source, row }: &Found<Mapping>) -> Self {
        Self {
            id: row.id.clone(),
            from_concept: row.from.code.clone(),
            from_source: row.from.source_url(&source.repo.url).map(String::from),
            to_concept: row.to.code.clone(),
            to_source: row.to.source_url(&source.repo.url).map(String::from),
            map_type: row.map_type.to_string(),
            before: None,
        }
    }
}

impl MappingBefore {
    fn of(found: &Found<Mapping>) -> Self {
        let state = MappingChange::of(found);
        Self {
            prev_from_concept: state.from_concept,
            prev_from_source: state.from_source,
            prev_to_concept: state.to_concept,
            prev_to_source: state.to_source,
            prev_map_type: state.map_type,
        }
    }
}
