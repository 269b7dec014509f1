//! One cell of an `.xlsx` file.

use super::{StringsAndStyles, text};
use crate::read::{
    error::ReadError,
    workbook::{
        dates,
        decimal::StoredNumber,
        faults::damaged,
        stored::{CellContent, TooLong, UNSAVED_FORMULA},
        xml::{BoundedText, Element, Xml},
    },
};

const UNCOMPUTED_FORMULA: &str = "Formulas have the saved result 0, and seem never to have been computed. \
    Open the workbook in a spreadsheet, recalculate it and save it again";
const OTHER_FORMAT: &str = "Numbers lack the format of their row or column, and were read without it";

/// `line_style` is the style of the cell's row, or else of its column.
pub(super) fn read<'a>(
    xml: &mut Xml,
    cell: &Element,
    line_style: Option<u32>,
    shared: &'a StringsAndStyles,
) -> Result<Result<CellContent<'a>, TooLong>, ReadError> {
    let kind = cell.text("t")?;
    let style = cell.number("s")?;
    let format = shared.styles.format(style.unwrap_or(0));
    let Children { value, inline_text, has_formula } = read_children(xml, cell)?;
    if let Some(text) = inline_text {
        return Ok(text.and_then(|text| format.show_text(text)));
    }
    let value = match value {
        Some(Err(TooLong)) => return Ok(Err(TooLong)),
        Some(Ok(value)) if kind == "str" || !value.trim().is_empty() => value,
        _ if has_formula => return Ok(Ok(CellContent::default().with_note(UNSAVED_FORMULA))),
        _ => return Ok(Ok(CellContent::default())),
    };
    Ok(match &*kind {
        "s" => {
            let index = value.trim().parse().map_err(|_| damaged(format!("no text has the number {value}")))?;
            shared.strings.get(index)?.and_then(|text| format.show_text(text))
        }
        "str" | "inlineStr" => format.show_text(text::decode(value)),
        "b" => Ok(CellContent::boolean(!matches!(value.trim(), "0" | "false"))),
        "e" => Ok(CellContent::error(value)),
        "d" => Ok(dates::from_iso(&value, format.shows_time()).unwrap_or_else(|| CellContent::text(value))),
        _ if has_formula && shared.awaits_calculation && value == "0" => {
            Ok(show_number(value, style, line_style, shared).with_note(UNCOMPUTED_FORMULA))
        }
        _ => Ok(show_number(value, style, line_style, shared)),
    })
}

#[derive(Default)]
struct Children {
    value: Option<Result<String, TooLong>>,
    inline_text: Option<Result<String, TooLong>>,
    has_formula: bool,
}

fn read_children(xml: &mut Xml, cell: &Element) -> Result<Children, ReadError> {
    let mut children = Children::default();
    while let Some(child) = xml.child(cell)? {
        match child.name() {
            "v" => {
                let mut text = BoundedText::default();
                xml.read_text(&child, &mut text)?;
                children.value = Some(text.finish()?);
            }
            "is" => children.inline_text = Some(text::read_rich_text(xml, &child)?),
            "f" => children.has_formula = true,
            _ => {}
        }
    }
    Ok(children)
}

/// Excel applies the style of a row or column only to empty cells, and copies it into a cell that is filled. A program
/// that writes a workbook may have meant it for a cell without a style, so a difference is told.
fn show_number(
    value: String,
    style: Option<u32>,
    line_style: Option<u32>,
    shared: &StringsAndStyles,
) -> CellContent<'static> {
    let Some(number) = StoredNumber::parse(&value) else { return CellContent::text(value) };
    let show = |style| shared.styles.format(style).show_number(&number, shared.epoch);
    let content = show(style.unwrap_or(0));
    match (style, line_style) {
        (None, Some(line_style)) if show(line_style).text != content.text => content.with_note(OTHER_FORMAT),
        _ => content,
    }
}
