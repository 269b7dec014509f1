//! A line in the making, which takes its fields from a row.

use serde_json::Value;
use termvault_model::input::Object;

use super::{cells::TableRow, values};

/// Where a mapping leads.
pub(crate) enum MappingTarget {
    Own(String),
    Other { source_url: String, code: String },
}
/// A line that is being filled from a row.
pub(super) struct LineBuilder<'a> {
    pub(super) row: &'a TableRow<'a>,
    pub(super) line: Object,
}

pub(super) type Filled = Result<(), String>;

impl<'a> LineBuilder<'a> {
    pub(super) fn new(row: &'a TableRow<'a>, kind: &str) -> Self {
        Self { row, line: Object::from_iter([("type".to_owned(), kind.into())]) }
    }

    pub(super) fn set(&mut self, field: &str, value: Option<impl Into<Value>>) {
        self.line.extend(value.map(|value| (field.to_owned(), value.into())));
    }

    pub(super) fn get(&self, field: &str) -> Option<&str> {
        self.line.get(field)?.as_str()
    }

    /// Copies the columns that have the names of their fields.
    pub(super) fn texts(&mut self, fields: &str) -> Filled {
        fields.split(' ').try_for_each(|field| self.row.text(field, "").map(|text| self.set(field, text)))
    }

    pub(super) fn flags(&mut self, fields: &str) -> Filled {
        fields.split(' ').try_for_each(|field| self.row.read(field, "", values::flag).map(|flag| self.set(field, flag)))
    }
}
