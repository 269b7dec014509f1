//! The texts of an `.xlsx` file, shared or inside a cell.

use crate::read::{
    error::ReadError,
    workbook::{
        stored::TooLong,
        strings::{SharedStrings, with_plain_line_ends},
        xml::{BoundedText, Element, Xml},
    },
};

/// The length of an escape such as `_x000D_`.
const ESCAPE_BYTES: usize = 7;

pub(super) fn read_shared_strings(mut xml: Xml) -> Result<SharedStrings, ReadError> {
    let root = xml.root()?;
    let mut strings = SharedStrings::default();
    while let Some(item) = xml.child(&root)? {
        if item.name() == "si" {
            strings.push(read_rich_text(&mut xml, &item)?)?;
        }
    }
    Ok(strings)
}

/// Joins the runs of a text, without the phonetic ones, which are a reading aid above it.
pub(super) fn read_rich_text(xml: &mut Xml, parent: &Element) -> Result<Result<String, TooLong>, ReadError> {
    let mut text = BoundedText::default();
    while let Some(element) = xml.descendant(parent)? {
        match element.name() {
            "t" => xml.read_text(&element, &mut text)?,
            "rPh" => xml.skip(&element)?,
            _ => {}
        }
    }
    Ok(text.finish()?.map(decode))
}

pub(super) fn decode(text: String) -> String {
    with_plain_line_ends(if text.contains("_x") { unescape(&text) } else { text })
}

/// An escape stands for a UTF-16 unit, so a pair of them may be one character.
fn unescape(mut rest: &str) -> String {
    let mut units = Vec::new();
    while let Some(character) = rest.chars().next() {
        if let Some(unit) = leading_escape(rest) {
            units.push(unit);
            rest = &rest[ESCAPE_BYTES..];
        } else {
            units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
            rest = &rest[character.len_utf8()..];
        }
    }
    String::from_utf16_lossy(&units)
}

fn leading_escape(text: &str) -> Option<u16> {
    let digits = text.get(..ESCAPE_BYTES)?.strip_prefix("_x")?.strip_suffix('_')?;
    u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}
