//! A table's rows as they come from a CSV file or a sheet.

use crate::{
    notes::Notes,
    read::{
        cell::{Cell, Rows},
        error::ReadError,
    },
};

/// Goes through the rows from the first, each time that it is called. The notes take what the rows do not show.
pub(crate) type Scan<'a> = &'a mut dyn FnMut(&mut Notes, Rows) -> Result<(), ReadError>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Csv,
    Workbook,
}

/// A row that only continues merged cells says nothing of its own.
pub(crate) fn is_empty(cells: &[Cell]) -> bool {
    cells.iter().all(|cell| cell.is_blank() || cell.is_merged_copy)
}
