//! The table that ends an import of an export or of several files, and the exit status that follows from it.

use anyhow::{Result, ensure};
use termvault_import::{ExportSummary, outcome::Outcome};
use unicode_width::UnicodeWidthStr;

use super::{counted, say};
use crate::client::printable;

const HEADINGS: [&str; 5] = ["version", "concepts", "mappings", "warnings", "result"];

/// What became of a file, a version or a repository.
pub(crate) enum Ending {
    Imported,
    Unchanged,
    /// A dry run found nothing wrong.
    WouldImport,
    LinesFailed(u64),
    /// It has nothing of what was asked for, which is no failure.
    Skipped(String),
    /// The other server does not hand it out.
    NotCopied(String),
    /// It failed as a whole.
    Failed(String),
}

impl Ending {
    /// Of a task that went through all its lines. `count` tells how many of them had an outcome.
    pub(crate) fn of_lines(count: impl Fn(Outcome) -> u64, is_dry_run: bool) -> Self {
        let failed: u64 = Outcome::failures().into_iter().map(&count).sum();
        let changed: u64 = [Outcome::Created, Outcome::Updated, Outcome::Deleted].into_iter().map(&count).sum();
        match (failed, changed) {
            (1.., _) => Self::LinesFailed(failed),
            (0, 0) => Self::Unchanged,
            _ if is_dry_run => Self::WouldImport,
            _ => Self::Imported,
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Imported => "imported".into(),
            Self::Unchanged => "unchanged".into(),
            Self::WouldImport => "would be imported".into(),
            Self::LinesFailed(count) => format!("{} failed", counted(*count, "line")),
            Self::Skipped(reason) => format!("skipped: {reason}"),
            Self::NotCopied(reason) => format!("not copied: {reason}"),
            Self::Failed(cause) => format!("failed: {cause}"),
        }
    }
}

pub(crate) struct Row {
    /// The version's URL, or the file's name.
    pub(crate) label: String,
    pub(crate) export: Option<ExportSummary>,
    pub(crate) warnings: Vec<String>,
    pub(crate) ending: Ending,
}

impl Row {
    /// For what never became a task.
    pub(crate) fn new(label: String, ending: Ending) -> Self {
        Self { label, export: None, warnings: Vec::new(), ending }
    }

    pub(crate) fn failed(label: String, cause: &anyhow::Error) -> Self {
        Self::new(label, Ending::Failed(format!("{cause:#}")))
    }

    /// The server knows best where an export went, since options can move it.
    fn version(&self) -> String {
        printable(self.export.as_ref().map_or(&self.label, |export| &export.version_url))
    }

    fn cells(&self) -> [String; 5] {
        let (concepts, mappings) = match &self.export {
            Some(export) => (export.concepts.to_string(), export.mappings.to_string()),
            None => ("-".into(), "-".into()),
        };
        [self.version(), concepts, mappings, self.warnings.len().to_string(), printable(&self.ending.text())]
    }
}

#[derive(Default)]
pub(crate) struct Table {
    rows: Vec<Row>,
}

impl Table {
    /// A failure is also told at once, under the name of its file, since the table may be hours away.
    pub(crate) fn add(&mut self, name: &str, row: Row) {
        if let Ending::Failed(cause) = &row.ending {
            eprintln!("error: {}: {}", printable(name), printable(cause));
        }
        self.rows.push(row);
    }

    /// Whether there was nothing to change, and nothing went wrong.
    pub(crate) fn is_up_to_date(&self) -> bool {
        self.rows.iter().all(|row| matches!(row.ending, Ending::Unchanged | Ending::Skipped(_)))
    }

    /// Prints the warnings and the table. It is an error if a row failed as a whole, and false if a part of one did.
    pub(crate) fn finish(&self) -> Result<bool> {
        for row in &self.rows {
            for warning in &row.warnings {
                eprintln!("warning: {}: {}", row.version(), printable(warning));
            }
        }
        if !self.rows.is_empty() {
            say!("\n{}", self.aligned());
        }
        let failed = self.rows.iter().filter(|row| matches!(row.ending, Ending::Failed(_))).count();
        ensure!(failed == 0, "{failed} of {} failed.", counted(self.rows.len() as u64, "import"));
        Ok(!self.rows.iter().any(|row| matches!(row.ending, Ending::LinesFailed(_) | Ending::NotCopied(_))))
    }

    fn aligned(&self) -> String {
        let mut lines = vec![HEADINGS.map(String::from)];
        lines.extend(self.rows.iter().map(Row::cells));
        let widest = |column: usize| lines.iter().map(|cells| cells[column].width()).max().unwrap_or(0);
        let [first, second, third, fourth] = [0, 1, 2, 3].map(widest);
        let mut text = Vec::new();
        for [version, concepts, mappings, warnings, result] in &lines {
            // A format's own padding counts characters, and some scripts' are two columns wide.
            let padding = " ".repeat(first - version.width());
            text.push(format!(
                "{version}{padding}  {concepts:>second$}  {mappings:>third$}  {warnings:>fourth$}  {result}"
            ));
        }
        text.join("\n")
    }
}
