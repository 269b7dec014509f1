//! A source as a CodeSystem, with `$lookup`, `$validate-code` and `$subsumes`.

use std::{collections::HashSet, sync::Arc};

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use termvault_http::Call;
use termvault_model::{
    Code, Concept, Error, ErrorKind, Result,
    input::{Object, quoted, required},
    property::{Property, filters_of},
    query::{Query, Window},
};
use termvault_service::{
    Found, Repository, Source,
    listing::{Facets, Request},
};

use super::{
    find,
    inputs::{Coding, output, outputs},
    resource::{Resource, Type, by_id, definition, designation, display, url_of},
};

#[derive(Deserialize, JsonSchema)]
struct SystemParams {
    /// The same as `system`.
    url: Option<String>,
    system: Option<String>,
    version: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct CodeParams {
    coding: Coding,
    within: SystemParams,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct SubsumesParams {
    code_a: Option<String>,
    code_b: Option<String>,
    within: SystemParams,
}

/// Those that the source defines, and then those that every source has.
fn definitions(source: &Repository) -> Vec<Value> {
    let standard = |name: &str| format!("http://hl7.org/fhir/concept-properties#{name}");
    let mut all = source.details().json("properties").as_array().cloned().unwrap_or_default();
    all.retain(|definition| definition["code"].is_string() && definition["type"].is_string());
    for built_in in [
        json!({"code": "conceptclass", "description": "The concept's class", "type": "string"}),
        json!({"code": "datatype", "description": "The type of the values that the concept takes", "type": "string"}),
        json!({"code": "inactive", "uri": standard("inactive"), "description": "Whether the concept is retired", "type": "boolean"}),
        json!({"code": "parent", "uri": standard("parent"), "description": "A parent in the hierarchy", "type": "code"}),
    ] {
        if all.iter().all(|definition| definition["code"] != built_in["code"]) {
            all.push(built_in);
        }
    }
    all
}

/// Each with its code, the field for its type, and its value.
fn properties(Found { source, row }: &Found<Concept>) -> Vec<(String, String, Value)> {
    let attributes = if source.properties().is_empty() { Object::new() } else { row.extras.to_object() };
    let defined = |property: &Property| {
        let value = property.value_in(row, &attributes).filter(|value| property.takes(value))?;
        Some((property.code.to_string(), property.value_field(), value))
    };
    let own = [
        ("conceptclass", "valueString", row.class.as_str().into()),
        ("datatype", "valueString", row.datatype.as_str().into()),
    ];
    let inactive = row.retired.then(|| ("inactive", "valueBoolean", true.into()));
    let parents = row.parents.iter().map(|parent| ("parent", "valueCode", parent.as_str().into()));
    let is_free = |(code, ..): &(&str, &str, Value)| source.properties().iter().all(|property| property.code != code);
    let built_in = own.into_iter().filter(is_free).chain(inactive).chain(parents);
    let built_in = built_in.map(|(code, field, value)| (code.into(), field.into(), value));
    source.properties().iter().filter_map(defined).chain(built_in).collect()
}

pub(super) async fn body(call: &Call, repo: &Repository, window: Window) -> Result<Value> {
    let request = Request { query: Query { include_retired: true, ..by_id() }, window, facets: Facets::Only(&[]) };
    let listing = call.snapshot.list_contents::<Concept>(&call.snapshot.contents(repo).await?, request).await?;
    let concept = |found: &Found<Concept>| {
        json!({
            "code": found.row.id,
            "display": display(found, None),
            "definition": definition(found),
            "designation": found.row.active_names().map(designation).collect::<Value>(),
            "property": properties(found).into_iter().map(|(code, field, value)| json!({"code": code, field: value})).collect::<Value>(),
        })
    };
    let details = repo.details();
    let one_of = |field: &str, codes: &[&str]| {
        details.text(field).map(str::to_lowercase).filter(|code| codes.contains(&code.as_str()))
    };
    let content = one_of("content_type", &["not-present", "example", "fragment", "supplement"]);
    Ok(json!({
        "caseSensitive": details.flag("case_sensitive"),
        "hierarchyMeaning": one_of("hierarchy_meaning", &["grouped-by", "is-a", "part-of", "classified-with"]),
        "compositional": details.flag("compositional"),
        "versionNeeded": details.flag("version_needed"),
        "content": content.as_deref().unwrap_or(if listing.items.len() < listing.total { "fragment" } else { "complete" }),
        "count": listing.total,
        "filter": filters_of(details),
        "property": definitions(repo),
        "concept": listing.items.iter().map(concept).collect::<Value>(),
    }))
}

async fn source(call: &Call, params: &SystemParams) -> Result<Arc<Source>> {
    let url = params.url.as_deref().or(params.system.as_deref());
    call.snapshot
        .source(&find::resource(call, Type::CodeSystem, ("system", url), params.version.as_deref())?)
        .await
        .map(Arc::new)
}

async fn concept(source: &Arc<Source>, code: &str) -> Result<Found<Concept>> {
    Ok(Found { source: source.clone(), row: source.require(code).await? })
}

/// As in OCL, a code that is not found is a bad request.
fn as_miss(error: Error) -> Error {
    if error.kind == ErrorKind::NotFound { error.with_kind(ErrorKind::Invalid) } else { error }
}

pub(super) async fn lookup(call: Call, params: CodeParams) -> Result<Resource> {
    let code = params.coding.code()?;
    let source = source(&call, &params.within).await.map_err(as_miss)?;
    let found = concept(&source, code).await.map_err(as_miss)?;
    let mut parameters = vec![
        output("name", "String", source.repo.settings().name.as_str()),
        output("version", "String", source.repo.version_id()),
        output("display", "String", display(&found, params.coding.display_language.as_deref())),
        output("definition", "String", definition(&found)),
    ];
    parameters.extend(found.row.active_names().map(|name| {
        let kind = name.kind.as_ref().filter(|kind| !kind.trim().is_empty()).map(|kind| json!({"code": kind}));
        json!({"name": "designation", "part": [output("language", "Code", name.locale.as_str()), output("use", "Coding", kind), output("value", "String", name.text.as_str())]})
    }));
    let children = source.children(code).await?.into_iter();
    let children = children.map(|child| ("child".into(), "valueCode".into(), child.as_str().into()));
    let property = |(code, field, value): (String, String, Value)| json!({"name": "property", "part": [output("code", "Code", code), {"name": "value", field: value}]});
    parameters.extend(properties(&found).into_iter().chain(children).map(property));
    Ok(outputs(parameters))
}

/// The answer to `$validate-code`, given the concept if the system or value set has it.
pub(super) fn verdict(found: Option<&Found<Concept>>, coding: &Coding, within: &Repository) -> Result<Resource> {
    let code = coding.code()?;
    let is_name = |found: &Found<Concept>, text: &str| {
        found.row.active_names().any(|name| name.text.to_lowercase() == text.to_lowercase())
    };
    let fault = match (found, coding.display.as_deref()) {
        (None, _) => Some(format!("{} has no code {}.", url_of(within), quoted(code))),
        (Some(found), _) if found.row.retired => Some(format!("The code {} is retired.", quoted(code))),
        (Some(found), Some(text)) if !is_name(found, text) => {
            Some(format!("{} is no name of the code {}.", quoted(text), quoted(code)))
        }
        _ => None,
    };
    let shown = found.and_then(|found| display(found, coding.display_language.as_deref()));
    Ok(outputs([
        output("result", "Boolean", fault.is_none()),
        output("message", "String", fault),
        output("display", "String", shown),
    ]))
}

pub(super) async fn validate(call: Call, params: CodeParams) -> Result<Resource> {
    let code = params.coding.code()?;
    let source = source(&call, &params.within).await?;
    let found = source.get(code).await?.map(|row| Found { source: source.clone(), row });
    verdict(found.as_ref(), &params.coding, &source.repo)
}

async fn descends(source: &Source, concept: &Concept, ancestor: &Code) -> Result<bool> {
    let mut above = concept.parents.clone();
    let mut seen = HashSet::new();
    while let Some(code) = above.pop() {
        if code == *ancestor {
            return Ok(true);
        }
        if seen.insert(code.clone()) {
            above.extend(source.get::<Concept>(&code).await?.into_iter().flat_map(|row| row.parents.clone()));
        }
    }
    Ok(false)
}

pub(super) async fn subsumes(call: Call, params: SubsumesParams) -> Result<Resource> {
    let a = required("codeA", params.code_a.as_deref())?;
    let b = required("codeB", params.code_b.as_deref())?;
    let source = source(&call, &params.within).await?;
    let a = concept(&source, a).await.map_err(as_miss)?.row;
    let b = concept(&source, b).await.map_err(as_miss)?.row;
    let outcome = match (descends(&source, &b, &a.id).await?, descends(&source, &a, &b.id).await?) {
        _ if a.id == b.id => "equivalent",
        (true, _) => "subsumes",
        (_, true) => "subsumed-by",
        _ => "not-subsumed",
    };
    Ok(outputs([output("outcome", "Code", outcome)]))
}
