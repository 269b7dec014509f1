//! Changelogs of several sources, and of long runs of changes.

use crate::support::*;

#[tokio::test]
async fn a_changelog_lists_both_concepts_when_two_sources_share_an_id() {
    let api = api().await;
    let sources = [api.source(json!({})).await, api.source(json!({})).await];
    let collection = api.repo(&owner_of(&sources[0]), "collections", json!({})).await;
    let v1 = api.release(&collection, "v1").await;
    for source in &sources {
        api.add(source, with(concept("A", "Fever"), json!({"mappings": [external(source)]}))).await;
    }
    api.add_all(&sources[0], "B").await;
    api.put(format!("{collection}references/"), json!(sources)).await.is(200);
    let versions = json!({"version1": v1, "version2": collection});
    let log = api.post("/collections/$changelog/?verbosity=1", versions).await.is(200);
    let new = &log["concepts"]["new"];
    assert_eq!((&log["meta"]["diff"]["concepts"]["new"], new.as_object().unwrap().len()), (&json!(3), 3));
    assert_eq!(new["B"]["id"], "B");
    for source in &sources {
        assert_eq!(column(&new[format!("{source}concepts/A/")]["mappings"]["new"], "to_concept"), [source.as_str()]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_long_run_of_changes_is_sorted_like_a_short_one() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "Parent Same Major").await;
    let v1 = api.release(&source, "v1").await;
    api.put(format!("{source}concepts/Major/"), json!({"datatype": "Text"})).await.is(200);
    let parents = json!({"parent_concept_urls": [format!("{source}concepts/Parent/")]});
    api.add(&source, with(concept("Child", "Child"), parents)).await;
    let lines = (0..10_001).map(|n| line(&source, "Concept", concept(&n.to_string(), "Term")));
    api.import(jsonl(lines)).await;
    let log = api.post("/sources/$changelog/", json!({"version1": v1, "version2": source})).await.is(200);
    let ids = |group: &str| log["concepts"][group].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert_eq!(
        (ids("new").len(), ids("changed_major"), ids("changed_minor")),
        (10_002, vec!["Major".into()], vec!["Parent".into()])
    );
}
