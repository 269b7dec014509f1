//! Rows of delimited text, numbered as a spreadsheet numbers them.

use std::{
    cmp::Reverse,
    io::{self, BufRead},
};

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use super::{header::Likeness, quotes, search::find_header};
use crate::{
    line::type_named,
    read::{
        Options,
        cell::{Cell, Rows},
        error::{MAX_LINE_BYTES, too_long},
    },
};

/// As in a spreadsheet.
const MOST_CELLS: usize = 16_384;

#[derive(Clone, Copy)]
pub(in crate::read) struct Csv {
    delimiter: u8,
}

/// One row, in buffers that the next row uses again.
struct CsvRecord {
    /// As it stands in the file.
    raw: Vec<u8>,
    /// Its cells' text, and where each ends.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cell_count: usize,
    /// The limit that it is past.
    excess: Option<String>,
    is_unclosed: bool,
    /// The last byte that was taken from the file.
    last: u8,
}

impl CsvRecord {
    /// Returns how many empty rows it passed over, since the parser would not count them.
    fn skip_empty_rows(&mut self, text: &mut impl BufRead) -> io::Result<u64> {
        let mut rows = 0;
        while let Some(byte @ (b'\r' | b'\n')) = text.fill_buf()?.first().copied() {
            rows += u64::from(byte == b'\r' || self.last != b'\r');
            self.last = byte;
            text.consume(1);
        }
        Ok(rows)
    }

    /// Whether there was another row.
    fn read(&mut self, parser: &mut Reader, text: &mut impl BufRead) -> io::Result<bool> {
        let mut length = 0;
        self.raw.clear();
        self.cell_count = 0;
        self.excess = None;
        loop {
            let input = text.fill_buf()?;
            let is_at_end = input.is_empty();
            let (result, taken, written, ended) =
                parser.read_record(input, &mut self.bytes[length..], &mut self.ends[self.cell_count..]);
            self.last = input[..taken].last().copied().unwrap_or(self.last);
            if self.excess.is_none() {
                self.raw.extend(&input[..taken]);
            }
            text.consume(taken);
            length += written;
            self.cell_count += ended;
            let excess = match result {
                ReadRecordResult::InputEmpty => continue,
                ReadRecordResult::End => return Ok(false),
                ReadRecordResult::Record => {
                    // The text ends in a line break that did not end the row, so it is inside quotes.
                    self.is_unclosed = is_at_end && matches!(self.last, b'\r' | b'\n');
                    return Ok(true);
                }
                ReadRecordResult::OutputFull => format!("{} Perhaps a quote is not closed.", too_long()),
                ReadRecordResult::OutputEndsFull => "A row has at most 16,384 columns.".into(),
            };
            self.excess.get_or_insert(excess);
            length = 0;
            self.cell_count = 0;
        }
    }
}

fn set_text(cell: &mut Cell, text: &str) {
    cell.text.clear();
    cell.text.shrink_to(4096);
    cell.text.push_str(text.trim_end_matches('\u{1a}'));
    if cell.text.contains('\r') {
        cell.text = cell.text.replace("\r\n", "\n").replace('\r', "\n");
    }
}

impl Csv {
    /// The delimiter under which the start of a file has the likeliest header, and then the widest. Of two clear
    /// headers the upper one holds, since the other is a row whose text has another delimiter in it.
    pub(in crate::read) fn sniff(start: &str, options: &Options) -> Option<Self> {
        // JSON Lines with a stray first line must not be taken for a table.
        let has_json = start.lines().any(|line| line.trim_start().starts_with("{\""));
        let least = if has_json { Likeness::CodeAndMore } else { Likeness::SeveralCells };
        let first_line = start.lines().next().unwrap_or_default();
        let score = |dialect: Self| {
            let search = find_header(&mut |_, rows| Ok(dialect.rows(start.as_bytes(), rows)?), options).ok()?;
            let width = first_line.bytes().filter(|byte| *byte == dialect.delimiter).count() + 1;
            let score = match search.best {
                Some(found) if found.likeness >= least => {
                    let height = (found.likeness >= Likeness::CodeAndMore).then_some(Reverse(found.row));
                    (found.likeness, height, found.header.columns.len())
                }
                _ if width > MOST_CELLS && !has_json => (Likeness::None, None, width),
                _ => return None,
            };
            Some((score, dialect))
        };
        let scores = b"|\t;,".iter().filter_map(|delimiter| score(Self { delimiter: *delimiter }));
        scores.max_by_key(|(score, _)| *score).map(|(_, dialect)| dialect)
    }

    pub(super) fn rows(self, mut text: impl BufRead, rows: Rows) -> io::Result<()> {
        let mut parser = ReaderBuilder::new().delimiter(self.delimiter).build();
        let mut record = CsvRecord {
            raw: Vec::new(),
            bytes: vec![0; MAX_LINE_BYTES],
            ends: vec![0; MOST_CELLS],
            cell_count: 0,
            excess: None,
            is_unclosed: false,
            last: 0,
        };
        let mut cells = Vec::new();
        let mut number = 0;
        loop {
            number += record.skip_empty_rows(&mut text)? + 1;
            if !record.read(&mut parser, &mut text)? {
                return Ok(());
            }
            let row = self.split(&record, &mut cells).map(|()| cells.as_slice());
            if rows(number, row).is_break() {
                return Ok(());
            }
        }
    }

    /// Whether a line within a cell is a row of resources.
    fn is_row(self, line: &str) -> bool {
        let mut cells = line.split(char::from(self.delimiter));
        cells.next().and_then(type_named).is_some() && cells.nth(2).is_some()
    }

    fn split(self, record: &CsvRecord, cells: &mut Vec<Cell>) -> Result<(), String> {
        if let Some(limit) = &record.excess {
            return Err(limit.clone());
        }
        cells.resize_with(record.cell_count, Cell::default);
        let has_quotes = record.raw.contains(&b'"');
        let mut start = 0;
        for (index, (cell, end)) in cells.iter_mut().zip(&record.ends).enumerate() {
            let text = str::from_utf8(&record.bytes[start..*end]);
            let text = text.map_err(|_| format!("Cell {} is not UTF-8, as the rest of the file is.", index + 1))?;
            let is_open = record.is_unclosed && index + 1 == record.cell_count;
            if is_open || (has_quotes && text.split(['\r', '\n']).skip(1).any(|line| self.is_row(line))) {
                return Err(quotes::swallows_rows(index + 1));
            }
            set_text(cell, text);
            start = *end;
        }
        if has_quotes {
            let raw = String::from_utf8_lossy(&record.raw);
            if let Some(texts) = quotes::mend(raw.trim_end_matches(['\r', '\n']), self.delimiter.into())? {
                cells.resize_with(texts.len(), Cell::default);
                cells.iter_mut().zip(texts).for_each(|(cell, text)| set_text(cell, &text));
            }
        }
        Ok(())
    }
}
