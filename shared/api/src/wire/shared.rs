//! Parts that replies of every kind have.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Serialize, Serializer, ser::Error as _};
use serde_json::{Value, value::RawValue};
use termvault_model::{Extras, Revision, input::Object};

/// A field that OCL has, and that is always `null` here.
pub(crate) type Null = Option<String>;

/// One custom attribute, under its name.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Attribute")]
pub(crate) struct AttributeReply(BTreeMap<String, Value>);

/// Custom attributes, by their names.
#[derive(Clone, JsonSchema)]
pub(crate) struct Attributes(pub(crate) Extras);

#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct Stamps {
    pub(crate) created_on: String,
    pub(crate) created_by: Option<String>,
    pub(crate) updated_on: String,
    pub(crate) updated_by: Option<String>,
}

impl AttributeReply {
    pub(crate) fn new(name: &str, value: Value) -> Self {
        Self(BTreeMap::from([(name.into(), value)]))
    }
}

/// They are stored as JSON text, which goes out as it is.
impl Serialize for Attributes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::from_str::<&RawValue>(self.0.as_json()).map_err(S::Error::custom)?.serialize(serializer)
    }
}

impl Stamps {
    pub(super) fn of<T>(row: &Revision<T>) -> Self {
        Self {
            created_on: row.created.at.to_string(),
            created_by: Some(row.created.by.to_string()),
            updated_on: row.updated.at.to_string(),
            updated_by: Some(row.updated.by.to_string()),
        }
    }
}

pub(super) fn owned(text: Option<&str>) -> Option<String> {
    text.map(String::from)
}

/// Takes a field out of a resource's details, for a reply that has it in a place of its own.
pub(super) fn take_text(details: &mut Object, name: &str) -> Option<String> {
    owned(details.shift_remove(name)?.as_str())
}
