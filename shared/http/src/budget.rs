//! Counts what a request builds in memory, and refuses it past the limits.

use serde_json::Value;
use termvault_model::{Error, Result, limits};

/// What one tree of JSON has taken so far. A value in memory costs many times its text, so both are counted.
#[derive(Clone, Copy)]
pub struct TreeBudget {
    values: usize,
    bytes: usize,
    /// What the tree is, and how to ask for less. Both are for the refusal.
    subject: &'static str,
    way_out: &'static str,
}

impl TreeBudget {
    pub fn new(subject: &'static str, way_out: &'static str) -> Self {
        Self { values: 0, bytes: 0, subject, way_out }
    }

    pub fn add(&mut self, values: usize, bytes: usize) -> Result<()> {
        self.values += values;
        self.bytes += bytes;
        if self.values <= limits::TREE_VALUES && self.bytes <= limits::TREE_BYTES {
            return Ok(());
        }
        let message = format!(
            "{} may hold at most {} values and {} MB of text. {}",
            self.subject,
            limits::TREE_VALUES,
            limits::TREE_BYTES >> 20,
            self.way_out
        );
        Err(Error::invalid("detail", message))
    }

    /// Counts what a value would take as a tree.
    pub fn add_value(&mut self, value: &impl serde::Serialize) -> Result<()> {
        self.add_tree(&serde_json::to_value(value).map_err(Error::internal)?)
    }

    /// Counts a value with all that is in it.
    pub fn add_tree(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::Null | Value::Bool(_) => self.add(1, 0),
            Value::Number(number) => self.add(1, number.as_str().len()),
            Value::String(text) => self.add(1, text.len()),
            Value::Array(items) => {
                self.add(1, 0)?;
                items.iter().try_for_each(|item| self.add_tree(item))
            }
            Value::Object(fields) => {
                self.add(1, fields.keys().map(String::len).sum())?;
                fields.values().try_for_each(|field| self.add_tree(field))
            }
        }
    }
}

/// Refuses a page whose concepts or mappings hold so many bytes, if that is too many.
pub fn check_page_content(bytes: usize) -> Result<()> {
    if bytes <= limits::PAGE_CONTENT_BYTES {
        return Ok(());
    }
    let message = format!(
        "The items on a page may hold at most {} MB, shown or not. Ask for fewer with limit, or for an export.",
        limits::PAGE_CONTENT_BYTES >> 20
    );
    Err(Error::invalid("limit", message))
}
