//! Concepts, names and descriptions.

use serde_json::Value;
use termvault_model::{Code, Concept, Label, LabelKind, checksum, input::Object};
use termvault_service::Found;

use super::{Form, object, put};

pub(crate) fn label(kind: LabelKind, label: &Label) -> Value {
    Value::Object(object! {
        "type": kind.resource_type(),
        "uuid": label.id.to_string(),
        (kind.field()): label.text.as_str(),
        "locale": label.locale.as_str(),
        "locale_preferred": label.preferred,
        (kind.type_field()): label.kind.as_deref(),
        "external_id": label.external_id.as_deref(),
        "retired": label.retired,
        "retire_reason": label.retire_reason.as_deref(),
        "checksum": checksum::of_label(kind, label),
    })
}

pub(crate) fn concept(found: &Found<Concept>, children: &[Code], form: Form) -> Object {
    let (repo, row) = (&found.source.repo, &found.row);
    let mut object = super::content(found, checksum::of_concept(row, &repo.url, children), form);
    let display = row.best_label(LabelKind::Name, repo.settings());
    put!(object, {"display_name": display.map(|name| name.text.as_str())});
    if form >= Form::List {
        put!(object, {
            "display_locale": display.map(|name| name.locale.as_str()),
            "concept_class": row.class.as_str(),
            "datatype": row.datatype.as_str(),
            "has_children": !children.is_empty(),
            "locale": Value::Null,
            "property": Value::Array(Vec::new()),
        });
    }
    if form == Form::Detail {
        let urls = |codes: &[Code]| codes.iter().map(|code| repo.url.concept(code)).collect::<Value>();
        for kind in LabelKind::BOTH {
            put!(object, {(kind.plural()): row.labels(kind).iter().map(|one| label(kind, one)).collect::<Value>()});
        }
        put!(object, {
            "parent_concept_urls": row.parent_urls(&repo.url).collect::<Value>(),
            "child_concept_urls": urls(children),
            "source_url": repo.url.to_string(),
            "owner_name": repo.url.owner.id.as_str(),
        });
    }
    object
}
