//! Cascades share one walk, and their size and work have limits.

use std::collections::BTreeMap;

use crate::support::*;

/// A source with the concepts 0 to `concepts - 1` and these mappings, and an empty collection.
async fn graph(api: &Client, concepts: usize, links: impl Iterator<Item = (usize, usize)>) -> (String, String) {
    let source = api.source(json!({})).await;
    let nodes = (0..concepts).map(|id| line(&source, "Concept", concept(&id.to_string(), &format!("Term {id}"))));
    let edges =
        links.map(|(from, to)| line(&source, "Mapping", mapping(&source, &from.to_string(), "SET", &to.to_string())));
    assert_eq!(api.import(jsonl(nodes.chain(edges))).await["report"]["failed"], 0);
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    (source, collection)
}

fn cascading(source: &str, id: usize, cascade: Value) -> Value {
    json!({"expression": format!("{source}concepts/{id}/"), "cascade": cascade})
}

fn map_types(count: usize) -> Vec<String> {
    ["SET".to_owned()].into_iter().chain((1..count).map(|n| format!("T{n}"))).collect()
}

#[tokio::test]
async fn each_reference_of_a_shared_walk_brings_what_its_own_cascade_shows() {
    let api = api().await;
    // Two cycles, one of which leads to the other, with chains into and out of them.
    let links =
        [(0, 1), (1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4), (6, 7), (7, 8), (9, 5), (9, 8), (2, 10)];
    let (source, collection) = graph(&api, 12, links.into_iter()).await;
    let levels = |id: usize| ["*", "*", "2", "*", "2", "1"][id % 6];
    let references: Value = (0..12).map(|id| cascading(&source, id, json!({"cascade_levels": levels(id)}))).collect();
    api.put(format!("{collection}references/"), references).await.is(200);
    let mut expected: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for reference in api.read(format!("{collection}references/?verbose=true")).await.as_array().unwrap() {
        let id: usize = reference["code"].as_str().unwrap().parse().unwrap();
        let alone = api.read(format!("{source}concepts/{id}/$cascade/?cascadeLevels={}", levels(id))).await;
        let urls = column(&alone["entry"], "url");
        let count = |kind: &str| urls.iter().filter(|url| url.contains(kind)).count();
        assert_eq!(
            [&reference["concepts"], &reference["mappings"]],
            [count("/concepts/"), count("/mappings/")],
            "{id}"
        );
        for url in urls {
            expected.entry(url).or_default().push(reference["uri"].as_str().unwrap().into());
        }
    }
    let mut listed = BTreeMap::new();
    for kind in ["concepts", "mappings"] {
        for item in api.read(format!("{collection}{kind}/")).await.as_array().unwrap() {
            let references = serde_json::from_value(item["references"].clone()).unwrap();
            listed.insert(item["url"].as_str().unwrap().to_owned(), sorted(references));
        }
    }
    expected.values_mut().for_each(|references| references.sort());
    assert_eq!(listed, expected);
}

#[tokio::test]
async fn a_ring_is_counted_whole_and_names_a_hundred_references_for_each_concept() {
    let api = api().await;
    let (source, collection) = graph(&api, 300, (0..300).map(|id| (id, (id + 1) % 300))).await;
    let mut references: Vec<Value> =
        (0..300).map(|id| cascading(&source, id, json!({"cascade_levels": "*"}))).collect();
    references.push(json!({"expression": format!("{source}concepts/7/"), "include": false}));
    api.put(format!("{collection}references/"), references.into()).await.is(200);
    assert_eq!(api.count(format!("{collection}concepts/")).await, 299);
    assert_eq!(api.read(format!("{collection}concepts/0/")).await["references"].as_array().unwrap().len(), 100);
    let listed = api.read(format!("{collection}references/?verbose=true&limit=1000")).await;
    let whole = listed.as_array().unwrap().iter().filter(|one| one["concepts"] == 299 && one["mappings"] == 300);
    assert_eq!(whole.count(), 300);
}

#[tokio::test]
async fn a_cascade_lists_at_most_a_hundred_map_types() {
    let api = api().await;
    let (source, collection) = graph(&api, 1, std::iter::empty()).await;
    let add = async |types: Value| {
        api.put(format!("{collection}references/"), json!([cascading(&source, 0, json!({"map_types": types}))])).await
    };
    add(json!(map_types(101))).await.refuses(400, "at most 100 map types");
    add(json!("x".repeat(4097))).await.refuses(400, "at most 4096 bytes");
    add(json!(map_types(100))).await.is(200);
    let query = format!("{source}concepts/0/$cascade/?excludeMapTypes={}", map_types(101).join(","));
    api.get(query).await.refuses(400, "at most 100 map types");
}

#[tokio::test]
async fn one_request_cannot_store_a_large_cascade_many_times() {
    let api = api().await;
    let (source, collection) = graph(&api, 1, std::iter::empty()).await;
    let expressions: Value = (0..10_000).map(|id| format!("{source}concepts/{id}/")).collect();
    let request = json!({"expressions": expressions, "cascade": {"map_types": "x".repeat(4000)}});
    api.put(format!("{collection}references/"), request).await.refuses(413, "at most 32 MB");
    assert_eq!(api.count(format!("{collection}references/")).await, 0);
}

/// 500 concepts lead to one with 500 mappings. Each has a cascade with long lists and a rule of its own, so no two
/// share a walk.
async fn costly_references(api: &Client, include_retired: bool) -> (String, Value) {
    let (source, collection) = graph(api, 501, (1..=500).map(|id| (id, 0))).await;
    let outgoing = |code| with(external(code), json!({"map_type": "SET"}));
    api.put(format!("{source}concepts/0/"), json!({"mappings": (0..500).map(outgoing).collect::<Value>()}))
        .await
        .is(200);
    let types = map_types(100);
    let rule = json!({"map_types": types, "return_map_types": types, "include_retired": include_retired});
    let reference = |id| cascading(&source, id, with(rule.clone(), json!({"cascade_levels": 1 + id})));
    (collection, (1..=500).map(reference).collect())
}

#[tokio::test]
async fn a_request_past_the_limit_on_work_adds_nothing() {
    let api = api().await;
    let (collection, references) = costly_references(&api, false).await;
    api.put(format!("{collection}references/"), references).await.refuses(413, "visits more than 5000000");
    assert_eq!(api.count(format!("{collection}references/")).await, 0);
}

#[tokio::test]
async fn a_collection_past_the_limit_on_work_is_refused_and_can_be_repaired() {
    let api = api().await;
    // A cascade that brings retired concepts needs no warning, so it is added without a walk.
    let (collection, references) = costly_references(&api, true).await;
    api.put(format!("{collection}references/"), references).await.is(200);
    api.get(format!("{collection}concepts/")).await.refuses(409, "visit more than 5000000");
    api.post(format!("{collection}versions/"), json!({"id": "v1"})).await.refuses(409, "visit more than 5000000");
    assert_eq!(api.read(&collection).await["active_concepts"], 0);
    let ids = api.ids(format!("{collection}references/?limit=490")).await;
    api.send("DELETE", format!("{collection}references/"), |request| request.json(&json!({"ids": ids}))).await.is(204);
    assert_eq!(api.count(format!("{collection}concepts/")).await, 11);
}

#[tokio::test]
async fn concurrent_readers_share_one_expansion() {
    let server = Server::start().await;
    let (source, collection) = graph(&server, 20, std::iter::empty()).await;
    // Each reference to an earlier revision costs the expansion one query.
    let mut revisions = Vec::new();
    for id in 0..20 {
        revisions.push(server.read(format!("{source}concepts/{id}/")).await["version_url"].take());
        server.put(format!("{source}concepts/{id}/"), json!({"datatype": "Text"})).await.is(200);
    }
    server.put(format!("{collection}references/"), revisions.into()).await.is(200);
    server.read(format!("{source}concepts/")).await;
    let queries = std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0));
    let counted = queries.clone();
    server.local.faults.set(move |call| {
        counted.fetch_add(usize::from(call == "Query"), std::sync::atomic::Ordering::Relaxed);
        Some(termvault_store::local::Fault::Delay(std::time::Duration::from_millis(2)))
    });
    let readers = (0..8).map(|_| server.count(format!("{collection}concepts/")));
    assert_eq!(futures::future::join_all(readers).await, [20; 8]);
    assert!((20..40).contains(&queries.load(std::sync::atomic::Ordering::Relaxed)), "{queries:?}");
}
