//! Writes import lines as CSV that reads back to the same lines.

use std::{
    collections::{HashMap, HashSet},
    io::{self, Write},
};

use serde_json::Value;
use termvault_model::{LabelKind, input::Object};

use crate::read::table::{
    Habits, Row, guarded,
    header::{Header, is_known},
    resources,
};

/// Further names and descriptions, and further attributes, go into the `json` column.
const MOST_LABELS: usize = 20;
const MOST_COLUMNS: usize = 500;

/// The text of a cell, such that a spreadsheet shows it and does not run it.
pub fn safe_cell(text: &str) -> std::borrow::Cow<'_, str> {
    guarded(text)
}

/// The columns of a file. It must have seen every line before the first is written.
#[derive(Default)]
pub struct Columns {
    titles: Vec<String>,
    places: HashMap<String, usize>,
    /// Fields that have no column. They go into the `json` column.
    unknown: HashSet<String>,
}

fn text_of(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn fits_a_title(key: &str) -> bool {
    !key.is_empty() && key.trim() == key && !key.contains([':', '"']) && !key.contains(char::is_control)
}

/// The column and text for each part of a line that has a column.
fn cells(line: &Object) -> Vec<(String, String)> {
    let mut cells = Vec::new();
    for (field, value) in line.iter().filter(|(_, value)| !is_blank(value)) {
        let label = LabelKind::BOTH.into_iter().find(|kind| kind.plural() == field);
        match (field.as_str(), value, label) {
            (_, Value::Array(labels), Some(kind)) => {
                for (label, number) in labels.iter().take(MOST_LABELS).zip(1..) {
                    let filled = label
                        .as_object()
                        .into_iter()
                        .flatten()
                        .filter(|(part, value)| !value.is_null() && !part.starts_with("retire"));
                    let title = |part: &String| {
                        if part.starts_with(kind.field()) { part.clone() } else { format!("{}_{part}", kind.field()) }
                    };
                    cells.extend(filled.map(|(part, value)| (format!("{}[{number}]", title(part)), text_of(value))));
                }
            }
            ("extras", Value::Object(extras), _) => {
                cells.extend(extras.iter().filter(|(key, _)| fits_a_title(key)).map(|(key, value)| match value {
                    Value::String(text) => (format!("attr:{key}"), text.clone()),
                    other => (format!("attr:{key}:json"), other.to_string()),
                }))
            }
            ("supported_locales", Value::Array(locales), _) => {
                cells.push((field.clone(), locales.iter().map(text_of).collect::<Vec<_>>().join(",")))
            }
            ("type", ..) => cells.push(("resource_type".into(), text_of(value))),
            ("owner", ..) => cells.push(("owner_id".into(), text_of(value))),
            (name, ..) if name.ends_with("_source_version") => {}
            _ => cells.push((field.clone(), text_of(value))),
        }
    }
    cells
}

/// Whether a value says nothing that a new resource would not have anyway.
fn is_blank(value: &Value) -> bool {
    value.is_null() || value.as_array().is_some_and(Vec::is_empty) || value.as_object().is_some_and(Object::is_empty)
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

impl Columns {
    pub fn learn(&mut self, line: &Object) {
        for (title, _) in cells(line) {
            if self.places.contains_key(&title) || self.unknown.contains(&title) {
                continue;
            }
            if !is_known(&title) {
                self.unknown.insert(title);
            } else if self.titles.len() < MOST_COLUMNS || !title.starts_with("attr:") {
                self.places.insert(title.clone(), self.titles.len());
                self.titles.push(title);
            }
        }
    }

    /// Writes the header, with a byte-order mark so that spreadsheets read UTF-8.
    pub fn start<W: Write>(mut self, mut target: W) -> io::Result<CsvWriter<W>> {
        target.write_all("\u{feff}".as_bytes())?;
        self.titles.push("json".into());
        let header = Header::parse(&self.titles).ok_or_else(|| io::Error::other("There are no lines to write."))?;
        let mut writer = csv::Writer::from_writer(target);
        writer.write_record(&self.titles)?;
        Ok(CsvWriter { columns: self, header, writer, has_weights: false })
    }
}

pub struct CsvWriter<W: Write> {
    columns: Columns,
    header: Header,
    writer: csv::Writer<W>,
    has_weights: bool,
}

impl<W: Write> CsvWriter<W> {
    /// The row is read back at once, and whatever its columns did not carry goes into the last one.
    pub fn write(&mut self, line: &Object) -> io::Result<()> {
        let mut row = vec![String::new(); self.columns.titles.len()];
        for (title, text) in cells(line).into_iter().filter(|(_, text)| !text.contains('\r')) {
            self.columns.places.get(&title).into_iter().for_each(|place| row[*place] = guarded(&text).into_owned());
        }
        let read = resources::lines(&Row { header: &self.header, cells: &row, habits: &Habits::default() }, false);
        let Ok(read) = read.map(|mut lines| lines.swap_remove(0)) else { return self.write_as_json(line) };
        self.has_weights |= read.contains_key("sort_weight");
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
        if let Some(last) = row.last_mut().filter(|_| !rest.is_empty()) {
            *last = Value::Object(rest).to_string();
        }
        Ok(self.writer.write_record(&row)?)
    }

    /// For a line that no columns can hold, such as a mapping without a target.
    fn write_as_json(&mut self, line: &Object) -> io::Result<()> {
        let cell = |title: &String| match title.as_str() {
            "resource_type" => line.get("type").map(text_of).unwrap_or_default(),
            "json" => Value::Object(line.clone()).to_string(),
            _ => String::new(),
        };
        Ok(self.writer.write_record(self.columns.titles.iter().map(cell))?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
