//! The table of texts that the cells of an Excel file refer to by number.

use std::collections::HashSet;

use super::stored::TooLong;
use crate::read::{
    error::{ReadError, refused},
    workbook::faults::damaged,
};

const MOST_BYTES: usize = 100 * 1024 * 1024;

/// All texts in one string, since most are shorter than a `String` of their own would be.
#[derive(Default)]
pub(super) struct SharedStrings {
    text: String,
    ends: Vec<u32>,
    too_long: HashSet<usize>,
}

impl SharedStrings {
    pub(super) fn push(&mut self, text: Result<String, TooLong>) -> Result<(), ReadError> {
        if text.is_err() {
            self.too_long.insert(self.ends.len());
        }
        let text = text.unwrap_or_default();
        if self.text.len() + text.len() + size_of_val(&self.ends[..]) > MOST_BYTES {
            return refused(format!("A workbook has at most {} MB of different texts.", MOST_BYTES >> 20));
        }
        self.text.push_str(&text);
        self.ends.push(self.text.len() as u32);
        Ok(())
    }

    pub(super) fn get(&self, index: usize) -> Result<Result<&str, TooLong>, ReadError> {
        let end = *self.ends.get(index).ok_or_else(|| damaged("a cell refers to a text that is missing"))?;
        if self.too_long.contains(&index) {
            return Ok(Err(TooLong));
        }
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Ok(Ok(&self.text[start as usize..end as usize]))
    }
}

pub(super) fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n") } else { text }
}
