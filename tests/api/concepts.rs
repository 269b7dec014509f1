//! Concepts and mappings over REST.

use crate::support::*;

#[tokio::test]
async fn sending_back_what_was_read_makes_no_revision() {
    let api = api().await;
    let source =
        api.source(json!({"autoid_concept_external_id": "uuid", "autoid_concept_name_external_id": "uuid"})).await;
    api.add(&source, with(concept("A", "Fever"), json!({"extras": {"n": 1}, "mappings": [external(1)]}))).await;
    for url in [format!("{source}concepts/A/"), format!("{source}mappings/1/")] {
        api.put(&url, api.read(&url).await).await.is(200);
        assert_eq!(api.count(format!("{url}versions/")).await, 1);
    }
}

#[tokio::test]
async fn a_failed_nested_mapping_leaves_no_concept() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let body = with(concept("A", "Fever"), json!({"mappings": [external(1), {"map_type": "SAME-AS"}]}));
    api.post(format!("{source}concepts/"), body).await.refuses(400, "Item 2");
    api.get(format!("{source}concepts/A/")).await.is(404);
    assert_eq!(api.count(format!("{source}mappings/")).await, 0);
}

#[tokio::test]
async fn the_hierarchy_has_no_cycles() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let below = |parent: &str| json!({"parent_concept_urls": [format!("{source}concepts/{parent}/")]});
    api.add_all(&source, "A").await;
    api.add(&source, with(concept("B", "B"), below("A"))).await;
    api.add(&source, with(concept("C", "C"), below("B"))).await;
    for parent in ["A", "C"] {
        api.put(format!("{source}concepts/A/"), below(parent)).await.refuses(400, "its own ancestor");
    }
    api.put(format!("{source}concepts/A/"), below("Z")).await.refuses(400, "no concept");
    assert_eq!(api.ids(format!("{source}concepts/?onlyParentLess=true")).await, ["A"]);
}

#[tokio::test]
async fn a_concept_reads_the_same_with_and_without_a_catalog() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "A").await;
    server
        .add(&source, with(concept("B", "B"), json!({"parent_concept_urls": [format!("{source}concepts/A/")]})))
        .await;
    server.add(&source, mapping(&source, "A", "SAME-AS", "B")).await;
    let cold = server.sibling().await;
    for url in [format!("{source}concepts/A/"), format!("{source}mappings/1/")] {
        assert_eq!(cold.read(&url).await, server.read(&url).await);
    }
    assert!(
        cold.app.store.ledger(server.read(&source).await["uuid"].as_str().unwrap().parse().unwrap()).cached().is_none()
    );
}

#[tokio::test]
async fn odd_ids_are_reachable_at_their_own_urls() {
    let api = api().await;
    let source = api.source(json!({})).await;
    for id in ["Food/Papaya", "120/80", "a b", "50%", "a%2Fb", "x?y#z", "ወባ", "names"] {
        let url = api.add(&source, concept(id, id)).await["url"].as_str().unwrap().to_owned();
        assert_eq!(api.put(&url, json!({"datatype": "Text"})).await.is(200)["id"], id);
        assert_eq!(api.count(format!("{url}versions/")).await, 2, "{id}");
    }
    assert_eq!(api.read(format!("{source}concepts/Food%252FPapaya/")).await["id"], "Food/Papaya");
}

#[tokio::test]
async fn erasing_frees_an_id_unless_a_version_holds_it() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "Held").await;
    api.release(&source, "v1").await;
    api.add_all(&source, "New").await;
    api.delete(format!("{source}concepts/Held/?hardDelete=true")).await.refuses(409, "v1");
    api.delete(format!("{source}concepts/New/?hardDelete=true")).await.is(204);
    api.add_all(&source, "New").await;
    assert_eq!(api.count(format!("{source}concepts/New/versions/")).await, 1);
}

#[tokio::test]
async fn a_mapping_tells_nothing_of_a_private_target() {
    let api = api().await;
    let public = api.source(json!({})).await;
    let private = api.source(json!({"public_access": "None"})).await;
    api.add(&private, concept("S", "Secret name")).await;
    api.add(
        &public,
        with(
            concept("A", "Fever"),
            json!({"mappings": [{"map_type": "SAME-AS", "to_concept_url": format!("{private}concepts/S/")}]}),
        ),
    )
    .await;
    assert_eq!(api.read(format!("{public}mappings/1/")).await["to_concept_name_resolved"], "Secret name");
    assert!(!api.anonymous().get(format!("{public}mappings/1/")).await.text().contains("Secret"));
    assert!(!api.export(&api.release(&public, "v1").await).await.unzipped().to_string().contains("Secret"));
}

#[tokio::test]
async fn a_create_with_an_idempotency_key_happens_once() {
    let api = api().await;
    let source = api.source(json!({"autoid_concept_mnemonic": "sequential"})).await;
    let keyed = api.with_header("idempotency-key", &unique("key"));
    let body = with(concept("", "Fever"), json!({"id": null}));
    assert_eq!(keyed.add(&source, body.clone()).await, keyed.add(&source, body).await);
    keyed.post(format!("{source}concepts/"), concept("B", "Other")).await.refuses(409, "another request");
    assert_eq!(api.ids(format!("{source}concepts/")).await, ["1"]);
}

#[tokio::test]
async fn only_termbrowser_may_leave_out_the_first_names_locale() {
    let api = api().await;
    let source = api.source(json!({"default_locale": "fr"})).await;
    let body = with(concept("A", ""), json!({"names": [{"name": "Oreillons"}]}));
    api.post(format!("{source}concepts/"), body.clone()).await.refuses(400, "locale");
    let created = api.with_header("x-ocl-client", "oclweb3/3.0.0-alpha").add(&source, body).await;
    assert_eq!(created["names"][0]["locale"], "fr");
}
