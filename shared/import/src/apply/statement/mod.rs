//! Stores a statement: a version that equals the file, and a HEAD that follows the newest export.
//!
//! | Stage | What it does |
//! | --- | --- |
//! | opening | Creates the owner and the repository, and decides whether HEAD takes the export |
//! | `Lines` | Writes the repository's own items to HEAD, and a collection's copies to their ledgers |
//! | `Prune` | Takes from HEAD what an earlier export brought and this one lacks |
//! | `Side` | Unless HEAD now equals the file, writes the own items again, to a side ledger |
//! | `Link` | Gives a collection's HEAD references to the content that its own do not reach |
//! | `Close` | Makes the version, in one commit with the end of the task |
//!
//! If the version exists, `Lines` only compares, and nothing is written. Every step is committed with the task's record.

mod claim;
mod directory;
mod head;
mod kinds;
mod lines;
mod side;

use std::sync::Arc;

use termvault_model::{Error, LedgerNumber, Reference, Result, Time, exported::Home, repo::RepoPatch};
use termvault_service::{Draft, ExpectedLedger, Repository, Snapshot};
use termvault_store::{DIRECTORY, Write};

use super::step::{ApplyTarget, Batches, Parsed, Planner, Step};
use crate::{
    Task,
    batch::{Fingerprints, KEYS},
    read::lines::Line,
    statement::{
        Manifest, StatedItem,
        progress::{HeadRule, Stage, StatementProgress},
    },
    task::State,
};

struct StatedLine {
    number: u64,
    item: StatedItem,
}

impl Parsed for StatedLine {
    fn parse(line: Line, task: &Task) -> Result<Self> {
        let manifest = task.manifest().ok_or_else(|| Error::internal("The task has no manifest."))?;
        let home = Home { url: &manifest.heading.url, canonical_url: manifest.canonical_url.as_deref() };
        Ok(Self { number: line.number, item: StatedItem::read(&line.value.map_err(Error::internal)?, home)? })
    }
}

#[derive(Clone)]
pub(super) struct StatementPlanner {
    target: ApplyTarget,
    manifest: Arc<Manifest>,
    batches: Batches<StatedLine>,
    keys: Option<Arc<Fingerprints>>,
    settings: Option<Arc<RepoPatch>>,
    /// What the `Link` stage has found and not yet written.
    unlinked: Vec<Reference>,
}

/// One step in the making.
struct StatementStep {
    task: Task,
    progress: StatementProgress,
    snapshot: Snapshot,
    repo: Repository,
    draft: Option<Draft>,
    others: Vec<Write>,
}

impl Planner for StatementPlanner {
    async fn next(&mut self, task: Task) -> Result<Step> {
        match self.plan(task.clone(), None).await {
            Err(error) if !error.is_fault() => self.fail(task, &error),
            planned => planned,
        }
    }

    async fn ahead(&mut self, task: Task, expected: ExpectedLedger) -> Result<Option<Step>> {
        let goes_on = |progress: &StatementProgress| match progress.stage {
            Stage::Lines => expected.ledger != DIRECTORY,
            Stage::Side => progress.written.is_some(),
            _ => false,
        };
        if !task.progress.statement.as_ref().is_some_and(goes_on) {
            return Ok(None);
        }
        // Whatever goes wrong here is met again by `next`. So is a line for another ledger, which ends this step at once.
        let before = (task.progress.processed, task.progress.statement.as_ref().map(|own| own.side_cursor));
        let step = self.plan(task, Some(expected)).await.ok();
        Ok(step.filter(|Step { task, .. }| {
            (task.progress.processed, task.progress.statement.as_ref().map(|own| own.side_cursor)) != before
        }))
    }
}

impl StatementPlanner {
    pub(super) fn new(target: ApplyTarget, manifest: Manifest) -> Self {
        let manifest = Arc::new(manifest);
        Self { target, manifest, batches: Batches::default(), keys: None, settings: None, unlinked: Vec::new() }
    }

    async fn plan(&mut self, mut task: Task, expected: Option<ExpectedLedger>) -> Result<Step> {
        task.started.get_or_insert_with(Time::now);
        (task.state, task.error) = (State::Started, None);
        let url = self.manifest.heading.url.clone();
        let snapshot = self.target.snapshot(&task, Some(&url)).await?;
        let mut work = match task.progress.statement.take() {
            None => self.open(task, snapshot).await?,
            Some(progress) => {
                let repo = snapshot.import_target(&url, progress.repo)?;
                let draft = expected.map(|expected| Draft::ahead(&snapshot, expected).for_file());
                let mut work = StatementStep { task, progress, snapshot, repo, draft, others: Vec::new() };
                self.hold_claim(&mut work).await?;
                match work.progress.stage {
                    Stage::Lines => self.lines(&mut work).await?,
                    Stage::Prune => self.prune(&mut work).await?,
                    Stage::Side => self.side(&mut work).await?,
                    Stage::Link => self.link(&mut work).await?,
                    Stage::Close => self.close(&mut work).await?,
                }
                work
            }
        };
        work.task.progress.statement = Some(work.progress);
        self.target.step(work.task, work.draft, work.others)
    }

    fn fail(&mut self, mut task: Task, error: &Error) -> Result<Step> {
        let has_begun = |progress: &StatementProgress| progress.head != HeadRule::Stays && !task.settings.test_mode;
        let state = match task.progress.statement.as_ref().is_some_and(has_begun) {
            true => "No version was made, and HEAD may hold a part of the export.",
            false => "Nothing was imported.",
        };
        task.finish(State::Failure, Some(format!("{state} {}", error.reason())));
        self.target.step(task, None, Vec::new())
    }

    fn is_dry_run(&self) -> bool {
        self.target.rehearsal.is_some()
    }

    /// The keys of the statement's own items.
    async fn keys(&mut self, task: &Task) -> Result<Arc<Fingerprints>> {
        if let Some(keys) = &self.keys {
            return Ok(keys.clone());
        }
        let keys = Fingerprints::read(&self.target.store, task, KEYS).await?;
        let keys = keys.ok_or_else(|| Error::internal("The keys of the export's items are missing."))?;
        Ok(self.keys.insert(Arc::new(keys)).clone())
    }

    /// The repository's settings, as the file gives them.
    async fn settings(&mut self, task: &Task) -> Result<Arc<RepoPatch>> {
        if let Some(settings) = &self.settings {
            return Ok(settings.clone());
        }
        for line in self.batches.get(&self.target.store, task, 0).await?.iter() {
            if let StatedItem::Repo(settings) = &line.item {
                return Ok(self.settings.insert(Arc::new(RepoPatch::clone(settings))).clone());
            }
        }
        Err(Error::internal("The repository's line is missing."))
    }
}

impl StatementStep {
    /// The step's draft, or `None` if the step writes to another ledger, so that this one must wait for the next.
    async fn draft_of(&mut self, target: &ApplyTarget, ledger: LedgerNumber) -> Result<Option<&mut Draft>> {
        if self.draft.is_none() {
            self.draft = Some(target.draft(&self.snapshot, ledger).await?);
        }
        Ok(self.draft.as_mut().filter(|draft| draft.ledger() == ledger))
    }

    fn is_full(&self) -> bool {
        self.draft.as_ref().is_some_and(Draft::is_full)
    }

    fn batches(&self) -> u64 {
        self.task.split.as_ref().map_or(0, |split| split.batches)
    }

    fn note(&mut self, headline: &str, example: impl FnOnce() -> String) {
        self.task.progress.notes.add(headline, example);
    }

    /// Notes the state that the step's draft leaves HEAD or a copy in.
    fn follow_draft(&mut self) {
        let Some(draft) = &self.draft else { return };
        let progress = &mut self.progress;
        if draft.ledger() == progress.repo {
            progress.exact_at =
                progress.exact_at.filter(|seq| *seq == draft.base().seq).map(|_| draft.seq_afterwards());
        } else if let Some(copy) = progress.copies.iter_mut().find(|copy| copy.ledger == draft.ledger()) {
            (copy.at, copy.counts) = (draft.seq_afterwards(), draft.counts());
        }
    }
}
