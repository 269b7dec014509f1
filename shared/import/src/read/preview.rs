//! How a file would be read: its sheets, its columns and its first rows, and what stands in the way of its import.

use std::{collections::HashSet, ops::ControlFlow};

use termvault_model::{RepoKind, RepoUrl};

use super::{Options, dispatch::read_showing, target};
use crate::read::{error::ReadError, input::Input, lines::Format, shown::Preview};

/// The lines of so many rows are looked at.
const READ_ROWS: u64 = 200;
/// One row may make thousands of lines, and all the objects of a JSON file may stand in one row.
const READ_LINES: usize = 25_000;
const NAMED_REPOSITORIES: usize = 200;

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
        Err(refusal @ (ReadError::Refused(_) | ReadError::TooLarge)) => seen.problem = Some(refusal.to_string()),
        Err(ReadError::Io(error)) => return Err(error),
    }
    Ok(seen)
}
