//! What a process keeps in memory: within its budget, loaded once, and never stale.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use termvault::backup::{back_up, restore};
use termvault_model::RepoNumber;
use termvault_store::DIRECTORY;

use crate::support::*;

async fn ledger_of(api: &Client, source: &str) -> RepoNumber {
    api.read(source).await["uuid"].as_str().unwrap().parse().unwrap()
}

/// Counts the calls that read a log.
pub fn count_queries(server: &Server) -> Arc<AtomicUsize> {
    let queries = Arc::new(AtomicUsize::new(0));
    let counter = queries.clone();
    server.local.faults.set(move |call| {
        counter.fetch_add(usize::from(call == "Query"), Ordering::Relaxed);
        None
    });
    queries
}

/// Two sources, and a server whose budget is too small for anything.
async fn cramped() -> (Server, [String; 2]) {
    let server = Server::without_workers().await;
    let sources = [server.source(json!({})).await, server.source(json!({})).await];
    for source in &sources {
        server.add_all(source, "A B").await;
    }
    (Server::on(server.local.clone(), server.app.store.with_cache_budget(1)).await, sources)
}

#[tokio::test]
async fn the_directory_and_a_source_past_the_budget_do_not_evict_each_other() {
    let (server, [source, _]) = cramped().await;
    server.count(format!("{source}concepts/")).await;
    server.post("/orgs/", json!({"id": "New", "name": "New"})).await.is(201);
    let queries = count_queries(&server);
    assert_eq!(server.count(format!("{source}concepts/")).await, 2);
    assert_eq!(queries.load(Ordering::Relaxed), 0);
}

#[tokio::test]
async fn a_source_past_the_budget_evicts_the_one_before() {
    let (server, [first, second]) = cramped().await;
    let ledgers = [DIRECTORY, ledger_of(&server, &first).await, ledger_of(&server, &second).await];
    server.count(format!("{first}concepts/")).await;
    server.count(format!("{second}concepts/")).await;
    assert_eq!(ledgers.map(|ledger| server.app.store.ledger(ledger).cached().is_some()), [true, false, true]);
    assert_eq!(server.count(format!("{first}concepts/")).await, 2);
}

#[tokio::test]
async fn concurrent_readers_share_one_load() {
    let (server, [source, _]) = cramped().await;
    let ledger = server.app.store.ledger(ledger_of(&server, &source).await);
    let queries = count_queries(&server);
    futures::future::try_join_all((0..8).map(|_| ledger.catalog_since(2))).await.unwrap();
    assert_eq!(queries.load(Ordering::Relaxed), 1);
}

#[tokio::test]
async fn a_server_that_was_warm_before_a_restore_serves_the_restored_store() {
    let original = Server::without_workers().await;
    let source = original.source(json!({})).await;
    original.add_all(&source, "A").await;
    let backup = tempfile::NamedTempFile::new().unwrap();
    back_up(&original.app.store, backup.path()).await.unwrap();
    // Its directory gets further than the backup's, and it reserves numbers that the backup has used.
    let warm = Server::without_workers().await;
    for id in ["One", "Two"] {
        warm.post("/orgs/", json!({"id": id, "name": id})).await.is(201);
        warm.delete(format!("/orgs/{id}/")).await.is(204);
    }
    restore(&warm.app.store.with_new_caches(), backup.path()).await.unwrap();
    assert_eq!(warm.ids(format!("{source}concepts/")).await, ["A"]);
    let added = warm.add(&source, concept("B", "Added")).await;
    warm.post("/orgs/", json!({"id": "Three", "name": "Three"})).await.is(201);
    assert_eq!(added["id"], "B");
    warm.assert_sound().await;
}
