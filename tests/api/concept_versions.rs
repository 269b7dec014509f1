//! What gives a concept a new version, and which comment that version has.

use crate::support::*;

const SAVE: &str = "mutation ($source: String!, $id: Int, $version: String) {
    saveConcept(source: $source, id: $id, expectedVersion: $version, input: {mappings: []}) { ok errors { statusCode } } }";

/// A source with the concept A, and that concept's URL.
async fn with_concept(api: &Client) -> (String, String) {
    let source = api.source(json!({})).await;
    api.add_all(&source, "A B").await;
    let url = format!("{source}concepts/A/");
    (source, url)
}

/// Retires all mappings of the concept, on condition that it is as it was read.
async fn save_without_mappings(api: &Client, source: &str, read: &Value) -> Value {
    let variables = json!({"source": source, "id": read["versioned_object_id"], "version": read["version"]});
    api.graphql(json!({"query": SAVE, "variables": variables})).await["saveConcept"].take()
}

async fn comments(api: &Client, url: &str) -> Vec<String> {
    column(&api.read(format!("{url}versions/")).await, "update_comment")
}

#[tokio::test]
async fn expected_version_notices_every_rest_change_to_a_mapping() {
    let api = api().await;
    let (source, url) = with_concept(&api).await;
    let own = format!("{source}mappings/m/");
    let changes = [
        ("POST", format!("{source}mappings/"), with(mapping(&source, "A", "SAME-AS", "B"), json!({"id": "m"}))),
        ("PATCH", own.clone(), json!({"sort_weight": 2})),
        ("PUT", format!("{own}extras/checked/"), json!({"checked": true})),
        ("DELETE", own.clone(), json!({})),
        ("PUT", format!("{own}reactivate/"), json!({})),
        ("DELETE", format!("{own}?hardDelete=true"), json!({})),
        ("PATCH", url.clone(), json!({"mappings": [external("X")]})),
    ];
    for (method, path, body) in changes {
        let read = api.read(&url).await;
        assert!(api.send(method, &path, |request| request.json(&body)).await.status < 300, "{method} {path}");
        let saved = save_without_mappings(&api, &source, &read).await;
        assert_eq!(column(&saved["errors"], "statusCode"), ["409"], "{method} {path}");
    }
    assert_eq!(api.count(format!("{url}mappings/")).await, 1);
}

#[tokio::test]
async fn the_version_that_is_read_after_a_mapping_changed_is_accepted() {
    let api = api().await;
    let (source, url) = with_concept(&api).await;
    api.post(format!("{url}mappings/"), external("X")).await.is(201);
    assert_eq!(save_without_mappings(&api, &source, &api.read(&url).await).await["ok"], true);
}

#[tokio::test]
async fn a_rest_change_to_a_mapping_changes_only_the_version_of_the_concept_that_it_starts_at() {
    let server = Server::start().await;
    let (source, url) = with_concept(&server).await;
    server.put(&url, json!({"external_id": "1", "update_comment": "An id"})).await.is(200);
    server.release(&source, "v1").await;
    let with_holders = format!("{url}?includeSourceVersions=true");
    let before = server.read(&with_holders).await;
    let target = server.read(format!("{source}concepts/B/")).await;
    for map_type in ["SAME-AS", "NARROWER-THAN"] {
        server.add(&source, mapping(&source, "A", map_type, "B")).await;
    }
    let after = server.sibling().await.read(&with_holders).await;
    assert_eq!(with(before.clone(), json!({"version": after["version"], "version_url": after["version_url"]})), after);
    assert_eq!(server.read(format!("{source}concepts/B/")).await, target);
    assert_eq!(comments(&server, &url).await, ["An id", "null"]);
    assert_eq!(server.read(before["version_url"].as_str().unwrap()).await["version"], before["version"]);
    server.assert_sound().await;
}

#[tokio::test]
async fn a_mutation_keeps_its_comment_when_only_names_or_mappings_change() {
    let api = api().await;
    let (_, url) = with_concept(&api).await;
    let id = api.read(&url).await["versioned_object_id"].take();
    for (list, body) in [("names", name("Autre", "fr")), ("mappings", external("X"))] {
        let input =
            [action("PATCH", &url, json!({"update_comment": list})), action("POST", format!("{url}{list}/"), body)];
        assert_eq!(api.mutate(json!({"id": id, "input": input})).await["ok"], true);
    }
    assert_eq!(comments(&api, &url).await, ["mappings", "names", "null"]);
}

#[tokio::test]
async fn rest_and_files_keep_a_comment_when_only_names_or_mappings_change() {
    let api = api().await;
    let (source, url) = with_concept(&api).await;
    api.post(format!("{url}names/"), with(name("Autre", "fr"), json!({"update_comment": "A name"}))).await.is(201);
    let updated = api.put(&url, json!({"mappings": [external("X")], "update_comment": "A mapping"})).await.is(200);
    assert_eq!(updated["update_comment"], "A mapping");
    let fields = json!({"id": "A", "mappings": [external("Y")], "update_comment": "A file"});
    api.import(jsonl([line(&source, "Concept", fields)])).await;
    assert_eq!(comments(&api, &url).await, ["A file", "A mapping", "A name", "null"]);
}
