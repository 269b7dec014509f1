//! Why a file cannot be written.

use std::io;

use crate::read::error::ReadError;

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    /// The export cannot be had in this format, so trying again is of no use. The text is for whoever asked.
    #[error("{0}")]
    Refused(String),
    #[error("The conversion did not end in time.")]
    OutOfTime,
    /// The machine is at fault.
    #[error("The file could not be written: {0}")]
    Io(#[from] io::Error),
}

impl From<ReadError> for WriteError {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Refused(_) | ReadError::TooLarge => Self::Refused(error.to_string()),
            ReadError::Io(cause) => Self::Io(cause),
        }
    }
}
