//! Zip files: one file inside, or a workbook. Nothing is unpacked past the limit, whatever the zip declares.

use std::{
    fs::File,
    io::{self, Read, Write},
};

use zip::ZipArchive;

use super::{Input, MAX_EXPORT_BYTES, MAX_FILE_BYTES, ReadError, Summary, export_too_large, refused, too_large};

const MOST_ENTRIES: usize = 10_000;
/// The name of the file in an export's zip.
const EXPORT: &str = "export.json";

pub(super) fn is_zip(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06")
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::Refused(format!("The zip cannot be unpacked: {cause}."))
}

/// The archive, and which entry is its one file. That is `None` for a workbook.
pub(super) fn open(file: &mut dyn Input) -> Result<(ZipArchive<&mut dyn Input>, Option<usize>), ReadError> {
    let mut archive = ZipArchive::new(file).map_err(damaged)?;
    let size = archive.decompressed_size().unwrap_or(0);
    let is_export = archive.index_for_name(EXPORT).is_some();
    if is_export && size > MAX_EXPORT_BYTES.into() {
        return refused(format!("{}.", export_too_large()));
    }
    if (!is_export && size > MAX_FILE_BYTES.into()) || archive.len() > MOST_ENTRIES {
        return refused(too_large());
    }
    if archive.index_for_name("xl/workbook.xml").is_some() {
        return Ok((archive, None));
    }
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let name = String::from_utf8_lossy(archive.by_index_raw(index).map_err(damaged)?.name_raw()).into_owned();
        // Folders, and what macOS and Windows slip in.
        let is_clutter =
            name.starts_with("__MACOSX/") || ["/", ".DS_Store", "Thumbs.db"].iter().any(|end| name.ends_with(end));
        files.extend((!is_clutter).then_some((index, name)));
    }
    match &files[..] {
        [(index, _)] => Ok((archive, Some(*index))),
        _ if files.iter().any(|(_, name)| name == "content.xml") => {
            refused("This is an OpenDocument file. Save it as .xlsx or as CSV.")
        }
        _ => refused(format!("A zip must hold exactly one file, and this one holds {}.", files.len())),
    }
}

/// Hands the zip's `export.json` to `read` as a stream, since it may be too large to unpack. `None` if there is none.
pub(super) fn read_export(
    file: &mut dyn Input,
    read: impl FnOnce(&mut dyn Read) -> Result<Option<Summary>, ReadError>,
) -> Result<Option<Summary>, ReadError> {
    let (mut archive, only) = open(file)?;
    match only.filter(|index| archive.index_for_name(EXPORT) == Some(*index)) {
        Some(index) => read(&mut archive.by_index(index).map_err(damaged)?),
        None => Ok(None),
    }
}

/// The one file inside. For a workbook it is `None`, once the size of all its parts is checked.
pub(super) fn unpack(file: &mut dyn Input) -> Result<Option<File>, ReadError> {
    let (mut archive, only) = open(file)?;
    let (mut room, entries) = (MAX_FILE_BYTES, archive.len());
    let mut copy = |index: usize, target: &mut dyn Write| {
        let (mut entry, mut buffer) = (archive.by_index(index).map_err(damaged)?, vec![0; 1 << 16]);
        while let length @ 1.. = entry.read(&mut buffer).map_err(damaged)? {
            room = room.checked_sub(length as u64).ok_or_else(|| ReadError::Refused(too_large()))?;
            target.write_all(&buffer[..length])?;
        }
        Ok::<_, ReadError>(())
    };
    let Some(index) = only else {
        return (0..entries).try_for_each(|index| copy(index, &mut io::sink())).map(|()| None);
    };
    let mut inner = tempfile::tempfile()?;
    copy(index, &mut inner)?;
    Ok(Some(inner))
}
