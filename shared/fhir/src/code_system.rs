//! A source as a CodeSystem, with `$lookup`, `$validate-code` and `$subsumes`.

use std::{collections::HashSet, sync::Arc};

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
    Inputs, Type, find,
    inputs::{Coding, output, outputs},
    resource::{by_id, definition, designation, details, display, url_of},
};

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
    let details = details(repo);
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

async fn source(call: &Call, inputs: &Inputs) -> Result<Arc<Source>> {
    let url = inputs.get("url").or(inputs.get("system"));
    call.snapshot
        .source(&find::resource(call, Type::CodeSystem, ("system", url), inputs.get("version"))?)
        .await
        .map(Arc::new)
}

async fn concept(source: &Arc<Source>, code: &str) -> Result<Found<Concept>> {
    Ok(Found { source: source.clone(), row: source.require(code).await? })
}

/// As in OCL, a code that is not found is a bad request.
fn as_miss(error: Error) -> Error {
    if error.kind == ErrorKind::NotFound { Error { kind: ErrorKind::Invalid, ..error } } else { error }
}

pub(super) async fn lookup(call: &Call, inputs: &Inputs) -> Result<Value> {
    let (code, source) = (inputs.coding()?.code, source(call, inputs).await.map_err(as_miss)?);
    let found = concept(&source, code).await.map_err(as_miss)?;
    let mut parameters = vec![
        output("name", "String", source.repo.settings().name.as_str()),
        output("version", "String", source.repo.version_id()),
        output("display", "String", display(&found, inputs.get("displayLanguage"))),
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
pub(super) fn verdict(found: Option<&Found<Concept>>, coding: &Coding, inputs: &Inputs, within: &Repository) -> Value {
    let is_name = |found: &Found<Concept>, text: &str| {
        found.row.active_names().any(|name| name.text.to_lowercase() == text.to_lowercase())
    };
    let fault = match (found, coding.display) {
        (None, _) => Some(format!("{} has no code {}.", url_of(within), quoted(coding.code))),
        (Some(found), _) if found.row.retired => Some(format!("The code {} is retired.", quoted(coding.code))),
        (Some(found), Some(text)) if !is_name(found, text) => {
            Some(format!("{} is no name of the code {}.", quoted(text), quoted(coding.code)))
        }
        _ => None,
    };
    let shown = found.and_then(|found| display(found, inputs.get("displayLanguage")));
    outputs([
        output("result", "Boolean", fault.is_none()),
        output("message", "String", fault),
        output("display", "String", shown),
    ])
}

pub(super) async fn validate(call: &Call, inputs: &Inputs) -> Result<Value> {
    let (coding, source) = (inputs.coding()?, source(call, inputs).await?);
    let found = source.get(coding.code).await?.map(|row| Found { source: source.clone(), row });
    Ok(verdict(found.as_ref(), &coding, inputs, &source.repo))
}

async fn descends(source: &Source, concept: &Concept, ancestor: &Code) -> Result<bool> {
    let (mut above, mut seen) = (concept.parents.clone(), HashSet::new());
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

pub(super) async fn subsumes(call: &Call, inputs: &Inputs) -> Result<Value> {
    let (a, b) = (required("codeA", inputs.get("codeA"))?, required("codeB", inputs.get("codeB"))?);
    let source = source(call, inputs).await?;
    let (a, b) = (concept(&source, a).await.map_err(as_miss)?.row, concept(&source, b).await.map_err(as_miss)?.row);
    let outcome = match (descends(&source, &b, &a.id).await?, descends(&source, &a, &b.id).await?) {
        _ if a.id == b.id => "equivalent",
        (true, _) => "subsumes",
        (_, true) => "subsumed-by",
        _ => "not-subsumed",
    };
    Ok(outputs([output("outcome", "Code", outcome)]))
}
