//! Readers that turn a file, as people save it, into import lines. The format is told from the content.

mod archive;
pub(crate) mod cell;
mod dispatch;
mod encoding;
pub(crate) mod error;
mod export;
pub(crate) mod input;
mod json;
pub(crate) mod lines;
pub(crate) mod option_params;
mod options;
mod preview;
pub(crate) mod shown;
pub(crate) mod table;
mod target;
mod workbook;

pub use self::{
    archive::with_unpacked,
    dispatch::{check, read},
    options::{Create, DateOrder, DecimalMark, Options},
    preview::preview,
};
pub use crate::{
    checks::LineChecks,
    read::{
        error::{MAX_EXPORT_BYTES, MAX_FILE_BYTES, MAX_LINE_BYTES, MAX_LINE_VALUES, MAX_LINES, ReadError, too_large},
        input::{Input, START_BYTES},
        lines::{BadLine, ColumnReading, Emit, Format, Line, Summary},
        option_params::OptionParams,
        shown::{Need, Preview},
    },
};

#[cfg(test)]
mod tests;
