//! What a reader makes of a file: its lines, and a summary at the end.

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_model::input::Object;

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// From 1: the line in an editor, the row in a spreadsheet, or the item in a list. A row may make several lines.
    pub number: u64,
    pub value: Result<Object, BadLine>,
}

/// A line or row that cannot be read. It fails alone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct BadLine {
    pub message: String,
    /// Its `type`, if that much could be read.
    pub kind: Option<String>,
    pub id: Option<String>,
}

impl From<String> for BadLine {
    fn from(message: String) -> Self {
        Self { message, kind: None, id: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Format {
    /// Objects one after another, or in a list.
    Json,
    /// CSV, or a sheet of a workbook.
    Table,
    /// A source or collection version, as OCL exports it.
    Export,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    pub format: Format,
    pub warnings: Vec<String>,
    pub columns: Vec<ColumnReading>,
}

impl Summary {
    pub(crate) fn new(format: Format, warnings: Vec<String>) -> Self {
        Self { format, warnings, columns: Vec::new() }
    }
}

pub type Emit<'a> = &'a mut dyn FnMut(Line) -> ControlFlow<()>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct ColumnReading {
    pub title: String,
    /// As the option `columns` would spell it.
    pub reading: String,
}
