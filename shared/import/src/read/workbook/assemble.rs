//! Builds the rows that the author saw from those that a sheet stores, and notes what the author may not have seen.

use std::{collections::HashSet, ops::Range};

use super::{
    limits::Volume,
    stored::{Area, Position, Stop, StoredRow, column_name, text_bytes},
    survey::SheetSurvey,
};
use crate::{
    notes::Notes,
    read::{
        cell::{Cell, Rows},
        error::{MAX_LINE_BYTES, too_long},
        workbook::faults::damaged,
    },
};

const HIDDEN_ROW: &str = "Rows that are hidden or filtered out were read like the others";
const HIDDEN_COLUMN: &str = "Hidden columns were read like the others";
const COVERED_VALUE: &str = "Values that lie hidden under a merged cell were not read";
const COMMENT: &str = "Comments on cells were not read";

/// A merged range that reaches the current row.
struct OpenRange<'a> {
    rows: &'a Range<u32>,
    /// Cut off at the sheet's last filled column.
    columns: Range<u32>,
    /// `None` if its row failed.
    first_cell: Option<Cell>,
}

pub(super) struct Assembler<'a> {
    survey: &'a SheetSurvey,
    notes: &'a mut Notes,
    rows: Rows<'a>,
    cells: Vec<Cell>,
    /// The size of the current row.
    bytes: usize,
    ranges_ahead: &'a [Area],
    open_ranges: Vec<OpenRange<'a>>,
    noted_columns: HashSet<u32>,
    volume: Volume,
}

impl<'a> Assembler<'a> {
    pub(super) fn new(survey: &'a SheetSurvey, notes: &'a mut Notes, rows: Rows<'a>) -> Self {
        Self {
            survey,
            notes,
            rows,
            cells: Vec::new(),
            bytes: 0,
            ranges_ahead: &survey.merged,
            open_ranges: Vec::new(),
            noted_columns: HashSet::new(),
            volume: Volume::default(),
        }
    }

    /// A row with nothing of its own is left out, so a merged range costs nothing where the sheet is empty.
    pub(super) fn hand_over(&mut self, stored: &StoredRow) -> Result<(), Stop> {
        if stored.is_empty() {
            return Ok(());
        }
        for row in stored.rows.clone() {
            let own_cells = self.place_cells(row, stored);
            self.open_ranges_at(row, own_cells.is_ok())?;
            let outcome = own_cells.and_then(|()| self.fill_ranges(row));
            self.note_row(row, stored.is_hidden);
            self.volume.add(self.bytes as u64, self.cells.len().max(self.merged_cells()) as u64)?;
            if (self.rows)(u64::from(row) + 1, outcome.map(|()| &self.cells[..])).is_break() {
                return Err(Stop::Enough);
            }
        }
        Ok(())
    }

    fn place_cells(&mut self, row: u32, stored: &StoredRow) -> Result<(), String> {
        self.cells.clear();
        self.bytes = stored.bytes;
        if let Some(fault) = &stored.fault {
            return Err(fault.clone());
        }
        self.cells.resize(stored.width as usize, Cell::default());
        for (columns, content) in &stored.cells {
            for column in columns.clone() {
                let position = Position { row, column };
                let cell = &mut self.cells[column as usize];
                if !cell.text.is_empty() {
                    return Err(format!("The workbook holds two values for the cell {}.", position.name()));
                }
                *cell = Cell { text: content.text.to_string(), value: content.value.clone(), is_merged_copy: false };
                if let Some(headline) = content.note {
                    self.notes.add(headline, || position.name());
                }
                if self.survey.hidden_columns.contains(column) && !cell.is_blank() && self.noted_columns.insert(column)
                {
                    self.notes.add(HIDDEN_COLUMN, || format!("column {}", column_name(column)));
                }
            }
        }
        Ok(())
    }

    fn open_ranges_at(&mut self, row: u32, is_readable: bool) -> Result<(), Stop> {
        let reached = self.ranges_ahead.partition_point(|area| area.rows.start <= row);
        let (starting, ahead) = self.ranges_ahead.split_at(reached);
        self.ranges_ahead = ahead;
        self.open_ranges.retain(|range| range.rows.contains(&row));
        let mut merged_cells = self.merged_cells();
        let mut first_columns = HashSet::new();
        for area in starting.iter().filter(|area| area.rows.contains(&row)) {
            let columns = area.columns.start..area.columns.end.min(self.survey.filled_columns.end());
            if columns.is_empty() {
                continue;
            }
            merged_cells += columns.len();
            // No spreadsheet saves overlapping ranges, and they could make one row cost more than a whole sheet.
            if merged_cells > self.survey.filled_columns.end() as usize || !first_columns.insert(columns.start) {
                return Err(damaged(format!("merged ranges overlap in row {}", row + 1)).into());
            }
            let first_cell = if area.rows.start < row {
                // That row was left out for being empty.
                Some(Cell::default())
            } else {
                is_readable.then(|| self.cells.get(area.columns.start as usize).cloned().unwrap_or_default())
            };
            self.open_ranges.push(OpenRange { rows: &area.rows, columns, first_cell });
        }
        Ok(())
    }

    /// How many cells of the current row lie in merged ranges.
    fn merged_cells(&self) -> usize {
        self.open_ranges.iter().map(|range| range.columns.len()).sum()
    }

    fn fill_ranges(&mut self, row: u32) -> Result<(), String> {
        for range in &self.open_ranges {
            let first = Position { row: range.rows.start, column: range.columns.start };
            let Some(first_cell) = &range.first_cell else {
                return Err(format!("The row shares the merged cell {} with a row that cannot be read.", first.name()));
            };
            for column in range.columns.clone() {
                let position = Position { row, column };
                if position == first || !self.survey.filled_columns.contains(column) {
                    continue;
                }
                self.bytes += text_bytes(&first_cell.text, &first_cell.value);
                if self.bytes > MAX_LINE_BYTES {
                    return Err(too_long());
                }
                self.cells.resize(self.cells.len().max(column as usize + 1), Cell::default());
                let cell = &mut self.cells[column as usize];
                if !cell.is_blank() && cell.text != first_cell.text {
                    self.notes.add(COVERED_VALUE, || position.name());
                }
                *cell = Cell { is_merged_copy: true, ..first_cell.clone() };
            }
        }
        Ok(())
    }

    fn note_row(&mut self, row: u32, is_hidden: bool) {
        if is_hidden {
            self.notes.add(HIDDEN_ROW, || format!("row {}", row + 1));
        }
        let earlier = self.survey.comments.partition_point(|comment| comment.row < row);
        for comment in self.survey.comments[earlier..].iter().take_while(|comment| comment.row == row) {
            self.notes.add(COMMENT, || comment.name());
        }
    }
}
