//! Each kind of deletion, and each place that it must leave.

use termvault::{backup::back_up, purge::rehearse};
use termvault_model::{Number, Time};
use termvault_store::{Item, Write, keys, local::Fault};

use super::*;

/// Enough for a checkpoint, and for a commit that is staged.
fn filling(source: &str, text: &str) -> String {
    jsonl((0..300).map(|n| line(source, "Concept", concept(&format!("C{n}"), &format!("{text} {n}")))))
}

async fn wait_for_checkpoint(server: &Server) {
    while server.app.store.blobs.list("checkpoints").await.unwrap().is_empty() {
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

#[tokio::test]
async fn a_deleted_source_leaves_every_place_and_the_next_backup() {
    let server = Server::start().await;
    let source = server.source(json!({"id": MARKER, "description": MARKER})).await;
    server.import(filling(&source, MARKER)).await;
    server.with_header("idempotency-key", "one").add(&source, concept("A", MARKER)).await;
    server.export(&server.release(&source, "v1").await).await;
    wait_for_checkpoint(&server).await;
    server.delete(&source).await.is(204);
    assert_eq!(places(&server.app.store).await, "L R answer checkpoints exports imports task");

    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
    let backup = tempfile::NamedTempFile::new().unwrap();
    back_up(&server.app.store, backup.path()).await.unwrap();
    assert!(!file_has_marker(&std::fs::read(backup.path()).unwrap()));
    assert_eq!(purge_all(&server).await, PurgeReport::default());
}

#[tokio::test]
async fn a_deleted_organization_takes_its_repositories_and_versions_along() {
    let server = Server::start().await;
    let source = server.source(json!({"description": MARKER})).await;
    server.add(&source, concept("A", MARKER)).await;
    server.export(&server.release(&source, "v1").await).await;
    server.delete(owner_of(&source)).await.is(204);
    let removed = purge_all(&server).await.removed;
    assert_eq!(removed, [format!("source {source}"), format!("organization {}", owner_of(&source)), "1 export".into()]);
    assert_eq!(places(&server.app.store).await, "");
}

#[tokio::test]
async fn an_erased_concept_and_mapping_go_with_their_history_and_the_rest_stays() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.import(filling(&source, "Plain")).await;
    server.release(&source, "before").await;
    let erased = format!("{source}concepts/{MARKER}/");
    server.add(&source, child(MARKER, &source, "C1")).await;
    server.add(&source, child("Sibling", &source, "C1")).await;
    server.put(&erased, concept(MARKER, &MARKER.repeat(100))).await.is(200);
    let mapping = server
        .add(
            &source,
            with(mapping(&source, "C1", "SAME-AS", "C2"), json!({"comment": MARKER, "extras": {"a": MARKER}})),
        )
        .await;
    erase(&server, mapping["url"].as_str().unwrap().into()).await;
    erase(&server, erased).await;
    server.release(&source, "after").await;
    let paths = ["", "before/concepts/", "after/concepts/", "concepts/C1/children/", "concepts/C1/versions/"];
    let paths = paths.map(|path| format!("{source}{path}"));
    let before = replies(&server, &paths).await;
    assert!(places(&server.app.store).await.starts_with("K L R"));

    assert_eq!(purge_all(&server).await.removed, [format!("1 concept and 1 mapping of {source}")]);
    assert_eq!(places(&server.app.store).await, "");
    assert_eq!(replies(&server, &paths).await, before);
    assert_eq!(replies(&server.sibling().await.admin, &paths).await, before);
}

#[tokio::test]
async fn a_new_concept_of_an_erased_ones_id_keeps_its_own_history() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add(&source, concept("A", MARKER)).await;
    erase(&server, format!("{source}concepts/A/")).await;
    server.add(&source, concept("A", "First")).await;
    server.put(format!("{source}concepts/A/"), concept("A", "Second")).await.is(200);
    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
    assert_eq!(
        column(&server.read(format!("{source}concepts/A/versions/")).await, "display_name"),
        ["Second", "First"]
    );
}

#[tokio::test]
async fn an_organization_that_one_file_deletes_and_creates_anew_loses_its_first_life() {
    let server = Server::start().await;
    server.post("/orgs/", json!({"id": "Again", "name": MARKER})).await.is(201);
    let again = json!({"type": "Organization", "id": "Again", "name": "Second"});
    server.import(jsonl([with(again.clone(), json!({"__action": "DELETE"})), again])).await;
    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
    assert_eq!(server.sibling().await.read("/orgs/Again/").await["name"], "Second");
}

#[tokio::test]
async fn an_erased_user_leaves_with_their_imports_and_tokens() {
    let server = Server::start().await;
    let account = json!({"username": MARKER, "email": format!("{MARKER}@example.org"), "password": "correct horse"});
    let created = server.with_header("idempotency-key", "user").post("/users/", account).await.is(201);
    let user = server.with_token(&created["token"]);
    user.import(jsonl([json!({"type": "Nonsense", "id": MARKER})])).await;
    erase(&server, format!("/users/{MARKER}/")).await;
    assert_eq!(places(&server.app.store).await, "L R answer imports task tasks");
    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
    assert_eq!(server.app.store.table.get(&keys::token(user.token.as_ref().unwrap())).await.unwrap(), None);
}

#[tokio::test]
async fn the_answers_and_tasks_of_other_sources_stay() {
    let server = Server::start().await;
    let deleted = server.source(json!({})).await;
    let other = server.repo(&owner_of(&deleted), "sources", json!({"id": "Terms2"})).await;
    let keyed = server.with_header("idempotency-key", "one");
    let first = keyed.add(&other, concept("A", "Plain")).await;
    let task = server.import(jsonl([line(&other, "Concept", concept("B", "Plain"))])).await;
    server.delete(&deleted).await.is(204);
    purge_all(&server).await;
    assert_eq!(keyed.add(&other, concept("A", "Plain")).await, first);
    assert_eq!(server.finished(task["id"].as_str().unwrap()).await["lines"], task["lines"]);
}

#[tokio::test]
async fn an_item_that_has_expired_is_not_left_to_the_table() {
    let server = Server::start().await;
    let expired = Item::new(keys::answer(Number::new(1), "old", 0), &MARKER).unwrap().expiring(Time(1));
    server.app.store.table.write_all(&[Write::put(expired)]).await.unwrap();
    assert_eq!(places(&server.app.store).await, "answer");
    purge_all(&server).await;
    assert_eq!(places(&server.app.store).await, "");
}

#[tokio::test]
async fn a_recent_deletion_stays() {
    let server = Server::start().await;
    let deleted = server.source(json!({})).await;
    let living = server.source(json!({})).await;
    server.add(&deleted, concept("A", MARKER)).await;
    server.add(&living, concept("A", MARKER)).await;
    server.delete(&deleted).await.is(204);
    erase(&server, format!("{living}concepts/A/")).await;
    assert_eq!(purge(&server.app.store, DAY).await.unwrap(), PurgeReport { too_recent: 2, ..PurgeReport::default() });
    assert_eq!(purge_all(&server).await.removed, [format!("source {deleted}"), format!("1 concept of {living}")]);
}

#[tokio::test]
async fn a_dry_run_writes_nothing_and_tells_what_the_purge_does() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    server.add(&source, concept("A", MARKER)).await;
    server.delete(&source).await.is(204);
    let is_write = |call: &str| matches!(call, "PutItem" | "DeleteItem" | "TransactWriteItems");
    server.local.faults.set(move |call| is_write(call).then_some(Fault::ServerError));
    let rehearsed = rehearse(&server.app.store, Duration::ZERO).await.unwrap();
    server.local.faults.clear();
    assert_eq!(rehearsed.removed, [format!("source {source}")]);
    assert_eq!(purge_all(&server).await, rehearsed);
}

#[tokio::test]
async fn a_warm_server_that_missed_the_erasure_does_not_bring_the_concept_back() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "A").await;
    let v1 = server.release(&source, "v1").await;
    server.add(&source, concept("X", MARKER)).await;
    let warm = server.sibling().await;
    assert_eq!(warm.count(format!("{source}concepts/")).await, 2);
    erase(&server, format!("{source}concepts/X/")).await;
    purge_all(&server).await;
    assert_eq!(warm.ids(format!("{v1}concepts/")).await, ["A"]);
    assert_eq!(warm.ids(format!("{source}concepts/")).await, ["A"]);
    warm.add_all(&source, "X").await;
    server.assert_sound().await;
}
