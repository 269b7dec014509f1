//! What a sheet stores, in terms that all kinds of file share. Rows and columns count from 0.

use std::{borrow::Cow, ops::Range};

use super::limits::MOST_COLUMNS;
use crate::read::{
    cell::CellValue,
    error::{MAX_LINE_BYTES, ReadError, too_long},
    workbook::sheet_name::SheetName,
};

pub(super) const HIDDEN_VALUE: &str = "Values that their cell's format hides were read like the others";
pub(super) const UNSAVED_FORMULA: &str =
    "Formulas have no saved result, and were read as empty. Open the workbook in a spreadsheet and save it again";

pub(super) trait SheetReader {
    fn sheets(&self) -> Vec<SheetName>;

    /// `sheet` is an index into `sheets()`.
    fn walk(&mut self, sheet: usize, visit: Visit) -> Result<(), Stop>;
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(Part) -> Result<(), Stop>;

pub(super) enum Part<'a> {
    Row(&'a StoredRow<'a>),
    Merged(Area),
    HiddenColumns(Range<u32>),
    Comment(Position),
}

/// Why a walk ends early.
pub(super) enum Stop {
    Enough,
    Failed(ReadError),
}

impl From<ReadError> for Stop {
    fn from(error: ReadError) -> Self {
        Self::Failed(error)
    }
}

impl Stop {
    pub(super) fn into_result(self) -> Result<(), ReadError> {
        match self {
            Self::Enough => Ok(()),
            Self::Failed(error) => Err(error),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub(super) row: u32,
    pub(super) column: u32,
}

impl Position {
    /// Reads a name such as `C7`.
    pub(super) fn parse(name: &str) -> Option<Self> {
        let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_alphabetic())?);
        let column = letters.bytes().fold(0u32, |column, letter| {
            column.saturating_mul(26).saturating_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)
        });
        Some(Self { row: digits.parse::<u32>().ok()?.checked_sub(1)?, column: column.checked_sub(1)? })
    }

    pub(super) fn name(self) -> String {
        format!("{}{}", column_name(self.column), u64::from(self.row) + 1)
    }
}

pub(super) fn column_name(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.to_string(),
        rest => format!("{}{last}", column_name(rest - 1)),
    }
}

/// A rectangle of cells.
pub(super) struct Area {
    pub(super) rows: Range<u32>,
    pub(super) columns: Range<u32>,
}

impl Area {
    pub(super) fn between(first: Position, last: Position) -> Self {
        Self { rows: first.row..last.row.saturating_add(1), columns: first.column..last.column.saturating_add(1) }
    }
}

/// What a cell holds. A shared string is borrowed, so that a row's size is known before the row is built.
#[derive(Default)]
pub(super) struct CellContent<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) value: CellValue,
    /// The headline of a warning about this cell.
    pub(super) note: Option<&'static str>,
}

impl<'a> CellContent<'a> {
    pub(super) fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub(super) fn boolean(is_true: bool) -> Self {
        Self::text(if is_true { "TRUE" } else { "FALSE" })
    }

    pub(super) fn error(text: impl Into<Cow<'a, str>>) -> Self {
        Self { value: CellValue::Error, ..Self::text(text) }
    }

    pub(super) fn with_note(self, headline: &'static str) -> Self {
        Self { note: Some(headline), ..self }
    }

    pub(super) fn bytes(&self) -> usize {
        text_bytes(&self.text, &self.value)
    }
}

/// A number's value counts if it is longer than what its format shows.
pub(super) fn text_bytes(text: &str, value: &CellValue) -> usize {
    match value {
        CellValue::Number { exact, .. } => exact.len().max(text.len()),
        _ => text.len(),
    }
}

/// A text that is larger than a row may be, and was not kept.
#[derive(Clone, Copy)]
pub(super) struct TooLong;

/// One row, or a run of equal rows.
pub(super) struct StoredRow<'a> {
    pub(super) rows: Range<u32>,
    pub(super) is_hidden: bool,
    /// The cells that are filled or have a note. Each stands for a run of equal cells.
    pub(super) cells: Vec<(Range<u32>, CellContent<'a>)>,
    pub(super) bytes: usize,
    /// One past the last column in `cells`.
    pub(super) width: u32,
    pub(super) fault: Option<String>,
}

impl<'a> StoredRow<'a> {
    pub(super) fn new(rows: Range<u32>, is_hidden: bool) -> Self {
        Self { rows, is_hidden, cells: Vec::new(), bytes: 0, width: 0, fault: None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.fault.is_none()
    }

    pub(super) fn push(&mut self, columns: Range<u32>, content: Result<CellContent<'a>, TooLong>) {
        if self.fault.is_none() {
            self.fault = self.try_push(columns, content).err();
        }
    }

    fn try_push(&mut self, columns: Range<u32>, content: Result<CellContent<'a>, TooLong>) -> Result<(), String> {
        let content = content.map_err(|TooLong| too_long())?;
        if content.text.is_empty() && content.note.is_none() {
            return Ok(());
        }
        if columns.end > MOST_COLUMNS || self.cells.len() >= MOST_COLUMNS as usize {
            return Err("A row has at most 16,384 columns.".into());
        }
        let bytes = self.bytes + content.bytes() * columns.len();
        if bytes > MAX_LINE_BYTES {
            return Err(too_long());
        }
        self.bytes = bytes;
        self.width = self.width.max(columns.end);
        self.cells.push((columns, content));
        Ok(())
    }
}

/// The run of rows or columns that starts at `first`.
pub(super) fn run(first: u32, length: u32) -> Range<u32> {
    first..first.saturating_add(length)
}
