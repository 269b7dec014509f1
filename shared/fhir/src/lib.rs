//! The read side of FHIR R4. A source is a CodeSystem and a ConceptMap, and a collection is a ValueSet.

mod code_system;
mod concept_map;
mod find;
mod inputs;
mod resource;
mod routes;
mod search;
mod value_set;

use axum::{body::Body, response::Response};
use http::{HeaderValue, header};
use inputs::Inputs;
use serde_json::{Value, json};
use termvault_http::{Call, Family, Reply, VERSION, unknown_path};
use termvault_model::{Error, ErrorKind, RepoKind, Result, Time};

pub const FHIR: Family = Family { name: "fhir", routes: routes::all, reshape_error: Some(as_operation_outcome) };

const CONTENT_TYPE: &str = "application/fhir+json; charset=utf-8";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Type {
    CodeSystem,
    ConceptMap,
    ValueSet,
}

impl Type {
    const ALL: [Self; 3] = [Self::CodeSystem, Self::ConceptMap, Self::ValueSet];

    fn name(self) -> &'static str {
        ["CodeSystem", "ConceptMap", "ValueSet"][self as usize]
    }

    fn repo_kind(self) -> RepoKind {
        if self == Self::ValueSet { RepoKind::Collection } else { RepoKind::Source }
    }

    fn operations(self) -> &'static [&'static str] {
        [&["lookup", "validate-code", "subsumes"][..], &["translate"], &["expand", "validate-code"]][self as usize]
    }
}

async fn handle(call: Call) -> Result<Reply> {
    let Some(kind) = Type::ALL.into_iter().find(|kind| call.is_under(kind.name())) else {
        return Ok(reply(capabilities(&call)));
    };
    let inputs = Inputs::read(&call).await?;
    let resource = match (kind, kind.operations().iter().copied().find(|name| call.is_under(&format!("${name}")))) {
        (_, None) => match call.segment("id") {
            Some(id) if id.starts_with('$') => return Err(unknown_path(call.path())),
            Some(_) => search::read(&call, kind, &inputs).await?,
            None => search::search(&call, kind, &inputs).await?,
        },
        (Type::CodeSystem, Some("lookup")) => code_system::lookup(&call, &inputs).await?,
        (Type::CodeSystem, Some("subsumes")) => code_system::subsumes(&call, &inputs).await?,
        (Type::CodeSystem, Some(_)) => code_system::validate(&call, &inputs).await?,
        (Type::ConceptMap, Some(_)) => concept_map::translate(&call, &inputs).await?,
        (Type::ValueSet, Some("expand")) => value_set::expand(&call, &inputs).await?,
        (Type::ValueSet, Some(_)) => value_set::validate(&call, &inputs).await?,
    };
    Ok(reply(resource))
}

fn reply(mut resource: Value) -> Reply {
    prune(&mut resource);
    Reply::new(CONTENT_TYPE, resource.to_string())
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

fn capabilities(call: &Call) -> Value {
    let resource = |kind: Type| {
        let operation = |name: &&str| json!({"name": name, "definition": format!("http://hl7.org/fhir/OperationDefinition/{}-{name}", kind.name())});
        json!({
            "type": kind.name(),
            "interaction": [{"code": "read"}, {"code": "search-type"}],
            "searchParam": search::parameters(kind).map(|(name, kind)| json!({"name": name, "type": kind})).collect::<Value>(),
            "operation": kind.operations().iter().map(operation).collect::<Value>(),
        })
    };
    json!({
        "resourceType": "CapabilityStatement",
        "status": "active",
        "date": Time::now().to_string(),
        "kind": "instance",
        "instantiates": ["http://hl7.org/fhir/CapabilityStatement/terminology-server"],
        "software": {"name": "Termvault", "version": VERSION},
        "implementation": {"description": "Termvault's terminology service", "url": format!("{}/fhir", call.base_url())},
        "fhirVersion": "4.0.1",
        "format": ["json"],
        "rest": [{"mode": "server", "resource": Type::ALL.map(resource)}],
    })
}

/// Below FHIR's paths, any error becomes an OperationOutcome, wherever it arose.
fn as_operation_outcome(path: &str, response: &mut Response) {
    let Some(error) = response.extensions().get::<Error>() else { return };
    let after_owner = path.split('/').nth(if path.starts_with("/user/") { 2 } else { 3 });
    let is_below_owner = ["/orgs/", "/user"].iter().any(|start| path.starts_with(start))
        && Type::ALL.iter().any(|kind| after_owner == Some(kind.name()));
    if !is_below_owner && path.split('/').nth(1) != Some("fhir") {
        return;
    }
    let code = match error.kind {
        ErrorKind::NotFound => "not-found",
        ErrorKind::Invalid if error.messages.iter().any(|(field, _)| field == "cause") => "not-found",
        ErrorKind::Invalid if error.lacks_a_field() => "required",
        ErrorKind::Invalid => "invalid",
        ErrorKind::Unauthenticated => "login",
        ErrorKind::Forbidden => "forbidden",
        ErrorKind::NotAllowed => "not-supported",
        ErrorKind::Conflict => "multiple-matches",
        ErrorKind::TooLarge => "too-long",
        ErrorKind::TooSlow | ErrorKind::TooMany { .. } | ErrorKind::Unavailable => "transient",
        ErrorKind::Internal => "exception",
    };
    let issue =
        json!({"severity": "error", "code": code, "details": {"text": error.reason()}, "diagnostics": error.reason()});
    *response.body_mut() = Body::from(json!({"resourceType": "OperationOutcome", "issue": [issue]}).to_string());
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(CONTENT_TYPE));
    response.headers_mut().remove(header::CONTENT_LENGTH);
}
