//! Calls that are never answered take all the time that they are given, here on a paused clock.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    time::Duration,
};

use termvault_store::local::Fault;

use crate::{mutation::large_creation, support::*};

/// API Gateway gives up after this.
const GATEWAY_LIMIT: Duration = Duration::from_secs(29);
const LATE: Fault = Fault::LateRequest(Duration::from_secs(3));

struct Scene {
    near: Server,
    distant: Distant,
    source: String,
}

impl Scene {
    /// Leaves the clock paused.
    async fn set() -> Self {
        let near = Server::without_workers().await;
        let source = near.source(json!({})).await;
        let distant = Distant::on(&near.local).await;
        tokio::time::pause();
        Self { near, distant, source }
    }

    /// The calls of this operation meet the fault, if `is_hit` says so of their number.
    fn inject(&self, fault: Fault, operation: &'static str, is_hit: impl Fn(usize) -> bool + Send + Sync + 'static) {
        let calls = AtomicUsize::new(0);
        self.near.local.faults.set(move |call| {
            (call.contains(operation) && is_hit(calls.fetch_add(1, Ordering::Relaxed))).then_some(fault)
        });
    }

    async fn create(&self, key: Option<&str>) -> Reply {
        self.distant.send("POST", &format!("{}concepts/", self.source), key, concept("A", "A").to_string()).await
    }

    /// Lets late requests arrive, checks the store, and counts a list on another server.
    async fn count_afterwards(self, list: &str) -> usize {
        self.near.local.faults.clear();
        tokio::time::sleep(Duration::from_secs(10)).await;
        tokio::time::resume();
        self.near.assert_sound().await;
        self.near.sibling().await.count(list.replace("{source}", &self.source)).await
    }
}

#[tokio::test]
async fn a_write_outlasts_a_timeout_at_any_call_and_is_stored_once() {
    for fault in [Fault::Timeout, Fault::LostReply, LATE] {
        for key in [None, Some("key")] {
            for hit in 0..8 {
                let scene = Scene::set().await;
                scene.inject(fault, "", move |call| call == hit);
                let reply = scene.create(key).await;
                assert!(reply.status == 201 && reply.took < GATEWAY_LIMIT, "{fault:?} at {hit}: {}", reply.text());
                assert_eq!(scene.count_afterwards("{source}concepts/A/versions/").await, 1);
            }
        }
    }
}

#[tokio::test]
async fn a_staged_commit_outlasts_a_timeout_at_any_of_its_transactions() {
    for fault in [Fault::Timeout, Fault::LostReply, LATE] {
        for hit in 0..3 {
            let scene = Scene::set().await;
            scene.inject(fault, "TransactWriteItems", move |call| call == hit);
            let request = Client::mutation(large_creation(&scene.source, "A", 2, 220));
            let reply = scene.distant.post("/graphql/", &request).await.is(200);
            assert_eq!(reply["data"]["conceptBulkActions"]["ok"], true, "{fault:?} at {hit}");
            assert_eq!(scene.count_afterwards("{source}mappings/").await, 220);
        }
    }
}

#[tokio::test]
async fn a_stored_write_is_acknowledged_although_no_try_was_answered() {
    let scene = Scene::set().await;
    scene.inject(Fault::LostReply, "TransactWriteItems", |_| true);
    let reply = scene.create(Some("key")).await;
    assert!(reply.status == 201 && reply.took < GATEWAY_LIMIT, "{}", reply.text());
    assert_eq!(scene.count_afterwards("{source}concepts/").await, 1);
}

#[tokio::test]
async fn a_write_that_stays_in_doubt_says_so_in_time() {
    let scene = Scene::set().await;
    scene.inject(Fault::Timeout, "TransactWriteItems", |_| true);
    let reply = scene.create(None).await;
    assert!(reply.took < GATEWAY_LIMIT);
    reply.refuses(503, "not known whether this was saved");
    assert_eq!(scene.count_afterwards("{source}concepts/").await, 0);
}

#[tokio::test]
async fn a_retry_in_a_later_second_is_the_same_request() {
    let scene = Scene::set().await;
    let tries = AtomicUsize::new(0);
    scene.near.local.faults.set(move |call| {
        let is_first = call == "TransactWriteItems" && tries.fetch_add(1, Ordering::Relaxed) == 0;
        // The condition that an item is absent holds the time of day, which no test can pause.
        is_first.then(|| std::thread::sleep(Duration::from_millis(1100))).map(|()| Fault::LostReply)
    });
    let file = jsonl([line(&scene.source, "Concept", concept("A", "A"))]);
    scene.distant.send("POST", "/importers/bulk-import/", Some("key"), file).await.is(202);
    assert_eq!(scene.count_afterwards("/tasks/").await, 1);
}

#[tokio::test]
async fn a_read_outlasts_a_timeout_and_a_transaction_that_is_half_visible() {
    let scene = Scene::set().await;
    scene.create(None).await.is(201);
    let url = format!("{}concepts/A/", scene.source);
    for (round, fault) in [Fault::Timeout, Fault::Unsettled].into_iter().enumerate() {
        let datatype = json!(format!("Type {round}"));
        scene.distant.send("PUT", &url, None, json!({"datatype": datatype}).to_string()).await.is(200);
        for path in [url.clone(), format!("{}concepts/", scene.source)] {
            let cold = Distant::on(&scene.near.local).await;
            scene.inject(fault, "Query", |call| call < 2);
            let read = cold.get(&path).await.is(200);
            assert_eq!(read.get(0).unwrap_or(&read)["datatype"], datatype, "{fault:?} {path}");
            scene.near.local.faults.clear();
        }
    }
}

#[tokio::test]
async fn a_worker_waits_out_a_minute_of_throttling_with_one_message() {
    let scene = Scene::set().await;
    let end = tokio::time::Instant::now() + Duration::from_secs(60);
    let file = jsonl([line(&scene.source, "Concept", concept("A", "A"))]);
    scene.distant.send("POST", "/importers/bulk-import/", None, file).await.is(202);
    scene.inject(Fault::Throttle, "", move |_| tokio::time::Instant::now() < end);
    for queue in [termvault_store::Queue::Files, termvault_store::Queue::Lines] {
        let message = scene.near.local.queues.take(queue, false).unwrap().message.body;
        let deadline = (tokio::time::Instant::now() + Duration::from_secs(250)).into_std();
        termvault_api::jobs::run(&scene.distant.app, queue, &message, deadline).await.unwrap();
    }
    assert_eq!(scene.count_afterwards("{source}concepts/").await, 1);
}
