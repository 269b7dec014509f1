//! Collections, references and cascade.

use crate::support::*;

/// A source in which Q leads to A and to B, and B back to Q, with an empty collection.
async fn source_and_collection(api: &Client, settings: Value) -> (String, String) {
    let source = api.source(json!({})).await;
    api.add_all(&source, "Q A B Z").await;
    for (from, to) in [("Q", "A"), ("Q", "B"), ("B", "Q")] {
        api.add(&source, mapping(&source, from, "Q-AND-A", to)).await;
    }
    let collection = api.repo(&owner_of(&source), "collections", settings).await;
    (source, collection)
}

async fn add(api: &Client, collection: &str, expressions: Value) -> Vec<String> {
    column(
        &api.put(format!("{collection}references/"), json!({"data": {"expressions": expressions}})).await.is(200),
        "added",
    )
}

async fn held(api: &Client, collection: &str) -> String {
    let [concepts, mappings] =
        [api.ids(format!("{collection}concepts/")).await, api.ids(format!("{collection}mappings/")).await].map(sorted);
    [concepts, mappings].concat().join(" ")
}

#[tokio::test]
async fn each_expression_gets_its_own_outcome() {
    let api = api().await;
    let (source, collection) = source_and_collection(&api, json!({})).await;
    let [a, missing, first] = ["concepts/A", "concepts/Missing/", "mappings/1/"].map(|rest| format!("{source}{rest}"));
    assert_eq!(
        add(&api, &collection, json!([a, format!("{a}/"), "nonsense", missing, first])).await,
        ["true", "false", "false", "true", "true"]
    );
    assert_eq!(
        (held(&api, &collection).await.as_str(), api.count(format!("{collection}references/")).await),
        ("A 1", 3)
    );
    api.add_all(&source, "Missing").await;
    assert_eq!(api.ids(format!("{collection}concepts/?q=missing")).await, ["Missing"]);
}

#[tokio::test]
async fn a_whole_source_less_an_exclusion() {
    let api = api().await;
    let (source, collection) = source_and_collection(&api, json!({})).await;
    let canonical = format!("https://example.org/{}", unique("cs"));
    api.put(&source, json!({"canonical_url": canonical})).await.is(200);
    add(
        &api,
        &collection,
        json!([canonical, {"system": source, "code": "B", "include": false, "cascade": "sourcemappings"}]),
    )
    .await;
    assert_eq!(held(&api, &collection).await, "A Q Z 1 2");
    let resolved = api.post("/$resolveReference/", json!([canonical, "/orgs/None/sources/None/"])).await.is(200);
    assert_eq!((&resolved[0]["result"]["url"], &resolved[1]["resolved"]), (&json!(source), &json!(false)));
}

#[tokio::test]
async fn a_cascade_brings_mappings_and_then_their_targets() {
    let api = api().await;
    let (source, collection) = source_and_collection(&api, json!({})).await;
    for (cascade, expected) in [
        (json!("sourcemappings"), "Q 1 2"),
        (json!("sourcetoconcepts"), "A B Q 1 2"),
        (json!({"cascade_levels": "*"}), "A B Q 1 2 3"),
    ] {
        add(&api, &collection, json!([{"expression": format!("{source}concepts/Q/"), "cascade": cascade}])).await;
        assert_eq!(held(&api, &collection).await, expected);
    }
    let flat = api.read(format!("{collection}concepts/B/$cascade/")).await;
    assert_eq!(column(&flat["entry"], "id"), ["B", "Q", "A", "3", "1", "2"]);
    let tree = api.read(format!("{source}concepts/B/$cascade/?view=hierarchy")).await;
    assert_eq!(column(&tree["entry"]["entries"][0]["entries"], "id"), ["A", "B", "1", "2"]);
    assert_eq!(tree["entry"]["entries"][0]["entries"][1]["entries"], json!([]));
}

#[tokio::test]
async fn head_follows_the_newest_release_while_pins_and_versions_stay() {
    let api = api().await;
    let (source, collection) = source_and_collection(&api, json!({})).await;
    let s1 = api.release(&source, "s1").await;
    let b = api.read(format!("{source}concepts/B/")).await["version_url"].take();
    add(&api, &collection, json!([format!("{source}concepts/A/"), b, format!("{s1}concepts/Z/")])).await;
    let v1 = api.release(&collection, "v1").await;
    for id in ["A", "B", "Z"] {
        api.put(format!("{source}concepts/{id}/"), concept(id, "Renamed")).await.is(200);
    }
    let names = async |repo: &str| column(&api.read(format!("{repo}concepts/?sort=id")).await, "display_name");
    assert_eq!(names(&collection).await, ["Term A", "Term B", "Term Z"]);
    api.release(&source, "s2").await;
    assert_eq!(names(&collection).await, ["Renamed", "Term B", "Term Z"]);
    api.delete(&s1).await.is(204);
    api.send("DELETE", format!("{collection}references/"), |request| request.json(&json!({"references": "*"})))
        .await
        .is(204);
    assert_eq!(names(&v1).await, ["Term A", "Term B", "Term Z"]);
}

#[tokio::test]
async fn private_content_cannot_be_added_or_read_through_a_collection() {
    let api = api().await;
    let (source, collection) = source_and_collection(&api, json!({"public_access": "Edit"})).await;
    add(&api, &collection, json!([format!("{source}concepts/A/")])).await;
    let (v1, (_, outsider)) = (api.release(&collection, "v1").await, api.user().await);
    api.put(&source, json!({"public_access": "None"})).await.is(200);
    assert_eq!(add(&outsider, &collection, json!([format!("{source}concepts/B/")])).await, ["false"]);
    assert_eq!([held(&outsider, &collection).await, held(&outsider, &v1).await, held(&api, &v1).await], ["", "", "A"]);
    assert_eq!(outsider.read(&collection).await["active_concepts"], 0);
    outsider.get(format!("{v1}concepts/A/")).await.is(404);
    outsider.get(format!("{v1}export/")).await.is(403);
}

#[tokio::test]
async fn a_concept_that_openmrs_refuses_brings_no_mappings() {
    let api = api().await;
    let (source, collection) = source_and_collection(&api, json!({"custom_validation_schema": "OpenMRS"})).await;
    api.add(&source, with(concept("Twin", "Term A"), json!({"mappings": [external(1)]}))).await;
    let cascading = |id| json!({"expression": format!("{source}concepts/{id}/"), "cascade": "sourcemappings"});
    assert_eq!(
        add(&api, &collection, json!([cascading("A"), cascading("Twin"), cascading("B")])).await,
        ["true", "false", "true"]
    );
    assert_eq!(held(&api, &collection).await, "A B 3");
}

#[tokio::test]
async fn an_immutable_collection_stands_once_it_has_a_version() {
    let api = api().await;
    let (source, collection) = source_and_collection(&api, json!({"immutable": true})).await;
    add(&api, &collection, json!([source])).await;
    api.release(&collection, "v1").await;
    api.put(format!("{collection}references/"), json!([format!("{source}concepts/A/")]))
        .await
        .refuses(400, "immutable");
    api.post(format!("{collection}versions/"), json!({"id": "v2"})).await.refuses(400, "immutable");
}

#[tokio::test]
async fn an_id_from_two_sources_needs_its_uri() {
    let api = api().await;
    let ((source, collection), other) = (source_and_collection(&api, json!({})).await, api.source(json!({})).await);
    api.add(&other, concept("A", "Another")).await;
    add(&api, &collection, json!([format!("{source}concepts/A/"), format!("{other}concepts/A/")])).await;
    api.get(format!("{collection}concepts/A/")).await.refuses(409, "uri=");
    assert_eq!(api.read(format!("{collection}concepts/A/?uri={other}")).await["display_name"], "Another");
}

#[tokio::test]
async fn thousands_are_added_at_once() {
    let api = api().await;
    let (source, collection) = source_and_collection(&api, json!({})).await;
    add(&api, &collection, (0..2000).map(|n| format!("{source}concepts/{n}/")).collect()).await;
    assert_eq!(api.count(format!("{collection}references/")).await, 2000);
}
