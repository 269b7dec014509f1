//! The filters, facets and sort keys of each kind of resource.

use std::borrow::Cow;

use compact_str::ToCompactString;
use foldhash::HashSet;
use termvault_model::{
    Concept, Extras, Mapping, Owner, Reference, Repo, RepoKind, RepoUrl, Result, Revision, Version,
    collection::Transform,
    mapping::{End, Place},
};
use termvault_store::{
    catalog::{ByMappedCode, Index, Layer},
    search::{Bits, ColumnOf, Matcher, Tier},
    segment::{IndexOf, ReadAhead, entry_hash, key_hash},
};

use super::{
    RowContext,
    fields::{EmitValue, Field, FieldValue, Listed, SortKey, SortValues, as_stored},
    filter::RETIRED,
    joins,
};

fn flag(value: bool) -> &'static str {
    if value { "true" } else { "false" }
}

/// An end's place as a column stores it. The row's own source is the empty text.
fn place(end: &End, emit: EmitValue) {
    match &end.place {
        Place::Home => emit(""),
        Place::Repo(url) | Place::System(url) => emit(url),
        Place::Unknown => {}
    }
}

const FROM_PLACE: ColumnOf<Mapping> = ColumnOf { name: "from place", values: |row, emit| place(&row.from, emit) };
pub(crate) const TO_PLACE: ColumnOf<Mapping> = ColumnOf { name: "to place", values: |row, emit| place(&row.to, emit) };
pub(crate) const BOTH_PLACES: ColumnOf<Mapping> = ColumnOf {
    name: "both places",
    values: |row, emit| [&row.from, &row.to].into_iter().for_each(|end| place(end, emit)),
};

fn repo_at(place: &str, context: &RowContext) -> Option<RepoUrl> {
    match place {
        "" => context.part.as_ref().map(|part| part.source.repo.url.clone()),
        url => RepoUrl::parse_versioned(url).map(|(repo, _)| repo),
    }
}

fn source_at<'a>(place: &'a str, context: &'a RowContext) -> Option<Cow<'a, str>> {
    Some(repo_at(place, context).map_or(place.into(), |repo| repo.id.to_string().into()))
}

fn owner_at<'a>(place: &'a str, context: &'a RowContext) -> Option<Cow<'a, str>> {
    repo_at(place, context).map(|repo| repo.owner.id.to_string().into())
}

fn owner_type_at<'a>(place: &'a str, context: &'a RowContext) -> Option<Cow<'a, str>> {
    repo_at(place, context).map(|repo| repo.owner.kind.name().into())
}

fn collection<'a>(_: &'a str, context: &'a RowContext) -> Option<Cow<'a, str>> {
    context.part.as_ref()?.collection.as_deref().map(Cow::Borrowed)
}

/// The URL of the source that an unretired mapping leads to from a concept of its own source. That one is the empty text.
fn target(mapping: &Mapping) -> Option<&str> {
    match (&mapping.to.alias, &mapping.to.place) {
        _ if mapping.retired || mapping.from.place != Place::Home => None,
        (Some(url), _) | (None, Place::Repo(url) | Place::System(url)) => Some(url),
        (None, Place::Home) => Some(""),
        (None, Place::Unknown) => None,
    }
}

const TARGETS: ColumnOf<Mapping> =
    ColumnOf { name: "target", values: |row, emit| target(row).into_iter().for_each(emit) };
const TYPES_OF_TARGETS: ColumnOf<Mapping> =
    ColumnOf { name: "type of target", values: |row, emit| target(row).into_iter().for_each(|_| emit(&row.map_type)) };

fn target_url<'a>(url: &'a str, context: &'a RowContext) -> Option<Cow<'a, str>> {
    if url.is_empty() { Some(context.source()?.url.to_string().into()) } else { Some(url.into()) }
}

impl Listed for Concept {
    const FIELDS: &'static [Field<Self>] = &[
        Field::exact("id", |row, emit| emit(&row.id)),
        Field::exact("externalId", |row: &Revision<Self>, emit| row.external_id.iter().for_each(|id| emit(id))),
        Field::filter("onlyParentLess", |row: &Revision<Self>, emit| {
            // `false` asks for everything.
            ["false", "0"]
                .into_iter()
                .chain(row.parents.is_empty().then_some(["true", "1"]).into_iter().flatten())
                .for_each(emit);
        }),
        Field::facet("conceptClass", |row, emit| emit(&row.class)),
        Field::facet("datatype", |row, emit| emit(&row.datatype)),
        Field::facet("locale", |row: &Revision<Self>, emit| row.active_names().for_each(|name| emit(&name.locale))),
        Field::facet("nameTypes", |row: &Revision<Self>, emit| {
            row.active_names().filter_map(|name| name.kind.as_deref()).for_each(emit)
        }),
        Field::facet("descriptionTypes", |row: &Revision<Self>, emit| {
            row.descriptions.iter().filter(|text| !text.retired).filter_map(|text| text.kind.as_deref()).for_each(emit);
        }),
        Field::of_mappings("targetRepo", TARGETS, target_url),
        Field::of_mappings("targetRepoMapType", TYPES_OF_TARGETS, as_stored),
        Field::facet(RETIRED, |row, emit| emit(flag(row.retired))),
        Field::facet("updatedBy", |row, emit| emit(&row.updated.by)),
        Field::of_source("source", source_at),
        Field::of_source("collection", collection),
        Field::of_source("owner", owner_at),
        Field::of_source("ownerType", owner_type_at),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey::new("id", |row, _| FieldValue::folded(&row.id)),
        SortKey::new("numeric_id", |row, _| FieldValue::of_id(&row.id)),
        SortKey {
            name: "name",
            values: SortValues::LocalizedKeys(|row, context| {
                FieldValue::folded(
                    context.source().and_then(|source| row.display_name(source.settings())).unwrap_or_default(),
                )
            }),
        },
        SortKey::new("concept_class", |row, _| FieldValue::folded(&row.class)),
        SortKey::new("datatype", |row, _| FieldValue::folded(&row.datatype)),
        SortKey::of_source("source", source_at),
        SortKey::of_source("owner", owner_at),
    ];

    fn attributes(&self) -> Option<&Extras> {
        Some(&self.extras)
    }

    fn is_hidden(&self) -> bool {
        self.retired
    }

    /// Concepts that map to the code that is searched for.
    fn linked(context: &RowContext, matcher: &Matcher, layers: &[&Layer<Self>]) -> Result<Vec<Vec<usize>>> {
        let Some(held) = context.held().filter(|_| matcher.query().mapped_codes) else { return Ok(Vec::new()) };
        let mut places = vec![Vec::new(); layers.len()];
        let mappings = held.mappings.look_up::<ByMappedCode>(&[&matcher.query().whole])?;
        held.concepts.read_ahead(mappings.iter().map(|mapping| mapping.from.code.as_str().into()));
        for mapping in mappings {
            for (places, layer) in places.iter_mut().zip(layers) {
                places.extend(layer.segment.places_of_key(key_hash(&mapping.from.code))?);
            }
        }
        Ok(places)
    }

    fn read_ahead_for_links<'a>(context: &'a RowContext, matcher: &Matcher, ahead: &mut ReadAhead<'a>) {
        let hash = entry_hash(ByMappedCode::NAME, &[&matcher.query().whole]);
        for layer in context.held().into_iter().flat_map(|held| held.mappings.layers()) {
            ahead.shard(&layer.segment, &IndexOf::<ByMappedCode>::default(), hash);
        }
    }
}

impl Listed for Mapping {
    const FIELDS: &'static [Field<Self>] = &[
        Field::exact("id", |row, emit| emit(&row.id)),
        Field::exact("externalId", |row: &Revision<Self>, emit| row.external_id.iter().for_each(|id| emit(id))),
        Field::exact("fromConcept", |row, emit| emit(&row.from.code)),
        Field::exact("toConcept", |row, emit| emit(&row.to.code)),
        Field::exact("concept", |row: &Revision<Self>, emit| {
            [&row.from, &row.to].iter().for_each(|end| emit(&end.code))
        }),
        Field::facet("mapType", |row, emit| emit(&row.map_type)),
        Field::shown("fromConceptSource", FROM_PLACE, source_at),
        Field::shown("fromConceptOwner", FROM_PLACE, owner_at),
        Field::shown("fromConceptOwnerType", FROM_PLACE, owner_type_at),
        Field::shown("toConceptSource", TO_PLACE, source_at),
        Field::shown("toConceptOwner", TO_PLACE, owner_at),
        Field::shown("toConceptOwnerType", TO_PLACE, owner_type_at),
        Field::shown("conceptSource", BOTH_PLACES, source_at).no_facet(),
        Field::shown("conceptOwner", BOTH_PLACES, owner_at).no_facet(),
        Field::shown("conceptOwnerType", BOTH_PLACES, owner_type_at).no_facet(),
        Field::facet(RETIRED, |row, emit| emit(flag(row.retired))),
        Field::facet("updatedBy", |row, emit| emit(&row.updated.by)),
        Field::of_source("source", source_at),
        Field::of_source("collection", collection),
        Field::of_source("owner", owner_at),
        Field::of_source("ownerType", owner_type_at),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey::new("id", |row, _| FieldValue::of_id(&row.id)),
        SortKey::new("map_type", |row, _| FieldValue::folded(&row.map_type)),
        SortKey::of_source("source", source_at),
        SortKey::of_source("owner", owner_at),
    ];

    fn attributes(&self) -> Option<&Extras> {
        Some(&self.extras)
    }

    fn is_hidden(&self) -> bool {
        self.retired
    }

    /// Mappings that start or end at a concept of their own source which the search finds by name.
    fn linked(context: &RowContext, matcher: &Matcher, layers: &[&Layer<Self>]) -> Result<Vec<Vec<usize>>> {
        let mut concepts = HashSet::default();
        for layer in concept_layers(context) {
            let hits = matcher.run(&layer.segment)?;
            let by_name = |place: &usize| hits.scores[*place] >= Tier::Typos.score() && layer.is_live(*place);
            joins::add_keys(&mut concepts, &layer.segment, &hits.rows.ones().filter(by_name).collect::<Bits>())?;
        }
        let places_in = |layer: &&Layer<Self>| {
            let touching = |ends| joins::rows_among(&layer.segment, ends, &layer.live_rows(), &concepts);
            Ok(touching(&joins::STARTS)?.union(&touching(&joins::ENDS)?).collect())
        };
        layers.iter().map(places_in).collect()
    }

    fn read_ahead_for_links<'a>(context: &'a RowContext, matcher: &Matcher, ahead: &mut ReadAhead<'a>) {
        for layer in concept_layers(context) {
            matcher.read_ahead(ahead, &layer.segment);
            ahead.part(&layer.segment, &joins::key_hashes());
        }
        for layer in context.held().into_iter().flat_map(|held| held.mappings.layers()) {
            ahead.part(&layer.segment, &joins::STARTS);
            ahead.part(&layer.segment, &joins::ENDS);
        }
    }
}

/// Of the whole source, even where a collection holds only a part of it.
fn concept_layers(context: &RowContext) -> &[Layer<Concept>] {
    context.part.as_ref().and_then(|part| part.source.catalog.as_ref()).map_or(&[], |catalog| catalog.concepts.layers())
}

const OWNER_NUMBER: ColumnOf<Repo> =
    ColumnOf { name: "owner number", values: |row, emit| emit(&row.owner.get().to_compact_string()) };

fn owner_of<'a>(number: &str, context: &'a RowContext) -> Option<&'a Owner> {
    Some(context.snapshot.owner_by_number(number.parse().ok()?)?)
}

fn type_of(row: &Repo, kind: RepoKind, emit: EmitValue) {
    (row.kind == kind).then(|| row.type_field().1).into_iter().for_each(emit);
}

impl Listed for Repo {
    const FIELDS: &'static [Field<Self>] = &[
        Field::exact("id", |row, emit| emit(&row.id)),
        Field::filter("canonicalUrl", |row: &Revision<Self>, emit| row.canonical_url().into_iter().for_each(emit)),
        Field::filter("updatedBy", |row, emit| emit(&row.updated.by)),
        Field::filter("repoType", |row, emit| emit(row.kind.name())),
        Field::facet("sourceType", |row, emit| type_of(row, RepoKind::Source, emit)),
        Field::facet("collectionType", |row, emit| type_of(row, RepoKind::Collection, emit)),
        Field::facet("locale", |row: &Revision<Self>, emit| {
            row.supported_locales.iter().for_each(|locale| emit(locale))
        }),
        Field::facet("customValidationSchema", |row: &Revision<Self>, emit| emit(row.schema.name())),
        Field::shown("owner", OWNER_NUMBER, |number, context| Some(owner_of(number, context)?.url.id.as_str().into())),
        Field::shown("ownerType", OWNER_NUMBER, |number, context| {
            Some(owner_of(number, context)?.url.kind.name().into())
        }),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey::new("id", |row, _| FieldValue::folded(&row.id)),
        SortKey::new("name", |row, _| FieldValue::folded(&row.name)),
        SortKey::new("owner", |row, context| {
            FieldValue::folded(context.snapshot.owner_by_number(row.owner).map_or("", |owner| &owner.url.id))
        }),
        SortKey::new("canonical_url", |row, _| FieldValue::folded(row.canonical_url().unwrap_or_default())),
        SortKey::new("repo_type", |row, _| FieldValue::folded(row.kind.name())),
        SortKey::new("source_type", |row, _| FieldValue::folded(row.type_field().1)),
        SortKey::new("collection_type", |row, _| FieldValue::folded(row.type_field().1)),
    ];

    fn attributes(&self) -> Option<&Extras> {
        Some(&self.extras)
    }
}

impl Listed for Owner {
    const FIELDS: &'static [Field<Self>] = &[
        Field::facet("company", |row: &Revision<Self>, emit| row.details.text("company").into_iter().for_each(emit)),
        Field::facet("location", |row: &Revision<Self>, emit| row.details.text("location").into_iter().for_each(emit)),
        Field::filter("noMembers", |row: &Revision<Self>, emit| emit(flag(row.members.is_empty()))),
        Field::filter("updatedBy", |row, emit| emit(&row.updated.by)),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey::new("id", |row, _| FieldValue::folded(&row.url.id)),
        SortKey::new("username", |row, _| FieldValue::folded(&row.url.id)),
        SortKey::new("name", |row, _| FieldValue::folded(&row.name)),
        SortKey::new("company", |row, _| FieldValue::folded(row.details.text("company").unwrap_or_default())),
        SortKey::new("location", |row, _| FieldValue::folded(row.details.text("location").unwrap_or_default())),
    ];
    const BY_CREATION: bool = true;

    fn attributes(&self) -> Option<&Extras> {
        Some(&self.extras)
    }
}

impl Listed for Version {
    const FIELDS: &'static [Field<Self>] = &[
        Field::facet("released", |row, emit| emit(flag(row.released))),
        Field::facet(RETIRED, |row, emit| emit(flag(row.retired))),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey::new("id", |row, _| FieldValue::folded(&row.id)),
        SortKey::new("version", |row, _| FieldValue::folded(&row.id)),
    ];
    const BY_CREATION: bool = true;

    fn attributes(&self) -> Option<&Extras> {
        Some(&self.extras)
    }
}

impl Listed for Reference {
    const FIELDS: &'static [Field<Self>] = &[
        Field::facet("referenceType", |row: &Revision<Self>, emit| {
            row.kind.iter().for_each(|kind| emit(kind.segment()))
        }),
        Field::facet("system", |row, emit| emit(&row.system.url)),
        Field::filter("inclusionType", |row: &Revision<Self>, emit| {
            emit(if row.include { "include" } else { "exclude" })
        }),
        Field::filter("repoVersion", |row: &Revision<Self>, emit| row.system.version.iter().for_each(|id| emit(id))),
        Field::filter("versioning", |row: &Revision<Self>, emit| {
            let (in_repo, in_resource) = (row.system.version.is_some(), row.revision.is_some());
            let kinds = [("repository", in_repo), ("resource", in_resource), ("unversioned", !in_repo && !in_resource)];
            kinds.into_iter().filter(|(_, holds)| *holds).for_each(|(name, _)| emit(name));
        }),
        Field::filter("cascade", |row: &Revision<Self>, emit| match &row.cascade {
            Some(cascade) => ["any", "true", cascade.method()].into_iter().for_each(emit),
            None => ["none", "false"].into_iter().for_each(emit),
        }),
        Field::filter("definitionType", |row: &Revision<Self>, emit| {
            match row.as_given.get("transform").ok().and_then(|name| Transform::from_json(&name).ok()) {
                Some(pinning @ Transform::ResourceVersions) => {
                    ["intensional", pinning.name()].into_iter().for_each(emit)
                }
                Some(other) => emit(other.name()),
                None => ["none", "false"].into_iter().for_each(emit),
            }
        }),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey::new("expression", |row, _| FieldValue::folded(&row.expression)),
        SortKey::new("id", |row, _| FieldValue::number(row.number.get().into())),
    ];

    fn attributes(&self) -> Option<&Extras> {
        None
    }
}
