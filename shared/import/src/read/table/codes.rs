//! Codes as cells hold them: several in one cell, or spoiled by a spreadsheet that took them for numbers or dates.

use termvault_model::input::quoted;

use crate::read::{
    cell::{Cell, CellValue},
    table::rows::Medium,
};

pub(super) const SEPARATORS: [char; 4] = [';', '|', '\n', ','];
pub(super) const AS_TEXT: &str = "Format this column as Text, and enter its values again.";
const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

fn is_digits(text: &str, most: usize) -> bool {
    (1..=most).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// As in `9.00E+17`.
fn is_scientific(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.split_once("E+").or_else(|| text.split_once("e+")) else { return false };
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, "0"));
    is_digits(whole, 1) && is_digits(fraction, 20) && exponent.len() > 1 && is_digits(exponent, 3)
}

/// As Excel writes `1-3` and `MAR1` once it has taken them for dates: `1-Mar`, `Mar-01`, `1-Mar-24`.
fn is_spelled_as_date(text: &str) -> bool {
    let mut parts = text.splitn(3, '-');
    match (parts.next(), parts.next(), parts.next()) {
        (Some(day), Some(month), year) if MONTHS.contains(&month) => {
            is_digits(day, 2) && year.is_none_or(|year| is_digits(year, 4))
        }
        (Some(month), Some(year), None) => MONTHS.contains(&month) && year.len() == 2 && is_digits(year, 2),
        _ => false,
    }
}

/// Why a cell no longer holds the code that was typed into it.
pub(super) fn damage(cell: &Cell, medium: Medium) -> Option<String> {
    let text = cell.text.trim();
    let became = match cell.value {
        CellValue::Date => "a date or time",
        _ if is_scientific(text) => "a rounded number",
        CellValue::Text if medium == Medium::Csv && is_spelled_as_date(text) => "a date",
        _ => return None,
    };
    Some(format!("The spreadsheet has turned this code into {became}, {}. {AS_TEXT}", quoted(text)))
}

pub(super) fn split(text: &str, separators: &[char]) -> Vec<String> {
    text.split(separators).map(str::trim).filter(|item| !item.is_empty()).map(String::from).collect()
}

/// The codes in a cell.
pub(super) fn several(text: &str) -> Result<Vec<String>, String> {
    let has_decimal_comma = |bytes: &[u8]| matches!(bytes, [b'0'..=b'9', b',', b'0'..=b'9']);
    if text.as_bytes().windows(3).any(has_decimal_comma) {
        return Err(format!("{} may be one code or several. Put semicolons between codes.", quoted(text)));
    }
    Ok(split(text, &SEPARATORS))
}
