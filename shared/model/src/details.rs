//! Descriptive fields that are stored and shown but change no behaviour. A table per resource names them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    Text, Time,
    input::{Fields, Object, flag_of, parse_json, quoted, text_of},
    property,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Text, or `null`.
    Text,
    /// Text, or this default.
    TextOr(&'static str),
    Flag,
    /// An instant or a date.
    Time,
    /// Any JSON value, or this default.
    Json(&'static str),
}

pub type DetailFields = [(&'static str, Shape)];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Detail {
    Text(Text),
    Flag(bool),
    Json(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Details(BTreeMap<Text, Detail>);

#[derive(Clone, Debug, Default)]
pub struct DetailsPatch(Vec<(&'static str, Option<Detail>)>);

impl DetailsPatch {
    pub fn read(fields: &mut Fields, tables: &[&DetailFields]) -> Self {
        let read = |&(name, shape): &(&'static str, Shape)| {
            let given = match shape {
                Shape::Text => fields.nullable_text(name).map(|text| text.map(Detail::Text)),
                Shape::TextOr(_) => fields.nullable(name, |value| text_of(value).map(Detail::Text)),
                Shape::Flag => fields.nullable(name, |value| flag_of(value).map(Detail::Flag)),
                Shape::Time => fields.nullable(name, time_of),
                Shape::Json(_) => fields.nullable(name, |value| json_of(name, value).map(Detail::Json)),
            };
            // A default is not stored, so that sending back what was read changes nothing.
            let is_default = |detail: &Detail| match (detail, shape) {
                (Detail::Text(text), Shape::TextOr(default)) => text == default,
                (Detail::Json(json), Shape::Json(default)) => json == default,
                _ => false,
            };
            Some((name, given?.filter(|detail| !is_default(detail))))
        };
        Self(tables.iter().copied().flatten().filter_map(read).collect())
    }

    pub fn names(&self, field: &str) -> bool {
        self.0.iter().any(|(name, detail)| *name == field && detail.is_some())
    }
}

/// Forms and spreadsheets send an object or a list as text.
fn json_of(field: &str, value: &Value) -> Result<String, String> {
    let in_text = value.as_str().and_then(|text| parse_json(text.as_bytes()).ok());
    let value = in_text.as_ref().filter(|parsed| parsed.is_object() || parsed.is_array()).unwrap_or(value);
    let is_empty = value.as_object().is_some_and(Object::is_empty);
    match field {
        "properties" if !is_empty => property::checked_properties(value).map(|checked| checked.to_string()),
        "filters" if !is_empty => property::checked_filters(value).map(|checked| checked.to_string()),
        _ => Ok(value.to_string()),
    }
}

fn time_of(value: &Value) -> Result<Detail, String> {
    let text = text_of(value)?;
    match Time::parse(&text) {
        Some(_) if text.parse::<jiff::civil::Date>().is_ok() && text.len() == "2024-03-31".len() => {
            Ok(Detail::Text(format!("{text}T00:00:00Z").into()))
        }
        Some(_) => Ok(Detail::Text(text)),
        None => Err(format!("{} is not a date such as 2024-03-31 or 2024-03-31T12:00:00Z.", quoted(&text))),
    }
}

impl Details {
    pub fn apply(&mut self, patch: &DetailsPatch) {
        for (name, detail) in &patch.0 {
            match detail {
                Some(detail) => self.0.insert((*name).into(), detail.clone()),
                None => self.0.remove(*name),
            };
        }
    }

    /// The fields in which these differ from `base`. `None` is a field that only `base` has.
    pub(crate) fn changes_from(&self, base: &Self) -> Vec<(Text, Option<Detail>)> {
        let removed = base.0.keys().filter(|name| !self.0.contains_key(*name)).map(|name| (name.clone(), None));
        let set = self.0.iter().filter(|(name, detail)| base.0.get(*name) != Some(detail));
        removed.chain(set.map(|(name, detail)| (name.clone(), Some(detail.clone())))).collect()
    }

    pub(crate) fn with_changes(&self, changes: Vec<(Text, Option<Detail>)>) -> Self {
        let mut fields = self.0.clone();
        for (name, detail) in changes {
            match detail {
                Some(detail) => fields.insert(name, detail),
                None => fields.remove(&name),
            };
        }
        Self(fields)
    }

    pub fn set_text(&mut self, name: &str, text: impl Into<Text>) {
        self.0.insert(name.into(), Detail::Text(text.into()));
    }

    /// The text of a field, unless it is unset or empty.
    pub fn text(&self, name: &str) -> Option<&str> {
        match self.0.get(name)? {
            Detail::Text(text) if !text.is_empty() => Some(text),
            _ => None,
        }
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        match self.0.get(name)? {
            Detail::Flag(flag) => Some(*flag),
            _ => None,
        }
    }

    /// `null` if it is unset.
    pub fn json(&self, name: &str) -> Value {
        match self.0.get(name) {
            Some(Detail::Json(json)) => serde_json::from_str(json).unwrap_or_default(),
            _ => Value::Null,
        }
    }

    /// Every field of the tables, with its default where it is unset.
    pub fn to_object(&self, tables: &[&DetailFields]) -> Object {
        let value = |name: &str, shape| match (self.0.get(name), shape) {
            (Some(Detail::Text(text)), _) => text.as_str().into(),
            (Some(Detail::Flag(flag)), _) => (*flag).into(),
            (Some(Detail::Json(json)), _) => serde_json::from_str(json).unwrap_or_default(),
            (None, Shape::TextOr(default)) => default.into(),
            (None, Shape::Json(default)) => serde_json::from_str(default).unwrap_or_default(),
            (None, _) => Value::Null,
        };
        tables.iter().copied().flatten().map(|&(name, shape)| (name.to_owned(), value(name, shape))).collect()
    }
}
