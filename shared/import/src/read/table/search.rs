//! Finds a table's header among its first rows.

use std::ops::ControlFlow;

use super::header::{Header, Likeness};
use crate::{
    notes::Notes,
    read::{
        Options,
        error::{ReadError, refused},
        table::rows::Scan,
    },
};

pub(in crate::read) const NO_HEADER: &str =
    "A table needs a header row within its first 50 rows, with titles such as Code and Name, or with resource_type.";
pub(super) const HEADER_WITHIN: u64 = 50;
const USUAL_TITLE_BYTES: usize = 100;

pub(super) struct FoundHeader {
    pub(super) row: u64,
    pub(super) header: Header,
    pub(super) likeness: Likeness,
}

#[derive(Default)]
pub(super) struct Search {
    /// The first of the rows that are most like a header.
    pub(super) best: Option<FoundHeader>,
    /// The first row that could not be read above it. It may have been the header.
    pub(super) fault: Option<(u64, String)>,
    pub(super) has_content: bool,
    /// How many cells were tried as titles. A long one counts as several.
    pub(super) effort: usize,
}

pub(super) fn find_header(scan: Scan, options: &Options) -> Result<Search, ReadError> {
    let mut search = Search::default();
    scan(&mut Notes::default(), &mut |row, cells| {
        search.has_content |= !cells.as_ref().is_ok_and(|cells| super::is_empty(cells));
        match cells {
            _ if row > HEADER_WITHIN => return ControlFlow::Break(()),
            Ok(cells) => {
                search.effort += cells.iter().map(|cell| 1 + cell.text.len() / USUAL_TITLE_BYTES).sum::<usize>();
                let header = Header::new(cells, options);
                let likeness = header.likeness(cells);
                if likeness > search.likeness() {
                    search.best = Some(FoundHeader { row, header, likeness });
                }
            }
            Err(message) if search.best.is_none() => _ = search.fault.get_or_insert((row, message)),
            Err(_) => {}
        }
        if search.likeness() == Likeness::Certain { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(search)
}

impl Search {
    pub(super) fn likeness(&self) -> Likeness {
        self.best.as_ref().map_or(Likeness::None, |found| found.likeness)
    }

    pub(super) fn or_refuse(self) -> Result<FoundHeader, ReadError> {
        let is_plausible = self.likeness() >= Likeness::SomeTitle;
        match (self.best, self.fault) {
            (Some(found), fault) if is_plausible || fault.is_none() => Ok(found),
            (_, Some((row, message))) => refused(format!("Row {row} cannot be the header. {message}")),
            (_, None) => refused(NO_HEADER),
        }
    }
}
