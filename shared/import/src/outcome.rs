//! What became of each line. The outcomes of one commit are one item, written in that commit.
//!
//! An item's first line says where its lines stand in the file. Each further line is a letter for the outcome, so that
//! pages can be counted without parsing, and then JSON.

use serde::{Deserialize, Serialize};
use termvault_model::{Error, Result, Time, action::Effect, input::Object, query::Window};
use termvault_store::{Item, Store, Write, keys};

use crate::{Task, batch::Batch, size::Size, task::PARTS_KEPT};

/// The most that the lines on one page of results may hold, since the page is built in memory.
const PAGE_VALUES: usize = 2_000_000;
const PAGE_TEXT_BYTES: usize = 64 << 20;
/// An item is closed at this size, so that with one more line it still fits.
const ITEM_BYTES: usize = 300 * 1024;
const TEXT_BYTES: usize = 3200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Created,
    Updated,
    Unchanged,
    Deleted,
    /// It was there, and was left alone.
    Exists,
    Skipped,
    /// A required field is missing.
    Invalid,
    Failed,
    PermissionDenied,
    /// There was nothing to delete, or no such collection.
    NotFound,
}

impl Outcome {
    pub const ALL: [Self; 10] = [
        Self::Created,
        Self::Updated,
        Self::Unchanged,
        Self::Deleted,
        Self::Exists,
        Self::Skipped,
        Self::Invalid,
        Self::Failed,
        Self::PermissionDenied,
        Self::NotFound,
    ];

    pub fn name(self) -> &'static str {
        [
            "created",
            "updated",
            "unchanged",
            "deleted",
            "exists",
            "skipped",
            "invalid",
            "failed",
            "permission_denied",
            "not_found",
        ][self as usize]
    }

    pub fn is_failure(self) -> bool {
        self >= Self::Invalid
    }

    pub fn failures() -> Vec<Self> {
        Self::ALL.into_iter().filter(|outcome| outcome.is_failure()).collect()
    }

    fn letter(self) -> char {
        char::from(b'a' + self as u8)
    }
}

/// What became of one line.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    pub line: u64,
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub id: Option<String>,
    pub url: Option<String>,
    pub outcome: Outcome,
    /// As the spec calls it: `NEW`, `UPDATE`, `DELETE` or `SKIP`.
    pub action: String,
    /// What the same REST request would have been answered with.
    pub status: u16,
    pub message: Option<String>,
    /// Whether the line went through, and its message belongs among the task's warnings.
    #[serde(skip)]
    pub is_warning: bool,
}

impl Report {
    /// The report on a line that went through with this effect.
    pub(crate) fn of(line: u64, effect: Effect) -> Self {
        let (outcome, action, status) = match effect {
            Effect::Created => (Outcome::Created, "NEW", 201),
            Effect::Updated => (Outcome::Updated, "UPDATE", 200),
            Effect::Unchanged => (Outcome::Unchanged, "UPDATE", 200),
            Effect::Exists => (Outcome::Exists, "SKIP", 200),
            Effect::Deleted => (Outcome::Deleted, "DELETE", 204),
        };
        let action = action.into();
        Self { line, kind: None, id: None, url: None, outcome, action, status, message: None, is_warning: false }
    }
}

/// Where an item's lines stand.
#[derive(Serialize, Deserialize)]
struct Place {
    position: u64,
    batch: u64,
    offset: usize,
}

/// The outcomes of the lines that follow a task's cursor.
pub(crate) struct Sheet {
    position: u64,
    text: String,
}

impl Sheet {
    pub(crate) fn new(task: &Task) -> Result<Self> {
        let place =
            Place { position: task.progress.processed, batch: task.progress.batch, offset: task.progress.offset };
        Ok(Self { position: place.position, text: serde_json::to_string(&place).map_err(Error::internal)? })
    }

    /// Notes the outcome of the next line, and moves the cursor past it.
    pub(crate) fn add(&mut self, task: &mut Task, mut report: Report) -> Result<()> {
        for text in [&mut report.kind, &mut report.id, &mut report.url, &mut report.message].into_iter().flatten() {
            text.truncate(text.floor_char_boundary(TEXT_BYTES));
        }
        let progress = &mut task.progress;
        (progress.processed, progress.offset) = (progress.processed + 1, progress.offset + 1);
        progress.last_line = Some(report.line);
        *progress.outcomes.entry(report.outcome).or_default() += 1;
        *progress.statuses.entry(report.action.clone()).or_default().entry(report.status).or_default() += 1;
        self.text.extend(['\n', report.outcome.letter()]);
        self.text.push_str(&serde_json::to_string(&report).map_err(Error::internal)?);
        Ok(())
    }

    pub(crate) fn is_full(&self) -> bool {
        self.text.len() >= ITEM_BYTES
    }

    pub(crate) fn into_write(self, task: &Task) -> Write {
        Write::put(
            Item::from_text(keys::task_lines(&task.id, self.position), self.text)
                .expiring(Time::now().after(PARTS_KEPT)),
        )
    }
}

/// A line's outcome, and where the line itself can be found.
pub struct Entry {
    pub report: Report,
    batch: u64,
    offset: usize,
}

impl Task {
    /// How many lines have had one of these outcomes.
    pub fn count(&self, outcomes: &[Outcome]) -> u64 {
        outcomes.iter().filter_map(|outcome| self.progress.outcomes.get(outcome)).sum()
    }

    /// A stretch of the lines that had one of these outcomes, in the file's order.
    pub async fn entries(&self, store: &Store, outcomes: &[Outcome], window: Window) -> Result<Vec<Entry>> {
        let letters: Vec<char> = outcomes.iter().map(|outcome| outcome.letter()).collect();
        let end = window.end().min(usize::try_from(self.count(outcomes)).unwrap_or(usize::MAX));
        let (mut entries, mut matched, mut position, mut after) = (Vec::new(), 0, 0, None);
        while matched < end && window.offset < end {
            let page = store.table.query_page(&keys::all_task_lines(&self.id), after.as_ref()).await?;
            for item in &page.items {
                let text = item.text()?;
                let mut lines = text.lines();
                let place: Place = serde_json::from_str(lines.next().unwrap_or_default()).map_err(Error::internal)?;
                // A dry run that was started again leaves items of its first try between those of the second.
                if place.position != position {
                    continue;
                }
                for (line, offset) in lines.zip(place.offset..) {
                    position += 1;
                    let Some(json) = line.strip_prefix(letters.as_slice()) else { continue };
                    if (window.offset..end).contains(&matched) {
                        entries.push(Entry {
                            report: serde_json::from_str(json).map_err(Error::internal)?,
                            batch: place.batch,
                            offset,
                        });
                    }
                    matched += 1;
                }
            }
            let Some(next) = page.next else { break };
            after = Some(next);
        }
        Ok(entries)
    }

    /// The lines that the entries are about. One that could not be read is an empty object.
    pub async fn inputs(&self, store: &Store, entries: &[Entry]) -> Result<Vec<Object>> {
        let mut inputs = Vec::with_capacity(entries.len());
        let mut page = Size::default();
        for run in entries.chunk_by(|a, b| a.batch == b.batch) {
            let batch = Batch::read(store, self, run[0].batch).await?;
            let mut lines = batch.lines_from(run[0].offset).zip(run[0].offset..);
            for entry in run {
                let line = lines.find(|(_, offset)| *offset == entry.offset).map(|(line, _)| line).transpose()?;
                let input = line.and_then(|line| line.value.ok()).unwrap_or_default();
                page.add_object(&input);
                if page.values > PAGE_VALUES || page.text_bytes > PAGE_TEXT_BYTES {
                    let limit = format!("{PAGE_VALUES} keys and values and {} MB of text", PAGE_TEXT_BYTES >> 20);
                    let message = format!("A page of results holds at most {limit}. Ask for limit={}.", inputs.len());
                    return Err(Error::invalid("limit", message));
                }
                inputs.push(input);
            }
        }
        Ok(inputs)
    }
}
