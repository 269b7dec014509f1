//! Excel 97 to 2003: BIFF8 records in an OLE container, as [MS-XLS] describes them. The records are kept in memory.

mod records;
mod sheet;

use std::io::Read;

use cfb::CompoundFile;

use self::records::{RecordFields, Records, kind};
use super::{
    dates::Epoch,
    format::Styles,
    limits::check_sheet,
    stored::{SheetReader, Stop, Visit},
    strings::SharedStrings,
};
use crate::read::{
    error::{ReadError, refused},
    input::Input,
    workbook::{
        faults::{HAS_PASSWORD, damaged, unreadable},
        sheet_name::SheetName,
    },
};

const MOST_BYTES: u64 = 50 * 1024 * 1024;
const BIFF8: u16 = 0x0600;
const TOO_OLD: &str = "This workbook is from Excel 95 or earlier. Save it as .xlsx or as CSV.";

#[derive(Default)]
pub(super) struct Xls {
    stream: Vec<u8>,
    /// Each with the byte of the stream at which it starts.
    sheets: Vec<(SheetName, usize)>,
    strings: SharedStrings,
    styles: Styles,
    epoch: Epoch,
}

impl Xls {
    pub(super) fn open(file: &mut dyn Input) -> Result<Self, ReadError> {
        let stream = read_stream(file)?;
        let mut workbook = Self::default();
        workbook.read_globals(&stream)?;
        Ok(Self { stream, ..workbook })
    }

    fn read_globals(&mut self, stream: &[u8]) -> Result<(), ReadError> {
        let mut records = Records::new(stream);
        let mut first = records.read()?;
        if first.kind != kind::BOF || first.fields.u16()? != BIFF8 {
            return refused(TOO_OLD);
        }
        loop {
            let mut record = records.read()?;
            let fields = &mut record.fields;
            match record.kind {
                kind::FILE_PASS => return refused(HAS_PASSWORD),
                kind::DATE_1904 if fields.u16()? == 1 => self.epoch = Epoch::Year1904,
                kind::FORMAT => self.styles.add_format(fields.u16()?.into(), &fields.string()?)?,
                kind::XF => {
                    let _font = fields.u16()?;
                    self.styles.add_style(fields.u16()?.into())?;
                }
                kind::BOUND_SHEET => self.read_sheet_name(fields)?,
                kind::SST => self.read_shared_strings(fields)?,
                kind::EOF => return Ok(()),
                _ => {}
            }
        }
    }

    fn read_sheet_name(&mut self, fields: &mut RecordFields) -> Result<(), ReadError> {
        let start = fields.u32()? as usize;
        let hidden = fields.u8()? & 0b11 != 0;
        let is_worksheet = fields.u8()? == 0;
        let name = SheetName { name: fields.short_string()?, hidden };
        check_sheet(&name, self.sheets.len())?;
        if self.sheets.iter().any(|(_, other)| *other == start) {
            return Err(damaged("two of its sheets share one part"));
        }
        self.sheets.extend(is_worksheet.then_some((name, start)));
        Ok(())
    }

    fn read_shared_strings(&mut self, fields: &mut RecordFields) -> Result<(), ReadError> {
        let _uses = fields.u32()?;
        let count = fields.u32()?;
        // Some programs state too high a count. A cell that refers to a missing text is refused.
        for _ in 0..count {
            if fields.is_at_end() {
                break;
            }
            self.strings.push(Ok(fields.string()?))?;
        }
        Ok(())
    }
}

impl SheetReader for Xls {
    fn sheets(&self) -> Vec<SheetName> {
        self.sheets.iter().map(|(name, _)| name.clone()).collect()
    }

    fn walk(&mut self, sheet: usize, visit: Visit) -> Result<(), Stop> {
        let (_, start) = self.sheets[sheet];
        let later_starts = self.sheets.iter().map(|(_, other)| *other).filter(|other| *other > start);
        let end = later_starts.min().unwrap_or(usize::MAX).min(self.stream.len());
        sheet::walk(self.stream.get(start..end).unwrap_or_default(), self, visit)
    }
}

fn read_stream(file: &mut dyn Input) -> Result<Vec<u8>, ReadError> {
    let mut container = CompoundFile::open(file).map_err(unreadable)?;
    // The second is the name from before Excel 97, which some programs also give to newer records.
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| container.is_stream(name)) else {
        let causes = [
            ("EncryptedPackage", HAS_PASSWORD),
            ("WordDocument", "This is a Word document (.doc). Copy its table into a workbook, or send CSV."),
        ];
        let cause = causes.iter().find(|(stream, _)| container.is_stream(stream));
        return refused(
            cause.map_or("This Office file is not a workbook. Send .xlsx, .xls, .ods or CSV.", |cause| cause.1),
        );
    };
    let stream = container.open_stream(name).map_err(unreadable)?;
    if stream.len() > MOST_BYTES {
        return refused(format!("An .xls workbook has at most {} MB. Save it as .xlsx or as CSV.", MOST_BYTES >> 20));
    }
    let mut bytes = Vec::with_capacity(stream.len() as usize);
    stream.take(MOST_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}
