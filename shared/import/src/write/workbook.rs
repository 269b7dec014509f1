//! Writes rows as an `.xlsx` workbook in which every cell is text, so that no spreadsheet turns `007` into 7.

use std::{
    borrow::Cow,
    io::{self, Seek, Write},
};

use rust_xlsxwriter::{Format, Workbook, XlsxError};
use termvault_model::input::{Object, quoted};

use super::{Columns, columns::text_of, rows::RowMaker};
use crate::write::{csv::safe_cell, error::WriteError};

const MOST_ROWS: u64 = 1_048_576;
/// The built-in number format that spreadsheets call Text.
const TEXT: u8 = 49;
/// A column's width, in characters.
const NARROWEST: usize = 8;
const WIDEST: usize = 50;
const MARGIN: usize = 2;

pub(super) struct WorkbookWriter {
    rows: RowMaker,
    workbook: Workbook,
    text: Format,
    next_row: u32,
}

impl From<XlsxError> for WriteError {
    fn from(cause: XlsxError) -> Self {
        Self::Io(io::Error::other(cause))
    }
}

/// A text cell is never run as a formula. So only text that the reader would take for guarded text needs a guard.
fn guard(text: &str) -> Cow<'_, str> {
    if text.starts_with('\'') || text.starts_with("=\"") { safe_cell(text) } else { text.into() }
}

fn cell_too_long(line: &Object, title: &str) -> WriteError {
    let kind = line.get("type").map(text_of).unwrap_or_default();
    let id = line.get("id").or(line.get("expression")).map(text_of).unwrap_or_default();
    WriteError::Refused(format!(
        "A workbook's cell holds at most 32,767 characters, and {kind} {} needs more in the column {}. \
         Export it as CSV, which has no such limit.",
        quoted(&id),
        quoted(title)
    ))
}

impl WorkbookWriter {
    pub(super) fn start(columns: Columns) -> Result<Self, WriteError> {
        let row_count = columns.line_count + 1;
        if row_count > MOST_ROWS {
            return Err(WriteError::Refused(format!(
                "A workbook's sheet holds at most 1,048,576 rows, and this export needs {row_count}. \
                 Export it as CSV, which has no such limit."
            )));
        }
        let rows = RowMaker::new(columns, guard)?;
        let text = Format::new().set_num_format_index(TEXT);
        let bold = text.clone().set_bold();
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet_with_constant_memory()?;
        sheet.set_name("Export")?;
        sheet.set_freeze_panes(1, 0)?;
        for ((title, longest), column) in rows.columns.titles.iter().zip(&rows.columns.longest).zip(0..) {
            let width = title.chars().count().max(*longest).clamp(NARROWEST, WIDEST) + MARGIN;
            sheet.set_column_width(column, width as f64)?;
            // What is later typed into an empty cell stays text too.
            sheet.set_column_format(column, &text)?;
            sheet.write_string_with_format(0, column, title, &bold).map_err(title_fault)?;
        }
        Ok(Self { rows, workbook, text, next_row: 1 })
    }

    pub(super) fn write(&mut self, line: &Object) -> Result<(), WriteError> {
        let sheet = self.workbook.worksheet_from_index(0)?;
        for (text, column) in self.rows.row(line).into_iter().zip(0..).filter(|(text, _)| !text.is_empty()) {
            sheet.write_string_with_format(self.next_row, column, text, &self.text).map_err(|cause| match cause {
                XlsxError::MaxStringLengthExceeded => {
                    cell_too_long(line, &self.rows.columns.titles[usize::from(column)])
                }
                other => other.into(),
            })?;
        }
        self.next_row += 1;
        Ok(())
    }

    pub(super) fn finish(mut self, target: impl Write + Seek + Send) -> Result<(), WriteError> {
        Ok(self.workbook.save_to_writer(target)?)
    }
}

fn title_fault(cause: XlsxError) -> WriteError {
    match cause {
        XlsxError::MaxStringLengthExceeded => WriteError::Refused(
            "A workbook's cell holds at most 32,767 characters, and an attribute's name has more. \
             Export it as CSV, which has no such limit."
                .into(),
        ),
        other => other.into(),
    }
}
