//! The filters, facets and sort keys of each kind of resource.

use std::borrow::Cow;

use compact_str::ToCompactString;
use termvault_model::{
    Concept, Extras, Mapping, Owner, Reference, Repo, RepoKind, RepoUrl, Result, Revision, Text, Version,
    mapping::{End, Place},
};
use termvault_store::{
    catalog::{ByFrom, ByMappedCode, ByTo},
    search::{Matcher, Tier},
};

use super::{
    RowContext,
    fields::{EmitValue, Field, FieldValue, Listed, SortKey},
    filter::RETIRED,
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

fn home<T>(_: &Revision<T>, emit: EmitValue) {
    emit("");
}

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

fn sorted_by(show: super::fields::Show, context: &RowContext) -> FieldValue {
    FieldValue::folded(&show("", context).unwrap_or_default())
}

/// Tells the target of each of a concept's unretired mappings, with the mapping.
fn targets(concept: &Concept, context: &RowContext, mut emit: impl FnMut(&str, &Mapping)) {
    let Some(part) = &context.part else { return };
    for mapping in part.held.mappings.find::<ByFrom>(&[&concept.id]) {
        if let Some(url) = mapping
            .to
            .source_url(&part.source.repo.url)
            .filter(|_| !mapping.retired && mapping.from.place == Place::Home)
        {
            emit(&url, mapping);
        }
    }
}

impl Listed for Concept {
    const FIELDS: &'static [Field<Self>] = &[
        Field::filter("id", |row, emit| emit(&row.id)),
        Field::filter("externalId", |row: &Revision<Self>, emit| row.external_id.iter().for_each(|id| emit(id))),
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
        Field::joined("targetRepo", |row, context, emit| targets(row, context, |url, _| emit(url))),
        Field::joined("targetRepoMapType", |row, context, emit| {
            targets(row, context, |_, mapping| emit(&mapping.map_type))
        }),
        Field::facet(RETIRED, |row, emit| emit(flag(row.retired))),
        Field::facet("updatedBy", |row, emit| emit(&row.updated.by)),
        Field::shown("source", home, source_at),
        Field::shown("collection", home, collection),
        Field::shown("owner", home, owner_at),
        Field::shown("ownerType", home, owner_type_at),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey { name: "id", key: |row, _| FieldValue::folded(&row.id) },
        SortKey {
            name: "numeric_id",
            key: |row, _| row.id.parse().map_or_else(|_| FieldValue::folded(&row.id), FieldValue::Number),
        },
        SortKey {
            name: "name",
            key: |row, context| {
                FieldValue::folded(
                    context
                        .part
                        .as_ref()
                        .and_then(|part| row.display_name(part.source.repo.settings()))
                        .unwrap_or_default(),
                )
            },
        },
        SortKey { name: "concept_class", key: |row, _| FieldValue::folded(&row.class) },
        SortKey { name: "datatype", key: |row, _| FieldValue::folded(&row.datatype) },
        SortKey { name: "source", key: |_, context| sorted_by(source_at, context) },
        SortKey { name: "owner", key: |_, context| sorted_by(owner_at, context) },
    ];

    fn attributes(&self) -> Option<&Extras> {
        Some(&self.extras)
    }

    /// Concepts that map to the code that is searched for.
    fn linked(context: &RowContext, matcher: &Matcher) -> Result<Vec<Text>> {
        let held = context.held().filter(|_| matcher.query().mapped_codes);
        let mappings = held.map(|held| held.mappings.find::<ByMappedCode>(&[&matcher.query().whole]));
        Ok(mappings.into_iter().flatten().map(|mapping| mapping.from.code.as_str().into()).collect())
    }
}

impl Listed for Mapping {
    const FIELDS: &'static [Field<Self>] = &[
        Field::filter("id", |row, emit| emit(&row.id)),
        Field::filter("externalId", |row: &Revision<Self>, emit| row.external_id.iter().for_each(|id| emit(id))),
        Field::filter("fromConcept", |row, emit| emit(&row.from.code)),
        Field::filter("toConcept", |row, emit| emit(&row.to.code)),
        Field::filter("concept", |row: &Revision<Self>, emit| {
            [&row.from, &row.to].iter().for_each(|end| emit(&end.code))
        }),
        Field::facet("mapType", |row, emit| emit(&row.map_type)),
        Field::shown("fromConceptSource", |row, emit| place(&row.from, emit), source_at),
        Field::shown("fromConceptOwner", |row, emit| place(&row.from, emit), owner_at),
        Field::shown("fromConceptOwnerType", |row, emit| place(&row.from, emit), owner_type_at),
        Field::shown("toConceptSource", |row, emit| place(&row.to, emit), source_at),
        Field::shown("toConceptOwner", |row, emit| place(&row.to, emit), owner_at),
        Field::shown("toConceptOwnerType", |row, emit| place(&row.to, emit), owner_type_at),
        Field::shown("conceptSource", both_places, source_at).no_facet(),
        Field::shown("conceptOwner", both_places, owner_at).no_facet(),
        Field::shown("conceptOwnerType", both_places, owner_type_at).no_facet(),
        Field::facet(RETIRED, |row, emit| emit(flag(row.retired))),
        Field::facet("updatedBy", |row, emit| emit(&row.updated.by)),
        Field::shown("source", home, source_at),
        Field::shown("collection", home, collection),
        Field::shown("owner", home, owner_at),
        Field::shown("ownerType", home, owner_type_at),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey {
            name: "id",
            key: |row, _| row.id.parse().map_or_else(|_| FieldValue::folded(&row.id), FieldValue::Number),
        },
        SortKey { name: "map_type", key: |row, _| FieldValue::folded(&row.map_type) },
        SortKey { name: "source", key: |_, context| sorted_by(source_at, context) },
        SortKey { name: "owner", key: |_, context| sorted_by(owner_at, context) },
    ];

    fn attributes(&self) -> Option<&Extras> {
        Some(&self.extras)
    }

    /// Mappings that start or end at a concept of their own source which the search finds by name.
    fn linked(context: &RowContext, matcher: &Matcher) -> Result<Vec<Text>> {
        let (Some(part), mut keys) = (&context.part, Vec::new()) else { return Ok(Vec::new()) };
        for layer in part.source.catalog.iter().flat_map(|catalog| catalog.concepts.layers()) {
            let hits = matcher.run(&layer.segment)?.into_iter().filter(|(_, score)| *score >= Tier::Typos.score());
            let mut places: Vec<usize> =
                hits.map(|(place, _)| place as usize).filter(|place| layer.is_live(*place)).collect();
            places.sort_unstable();
            places.dedup();
            for code in places.into_iter().map(|place| layer.segment.rows()[place].id.as_str()) {
                let mappings = [part.held.mappings.find::<ByFrom>(&[code]), part.held.mappings.find::<ByTo>(&[code])];
                let own = mappings.into_iter().flatten().filter(|row| row.from.is_home(code) || row.to.is_home(code));
                keys.extend(own.map(|row| Text::from(row.id.as_str())));
            }
        }
        Ok(keys)
    }
}

fn both_places(row: &Revision<Mapping>, emit: EmitValue) {
    place(&row.from, emit);
    place(&row.to, emit);
}

fn owner_number(row: &Revision<Repo>, emit: EmitValue) {
    emit(&row.owner.get().to_compact_string());
}

fn owner_of<'a>(number: &str, context: &'a RowContext) -> Option<&'a Owner> {
    Some(context.snapshot.owner_by_number(number.parse().ok()?)?)
}

fn type_of(row: &Repo, kind: RepoKind, emit: EmitValue) {
    (row.kind == kind).then(|| row.type_field().1).into_iter().for_each(emit);
}

impl Listed for Repo {
    const FIELDS: &'static [Field<Self>] = &[
        Field::filter("id", |row, emit| emit(&row.id)),
        Field::filter("canonicalUrl", |row: &Revision<Self>, emit| row.canonical_url().into_iter().for_each(emit)),
        Field::filter("updatedBy", |row, emit| emit(&row.updated.by)),
        Field::facet("sourceType", |row, emit| type_of(row, RepoKind::Source, emit)),
        Field::facet("collectionType", |row, emit| type_of(row, RepoKind::Collection, emit)),
        Field::facet("locale", |row: &Revision<Self>, emit| {
            row.supported_locales.iter().for_each(|locale| emit(locale))
        }),
        Field::facet("customValidationSchema", |row: &Revision<Self>, emit| emit(row.schema.name())),
        Field::shown("owner", owner_number, |number, context| Some(owner_of(number, context)?.url.id.as_str().into())),
        Field::shown("ownerType", owner_number, |number, context| {
            Some(owner_of(number, context)?.url.kind.name().into())
        }),
    ];
    const SORTS: &'static [SortKey<Self>] = &[
        SortKey { name: "id", key: |row, _| FieldValue::folded(&row.id) },
        SortKey { name: "name", key: |row, _| FieldValue::folded(&row.name) },
        SortKey {
            name: "owner",
            key: |row, context| {
                FieldValue::folded(context.snapshot.owner_by_number(row.owner).map_or("", |owner| &owner.url.id))
            },
        },
        SortKey { name: "source_type", key: |row, _| FieldValue::folded(row.type_field().1) },
        SortKey { name: "collection_type", key: |row, _| FieldValue::folded(row.type_field().1) },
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
        SortKey { name: "id", key: |row, _| FieldValue::folded(&row.url.id) },
        SortKey { name: "username", key: |row, _| FieldValue::folded(&row.url.id) },
        SortKey { name: "name", key: |row, _| FieldValue::folded(&row.name) },
        SortKey { name: "company", key: |row, _| FieldValue::folded(row.details.text("company").unwrap_or_default()) },
        SortKey {
            name: "location",
            key: |row, _| FieldValue::folded(row.details.text("location").unwrap_or_default()),
        },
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
        SortKey { name: "id", key: |row, _| FieldValue::folded(&row.id) },
        SortKey { name: "version", key: |row, _| FieldValue::folded(&row.id) },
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
    ];
    const SORTS: &'static [SortKey<Self>] =
        &[SortKey { name: "expression", key: |row, _| FieldValue::folded(&row.expression) }];

    fn attributes(&self) -> Option<&Extras> {
        None
    }
}
