//! Whatever DynamoDB does to any call of a commit, the concept is whole or absent.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use futures::future::join_all;
use termvault_store::local::Fault;

use crate::{mutation::large_creation, support::*};

const SMALL: usize = 2;
const STAGED: usize = 110;

/// Saves a concept while the calls that `is_hit` picks meet the fault. Returns the status and how many calls there were.
async fn save_under(
    fault: Fault,
    mappings: usize,
    is_hit: impl Fn(usize) -> bool + Send + Sync + 'static,
) -> (u16, usize) {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    let calls = Arc::new(AtomicUsize::new(0));
    let keyed = server.with_header("idempotency-key", "save");
    let counter = calls.clone();
    server.local.faults.set(move |_| is_hit(counter.fetch_add(1, Ordering::Relaxed)).then_some(fault));
    let request = Client::mutation(large_creation(&source, "A", 2, mappings));
    let reply = keyed.post("/graphql/", request.clone()).await;
    server.local.faults.clear();
    assert!(
        reply.status == 200 || (reply.status == 503 && !reply.header("retry-after").is_empty()),
        "{}",
        reply.text()
    );

    let other = server.sibling().await;
    let exists = other.get(format!("{source}concepts/A/")).await.status == 200;
    assert!(exists || reply.status == 503, "an acknowledged write is lost");
    for reader in [&other, &server] {
        let expected = if exists { [1, 1, mappings, mappings] } else { [0; 4] };
        let summary = reader.read(&source).await;
        let [concepts, counted] =
            ["active_concepts", "active_mappings"].map(|count| summary[count].as_u64().unwrap() as usize);
        assert_eq!(
            [
                concepts,
                reader.count(format!("{source}concepts/")).await,
                counted,
                reader.count(format!("{source}mappings/")).await
            ],
            expected
        );
        assert_eq!(reader.get(format!("{source}mappings/1/versions/")).await.status, if exists { 200 } else { 404 });
    }
    // Another write takes the commit's number if it is free, and must not bring anything staged to light.
    other.add_all(&source, "Next").await;
    assert_eq!(server.sibling().await.get(format!("{source}mappings/1/")).await.status, if exists { 200 } else { 404 });
    assert_eq!(keyed.graphql(request).await["conceptBulkActions"]["ok"], true);
    assert_eq!(
        (other.count(format!("{source}concepts/A/versions/")).await, other.count(format!("{source}mappings/")).await),
        (1, mappings)
    );
    server.assert_sound().await;
    (reply.status, calls.load(Ordering::Relaxed))
}

#[tokio::test(flavor = "multi_thread")]
async fn one_fault_at_any_call_is_outlasted() {
    for mappings in [SMALL, STAGED] {
        let (_, calls) = save_under(Fault::Timeout, mappings, |_| false).await;
        for fault in [Fault::ServerError, Fault::Timeout, Fault::LostReply, Fault::Conflict, Fault::Throttle] {
            for hit in 0..calls {
                assert_eq!(
                    save_under(fault, mappings, move |call| call == hit).await.0,
                    200,
                    "{fault:?} at call {hit}"
                );
            }
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_outage_from_any_call_on_leaves_the_concept_whole_or_absent() {
    for mappings in [SMALL, STAGED] {
        let (_, calls) = save_under(Fault::Timeout, mappings, |_| false).await;
        let cases = [Fault::Throttle, Fault::LostReply]
            .into_iter()
            .flat_map(|fault| (0..calls).map(move |first| (fault, first)));
        let statuses =
            join_all(cases.map(|(fault, first)| save_under(fault, mappings, move |call| call >= first))).await;
        assert!(statuses.iter().all(|(status, _)| *status == 503), "{statuses:?}");
    }
}
