//! Ends a task that keeps killing its worker, since it would otherwise do so again at every start.
//!
//! A worker that dies can report nothing. So each run signs the task's record when it begins, and takes its signature
//! back when it ends, with an error too. A signature that the next run finds is a crash, unless this process knows better.

use std::time::Duration;

use termvault_model::{Result, Time};
use termvault_store::{Store, random_token};
use tokio::sync::{Mutex as AsyncMutex, MutexGuard};

use crate::{
    Task,
    batch::Batch,
    signatures::{OWN, TaskPosition},
    task::State,
};

const MOST_CRASHES: usize = 3;
/// Only a clock that is wrong makes a lease seem longer.
const LONGEST_LEASE: Duration = Duration::from_secs(10);

/// A crash takes all the runs of its process along. They go on one at a time, so that only the guilty one crashes again.
static AFTER_CRASH: AsyncMutex<()> = AsyncMutex::const_new(());

/// A worker's handling of one message.
pub(crate) struct Run {
    task_id: String,
    signature: String,
    _alone: Option<MutexGuard<'static, ()>>,
}

impl Run {
    /// Signs the task, or ends it if it has crashed too often. Returns the task as it then is.
    pub(crate) async fn begin(store: &Store, task: &Task) -> Result<(Self, Option<Task>)> {
        let mut alone = None;
        let mut last_read = None;
        if task.signatures.tell_of_crash() {
            alone = Some(AFTER_CRASH.lock().await);
            match task.split {
                Some(_) => outwait_leases(store).await?,
                None => last_read = Batch::last_stored(store, task).await?,
            }
        }
        let run = Self { task_id: task.id.clone(), signature: random_token(), _alone: alone };
        OWN.lock().insert(run.signature.clone());
        let sign = |task: &mut Task| {
            task.signatures.count_crash(place_of(task, last_read));
            task.signatures.open.push(run.signature.clone());
            if task.signatures.crashed.len() >= MOST_CRASHES {
                task.finish(State::Failure, Some(failure_message(task, last_read)));
            }
        };
        let task = Task::update(store, &task.id, sign).await?;
        Ok((run, task))
    }

    /// If the table cannot be reached, the signature stays, and only this process knows that it is no crash.
    pub(crate) async fn end(self, store: &Store) {
        match take_back(store, &self.task_id, &self.signature).await {
            Ok(()) => _ = OWN.lock().remove(&self.signature),
            Err(error) => tracing::warn!(task = self.task_id, %error, "the end of a run was not recorded"),
        }
    }
}

/// A panic is a crash that the process survives.
impl Drop for Run {
    fn drop(&mut self) {
        if std::thread::panicking() {
            OWN.lock().remove(&self.signature);
        }
    }
}

pub(crate) async fn take_back(store: &Store, task_id: &str, signature: &String) -> Result<()> {
    if Task::read(store, task_id).await?.is_some_and(|task| task.signatures.has(signature)) {
        Task::update(store, task_id, |task| task.signatures.take_back(signature)).await?;
    }
    Ok(())
}

/// Records that the runs of this process were stopped on purpose. Call it after the workers have been stopped.
pub async fn note_shutdown(store: &Store) -> Result<()> {
    for task in Task::unfinished(store).await? {
        for signature in &task.signatures.open {
            if OWN.lock().remove(signature) {
                take_back(store, &task.id, signature).await?;
            }
        }
    }
    Ok(())
}

/// A commit that was cut short holds its ledger for some seconds. A worker that is killed while it only waits for that
/// has not crashed over its lines, so it waits before it signs.
async fn outwait_leases(store: &Store) -> Result<()> {
    let last_end = store.heads().await?.values().filter_map(|head| head.lease).max();
    if let Some(end) = last_end {
        tokio::time::sleep(end.since(Time::now()).min(LONGEST_LEASE)).await;
    }
    Ok(())
}

/// `last_read` is the index of the last batch that a splitter has stored, and the number of its last line.
fn place_of(task: &Task, last_read: Option<(u64, u64)>) -> TaskPosition {
    match task.split {
        None => TaskPosition::Reading { stored_batches: last_read.map_or(0, |(index, _)| index + 1) },
        // Each try of a dry run starts from the first line.
        Some(_) if task.settings.test_mode => TaskPosition::Applying { steps: 0 },
        Some(_) => TaskPosition::Applying { steps: task.progress.steps },
    }
}

fn failure_message(task: &Task, last_read: Option<(u64, u64)>) -> String {
    let place = match (&task.split, last_read, task.progress.last_line) {
        (None, None, _) => "while reading the start of the file. Nothing was imported".into(),
        (None, Some((_, line)), _) => format!("while reading the file, after line {line}. Nothing was imported"),
        (Some(_), _, Some(line)) => format!("after line {line}. Later lines were not applied"),
        (Some(_), _, None) => format!("after {} of its lines. The others were not applied", task.progress.processed),
    };
    format!(
        "The import was given up, because its worker crashed {MOST_CRASHES} times at the same place, perhaps for lack \
         of memory or time. It stopped {place}."
    )
}
