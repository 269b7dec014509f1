//! The OpenAPI document, made from the table of routes.

use http::Method;
use serde_json::{Value, json};
use termvault_http::{Call, Reply, Route};
use termvault_model::Result;

use crate::routes;

/// Names that stand for several parameters.
const GROUPS: [(&str, &str); 13] = [
    ("list", "page limit offset verbose brief"),
    ("search", "q sort updatedSince extras.exists facetsOnly"),
    ("repos", "sourceType collectionType locale customValidationSchema canonicalUrl owner ownerType includeSummary"),
    ("content", "includeRetired id source collection owner ownerType updatedBy includeSearchMeta"),
    ("concepts", "conceptClass datatype locale nameTypes descriptionTypes targetRepo onlyParentLess includeMappings"),
    ("mappings", "mapType fromConcept toConcept conceptSource toConceptSource toConceptOwner"),
    (
        "concept",
        "includeMappings includeInverseMappings mapTypes includeHierarchyPath includeSourceVersions includeCollectionVersions",
    ),
    ("embed", "includeConcepts includeMappings includeSummary includeRetired updatedSince limit offset"),
    (
        "cascade",
        "method view cascadeLevels cascadeHierarchy cascadeMappings reverse mapTypes excludeMapTypes returnMapTypes omitIfExistsIn",
    ),
    ("cascadeMethod", "cascade"),
    ("import", "update_if_exists test_mode into create columns defaults encoding sheet date_order decimal file_name"),
    ("results", "result outcome page limit"),
    ("fhirSearch", "url version name title status publisher _count page"),
];

/// The type and meaning of the parameters whose names do not say enough.
const PARAMETERS: [(&str, &str, &str); 34] = [
    ("page", "integer", "From 1"),
    ("limit", "integer", "How many items a page holds"),
    ("offset", "integer", "How many items to pass over"),
    ("verbose", "boolean", "Shows every field"),
    ("brief", "boolean", "Shows few fields"),
    ("q", "string", "A code, a name, or the start of some words"),
    ("sort", "string", "Keys between commas. A leading - turns one round"),
    ("updatedSince", "string", "A date or time in ISO 8601"),
    ("extras.exists", "string", "Attributes that must be there. extras.NAME=VALUE filters by a value"),
    ("facetsOnly", "boolean", "Counts the values of each field"),
    ("onlyParentLess", "boolean", "Lists the top of the hierarchy"),
    ("hardDelete", "boolean", "Removes it and frees its id. Its history stays in the store until a purge"),
    ("uri", "string", "In a collection, the source that is meant"),
    ("method", "string", "sourcetoconcepts or sourcemappings"),
    ("cascade", "string", "sourcemappings or sourcetoconcepts"),
    ("view", "string", "flat or hierarchy"),
    ("update_if_exists", "boolean", "false leaves alone what exists"),
    ("test_mode", "boolean", "Tells the outcomes and writes nothing"),
    ("into", "string", "The URL of the source or collection that a list's rows go into"),
    ("create", "boolean", "Makes the source or collection if it is absent"),
    ("columns", "string", "A JSON object from a column's title to its reading, such as name[fr]"),
    ("defaults", "string", "A JSON object of values for the rows that give none"),
    ("format", "string", "zip, csv, xlsx or jsonl"),
    ("date_order", "string", "dmy or mdy"),
    ("decimal", "string", "point or comma"),
    ("task", "string", "The id of the task to read"),
    ("result", "string", "summary, report, json, all, lines or csv"),
    ("outcome", "string", "Outcomes between commas, such as failed,invalid"),
    ("verbosity", "integer", "0 to 4"),
    ("output", "string", "markdown adds the changelog as text"),
    ("released", "boolean", ""),
    ("processing", "boolean", ""),
    ("reverse", "boolean", ""),
    ("force", "boolean", "Builds the export anew"),
];

fn query_parameter(name: &str) -> Value {
    let usual = if name.starts_with("include") { "boolean" } else { "string" };
    let (kind, meaning) =
        PARAMETERS.iter().find(|(own, ..)| *own == name).map_or((usual, ""), |(_, kind, meaning)| (*kind, *meaning));
    json!({"name": name, "in": "query", "description": meaning, "schema": {"type": kind}})
}

fn operation(family: &str, route: &Route, method: &Method, path: &str) -> Value {
    let in_path = path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
    let in_path =
        in_path.map(|name| json!({"name": name, "in": "path", "required": true, "schema": {"type": "string"}}));
    let members =
        |name| GROUPS.iter().find(|(group, _)| *group == name).map_or(name, |(_, members)| *members).split(' ');
    let in_query = route.params.split_whitespace().flat_map(members).map(query_parameter);
    let mut operation = json!({
        "tags": [family],
        "summary": route.summary,
        "x-template": route.template,
        "parameters": in_path.chain(in_query).collect::<Value>(),
        "responses": {"2XX": {"description": "Success"}, "default": {"$ref": "#/components/responses/Error"}},
    });
    let takes_body = *method != Method::GET && (*method != Method::DELETE || route.methods.len() == 1);
    if let Some(example) = route.example.filter(|_| takes_body) {
        operation["requestBody"] = json!({"content": {"application/json": {"example": serde_json::from_str::<Value>(example).unwrap_or_default()}}});
    }
    operation
}

pub(crate) async fn document(call: Call) -> Result<Reply> {
    let mut paths = json!({});
    for (family, route) in
        routes::ALL.iter().flat_map(|family| (family.routes)().into_iter().map(|route| (family.name, route)))
    {
        for path in route.paths().into_iter().map(|path| path.replace("{*", "{")) {
            for method in &route.methods {
                paths[&path][method.as_str().to_lowercase()] = operation(family, &route, method, &path);
            }
        }
    }
    let error = json!({"type": "object", "properties": {"detail": {"type": "string"}, "cause": {"type": "string"}}, "additionalProperties": true});
    Ok(Reply::json(json!({
        "openapi": "3.0.3",
        "info": {
            "title": "Termvault",
            "version": crate::VERSION,
            "description": "A terminology server that speaks the Open Concept Lab API. A final slash is optional, and /user/ stands for the caller's /users/{user}/.",
        },
        "servers": [{"url": call.base_url()}],
        "tags": routes::ALL.iter().map(|family| json!({"name": family.name})).collect::<Value>(),
        "security": [{}, {"token": []}],
        "paths": paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "responses": {"Error": {"description": "Messages, by the field that they are about", "content": {"application/json": {"schema": error}}}},
        },
    })))
}
