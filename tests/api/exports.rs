//! Exports, and comparisons of versions.

use std::time::Duration;

use crate::{delivery::drain, support::*};

#[tokio::test]
async fn an_export_holds_its_own_version_in_the_order_that_openmrs_reads() {
    let api = api().await;
    let source = api.source(json!({"name": "Then"})).await;
    api.add(&source, with(concept("A", "Fever"), json!({"mappings": [external(1)]}))).await;
    api.add(&source, with(concept("B", "Gone"), json!({"retired": true}))).await;
    let v1 = api.release(&source, "v1").await;
    api.put(&source, json!({"name": "Now"})).await.is(200);
    api.add_all(&source, "C").await;
    api.put(&v1, json!({"description": "Edited later"})).await.is(200);
    let zip = api.export(&v1).await;
    assert!(zip.header("content-disposition").contains("_Terms_v1.2") && !zip.header("date").is_empty());
    let export = zip.unzipped();
    let keys: Vec<&str> = export.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!((keys[0], &keys[keys.len() - 3..]), ("type", &["concepts", "mappings", "export_time"][..]));
    assert_eq!([&export["name"], &export["source"]["name"], &export["description"]], ["Then", "Then", "Edited later"]);
    assert_eq!(column(&export["concepts"], "id"), ["B", "A"]);
    let snapshot = api
        .with_header("compress", "true")
        .get(format!("{}?includeConcepts=true&includeMappings=true&limit=100000", source.trim_end_matches('/')))
        .await
        .unzipped();
    assert_eq!(
        (column(&snapshot["concepts"], "id"), &snapshot["concepts"][1]["names"][0]["name"]),
        (vec!["C".into(), "A".into()], &json!("Fever"))
    );
}

#[tokio::test]
async fn an_export_goes_through_its_statuses() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    let url = format!("{source}HEAD/export/");
    let work = || drain(&server, Duration::from_secs(60));
    let status = async |method: &str| server.send(method, &url, |request| request).await.status;
    assert_eq!(
        [status("GET").await, status("DELETE").await, status("POST").await, status("POST").await, status("HEAD").await],
        [204, 404, 202, 208, 208]
    );
    assert_eq!(server.get(format!("{source}HEAD/processing/")).await.text(), "True");
    work().await;
    assert_eq!([status("HEAD").await, status("POST").await], [302, 303]);
    let link = server.get(&url).await.header("location").to_owned();
    server.get(link.replacen(".1", ".2", 2).replace("127.0.0.2", "127.0.0.1")).await.is(404);
    server.add_all(&source, "A").await;
    assert_eq!([status("GET").await, status("POST").await], [204, 202]);
    work().await;
    server.get(link).await.is(404);
    assert_eq!([status("DELETE").await, status("GET").await], [204, 204]);
}

#[tokio::test]
async fn a_collections_export_imports_under_another_owner() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let collection = api.repo(&owner_of(&source), "collections", json!({"id": "Picks"})).await;
    let org = unique("Org");
    api.add(&source, with(concept("A", "Fever"), json!({"mappings": [external(1)]}))).await;
    api.put(format!("{collection}references/?cascade=sourcemappings"), json!([format!("{source}concepts/A/")]))
        .await
        .is(200);
    let zip = api.export(&api.release(&collection, "v1").await).await;
    assert_eq!(column(&zip.unzipped()["references"], "mappings"), ["1"]);
    api.finished(&api.submit(&format!("?owner={org}&version=copy"), zip.bytes).await).await;
    assert_eq!(api.count(format!("/orgs/{org}/collections/Picks/copy/mappings/")).await, 1);
}

#[tokio::test]
async fn a_comparison_sorts_changes_by_their_weight() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "Same Major Minor Retired Mapped Reverted").await;
    let v1 = api.release(&source, "v1").await;
    let changes = [
        ("Major", json!({"datatype": "Text"})),
        ("Minor", json!({"extras": {"k": 1}})),
        ("Retired", json!({"retired": true})),
        ("Reverted", json!({"datatype": "Text"})),
        ("Reverted", json!({"datatype": "N/A"})),
    ];
    for (id, change) in changes {
        api.put(format!("{source}concepts/{id}/"), change).await.is(200);
    }
    api.add(&source, concept("New", "<b>New</b>")).await;
    api.add(&source, mapping(&source, "Mapped", "SAME-AS", "New")).await;
    let versions = json!({"version1": source, "version2": v1});
    let counts = api.post("/sources/$compare/?verbosity=1", versions.clone()).await.is(200);
    let expected = json!({"new": 1, "removed": 0, "changed_retired": 1, "changed_major": 1, "changed_minor": 1, "changed_total": 3, "same_total": 3, "same_major": 3, "same_minor": 0});
    assert_eq!((&counts["concepts"], &counts["meta"]["version1"]["uri"]), (&expected, &json!(v1)));
    let log = api.post("/sources/$changelog/?verbosity=4&output=markdown", versions).await.is(200);
    assert_eq!(log["concepts"]["changed_major"]["Major"]["prev_datatype"], "N/A");
    assert_eq!(log["concepts"]["changed_mappings_only"]["Mapped"]["mappings"]["new"][0]["to_concept"], "New");
    assert!(log["markdown"].as_str().unwrap().contains("- New: \\<b\\>New"));
}
