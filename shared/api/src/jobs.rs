//! What the workers do with a queue's message, with a dead letter, and on the timer.

use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

use futures::future::BoxFuture;
use termvault_http::App;
use termvault_import::{Task, apply, split, task::PARTS_KEPT};
use termvault_model::{Result, Time};
use termvault_service::{checkpoints, exports::Export};
use termvault_store::{DIRECTORY, Job, Queue, RetryPolicy};

use crate::exports;

/// Work that has shown no progress for this long is queued again. Doing it twice is harmless.
pub const STALLED: Duration = Duration::from_secs(120);
/// For how long after its deadline a job may still wait for the table, so as to store its place.
pub const HANDING_OVER: Duration = Duration::from_secs(25);
const REPLIES_KEPT: Duration = Duration::from_secs(2 * 24 * 3600);
/// A younger export may belong to a version that the directory does not name yet.
const UNUSED_KEPT: Duration = Duration::from_secs(24 * 3600);

/// Past the deadline, what is left goes into a new message. After an error the message must be delivered again.
///
/// The future is boxed here so that the workers are compiled in this crate. That of an `async fn` is compiled in the
/// crate that awaits it, and the binaries' own crates are hardly optimised.
#[inline(never)]
pub fn run<'a>(app: &'a App, queue: Queue, message: &'a str, deadline: Instant) -> BoxFuture<'a, Result<()>> {
    Box::pin(work(app, queue, message, deadline))
}

async fn work(app: &App, queue: Queue, message: &str, deadline: Instant) -> Result<()> {
    let store = &app.store.with_policy(RetryPolicy::WORKER.until(deadline + HANDING_OVER));
    let job = Job::parse(queue, message).inspect_err(|error| tracing::error!(%error, "a message is unreadable"))?;
    let outcome = match &job {
        Job::Split { task } => split::run(store, task, &app.fetcher, deadline).await,
        // Boxed, since its future nests too deeply to be part of another.
        Job::Apply { task, last_batch } => Box::pin(apply::run(store, task, *last_batch, deadline)).await,
        Job::Export { repo, version } => exports::worker::build_zip(store, *repo, *version, deadline).await,
        Job::Convert { repo, version, format } => {
            exports::worker::convert(store, *repo, *version, format, deadline).await
        }
        Job::Checkpoint { ledger, at } => checkpoints::write(store, *ledger, *at, deadline).await,
        Job::Replace { ledger, file } => checkpoints::replace_file(store, *ledger, *file, deadline).await,
    };
    if let Err(error) = &outcome {
        tracing::error!(queue = queue.name(), job = message, %error, "a job failed");
        if let Job::Split { task } | Job::Apply { task, .. } = &job {
            _ = Task::note_fault(store, task, error).await;
        }
    }
    outcome
}

/// Ends the work of a message that has failed too often, so that nothing stays unfinished for ever.
pub async fn give_up(app: &App, queue: Queue, message: &str) -> Result<()> {
    tracing::error!(queue = queue.name(), job = message, "a job is given up");
    let store = &app.store;
    match Job::parse(queue, message) {
        Ok(Job::Split { task }) => Task::give_up(store, &task, None).await,
        Ok(Job::Apply { task, last_batch }) => Task::give_up(store, &task, Some(last_batch)).await,
        Ok(Job::Export { repo, version }) => {
            match Export::read(store, repo, version).await?.filter(Export::is_building) {
                Some(export) => export.forget(store).await,
                None => Ok(()),
            }
        }
        // None of these has a record that would stay open.
        Ok(Job::Convert { .. } | Job::Checkpoint { .. } | Job::Replace { .. }) | Err(_) => Ok(()),
    }
}

pub async fn sweep(app: &App, idle: Duration) -> Result<()> {
    Task::sweep(&app.store, idle).await?;
    Export::sweep(&app.store, idle).await
}

/// Deletes files that nothing needs any more. On AWS, the bucket's lifecycle rules do this.
pub async fn remove_old_files(app: &App) -> Result<()> {
    let blobs = &app.store.blobs;
    for (folder, kept) in [("imports", PARTS_KEPT), ("uploads", PARTS_KEPT), ("replies", REPLIES_KEPT)] {
        for blob in blobs.list(folder).await?.into_iter().filter(|blob| blob.modified.after(kept) < Time::now()) {
            blobs.delete(&blob.path).await?;
        }
    }
    Ok(())
}

/// Deletes the checkpoints and exports that nothing reads any more, and asks for the checkpoints that are lacking.
pub async fn tend_derived_files(app: &App) -> Result<()> {
    let store = &app.store;
    store.tend_checkpoints().await?;
    let directory = store.ledger(DIRECTORY).catalog_since(store.ledger(DIRECTORY).head().await?.seq).await?;
    let heads = directory.living_repos().map(|repo| repo.number.of_head());
    let versions = directory.living_versions().map(|version| version.number).chain(heads);
    let in_use: BTreeSet<u32> = versions.map(|version| version.get()).collect();
    // The paths are exports/REPOSITORY/VERSION/….
    for blob in store.blobs.list("exports").await? {
        let version = blob.path.split('/').nth(2).and_then(|number| number.parse().ok());
        if version.is_some_and(|version| !in_use.contains(&version)) && blob.modified.after(UNUSED_KEPT) < Time::now() {
            store.blobs.delete(&blob.path).await?;
        }
    }
    Ok(())
}
