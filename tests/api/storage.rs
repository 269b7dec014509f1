//! The stored format, backups, and the check of invariants.

use std::path::Path;

use termvault::backup::{back_up, restore};
use termvault_store::{FORMAT, Item, Write, keys, local::Local};

use crate::{mutation::large_creation, support::*};

async fn restored(backup: &Path) -> Server {
    let local = Local::memory().unwrap();
    restore(&local.store().await.unwrap(), backup).await.unwrap();
    Server::on(local.clone(), local.store().await.unwrap()).await.with_workers()
}

/// tests/fixtures/README.md says how the fixture was made. It must never be made again: a new format gets a new one.
#[tokio::test]
async fn a_data_folder_of_format_1_opens_whole() {
    let data = tempfile::tempdir().unwrap();
    zip::ZipArchive::new(std::io::Cursor::new(include_bytes!("../fixtures/format-1.zip")))
        .unwrap()
        .extract(data.path())
        .unwrap();
    let process = Process::serve(data.path());
    let api = &process.admin;
    let expected: Value = serde_json::from_slice(&std::fs::read(data.path().join("replies.json")).unwrap()).unwrap();
    for (path, reply) in expected.as_object().unwrap() {
        assert_holds(reply, &api.read(path).await, path);
    }
    let login = api.post("/users/login/", json!({"username": "editor", "password": "correct horse"})).await.is(200);
    assert_eq!(
        api.with_token(&login["token"]).add("/orgs/O/sources/S/", with(concept("", "Next"), json!({"id": null}))).await
            ["id"],
        "2"
    );
    assert_eq!(api.export("/orgs/O/sources/S/v1/").await.unzipped()["id"], "v1");
    api.post("/orgs/O/sources/", json!({"id": "S", "name": "Again"})).await.refuses(400, "has a source");
    api.post("/orgs/O/collections/", json!({"id": "S", "name": "Beside it"})).await.is(201);
    let again = api.import(api.export("/orgs/O/sources/S/v1/").await.bytes).await;
    assert_eq!((&again["state"], &again["report"]["created"]), (&json!("SUCCESS"), &json!(0)));
    assert_eq!(command(&["check", "--data", data.path().to_str().unwrap()]).await.0, 0);
}

/// A later release may add fields, and may not change any.
fn assert_holds(then: &Value, now: &Value, at: &str) {
    match (then, now) {
        (Value::Object(then), Value::Object(_)) => {
            then.iter().for_each(|(field, value)| assert_holds(value, &now[field], &format!("{at} {field}")))
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            then.iter().zip(now).for_each(|(then, now)| assert_holds(then, now, at))
        }
        _ => assert_eq!(now, then, "{at}"),
    }
}

#[tokio::test]
async fn a_newer_format_is_refused_by_name() {
    let local = Local::memory().unwrap();
    local
        .store()
        .await
        .unwrap()
        .table
        .write_all(&[Write::put(Item::new(keys::format(), &(FORMAT + 1)).unwrap())])
        .await
        .unwrap();
    assert!(local.store().await.err().unwrap().to_string().contains(&format!("has format {}", FORMAT + 1)));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_made_during_writes_is_whole_and_has_the_history() {
    let server = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    let task = server.import(EXAMPLE).await["id"].take();
    let source = server.source(json!({})).await;
    let file = folder.path().join("backup.zip");
    server.add_all(&source, "A").await;
    server.put(format!("{source}concepts/A/"), concept("A", "Renamed")).await.is(200);
    let v1 = server.release(&source, "v1").await;
    server.local.faults.set(|call| {
        (call == "Scan").then_some(termvault_store::local::Fault::Delay(std::time::Duration::from_millis(700)))
    });
    let writes = async {
        for n in 0.. {
            server.mutate(large_creation(&source, &format!("C{n}"), 1, 110)).await;
        }
    };
    tokio::select! {
        () = writes => unreachable!(),
        outcome = async { tokio::time::sleep(std::time::Duration::from_millis(500)).await; back_up(&server.app.store, &file).await } => outcome.unwrap(),
    };
    let copy = restored(&file).await;
    copy.assert_sound().await;
    assert_eq!(
        copy.count(format!("{source}mappings/")).await,
        110 * (copy.count(format!("{source}concepts/")).await - 1)
    );
    for path in [
        format!("{source}concepts/A/versions/"),
        "/orgs/Clinic/sources/Terms/concepts/?q=malaria".into(),
        format!("/tasks/{}/?result=json", task.as_str().unwrap()),
    ] {
        assert_eq!(copy.read(&path).await, server.read(&path).await);
    }
    assert_eq!(column(&copy.export(&v1).await.unzipped()["concepts"], "display_name"), ["Renamed"]);
    copy.add_all(&source, "After").await;
    assert!(restore(&copy.app.store, &file).await.unwrap_err().to_string().contains("in use"));
}

#[tokio::test]
async fn the_check_finds_a_missing_revision() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "A").await;
    let ledger = server.read(&source).await["uuid"].as_str().unwrap().parse().unwrap();
    server
        .app
        .store
        .table
        .write_all(&[Write::delete(keys::revision(ledger, termvault_model::Kind::Concept, "A", 1))])
        .await
        .unwrap();
    let findings = server.app.store.check().await.unwrap();
    assert_eq!(findings.problems, [format!("{source} is torn after commit 0.")]);
    assert_eq!(findings.losses, [format!("{source}, commit 1: the change to concept A")]);
}
