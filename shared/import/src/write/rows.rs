//! Turns a line into a row that reads back to the same line, whatever kind of file holds the row.

use std::{borrow::Cow, io};

use serde_json::Value;
use termvault_model::input::Object;

use super::columns::{Columns, cells, is_blank, is_fragile, text_of};
use crate::read::table::{self, header::Header};

/// Makes text safe for a cell of one kind of file, in a way that the reader undoes.
type Guard = fn(&str) -> Cow<'_, str>;

pub(super) struct RowMaker {
    pub(super) columns: Columns,
    header: Header,
    guard: Guard,
    has_weights: bool,
}

impl RowMaker {
    pub(super) fn new(mut columns: Columns, guard: Guard) -> io::Result<Self> {
        columns.add("json".into());
        let header =
            Header::of_titles(&columns.titles).ok_or_else(|| io::Error::other("There are no lines to write."))?;
        Ok(Self { columns, header, guard, has_weights: false })
    }

    /// The row is read back at once, and whatever its columns did not carry goes into the last one.
    pub(super) fn row(&mut self, line: &Object) -> Vec<String> {
        let mut row = vec![String::new(); self.columns.titles.len()];
        for (title, text) in cells(line) {
            if let Some(place) = self.columns.places.get(&title) {
                row[*place] = (self.guard)(&text).into_owned();
            }
        }
        let Some(read) = self.read_back(&row) else { return self.row_of_json(line) };
        self.has_weights |= read.contains_key("sort_weight");
        let rest = self.not_carried(line, &read);
        if let Some(last) = row.last_mut().filter(|_| !rest.is_empty()) {
            *last = json_cell(rest);
        }
        row
    }

    /// The line that an import would make of the row. `None` if the row would fail.
    fn read_back(&self, cells: &[String]) -> Option<Object> {
        table::read_back(&self.header, cells).ok()?.into_iter().next()
    }

    /// The fields that turn what was read back into the line.
    fn not_carried(&self, line: &Object, read: &Object) -> Object {
        let has_url = |field: &str| line.get(field).is_some_and(|url| read.get(field) == Some(url));
        let is_implied = |field: &str| match field {
            "sort_weight" => !self.has_weights,
            // The fields beside an expression hold only with that expression, and not with a list of them.
            "expression"
                if ["version", "system", "code", "resource_version"].iter().any(|name| line.contains_key(*name)) =>
            {
                false
            }
            "expression" => read.get("data").is_some_and(|data| {
                data["expressions"].as_array().map(Vec::as_slice) == line.get(field).map(std::slice::from_ref)
            }),
            "from_source_url" | "from_concept_code" => has_url("from_concept_url") && !read.contains_key(field),
            "to_source_url" | "to_concept_code" => has_url("to_concept_url") && !read.contains_key(field),
            _ => false,
        };
        let mut rest: Object = line
            .iter()
            .filter(|(field, value)| !is_implied(field) && !agrees(field, value, read.get(*field)))
            .map(|(field, value)| (field.clone(), value.clone()))
            .collect();
        // The reader fills in what a row leaves out, such as a mapping's source.
        rest.extend(
            read.keys()
                .filter(|field| field.ends_with("_url") && !line.contains_key(*field))
                .map(|field| (field.clone(), Value::Null)),
        );
        rest
    }

    /// For a line that no columns can hold, such as a mapping without a target.
    fn row_of_json(&self, line: &Object) -> Vec<String> {
        let cell = |title: &String| match title.as_str() {
            "resource_type" => line.get("type").map(text_of).unwrap_or_default(),
            "json" => json_cell(line.clone()),
            _ => String::new(),
        };
        self.columns.titles.iter().map(cell).collect()
    }
}

/// JSON's own escapes carry the characters that a cell cannot.
fn json_cell(fields: Object) -> String {
    let mut cell = String::new();
    for character in Value::Object(fields).to_string().chars() {
        if is_fragile(character) {
            cell.push_str(&format!("\\u{:04x}", u32::from(character)));
        } else {
            cell.push(character);
        }
    }
    cell
}

/// Whether what was read back means the same as what was written.
fn agrees(field: &str, written: &Value, read: Option<&Value>) -> bool {
    match (written, read) {
        (Value::Array(labels), Some(Value::Array(read))) if matches!(field, "names" | "descriptions") => {
            let same = |(label, read): (&Value, &Value)| {
                label.as_object().into_iter().flatten().all(|(part, value)| agrees(part, value, read.get(part)))
            };
            labels.len() == read.len() && labels.iter().zip(read).all(same)
        }
        (Value::Array(locales), Some(read)) if field == "supported_locales" => {
            *read == locales.iter().map(text_of).collect::<Vec<_>>().join(",")
        }
        (Value::Number(number), Some(Value::String(read))) if field.starts_with("autoid") => {
            number.to_string() == *read
        }
        (written, Some(read)) => written == read,
        // A mapping without a weight would be given one if its siblings have weights.
        (written, None) => (is_blank(written) && field != "sort_weight") || (field == "retired" && written == false),
    }
}
