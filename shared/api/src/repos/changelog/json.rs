//! A changelog as JSON. Each entry is rendered when its turn comes, and dropped once it is written.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer, ser::SerializeMap};
use serde_json::Value;
use termvault_model::{Concept, LabelKind, Mapping, input::Object};
use termvault_service::{
    Found,
    compare::{Category, Changed, Comparison},
};

use super::{
    markdown::Markdown,
    outline::{ConceptEntry, Group, MappingEntry, Outline},
};
use crate::{
    repos::compare::{meta, tally},
    wire::{self, object, put},
};

pub(super) struct Changelog<'a> {
    pub(super) comparison: &'a Comparison,
    pub(super) outline: Outline<'a>,
    pub(super) verbosity: usize,
    pub(super) with_markdown: bool,
}

/// A JSON object whose fields the function yields one at a time.
struct LazyObject<F>(F);

impl<F, I, K, V> Serialize for LazyObject<F>
where
    F: Fn() -> I,
    I: Iterator<Item = (K, V)>,
    K: Serialize,
    V: Serialize,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}

/// The mappings of one category below a concept, and whether to show them in full.
struct MappingList<'a>(&'a [&'a Changed<Mapping>], bool);

impl Serialize for MappingList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|change| entry(change, self.1, mapping_fields)))
    }
}

/// A concept with its mappings, and whether to show them in full.
struct ConceptJson<'a>(&'a ConceptEntry<'a>, bool);

impl Serialize for ConceptJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(ConceptEntry { concept, change, mappings, .. }, in_full) = *self;
        let fields = match change {
            Some(change) => entry(change, in_full, |found| concept_fields(found, in_full)),
            None => concept_fields(concept, in_full),
        };
        let mut map = serializer.serialize_map(None)?;
        fields.iter().try_for_each(|(name, value)| map.serialize_entry(name, value))?;
        if !mappings.is_empty() {
            let lists = || {
                let runs = mappings.chunk_by(|one, next| one.category == next.category);
                runs.map(|run| (Group::Changed(run[0].category).name(), MappingList(run, in_full)))
            };
            map.serialize_entry("mappings", &LazyObject(lists))?;
        }
        map.end()
    }
}

/// An object of groups, each an object of entries by their names.
fn grouped<'a, E, V: Serialize>(
    groups: &'a BTreeMap<Group, Vec<E>>,
    show: impl Fn(&'a E) -> (&'a str, V) + Copy,
) -> impl Serialize {
    LazyObject(move || {
        groups.iter().map(move |(group, entries)| (group.name(), LazyObject(move || entries.iter().map(show))))
    })
}

impl Serialize for Changelog<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { comparison, outline, .. } = self;
        let in_full = self.verbosity >= 4;
        let mut meta = meta(comparison);
        if self.verbosity >= 1 {
            let concepts = tally(&comparison.concepts, false);
            let mappings = tally(&comparison.mappings, false);
            put!(meta, {"diff": object! {"concepts": concepts, "mappings": mappings}});
        }
        let concepts = grouped(&outline.concepts, |concept| (&concept.name, ConceptJson(concept, in_full)));
        let mappings =
            grouped(&outline.mappings, |MappingEntry { name, change }| (name, entry(change, in_full, mapping_fields)));
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("meta", &meta)?;
        map.serialize_entry("concepts", &concepts)?;
        map.serialize_entry("mappings", &mappings)?;
        if self.with_markdown {
            map.serialize_entry("markdown", &format_args!("{}", Markdown(self)))?;
        }
        map.end()
    }
}

fn concept_fields(Found { source, row }: &Found<Concept>, in_full: bool) -> Object {
    let mut object = object! {"id": row.id.as_str(), "display_name": row.display_name(source.repo.settings())};
    if in_full {
        put!(object, {"concept_class": row.class.as_str(), "datatype": row.datatype.as_str(), "extras": row.extras.to_object()});
        for kind in LabelKind::BOTH {
            put!(object, {(kind.plural()): row.labels(kind).iter().map(|label| wire::label(kind, label)).collect::<Value>()});
        }
    }
    object
}

fn mapping_fields(Found { source, row }: &Found<Mapping>) -> Object {
    object! {
        "id": row.id.as_str(),
        "from_concept": row.from.code.as_str(),
        "from_source": row.from.source_url(&source.repo.url),
        "to_concept": row.to.code.as_str(),
        "to_source": row.to.source_url(&source.repo.url),
        "map_type": row.map_type.as_str(),
    }
}

/// With `in_full`, the earlier values stand beside the new ones as `prev_…`.
fn entry<T>(change: &Changed<T>, in_full: bool, fields: impl Fn(&Found<T>) -> Object) -> Object {
    let mut object = fields(&change.now);
    let before = change.before.iter().filter(|_| in_full && change.category >= Category::Retired).flat_map(&fields);
    object.extend(before.filter(|(name, _)| name != "id").map(|(name, value)| (format!("prev_{name}"), value)));
    object
}
