//! A file to be read, and its first bytes.

use std::{
    io,
    io::{Read, Seek},
};

/// How much of a file's start tells its format.
pub const START_BYTES: usize = 64 * 1024;

pub trait Input: Read + Seek {}

impl<T: Read + Seek> Input for T {}

pub(crate) fn start_of(file: &mut dyn Input) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    file.rewind()?;
    file.take(START_BYTES as u64).read_to_end(&mut start)?;
    Ok(start)
}
