//! The bounds on what a workbook may cost. A small file can describe a vast sheet, by repeating one text or one row.

use crate::read::{
    error::{MAX_FILE_BYTES, ReadError, refused},
    workbook::sheet_name::SheetName,
};

/// The size of a sheet in Excel and LibreOffice.
pub(super) const MOST_ROWS: u32 = 1_048_576;
pub(super) const MOST_COLUMNS: u32 = 16_384;
const MOST_SHEETS: usize = 1_000;
const MOST_SHEET_NAME_BYTES: usize = 1_024;
const MOST_CELLS: u64 = 100_000_000;

/// `earlier` is the number of sheets before this one.
pub(super) fn check_sheet(sheet: &SheetName, earlier: usize) -> Result<(), ReadError> {
    if earlier >= MOST_SHEETS {
        return refused("A workbook has at most 1,000 sheets.");
    }
    if sheet.name.len() > MOST_SHEET_NAME_BYTES {
        return refused("A sheet's name has at most 1,024 bytes.");
    }
    Ok(())
}

/// What one pass over a sheet has produced so far.
#[derive(Default)]
pub(super) struct Volume {
    text_bytes: u64,
    cells: u64,
}

impl Volume {
    pub(super) fn add(&mut self, text_bytes: u64, cells: u64) -> Result<(), ReadError> {
        self.text_bytes += text_bytes;
        self.cells += cells;
        if self.text_bytes > MAX_FILE_BYTES {
            return refused(format!("A sheet has at most {} MB of cell text.", MAX_FILE_BYTES >> 20));
        }
        if self.cells > MOST_CELLS {
            return refused(format!(
                "A sheet has at most {} million cells, counting each row up to its last filled cell.",
                MOST_CELLS / 1_000_000
            ));
        }
        Ok(())
    }
}
