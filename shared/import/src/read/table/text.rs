//! A cell's text, without the marks that keep a spreadsheet from taking it for a number or a formula.

use std::borrow::Cow;

use crate::read::cell::Cell;

/// A filled cell, or the default in its place.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub(crate) text: &'a str,
    /// The value of a workbook's true number, which is never parsed from its text.
    pub(crate) number: Option<&'a str>,
}

/// Whether a spreadsheet would take the text for a formula, or the reader for guarded text.
pub(crate) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Text for a cell that a spreadsheet will not run as a formula. The reader takes the apostrophe off again.
pub(crate) fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// `None` if the cell is empty.
pub(crate) fn text_of(cell: &Cell) -> Option<&str> {
    let text = cell.text.trim();
    // `="007"` is how other programs keep a spreadsheet from turning a code into a number.
    let as_text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|inner| !inner.contains('"'));
    let text = as_text.or(text.strip_prefix('\'').filter(|rest| needs_guard(rest))).unwrap_or(text);
    (!text.is_empty()).then_some(text)
}
