//! Bounds what a row can grow to, before its cells are split.

use super::codes;
use crate::{
    read::{
        cell::Cell,
        error::{MAX_LINE_VALUES, too_many_values},
    },
    size::precedes_value,
};

/// Refuses a row whose cells could be split into more values than a line may have.
pub(super) fn check(cells: &[Cell]) -> Result<(), String> {
    if cells.iter().map(|cell| cell.text.len()).sum::<usize>() <= MAX_LINE_VALUES {
        return Ok(());
    }
    let bytes = cells.iter().flat_map(|cell| cell.text.bytes());
    let separators = bytes.filter(|byte| precedes_value(*byte) || codes::SEPARATORS.contains(&char::from(*byte)));
    if separators.count() > MAX_LINE_VALUES { Err(too_many_values()) } else { Ok(()) }
}
