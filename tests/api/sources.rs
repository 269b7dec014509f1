//! Sources, their versions, summaries and attributes.

use crate::support::*;

#[tokio::test]
async fn a_version_keeps_content_and_settings_as_they_were() {
    let api = api().await;
    let source = api.source(json!({"name": "Old"})).await;
    api.add_all(&source, "A B").await;
    let v1 = api.release(&source, "v1").await;
    api.put(&source, json!({"name": "New"})).await.is(200);
    api.put(format!("{source}concepts/A/"), concept("A", "Renamed")).await.is(200);
    api.delete(format!("{source}concepts/B/")).await.is(204);
    api.add_all(&source, "C").await;
    assert_eq!(column(&api.read(format!("{v1}concepts/")).await, "display_name"), ["Term B", "Term A"]);
    assert_eq!(column(&api.read(format!("{source}concepts/")).await, "display_name"), ["Term C", "Renamed"]);
    assert_eq!(api.read(format!("{source}latest/")).await["name"], "Old");
    api.post(format!("{v1}concepts/"), concept("D", "Late")).await.is(405);
}

#[tokio::test]
async fn versions_come_newest_first_and_know_their_neighbours() {
    let api = api().await;
    let source = api.source(json!({})).await;
    for version in [
        json!({"id": "1", "released": "true"}),
        json!({"id": "2", "released": true, "retired": true}),
        json!({"id": "3", "parent_version": "1"}),
    ] {
        api.post(format!("{source}versions/"), version).await.is(201);
    }
    assert_eq!(api.ids(format!("{source}versions/")).await, ["3", "2", "1", "HEAD"]);
    assert_eq!(api.ids(format!("{source}versions/?released=true&limit=1")).await, ["2"]);
    assert_eq!(api.read(format!("{source}latest/")).await["id"], "1");
    assert_eq!(api.ids(format!("{source}1/children/")).await, ["3", "2"]);
    let third = api.read(format!("{source}3/")).await;
    assert_eq!(
        (&third["previous_version_url"], &third["root_version_url"]),
        (&json!(format!("{source}2/")), &json!(format!("{source}1/")))
    );
    api.delete(format!("{source}3/")).await.is(204);
    api.post(format!("{source}versions/"), json!({"id": "3"})).await.is(201);
    api.post(format!("{source}versions/"), json!({"id": "latest"})).await.refuses(400, "own meaning");
}

#[tokio::test]
async fn the_summary_counts_what_is_not_retired() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A B").await;
    api.add(
        &source,
        with(
            concept("C", ""),
            json!({"concept_class": "Drug", "names": [name("Quinine", "fr")], "mappings": [external(1)]}),
        ),
    )
    .await;
    api.delete(format!("{source}concepts/B/")).await.is(204);
    let summary = api.read(format!("{source}metrics/")).await;
    assert_eq!(summary["concepts"]["concept_class"], json!([["Diagnosis", 1], ["Drug", 1]]));
    assert_eq!(
        (&summary["concepts"]["retired"], &summary["concepts"]["locale"]),
        (&json!(1), &json!([["en", 1], ["fr", 1]]))
    );
    assert_eq!((&summary["active_concepts"], &summary["mappings"]["map_type"]), (&json!(2), &json!([["SAME-AS", 1]])));
}

#[tokio::test]
async fn embedded_content_is_paged() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A B C").await;
    assert_eq!(
        column(&api.read(format!("{source}?includeConcepts=true&limit=1&offset=1")).await["concepts"], "id"),
        ["B"]
    );
    assert_eq!(api.read(format!("{source}?includeConcepts=true&updatedSince=2999-01-01")).await["concepts"], json!([]));
}

#[tokio::test]
async fn any_value_of_an_attribute_comes_back_as_it_was_sent_on_every_resource() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    api.add(&source, with(concept("A", "Fever"), json!({"mappings": [external(1)]}))).await;
    let user = format!("/users/{}/", api.user().await.0);
    let versions = [api.release(&source, "v1").await, api.release(&collection, "v1").await];
    let others =
        [user, owner_of(&source), format!("{source}concepts/A/"), format!("{source}mappings/1/"), source, collection];
    for url in others.iter().chain(&versions).map(|resource| format!("{resource}extras/a%2Fb%20c/")) {
        for value in ["false", "0", "null", "\"\"", "1.10", "12345678901234567890123", "[{\"z\":1,\"a\":[]}]"] {
            let body = format!("{{\"a/b c\":{value}}}");
            api.send("PUT", &url, |request| request.body(body.clone())).await.is(200);
            assert_eq!(api.get(&url).await.text(), body, "{url}");
        }
        api.delete(&url).await.is(204);
        api.get(&url).await.is(404);
    }
}

#[tokio::test]
async fn an_id_is_unique_among_an_owners_sources_until_it_is_deactivated_and_a_collection_may_share_it() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let create = |kind| api.post(format!("{}{kind}/", owner_of(&source)), json!({"id": "Terms", "name": kind}));
    create("sources").await.refuses(400, "has a source");
    let collection = create("collections").await.is(201);
    create("collections").await.refuses(400, "has a collection");
    api.delete(&source).await.is(204);
    assert_eq!(api.read(collection["url"].as_str().unwrap()).await["name"], "collections");
    create("sources").await.is(201);
}
