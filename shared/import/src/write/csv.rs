//! Writes rows as CSV.

use std::{
    borrow::Cow,
    io::{self, Write},
};

use termvault_model::input::Object;

use super::{Columns, rows::RowMaker};
use crate::read::table::guarded;

pub struct CsvWriter<W: Write> {
    rows: RowMaker,
    writer: csv::Writer<W>,
}

impl Columns {
    /// Writes the header, with a byte-order mark so that spreadsheets read UTF-8.
    pub fn start<W: Write>(self, mut target: W) -> io::Result<CsvWriter<W>> {
        let rows = RowMaker::new(self, safe_cell)?;
        target.write_all("\u{feff}".as_bytes())?;
        let mut writer = csv::Writer::from_writer(target);
        writer.write_record(&rows.columns.titles)?;
        Ok(CsvWriter { rows, writer })
    }
}

impl<W: Write> CsvWriter<W> {
    pub fn write(&mut self, line: &Object) -> io::Result<()> {
        Ok(self.writer.write_record(self.rows.row(line))?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// The text of a cell, such that a spreadsheet shows it and does not run it.
pub fn safe_cell(text: &str) -> Cow<'_, str> {
    guarded(text)
}
