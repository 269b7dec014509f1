//! How a file would be read: its sheets, its columns and its first rows, and what stands in the way of its import.

use std::{collections::HashSet, ops::ControlFlow};

use serde::{Deserialize, Serialize};
use termvault_model::{RepoKind, RepoUrl};

use super::{Format, Input, Options, ReadError, read_showing, table::Layout, target, workbook::SheetName};

/// The lines of so many rows are looked at.
const READ_ROWS: u64 = 200;
/// One row may make thousands of lines, and all the objects of a JSON file may stand in one row.
const READ_LINES: usize = 25_000;
const NAMED_REPOSITORIES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ColumnReading {
    pub title: String,
    /// As the option `columns` would spell it.
    pub reading: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct ShownRow {
    pub number: u64,
    pub cells: Vec<String>,
    pub error: Option<String>,
}

/// The option without which a file cannot be imported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Need {
    Into,
    Sheet,
    Encoding,
    Source,
    Columns,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Preview {
    pub format: Option<&'static str>,
    pub layout: Option<Layout>,
    pub sheets: Vec<SheetName>,
    pub sheet: Option<String>,
    pub encoding: Option<&'static str>,
    pub columns: Vec<ColumnReading>,
    pub rows: Vec<ShownRow>,
    pub warnings: Vec<String>,
    /// Why the file would be refused.
    pub problem: Option<String>,
    pub needs: Option<Need>,
    /// The repositories that its first lines go into, and that no line before them makes.
    #[serde(skip)]
    pub repositories: Vec<RepoUrl>,
}

/// Fails only if the machine is at fault.
pub fn preview(file: &mut dyn Input, options: &Options) -> Result<Preview, std::io::Error> {
    let mut seen = Preview::default();
    let mut made = HashSet::new();
    let mut lines = 0;
    let mut repositories: Vec<RepoUrl> = Vec::new();
    let mut first_row = None;
    let mut look = |line: super::Line| {
        if let Ok(object) = &line.value {
            made.extend(target::repository_made_by(object));
            let homes = [RepoKind::Source, RepoKind::Collection].map(|kind| target::home_of(object, kind));
            let new: Vec<RepoUrl> =
                homes.into_iter().flatten().filter(|url| !made.contains(url) && !repositories.contains(url)).collect();
            repositories.extend(new);
            repositories.truncate(NAMED_REPOSITORIES);
        }
        lines += 1;
        let is_enough = lines >= READ_LINES || line.number >= *first_row.get_or_insert(line.number) + READ_ROWS;
        if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    match read_showing(file, options, &mut look, &mut seen) {
        Ok(summary) => {
            seen.warnings = summary.warnings;
            seen.format = Some(match summary.format {
                Format::Json => "json",
                Format::Table => "table",
                Format::Export => "export",
            });
            // An export makes whatever it needs.
            seen.repositories = if summary.format == Format::Export { Vec::new() } else { repositories };
        }
        Err(ReadError::Refused(cause)) => seen.problem = Some(cause),
        Err(ReadError::Io(error)) => return Err(error),
    }
    Ok(seen)
}
