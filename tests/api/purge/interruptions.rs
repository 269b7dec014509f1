//! A purge may stop at any write, and others may work beside it.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use termvault::backup::back_up;
use termvault_model::Number;
use termvault_store::{ledger::purge::Purge, local::Fault};
use tokio::sync::Notify;

use super::*;

/// An import that deletes an organization and creates it again does both in one commit.
async fn replace_an_organization_twice(server: &Server) {
    let _workers = termvault::workers::start(&server.app);
    server.post("/orgs/", json!({"id": "Again", "name": MARKER})).await.is(201);
    for name in [MARKER, "Third"] {
        let again = json!({"type": "Organization", "id": "Again", "name": name});
        server.import(jsonl([with(again.clone(), json!({"__action": "DELETE"})), again])).await;
    }
}

/// A server with something of each kind deleted, and the paths whose replies must not change.
async fn with_deletions() -> (Server, Vec<String>) {
    let server = Server::without_workers().await;
    replace_an_organization_twice(&server).await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "P").await;
    server.release(&source, "v1").await;
    server.add(&source, child(MARKER, &source, "P")).await;
    server.add(&source, concept("A", MARKER)).await;
    server.put(format!("{source}concepts/{MARKER}/"), concept(MARKER, "Edited")).await.is(200);
    erase(&server, format!("{source}concepts/{MARKER}/")).await;
    erase(&server, format!("{source}concepts/A/")).await;
    server.add_all(&source, "A").await;
    server.release(&source, "v2").await;
    let deleted = server.source(json!({"id": MARKER})).await;
    server.with_header("idempotency-key", "one").add(&deleted, concept("A", MARKER)).await;
    server.release(&deleted, "v1").await;
    server.delete(owner_of(&deleted)).await.is(204);
    let paths = ["concepts/", "v1/concepts/", "v2/concepts/", "concepts/P/children/", "concepts/A/versions/"];
    let paths = paths.into_iter().map(|path| format!("{source}{path}"));
    (server, paths.chain(["/orgs/Again/".into()]).collect())
}

/// Drops a purge just before its write of this number. False if it had fewer.
async fn stop_purge_at(server: &Server, write: usize) -> bool {
    let reached = Arc::new(Notify::new());
    let signal = reached.clone();
    let writes = AtomicUsize::new(0);
    server.local.faults.set(move |call| {
        let is_write = matches!(call, "PutItem" | "DeleteItem" | "TransactWriteItems");
        (is_write && writes.fetch_add(1, Ordering::Relaxed) == write).then(|| {
            signal.notify_one();
            Fault::Delay(DAY)
        })
    });
    let store = server.app.store.with_new_caches();
    let was_stopped = tokio::select! {
        () = reached.notified() => true,
        outcome = purge(&store, Duration::ZERO) => outcome.map(|_| false).unwrap(),
    };
    server.local.faults.clear();
    was_stopped
}

#[tokio::test]
async fn a_purge_that_stops_at_any_write_leaves_a_sound_store_and_can_be_finished() {
    for write in (0..).step_by(rounds(3, 1)) {
        let (server, paths) = with_deletions().await;
        let before = replies(&server, &paths).await;
        let was_stopped = stop_purge_at(&server, write).await;
        server.assert_sound().await;
        assert_eq!(replies(&server, &paths).await, before, "write {write}");
        assert_eq!(replies(&server.sibling().await.admin, &paths).await, before, "write {write}");
        purge_all(&server).await;
        assert_eq!(places(&server.app.store).await, "", "write {write}");
        if !was_stopped {
            return assert!(write > 15);
        }
    }
}

#[tokio::test]
async fn a_commit_with_more_erased_concepts_than_a_transaction_holds_is_purged() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.import(jsonl((0..120).map(|n| line(&source, "Concept", concept(&format!("C{n}"), MARKER))))).await;
    for n in 1..120 {
        erase(&server, format!("{source}concepts/C{n}/")).await;
    }
    server.put(format!("{source}concepts/C0/"), concept("C0", "Stays")).await.is(200);
    assert_eq!(purge_all(&server).await.removed, [format!("119 concepts of {source}"), "1 import task".into()]);
    assert_eq!(server.sibling().await.names(&source).await, ["C0 Stays"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn writes_beside_a_purge_are_all_kept() {
    let (server, paths) = with_deletions().await;
    let source = paths[0].trim_end_matches("concepts/");
    let writes = async {
        for n in 0..15 {
            server.add_all(source, &format!("New{n}")).await;
            server.release(source, &format!("new{n}")).await;
        }
    };
    let store = server.app.store.with_new_caches();
    tokio::join!(writes, purge(&store, Duration::ZERO)).1.unwrap();
    server.assert_sound().await;
    assert_eq!(server.sibling().await.count(format!("{source}new14/concepts/")).await, 17);
    assert_eq!(places(&server.app.store).await, "");
}

#[tokio::test]
async fn a_second_purge_takes_over_from_the_first() {
    let server = Server::without_workers().await;
    let mut first = Purge::begin(&server.app.store).await.unwrap();
    Purge::begin(&server.app.store).await.unwrap();
    assert!(first.close_ledger(Number::new(999)).await.unwrap_err().to_string().contains("Another purge has begun"));
}

#[tokio::test]
async fn a_backup_during_which_a_purge_wrote_is_refused() {
    let server = Server::without_workers().await;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("backup.zip");
    let scanning = Arc::new(Notify::new());
    let signal = scanning.clone();
    server.local.faults.set(move |call| {
        (call == "Scan").then(|| {
            signal.notify_one();
            Fault::Timeout
        })
    });
    let backup = back_up(&server.app.store, &file);
    tokio::pin!(backup);
    tokio::select! {
        () = scanning.notified() => {}
        _ = &mut backup => unreachable!(),
    }
    server.local.faults.clear();
    Purge::begin(&server.app.store).await.unwrap();
    assert!(backup.await.unwrap_err().to_string().contains("A purge ran meanwhile"));
    assert!(!file.exists());
}
