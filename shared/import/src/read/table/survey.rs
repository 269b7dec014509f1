//! What a first pass over a table's rows shows, and no single row can.

use std::{
    collections::{HashMap, HashSet},
    ops::ControlFlow,
};

use super::{Layout, codes, header::Header, row_size, values::Habits};
use crate::{
    notes::Notes,
    read::{
        Options,
        cell::Cell,
        error::ReadError,
        table::{
            identifiers::Identifiers,
            rows::{Medium, Scan},
        },
    },
};

/// Only a hostile file has more ids with a separator in them.
const MOST_ODD_ID_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct TableSurvey {
    pub(super) habits: Habits,
    /// How many rows of a CSV file have each number of cells.
    widths: HashMap<usize, u64>,
    /// The most cells that a row of a CSV file has unless it has slipped.
    pub(super) most_cells: Option<usize>,
    /// The number of cells that most rows of a CSV file have.
    pub(super) usual_cells: usize,
    /// The ids that would be split if they stood in a list of codes.
    pub(super) odd_ids: HashSet<String>,
    odd_id_bytes: usize,
    pub(super) identifiers: Identifiers,
}

impl TableSurvey {
    pub(super) fn take(
        scan: Scan,
        medium: Medium,
        header_row: u64,
        header: &Header,
        options: &Options,
    ) -> Result<Self, ReadError> {
        let mut survey = Self { habits: Habits::new(options, header.layout), ..Self::default() };
        let has_references = header.columns.iter().any(|column| column.meaning.names_own_concepts());
        let has_habits = header.columns.iter().any(|column| column.meaning.is_number() || column.meaning.is_date());
        let is_initializer = header.layout == Layout::Initializer;
        if medium == Medium::Workbook && !has_references && !has_habits && !is_initializer {
            return Ok(survey);
        }
        scan(&mut Notes::default(), &mut |number, cells| {
            let Some(cells) = cells.ok().filter(|cells| number > header_row && !super::is_empty(cells)) else {
                return ControlFlow::Continue(());
            };
            *survey.widths.entry(cells.len()).or_default() += 1;
            // Slipped cells would teach the wrong habits.
            if has_habits && cells.iter().skip(header.columns.len()).all(Cell::is_blank) {
                survey.habits.learn(header, cells);
            }
            if is_initializer && row_size::check(cells).is_ok() {
                crate::read::table::identifiers::learn(&mut survey.identifiers, header, cells);
            } else if has_references && !is_initializer {
                survey.learn_id(header, cells);
            }
            ControlFlow::Continue(())
        })?;
        if medium == Medium::Csv {
            survey.settle_widths(header.columns.len());
        }
        Ok(survey)
    }

    fn learn_id(&mut self, header: &Header, cells: &[Cell]) {
        let id =
            header.places("id").first().and_then(|(_, place)| crate::read::table::text::text_of(cells.get(*place)?));
        if let Some(id) = id.filter(|id| id.contains(codes::SEPARATORS) && self.odd_id_bytes < MOST_ODD_ID_BYTES) {
            self.odd_id_bytes += id.len() + size_of::<String>();
            self.odd_ids.insert(id.into());
        }
    }

    /// Some programs end every row but the header with a separator. Then no row is as wide as the header.
    fn settle_widths(&mut self, header_width: usize) {
        let commonest = self.widths.iter().max_by_key(|(width, rows)| (**rows, std::cmp::Reverse(**width)));
        let (usual, rows) = commonest.map_or((header_width, 0), |(width, rows)| (*width, *rows));
        let all_are_wider = usual > header_width && rows > 1 && !self.widths.contains_key(&header_width);
        self.most_cells = Some(if all_are_wider { usual } else { header_width });
        self.usual_cells = usual;
    }
}
