//! One cell of an `.ods` file, which holds its value in an attribute and what it shows in paragraphs.

use crate::read::{
    error::ReadError,
    workbook::{
        dates,
        decimal::{Decimal, StoredNumber},
        stored::{CellContent, HIDDEN_VALUE, TooLong, UNSAVED_FORMULA},
        strings::with_plain_line_ends,
        xml::{BoundedText, Element, Xml},
    },
};

#[derive(Default)]
pub(super) struct Children {
    text: BoundedText,
    has_paragraph: bool,
    pub(super) has_comment: bool,
}

pub(super) fn read_children(xml: &mut Xml, cell: &Element) -> Result<Children, ReadError> {
    let mut children = Children::default();
    while let Some(element) = xml.descendant(cell)? {
        match element.name() {
            "p" | "h" => read_paragraph(xml, &element, &mut children)?,
            "list" | "list-item" => {}
            // Comments and drawings have paragraphs too, which are not the cell's.
            other => {
                children.has_comment |= other == "annotation";
                xml.skip(&element)?;
            }
        }
    }
    Ok(children)
}

fn read_paragraph(xml: &mut Xml, paragraph: &Element, children: &mut Children) -> Result<(), ReadError> {
    let text = &mut children.text;
    if children.has_paragraph {
        text.push(b"\n");
    }
    children.has_paragraph = true;
    while let Some(element) = xml.text_to_descendant(paragraph, text)? {
        children.has_comment |= element.name() == "annotation";
        match element.name() {
            "s" => text.push_spaces(element.number("c")?.unwrap_or(1)),
            "tab" => text.push(b"\t"),
            "line-break" => text.push(b"\n"),
            "ruby-text" | "annotation" => xml.skip(&element)?,
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn content(
    cell: &Element,
    children: Children,
    has_scientific_format: bool,
) -> Result<Result<CellContent<'static>, TooLong>, ReadError> {
    let Ok(shown) = children.text.finish()?.map(with_plain_line_ends) else { return Ok(Err(TooLong)) };
    let has_formula = cell.attribute("formula")?.is_some();
    if cell.text("calcext:value-type")? == "error" || (has_formula && is_error(&shown)) {
        return Ok(Ok(CellContent::error(shown)));
    }
    let typed = match &*cell.text("value-type")? {
        "float" | "percentage" | "currency" => StoredNumber::parse(&cell.text("value")?)
            .map(|number| show_number(&number, children.has_paragraph.then_some(&shown), has_scientific_format)),
        "date" => dates::from_iso(&cell.text("date-value")?, shown.is_empty() || shown.contains(':')),
        "time" => dates::from_iso(&cell.text("time-value")?, true),
        "boolean" => {
            cell.attribute("boolean-value")?.map(|value| CellContent::boolean(matches!(&*value, "true" | "1")))
        }
        // This is how Excel marks an error.
        "error" => Some(CellContent::error(shown.clone())),
        _ if shown.is_empty() => cell.attribute("string-value")?.map(|text| CellContent::text(text.into_owned())),
        _ => None,
    };
    Ok(Ok(match typed {
        Some(content) => content,
        None if has_formula && !children.has_paragraph => CellContent::default().with_note(UNSAVED_FORMULA),
        None => CellContent::text(shown),
    }))
}

fn is_error(shown: &str) -> bool {
    matches!(shown, "#NULL!" | "#DIV/0!" | "#VALUE!" | "#REF!" | "#NAME?" | "#NUM!" | "#N/A")
}

/// A program that writes a workbook may leave out what a cell shows.
fn show_number(number: &StoredNumber, shown: Option<&String>, has_scientific_format: bool) -> CellContent<'static> {
    let value = &number.value;
    let general = || CellContent { value: number.cell_value(false), ..CellContent::text(value.to_string()) };
    let Some(shown) = shown.map(|shown| shown.trim()) else { return general() };
    if shown.is_empty() {
        return general().with_note(HIDDEN_VALUE);
    }
    let mantissa = ["E+", "E-", "e+", "e-"].iter().find_map(|mark| Some(shown.split_once(mark)?.0));
    // With no scientific format in the file, an exponent is only the General format's way to save room.
    let is_abridged = mantissa.is_some() && !has_scientific_format;
    let is_cut_to_15_digits = value.is_long() && shown.parse::<i128>().is_ok() && !shows_all_digits(shown, value);
    let is_too_narrow = shown.bytes().all(|byte| byte == b'#');
    if is_abridged || is_cut_to_15_digits || is_too_narrow {
        return general();
    }
    let is_rounded = !shows_all_digits(mantissa.unwrap_or(shown), value);
    CellContent { value: number.cell_value(is_rounded), ..CellContent::text(shown.to_owned()) }
}

/// Only digits are compared, since the marks between them depend on the author's language.
fn shows_all_digits(shown: &str, value: &Decimal) -> bool {
    shown.chars().filter(char::is_ascii_digit).collect::<String>().contains(&value.digits)
}
