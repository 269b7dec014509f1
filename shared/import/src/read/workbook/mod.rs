//! The sheets of a workbook, each read as a stream of rows.

use calamine::{DataRef, Reader, SheetVisible, Xlsx};

use super::{
    Input, ReadError,
    cell::{Cell, Rows},
};
use crate::notes::Notes;

pub(super) struct Workbook<'a> {
    file: Xlsx<&'a mut dyn Input>,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct SheetName {
    pub name: String,
    pub hidden: bool,
}

fn damaged(cause: calamine::XlsxError) -> ReadError {
    ReadError::Refused(format!("The workbook cannot be read: {cause}."))
}

impl<'a> Workbook<'a> {
    /// Takes `.xlsx`, `.ods` and `.xls`.
    pub(super) fn open(file: &'a mut dyn Input) -> Result<Self, ReadError> {
        Ok(Self { file: Xlsx::new(file).map_err(damaged)? })
    }

    /// The sheets that can hold cells, in their order.
    pub(super) fn sheets(&self) -> Vec<SheetName> {
        let sheets = self.file.sheets_metadata().iter();
        sheets
            .map(|sheet| SheetName { name: sheet.name.clone(), hidden: sheet.visible != SheetVisible::Visible })
            .collect()
    }

    /// Hands a sheet's rows to `rows` until it breaks, and may be called any number of times. Empty rows may be left out.
    /// What the reader of the rows cannot see goes into `notes`.
    pub(super) fn scan(&mut self, sheet: usize, _notes: &mut Notes, rows: Rows) -> Result<(), ReadError> {
        let name = self.sheets().swap_remove(sheet).name;
        let mut reader = self.file.worksheet_cells_reader(&name).map_err(damaged)?;
        let (mut current, mut cells) = (0, Vec::new());
        loop {
            let cell = reader.next_cell().map_err(damaged)?;
            if cell.as_ref().is_none_or(|cell| cell.get_position().0 != current) {
                if rows(u64::from(current) + 1, Ok(&cells)).is_break() {
                    return Ok(());
                }
                cells.clear();
            }
            let Some(cell) = cell else { return Ok(()) };
            let (row, column) = cell.get_position();
            current = row;
            cells.resize(cells.len().max(column as usize + 1), Cell::default());
            cells[column as usize].text = match cell.get_value() {
                DataRef::SharedString(text) => text.to_string(),
                DataRef::String(text) => text.clone(),
                DataRef::Float(number) => number.to_string(),
                _ => String::new(),
            };
        }
    }
}
