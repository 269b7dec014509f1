//! Tells a file's format from its content, and hands it to that format's reader.

use std::io;

use super::{
    archive,
    encoding::{self, TextFile},
    error::{MAX_FILE_BYTES, ReadError, refused},
    export,
    input::{Input, START_BYTES, start_of},
    json,
    lines::{Emit, Summary},
    options::Options,
    shown::{Need, Preview},
    table,
    target::Targeting,
};

/// Refuses at a glance what is no import file, and a zip that declares too much.
pub fn check(file: &mut dyn Input) -> Result<(), ReadError> {
    if file.seek(io::SeekFrom::End(0))? > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    match start_of(file)?.as_slice() {
        start if archive::is_container(start) => archive::check(file),
        start if archive::is_tar(start) => refused("This is a tar archive. Send the file in it, or a zip of that."),
        start
            if start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii().is_empty()
                && start.len() < START_BYTES =>
        {
            refused("The file is empty.")
        }
        start if encoding::is_binary(start) => {
            refused("This is a binary file. Send JSON Lines, CSV, a workbook, or a zip or gzip of one of these.")
        }
        _ => Ok(()),
    }
}

/// Hands the file's lines to `emit` in order, until it breaks.
pub fn read(file: &mut dyn Input, options: &Options, emit: Emit) -> Result<Summary, ReadError> {
    read_showing(file, options, emit, &mut Preview::default())
}

/// `seen` learns how the file is laid out, also when it is then refused.
pub(super) fn read_showing(
    file: &mut dyn Input,
    options: &Options,
    emit: Emit,
    seen: &mut Preview,
) -> Result<Summary, ReadError> {
    let mut targeting = Targeting::new(options);
    let mut summary = read_nested(file, options, &mut |line| targeting.pass(line, emit), seen, false)?;
    summary.warnings.extend(targeting.into_warnings());
    summary.columns.clone_from(&seen.columns);
    Ok(summary)
}

fn read_nested(
    file: &mut dyn Input,
    options: &Options,
    emit: Emit,
    seen: &mut Preview,
    is_unpacked: bool,
) -> Result<Summary, ReadError> {
    check(file)?;
    if archive::is_container(&start_of(file)?) {
        if !is_unpacked && let Some(summary) = archive::read_export(file, |text| export::read(text, options, emit))? {
            return Ok(summary);
        }
        return match archive::unpack(file)? {
            None => table::read_workbook(file, options, emit, seen),
            Some(_) if is_unpacked => refused("The archive holds another archive. Send the inner one."),
            Some(inner) => inner.read(|file| read_nested(file, options, emit, seen, true)),
        };
    }
    let mut text = TextFile::detect(file, options).inspect_err(|_| seen.needs = Some(Need::Encoding))?;
    seen.encoding = Some(text.name());
    let start = text.start()?;
    let opens_json =
        |text: &str| text.trim_start_matches(|c: char| c == '[' || c.is_whitespace()).starts_with(['{', ']']);
    let mut summary = match table::Csv::sniff(&start, options).filter(|_| !opens_json(&start)) {
        Some(dialect) => table::read_csv(&mut text, dialect, options, emit, seen)?,
        None if start.lines().any(opens_json) || opens_json(&start) => {
            let export = export::read(text.open()?, options, emit)?;
            match export {
                Some(summary) => summary,
                None => json::read(text.open()?, emit)?,
            }
        }
        None => return refused(format!("This is neither JSON nor a table. {}", table::NO_HEADER)),
    };
    summary.warnings.splice(..0, text.warning());
    Ok(summary)
}
