//! Bulk work finishes, exactly, on a table with DynamoDB's limits. The clock is paused, and `cargo bench` has the rates.

use futures::future::join_all;
use termvault::backup::{back_up, restore};
use termvault_store::local::{Capacity, Local};

use crate::support::*;

/// Its text does not compress, so that a few hundred concepts use up a partition's units.
fn heavy_file(source: &str, count: usize) -> String {
    let noise =
        |id: usize| (0..120).map(|part| termvault_store::keys::digest(&format!("{id} {part}"))).collect::<String>();
    let heavy = |id: usize| with(concept(&id.to_string(), "Term"), json!({"extras": {"noise": noise(id)}}));
    jsonl((0..count).map(|id| line(source, "Concept", heavy(id))))
}

fn limit(local: &Local) {
    tokio::time::pause();
    *local.capacity.lock() = Some(Capacity::of_new_table());
}

/// Returns how many calls were throttled.
fn lift_limit(local: &Local) -> u64 {
    tokio::time::resume();
    local.capacity.lock().take().unwrap().throttled
}

#[tokio::test]
async fn four_imports_at_once_and_edits_meanwhile_all_arrive() {
    let near = Server::without_workers().await;
    let sources = join_all([(); 4].map(|()| near.source(json!({})))).await;
    let [api, worker] = [Distant::on(&near.local).await, Distant::on(&near.local).await];
    limit(&near.local);
    let workers = termvault::workers::start(&worker.app);
    let imports = join_all(sources.iter().map(|source| api.import(heavy_file(source, 400))));
    let edits = async {
        for round in 0..10 {
            tokio::time::sleep(std::time::Duration::from_millis(500)).await;
            api.post(&format!("{}concepts/", sources[0]), &concept(&format!("edit{round}"), "Edit")).await.is(201);
        }
    };
    let (tasks, ()) = tokio::join!(imports, edits);
    drop(workers);
    assert!(lift_limit(&near.local) > 0);

    let reader = near.sibling().await;
    for ((task, source), count) in tasks.iter().zip(&sources).zip([410, 400, 400, 400]) {
        assert_eq!((&task["state"], &task["report"]["created"]), (&json!("SUCCESS"), &json!(400)), "{task}");
        assert_eq!(reader.count(format!("{source}concepts/")).await, count);
    }
    reader.assert_sound().await;
}

#[tokio::test]
async fn a_backup_with_a_long_log_is_restored() {
    let original = Server::start().await;
    let source = original.source(json!({})).await;
    original.import(heavy_file(&source, 800)).await;
    let backup = tempfile::NamedTempFile::new().unwrap();
    back_up(&original.app.store, backup.path()).await.unwrap();
    let list = format!("{source}concepts/?verbose=true&limit=1000");
    let expected = original.read(&list).await;
    drop(original);

    let local = Local::memory().unwrap();
    let store = local.distant_store().await.unwrap();
    limit(&local);
    restore(&store, backup.path()).await.unwrap();
    assert!(local.capacity.lock().as_ref().unwrap().least_time().as_secs() >= 3);
    lift_limit(&local);
    let copy = Server::on(local.clone(), local.store().await.unwrap()).await;
    assert!(copy.read(&list).await == expected);
    copy.assert_sound().await;
}
