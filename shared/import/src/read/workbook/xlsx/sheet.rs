//! Walks over the XML of one sheet.

use super::{StringsAndStyles, cell};
use crate::read::{
    error::ReadError,
    workbook::{
        faults::damaged,
        limits::MOST_COLUMNS,
        stored::{Area, Part, Position, Stop, StoredRow, Visit, run},
        xml::{Element, Xml},
    },
};

pub(super) fn walk(mut xml: Xml, shared: &StringsAndStyles, visit: Visit) -> Result<(), Stop> {
    let root = xml.root()?;
    let mut walk = SheetReader { xml, shared, column_styles: vec![None; MOST_COLUMNS as usize], next_row: 0 };
    while let Some(list) = walk.xml.child(&root)? {
        while let Some(item) = walk.xml.child(&list)? {
            match (list.name(), item.name()) {
                ("cols", "col") => walk.read_columns(&item, visit)?,
                ("sheetData", "row") => visit(Part::Row(&walk.read_row(&item)?))?,
                ("mergeCells", "mergeCell") => visit(Part::Merged(parse_area(&item.text("ref")?)?))?,
                _ => {}
            }
        }
    }
    Ok(())
}

pub(super) fn walk_comments(mut xml: Xml, visit: Visit) -> Result<(), Stop> {
    let root = xml.root()?;
    while let Some(element) = xml.descendant(&root)? {
        if element.name() == "comment"
            && let Some(position) = Position::parse(&element.text("ref")?)
        {
            visit(Part::Comment(position))?;
        }
    }
    Ok(())
}

fn parse_position(name: &str) -> Result<Position, ReadError> {
    Position::parse(name).ok_or_else(|| damaged(format!("no cell has the name {name}")))
}

fn parse_area(name: &str) -> Result<Area, ReadError> {
    let name = name.replace('$', "");
    let (first, last) = name.split_once(':').unwrap_or((&name, &name));
    Ok(Area::between(parse_position(first)?, parse_position(last)?))
}

/// A row or column is also hidden by giving it no size.
fn is_hidden(element: &Element, size: &str) -> Result<bool, ReadError> {
    Ok(element.flag("hidden")? || element.text(size)?.parse() == Ok(0.0))
}

struct SheetReader<'a, 'file> {
    xml: Xml<'file>,
    shared: &'a StringsAndStyles,
    column_styles: Vec<Option<u32>>,
    next_row: u32,
}

impl<'a> SheetReader<'a, '_> {
    fn read_columns(&mut self, element: &Element, visit: Visit) -> Result<(), Stop> {
        let first = element.number::<u32>("min")?.unwrap_or(1).saturating_sub(1);
        let end = element.number("max")?.unwrap_or(first + 1).min(MOST_COLUMNS);
        self.column_styles.get_mut(first as usize..end as usize).unwrap_or_default().fill(element.number("style")?);
        if is_hidden(element, "width")? {
            visit(Part::HiddenColumns(first..end))?;
        }
        Ok(())
    }

    /// Rows and cells may leave out their positions, and then follow the one before.
    fn read_row(&mut self, element: &Element) -> Result<StoredRow<'a>, ReadError> {
        let index = element.number::<u32>("r")?.map_or(self.next_row, |number| number.saturating_sub(1));
        let row_style = if element.flag("customFormat")? { element.number("s")? } else { None };
        let mut row = StoredRow::new(run(index, 1), is_hidden(element, "ht")?);
        let mut column = 0;
        while let Some(cell) = self.xml.child(element)? {
            if cell.name() != "c" || row.fault.is_some() {
                continue;
            }
            if let Some(name) = cell.attribute("r")? {
                let position = parse_position(&name)?;
                if position.row != row.rows.start && !row.is_empty() {
                    return Err(damaged(format!("the cell {name} is stored in another row")));
                }
                row.rows = run(position.row, 1);
                column = position.column;
            }
            let line_style = row_style.or(self.column_styles.get(column as usize).copied().flatten());
            row.push(run(column, 1), cell::read(&mut self.xml, &cell, line_style, self.shared)?);
            column = column.saturating_add(1);
        }
        self.next_row = row.rows.end;
        Ok(row)
    }
}
