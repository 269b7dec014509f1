//! Whatever happens during the import of an export, its version is whole or absent.

use std::time::Duration;

use termvault_store::Queue;

use super::*;
use crate::delivery::{drain, step};

const HOUR: Duration = Duration::from_secs(3600);

/// A release that takes several commits. Its concepts are named after its id.
fn large(source: &str, id: &str, year: u32, codes: std::ops::Range<usize>) -> String {
    let concepts: Vec<Value> = codes.map(|code| term(source, &code.to_string(), id)).collect();
    export(source, id, year, json!({"concepts": concepts}))
}

/// How many concepts the repository has, and how many of them have this name.
async fn counts(api: &Client, repo: &str, name: &str) -> [usize; 2] {
    [
        api.count(format!("{repo}concepts/")).await,
        api.count(format!("{repo}concepts/?q={name}&excludeFuzzy=true")).await,
    ]
}

#[tokio::test(flavor = "multi_thread")]
async fn an_edit_between_two_commits_stays_out_of_the_version() {
    let (server, (source, _)) = (Server::without_workers().await, new_repos());
    let task = server.submit("", large(&source, "first", 2021, 0..1100)).await;
    step(&server, Queue::Files, HOUR).await;
    for _ in 0..2 {
        step(&server, Queue::Lines, Duration::ZERO).await;
    }
    server.put(format!("{source}concepts/1099/"), json!({"names": [name("Edited", "en")]})).await.is(200);
    server.get(format!("{source}first/")).await.is(404);
    drain(&server, Duration::ZERO).await;
    assert_eq!(server.finished(&task).await["report"]["created"], 1103);
    assert_eq!(counts(&server, &format!("{source}first/"), "first").await, [1100, 1100]);
    assert_eq!(counts(&server, &source, "first").await, [1100, 1099]);
    server.assert_sound().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn of_two_releases_that_are_imported_at_once_head_takes_the_newer() {
    for order in [[0, 1], [1, 0]] {
        let (server, (source, _)) = (Server::without_workers().await, new_repos());
        let files = [large(&source, "older", 2021, 0..1100), large(&source, "newer", 2022, 50..1150)];
        for index in order {
            server.submit("", files[index].clone()).await;
            step(&server, Queue::Files, HOUR).await;
            for _ in 0..2 {
                step(&server, Queue::Lines, Duration::ZERO).await;
            }
        }
        drain(&server, Duration::ZERO).await;
        assert_eq!(counts(&server, &format!("{source}older/"), "older").await, [1100, 1100]);
        assert_eq!(counts(&server, &format!("{source}latest/"), "newer").await, [1100, 1100]);
        assert_eq!(counts(&server, &source, "newer").await, [1100, 1100]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_cancelled_import_makes_no_version_and_the_next_one_tidies_head() {
    let (server, (source, _)) = (Server::without_workers().await, new_repos());
    let task = server.submit("", large(&source, "cancelled", 2022, 0..1100)).await;
    step(&server, Queue::Files, HOUR).await;
    for _ in 0..2 {
        step(&server, Queue::Lines, Duration::ZERO).await;
    }
    assert!(server.delete(format!("/tasks/{task}/")).await.status < 300);
    server.submit("", large(&source, "kept", 2021, 0..3)).await;
    drain(&server, HOUR).await;
    assert_eq!(server.ids(format!("{source}versions/")).await, ["HEAD", "kept"]);
    assert_eq!(counts(&server, &source, "kept").await, [3, 3]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_kill_in_the_middle_leaves_no_short_version() {
    let (data, (source, _)) = (tempfile::tempdir().unwrap(), new_repos());
    let mut process = Process::serve(data.path());
    let task = process.admin.submit("", large(&source, "whole", 2021, 0..3500)).await;
    for lines in [1, 1500] {
        while process.admin.read(format!("/tasks/{task}/")).await["count"].as_u64() < Some(lines) {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        drop(process);
        process = Process::serve(data.path());
        let version = process.admin.get(format!("{source}whole/concepts/")).await;
        assert!(version.status == 404 || version.header("num_found") == "3500", "{}", version.header("num_found"));
    }
    assert_eq!(process.admin.finished(&task).await["report"]["created"], 3503);
    assert_eq!(counts(&process.admin, &format!("{source}whole/"), "whole").await, [3500, 3500]);
    assert_eq!(command(&["check", "--data", data.path().to_str().unwrap()]).await.0, 0);
}
