//! A table's cell, as a CSV file or a workbook gives it.

use std::ops::ControlFlow;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cell {
    /// What its author saw. A date or time is in ISO 8601, since its usual spelling depends on who opens the workbook.
    pub(crate) text: String,
    pub(crate) value: CellValue,
    /// Whether it repeats the first cell of a merged range.
    pub(crate) is_merged_copy: bool,
}

/// What a workbook knows about a cell beyond its text. All cells of a CSV file are `Text`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum CellValue {
    #[default]
    Text,
    Number {
        /// Its value as a JSON number, with every digit that the file holds and none of a binary fraction's noise.
        exact: String,
        /// Whether the cell's format hides digits, as `0.00` does for 1.125.
        is_rounded: bool,
        /// Whether it is a whole number too long for a spreadsheet, which has put zeros in the place of its last digits.
        has_lost_digits: bool,
    },
    /// A date, a time, or both.
    Date,
    /// The text is a formula's error, such as `#N/A`.
    Error,
}

/// Takes a row's number, from 1, with its cells or with what is wrong with it.
pub(crate) type Rows<'a> = &'a mut dyn FnMut(u64, Result<&[Cell], String>) -> ControlFlow<()>;

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl Cell {
    pub(crate) fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}
