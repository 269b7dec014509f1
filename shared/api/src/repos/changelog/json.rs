//! A changelog as JSON. Each entry is made when its turn comes, and dropped once it is written.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Serialize, Serializer};
use termvault_service::compare::Comparison;

use super::{
    entries::{ConceptChange, MappingChange},
    markdown::Markdown,
    outline::{ChangeGroup, ConceptEntry, MappingEntry, Outline},
};
use crate::repos::compare::{Differences, Sides};

/// From this verbosity on, an entry shows all its values, and the earlier ones too.
const IN_FULL: usize = 4;

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Changelog")]
pub(crate) struct ChangelogReply<'a> {
    meta: ChangelogMeta,
    /// By the kind of change, and then by id.
    #[schemars(with = "BTreeMap<String, BTreeMap<String, ConceptChange>>")]
    concepts: BTreeMap<ChangeGroup, Entries<'a, ConceptEntry<'a>>>,
    /// Those that stand under no concept.
    #[schemars(with = "BTreeMap<String, BTreeMap<String, MappingChange>>")]
    mappings: BTreeMap<ChangeGroup, Entries<'a, MappingEntry<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    markdown: Option<Markdown<'a>>,
}

#[derive(Serialize, JsonSchema)]
struct ChangelogMeta {
    #[serde(flatten)]
    sides: Sides,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<ChangeCounts>,
}

#[derive(Serialize, JsonSchema)]
struct ChangeCounts {
    concepts: Differences,
    mappings: Differences,
}

/// The entries of one group, as an object by their names.
struct Entries<'a, E> {
    all: &'a [E],
    in_full: bool,
}

impl Serialize for Entries<'_, ConceptEntry<'_>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.all.iter().map(|entry| (&entry.name, ConceptChange::new(entry, self.in_full))))
    }
}

impl Serialize for Entries<'_, MappingEntry<'_>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_map(self.all.iter().map(|entry| (&entry.name, MappingChange::new(entry.change, self.in_full))))
    }
}

fn grouped<E>(groups: &BTreeMap<ChangeGroup, Vec<E>>, in_full: bool) -> BTreeMap<ChangeGroup, Entries<'_, E>> {
    groups.iter().map(|(group, all)| (*group, Entries { all, in_full })).collect()
}

impl<'a> ChangelogReply<'a> {
    pub(super) fn new(
        comparison: &'a Comparison,
        outline: &'a Outline<'a>,
        verbosity: usize,
        with_markdown: bool,
    ) -> Self {
        let diff = (verbosity >= 1).then(|| ChangeCounts {
            concepts: Differences::of(&comparison.concepts, false),
            mappings: Differences::of(&comparison.mappings, false),
        });
        Self {
            meta: ChangelogMeta { sides: Sides::of(comparison), diff },
            concepts: grouped(&outline.concepts, verbosity >= IN_FULL),
            mappings: grouped(&outline.mappings, verbosity >= IN_FULL),
            markdown: with_markdown.then_some(Markdown { comparison, outline }),
        }
    }
}
