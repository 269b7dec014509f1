//! Packs consecutive lines of one ledger into one commit, together with their outcomes and the cursor.

use std::{sync::Arc, time::Instant};

use termvault_model::{Action, Error, RepoUrl, Resource, Result, Time, action::Effect, input::quoted};
use termvault_service::{Applied, Draft, ExpectedLedger, Snapshot, Subject};
use termvault_store::DIRECTORY;

use super::{
    founding::Founding,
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

/// The lines that a step has taken so far.
#[derive(Clone)]
pub(super) struct Tally {
    /// With its cursor past them.
    task: Task,
    sheet: PendingResults,
    lines: usize,
    bytes: usize,
}

impl Tally {
    pub(super) fn is_full(&self) -> bool {
        self.sheet.is_full() || self.bytes >= COMMIT_BYTES
    }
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
        self.plan(task, lines, &snapshot, None, false).await
    }

    async fn ahead(&mut self, task: Task, expected: ExpectedLedger) -> Result<Option<Step>> {
        let lines = &self.batch(&task).await?[task.progress.offset..];
        let snapshot = self.target.snapshot(&task, about(lines)).await?;
        let is_directory = expected.ledger == DIRECTORY;
        let goes_on = match about(lines) {
            Some(url) => snapshot.repo(url, None).is_ok_and(|repo| repo.number() == expected.ledger),
            None => is_directory && Founding::at(lines).is_some(),
        };
        if !goes_on {
            return Ok(None);
        }
        let done = task.progress.processed;
        let draft = Draft::ahead(&snapshot, expected).for_file();
        // Other changes to the directory read more of the table than the commit that is under way can vouch for.
        let step = self.plan(task, lines, &snapshot, Some(draft), is_directory).await?;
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
        only_foundings: bool,
    ) -> Result<Step> {
        task.started.get_or_insert_with(Time::now);
        let mut tally = Tally { sheet: PendingResults::new(&task)?, task, lines: 0, bytes: 0 };
        while let Some(line) = lines.get(tally.lines).filter(|_| !tally.is_full()) {
            if self.take_founding(&mut tally, snapshot, &mut draft, lines).await? {
                continue;
            }
            let is_closed = draft.as_ref().is_some_and(|draft| draft.is_full() || draft.carries_first_commits());
            if only_foundings || is_closed || !self.take(&mut tally, snapshot, &mut draft, line).await? {
                break;
            }
        }
        let Tally { mut task, sheet, lines: taken, .. } = tally;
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

    /// Takes a new source with its content, if that comes next and fits.
    async fn take_founding(
        &mut self,
        tally: &mut Tally,
        snapshot: &Snapshot,
        draft: &mut Option<Draft>,
        lines: &[Planned],
    ) -> Result<bool> {
        let may_carry = self.target.rehearsal.is_none()
            && snapshot.caller().is_some()
            && draft.as_ref().is_none_or(|draft| draft.ledger() == DIRECTORY);
        let Some(founding) = Founding::at(&lines[tally.lines..]).filter(|_| may_carry) else { return Ok(false) };
        if draft.is_none() {
            *draft = Some(self.target.draft(snapshot, DIRECTORY).await?);
        }
        founding.plan(self, tally, draft).await
    }

    /// Applies a line and notes its outcome. False if it must wait for the next commit.
    pub(super) async fn take(
        &mut self,
        Tally { task, sheet, lines, bytes }: &mut Tally,
        snapshot: &Snapshot,
        draft: &mut Option<Draft>,
        line: &Planned,
    ) -> Result<bool> {
        let is_table = task.split.as_ref().is_some_and(|split| split.format == Format::Table);
        let mut result = match &line.action {
            _ if is_table && task.progress.failed_row == Some(line.number) => {
                Err(Error::invalid("detail", "The concept of this row failed."))
            }
            Err(error) => Err(error.clone()),
            Ok(None) => Ok(None),
            Ok(Some(action)) => match self.apply(task, snapshot, draft, line.number, action).await {
                Ok(None) => return Ok(false),
                Err(fault) if fault.is_fault() => return Err(fault),
                result => result,
            },
        };
        if let Ok(Some(applied)) = &mut result {
            if task.progress.is_settled && applied.effect != Effect::Exists {
                applied.effect = Effect::Unchanged;
            }
            *bytes += written_bytes(applied);
        }
        let report = line.report(result);
        if let Some(warning) = report.message.as_ref().filter(|_| report.is_warning) {
            task.progress.notes.add("Some lines need a look", || format!("line {}: {warning}", line.number));
        }
        if report.status == 404 && report.outcome.is_failure() {
            note_if_missing(task, snapshot, about(std::slice::from_ref(line)));
        }
        if report.outcome.is_failure() && report.kind.as_deref() == Some("Concept") {
            task.progress.failed_row = Some(line.number);
        }
        sheet.add(task, report)?;
        *lines += 1;
        Ok(true)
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
