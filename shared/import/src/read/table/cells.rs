//! One row's cells, looked up by what their columns mean. An error names the column.

use std::borrow::Cow;

use serde_json::Value;
use termvault_model::input::{Object, quoted};

use super::{
    Habits,
    header::{AttrType, Header, Meaning},
    values,
};

pub(crate) struct Row<'a> {
    pub(crate) header: &'a Header,
    pub(crate) cells: &'a [String],
    pub(crate) habits: &'a Habits,
}

/// Whether a spreadsheet would take the text for a formula, or the reader for guarded text.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Text for a cell that a spreadsheet will not run as a formula. The reader takes the apostrophe off again.
pub(crate) fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

impl<'a> Row<'a> {
    fn cell(&self, place: usize) -> Option<&'a str> {
        let text = self.cells.get(place)?.trim();
        // `="007"` is how other programs keep a spreadsheet from turning a code into a number.
        let as_text =
            text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|inner| !inner.contains('"'));
        let text = as_text.or(text.strip_prefix('\'').filter(|rest| needs_guard(rest))).unwrap_or(text);
        (!text.is_empty()).then_some(text)
    }

    pub(crate) fn filled_cells(&self) -> usize {
        (0..self.cells.len()).filter_map(|place| self.cell(place)).count()
    }

    fn fault(&self, place: usize, cause: &str) -> String {
        format!("Column {}: {cause}", self.header.columns[place].title)
    }

    /// A value under no title means that cells have slipped.
    pub(crate) fn check_width(&self) -> Result<(), String> {
        let is_untitled = |place: &usize| self.header.columns.get(*place).is_none_or(|column| column.title.is_empty());
        // A first column without a title is a row index.
        match (1..self.cells.len()).filter(is_untitled).find_map(|place| Some((place + 1, self.cell(place)?))) {
            Some((number, text)) => Err(format!(
                "Cell {number} holds {} but its column has no title. Quote text that holds the separator.",
                quoted(text)
            )),
            None => Ok(()),
        }
    }

    /// The value of `name[index]`. Where the column comes twice, the two must not disagree.
    pub(crate) fn read<T>(
        &self,
        name: &str,
        index: &str,
        parse: impl FnOnce(&'a str) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        let places = self.header.places(name).iter().filter(|(own, _)| own == index);
        let mut filled = places.filter_map(|(_, place)| Some((*place, self.cell(*place)?)));
        let Some((place, text)) = filled.next() else { return Ok(None) };
        if let Some((_, other)) = filled.find(|(_, other)| *other != text) {
            return Err(self.fault(place, &format!("It comes twice, with {} and {}.", quoted(text), quoted(other))));
        }
        parse(text).map(Some).map_err(|cause| self.fault(place, &cause))
    }

    pub(crate) fn text(&self, name: &str, index: &str) -> Result<Option<&'a str>, String> {
        self.read(name, index, Ok)
    }

    /// The indexes of the filled columns whose names pass the test: the plain one first, then in the header's order.
    pub(crate) fn indexes(&self, wanted: impl Fn(&str) -> bool) -> Vec<&'a str> {
        let mut indexes: Vec<&str> = Vec::new();
        for (place, column) in self.header.columns.iter().enumerate() {
            if let Meaning::Field { name, index } = &column.meaning
                && wanted(name)
                && self.cell(place).is_some()
                && !indexes.contains(&index.as_str())
            {
                indexes.push(index);
            }
        }
        indexes.sort_by_key(|index| !index.is_empty());
        indexes
    }

    /// The items of a list, whether they share a cell or have one each.
    pub(crate) fn list(&self, name: &str) -> Vec<Value> {
        self.header.places(name).iter().filter_map(|(_, place)| self.cell(*place)).flat_map(values::list).collect()
    }

    pub(crate) fn extras(&self) -> Result<Object, String> {
        let mut extras = Object::new();
        for (place, column) in self.header.columns.iter().enumerate() {
            let (Meaning::Attribute { key, kind }, Some(text)) = (&column.meaning, self.cell(place)) else { continue };
            let value = match kind {
                AttrType::Text => Ok(text.into()),
                AttrType::Flag => values::flag(text),
                AttrType::Whole => self.habits.whole(text),
                AttrType::Number => self.habits.number(text),
                AttrType::List => Ok(values::list(text).into()),
                AttrType::Json => Ok(values::json(text)),
            };
            let value = value.map_err(|cause| self.fault(place, &cause))?;
            if extras.insert(key.clone(), value.clone()).is_some_and(|other| other != value) {
                return Err(self.fault(place, "Another column gives this attribute another value."));
            }
        }
        for index in self.indexes(|name| name == "attr_value") {
            let key = self
                .text("attr_key", index)?
                .ok_or_else(|| format!("Column attr_key[{index}]: Its attr_value needs a name."))?;
            extras.insert(key.into(), self.text("attr_value", index)?.into());
        }
        Ok(extras)
    }
}
