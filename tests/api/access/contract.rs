//! Holds real replies against the OpenAPI document. A field that the document lacks is a fault too.

use boon::{Compiler, Draft, Schemas};

use crate::support::*;

const DOCUMENT: &str = "urn:openapi";

pub struct Contract {
    paths: Value,
    compiler: Compiler,
    schemas: Schemas,
}

/// Turns OpenAPI's `nullable` into JSON Schema, and lets an object have only the fields that are described.
fn tighten(schema: &mut Value) {
    match schema {
        Value::Array(items) => items.iter_mut().for_each(tighten),
        Value::Object(fields) => {
            fields.values_mut().for_each(tighten);
            if fields.get("type").is_some_and(|kind| kind == "object") && fields.contains_key("properties") {
                fields.entry("additionalProperties").or_insert(false.into());
            }
            if fields.remove("nullable").is_some() {
                *schema = json!({"anyOf": [{"type": "null"}, schema.take()]});
            }
        }
        _ => {}
    }
}

fn escaped(segment: &str) -> String {
    termvault_model::url::encode(&segment.replace('/', "~1")).to_string()
}

impl Contract {
    pub async fn of(api: &Client) -> Self {
        let mut document = api.read("/openapi.json").await;
        tighten(&mut document);
        let paths = document["paths"].clone();
        let mut compiler = Compiler::new();
        compiler.set_default_draft(Draft::V7);
        compiler.add_resource(DOCUMENT, document).unwrap();
        Self { paths, compiler, schemas: Schemas::new() }
    }

    /// The document's path that a request's path falls under.
    pub fn template_of(&self, path: &str) -> String {
        let segments: Vec<&str> = path.split('?').next().unwrap().split('/').collect();
        let fits = |template: &&String| {
            let parts: Vec<&str> = template.split('/').collect();
            parts.len() == segments.len()
                && parts.iter().zip(&segments).all(|(part, own)| part == own || part.starts_with('{'))
        };
        let templates = self.paths.as_object().unwrap().keys().filter(fits);
        templates.min_by_key(|template| template.matches('{').count()).unwrap().clone()
    }

    pub fn check(&mut self, method: &str, template: &str, reply: &Reply) {
        let method = method.to_lowercase();
        let status = reply.status.to_string();
        let media_type = reply.header("content-type").split(';').next().unwrap();
        let place = match reply.status {
            400.. => vec!["components", "responses", "Error"],
            _ => vec!["paths", template, &method, "responses", &status],
        };
        if reply.status < 400 {
            let response = &self.paths[template][&method]["responses"][&status];
            let is_described =
                response.is_object() && (media_type.is_empty() || response["content"][media_type].is_object());
            assert!(is_described, "{method} {template} answers {status} {media_type}, which the document lacks");
        }
        if reply.json.is_null() {
            return;
        }
        let pointer: Vec<String> = place.into_iter().chain(["content", media_type, "schema"]).map(escaped).collect();
        let schema = self.compiler.compile(&format!("{DOCUMENT}#/{}", pointer.join("/")), &mut self.schemas).unwrap();
        if let Err(error) = self.schemas.validate(&reply.json, schema) {
            panic!("{method} {template} departs from the document: {error}");
        }
    }
}
