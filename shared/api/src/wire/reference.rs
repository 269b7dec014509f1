//! A collection's references.

use serde::Serializer;
use serde_json::{Value, json};
use termvault_model::{ContentKind, Error, Reference, Result, Row, action::Effect, input::Object};
use termvault_service::{Repository, draft::Addition, reference_access::WITHHELD};

use super::{Form, object, put};

/// `counts` are the concepts and mappings that it brings.
pub(crate) fn reference(collection: &Repository, row: &Row<Reference>, counts: [usize; 2], form: Form) -> Object {
    let mut object = object! {
        "type": "CollectionReference",
        "id": row.number,
        "uuid": row.number.to_string(),
        "uri": format!("{}references/{}/", collection.version_url(), row.number),
        "expression": row.expression.as_str(),
        "reference_type": row.kind.unwrap_or(ContentKind::Concept).segment(),
        "include": row.include,
        "last_resolved_at": (counts != [0, 0]).then(|| row.updated.at.to_string()),
    };
    if form == Form::Detail {
        put!(object, {
            "system": row.system.url.as_str(),
            "version": row.system.version.as_deref(),
            "code": row.code.as_deref(),
            "resource_version": row.revision.map(|seq| seq.to_string()),
            "cascade": row.cascade.as_ref().map(|cascade| cascade.to_json()),
            "concepts": counts[0],
            "mappings": counts[1],
            "translation": translation(row),
            "created_at": row.created.at.to_string(),
            "updated_at": row.updated.at.to_string(),
            "created_by": row.created.by.as_str(),
        });
        object.extend(
            ["namespace", "valueset", "filter", "display", "transform"].map(|unused| (unused.to_owned(), Value::Null)),
        );
    }
    for (field, value) in row.as_exported.to_object() {
        object.get_mut(&field).into_iter().for_each(|own| own.clone_from(&value));
    }
    object
}

fn translation(reference: &Reference) -> String {
    if reference.expression == WITHHELD {
        return "Names a source that you may not read, or that does not exist".into();
    }
    if reference.is_opaque {
        return "Kept as it was exported, and not evaluated".into();
    }
    let what = match (reference.kind, &reference.code, reference.revision) {
        (Some(kind), Some(code), Some(seq)) => format!("version {seq} of the {} {code}", kind.noun()),
        (Some(kind), Some(code), None) => format!("the {} {code}", kind.noun()),
        (Some(kind), None, _) => format!("all {}", kind.segment()),
        (None, ..) => "all concepts and mappings".into(),
    };
    let version = reference.system.version.as_ref().map(|id| format!(" at version {id}")).unwrap_or_default();
    let with = |to_concepts| if to_concepts { ", with its mappings and their targets" } else { ", with its mappings" };
    let more = reference.cascade.as_ref().map_or("", |cascade| with(cascade.to_concepts));
    format!(
        "{} {what} of {}{version}{more}",
        if reference.include { "Include" } else { "Exclude" },
        reference.system.url
    )
}

/// What became of each expression, as a JSON list. There may be 100,000, so each is written as it is made.
pub(crate) fn additions(all: &[Addition]) -> Result<String> {
    let mut text = Vec::new();
    let written = serde_json::Serializer::new(&mut text).collect_seq(all.iter().map(addition));
    written.map_err(Error::internal)?;
    String::from_utf8(text).map_err(Error::internal)
}

fn addition(Addition { expression, outcome, warning }: &Addition) -> Value {
    let (added, message) = match outcome {
        Ok((Effect::Unchanged, _)) => (false, "The collection has this reference already.".into()),
        Ok((_, row)) => (true, format!("{}.", translation(row))),
        Err(error) => (false, error.reason()),
    };
    let mut reply = json!({"added": added, "expression": expression, "message": message});
    if let Some(warning) = warning {
        reply["warning"] = warning.as_str().into();
    }
    reply
}
