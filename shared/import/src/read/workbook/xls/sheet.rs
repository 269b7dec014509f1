//! Walks over the records of one sheet. Cells may come in any order, so their records are listed and sorted first.

use std::collections::HashSet;

use super::{
    Xls,
    records::{BiffRecord, RecordFields, Records, kind},
};
use crate::read::{
    error::ReadError,
    workbook::{
        decimal::StoredNumber,
        faults::damaged,
        format::NumberFormat,
        stored::{Area, CellContent, Part, Position, Stop, StoredRow, TooLong, Visit, run},
    },
};

const CELL_KINDS: [u16; 8] = [
    kind::LABEL_SST,
    kind::LABEL,
    kind::RICH_LABEL,
    kind::NUMBER,
    kind::RK,
    kind::MUL_RK,
    kind::BOOL_ERR,
    kind::FORMULA,
];
const ROW_HIDDEN: u16 = 0x20;
const COLUMN_HIDDEN: u16 = 0x01;
/// Programs that cannot compute a formula save it as if its result were the empty text.
const EMPTY_FORMULA: &str = "Formulas have an empty result or no saved one, and were read as empty";

#[derive(Default)]
struct Index {
    /// The row of each cell record, and the byte at which the record starts.
    cells: Vec<(u16, u32)>,
    hidden_rows: HashSet<u16>,
}

pub(super) fn walk(sheet: &[u8], workbook: &Xls, visit: Visit) -> Result<(), Stop> {
    let mut index = read_index(sheet, visit)?;
    index.cells.sort_unstable();
    for cells in index.cells.chunk_by(|one, other| one.0 == other.0) {
        let (row_index, _) = cells[0];
        let mut row = StoredRow::new(run(row_index.into(), 1), index.hidden_rows.contains(&row_index));
        for (_, start) in cells {
            if row.fault.is_none() {
                read_cells(Records::new(&sheet[*start as usize..]).read()?, workbook, &mut row)?;
            }
        }
        visit(Part::Row(&row))?;
    }
    Ok(())
}

/// Visits all but the rows on the way.
fn read_index(sheet: &[u8], visit: Visit) -> Result<Index, Stop> {
    let mut records = Records::new(sheet);
    if records.read()?.kind != kind::BOF {
        return Err(damaged("a sheet is not where it should be").into());
    }
    let mut index = Index::default();
    // A chart in the sheet has records like a sheet's, between a start and an end of its own.
    let mut open_charts = 0u32;
    loop {
        let start = (sheet.len() - records.rest.len()) as u32;
        let BiffRecord { kind, mut fields } = records.read()?;
        match kind {
            kind::BOF => open_charts += 1,
            kind::EOF if open_charts == 0 => return Ok(index),
            kind::EOF => open_charts -= 1,
            _ if open_charts > 0 => {}
            kind::ROW => index.hidden_rows.extend(hidden_row(&mut fields)?),
            kind::COL_INFO => visit_columns(&mut fields, visit)?,
            kind::MERGE_CELLS => visit_merged(&mut fields, visit)?,
            kind::NOTE => visit(Part::Comment(Position { row: fields.u16()?.into(), column: fields.u16()?.into() }))?,
            _ if CELL_KINDS.contains(&kind) => index.cells.push((fields.u16()?, start)),
            _ => {}
        }
    }
}

fn hidden_row(fields: &mut RecordFields) -> Result<Option<u16>, ReadError> {
    let row = fields.u16()?;
    fields.skip(10)?;
    Ok((fields.u16()? & ROW_HIDDEN != 0).then_some(row))
}

/// Reads a first and a last row or column.
fn read_span(fields: &mut RecordFields) -> Result<std::ops::Range<u32>, ReadError> {
    Ok(fields.u16()?.into()..u32::from(fields.u16()?) + 1)
}

fn visit_columns(fields: &mut RecordFields, visit: Visit) -> Result<(), Stop> {
    let columns = read_span(fields)?;
    let width = fields.u16()?;
    let _style = fields.u16()?;
    if fields.u16()? & COLUMN_HIDDEN != 0 || width == 0 {
        visit(Part::HiddenColumns(columns))?;
    }
    Ok(())
}

fn visit_merged(fields: &mut RecordFields, visit: Visit) -> Result<(), Stop> {
    for _ in 0..fields.u16()? {
        visit(Part::Merged(Area { rows: read_span(fields)?, columns: read_span(fields)? }))?;
    }
    Ok(())
}

fn read_cells<'a>(record: BiffRecord, workbook: &'a Xls, row: &mut StoredRow<'a>) -> Result<(), ReadError> {
    let BiffRecord { kind, mut fields } = record;
    let _row = fields.u16()?;
    let first_column = u32::from(fields.u16()?);
    // Each of the several numbers in such a record has six bytes.
    let count = if kind == kind::MUL_RK { fields.body.len() as u32 / 6 } else { 1 };
    for column in run(first_column, count) {
        row.push(run(column, 1), read_cell(kind, &mut fields, workbook)?);
    }
    Ok(())
}

fn read_cell<'a>(
    kind: u16,
    fields: &mut RecordFields,
    workbook: &'a Xls,
) -> Result<Result<CellContent<'a>, TooLong>, ReadError> {
    let format = workbook.styles.format(fields.u16()?.into());
    Ok(match kind {
        kind::LABEL_SST => workbook.strings.get(fields.u32()? as usize)?.and_then(|text| format.show_text(text)),
        kind::LABEL | kind::RICH_LABEL => format.show_text(fields.string()?),
        kind::NUMBER => Ok(show_number(f64::from_le_bytes(fields.bytes()?), format, workbook)),
        kind::RK | kind::MUL_RK => Ok(show_number(unpack_number(fields.u32()?), format, workbook)),
        kind::BOOL_ERR => match fields.bytes()? {
            [value, 0] => Ok(CellContent::boolean(value != 0)),
            [code, _] => Ok(show_error(code)),
        },
        // A formula's result is a number, or has a tag in the bytes of one that is none.
        _ => match fields.bytes::<8>()? {
            [0, .., 0xff, 0xff] => match formula_text(fields.following)? {
                Some(text) => format.show_text(text),
                None => Ok(CellContent::default().with_note(EMPTY_FORMULA)),
            },
            [1, _, value, .., 0xff, 0xff] => Ok(CellContent::boolean(value != 0)),
            [2, _, code, .., 0xff, 0xff] => Ok(show_error(code)),
            [.., 0xff, 0xff] => Ok(CellContent::default().with_note(EMPTY_FORMULA)),
            number => Ok(show_number(f64::from_le_bytes(number), format, workbook)),
        },
    })
}

/// A formula's text result has its own record, after any that define the formula.
fn formula_text(mut records: Records) -> Result<Option<String>, ReadError> {
    loop {
        let mut record = records.read()?;
        match record.kind {
            kind::STRING => return record.fields.string().map(Some),
            kind::SHARED_FORMULA | kind::ARRAY | kind::TABLE | kind::CONTINUE => {}
            _ => return Ok(None),
        }
    }
}

/// An RK number is a whole number or the upper bits of a float, and may count hundredths.
fn unpack_number(packed: u32) -> f64 {
    let is_whole = packed & 0b10 != 0;
    let is_hundredths = packed & 0b01 != 0;
    let number =
        if is_whole { f64::from(packed.cast_signed() >> 2) } else { f64::from_bits(u64::from(packed & !0b11) << 32) };
    if is_hundredths { number / 100.0 } else { number }
}

fn show_number(number: f64, format: &NumberFormat, workbook: &Xls) -> CellContent<'static> {
    match StoredNumber::from_f64(number) {
        Some(number) => format.show_number(&number, workbook.epoch),
        None => CellContent::error("#NUM!"),
    }
}

fn show_error(code: u8) -> CellContent<'static> {
    CellContent::error(match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        _ => "#N/A",
    })
}
