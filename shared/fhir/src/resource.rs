//! What the three resources share, and how a concept shows in them.

use http::StatusCode;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Value, json};
use termvault_http::{Call, Reply, ReplyDescription, Respond};
use termvault_model::{
    Concept, Label, LabelKind, RepoKind, Result, Time,
    input::Object,
    query::{Query, Sort},
};
use termvault_service::{Found, Repository};

pub(super) const CONTENT_TYPE: &str = "application/fhir+json; charset=utf-8";

/// A resource of FHIR R4, as its specification describes it.
#[derive(JsonSchema)]
#[schemars(rename = "FhirResource")]
pub(super) struct Resource(#[schemars(with = "Object")] pub(super) Value);

impl Respond for Resource {
    fn respond(mut self) -> Result<Reply> {
        prune(&mut self.0);
        Ok(Reply::new(CONTENT_TYPE, self.0.to_string()))
    }

    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![ReplyDescription::success(StatusCode::OK, "application/fhir+json", schemas.subschema_for::<Self>())]
    }
}

/// FHIR's JSON has no null and nothing empty. Returns whether anything is left.
fn prune(value: &mut Value) -> bool {
    match value {
        Value::Null => false,
        Value::String(text) => !text.trim().is_empty(),
        Value::Array(items) => {
            items.retain_mut(prune);
            !items.is_empty()
        }
        Value::Object(fields) => {
            fields.retain(|_, field| prune(field));
            !fields.is_empty()
        }
        _ => true,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    CodeSystem,
    ConceptMap,
    ValueSet,
}

impl Type {
    pub(super) const ALL: [Self; 3] = [Self::CodeSystem, Self::ConceptMap, Self::ValueSet];

    pub(super) fn name(self) -> &'static str {
        ["CodeSystem", "ConceptMap", "ValueSet"][self as usize]
    }

    pub(super) fn repo_kind(self) -> RepoKind {
        if self == Self::ValueSet { RepoKind::Collection } else { RepoKind::Source }
    }

    pub(super) fn operations(self) -> &'static [&'static str] {
        [&["lookup", "validate-code", "subsumes"][..], &["translate"], &["expand", "validate-code"]][self as usize]
    }
}

/// Names a type of resource in a route.
pub(super) trait Typed: 'static {
    const TYPE: Type;
}

pub(super) struct CodeSystems;
pub(super) struct ConceptMaps;
pub(super) struct ValueSets;

impl Typed for CodeSystems {
    const TYPE: Type = Type::CodeSystem;
}

impl Typed for ConceptMaps {
    const TYPE: Type = Type::ConceptMap;
}

impl Typed for ValueSets {
    const TYPE: Type = Type::ValueSet;
}

/// FHIR's ids have no `_` or `@`, and at most 64 characters.
pub(super) fn id_of(repo: &Repository) -> String {
    repo.url.id.chars().take(64).map(|c| if matches!(c, '_' | '@') { '-' } else { c }).collect()
}

/// The canonical URL, or else the relative one.
pub(super) fn url_of(repo: &Repository) -> String {
    repo.details().text("canonical_url").map_or_else(|| repo.url.to_string(), String::from)
}

pub(super) fn status(repo: &Repository) -> &'static str {
    match &repo.version {
        Some(version) if version.retired => "retired",
        Some(version) if version.released => "active",
        _ => "draft",
    }
}

pub(super) fn head(call: &Call, kind: Type, repo: &Repository) -> Value {
    let settings = repo.settings();
    let details = repo.details();
    let accession = json!({
        "system": call.base_url(),
        "value": format!("{}{}/{}/", repo.url.owner, kind.name(), repo.url.id),
        "type": {"text": "Accession ID", "coding": [{"system": "http://terminology.hl7.org/CodeSystem/v2-0203", "code": "ACSN", "display": "Accession ID"}]},
    });
    let stored = details
        .to_object(&termvault_model::repo::detail_tables(repo.url.kind))
        .remove("identifier")
        .unwrap_or_default();
    let stored = stored.as_array().map_or(std::slice::from_ref(&stored), Vec::as_slice).iter();
    let as_uri = |value: &Value| value.as_str().filter(|text| !text.contains(char::is_whitespace)).map(String::from);
    let identifiers: Value = stored
        .map(|one| json!({"system": as_uri(&one["system"]), "value": one["value"].as_str()}))
        .chain([accession.clone()])
        .collect();
    json!({
        "resourceType": kind.name(),
        "id": id_of(repo),
        "meta": {"lastUpdated": repo.version.as_ref().map_or(&repo.row.updated, |version| &version.updated).at.to_string()},
        "language": settings.default_locale,
        "url": url_of(repo),
        // In R4 a ConceptMap has one identifier, and the others a list.
        "identifier": if kind == Type::ConceptMap { accession } else { identifiers },
        "version": repo.version_id(),
        "name": settings.name,
        "title": settings.full_name,
        "status": status(repo),
        "experimental": details.flag("experimental"),
        "date": details.text("revision_date").and_then(Time::parse).map(|at| at.to_string()),
        "publisher": details.text("publisher"),
        "description": details.text("description"),
        "purpose": details.text("purpose"),
        "copyright": details.text("copyright"),
    })
}

/// Sets more fields of a resource.
pub(super) fn extended(mut resource: Value, more: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut resource, more) {
        for (name, value) in more {
            let merged = if name == "meta" {
                extended(fields.get(&name).cloned().unwrap_or_else(|| json!({})), value)
            } else {
                value
            };
            fields.insert(name, merged);
        }
    }
    resource
}

pub(super) fn by_id() -> Query {
    Query { sort: vec![Sort { parameter: "sort", key: "id".into(), descending: false }], ..Query::default() }
}

/// The best name in the language, or in its main language, or else the usual one.
pub(super) fn display<'a>(found: &'a Found<Concept>, language: Option<&str>) -> Option<&'a str> {
    let main = |locale: &str| locale.split(['-', '_']).next().unwrap_or_default().to_lowercase();
    let in_language = language.and_then(|language| {
        let names = found.row.active_names().filter(|name| main(&name.locale) == main(language));
        names.min_by_key(|name| {
            (!name.locale.eq_ignore_ascii_case(language), !name.preferred, !name.is_fully_specified())
        })
    });
    in_language.map(|name| name.text.as_str()).or(found.row.display_name(found.source.repo.settings()))
}

pub(super) fn definition(found: &Found<Concept>) -> Option<&str> {
    found
        .row
        .best_label(LabelKind::Description, found.source.repo.settings())
        .filter(|text| !text.retired)
        .map(|text| text.text.as_str())
}

pub(super) fn designation(name: &Label) -> Value {
    json!({"language": name.locale, "use": {"code": name.kind}, "value": name.text})
}

/// A resource that shows only a page of its content says so, with the tag that FHIR has for that.
pub(super) fn marked_if_partial(body: Value, is_partial: bool) -> Value {
    let tag = json!({"system": "http://terminology.hl7.org/CodeSystem/v3-ObservationValue", "code": "SUBSETTED"});
    if is_partial { extended(body, json!({"meta": {"tag": [tag]}})) } else { body }
}
