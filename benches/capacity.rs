//! Bulk work on a table with the limits and the latency of a new DynamoDB table, in real time.
//!
//! The API and the workers run in this process, where the connector can impose those. Each has caches of its own.

use std::time::{Duration, Instant};

use futures::future::join_all;
use termvault::backup::{back_up, restore};
use termvault_store::local::{Capacity, Local};

use crate::{
    dictionary::{self, CONCEPTS, MAPPINGS},
    measure::{note, show},
    support::*,
};

pub async fn run() {
    let imported = import_at_once("Import, with an edit every two seconds", 1).await;
    restore_from(&imported).await;
    drop(imported);
    import_at_once("Four imports of a quarter each, with the same edits", 4).await;
}

/// Does the work under the limits, and prints how close it came to them.
async fn under_limits<T>(local: &Local, name: &str, work: impl Future<Output = T>) -> T {
    *local.capacity.lock() = Some(Capacity::of_new_table());
    let started = Instant::now();
    let outcome = work.await;
    let (time, capacity) = (started.elapsed(), local.capacity.lock().take().unwrap());
    let share = 100.0 * capacity.least_time().as_secs_f64() / time.as_secs_f64();
    let result =
        format!("{}, {share:.0}% of what the limits allow, {} calls throttled", show(time), capacity.throttled);
    println!("| {name} | {result} | {} | | | |", show(capacity.least_time()));
    outcome
}

/// Imports a dictionary of CIEL's size, shared out among so many sources.
async fn import_at_once(name: &str, count: usize) -> Server {
    let near = Server::without_workers().await;
    let sources = join_all((0..count).map(|_| near.source(json!({})))).await;
    let files: Vec<_> =
        sources.iter().map(|source| dictionary::file(source, CONCEPTS / count, MAPPINGS / count)).collect();
    let [api, worker] = [Distant::on(&near.local).await, Distant::on(&near.local).await];
    let _workers = termvault::workers::start(&worker.app);
    let mut waits = Vec::new();
    let edits = async {
        loop {
            tokio::time::sleep(Duration::from_secs(2)).await;
            let edit = concept(&format!("edit{}", waits.len()), "Edit");
            let reply = api.post(&format!("{}concepts/", sources[0]), &edit).await;
            waits.push(reply.took);
            reply.is(201);
        }
    };
    let imports = under_limits(&near.local, name, join_all(files.into_iter().map(|file| api.import(file))));
    let tasks = tokio::select! {
        tasks = imports => tasks,
        () = edits => unreachable!(),
    };
    for task in tasks {
        assert_eq!(task["report"]["created"], (CONCEPTS + MAPPINGS) / count, "{task}");
    }
    waits.sort_unstable();
    note("Those edits: median, slowest", format!("{}, {}", show(waits[waits.len() / 2]), show(waits[waits.len() - 1])));
    near.assert_sound().await;
    near
}

async fn restore_from(original: &Server) {
    let backup = tempfile::NamedTempFile::new().unwrap();
    let items = back_up(&original.app.store, backup.path()).await.unwrap();
    let local = Local::memory().unwrap();
    let store = local.distant_store().await.unwrap();
    assert_eq!(under_limits(&local, "Restore its backup", restore(&store, backup.path())).await.unwrap(), items);
    assert_eq!(store.check().await.unwrap().problems, [""; 0]);
}
