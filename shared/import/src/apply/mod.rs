//! The apply worker: writes a task's lines commit by commit, and plans each while the one before it is on its way.

mod edits;
mod founding;
mod orphans;
mod report;
mod saving;
mod statement;
mod step;

use std::time::Instant;

use edits::EditPlanner;
use saving::Saving;
use statement::StatementPlanner;
use step::{ApplyTarget, Planner, Step, Writes};
use termvault_model::{Error, Result};
use termvault_service::{Credential, Snapshot};
use termvault_store::{Store, TransactionOutcome, ledger::CommitOutcome};
use tokio::task::JoinSet;

pub(crate) use crate::statement::progress::StatementProgress;
use crate::{
    Task,
    crashes::Run,
    task::{Progress, State},
};

struct Worker<'a, P> {
    store: &'a Store,
    task: Task,
    planner: P,
    saving: Saving<'a>,
}

/// Handles a message of the lines queue: applies what is left of the batches up to the one that it names.
pub async fn run(store: &Store, id: &str, last: u64, deadline: Instant) -> Result<()> {
    let Some(task) = Task::read(store, id).await? else { return Ok(()) };
    if task.is_finished() {
        return task.wake_next(store).await;
    }
    let is_due = task.split.is_some() && (task.settings.test_mode || task.has_work_up_to(last));
    if !is_due || (task.state == State::Pending && !task.is_first_in_lane(store).await?) {
        return Ok(());
    }
    let (run, task) = Run::begin(store, &task).await?;
    let steps_before = task.as_ref().map_or(0, |task| task.progress.steps);
    let outcome = apply(store, task, last, deadline).await;
    run.end(store).await;
    let Err(fault) = outcome else { return Ok(()) };
    // A queue gives a message up after five failures, however much was done between them. A new one starts that count anew.
    match Task::read(store, id).await {
        Ok(Some(task)) if task.progress.steps > steps_before && !task.settings.test_mode => {
            tracing::warn!(task = id, error = %fault, "an import goes on after a fault");
            store.enqueue(&[task.job_up_to(last)]).await
        }
        _ => Err(fault),
    }
}

async fn apply(store: &Store, mut current: Option<Task>, last: u64, deadline: Instant) -> Result<()> {
    while let Some(mut task) = current {
        if task.is_finished() {
            return task.wake_next(store).await;
        }
        let id = task.id.clone();
        let target = ApplyTarget { store: store.clone(), rehearsal: rehearsal(store, &mut task, deadline).await? };
        let is_done = match task.manifest().cloned() {
            Some(manifest) => work(store, task, StatementPlanner::new(target, manifest), last, deadline).await?,
            None => work(store, task, EditPlanner::new(target), last, deadline).await?,
        };
        if is_done {
            break;
        }
        // Another has changed the task, by cancelling it or by working on it, so the work starts again from its record.
        current = Task::read(store, &id).await?;
    }
    Ok(())
}

/// The state to rehearse on, if the task is to write nothing.
async fn rehearsal(store: &Store, task: &mut Task, deadline: Instant) -> Result<Option<Snapshot>> {
    if task.settings.test_mode {
        task.progress = Progress::default();
    }
    let may_settle = task.progress.processed == 0 && task.split.as_ref().is_some_and(|split| split.has_repeats);
    if !(may_settle || task.settings.test_mode || task.progress.is_settled) {
        return Ok(None);
    }
    let start = Snapshot::open(store, &Credential::Submitter(task.user), None).await?;
    if may_settle {
        let halfway = Instant::now() + deadline.saturating_duration_since(Instant::now()) / 2;
        task.progress.is_settled = EditPlanner::changes_nothing(&start, task.clone(), halfway).await?;
    }
    Ok((task.settings.test_mode || task.progress.is_settled).then_some(start))
}

/// False if the task was changed by another.
async fn work(store: &Store, task: Task, planner: impl Planner, last: u64, deadline: Instant) -> Result<bool> {
    let mut worker = Worker { store, task, planner, saving: Saving::new(store, deadline) };
    let is_done = worker.work(last, deadline).await?;
    worker.saving.finish().await;
    Ok(is_done)
}

impl<P: Planner> Worker<'_, P> {
    async fn work(&mut self, last: u64, deadline: Instant) -> Result<bool> {
        let mut backoff = self.store.table.race_backoff();
        let mut ahead = None;
        while self.task.has_work_up_to(last) {
            let (was_ahead, step) = match ahead.take() {
                Some(step) => (true, step),
                None => (false, self.planner.next(self.task.clone()).await?),
            };
            let mut planning = self.plan_ahead(&step, last);
            match self.write(step).await? {
                CommitOutcome::Committed => backoff = self.store.table.race_backoff(),
                // It held no turn. The next try does, so editors cannot starve an import.
                CommitOutcome::Lost if was_ahead => continue,
                CommitOutcome::Lost => {
                    backoff.pause().await?;
                    continue;
                }
                CommitOutcome::Refused => return Ok(false),
            }
            if Instant::now() >= deadline && self.task.has_work_up_to(last) {
                return self.hand_over(last).await.map(|()| true);
            }
            if let Some(planned) = planning.join_next().await {
                (self.planner, ahead) = planned.map_err(Error::internal)??;
            }
        }
        self.task.wake_next(self.store).await?;
        Ok(true)
    }

    /// In a task of its own, which ends when the set is dropped.
    fn plan_ahead(&self, step: &Step, last: u64) -> JoinSet<Result<(P, Option<Step>)>> {
        let mut planning = JoinSet::new();
        if let Step { task, writes: Writes::Commit(sealed) } = step
            && task.has_work_up_to(last)
        {
            let mut planner = self.planner.clone();
            let task = task.clone();
            let expected = sealed.expected();
            planning.spawn(async move { planner.ahead(task, expected).await.map(|step| (planner, step)) });
        }
        planning
    }

    async fn write(&mut self, Step { task, writes, .. }: Step) -> Result<CommitOutcome> {
        let outcome = match writes {
            Writes::Commit(sealed) => {
                let ledger = sealed.expected().ledger;
                let outcome = sealed.commit().await?;
                let lines = task.progress.processed.saturating_sub(self.task.progress.processed);
                self.saving.after_commit(ledger, lines as usize).await;
                outcome
            }
            Writes::Records(records) => match self.store.table.transact(&records).await? {
                TransactionOutcome::Done => CommitOutcome::Committed,
                TransactionOutcome::Refused { .. } => CommitOutcome::Refused,
            },
        };
        if outcome.is_committed() {
            self.task = task;
        }
        Ok(outcome)
    }

    async fn hand_over(&self, last: u64) -> Result<()> {
        if !self.task.settings.test_mode {
            return self.store.enqueue(&[self.task.job_up_to(last)]).await;
        }
        let cause = "A dry run must fit in one run of a worker, and this one took too long. Check the file in parts.";
        Task::update(self.store, &self.task.id, |task| task.finish(State::Failure, Some(cause.into()))).await.map(drop)
    }
}
