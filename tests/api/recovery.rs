//! A point-in-time restore may hold a part of a transaction. Here the tests tear the table themselves.

use std::collections::BTreeMap;

use termvault::{
    backup::{back_up, restore},
    check::repair,
};
use termvault_store::{Item, Key, Store, Write, keys, local::Local};

use crate::support::*;

async fn items_of(store: &Store) -> BTreeMap<Key, Item> {
    let mut items = BTreeMap::new();
    let mut after = None;
    loop {
        let page = store.table.scan_page(after.as_ref()).await.unwrap();
        items.extend(page.items.into_iter().map(|item| (item.key.clone(), item)));
        let Some(next) = page.next else { return items };
        after = Some(next);
    }
}

/// The items that are new or changed.
fn written(before: &BTreeMap<Key, Item>, after: &BTreeMap<Key, Item>) -> Vec<Key> {
    let is_same = |item: &Item| before.get(&item.key).is_some_and(|old| old.text().unwrap() == item.text().unwrap());
    after.values().filter(|item| !is_same(item)).map(|item| item.key.clone()).collect()
}

/// A server on a new table, which holds `after` but for these keys, at which it holds `before`.
async fn torn(before: &BTreeMap<Key, Item>, after: &BTreeMap<Key, Item>, left_out: &[Key]) -> Server {
    let local = Local::memory().unwrap();
    let store = local.store().await.unwrap();
    let items = after.keys().filter_map(|key| if left_out.contains(key) { before.get(key) } else { after.get(key) });
    store.table.write_all(&items.cloned().map(Write::put).collect::<Vec<_>>()).await.unwrap();
    Server::on(local, store).await
}

async fn repaired(server: &Server) -> String {
    let mut told = String::new();
    repair(&server.app.store.with_new_caches(), |line| told += &format!("{line}\n")).await.unwrap();
    server.assert_sound().await;
    told
}

fn child(source: &str) -> Value {
    let more = json!({"parent_concept_urls": [format!("{source}concepts/A/")], "mappings": [external("B54")]});
    with(concept("B", "Child"), more)
}

#[tokio::test]
async fn whatever_part_of_a_commit_is_missing_the_rest_is_dropped_and_named() {
    let original = Server::without_workers().await;
    let source = original.source(json!({})).await;
    original.add_all(&source, "A").await;
    let before = items_of(&original.app.store).await;
    original.add(&source, child(&source)).await;
    let after = items_of(&original.app.store).await;
    let commit = written(&before, &after);
    assert_eq!(commit.len(), 5, "the head, the log, two revisions and the children: {commit:?}");

    for missing in 1..(1 << commit.len()) - 1 {
        let left_out: Vec<Key> =
            (0..commit.len()).filter(|bit| missing & (1 << bit) != 0).map(|bit| commit[bit].clone()).collect();
        let server = torn(&before, &after, &left_out).await;
        let backup = tempfile::NamedTempFile::new().unwrap();
        let refusal = back_up(&server.app.store, backup.path()).await.unwrap_err().to_string();
        assert!(refusal.contains("check --repair") && refusal.contains(&source), "{left_out:?}: {refusal}");

        let told = repaired(&server).await;
        let has_trace =
            commit.iter().any(|key| !left_out.contains(key) && (key.pk.starts_with("L#") || key.pk.ends_with("#B")));
        assert!(
            told.contains(if has_trace { "commit 2: the change to concept B" } else { &source }),
            "{left_out:?}: {told}"
        );
        // The next commit takes the number of the dropped one, and must bring nothing of it to light.
        server.add_all(&source, "C").await;
        let reader = server.sibling().await;
        assert_eq!(sorted(reader.ids(format!("{source}concepts/")).await), ["A", "C"], "{left_out:?}");
        reader.get(format!("{source}concepts/B/")).await.is(404);
        assert_eq!(reader.count(format!("{source}concepts/A/children/")).await, 0);
        reader.assert_sound().await;
    }
}

#[tokio::test]
async fn a_revision_that_an_earlier_commit_lacks_is_written_from_the_log() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "A").await;
    server.add_all(&source, "B").await;
    let ledger = server.read(&source).await["uuid"].as_str().unwrap().parse().unwrap();
    let lost = keys::revision(ledger, termvault_model::Kind::Concept, "A", 1);
    server.app.store.table.write_all(&[Write::delete(lost)]).await.unwrap();
    assert_eq!(repaired(&server).await, format!("{source} lacks items of commit 1.\n"));
    assert_eq!(server.sibling().await.read(format!("{source}concepts/A/")).await["id"], "A");
}

#[tokio::test]
async fn a_version_of_a_dropped_commit_goes_and_the_import_is_doubted_and_a_backup_then_restores() {
    let original = Server::start().await;
    let source = original.source(json!({})).await;
    original.add_all(&source, "A").await;
    original.release(&source, "v1").await;
    let before = items_of(&original.app.store).await;
    let task = original.import(jsonl([line(&source, "Concept", child(&source))])).await;
    original.release(&source, "v2").await;
    let after = items_of(&original.app.store).await;
    let ledger = original.read(&source).await["uuid"].as_str().unwrap().parse().unwrap();
    let server = torn(&before, &after, &[keys::log_part(ledger, 2, 0)]).await;

    let told = repaired(&server).await;
    assert!(told.contains(&format!("Dropped: The version v2 of {source}")), "{told}");
    let task = server.read(format!("/tasks/{}/", task["task"].as_str().unwrap())).await;
    assert!(task.to_string().contains("Send the file again"), "{task}");

    let backup = tempfile::NamedTempFile::new().unwrap();
    back_up(&server.app.store, backup.path()).await.unwrap();
    let fresh = Server::start().await;
    restore(&fresh.app.store.with_new_caches(), backup.path()).await.unwrap();
    assert_eq!(fresh.ids(format!("{source}latest/concepts/")).await, ["A"]);
    fresh.add(&source, child(&source)).await;
    assert_eq!(
        fresh.export(&fresh.release(&source, "v2").await).await.unzipped()["concepts"].as_array().unwrap().len(),
        2
    );
    fresh.assert_sound().await;
}

#[tokio::test]
async fn a_torn_directory_loses_only_its_last_commit() {
    let original = Server::without_workers().await;
    let source = original.source(json!({})).await;
    original.add_all(&source, "A").await;
    let before = items_of(&original.app.store).await;
    original.post("/orgs/", json!({"id": "Late", "name": "Late"})).await.is(201);
    let after = items_of(&original.app.store).await;
    for key in written(&before, &after).into_iter().filter(|key| key.pk != keys::numbers().pk) {
        let server = torn(&before, &after, std::slice::from_ref(&key)).await;
        assert!(repaired(&server).await.contains("The directory is torn"), "{key:?}");
        assert_eq!(server.ids(format!("{source}concepts/")).await, ["A"]);
        server.post("/orgs/", json!({"id": "Late", "name": "Late"})).await.is(201);
        server.assert_sound().await;
    }
}

#[tokio::test]
async fn warm_servers_notice_that_the_table_was_put_back() {
    let warm = Server::without_workers().await;
    let source = warm.source(json!({})).await;
    warm.add_all(&source, "A").await;
    let before = items_of(&warm.app.store).await;
    warm.add_all(&source, "Gone").await;
    let idle = warm.sibling().await;
    for server in [&warm, &idle] {
        assert_eq!(server.count(format!("{source}concepts/")).await, 2);
    }
    let after = items_of(&warm.app.store).await;
    let put_back = |key: Key| before.get(&key).cloned().map_or(Write::delete(key), Write::put);
    let writes: Vec<Write> = written(&before, &after).into_iter().map(put_back).collect();
    warm.app.store.table.write_all(&writes).await.unwrap();

    assert_eq!(warm.ids(format!("{source}concepts/")).await, ["A"]);
    // The head is then at the commit that the idle server has cached, with other content.
    warm.add_all(&source, "New").await;
    assert_eq!(sorted(idle.ids(format!("{source}concepts/")).await), ["A", "New"]);
}

#[tokio::test]
async fn a_repair_is_refused_beside_a_server_and_a_check_is_not() {
    let data = tempfile::tempdir().unwrap();
    let folder = data.path().to_str().unwrap();
    let process = Process::serve(data.path());
    let (status, output) = command(&["check", "--repair", "--data", folder]).await;
    assert!(status == 2 && output.contains("another Termvault process"), "{output}");
    assert_eq!(command(&["check", "--data", folder]).await.0, 0);
    process.stop();
    let (status, output) = command(&["check", "--repair", "--data", folder]).await;
    assert!(status == 0 && output.contains("0 problems") && !output.contains("Dropped"), "{output}");
}
