//! How a workbook that cannot be read is refused.

use std::{fmt::Display, io};

use crate::read::error::ReadError;

pub(crate) const HAS_PASSWORD: &str = "The workbook is protected by a password. Save a copy without one.";

pub(crate) fn damaged(cause: impl Display) -> ReadError {
    // A parser's message may quote any amount of the file.
    let cause: String = cause.to_string().chars().take(200).collect();
    ReadError::Refused(format!("The workbook cannot be read: {}.", cause.trim_end_matches('.')))
}

/// Libraries report damage as an I/O error too, and a damaged offset makes the system reject a seek.
pub(crate) fn unreadable(error: io::Error) -> ReadError {
    let is_machine_fault = error.raw_os_error().is_some() && error.kind() != io::ErrorKind::InvalidInput;
    if is_machine_fault { ReadError::Io(error) } else { damaged(error) }
}
