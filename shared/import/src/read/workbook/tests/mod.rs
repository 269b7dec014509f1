//! Each test builds its own small workbook, and reads it as the table reader does.

mod formats;
mod fuzz;
mod ods;
mod xls;
mod xlsx;

use std::{
    io::{Cursor, Write},
    ops::ControlFlow,
};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::Workbook;
use crate::{
    notes::Notes,
    read::{
        cell::{Cell, CellValue},
        error::ReadError,
        workbook::sheet_name::SheetName,
    },
};

fn zip(parts: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[derive(Debug)]
struct Scanned {
    rows: Vec<(u64, Result<Vec<Cell>, String>)>,
    warnings: Vec<String>,
}

impl Scanned {
    /// Each row as its number and its texts, or its fault.
    fn lines(&self) -> Vec<String> {
        let join = |cells: &Vec<Cell>| cells.iter().map(|cell| &*cell.text).collect::<Vec<_>>().join("|");
        let show = |row: &Result<Vec<Cell>, String>| row.as_ref().map_or_else(String::clone, join);
        self.rows.iter().map(|(number, row)| format!("{number} {}", show(row))).collect()
    }

    fn cells(&self, index: usize) -> &[Cell] {
        self.rows[index].1.as_ref().unwrap()
    }

    /// The examples of the warning that has these words.
    fn examples(&self, words: &str) -> Option<&str> {
        let warning = self.warnings.iter().find(|warning| warning.contains(words))?;
        Some(warning.split_once("): ")?.1.trim_end_matches('.'))
    }
}

fn try_scan(file: &[u8], sheet: usize, most_rows: usize) -> Result<Scanned, ReadError> {
    let mut file = Cursor::new(file);
    let mut notes = Notes::default();
    let mut rows = Vec::new();
    Workbook::open(&mut file)?.scan(sheet, &mut notes, &mut |number, cells| {
        rows.push((number, cells.map(<[Cell]>::to_vec)));
        if rows.len() < most_rows { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(Scanned { rows, warnings: notes.into_warnings().collect() })
}

fn scan(file: &[u8]) -> Scanned {
    try_scan(file, 0, usize::MAX).unwrap()
}

fn sheets(file: &[u8]) -> Vec<(String, bool)> {
    let sheets = Workbook::open(&mut Cursor::new(file)).unwrap().sheets();
    sheets.into_iter().map(|SheetName { name, hidden }| (name, hidden)).collect()
}

#[track_caller]
fn assert_refused(file: &[u8], words: &str) {
    match try_scan(file, 0, 10) {
        Err(ReadError::Refused(message)) => assert!(message.contains(words), "{message}"),
        other => panic!("It was not refused: {other:?}"),
    }
}

/// Changes each byte in turn, and expects that some changes are refused and that none is blamed on the machine.
fn assert_damage_is_refused(original: &[u8], build: impl Fn(&[u8]) -> Vec<u8>) {
    let mut refusals = 0;
    for index in 0..original.len() {
        for byte in [0, b'9', 0xff] {
            let mut changed = original.to_vec();
            changed[index] = byte;
            let outcome = try_scan(&build(&changed), 0, 10);
            assert!(!matches!(outcome, Err(ReadError::Io(_))), "byte {index}: {outcome:?}");
            refusals += usize::from(outcome.is_err());
        }
    }
    assert!(refusals > 0);
}

fn number(exact: &str, is_rounded: bool, has_lost_digits: bool) -> CellValue {
    CellValue::Number { exact: exact.into(), is_rounded, has_lost_digits }
}
