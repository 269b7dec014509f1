//! The outcomes of a task's lines as they are stored, and read back a page at a time.

use serde::{Deserialize, Serialize};
use termvault_model::{Error, Result, Time, input::Object, query::Window};
use termvault_store::{Item, Store, Write, keys};

use crate::{
    Task,
    batch::Batch,
    outcome::{Outcome, Report, TEXT_BYTES},
    size::Size,
    task::PARTS_KEPT,
};

/// The most that the lines on one page of results may hold, since the page is built in memory.
pub(crate) const PAGE_VALUES: usize = 2_000_000;

pub(crate) const PAGE_TEXT_BYTES: usize = 64 << 20;

/// An item is closed at this size, so that with one more line it still fits.
pub(crate) const ITEM_BYTES: usize = 300 * 1024;

/// Where an item's lines stand.
#[derive(Serialize, Deserialize)]
pub(crate) struct LinesPosition {
    pub(crate) position: u64,
    pub(crate) batch: u64,
    pub(crate) offset: usize,
}

/// The outcomes of the lines that follow a task's cursor.
#[derive(Clone)]
pub(crate) struct PendingResults {
    pub(crate) position: u64,
    pub(crate) text: String,
}

impl PendingResults {
    pub(crate) fn new(task: &Task) -> Result<Self> {
        let place = LinesPosition {
            position: task.progress.processed,
            batch: task.progress.batch,
            offset: task.progress.offset,
        };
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
pub struct LineResult {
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
    pub async fn entries(&self, store: &Store, outcomes: &[Outcome], window: Window) -> Result<Vec<LineResult>> {
        let letters: Vec<char> = outcomes.iter().map(|outcome| outcome.letter()).collect();
        let end = window.end().min(usize::try_from(self.count(outcomes)).unwrap_or(usize::MAX));
        let mut entries = Vec::new();
        let mut matched = 0;
        let mut position = 0;
        let mut after = None;
        while matched < end && window.offset < end {
            let page = store.table.query_page(&keys::all_task_lines(&self.id), after.as_ref()).await?;
            for item in &page.items {
                let text = item.text()?;
                let mut lines = text.lines();
                let place: LinesPosition =
                    serde_json::from_str(lines.next().unwrap_or_default()).map_err(Error::internal)?;
                // A dry run that was started again leaves items of its first try between those of the second.
                if place.position != position {
                    continue;
                }
                for (line, offset) in lines.zip(place.offset..) {
                    position += 1;
                    let Some(json) = line.strip_prefix(letters.as_slice()) else { continue };
                    if (window.offset..end).contains(&matched) {
                        entries.push(LineResult {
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
    pub async fn inputs(&self, store: &Store, entries: &[LineResult]) -> Result<Vec<Object>> {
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
