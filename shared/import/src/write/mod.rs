//! Turns an export's zip into JSON Lines, CSV or a workbook, each of which imports as the zip itself would.

mod columns;
mod csv;
pub(crate) mod error;
mod rows;
mod workbook;

use std::{
    io::{self, BufWriter, Seek, Write},
    ops::ControlFlow,
    time::Instant,
};

use serde_json::Value;
use termvault_model::input::Object;

use self::workbook::WorkbookWriter;
pub use self::{columns::Columns, csv::CsvWriter};
pub use crate::write::{csv::safe_cell, error::WriteError};
use crate::{
    read,
    read::{Options, input::Input},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileFormat {
    Zip,
    Jsonl,
    Csv,
    Xlsx,
}

impl FileFormat {
    pub const ALL: [Self; 4] = [Self::Zip, Self::Jsonl, Self::Csv, Self::Xlsx];

    /// The format's name, which is also the ending of its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Zip => "zip",
            Self::Jsonl => "jsonl",
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    pub const fn media_type(self) -> &'static str {
        match self {
            Self::Zip => "application/zip",
            Self::Jsonl => "application/x-ndjson",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        }
    }
}

/// Writes the export in `zip` to `target`. It blocks, and holds one line in memory at a time.
pub fn convert(
    zip: &mut dyn Input,
    format: FileFormat,
    target: impl Write + Seek + Send,
    deadline: Option<Instant>,
) -> Result<(), WriteError> {
    let mut target = BufWriter::new(target);
    let mut lines = ExportLines { zip, deadline };
    match format {
        FileFormat::Zip => {
            lines.zip.rewind()?;
            io::copy(lines.zip, &mut target)?;
        }
        FileFormat::Jsonl => lines.each(|line| Ok(writeln!(target, "{}", Value::Object(line))?))?,
        FileFormat::Csv => {
            let mut writer = lines.columns()?.start(&mut target)?;
            lines.each(|line| Ok(writer.write(&line)?))?;
            writer.finish()?;
        }
        FileFormat::Xlsx => {
            let mut writer = WorkbookWriter::start(lines.columns()?)?;
            lines.each(|line| writer.write(&line))?;
            writer.finish(&mut target)?;
        }
    }
    Ok(target.flush()?)
}

/// The lines of an export, with the digest by which a file of them is known to be unedited.
struct ExportLines<'a> {
    zip: &'a mut dyn Input,
    deadline: Option<Instant>,
}

impl ExportLines<'_> {
    fn each(&mut self, mut take: impl FnMut(Object) -> Result<(), WriteError>) -> Result<(), WriteError> {
        let options = Options { sign_exports: true, ..Options::default() };
        let mut outcome = Ok(());
        read::read(self.zip, &options, &mut |line| {
            outcome = match line.value {
                _ if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) => Err(WriteError::OutOfTime),
                Ok(fields) => take(fields),
                Err(bad) => Err(WriteError::Refused(bad.message)),
            };
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome
    }

    fn columns(&mut self) -> Result<Columns, WriteError> {
        let mut columns = Columns::default();
        self.each(|line| {
            columns.learn(&line);
            Ok(())
        })?;
        Ok(columns)
    }
}

#[cfg(test)]
mod tests;
