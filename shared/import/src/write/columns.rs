//! The columns of a table, and which part of a line goes into which.

use std::collections::{HashMap, HashSet};

use serde_json::Value;
use termvault_model::{LabelKind, input::Object};

use crate::read::table::is_known;

/// Further names and descriptions, and further attributes, go into the `json` column.
const MOST_LABELS: usize = 20;
const MOST_COLUMNS: usize = 500;

/// The columns of a file. It must have seen every line before the first is written.
#[derive(Default)]
pub struct Columns {
    pub(super) titles: Vec<String>,
    pub(super) places: HashMap<String, usize>,
    /// The number of characters in each column's longest text.
    pub(super) longest: Vec<usize>,
    pub(super) line_count: u64,
    /// Fields that have no column. They go into the `json` column.
    unknown: HashSet<String>,
}

impl Columns {
    pub fn learn(&mut self, line: &Object) {
        self.line_count += 1;
        for (title, text) in cells(line) {
            if let Some(place) = self.place_for(title) {
                self.longest[place] = self.longest[place].max(text.chars().count());
            }
        }
    }

    /// Adds the column if it is new. `None` if there cannot be such a column.
    fn place_for(&mut self, title: String) -> Option<usize> {
        if let Some(place) = self.places.get(&title) {
            return Some(*place);
        }
        if self.unknown.contains(&title) || !is_known(&title) {
            self.unknown.insert(title);
            return None;
        }
        let has_room = self.titles.len() < MOST_COLUMNS || !title.starts_with("attr:");
        has_room.then(|| self.add(title))
    }

    pub(super) fn add(&mut self, title: String) -> usize {
        let place = self.titles.len();
        self.places.insert(title.clone(), place);
        self.titles.push(title);
        self.longest.push(0);
        place
    }
}

/// Whether a file or a spreadsheet may drop or change the character. Text with one goes into the `json` column.
pub(super) fn is_fragile(character: char) -> bool {
    (character.is_control() && !matches!(character, '\n' | '\t')) || matches!(character, '\u{fffe}' | '\u{ffff}')
}

pub(super) fn text_of(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn fits_a_title(key: &str) -> bool {
    !key.is_empty() && key.trim() == key && !key.contains([':', '"']) && !key.contains(char::is_control)
}

/// The column and text for each part of a line that has a column.
pub(super) fn cells(line: &Object) -> Vec<(String, String)> {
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
    cells.retain(|(title, text)| !title.contains(is_fragile) && !text.contains(is_fragile));
    cells
}

/// Whether a value says nothing that a new resource would not have anyway.
pub(super) fn is_blank(value: &Value) -> bool {
    value.is_null() || value.as_array().is_some_and(Vec::is_empty) || value.as_object().is_some_and(Object::is_empty)
}
