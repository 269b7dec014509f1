//! The sheets of a workbook, each read as a stream of rows.
//!
//! Each kind of file has a reader that walks over what a sheet stores. A sheet is walked once ahead (`survey`), since
//! files list merged ranges after the cells, and then once for each scan (`assemble`).

mod assemble;
mod dates;
mod decimal;
pub(crate) mod faults;
mod format;
mod limits;
mod ods;
mod package;
pub(crate) mod sheet_name;
mod stored;
mod strings;
mod survey;
mod xls;
mod xlsx;
mod xml;

use std::{
    collections::{HashMap, hash_map::Entry},
    io::{self, Read},
};

use self::{
    assemble::Assembler,
    package::Package,
    stored::{Part, SheetReader, Stop},
    survey::SheetSurvey,
};
use super::cell::Rows;
pub use crate::read::workbook::sheet_name::SheetName;
use crate::{
    notes::Notes,
    read::{
        error::{ReadError, refused},
        input::Input,
    },
};

/// The start of an OLE container, which holds an `.xls` file, a `.doc` file, or an `.xlsx` file with a password.
const OLE_START: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) struct Workbook<'a> {
    reader: Box<dyn SheetReader + 'a>,
    surveys: HashMap<usize, SheetSurvey>,
}

fn starts_with(file: &mut dyn Input, expected: &[u8]) -> io::Result<bool> {
    let mut start = Vec::new();
    file.rewind()?;
    file.take(expected.len() as u64).read_to_end(&mut start)?;
    file.rewind()?;
    Ok(start == expected)
}

fn open_reader<'a>(file: &'a mut dyn Input) -> Result<Box<dyn SheetReader + 'a>, ReadError> {
    if starts_with(file, OLE_START)? {
        return Ok(Box::new(xls::Xls::open(file)?));
    }
    let package = Package::open(file)?;
    if ods::is_open_document(&package) {
        return Ok(Box::new(ods::Ods::open(package)?));
    }
    Ok(Box::new(xlsx::Xlsx::open(package)?))
}

impl<'a> Workbook<'a> {
    /// Takes `.xlsx`, `.ods` and `.xls`.
    pub(super) fn open(file: &'a mut dyn Input) -> Result<Self, ReadError> {
        Ok(Self { reader: open_reader(file)?, surveys: HashMap::new() })
    }

    /// The sheets that can hold cells, in their order.
    pub(super) fn sheets(&self) -> Vec<SheetName> {
        self.reader.sheets()
    }

    /// Hands a sheet's rows to `rows` until it breaks, and may be called any number of times. Empty rows may be left out.
    /// What the reader of the rows cannot see goes into `notes`.
    pub(super) fn scan(&mut self, sheet: usize, notes: &mut Notes, rows: Rows) -> Result<(), ReadError> {
        if sheet >= self.sheets().len() {
            return refused(format!("The workbook has no sheet number {}.", sheet + 1));
        }
        let marks_elsewhere = self.surveys.values().map(SheetSurvey::marks).sum();
        let survey = match self.surveys.entry(sheet) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(SheetSurvey::take(self.reader.as_mut(), sheet, marks_elsewhere)?),
        };
        let mut assembler = Assembler::new(survey, notes, rows);
        let outcome = self.reader.walk(sheet, &mut |part| match part {
            Part::Row(row) => assembler.hand_over(row),
            _ => Ok(()),
        });
        outcome.or_else(Stop::into_result)
    }
}

#[cfg(test)]
mod tests;
