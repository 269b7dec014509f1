//! Zip and gzip files, and workbooks, which are containers too. Nothing is unpacked past the limit, whatever the file
//! declares.

mod entries;

use std::{
    fs::File,
    io::{self, BufReader, Read, Write},
};

use flate2::bufread::MultiGzDecoder;
use zip::ZipArchive;

use self::entries::DataEntry;
use crate::read::{
    archive::entries::{Zip, damaged},
    error::{MAX_EXPORT_BYTES, MAX_FILE_BYTES, ReadError, export_too_large, refused},
    input::Input,
    lines::Summary,
};

const MOST_ENTRIES: usize = 10_000;
/// The name of the file in an export's zip.
const EXPORT: &str = "export.json";

#[derive(Clone, Copy)]
enum Container {
    Zip,
    Gzip,
    /// The container of an `.xls` file.
    Ole,
}

/// A file by what it holds, checked as far as that needs no unpacking.
enum Opened<'a> {
    /// Text, or an `.xls` workbook.
    Unpacked(&'a mut dyn Input),
    Gzip(&'a mut dyn Input),
    ZippedFile(Zip<'a>, DataEntry),
    /// An `.xlsx` or `.ods` workbook.
    ZippedWorkbook(Zip<'a>),
}

/// The data file of an archive.
pub(super) struct InnerFile {
    file: File,
    /// It names the archive's other files.
    warning: Option<String>,
}

impl InnerFile {
    pub(super) fn read(
        mut self,
        read: impl FnOnce(&mut dyn Input) -> Result<Summary, ReadError>,
    ) -> Result<Summary, ReadError> {
        Ok(with_warning(read(&mut self.file)?, self.warning))
    }
}

fn with_warning(mut summary: Summary, warning: Option<String>) -> Summary {
    summary.warnings.splice(..0, warning);
    summary
}

fn container_of(start: &[u8]) -> Option<Container> {
    match start {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Container::Zip),
        [0x1f, 0x8b, ..] => Some(Container::Gzip),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some(Container::Ole),
        _ => None,
    }
}

pub(super) fn is_container(start: &[u8]) -> bool {
    container_of(start).is_some()
}

pub(super) fn is_tar(start: &[u8]) -> bool {
    matches!(start.get(257..265), Some(b"ustar\x0000" | b"ustar  \0"))
}

fn gunzip(file: &mut dyn Input) -> impl Read {
    MultiGzDecoder::new(BufReader::with_capacity(1 << 16, file))
}

fn open(file: &mut dyn Input) -> Result<Opened<'_>, ReadError> {
    let mut start = Vec::new();
    file.rewind()?;
    file.take(4).read_to_end(&mut start)?;
    file.rewind()?;
    match container_of(&start) {
        Some(Container::Zip) => open_zip(ZipArchive::new(file).map_err(damaged)?),
        Some(Container::Gzip) => Ok(Opened::Gzip(file)),
        Some(Container::Ole) | None => Ok(Opened::Unpacked(file)),
    }
}

fn open_zip(mut zip: Zip) -> Result<Opened, ReadError> {
    if zip.len() > MOST_ENTRIES {
        return refused(format!(
            "A zip or workbook has at most {MOST_ENTRIES} entries, and this one has {}.",
            zip.len()
        ));
    }
    if is_workbook(&mut zip)? {
        let is_too_large = zip.decompressed_size().is_some_and(|size| size > MAX_FILE_BYTES.into());
        return if is_too_large { Err(ReadError::TooLarge) } else { Ok(Opened::ZippedWorkbook(zip)) };
    }
    let data = entries::choose(&mut zip)?;
    match data.name.as_str() {
        EXPORT if data.size > MAX_EXPORT_BYTES => refused(format!("{}.", export_too_large())),
        name if name != EXPORT && data.size > MAX_FILE_BYTES => Err(ReadError::TooLarge),
        _ => Ok(Opened::ZippedFile(zip, data)),
    }
}

fn is_workbook(zip: &mut Zip) -> Result<bool, ReadError> {
    let has = |name| zip.index_for_name(name).is_some();
    if !has("mimetype") || !has("content.xml") {
        return Ok(has("xl/workbook.xml") || has("xl/workbook.bin"));
    }
    let mut media_type = String::new();
    zip.by_name("mimetype").map_err(damaged)?.take(200).read_to_string(&mut media_type).map_err(damaged)?;
    if !media_type.contains("spreadsheet") {
        return refused("This OpenDocument file is no spreadsheet. Put its table in one, or save it as CSV.");
    }
    Ok(true)
}

/// Refuses a zip that declares too much, or does not hold one data file.
pub(super) fn check(file: &mut dyn Input) -> Result<(), ReadError> {
    open(file).map(drop)
}

/// Hands `read` the bytes of a zip's data file, of a gzip, or of any other file as it is.
pub fn with_unpacked<T>(file: &mut dyn Input, read: impl FnOnce(&mut dyn Read) -> T) -> Result<T, ReadError> {
    match open(file)? {
        Opened::Unpacked(file) => Ok(read(file)),
        Opened::Gzip(file) => Ok(read(&mut gunzip(file).take(MAX_EXPORT_BYTES))),
        Opened::ZippedFile(mut zip, data) => Ok(read(&mut zip.by_index(data.index).map_err(damaged)?.take(data.size))),
        Opened::ZippedWorkbook(_) => refused("This is a workbook."),
    }
}

/// Hands `read` what may be an export as a stream, since it may be too large to unpack. `None` if it is no export.
pub(super) fn read_export(
    file: &mut dyn Input,
    read: impl FnOnce(&mut dyn Read) -> Result<Option<Summary>, ReadError>,
) -> Result<Option<Summary>, ReadError> {
    match open(file)? {
        Opened::Gzip(file) => read(&mut gunzip(file)),
        Opened::ZippedFile(mut zip, data) if data.name == EXPORT => {
            let summary = read(&mut zip.by_index(data.index).map_err(damaged)?)?;
            Ok(summary.map(|summary| with_warning(summary, data.warning)))
        }
        _ => Ok(None),
    }
}

/// The data file inside. For a workbook it is `None`, once the size of all its parts is checked.
pub(super) fn unpack(file: &mut dyn Input) -> Result<Option<InnerFile>, ReadError> {
    let mut room = MAX_FILE_BYTES;
    let inner = match open(file)? {
        Opened::Unpacked(_) => None,
        Opened::Gzip(file) => Some(spool(gunzip(file), None)?),
        Opened::ZippedFile(mut zip, data) => Some(spool(zip.by_index(data.index).map_err(damaged)?, data.warning)?),
        Opened::ZippedWorkbook(mut zip) => {
            for index in 0..zip.len() {
                copy_within(&mut room, zip.by_index(index).map_err(damaged)?, &mut io::sink())?;
            }
            None
        }
    };
    file.rewind()?;
    Ok(inner)
}

fn spool(bytes: impl Read, warning: Option<String>) -> Result<InnerFile, ReadError> {
    let mut file = tempfile::tempfile()?;
    let mut room = MAX_FILE_BYTES;
    copy_within(&mut room, bytes, &mut file)?;
    Ok(InnerFile { file, warning })
}

/// Takes what it copies from `room`, and refuses to go beyond.
fn copy_within(room: &mut u64, mut bytes: impl Read, target: &mut dyn Write) -> Result<(), ReadError> {
    let mut buffer = vec![0; 1 << 16];
    while let length @ 1.. = bytes.read(&mut buffer).map_err(damaged)? {
        *room = room.checked_sub(length as u64).ok_or(ReadError::TooLarge)?;
        target.write_all(&buffer[..length])?;
    }
    Ok(())
}
