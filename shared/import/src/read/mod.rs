//! Readers that turn a file, as people save it, into import lines. The format is told from the content.

mod archive;
pub(crate) mod cell;
mod encoding;
mod export;
mod json;
mod options;
mod preview;
pub(crate) mod table;
mod target;
mod workbook;

use std::{
    io::{self, Read, Seek},
    ops::ControlFlow,
};

use serde::{Deserialize, Serialize};
use termvault_model::input::Object;

pub use self::archive::with_unpacked;
pub(crate) use self::options::parse_owner_kind;
use self::{encoding::TextFile, target::Targeting};
pub use self::{
    options::{Create, DateOrder, Decimal, Options},
    preview::{ColumnReading, Need, Preview, preview},
};
pub use crate::checks::LineChecks;

/// The largest import file, and the most that a zip or gzip may unpack to.
pub const MAX_FILE_BYTES: u64 = 500 * 1024 * 1024;
/// The most that a zipped or gzipped export may unpack to. Three quarters of an export are fields that are not stored.
pub const MAX_EXPORT_BYTES: u64 = 4 * 1024 * 1024 * 1024;
/// The most lines that one file may make.
pub const MAX_LINES: u64 = 5_000_000;
/// The longest JSON object or table row.
pub const MAX_LINE_BYTES: usize = 4 * 1024 * 1024;
/// The most keys and values in a line or row. Each takes a hundred bytes or more in memory, however short it is.
pub const MAX_LINE_VALUES: usize = 200_000;
/// How much of a file's start tells its format.
pub const START_BYTES: usize = 64 * 1024;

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
    fn new(format: Format, warnings: Vec<String>) -> Self {
        Self { format, warnings, columns: Vec::new() }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The file or an option is at fault, so trying again is of no use. The text is for the submitter.
    #[error("{0}")]
    Refused(String),
    /// The machine is at fault.
    #[error("The file could not be read: {0}")]
    Io(#[from] io::Error),
}

pub type Emit<'a> = &'a mut dyn FnMut(Line) -> ControlFlow<()>;

pub trait Input: Read + Seek {}
impl<T: Read + Seek> Input for T {}

fn refused<T>(message: impl Into<String>) -> Result<T, ReadError> {
    Err(ReadError::Refused(message.into()))
}

pub fn too_large() -> String {
    format!("An import file has at most {} MB, also when it is unpacked.", MAX_FILE_BYTES >> 20)
}

fn export_too_large() -> String {
    let (unpacked, stored) = (MAX_EXPORT_BYTES >> 30, MAX_FILE_BYTES >> 20);
    format!("A zipped export unpacks to at most {unpacked} GB, of which at most {stored} MB are fields that are stored")
}

fn too_long() -> String {
    format!("A line or row has at most {} MB.", MAX_LINE_BYTES >> 20)
}

fn too_many_values() -> String {
    format!("A line or row has at most {MAX_LINE_VALUES} keys and values, counting each item of a list.")
}

fn start_of(file: &mut dyn Input) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    file.rewind()?;
    file.take(START_BYTES as u64).read_to_end(&mut start)?;
    Ok(start)
}

/// Refuses at a glance what is no import file, and a zip that declares too much.
pub fn check(file: &mut dyn Input) -> Result<(), ReadError> {
    if file.seek(io::SeekFrom::End(0))? > MAX_FILE_BYTES {
        return refused(too_large());
    }
    match start_of(file)?.as_slice() {
        start if archive::is_container(start) => archive::check(file),
        start if archive::is_tar(start) => refused("This is a tar archive. Send the file in it, or a zip of that."),
        start
            if start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii().is_empty()
                && start.len() < START_BYTES =>
        {
            refused("The file is empty.")
        }
        start if encoding::is_binary(start) => {
            refused("This is a binary file. Send JSON Lines, CSV, a workbook, or a zip or gzip of one of these.")
        }
        _ => Ok(()),
    }
}

/// Hands the file's lines to `emit` in order, until it breaks.
pub fn read(file: &mut dyn Input, options: &Options, emit: Emit) -> Result<Summary, ReadError> {
    read_showing(file, options, emit, &mut Preview::default())
}

/// `seen` learns how the file is laid out, also when it is then refused.
fn read_showing(file: &mut dyn Input, options: &Options, emit: Emit, seen: &mut Preview) -> Result<Summary, ReadError> {
    let mut targeting = Targeting::new(options);
    let mut summary = read_nested(file, options, &mut |line| targeting.pass(line, emit), seen, false)?;
    summary.warnings.extend(targeting.into_warnings());
    summary.columns.clone_from(&seen.columns);
    Ok(summary)
}

fn read_nested(
    file: &mut dyn Input,
    options: &Options,
    emit: Emit,
    seen: &mut Preview,
    is_unpacked: bool,
) -> Result<Summary, ReadError> {
    check(file)?;
    if archive::is_container(&start_of(file)?) {
        if !is_unpacked && let Some(summary) = archive::read_export(file, |text| export::read(text, options, emit))? {
            return Ok(summary);
        }
        return match archive::unpack(file)? {
            None => table::read_workbook(file, options, emit, seen),
            Some(_) if is_unpacked => refused("The archive holds another archive. Send the inner one."),
            Some(inner) => inner.read(|file| read_nested(file, options, emit, seen, true)),
        };
    }
    let mut text = TextFile::detect(file, options).inspect_err(|_| seen.needs = Some(Need::Encoding))?;
    seen.encoding = Some(text.name());
    let start = text.start()?;
    let opens_json =
        |text: &str| text.trim_start_matches(|c: char| c == '[' || c.is_whitespace()).starts_with(['{', ']']);
    let mut summary = match table::Csv::sniff(&start, options).filter(|_| !opens_json(&start)) {
        Some(dialect) => table::read_csv(&mut text, dialect, options, emit, seen)?,
        None if start.lines().any(opens_json) || opens_json(&start) => {
            let export = export::read(text.open()?, options, emit)?;
            match export {
                Some(summary) => summary,
                None => json::read(text.open()?, emit)?,
            }
        }
        None => return refused(format!("This is neither JSON nor a table. {}", table::NO_HEADER)),
    };
    summary.warnings.splice(..0, text.warning());
    Ok(summary)
}

#[cfg(test)]
mod tests;
