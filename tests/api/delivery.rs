//! Each line is applied once, whatever happens to messages and workers. Here the test plays the queue.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::{Duration, Instant},
};

use termvault_api::{App, jobs};
use termvault_store::{Queue, local::Fault};
use tokio::sync::Notify;

use crate::{imports::mixed_lines, support::*};

const HOUR: Duration = Duration::from_secs(3600);

/// Handles the next message of a queue, in a process that has just started. False if there is none.
pub async fn step(server: &Server, queue: Queue, time: Duration) -> bool {
    let Some(delivery) = server.local.queues.take(queue, false) else { return false };
    let app = App { store: server.app.store.with_new_caches(), ..server.app.clone() };
    let body = delivery.message.body.clone();
    app.store.queues.settle(delivery, true).await.unwrap();
    jobs::run(&app, queue, &body, Instant::now() + time).await.unwrap();
    true
}

/// Returns how many messages there were.
pub async fn drain(server: &Server, time: Duration) -> usize {
    let mut messages = 0;
    while step(server, Queue::Files, time).await
        || step(server, Queue::Lines, time).await
        || step(server, Queue::Exports, time).await
    {
        messages += 1;
    }
    messages
}

/// The outcomes, and the content with the number of each revision.
async fn end_state(server: &Server, task: &str) -> Value {
    let task = server.finished(task).await;
    let urls =
        async |path: &str| column(&server.read(format!("/orgs/O/{path}/?includeRetired=true")).await, "version_url");
    let content =
        [urls("sources/S/concepts").await, urls("sources/S/mappings").await, urls("collections/C/v1/concepts").await];
    json!([task["lines"], task["detailed_summary"], content])
}

fn numbered(source: &str, count: usize) -> String {
    jsonl((0..count).map(|n| line(source, "Concept", concept(&n.to_string(), "Term"))))
}

#[tokio::test(flavor = "multi_thread")]
async fn a_worker_stopped_at_any_call_and_messages_sent_twice_change_nothing() {
    let file = mixed_lines("O").0;
    let mut expected = None;
    // The first run is never stopped. It ends once a run is over before its stop.
    for stop in [usize::MAX].into_iter().chain(0..) {
        let plain = Server::without_workers().await;
        let server = if expected.is_some() { plain.stuttering_sibling().await } else { plain };
        let task = server.submit("queue/", file.clone()).await;
        let calls = AtomicUsize::new(0);
        let reached = Arc::new(Notify::new());
        let signal = reached.clone();
        server.local.faults.set(move |_| {
            (calls.fetch_add(1, Ordering::Relaxed) == stop).then(|| signal.notify_one()).map(|()| Fault::Delay(HOUR))
        });
        let was_stopped = tokio::select! {
            _ = drain(&server, HOUR) => false,
            () = reached.notified() => true,
        };
        server.local.faults.clear();
        jobs::sweep(&server.app, Duration::ZERO).await.unwrap();
        drain(&server, HOUR).await;
        let state = end_state(&server, &task).await;
        assert_eq!(&state, expected.get_or_insert(state.clone()), "stopped at call {stop}");
        assert_eq!(server.get("/orgs/O/sources/S/v1/export/").await.status, 302);
        if !was_stopped && stop != usize::MAX {
            return assert!(stop > 30);
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn workers_that_are_out_of_time_hand_over() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    let skipped = jsonl(vec![json!({"__action": "SKIP"}); 4100]);
    let task = server
        .submit("", skipped + &numbered(&source, 1100) + &jsonl([line(&source, "Source Version", json!({"id": "v1"}))]))
        .await;
    assert!(drain(&server, Duration::ZERO).await > 12);
    let report = server.finished(&task).await["report"].take();
    assert_eq!((&report["skipped"], &report["created"]), (&json!(4100), &json!(1101)));
    assert_eq!(server.export(&format!("{source}v1/")).await.unzipped()["concepts"].as_array().unwrap().len(), 1100);
    assert_eq!(server.app.store.blobs.list("exports").await.unwrap().len(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn cancelling_stops_at_a_commit_and_lets_the_queue_go_on() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    let one = |id: &str| jsonl([line(&source, "Concept", concept(id, id))]);
    let [running, waiting, last] = [
        server.submit("q/", numbered(&source, 1200)).await,
        server.submit("q/", one("Never")).await,
        server.submit("q/", one("Last")).await,
    ];
    while step(&server, Queue::Files, HOUR).await {}
    server.delete(format!("/importers/bulkimport/?task_id={waiting}")).await.is(204);
    for _ in 0..3 {
        step(&server, Queue::Lines, Duration::ZERO).await;
    }
    assert_eq!(column(&server.read("/tasks/").await, "state"), ["PENDING", "REVOKED", "STARTED"]);
    server
        .send("DELETE", "/importers/bulk-import/", |request| request.json(&json!({"task_id": running})))
        .await
        .is(204);
    drain(&server, HOUR).await;
    let cancelled = server.finished(&running).await;
    let last = server.finished(&last).await;
    assert_eq!(
        (&cancelled["state"], &cancelled["report"]["created"], &last["state"]),
        (&json!("REVOKED"), &json!(1000), &json!("SUCCESS"))
    );
    assert_eq!(server.count(format!("{source}concepts/")).await, 1001);
}

#[tokio::test]
async fn a_message_that_always_fails_ends_its_task_with_the_cause() {
    let server = Server::without_workers().await;
    let task = server.submit("", mixed_lines("O").0).await;
    step(&server, Queue::Files, HOUR).await;
    server.app.store.blobs.delete(&format!("imports/{}/lines-0", &task[..36])).await.unwrap();
    let task = server.with_workers().finished(&task).await;
    assert!(
        task["state"] == "FAILURE" && task["error_message"].as_str().unwrap().contains("lines-0 is missing"),
        "{task}"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_fault_after_progress_costs_the_message_no_receive() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    let task = server.submit("", numbered(&source, 4500)).await;
    while step(&server, Queue::Files, HOUR).await {}
    let blobs = &server.app.store.blobs;
    let last =
        blobs.list(&format!("imports/{}", &task[..36])).await.unwrap().into_iter().map(|blob| blob.path).max().unwrap();
    let batch = blobs.get_file(&last).await.unwrap().unwrap();
    blobs.delete(&last).await.unwrap();

    // The first message is acknowledged. The one in its place makes no progress, and so fails.
    assert!(step(&server, Queue::Lines, HOUR).await);
    let again = server.local.queues.take(Queue::Lines, false).unwrap();
    assert_eq!(again.tries, 1);
    assert!(jobs::run(&server.app, Queue::Lines, &again.message.body, Instant::now() + HOUR).await.is_err());
    blobs.put_file(&last, batch).await.unwrap();
    jobs::run(&server.app, Queue::Lines, &again.message.body, Instant::now() + HOUR).await.unwrap();
    assert_eq!(server.finished(&task).await["report"]["created"], 4500);
}

#[tokio::test]
async fn an_upload_that_is_overwritten_between_two_runs_of_the_splitter_is_read_as_it_was() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    let upload = server.post("/importers/uploads/", json!({})).await.is(201)["upload"].as_str().unwrap().to_owned();
    let path = format!("uploads/{}/{upload}", server.read("/user/").await["uuid"].as_str().unwrap());
    let file = |last: &str| {
        jsonl(vec![json!({"__action": "SKIP"}); 4100]) + &jsonl([line(&source, "Concept", concept(last, last))])
    };
    server.app.store.blobs.put(&path, file("First").into()).await.unwrap();
    let task = server.post(format!("/importers/bulk-import/?upload={upload}"), json!({})).await.is(202);
    assert!(step(&server, Queue::Files, Duration::ZERO).await);
    server.app.store.blobs.put(&path, file("Second").into()).await.unwrap();
    drain(&server, HOUR).await;
    assert_eq!(server.finished(task["task"].as_str().unwrap()).await["state"], "SUCCESS");
    assert_eq!(server.ids(format!("{source}concepts/")).await, ["First"]);
}
