//! What versions and running imports need is kept, and the purge says so.

use termvault_model::{LedgerNumber, Time};
use termvault_store::{DIRECTORY, Head, Write, keys};

use super::*;
use crate::move_in::{export, new_repos, term};

#[tokio::test]
async fn an_erased_concept_stays_until_the_collection_version_that_holds_it_is_deleted() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add(&source, concept("A", MARKER)).await;
    let v1 = server.release(&collection_of(&server, format!("{source}concepts/A/")).await, "v1").await;
    server.export(&v1).await;
    erase(&server, format!("{source}concepts/A/")).await;
    let kept = format!("1 concept of {source} (A): {v1} is read from a state that holds them");
    assert_eq!(purge_all(&server).await, PurgeReport { kept: vec![kept], ..PurgeReport::default() });
    assert_eq!(server.sibling().await.names(&v1).await, [format!("A {MARKER}")]);

    server.delete(&v1).await.is(204);
    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
}

#[tokio::test]
async fn an_erased_concept_stays_if_a_version_of_another_source_maps_to_it() {
    let server = Server::start().await;
    let target = server.source(json!({})).await;
    server.add_all(&target, "A Unmapped").await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "B").await;
    let link = with(mapping(&source, "B", "SAME-AS", "A"), json!({"to_concept_url": format!("{target}concepts/A/")}));
    server.add(&source, link).await;
    let v1 = server.release(&source, "v1").await;
    erase(&server, format!("{target}concepts/A/")).await;
    erase(&server, format!("{target}concepts/Unmapped/")).await;
    let report = purge_all(&server).await;
    assert_eq!(report.kept, [format!("1 concept of {target} (A): a mapping in {v1} shows their names")]);
    assert_eq!(report.removed, [format!("1 concept of {target}")]);
}

#[tokio::test]
async fn a_deleted_release_stays_if_a_collections_version_pins_it() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "A").await;
    let release = server.release(&source, "r1").await;
    let v1 = server.release(&collection_of(&server, format!("{source}concepts/A/")).await, "v1").await;
    server.delete(&release).await.is(204);
    assert_eq!(purge_all(&server).await.kept, [format!("version {release}: {v1} needs it")]);
    assert_eq!(server.sibling().await.ids(format!("{v1}concepts/")).await, ["A"]);
}

#[tokio::test]
async fn a_deleted_source_stays_until_the_collection_that_pins_it_is_deleted() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add(&source, concept("A", MARKER)).await;
    let collection = collection_of(&server, format!("{source}concepts/A/")).await;
    let v1 = server.release(&collection, "v1").await;
    server.export(&v1).await;
    server.delete(&source).await.is(204);
    let kept = format!("source {source}: {v1} needs it");
    assert_eq!(purge_all(&server).await, PurgeReport { kept: vec![kept], ..PurgeReport::default() });

    server.delete(&collection).await.is(204);
    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
}

#[tokio::test]
async fn a_deleted_version_takes_its_side_ledger_along_and_leaves_the_others() {
    let server = Server::start().await;
    let (source, _) = new_repos();
    for (id, year, text) in [("v3", 2023, "Newest"), ("v2", 2022, "Older"), ("v1", 2021, MARKER)] {
        server.move_in(export(&source, id, year, json!({"concepts": [term(&source, "A", text)]}))).await;
        server.export(&format!("{source}{id}/")).await;
    }
    server.delete(format!("{source}v1/")).await.is(204);
    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
    assert_eq!(server.sibling().await.names(&format!("{source}v2/")).await, ["A Older"]);
}

#[tokio::test]
async fn a_collections_copies_stay_with_it_and_go_with_it() {
    let server = Server::start().await;
    let (source, collection) = new_repos();
    let content = json!({"concepts": [term(&source, "A", MARKER)], "references": [{"expression": format!("{source}concepts/A/")}]});
    server.move_in(export(&collection, "v1", 2021, content)).await;
    server.export(&format!("{collection}v1/")).await;
    assert_eq!(purge_all(&server).await, PurgeReport::default());
    server.delete(&collection).await.is(204);
    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
}

/// Runs the next message of the queue for this long, or for one step.
async fn work_briefly(server: &Server, queue: termvault_store::Queue, time: Duration) {
    let queues = &server.app.store.queues;
    let delivery = queues.receive(queue, false).await.unwrap().unwrap();
    let deadline = std::time::Instant::now() + time;
    termvault_api::jobs::run(&server.app, queue, &delivery.message.body, deadline).await.unwrap();
    queues.settle(delivery, true).await.unwrap();
}

/// A server without workers, with an import that has written a copy and has not ended. Returns the task's id too.
async fn with_import_under_way(source: &str, collection: &str) -> (Server, String) {
    let server = Server::without_workers().await;
    let content = json!({"concepts": [term(source, "A", MARKER)], "references": []});
    let task = server.submit("", export(collection, "v1", 2021, content)).await;
    work_briefly(&server, termvault_store::Queue::Files, DAY).await;
    while !places(&server.app.store).await.contains('R') {
        work_briefly(&server, termvault_store::Queue::Lines, Duration::ZERO).await;
    }
    (server, task)
}

#[tokio::test]
async fn a_ledger_that_a_running_import_writes_stays() {
    let (source, collection) = new_repos();
    let (server, task) = with_import_under_way(&source, &collection).await;
    let kept = "1 side ledger that no version names: an export is being imported, and may need them";
    assert_eq!(purge_all(&server).await.kept, [kept]);
    let server = server.with_workers();
    assert_eq!(server.finished(&task).await["state"], "SUCCESS");
    assert_eq!(server.sibling().await.names(&format!("{collection}v1/")).await, [format!("A {MARKER}")]);
}

#[tokio::test]
async fn a_ledger_that_a_cancelled_import_left_goes() {
    let (source, collection) = new_repos();
    let (server, task) = with_import_under_way(&source, &collection).await;
    server.delete(format!("/tasks/{task}/")).await.is(204);
    assert_eq!(purge_all(&server).await.removed, ["1 side ledger that no version names"]);
    assert_eq!(places(&server.app.store).await, "imports");
}

/// Makes the ledger's last commit look as format 1 wrote it.
async fn drop_time_of_last_erasure(store: &Store, ledger: LedgerNumber) {
    let Head { seq, .. } = store.ledger(ledger).head().await.unwrap();
    let part = store.table.get(&keys::log_part(ledger, seq, 0)).await.unwrap().unwrap();
    let text = format!("{}}}}}\n", part.text().unwrap().split(",\"at\":").next().unwrap());
    let undated = termvault_store::Item::from_text(part.key.clone(), text).with_tag(part.tag.as_ref().unwrap());
    store.table.write_all(&[Write::put(undated)]).await.unwrap();
}

#[tokio::test]
async fn an_erasure_without_a_time_counts_from_the_next_commit() {
    let server = Server::start().await;
    let store = &server.app.store;
    server.delete(server.source(json!({})).await).await.is(204);
    drop_time_of_last_erasure(store, DIRECTORY).await;
    let gone_by = async |upgraded| {
        let last = store.ledger(DIRECTORY).head().await.unwrap().seq;
        store.ledger(DIRECTORY).ended_lives(last, upgraded).await.unwrap()[0].gone_by
    };
    let upgraded = Time::now().after(DAY);
    assert_eq!(gone_by(upgraded).await, upgraded);
    let later = server.post("/orgs/", json!({"id": "Later", "name": "Later"})).await.is(201);
    assert_eq!(Some(gone_by(upgraded).await), Time::parse(later["created_on"].as_str().unwrap()));
}
