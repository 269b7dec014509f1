//! The OpenAPI document, derived from the routes and from the types that their handlers take and give.

use http::Method;
use schemars::{Schema, SchemaGenerator, generate::SchemaSettings};
use serde_json::{Value, json};
use termvault_model::{ErrorReply, input::Object};

use crate::{Family, Intake, Route, VERSION, reply::JSON};

const ABOUT: &str = "A terminology server that speaks the Open Concept Lab API. A final slash is optional, and /user/ \
    stands for the caller's /users/{user}/.";

/// A field that a reply always has may be one that a request leaves out, so each has a generator of its own.
struct Generators {
    /// Writes groups of parameters out in place.
    params: SchemaGenerator,
    bodies: SchemaGenerator,
    replies: SchemaGenerator,
}

pub fn document(families: &[Family], base_url: &str) -> Value {
    let settings = SchemaSettings::openapi3();
    let mut generators = Generators {
        params: SchemaSettings::default().with(|settings| settings.inline_subschemas = true).into_generator(),
        bodies: settings.clone().for_deserialize().into_generator(),
        replies: settings.for_serialize().into_generator(),
    };
    let mut paths = json!({});
    for family in families {
        for route in (family.routes)() {
            generators.add(&mut paths, family.name, &route);
        }
    }
    let error = json!({"schema": generators.replies.subschema_for::<ErrorReply>()});
    let mut schemas = generators.bodies.take_definitions(true);
    schemas.extend(generators.replies.take_definitions(true));
    json!({
        "openapi": "3.0.3",
        "info": {"title": "Termvault", "version": VERSION, "description": ABOUT},
        "servers": [{"url": base_url}],
        "tags": families.iter().map(|family| json!({"name": family.name})).collect::<Value>(),
        "security": [{}, {"token": []}],
        "paths": paths,
        "components": {
            "schemas": schemas,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "responses": {"Error": {"description": "The request failed", "content": {JSON: error}}},
        },
    })
}

impl Generators {
    fn add(&mut self, paths: &mut Value, family: &str, route: &Route) {
        let mut in_query = Vec::new();
        add_parameters((route.params)(&mut self.params).as_value(), &mut in_query);
        let responses = self.responses(route);
        let body = self.request_body(route);
        for path in route.paths().into_iter().map(|path| path.replace("{*", "{")) {
            for method in &route.methods {
                let mut operation = json!({
                    "operationId": operation_id(method, &path),
                    "tags": [family],
                    "summary": route.summary,
                    "x-template": route.template,
                    "parameters": path_parameters(&path).chain(in_query.clone()).collect::<Value>(),
                    "responses": responses,
                });
                if let Some(body) = body.as_ref().filter(|_| method != Method::GET) {
                    operation["requestBody"] = body.clone();
                }
                paths[&path][method.as_str().to_lowercase()] = operation;
            }
        }
    }

    fn request_body(&mut self, route: &Route) -> Option<Value> {
        let body = route.body?;
        let schema = (body.schema)(&mut self.bodies);
        let example: Value = serde_json::from_str(body.example).unwrap_or_default();
        let mut content = json!({JSON: {"schema": in_openapi_dialect(schema, &mut self.bodies), "example": example}});
        if route.intake == Intake::File {
            content["application/octet-stream"] = json!({"schema": {"type": "string", "format": "binary"}});
        }
        Some(json!({"content": content}))
    }

    fn responses(&mut self, route: &Route) -> Value {
        let mut responses = json!({});
        for reply in (route.replies)(&mut self.replies) {
            let response = &mut responses[reply.status.as_str()];
            response["description"] = reply.meaning.into();
            if let Some((media_type, schema)) = reply.content {
                let schema = in_openapi_dialect(schema, &mut self.replies);
                add_alternative(&mut response["content"][media_type]["schema"], schema);
            }
        }
        responses["default"] = json!({"$ref": "#/components/responses/Error"});
        responses
    }
}

/// The generator does the same for named schemas by itself.
fn in_openapi_dialect(mut schema: Schema, generator: &mut SchemaGenerator) -> Value {
    generator.transforms_mut().for_each(|transform| transform.transform(&mut schema));
    schema.to_value()
}

fn add_alternative(known: &mut Value, schema: Value) {
    if let Some(Value::Array(alternatives)) = known.get_mut("anyOf") {
        alternatives.push(schema);
    } else if known.is_null() {
        *known = schema;
    } else {
        *known = json!({"anyOf": [known.take(), schema]});
    }
}

/// Such as `get_org_source_concepts`. A word that only leads to the parameter after it is left out.
fn operation_id(method: &Method, path: &str) -> String {
    let segments: Vec<&str> = path.split('/').filter(|segment| !segment.is_empty()).collect();
    let mut id = method.as_str().to_lowercase();
    for (place, segment) in segments.iter().enumerate() {
        let leads_to = segment.strip_suffix('s').map(|noun| format!("{{{noun}}}"));
        if leads_to.is_none() || leads_to.as_deref() != segments.get(place + 1).copied() {
            id.push('_');
            id.push_str(&segment.replace(['{', '}'], "").replace('$', "op_").replace(['-', '.'], "_"));
        }
    }
    id
}

fn path_parameters(path: &str) -> impl Iterator<Item = Value> {
    let names = path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
    names.map(|name| json!({"name": name, "in": "path", "required": true, "schema": {"type": "string"}}))
}

/// A property that is an object is a group of further parameters. Of two with one name, the first counts.
fn add_parameters(group: &Value, parameters: &mut Vec<Value>) {
    for (name, schema) in group["properties"].as_object().into_iter().flatten() {
        if schema["type"] == "object" {
            add_parameters(schema, parameters);
        } else if parameters.iter().all(|known| known["name"] != *name) {
            let description = schema["description"].as_str().unwrap_or_default();
            parameters.push(json!({"name": name, "in": "query", "description": description, "schema": scalar(schema)}));
        }
    }
}

/// A query string has no null, and holds a list as one text with commas.
fn scalar(schema: &Value) -> Object {
    let is = |kind: &&str| schema["type"] == *kind || schema["type"][0] == *kind;
    let kind = ["boolean", "integer"].into_iter().find(is).unwrap_or("string");
    let mut scalar = Object::from_iter([("type".into(), kind.into())]);
    if let Some(choices) = schema["enum"].as_array() {
        scalar.insert("enum".into(), choices.iter().filter(|choice| !choice.is_null()).cloned().collect());
    }
    scalar
}
