//! Tables: CSV files and sheets of a workbook. Both come down to rows of cells under a header.
//!
//! Every filled cell is stored, fails its row, or is named in a warning. A `Row` records which cells were read, and
//! what is left over is reported, so the rule holds without a list of cases.

mod cells;
mod codes;
mod csv;
mod dates;
mod defaults;
pub(crate) mod header;
mod initializer;
mod languages;
mod lists;
mod mappings;
mod meaning;
mod quotes;
mod resources;
mod search;
mod sheets;
mod survey;
#[cfg(test)]
mod tests;
mod titles;
mod values;

use std::ops::ControlFlow;

use termvault_model::input::{Object, quoted};

pub use self::header::Layout;
use self::{cells::Row, header::Header, search::Found, survey::Survey};
pub(crate) use self::{cells::guarded, meaning::is_known, resources::type_named};
pub(super) use self::{csv::Csv, defaults::Defaults, meaning::Meaning, search::NO_HEADER, sheets::read_workbook};
use super::{
    BadLine, ColumnReading, Emit, Format, Line, Need, Options, Preview, ReadError, Summary,
    cell::{Cell, Rows},
    encoding::TextFile,
    preview::ShownRow,
    refused,
};
use crate::notes::Notes;

/// So much of a table is shown in a preview, and so many of its columns in a task.
const SHOWN_ROWS: usize = 10;
const SHOWN_COLUMNS: usize = 200;
const SHOWN_CHARS: usize = 200;

/// Goes through the rows from the first, each time that it is called. The notes take what the rows do not show.
type Scan<'a> = &'a mut dyn FnMut(&mut Notes, Rows) -> Result<(), ReadError>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Medium {
    Csv,
    Workbook,
}

/// What the reading of a row needs beside its cells.
struct Table<'a> {
    header: &'a Header,
    survey: &'a Survey,
    medium: Medium,
    spell_out_defaults: bool,
}

pub(super) fn read_csv(
    text: &mut TextFile,
    dialect: Csv,
    options: &Options,
    emit: Emit,
    seen: &mut Preview,
) -> Result<Summary, ReadError> {
    read(&mut |_, rows| Ok(dialect.rows(text.open()?, rows)?), Medium::Csv, options, emit, seen)
}

/// The lines that a row of a CSV file would make, if it stood alone under this header.
pub(crate) fn read_back(header: &Header, texts: &[String]) -> Result<Vec<Object>, BadLine> {
    let cells: Vec<Cell> = texts.iter().cloned().map(Cell::from).collect();
    let table = Table { header, survey: &Survey::default(), medium: Medium::Csv, spell_out_defaults: false };
    resources::lines(&Row::new(&table, 0, &cells))
}

fn shortened(text: &str) -> String {
    text.chars().take(SHOWN_CHARS).collect()
}

fn show_row(seen: &mut Preview, number: u64, cells: &[Cell], error: Option<&BadLine>) {
    if seen.rows.len() < SHOWN_ROWS {
        let cells = cells.iter().take(SHOWN_COLUMNS).map(|cell| shortened(&cell.text)).collect();
        seen.rows.push(ShownRow { number, cells, error: error.map(ToString::to_string) });
    }
}

/// Shows the first rows of a table that cannot be imported as it is, so that its submitter can choose.
fn show_unread_rows(scan: Scan, header_row: u64, seen: &mut Preview) -> Result<(), ReadError> {
    scan(&mut Notes::default(), &mut |number, cells| {
        if let Some(cells) = cells.ok().filter(|cells| number > header_row && !is_empty(cells)) {
            show_row(seen, number, cells, None);
        }
        if seen.rows.len() < SHOWN_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })
}

/// A row that only continues merged cells says nothing of its own.
fn is_empty(cells: &[Cell]) -> bool {
    cells.iter().all(|cell| cell.is_blank() || cell.is_merged_copy)
}

fn note_row_above_header(notes: &mut Notes, number: u64, cells: Result<&[Cell], String>) {
    let example = match cells {
        Ok(cells) => match cells.iter().find(|cell| !cell.is_blank() && !cell.is_merged_copy) {
            // Excel's hint at the separator is no content.
            Some(first) if !first.text.starts_with("sep=") => quoted(first.text.trim()),
            _ => return,
        },
        Err(message) => message,
    };
    notes.add("Rows above the header are left out", || format!("row {number}, {example}"));
}

fn read(scan: Scan, medium: Medium, options: &Options, emit: Emit, seen: &mut Preview) -> Result<Summary, ReadError> {
    let Found { row: header_row, header, .. } = search::find_header(scan, options)?.or_refuse()?;
    seen.format = Some("table");
    seen.layout = Some(header.layout);
    seen.columns = (header.columns.iter().take(SHOWN_COLUMNS))
        .map(|column| ColumnReading { title: shortened(&column.title), reading: shortened(&header.reading_of(column)) })
        .collect();
    if let Some((need, cause)) = header.lack(options) {
        seen.needs = Some::<Need>(need);
        show_unread_rows(scan, header_row, seen)?;
        return refused(cause);
    }
    let survey = Survey::take(scan, medium, header_row, &header, options)?;
    let table = Table { header: &header, survey: &survey, medium, spell_out_defaults: options.spell_out_defaults };
    let mut medium_notes = Notes::default();
    let mut notes = Notes::default();
    scan(&mut medium_notes, &mut |number, cells| {
        let lines = match cells {
            _ if number == header_row => return ControlFlow::Continue(()),
            _ if number < header_row => {
                note_row_above_header(&mut notes, number, cells);
                return ControlFlow::Continue(());
            }
            Ok(cells) if is_empty(cells) || header.is_repeated_in(cells) => return ControlFlow::Continue(()),
            Ok(cells) => {
                let row = Row::new(&table, number, cells);
                let lines = resources::lines(&row).inspect(|lines| row.account(lines, &mut notes));
                show_row(seen, number, cells, lines.as_ref().err());
                lines
            }
            Err(message) => Err(BadLine::from(message)).inspect_err(|bad| show_row(seen, number, &[], Some(bad))),
        };
        match lines {
            Ok(lines) => lines.into_iter().try_for_each(|line| emit(Line { number, value: Ok(line) })),
            Err(bad) => emit(Line { number, value: Err(bad) }),
        }
    })?;
    let mut warnings = header.warnings();
    warnings.extend(medium_notes.into_warnings());
    warnings.extend(notes.into_warnings());
    Ok(Summary::new(Format::Table, warnings))
}
