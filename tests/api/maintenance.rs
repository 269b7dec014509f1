//! The operator's chores: restoring after a crash, old files, and passwords.

use std::time::{Duration, SystemTime};

use termvault::backup::{back_up, restore};
use termvault_api::{App, jobs};
use termvault_store::local::{Fault, Local};

use crate::support::*;

#[tokio::test]
async fn a_restore_that_stopped_before_the_exports_is_found_by_the_check_and_can_be_run_again() {
    let original = Server::without_workers().await;
    let v1 = original.release(&original.source(json!({})).await, "v1").await;
    let backup = tempfile::NamedTempFile::new().unwrap();
    back_up(&original.app.store, backup.path()).await.unwrap();
    let local = Local::memory().unwrap();
    let store = local.store().await.unwrap();
    // The first query reads the restored directory, to find its versions.
    let (sender, mut reached) = tokio::sync::mpsc::unbounded_channel();
    local.faults.set(move |call| (call == "Query" && sender.send(()).is_ok()).then_some(Fault::Timeout));
    tokio::select! {
        _ = reached.recv() => local.faults.clear(),
        _ = restore(&store, backup.path()) => unreachable!(),
    }
    let problems = store.check().await.unwrap().problems;
    assert_eq!(problems, ["A restore stopped before it had asked for the exports. Run it again."]);

    restore(&store, backup.path()).await.unwrap();
    let copy = Server::on(local, store).await.with_workers();
    assert_eq!(copy.export(&v1).await.unzipped()["id"], "v1");
    copy.assert_sound().await;
}

#[tokio::test]
async fn files_are_removed_once_their_time_is_over() {
    let data = tempfile::tempdir().unwrap();
    let app = App::from_env(Local::open(data.path()).unwrap().store().await.unwrap());
    for path in ["imports/15", "imports/13", "uploads/15", "uploads/13", "replies/3", "replies/1", "exports/99"] {
        app.store.blobs.put(path, "text".into()).await.unwrap();
        let days: u64 = path.rsplit('/').next().unwrap().parse().unwrap();
        let file = std::fs::File::open(data.path().join("files").join(path)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(days * 24 * 3600)).unwrap();
    }
    jobs::remove_old_files(&app).await.unwrap();
    let left = app.store.blobs.list("").await.unwrap().into_iter().map(|blob| blob.path).collect();
    assert_eq!(sorted(left), ["exports/99", "imports/13", "replies/1", "uploads/13"]);
}

#[tokio::test]
async fn the_exports_and_checkpoints_of_what_was_deleted_go_after_a_day() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let api = &process.admin;
    let [kept, deleted] = [api.source(json!({})).await, api.source(json!({})).await];
    let mut checkpoints = Vec::new();
    for source in [&kept, &deleted] {
        api.export(&api.release(source, "v1").await).await;
        checkpoints.push(format!("checkpoints/{}/old", api.read(source).await["uuid"].as_str().unwrap()));
    }
    api.delete(&deleted).await.is(204);
    let app = App::from_env(Local::open_beside_server(data.path()).unwrap().store().await.unwrap());
    for path in &checkpoints {
        app.store.blobs.put(path, "text".into()).await.unwrap();
    }
    let files = async || app.store.blobs.list("").await.unwrap().into_iter().map(|blob| blob.path).collect::<Vec<_>>();
    jobs::tend_derived_files(&app).await.unwrap();
    assert_eq!(files().await.len(), 4);

    for path in files().await {
        let file = std::fs::File::open(data.path().join("files").join(path)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(25 * 3600)).unwrap();
    }
    jobs::tend_derived_files(&app).await.unwrap();
    let left = files().await;
    // The source that stays has no use for a checkpoint of another layout either.
    assert!(left.len() == 1 && left[0].starts_with("exports/"), "{left:?}");
    assert_eq!(api.export(&format!("{kept}v1/")).await.unzipped()["id"], "v1");
}

#[tokio::test]
async fn a_command_beside_a_server_leaves_the_tables_file_to_that_server() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    // The server keeps the file that it has open. A command that opened this name would fail.
    std::fs::rename(data.path().join("table.sqlite"), data.path().join("moved.sqlite")).unwrap();
    std::fs::write(data.path().join("table.sqlite"), "not a database").unwrap();
    let (status, output) = command(&["admin", "reset-token", "--data", data.path().to_str().unwrap()]).await;
    assert_eq!(status, 0, "{output}");
    process.admin.get("/user/").await.is(401);
    process.admin.with_token(&json!(output.lines().next().unwrap())).get("/user/").await.is(200);
}

#[tokio::test]
async fn reset_password_replaces_the_password_and_keeps_the_tokens() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let (name, user) = process.admin.user().await;
    let (status, output) = command(&["admin", "reset-password", &name, "--data", data.path().to_str().unwrap()]).await;
    assert_eq!(status, 0, "{output}");
    let anonymous = user.anonymous();
    let log_in = |password: &str| anonymous.post("/users/login/", json!({"username": name, "password": password}));
    log_in("correct horse").await.is(400);
    log_in(output.lines().next().unwrap()).await.is(200);
    assert_eq!(user.read("/user/").await["username"], name);
}

#[tokio::test]
async fn reset_password_refuses_an_unknown_user() {
    let data = tempfile::tempdir().unwrap();
    let _process = Process::serve(data.path());
    let (status, output) =
        command(&["admin", "reset-password", "nobody", "--data", data.path().to_str().unwrap()]).await;
    assert!(status == 2 && output.contains("nobody"), "{output}");
}
