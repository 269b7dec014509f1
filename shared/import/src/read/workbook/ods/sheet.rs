//! Walks over the XML of one sheet. Repeated rows and cells stay runs, so the empty ones at its end cost nothing.

use std::ops::Range;

use super::cell;
use crate::read::{
    error::ReadError,
    workbook::{
        stored::{Area, Part, Position, Stop, StoredRow, Visit, run},
        xml::{Element, Xml},
    },
};

pub(super) fn walk(mut xml: Xml, has_scientific_format: bool, visit: Visit) -> Result<(), Stop> {
    let table = xml.root()?;
    let mut next_row = 0;
    let mut next_column = 0;
    // Rows and columns may be inside groups.
    while let Some(element) = xml.descendant(&table)? {
        match element.name() {
            "table-column" => {
                let columns = run(next_column, count(&element, "number-columns-repeated")?);
                next_column = columns.end;
                if is_hidden(&element)? {
                    visit(Part::HiddenColumns(columns))?;
                }
            }
            "table-row" => {
                let rows = run(next_row, count(&element, "number-rows-repeated")?);
                next_row = rows.end;
                walk_row(&mut xml, &element, rows, has_scientific_format, visit)?;
            }
            // A chart may carry a table of its own.
            "shapes" => xml.skip(&element)?,
            _ => {}
        }
    }
    Ok(())
}

fn count(element: &Element, attribute: &str) -> Result<u32, ReadError> {
    let count = element.number::<u64>(attribute)?.unwrap_or(1).max(1);
    Ok(count.try_into().unwrap_or(u32::MAX))
}

fn is_hidden(element: &Element) -> Result<bool, ReadError> {
    Ok(matches!(&*element.text("visibility")?, "collapse" | "filter"))
}

fn walk_row(
    xml: &mut Xml,
    element: &Element,
    rows: Range<u32>,
    has_scientific_format: bool,
    visit: Visit,
) -> Result<(), Stop> {
    let mut row = StoredRow::new(rows, is_hidden(element)?);
    let mut next_column = 0;
    while let Some(cell) = xml.child(element)? {
        if !matches!(cell.name(), "table-cell" | "covered-table-cell") || row.fault.is_some() {
            continue;
        }
        let position = Position { row: row.rows.start, column: next_column };
        let columns = run(next_column, count(&cell, "number-columns-repeated")?);
        next_column = columns.end;
        let area = Area {
            rows: run(position.row, count(&cell, "number-rows-spanned")?),
            columns: run(position.column, count(&cell, "number-columns-spanned")?),
        };
        if area.rows.len() > 1 || area.columns.len() > 1 {
            visit(Part::Merged(area))?;
        }
        let children = cell::read_children(xml, &cell)?;
        if children.has_comment {
            visit(Part::Comment(position))?;
        }
        row.push(columns, cell::content(&cell, children, has_scientific_format)?);
    }
    visit(Part::Row(&row))
}
