//! What both planners share: the lines that they read ahead, the state that they plan on, and the step that they make.

use std::{collections::BTreeMap, sync::Arc};

use futures::{
    FutureExt,
    future::{BoxFuture, Shared},
};
use termvault_model::{Error, LedgerNumber, RepoUrl, Result};
use termvault_service::{Credential, Draft, ExpectedLedger, Sealed, Snapshot};
use termvault_store::{Store, Write, ledger::Priority};

use crate::{Task, batch::Batch, read::lines::Line};

/// Some lines' worth of work, not yet written.
pub(super) struct Step {
    /// The task as it is afterwards.
    pub(super) task: Task,
    pub(super) writes: Writes,
}

pub(super) enum Writes {
    Commit(Box<Sealed>),
    /// The task's record and the lines' outcomes alone.
    Records(Vec<Write>),
}

/// Turns a task's lines into steps.
pub(super) trait Planner: Clone + Send + Sync + 'static {
    /// The step that follows the task's cursor. It holds its ledger's turn until it is written.
    fn next(&mut self, task: Task) -> impl Future<Output = Result<Step>> + Send;

    /// The step after one that is still being written, if it goes on in the same ledger.
    fn ahead(&mut self, task: Task, expected: ExpectedLedger) -> impl Future<Output = Result<Option<Step>>> + Send;
}

/// The store, or in a dry run the server as it would be by now.
#[derive(Clone)]
pub(super) struct ApplyTarget {
    pub(super) store: Store,
    pub(super) rehearsal: Option<Snapshot>,
}

impl ApplyTarget {
    pub(super) async fn snapshot(&self, task: &Task, about: Option<&RepoUrl>) -> Result<Snapshot> {
        match &self.rehearsal {
            Some(snapshot) => Ok(snapshot.clone()),
            None => Snapshot::open(&self.store, &Credential::Submitter(task.user), about).await,
        }
    }

    pub(super) async fn draft(&self, snapshot: &Snapshot, ledger: LedgerNumber) -> Result<Draft> {
        match self.rehearsal {
            Some(_) => Ok(Draft::rehearse(snapshot, ledger).await?.for_file()),
            None => Ok(Draft::begin(snapshot, ledger, Priority::Bulk).await?.for_file()),
        }
    }

    /// The step that stores the draft, the task and `others` together. A dry run keeps the draft to itself.
    pub(super) fn step(&mut self, mut task: Task, draft: Option<Draft>, others: Vec<Write>) -> Result<Step> {
        task.progress.steps += 1;
        let mut records = task.writes()?;
        records.extend(others);
        let writes = match draft {
            Some(mut draft) if self.rehearsal.is_none() => {
                records.into_iter().for_each(|write| draft.also(write));
                Writes::Commit(Box::new(draft.seal()?))
            }
            rehearsed => {
                self.rehearsal = rehearsed.map(Draft::settle).transpose()?.or(self.rehearsal.take());
                Writes::Records(records)
            }
        };
        Ok(Step { task, writes })
    }
}

/// A line in the form that a planner needs.
pub(super) trait Parsed: Sized + Send + Sync + 'static {
    fn parse(line: Line, task: &Task) -> Result<Self>;
}

type BatchBeingRead<T> = Shared<BoxFuture<'static, Result<Arc<[T]>>>>;

/// The batches of a task that are being read or have been.
pub(super) struct Batches<T>(BTreeMap<u64, BatchBeingRead<T>>);

impl<T> Default for Batches<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T> Clone for Batches<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Parsed> Batches<T> {
    /// The batch with this index. The one after it is read meanwhile.
    pub(super) async fn get(&mut self, store: &Store, task: &Task, index: u64) -> Result<Arc<[T]>> {
        let count = task.split.as_ref().map_or(0, |split| split.batches);
        self.0.retain(|own, _| (index..index + 2).contains(own));
        if index + 1 < count {
            self.0.entry(index + 1).or_insert_with(|| start_reading(store, task, index + 1));
        }
        self.0.entry(index).or_insert_with(|| start_reading(store, task, index)).clone().await
    }
}

fn start_reading<T: Parsed>(store: &Store, task: &Task, index: u64) -> BatchBeingRead<T> {
    let store = store.clone();
    let task = task.clone();
    let reading = tokio::spawn(async move {
        let batch = Batch::read(&store, &task, index).await?;
        let parse = move || batch.lines_from(0).map(|line| T::parse(line?, &task)).collect();
        tokio::task::spawn_blocking(parse).await.map_err(Error::internal)?
    });
    reading.map(|joined| joined.map_err(Error::internal)?).boxed().shared()
}
