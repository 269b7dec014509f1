//! Properties: attributes that a source has defined, each with a type.

use serde_json::Value;

use crate::{
    Concept, Text,
    details::Details,
    filter::Operator,
    input::{Object, quoted},
    limits,
};

const TYPES: [&str; 7] = ["string", "code", "Coding", "integer", "decimal", "boolean", "dateTime"];

#[derive(Clone, Debug, PartialEq)]
pub struct Property {
    pub code: Text,
    /// One of FHIR's types.
    pub kind: &'static str,
    /// Whether a concept shows it in a list too.
    pub is_in_summary: bool,
}

/// The field of a concept that stands in for a property that its attributes lack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OwnField {
    Class,
    Datatype,
}

impl OwnField {
    pub fn of_code(code: &str) -> Option<Self> {
        match code.to_ascii_lowercase().as_str() {
            "class" | "conceptclass" | "concept_class" => Some(Self::Class),
            "datatype" => Some(Self::Datatype),
            _ => None,
        }
    }
}

impl Property {
    /// A source's, in the order in which concepts show them. Format 1 stored any JSON, and what is no definition is
    /// passed over.
    pub fn all_of(source: &Details) -> Vec<Self> {
        let definitions = source.json("properties");
        let Some(definitions) = definitions.as_array() else { return Vec::new() };
        let summary = displayed(source, "concept_summary_properties");
        let read = |definition: &Value| {
            let code = definition["code"].as_str()?;
            let kind = TYPES.into_iter().find(|kind| definition["type"] == *kind).unwrap_or(TYPES[0]);
            Some(Self { code: code.into(), kind, is_in_summary: summary.iter().any(|own| own == code) })
        };
        let mut properties: Vec<Self> = definitions.iter().filter_map(read).collect();
        properties.sort_by_cached_key(|property| rank(&summary, &property.code));
        properties
    }

    /// The name of the field that holds a value of its type.
    pub fn value_field(&self) -> String {
        format!("value{}{}", self.kind[..1].to_uppercase(), &self.kind[1..])
    }

    /// Whether a value is of its type. Attributes are stored whatever they hold, and FHIR allows no other.
    pub fn takes(&self, value: &Value) -> bool {
        match self.kind {
            "Coding" => value.is_object(),
            "integer" => value.is_i64(),
            "decimal" => value.is_number(),
            "boolean" => value.is_boolean(),
            _ => value.is_string(),
        }
    }

    /// `attributes` are the concept's.
    pub fn value_in(&self, concept: &Concept, attributes: &Object) -> Option<Value> {
        let own = OwnField::of_code(&self.code)
            .map(|field| if field == OwnField::Class { concept.class.as_str() } else { concept.datatype.as_str() });
        attributes.get(self.code.as_str()).filter(|value| !value.is_null()).cloned().or(own.map(Value::from))
    }
}

/// A list of codes in the source's `meta.display`.
fn displayed(source: &Details, list: &str) -> Vec<Text> {
    let meta = source.json("meta");
    meta["display"][list].as_array().into_iter().flatten().filter_map(Value::as_str).map(Text::from).collect()
}

/// The listed codes come first, and then the others by the alphabet.
fn rank(listed: &[Text], code: &str) -> (usize, String) {
    (listed.iter().position(|own| own == code).unwrap_or(usize::MAX), code.to_lowercase())
}

/// The filters that a source has defined, in the order in which it wants them shown.
pub fn filters_of(source: &Details) -> Vec<Value> {
    let order = displayed(source, "concept_filter_order");
    let mut filters = source.json("filters").as_array().cloned().unwrap_or_default();
    filters.sort_by_cached_key(|filter| rank(&order, filter["code"].as_str().unwrap_or_default()));
    filters
}

/// Checks a list of definitions, each of which has a code and only these keys.
fn checked(value: &Value, keys: [&str; 4], check: fn(&mut Object) -> Result<(), String>) -> Result<Value, String> {
    let items = value.as_array().ok_or("Expected a list of objects.")?;
    if items.len() > limits::PROPERTIES {
        return Err(format!("A source defines at most {} of them.", limits::PROPERTIES));
    }
    let check_item = |item: &Value| {
        let mut definition = item.as_object().ok_or("Expected an object.")?.clone();
        if let Some(other) = definition.keys().find(|key| !keys.contains(&key.as_str())) {
            return Err(format!("It may have {}, and no {}.", keys.join(", "), quoted(other)));
        }
        require_text(&definition, "code")?;
        check(&mut definition).map(|()| Value::from(definition))
    };
    let numbered = |(index, item)| check_item(item).map_err(|message| format!("Item {}: {message}", index + 1));
    items.iter().enumerate().map(numbered).collect()
}

fn require_text(definition: &Object, key: &str) -> Result<(), String> {
    let text = definition.get(key).and_then(Value::as_str).filter(|text| !text.trim().is_empty());
    text.map(drop).ok_or_else(|| format!("It needs a {key}, as text."))
}

/// Gives each property its type.
pub(crate) fn checked_properties(value: &Value) -> Result<Value, String> {
    checked(value, ["code", "type", "uri", "description"], |definition| {
        let kind = definition.entry("type").or_insert(TYPES[0].into());
        if TYPES.iter().any(|known| kind == known) {
            return Ok(());
        }
        Err(format!("Its type must be one of {}, not {}.", TYPES.join(", "), quoted(kind.as_str().unwrap_or_default())))
    })
}

pub(crate) fn checked_filters(value: &Value) -> Result<Value, String> {
    checked(value, ["code", "operator", "value", "description"], |definition| {
        let operators = definition.get("operator").and_then(Value::as_array).filter(|list| !list.is_empty());
        operators
            .ok_or("It needs a list of operators.")?
            .iter()
            .try_for_each(|name| Operator::from_json(name).map(drop))?;
        require_text(definition, "value")
    })
}
