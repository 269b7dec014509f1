//! Tables: CSV files and sheets of a workbook. Both come down to rows of cells under a header.
//!
//! Every filled cell is stored, fails its row, or is named in a warning. A `TableRow` records which cells were read, and
//! what is left over is reported, so the rule holds without a list of cases.

mod cells;
mod codes;
mod csv;
mod dates;
mod defaults;
pub(crate) mod header;
pub(crate) mod identifiers;
mod initializer;
pub(crate) mod initializer_titles;
mod languages;
pub(crate) mod layout;
pub(crate) mod line_builder;
mod lists;
mod mappings;
mod meaning;
mod quotes;
mod resources;
mod row_size;
pub(crate) mod rows;
mod search;
mod sheets;
mod survey;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod titles;
mod values;
pub(crate) mod words;

use std::ops::ControlFlow;

use termvault_model::input::{Object, quoted};

pub(crate) use self::meaning::is_known;
use self::{cells::TableRow, header::Header, search::FoundHeader, survey::TableSurvey};
pub(super) use self::{csv::Csv, defaults::Defaults, meaning::Meaning, search::NO_HEADER, sheets::read_workbook};
use super::{ColumnReading, Need, Options, Preview, cell::Cell, encoding::TextFile};
pub use crate::read::table::layout::Layout;
pub(crate) use crate::read::table::text::guarded;
use crate::{
    notes::Notes,
    read::{
        error::{ReadError, refused},
        lines::{BadLine, Emit, Format, Line, Summary},
        shown::ShownRow,
        table::{
            cells::TableContext,
            rows::{Medium, Scan, is_empty},
        },
    },
};

/// So much of a table is shown in a preview, and so many of its columns in a task.
const SHOWN_ROWS: usize = 10;
const SHOWN_COLUMNS: usize = 200;
const SHOWN_CHARS: usize = 200;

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
    let table =
        TableContext { header, survey: &TableSurvey::default(), medium: Medium::Csv, spell_out_defaults: false };
    resources::lines(&TableRow::new(&table, 0, &cells))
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
    let FoundHeader { row: header_row, header, .. } = search::find_header(scan, options)?.or_refuse()?;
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
    let survey = TableSurvey::take(scan, medium, header_row, &header, options)?;
    let table =
        TableContext { header: &header, survey: &survey, medium, spell_out_defaults: options.spell_out_defaults };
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
                let row = TableRow::new(&table, number, cells);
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
