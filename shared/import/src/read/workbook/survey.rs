//! The pass ahead over a sheet. It finds what the rows depend on, and refuses a vast sheet before any row is built.

use std::ops::Range;

use super::{
    limits::{MOST_COLUMNS, MOST_ROWS, Volume},
    stored::{Area, Part, Position, SheetReader, Stop, StoredRow},
};
use crate::read::{
    error::{ReadError, refused},
    workbook::faults::damaged,
};

const MOST_MARKS: usize = 2_000_000;

#[derive(Default)]
pub(super) struct SheetSurvey {
    /// In the order of their first rows.
    pub(super) merged: Vec<Area>,
    /// In order.
    pub(super) comments: Vec<Position>,
    pub(super) filled_columns: ColumnSet,
    pub(super) hidden_columns: ColumnSet,
    volume: Volume,
    next_row: u32,
    has_rows_out_of_order: bool,
}

impl SheetSurvey {
    /// `marks_elsewhere` counts what the surveys of other sheets keep in memory.
    pub(super) fn take(reader: &mut dyn SheetReader, sheet: usize, marks_elsewhere: usize) -> Result<Self, ReadError> {
        let mut survey = Self::default();
        let outcome = reader.walk(sheet, &mut |part| Ok(survey.add(part, marks_elsewhere)?));
        outcome.or_else(Stop::into_result)?;
        if survey.has_rows_out_of_order && !survey.merged.is_empty() {
            return Err(damaged("a sheet with merged cells stores its rows out of order"));
        }
        survey.merged.sort_unstable_by_key(|area| area.rows.start);
        survey.comments.sort_unstable();
        Ok(survey)
    }

    /// The number of merged ranges and comments.
    pub(super) fn marks(&self) -> usize {
        self.merged.len() + self.comments.len()
    }

    fn add(&mut self, part: Part, marks_elsewhere: usize) -> Result<(), ReadError> {
        match part {
            Part::Row(row) => self.add_row(row)?,
            Part::Merged(area) => self.merged.push(area),
            Part::HiddenColumns(columns) => self.hidden_columns.insert(&columns),
            Part::Comment(position) => self.comments.push(position),
        }
        if self.marks() + marks_elsewhere > MOST_MARKS {
            return refused("A workbook has at most 2 million merged ranges and comments.");
        }
        Ok(())
    }

    fn add_row(&mut self, row: &StoredRow) -> Result<(), ReadError> {
        if row.is_empty() {
            return Ok(());
        }
        if row.rows.end > MOST_ROWS {
            return refused("A sheet has at most 1,048,576 rows.");
        }
        self.has_rows_out_of_order |= row.rows.start < self.next_row;
        self.next_row = row.rows.end;
        for (columns, _) in &row.cells {
            self.filled_columns.insert(columns);
        }
        let repeats = row.rows.len() as u64;
        self.volume.add(row.bytes as u64 * repeats, u64::from(row.width) * repeats)
    }
}

/// A set of columns.
#[derive(Default)]
pub(super) struct ColumnSet(Vec<bool>);

impl ColumnSet {
    fn insert(&mut self, columns: &Range<u32>) {
        let end = columns.end.min(MOST_COLUMNS) as usize;
        self.0.resize(self.0.len().max(end), false);
        self.0.get_mut(columns.start as usize..end).unwrap_or_default().fill(true);
    }

    pub(super) fn contains(&self, column: u32) -> bool {
        self.0.get(column as usize) == Some(&true)
    }

    /// One past the last column.
    pub(super) fn end(&self) -> u32 {
        self.0.len() as u32
    }
}
