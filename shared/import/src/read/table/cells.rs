//! One row's cells, looked up by what their columns mean. An error names the column.
//!
//! Reading a cell marks it as stored, so a caller reads only what it goes on to store. `account` reports the rest.

use std::{borrow::Cow, cell::RefCell, collections::HashSet};

use serde_json::Value;
use termvault_model::input::{Object, quoted};

use super::{
    codes,
    header::Header,
    meaning::{AttrType, Meaning},
    row_size, values,
    values::Habits,
};
use crate::{
    line::type_named,
    notes::Notes,
    read::{
        cell::{Cell, CellValue},
        error::MAX_LINE_BYTES,
        table::{
            rows::Medium,
            survey::TableSurvey,
            text::{Given, text_of},
        },
    },
    size::Size,
};

pub(super) struct TableRow<'a> {
    pub(super) table: &'a TableContext<'a>,
    pub(super) header: &'a Header,
    pub(super) habits: &'a Habits,
    number: u64,
    cells: &'a [Cell],
    /// Each cell's text, unless it is empty.
    texts: Vec<Option<&'a str>>,
    is_read: RefCell<Vec<bool>>,
    /// Warnings that hold only if the row does not fail: a headline and a detail.
    remarks: RefCell<Vec<(String, String)>>,
    /// The text of the names, parents and mappings that have been made from it.
    made_bytes: RefCell<usize>,
}

/// Whether the text stands somewhere in the value.
pub(super) fn holds(value: &Value, text: &str) -> bool {
    match value {
        Value::String(own) => own.trim() == text,
        Value::Array(items) => items.iter().any(|item| holds(item, text)),
        Value::Object(fields) => fields.values().any(|field| holds(field, text)),
        other => other.to_string().eq_ignore_ascii_case(text),
    }
}

impl<'a> TableRow<'a> {
    pub(super) fn new(table: &'a TableContext<'a>, number: u64, cells: &'a [Cell]) -> Self {
        let is_read = RefCell::new(vec![false; cells.len()]);
        Self {
            table,
            header: table.header,
            habits: &table.survey.habits,
            number,
            cells,
            texts: cells.iter().map(text_of).collect(),
            is_read,
            remarks: RefCell::default(),
            made_bytes: RefCell::default(),
        }
    }

    /// A cell's text, without counting it as stored.
    pub(super) fn peek(&self, place: usize) -> Option<&'a str> {
        *self.texts.get(place)?
    }

    pub(super) fn peek_field(&self, name: &str, index: &str) -> Option<&'a str> {
        self.header.places_of(name, index).find_map(|(_, place)| self.peek(*place))
    }

    /// Each filled cell's place and text.
    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, &'a str)> {
        (0..self.cells.len()).filter_map(|place| Some((place, self.peek(place)?)))
    }

    /// The filled cells that have a column, with its meaning.
    pub(super) fn meanings(&self) -> impl Iterator<Item = (usize, &'a Meaning)> {
        self.filled().filter_map(|(place, _)| Some((place, &self.header.columns.get(place)?.meaning)))
    }

    pub(super) fn title(&self, place: usize) -> Cow<'a, str> {
        match self.header.columns.get(place) {
            Some(column) if !column.title.is_empty() => column.title.chars().take(100).collect::<String>().into(),
            _ => format!("#{}", place + 1).into(),
        }
    }

    pub(super) fn fault(&self, place: usize, cause: &str) -> String {
        format!("Column {}: {cause}", self.title(place))
    }

    pub(super) fn remark(&self, headline: String, detail: String) {
        self.remarks.borrow_mut().push((headline, detail));
    }

    /// Counts text that is made from the row. One long cell may be copied into thousands of names, parents or mappings.
    pub(super) fn count_made(&self, bytes: usize) -> Result<(), String> {
        let mut made = self.made_bytes.borrow_mut();
        *made += bytes;
        if *made > MAX_LINE_BYTES {
            let most = MAX_LINE_BYTES >> 20;
            return Err(format!("The names, parents and mappings that one row makes have at most {most} MB."));
        }
        Ok(())
    }

    /// Counts a name or a mapping, and gives it back.
    pub(super) fn counted(&self, made: Object) -> Result<Object, String> {
        self.count_made(Size::of_object(&made).text_bytes).map(|()| made)
    }

    pub(super) fn check_values(&self) -> Result<(), String> {
        row_size::check(self.cells)
    }

    /// A row of a CSV file that is too wide has a separator in some text, and the cells after it have slipped.
    pub(super) fn check_width(&self) -> Result<(), String> {
        let survey = self.table.survey;
        let Some(most) = survey.most_cells else { return Ok(()) };
        // A column without a title is real if the header and most rows have it. A first one is a row index.
        let is_stray = |place: usize| match self.header.columns.get(place) {
            Some(column) => {
                column.title.is_empty()
                    && column.meaning == Meaning::Unknown
                    && place > 0
                    && place >= survey.usual_cells
            }
            None => true,
        };
        let cause = match self.filled().find(|(place, _)| is_stray(*place)) {
            Some((place, text)) => format!("Cell {} holds {} but its column has no title.", place + 1, quoted(text)),
            None if self.cells.len() > most => {
                format!("The row has {} cells and the table {most}, so its cells have slipped.", self.cells.len())
            }
            None => return Ok(()),
        };
        Err(format!("{cause} Quote text that holds the separator."))
    }

    /// A version's id may well be a date.
    fn is_version(&self) -> bool {
        self.peek_field("resource_type", "").and_then(type_named).is_some_and(|kind| kind.ends_with("Version"))
    }

    /// Reads a cell, unless the spreadsheet has spoiled it.
    pub(super) fn take(&self, place: usize) -> Result<Option<Given<'a>>, String> {
        let (Some(text), Some(column)) = (self.peek(place), self.header.columns.get(place)) else { return Ok(None) };
        let cell = &self.cells[place];
        let was_read = std::mem::replace(&mut self.is_read.borrow_mut()[place], true);
        let takes_value = column.meaning.is_number()
            || column.meaning.is_date()
            || matches!(column.meaning, Meaning::Attribute { kind: AttrType::Json, .. });
        let mut number = None;
        match &cell.value {
            CellValue::Error => return Err(self.fault(place, &format!("It holds the error {text}."))),
            CellValue::Number { has_lost_digits: true, .. } if !takes_value => {
                let cause = format!("The spreadsheet has lost the last digits of {}. {}", quoted(text), codes::AS_TEXT);
                return Err(self.fault(place, &cause));
            }
            CellValue::Number { exact, is_rounded, .. } => {
                number = Some(exact.as_str());
                if *is_rounded && !takes_value && !was_read {
                    let headline =
                        format!("The column {} is stored as it is shown, which is rounded", quoted(&self.title(place)));
                    self.remark(headline, format!("{text} for {exact}"));
                }
            }
            CellValue::Text | CellValue::Date => {}
        }
        if column.meaning.is_code()
            && let Some(cause) = codes::damage(cell, self.table.medium).filter(|_| !self.is_version())
        {
            return Err(self.fault(place, &cause));
        }
        Ok(Some(Given { text, number }))
    }

    /// The value of `name[index]`. Where the column comes twice, the two must not disagree.
    pub(super) fn read_given<T>(
        &self,
        name: &str,
        index: &str,
        parse: impl FnOnce(Given<'a>) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        let mut first: Option<(usize, Given)> = None;
        for (_, place) in self.header.places_of(name, index) {
            match (first, self.take(*place)?) {
                (None, Some(given)) => first = Some((*place, given)),
                (Some((place, first)), Some(other)) if other.text != first.text => {
                    let cause = format!("It comes twice, with {} and {}.", quoted(first.text), quoted(other.text));
                    return Err(self.fault(place, &cause));
                }
                _ => {}
            }
        }
        match (first, self.header.defaults.get(name, index)) {
            (Some((place, given)), _) => parse(given).map(Some).map_err(|cause| self.fault(place, &cause)),
            (None, Some(text)) => {
                parse(Given { text, number: None }).map(Some).map_err(|cause| format!("The default {name}: {cause}"))
            }
            (None, None) => Ok(None),
        }
    }

    pub(super) fn read<T>(
        &self,
        name: &str,
        index: &str,
        parse: impl FnOnce(&'a str) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        self.read_given(name, index, |given| parse(given.text))
    }

    pub(super) fn text(&self, name: &str, index: &str) -> Result<Option<&'a str>, String> {
        self.read(name, index, Ok)
    }

    /// The indexes of the filled columns whose names pass the test: the plain one first, then in the header's order.
    pub(super) fn indexes(&self, wanted: impl Fn(&str) -> bool) -> Vec<&'a str> {
        let mut indexes: Vec<&str> = Vec::new();
        let mut seen = HashSet::new();
        for (_, meaning) in self.meanings() {
            if let Meaning::Field { name, index } = meaning
                && wanted(name)
                && seen.insert(index)
            {
                indexes.push(index);
            }
        }
        indexes.sort_by_key(|index| !index.is_empty());
        indexes
    }

    /// The items of a list, whether they share a cell or have one each.
    pub(super) fn list(&self, name: &str) -> Result<Vec<Value>, String> {
        let mut items = Vec::new();
        for (_, place) in self.header.places(name) {
            items.extend(self.take(*place)?.into_iter().flat_map(values::list));
        }
        if let Some(text) = self.header.defaults.get(name, "").filter(|_| items.is_empty()) {
            items = values::list(Given { text, number: None });
        }
        Ok(items)
    }

    fn attribute(&self, kind: AttrType, given: Given) -> Result<Value, String> {
        match kind {
            AttrType::Text => Ok(given.text.into()),
            AttrType::Flag => values::flag(given.text),
            AttrType::Whole => self.habits.whole(given),
            AttrType::Number => self.habits.number(given),
            AttrType::List => Ok(values::list(given).into()),
            AttrType::Json => Ok(values::json(given.number.unwrap_or(given.text))),
        }
    }

    pub(super) fn extras(&self) -> Result<Object, String> {
        let mut extras = Object::new();
        let mut add = |key: &str, value: Value| match extras.insert(key.into(), value.clone()) {
            Some(other) if other != value => Err("Another column gives this attribute another value."),
            _ => Ok(()),
        };
        for (place, meaning) in self.meanings() {
            let Meaning::Attribute { key, kind } = meaning else { continue };
            let Some(given) = self.take(place)? else { continue };
            let value = self.attribute(*kind, given).map_err(|cause| self.fault(place, &cause))?;
            add(key, value).map_err(|cause| self.fault(place, cause))?;
        }
        for index in self.indexes(|name| name == "attr_value") {
            let fault = |cause| format!("Column attr_key[{index}]: {cause}");
            let key = self.text("attr_key", index)?.ok_or_else(|| fault("Its attr_value needs a name."))?;
            add(key, self.text("attr_value", index)?.into()).map_err(fault)?;
        }
        for (key, kind, text) in &self.header.defaults.attributes {
            if !extras.contains_key(key) {
                let value = self.attribute(*kind, Given { text, number: None });
                extras.insert(key.clone(), value.map_err(|cause| format!("The default attr:{key}: {cause}"))?);
            }
        }
        Ok(extras)
    }

    /// Whether a cell's column goes into this field of a line.
    pub(super) fn feeds(&self, place: usize, field: &str) -> bool {
        match self.header.columns.get(place).map(|column| &column.meaning) {
            Some(Meaning::Field { name, .. }) => {
                let family = field.strip_suffix('s').unwrap_or(field);
                name.starts_with(family) || name.ends_with(field) || (field == "extras" && name.starts_with("attr_"))
            }
            Some(Meaning::Attribute { .. }) => field == "extras",
            _ => true,
        }
    }

    /// Counts the cells of a field as stored, since the line says the same in another way.
    pub(super) fn count_as_read(&self, name: &str, index: &str) {
        for (_, place) in self.header.places_of(name, index) {
            self.is_read.borrow_mut().get_mut(*place).into_iter().for_each(|is_read| *is_read = true);
        }
    }

    /// Notes each filled cell that is in none of the row's lines.
    pub(super) fn account(&self, lines: &[Object], notes: &mut Notes) {
        let number = self.number;
        for (headline, detail) in self.remarks.take() {
            notes.add(&headline, || format!("row {number}, {detail}"));
        }
        let is_read = self.is_read.borrow();
        let kind = lines.first().and_then(|line| line.get("type")?.as_str()).unwrap_or_default();
        for (place, text) in self.filled().filter(|(place, _)| !is_read[*place]) {
            let column = self.header.columns.get(place);
            let headline = match column.map(|column| (&column.meaning, column.title.is_empty())) {
                Some((Meaning::Unknown, _))
                    if crate::read::table::initializer_titles::speaks_of_file(&self.title(place)) =>
                {
                    format!("The column {} is left out", quoted(&self.title(place)))
                }
                // The header's own warning names an unknown column.
                Some((Meaning::Ignored, _) | (Meaning::Unknown, false)) => continue,
                None | Some((Meaning::Unknown, true)) if self.cells[place].is_merged_copy => continue,
                None | Some((Meaning::Unknown, true)) => format!("Column {} has no title, and is left out", place + 1),
                Some((Meaning::Field { name, .. }, _)) if self.is_in_json(lines, name, text) => continue,
                Some(_) => {
                    let title = quoted(&self.title(place));
                    format!("The column {title} has no use in some {kind} rows, and is left out of them")
                }
            };
            notes.add(&headline, || format!("row {number}, {}", quoted(text)));
        }
    }

    /// An exported row may give a field both in its column and in the column `json`.
    fn is_in_json(&self, lines: &[Object], name: &str, text: &str) -> bool {
        let Some(line) = lines.first().filter(|_| self.peek_field("json", "").is_some()) else { return false };
        let (family, rest) = name.split_once('_').unwrap_or((name, name));
        let fields = [name, rest, &format!("{family}s")];
        fields.iter().filter_map(|field| line.get(*field)).any(|value| holds(value, text))
    }
}

/// What the reading of a row needs beside its cells.
pub(crate) struct TableContext<'a> {
    pub(crate) header: &'a Header,
    pub(crate) survey: &'a TableSurvey,
    pub(crate) medium: Medium,
    pub(crate) spell_out_defaults: bool,
}
