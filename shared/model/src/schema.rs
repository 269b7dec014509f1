//! JSON schemas for the fields that tables name, and for the types that are written as text or as free objects.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer, ser::SerializeMap};
use serde_json::json;

use crate::{
    ContentUrl, Extras, LabelKind, OwnerKind, RepoKind,
    details::{DetailFields, Shape},
    input::Object,
    label::LabelPatch,
    mapping::{EndFields, FROM, TO},
    owner, repo,
    repo::{AutoField, AutoId},
    version,
};

/// Implements `JsonSchema` with a schema that stands in place wherever the type is used.
macro_rules! inline_schema {
    ($type:ty, $generator:pat => $schema:expr) => {
        impl JsonSchema for $type {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                $schema
            }
        }
    };
}

inline_schema!(ContentUrl, _ => json_schema!({"type": "string"}));
inline_schema!(Extras, _ => json_schema!({"type": "object", "additionalProperties": true}));

/// The descriptive fields of a user or an organization.
#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct OwnerDetails(pub Object);

/// The descriptive fields of a source or a collection.
#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct RepoDetails(pub Object);

pub(crate) struct VersionDetails;

inline_schema!(OwnerDetails, _ => of_tables(&[OwnerKind::Organization, OwnerKind::User].map(owner::detail_tables).concat()));
inline_schema!(RepoDetails, _ => of_tables(&[RepoKind::Source, RepoKind::Collection].map(repo::detail_tables).concat()));
inline_schema!(VersionDetails, _ => of_tables(&[version::EDITABLE]));

fn of_properties(properties: Object) -> Schema {
    json_schema!({"type": "object", "properties": properties})
}

fn of_tables(tables: &[&DetailFields]) -> Schema {
    let mut properties = Object::new();
    for (name, shape) in tables.iter().copied().flatten() {
        let schema = match shape {
            Shape::Text | Shape::TextOr(_) | Shape::Time => json!({"type": ["string", "null"]}),
            Shape::Flag => json!({"type": ["boolean", "null"]}),
            Shape::Json(_) => json!({}),
        };
        properties.insert((*name).into(), schema);
    }
    of_properties(properties)
}

/// A source's `autoid_…` fields.
#[derive(Clone, Copy)]
pub struct AutoIdFields(pub [AutoId; 6]);

impl Serialize for AutoIdFields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (field, auto) in AutoField::ALL.into_iter().zip(self.0) {
            map.serialize_entry(field.name(), &auto.scheme.map(|scheme| scheme.name()))?;
            if let Some(name) = field.start_name() {
                map.serialize_entry(&name, &auto.start_from)?;
            }
        }
        map.end()
    }
}

inline_schema!(AutoIdFields, _ => {
    let mut properties = Object::new();
    for field in AutoField::ALL {
        let scheme = json!({"type": ["string", "null"], "description": "`sequential` or `uuid`."});
        properties.insert(field.name().into(), scheme);
        properties.extend(field.start_name().map(|name| (name, json!({"type": "integer", "minimum": 0}))));
    }
    of_properties(properties)
});

pub(crate) struct FromFields;
pub(crate) struct ToFields;

inline_schema!(FromFields, _ => of_end(&FROM));
inline_schema!(ToFields, _ => of_end(&TO));

fn of_end(end: &EndFields) -> Schema {
    let names = [end.concept_url, end.source_url, end.code, end.name, end.version];
    of_properties(names.into_iter().map(|name| (name.into(), json!({"type": ["string", "null"]}))).collect())
}

/// The body that adds references. Its reader takes further forms, which docs/api.md lists.
pub struct NewReferences;
/// The body that removes references.
pub struct RemovedReferences;

inline_schema!(NewReferences, _ => {
    let expression = json!({"anyOf": [{"type": "string"}, {"type": "object", "additionalProperties": true}]});
    let expressions = json!({"type": "array", "items": expression});
    let data = json!({"type": "object", "properties": {"expressions": expressions}});
    json_schema!({"type": "object", "properties": {"data": data, "cascade": {}, "transform": {"type": "string"}}})
});

inline_schema!(RemovedReferences, _ => json_schema!({
    "type": "object",
    "properties": {
        "references": {"type": "array", "items": {"type": "string"}, "description": "Expressions, or `*` for all."},
        "ids": {"type": "array", "items": {"type": "integer"}},
    },
}));

/// The body that gives a name.
pub struct NamePatch;
/// The body that gives a description.
pub struct DescriptionPatch;

impl JsonSchema for NamePatch {
    fn schema_name() -> Cow<'static, str> {
        "NamePatch".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        of_label(LabelKind::Name, generator)
    }
}

impl JsonSchema for DescriptionPatch {
    fn schema_name() -> Cow<'static, str> {
        "DescriptionPatch".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        of_label(LabelKind::Description, generator)
    }
}

/// `LabelPatch`, with two of its fields named for the kind.
fn of_label(kind: LabelKind, generator: &mut SchemaGenerator) -> Schema {
    let schema = LabelPatch::json_schema(generator);
    let properties = schema.get("properties").and_then(|properties| properties.as_object());
    let renamed = properties.into_iter().flatten().map(|(name, property)| {
        let name = match name.as_str() {
            "text" => kind.field(),
            "kind" => kind.type_field(),
            other => other,
        };
        (name.to_owned(), property.clone())
    });
    of_properties(renamed.collect())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{
        action::Reason, concept::ConceptPatch, input::fields_asked_by, mapping::MappingPatch, owner::OwnerPatch,
        repo::RepoPatch, version::VersionPatch,
    };

    /// Other names that readers take for a field that the schema has.
    const ALIASES: [&str; 5] = ["comment", "parent_concept_url", "short_code", "type", "version"];

    fn assert_described<T: JsonSchema>(read: impl FnOnce(&Object)) {
        let schema = T::json_schema(&mut SchemaGenerator::default());
        let described: BTreeSet<String> =
            schema.as_value()["properties"].as_object().unwrap().keys().cloned().collect();
        let mut asked = fields_asked_by(read);
        asked.retain(|name| !ALIASES.contains(&name.as_str()));
        assert_eq!(described, asked);
    }

    #[test]
    fn the_schema_of_each_body_has_the_fields_that_its_reader_asks_for() {
        assert_described::<ConceptPatch>(|body| drop(ConceptPatch::read(body)));
        assert_described::<MappingPatch>(|body| drop(MappingPatch::read(body)));
        assert_described::<VersionPatch>(|body| drop(VersionPatch::read(body)));
        assert_described::<Reason>(|body| drop(Reason::read(body)));
        assert_described::<NamePatch>(|body| drop(LabelPatch::read(LabelKind::Name, body)));
        assert_described::<DescriptionPatch>(|body| drop(LabelPatch::read(LabelKind::Description, body)));
        assert_described::<RepoPatch>(|body| {
            drop([RepoKind::Source, RepoKind::Collection].map(|kind| RepoPatch::read(kind, body)));
        });
        assert_described::<OwnerPatch>(|body| {
            drop([OwnerKind::Organization, OwnerKind::User].map(|kind| OwnerPatch::read(kind, body)));
        });
    }
}
