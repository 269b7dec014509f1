//! BIFF8 records: a kind, a length and fields. A long record goes on in `Continue` records.

use crate::read::{
    error::ReadError,
    workbook::{faults::damaged, strings::with_plain_line_ends},
};

pub(super) mod kind {
    pub(crate) const FORMULA: u16 = 0x0006;
    pub(crate) const EOF: u16 = 0x000A;
    pub(crate) const NOTE: u16 = 0x001C;
    pub(crate) const DATE_1904: u16 = 0x0022;
    pub(crate) const FILE_PASS: u16 = 0x002F;
    pub(crate) const CONTINUE: u16 = 0x003C;
    pub(crate) const COL_INFO: u16 = 0x007D;
    pub(crate) const BOUND_SHEET: u16 = 0x0085;
    pub(crate) const MUL_RK: u16 = 0x00BD;
    pub(crate) const RICH_LABEL: u16 = 0x00D6;
    pub(crate) const XF: u16 = 0x00E0;
    pub(crate) const MERGE_CELLS: u16 = 0x00E5;
    pub(crate) const SST: u16 = 0x00FC;
    pub(crate) const LABEL_SST: u16 = 0x00FD;
    pub(crate) const NUMBER: u16 = 0x0203;
    pub(crate) const LABEL: u16 = 0x0204;
    pub(crate) const BOOL_ERR: u16 = 0x0205;
    pub(crate) const STRING: u16 = 0x0207;
    pub(crate) const ROW: u16 = 0x0208;
    pub(crate) const ARRAY: u16 = 0x0221;
    pub(crate) const TABLE: u16 = 0x0236;
    pub(crate) const RK: u16 = 0x027E;
    pub(crate) const FORMAT: u16 = 0x041E;
    pub(crate) const SHARED_FORMULA: u16 = 0x04BC;
    pub(crate) const BOF: u16 = 0x0809;
}

/// The flags of a string.
const WIDE: u8 = 0b0001;
const PHONETIC: u8 = 0b0100;
const RICH: u8 = 0b1000;

fn cut_short() -> ReadError {
    damaged("a record of it is cut short")
}

#[derive(Clone, Copy)]
pub(super) struct Records<'a> {
    pub(super) rest: &'a [u8],
}

pub(super) struct BiffRecord<'a> {
    pub(super) kind: u16,
    pub(super) fields: RecordFields<'a>,
}

impl<'a> Records<'a> {
    pub(super) fn new(rest: &'a [u8]) -> Self {
        Self { rest }
    }

    pub(super) fn read(&mut self) -> Result<BiffRecord<'a>, ReadError> {
        let (header, rest) = self.rest.split_first_chunk::<4>().ok_or_else(cut_short)?;
        let kind = u16::from_le_bytes([header[0], header[1]]);
        let length = u16::from_le_bytes([header[2], header[3]]);
        let (body, rest) = rest.split_at_checked(length.into()).ok_or_else(cut_short)?;
        self.rest = rest;
        Ok(BiffRecord { kind, fields: RecordFields { body, following: *self } })
    }
}

pub(super) struct RecordFields<'a> {
    /// What is unread of the current record.
    pub(super) body: &'a [u8],
    pub(super) following: Records<'a>,
}

impl RecordFields<'_> {
    pub(super) fn is_at_end(&self) -> bool {
        self.body.is_empty() && !self.following.rest.starts_with(&kind::CONTINUE.to_le_bytes())
    }

    fn enter_continuation(&mut self) -> Result<(), ReadError> {
        let record = self.following.read()?;
        self.body = record.fields.body;
        if record.kind == kind::CONTINUE { Ok(()) } else { Err(cut_short()) }
    }

    pub(super) fn u8(&mut self) -> Result<u8, ReadError> {
        loop {
            if let Some(byte) = self.body.split_off_first() {
                return Ok(*byte);
            }
            self.enter_continuation()?;
        }
    }

    pub(super) fn bytes<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.u8()?;
        }
        Ok(bytes)
    }

    pub(super) fn u16(&mut self) -> Result<u16, ReadError> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub(super) fn u32(&mut self) -> Result<u32, ReadError> {
        self.bytes().map(u32::from_le_bytes)
    }

    pub(super) fn skip(&mut self, count: u64) -> Result<(), ReadError> {
        (0..count).try_for_each(|_| self.u8().map(drop))
    }

    pub(super) fn short_string(&mut self) -> Result<String, ReadError> {
        let length = self.u8()?;
        let flags = self.u8()?;
        self.characters(length.into(), flags)
    }

    /// Passes over the fonts and the phonetic text that may follow the characters.
    pub(super) fn string(&mut self) -> Result<String, ReadError> {
        let length = self.u16()?;
        // Some programs end an empty string before its flags.
        if length == 0 && self.is_at_end() {
            return Ok(String::new());
        }
        let flags = self.u8()?;
        let font_runs = if flags & RICH != 0 { self.u16()? } else { 0 };
        let phonetic_bytes = if flags & PHONETIC != 0 { self.u32()? } else { 0 };
        let text = self.characters(length, flags)?;
        self.skip(u64::from(font_runs) * 4 + u64::from(phonetic_bytes))?;
        Ok(text)
    }

    /// Characters take one byte or two, and each continuation starts by saying which.
    fn characters(&mut self, length: u16, mut flags: u8) -> Result<String, ReadError> {
        let mut units = Vec::new();
        for _ in 0..length {
            while self.body.is_empty() {
                flags = self.u8()?;
            }
            units.push(if flags & WIDE != 0 { self.u16()? } else { self.u8()?.into() });
        }
        Ok(with_plain_line_ends(String::from_utf16_lossy(&units)))
    }
}
