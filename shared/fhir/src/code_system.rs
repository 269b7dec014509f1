//! A source as a CodeSystem, with `$lookup`, `$validate-code` and `$subsumes`.

use std::{collections::HashSet, sync::Arc};

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use termvault_http::Call;
use termvault_model::{
    Code, Concept, Error, ErrorKind, Result,
    input::{quoted, required},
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

/// Each with its FHIR type and its value.
fn properties(concept: &Concept) -> impl Iterator<Item = (&'static str, &'static str, Value)> {
    let own = [
        ("conceptclass", "String", concept.class.as_str().into()),
        ("datatype", "String", concept.datatype.as_str().into()),
    ];
    let parents = concept.parents.iter().map(|parent| ("parent", "Code", parent.as_str().into()));
    own.into_iter().chain(concept.retired.then(|| ("inactive", "Boolean", true.into()))).chain(parents)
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
            "property": properties(&found.row).map(|(code, kind, value)| json!({"code": code, format!("value{kind}"): value})).collect::<Value>(),
        })
    };
    let details = repo.details();
    let one_of = |field: &str, codes: &[&str]| {
        details.text(field).map(str::to_lowercase).filter(|code| codes.contains(&code.as_str()))
    };
    let content = one_of("content_type", &["not-present", "example", "fragment", "supplement"]);
    let standard = |name: &str| format!("http://hl7.org/fhir/concept-properties#{name}");
    Ok(json!({
        "caseSensitive": details.flag("case_sensitive"),
        "hierarchyMeaning": one_of("hierarchy_meaning", &["grouped-by", "is-a", "part-of", "classified-with"]),
        "compositional": details.flag("compositional"),
        "versionNeeded": details.flag("version_needed"),
        "content": content.as_deref().unwrap_or(if listing.items.len() < listing.total { "fragment" } else { "complete" }),
        "count": listing.total,
        "property": [
            {"code": "conceptclass", "description": "The concept's class", "type": "string"},
            {"code": "datatype", "description": "The type of the values that the concept takes", "type": "string"},
            {"code": "inactive", "uri": standard("inactive"), "description": "Whether the concept is retired", "type": "boolean"},
            {"code": "parent", "uri": standard("parent"), "description": "A parent in the hierarchy", "type": "code"},
        ],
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
    let children = source.children(code).await?.into_iter().map(|child| ("child", "Code", child.as_str().into()));
    let property = |(code, kind, value): (&str, &str, Value)| json!({"name": "property", "part": [output("code", "Code", code), output("value", kind, value)]});
    parameters.extend(properties(&found.row).chain(children).map(property));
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
