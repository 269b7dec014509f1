//! Packs consecutive lines of one ledger into one commit, together with their outcomes and the cursor.

use std::{sync::Arc, time::Instant};

use termvault_model::{Action, Error, RepoUrl, Resource, Result, Time, action::Effect, input::quoted};
use termvault_service::{Applied, Draft, ExpectedLedger, Snapshot, Subject};
use termvault_store::DIRECTORY;

use super::{
    orphans,
    report::Planned,
    step::{ApplyTarget, Batches, Planner, Step},
};
use crate::{
    Task,
    batch::{Fingerprints, PARENTS, concept_fingerprint},
    outcome::Outcome,
    read::lines::Format,
    results::PendingResults,
    task::State,
};

/// So many missing repositories are named in a task.
const NAMED_MISSING: usize = 10;
/// A commit ends once it holds so much content. A short line can make it rewrite a large concept.
const COMMIT_BYTES: usize = 8 << 20;

/// Plans a file that lists edits.
#[derive(Clone)]
pub(super) struct EditPlanner {
    target: ApplyTarget,
    batches: Batches<Planned>,
    parents: Option<Arc<Fingerprints>>,
}

/// The repository whose content the first line is about.
fn about(lines: &[Planned]) -> Option<&RepoUrl> {
    lines.first()?.action.as_ref().ok()?.as_ref()?.content_of()
}

fn note_if_missing(task: &mut Task, snapshot: &Snapshot, repo: Option<&RepoUrl>) {
    let missing = &mut task.progress.missing;
    if let Some(url) = repo
        && missing.len() < NAMED_MISSING
        && !missing.contains(url)
        && snapshot.repo(url, None).is_err()
    {
        missing.push(url.clone());
    }
}

/// Roughly how many bytes a line adds to its commit.
fn written_bytes(applied: &Applied) -> usize {
    match &applied.subject {
        _ if matches!(applied.effect, Effect::Unchanged | Effect::Exists) => 0,
        Subject::Concept(_, row) => row.body.weight(),
        Subject::Mapping(_, row) => row.body.weight(),
        _ => 0,
    }
}

impl Planner for EditPlanner {
    async fn next(&mut self, task: Task) -> Result<Step> {
        let lines = &self.batch(&task).await?[task.progress.offset..];
        let snapshot = self.target.snapshot(&task, about(lines)).await?;
        self.plan(task, lines, &snapshot, None).await
    }

    async fn ahead(&mut self, task: Task, expected: ExpectedLedger) -> Result<Option<Step>> {
        let lines = &self.batch(&task).await?[task.progress.offset..];
        let Some(url) = about(lines).filter(|_| expected.ledger != DIRECTORY) else { return Ok(None) };
        let snapshot = self.target.snapshot(&task, Some(url)).await?;
        if !snapshot.repo(url, None).is_ok_and(|repo| repo.number() == expected.ledger) {
            return Ok(None);
        }
        let done = task.progress.processed;
        let draft = Draft::ahead(&snapshot, expected).for_file();
        let step = self.plan(task, lines, &snapshot, Some(draft)).await?;
        Ok(Some(step).filter(|step| step.task.progress.processed > done))
    }
}

impl EditPlanner {
    pub(super) fn new(target: ApplyTarget) -> Self {
        Self { target, batches: Batches::default(), parents: None }
    }

    /// The batch that the task's cursor is in.
    async fn batch(&mut self, task: &Task) -> Result<Arc<[Planned]>> {
        self.batches.get(&self.target.store, task, task.progress.batch).await
    }

    /// Whether the file would leave everything as it is. One that gives a concept twice, and is imported again, would
    /// otherwise add two revisions that cancel out. Past the deadline the answer is no.
    pub(super) async fn changes_nothing(start: &Snapshot, mut task: Task, deadline: Instant) -> Result<bool> {
        let mut planner = Self::new(ApplyTarget { store: start.store.clone(), rehearsal: Some(start.clone()) });
        while !task.is_finished() {
            task = planner.next(task).await?.task;
            if task.count(&[Outcome::Created, Outcome::Deleted]) > 0 || Instant::now() >= deadline {
                return Ok(false);
            }
        }
        planner.target.rehearsal.as_ref().unwrap_or(start).holds_the_same_as(start).await
    }

    async fn plan(
        &mut self,
        mut task: Task,
        lines: &[Planned],
        snapshot: &Snapshot,
        mut draft: Option<Draft>,
    ) -> Result<Step> {
        let mut sheet = PendingResults::new(&task)?;
        task.started.get_or_insert_with(Time::now);
        let is_table = task.split.as_ref().is_some_and(|split| split.format == Format::Table);
        let mut taken = 0;
        let mut bytes = 0;
        for line in lines {
            let mut result = match &line.action {
                _ if is_table && task.progress.failed_row == Some(line.number) => {
                    Err(Error::invalid("detail", "The concept of this row failed."))
                }
                Err(error) => Err(error.clone()),
                Ok(None) => Ok(None),
                Ok(Some(action)) => match self.apply(&mut task, snapshot, &mut draft, line.number, action).await {
                    Ok(None) => break,
                    Err(fault) if fault.is_fault() => return Err(fault),
                    result => result,
                },
            };
            if let Ok(Some(applied)) = &mut result
                && task.progress.is_settled
                && applied.effect != Effect::Exists
            {
                applied.effect = Effect::Unchanged;
            }
            if let Ok(Some(applied)) = &result {
                bytes += written_bytes(applied);
            }
            let report = line.report(result);
            if let Some(warning) = report.message.as_ref().filter(|_| report.is_warning) {
                task.progress.notes.add("Some lines need a look", || format!("line {}: {warning}", line.number));
            }
            if report.status == 404 && report.outcome.is_failure() {
                note_if_missing(&mut task, snapshot, about(std::slice::from_ref(line)));
            }
            if report.outcome.is_failure() && report.kind.as_deref() == Some("Concept") {
                task.progress.failed_row = Some(line.number);
            }
            sheet.add(&mut task, report)?;
            taken += 1;
            if sheet.is_full() || bytes >= COMMIT_BYTES || draft.as_ref().is_some_and(Draft::is_full) {
                break;
            }
        }
        (task.state, task.error) = (State::Started, None);
        if taken == lines.len() {
            (task.progress.batch, task.progress.offset) = (task.progress.batch + 1, 0);
        }
        if task.split.as_ref().is_some_and(|split| task.progress.batch == split.batches) {
            if !task.progress.awaiting_parents.is_empty() {
                let defined = self.defined_concepts(&task).await?;
                let end = draft.as_ref().map_or_else(|| snapshot.clone(), Draft::view);
                orphans::note(&mut task, &end, &defined).await?;
            }
            task.finish(State::Success, None);
        }
        let outcomes = sheet.into_write(&task);
        self.target.step(task, draft, vec![outcomes])
    }

    /// The concepts that the file has a line for, if it names any parent.
    async fn defined_concepts(&mut self, task: &Task) -> Result<Arc<Fingerprints>> {
        if let Some(parents) = &self.parents {
            return Ok(parents.clone());
        }
        let parents = Fingerprints::read(&self.target.store, task, PARENTS).await?.unwrap_or_default();
        Ok(self.parents.insert(Arc::new(parents)).clone())
    }

    /// `None` if the action must wait for the next commit.
    async fn apply(
        &mut self,
        task: &mut Task,
        snapshot: &Snapshot,
        draft: &mut Option<Draft>,
        line: u64,
        action: &Action,
    ) -> Result<Option<Applied>> {
        let ledger = draft.as_ref().map_or(snapshot, Draft::snapshot).ledger_of(action)?;
        let draft = match draft {
            Some(draft) if draft.ledger() != ledger => return Ok(None),
            Some(draft) => draft,
            None => draft.insert(self.target.draft(snapshot, ledger).await?),
        };
        let mark = draft.mark();
        let applied = draft.apply(action).await?;
        if draft.overwrote_since(&mark) {
            draft.undo(mark);
            return Ok(None);
        }
        let Some((source, concept)) =
            applied.concept().filter(|_| matches!(applied.effect, Effect::Created | Effect::Updated))
        else {
            return Ok(Some(applied));
        };
        for parent in draft.missing_parents(concept)? {
            if !self.defined_concepts(task).await?.has(concept_fingerprint(&source.url, parent)) {
                draft.undo(mark);
                let message = format!("The parent {} is neither in the source nor in this file.", quoted(parent));
                return Err(Error::invalid("parent_concept_urls", message));
            }
            orphans::watch(task, source.number(), line);
        }
        Ok(Some(applied))
    }
}
