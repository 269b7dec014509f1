//! Concepts in a ring, and a collection with a cascading reference to each. Every reference brings all of them.

use std::time::Duration;

use crate::{
    measure::{import, note, request, sample, show},
    support::*,
};

pub async fn run() {
    let small = list(2500).await;
    let large = list(25_000).await;
    note("Ten times as many take", format!("{:.1} times as long", large.as_secs_f64() / small.as_secs_f64()));
}

/// Returns the median time of the first list after an edit.
async fn list(size: usize) -> Duration {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let api = &process.admin;
    let source = api.source(json!({})).await;
    import(api, ring(&source, size).as_bytes(), "created").await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    let expressions: Value = (0..size).map(|id| format!("{source}concepts/{id}/")).collect();
    let references = json!({"expressions": expressions, "cascade": {"cascade_levels": "*"}});
    let added = request(api, "PUT", format!("{collection}references/"), Some(references)).await;
    note(&format!("Add {size} cascading references in a ring"), show(added));
    assert_eq!(api.count(format!("{collection}concepts/")).await, size);
    let lists = sample(api, 9, async |round| {
        // An edit to the source drops the expansion that the server has kept.
        api.put(format!("{source}concepts/0/"), concept("0", &format!("Edit {round}"))).await.is(200);
        request(api, "GET", format!("{collection}concepts/"), None).await
    })
    .await;
    lists.median(&format!("List the concepts of those {size} after an edit"));
    api.put(format!("{source}concepts/0/"), concept("0", "Last edit")).await.is(200);
    note("The slowest /version/ during such a list", show(slowest_meanwhile(api, &collection).await));
    lists.percentile(50)
}

fn ring(source: &str, size: usize) -> String {
    let concepts = (0..size).map(|id| line(source, "Concept", concept(&id.to_string(), &format!("Term {id}"))));
    let link = |id: usize| mapping(source, &id.to_string(), "CONCEPT-SET", &((id + 1) % size).to_string());
    jsonl(concepts.chain((0..size).map(|id| line(source, "Mapping", link(id)))))
}

async fn slowest_meanwhile(api: &Client, collection: &str) -> Duration {
    let mut slowest = Duration::ZERO;
    let probes = async {
        loop {
            slowest = slowest.max(request(api, "GET", "/version/".into(), None).await);
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    };
    let list = || request(api, "GET", format!("{collection}concepts/"), None);
    tokio::select! {
        _ = async { tokio::join!(list(), list()) } => {}
        () = probes => unreachable!(),
    }
    slowest
}
