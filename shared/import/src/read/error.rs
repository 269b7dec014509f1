//! Why a file is refused, and the limits that it is held to.

use std::io;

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

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The file or an option is at fault, so trying again is of no use. The text is for the submitter.
    #[error("{0}")]
    Refused(String),
    #[error("{}", too_large())]
    TooLarge,
    /// The machine is at fault.
    #[error("The file could not be read: {0}")]
    Io(#[from] io::Error),
}

pub(crate) fn refused<T>(message: impl Into<String>) -> Result<T, ReadError> {
    Err(ReadError::Refused(message.into()))
}

pub fn too_large() -> String {
    format!("An import file has at most {} MB, also when it is unpacked.", MAX_FILE_BYTES >> 20)
}

pub(crate) fn export_too_large() -> String {
    let unpacked = MAX_EXPORT_BYTES >> 30;
    let stored = MAX_FILE_BYTES >> 20;
    format!("A zipped export unpacks to at most {unpacked} GB, of which at most {stored} MB are fields that are stored")
}

pub(crate) fn too_long() -> String {
    format!("A line or row has at most {} MB.", MAX_LINE_BYTES >> 20)
}

pub(crate) fn too_many_values() -> String {
    format!("A line or row has at most {MAX_LINE_VALUES} keys and values, counting each item of a list.")
}
