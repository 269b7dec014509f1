//! `termvault convert`: a file as the JSON Lines that an import would apply.

use std::{
    fs::File,
    io::{self, BufWriter, Write},
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use termvault_import::read::{self, Options};

use crate::client::printable;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// CSV, a workbook, JSON, an export, or a zip or gzip of one. - is standard input
    file: PathBuf,
    #[command(flatten)]
    reading: ReadingFlags,
}

/// How to read a file.
#[derive(clap::Args)]
pub(crate) struct ReadingFlags {
    /// The source or collection that the rows go into, such as /orgs/Ministry/sources/Terms/
    #[arg(long, value_name = "URL")]
    into: Option<String>,
    /// Makes the source or collection if it is absent
    #[arg(long)]
    create: bool,
    /// How to read a column, such as "Libellé=name[fr]", "Notes=ignore" or "CIM=map:SAME-AS:URL"
    #[arg(long = "column", value_name = "TITLE=READING")]
    columns: Vec<String>,
    /// A value for the rows that give none, such as concept_class=Diagnosis or locale=fr
    #[arg(long = "set", value_name = "FIELD=VALUE")]
    defaults: Vec<String>,
    /// The text's encoding, such as windows-1251, when it is neither Unicode nor Western
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// How to read 01/02/2024: dmy or mdy
    #[arg(long, value_name = "ORDER")]
    date_order: Option<String>,
    /// How to read 1,234: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,
    /// The owner that takes the place of an export's own
    #[arg(long, value_name = "ID")]
    owner: Option<String>,
    /// Organization or User
    #[arg(long, value_name = "TYPE")]
    owner_type: Option<String>,
    /// The id that takes the place of an export's version
    #[arg(long, value_name = "ID")]
    as_version: Option<String>,
}

impl ReadingFlags {
    pub(crate) fn params(&self) -> Vec<(&'static str, &str)> {
        let single = [
            ("into", &self.into),
            ("owner", &self.owner),
            ("owner_type", &self.owner_type),
            ("version", &self.as_version),
            ("encoding", &self.encoding),
            ("sheet", &self.sheet),
            ("date_order", &self.date_order),
            ("decimal", &self.decimal),
        ];
        let mut params: Vec<_> =
            single.into_iter().filter_map(|(name, value)| Some((name, value.as_deref()?))).collect();
        params.extend(self.create.then_some(("create", "true")));
        params.extend(self.columns.iter().map(|pair| ("columns", pair.as_str())));
        params.extend(self.defaults.iter().map(|pair| ("defaults", pair.as_str())));
        params
    }
}

/// A message with its options spelled as the command's flags.
pub(crate) fn with_flags(message: &str) -> String {
    const FLAGS: [(&str, &str); 5] =
        [("columns", "column"), ("defaults", "set"), ("into", "into"), ("create", "create"), ("sheet", "sheet")];
    FLAGS.iter().fold(message.into(), |text, (option, flag)| {
        text.replace(&format!(" option {option}"), &format!(" option --{flag}"))
    })
}

/// The file, or a copy of it if it is a pipe.
pub(crate) fn open(path: &Path) -> Result<File> {
    let unreadable = || format!("{} cannot be read", path.display());
    let mut pipe: Box<dyn io::Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ if path.is_file() => return File::open(path).with_context(unreadable),
        _ => Box::new(File::open(path).with_context(unreadable)?),
    };
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut io::Read::take(&mut pipe, read::MAX_FILE_BYTES + 1), &mut copy).with_context(unreadable)?;
    Ok(copy)
}

/// Whether every line could be read.
pub(crate) fn run(arguments: &Arguments) -> Result<bool> {
    let options =
        Options { spell_out_defaults: true, sign_exports: true, ..Options::from_params(arguments.reading.params())? };
    let mut output = BufWriter::new(io::stdout().lock());
    let mut is_clean = true;
    let mut written = Ok(());
    let mut checks = read::LineChecks::new(true);
    let mut summary = read::read(&mut open(&arguments.file)?, &options, &mut |line| {
        checks.learn(&line);
        match line.value {
            Ok(object) => written = writeln!(output, "{}", serde_json::Value::Object(object)),
            Err(bad) => {
                is_clean = false;
                eprintln!("line {}: {}", line.number, printable(&bad.message));
            }
        }
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    if summary.format != read::Format::Export {
        summary.warnings.extend(checks.into_warnings());
    }
    summary.warnings.iter().for_each(|warning| eprintln!("warning: {}", printable(warning)));
    match written.and(output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(is_clean),
    }
}
