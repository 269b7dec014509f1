//! What a version shows stays as it was, whatever happens to the sources that it reads.

use std::sync::Arc;

use termvault_model::{Revision, Version};
use termvault_store::{Change, Changes, DIRECTORY, ledger::Priority};

use crate::support::*;

fn fever() -> Value {
    with(concept("A", ""), json!({"names": [name("Fever", "en"), name("Fievre", "fr")]}))
}

fn mapping_to(source: &str, system: &str) -> Value {
    let to = json!({"to_source_url": system, "to_concept_code": "A"});
    with(json!({"map_type": "SAME-AS", "from_concept_url": format!("{source}concepts/A/")}), to)
}

async fn collection_of(api: &Client, references: Value) -> String {
    let owner = owner_of(&api.source(json!({})).await);
    let collection = api.repo(&owner, "collections", json!({})).await;
    api.put(format!("{collection}references/"), references).await.is(200);
    collection
}

async fn names(api: &Client, repo: &str) -> Vec<String> {
    column(&api.read(format!("{repo}concepts/?sort=id")).await, "display_name")
}

async fn target_names(api: &Client, repo: &str) -> Vec<String> {
    column(&api.read(format!("{repo}mappings/")).await, "to_concept_name_resolved")
}

/// The concepts and mappings of an export that is built now.
async fn rebuilt(api: &Client, version: &str) -> [Value; 2] {
    api.post(format!("{version}export/?force=true"), json!({})).await.is(202);
    let mut export = api.export(version).await.unzipped();
    [export["concepts"].take(), export["mappings"].take()]
}

/// A source whose concept maps to another source's, by its relative and by its canonical URL, and that other source.
async fn mapped_sources(api: &Client) -> (String, String) {
    let canonical = format!("https://example.org/{}", unique("cs"));
    let other = api.source(json!({"canonical_url": canonical})).await;
    api.add(&other, fever()).await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A").await;
    api.add(&source, mapping_to(&source, &other)).await;
    api.add(&source, with(mapping_to(&source, &canonical), json!({"map_type": "NARROWER-THAN"}))).await;
    (source, other)
}

async fn change_everything(api: &Client, source: &str) {
    let renamed = json!({"names": [name("Draft", "en"), name("Brouillon", "fr")]});
    api.put(format!("{source}concepts/A/"), renamed).await.is(200);
    api.put(source, json!({"default_locale": "fr", "canonical_url": "https://example.org/moved"})).await.is(200);
}

#[tokio::test]
async fn the_ends_of_a_versions_mappings_stay_when_the_other_source_changes() {
    let server = Server::start().await;
    let (source, other) = mapped_sources(&server).await;
    let v1 = server.release(&source, "v1").await;
    let map = format!("{}ConceptMap/Terms", owner_of(&source));
    let paths = [format!("{v1}mappings/?verbose=true"), format!("{map}/$translate?code=A&version=v1"), map];
    let mut before = Vec::new();
    for path in &paths {
        before.push(server.read(path).await);
    }
    let export = rebuilt(&server, &v1).await;
    change_everything(&server, &other).await;
    server.release(&source, "v2").await;
    server.put(format!("{source}v2/"), json!({"released": false})).await.is(200);
    let restarted = server.sibling().await;
    for (path, reply) in paths.iter().zip(before) {
        // A FHIR resource names the server's address.
        let now = restarted.get(path).await.text().replace(&restarted.url, &server.url);
        assert_eq!(now, reply.to_string(), "{path}");
    }
    assert_eq!(rebuilt(&server, &v1).await, export);
    assert_eq!(target_names(&server, &v1).await, ["Fever", "Fever"]);
    assert_eq!(target_names(&server, &source).await, ["null", "Brouillon"]);
}

#[tokio::test]
async fn the_ends_stay_on_a_server_with_many_sources() {
    let server = Server::start().await;
    let (source, other) = mapped_sources(&server).await;
    let more = (0..110).map(|n| line(&source, "Source", json!({"id": format!("S{n}"), "name": "Another"})));
    assert_eq!(server.import(jsonl(more)).await["report"]["created"], 110);
    let v1 = server.release(&source, "v1").await;
    let collected = server.release(&collection_of(&server, json!([source])).await, "c1").await;
    change_everything(&server, &other).await;
    assert_eq!(target_names(&server, &v1).await, ["Fever", "Fever"]);
    assert_eq!(target_names(&server, &collected).await, ["Fever", "Fever"]);
}

#[tokio::test]
async fn a_version_without_noted_heads_reads_other_sources_as_of_its_time() {
    let server = Server::start().await;
    let (source, other) = mapped_sources(&server).await;
    let v1 = server.release(&source, "v1").await;
    change_everything(&server, &other).await;
    let ledger = server.app.store.ledger(DIRECTORY);
    let writer = ledger.begin(Priority::Bulk, &[]).await.unwrap();
    let stored = writer.base.versions.iter().next().unwrap();
    let body = Version { heads: None, ..stored.body.clone() };
    let as_format_1 =
        Revision { seq: writer.base.seq + 1, previous: Some(stored.seq), body, ..Revision::clone(stored) };
    let changes = Changes { versions: vec![Change::Put(Arc::new(as_format_1))], ..Changes::default() };
    let commit = ledger.prepare(&writer.base, &changes, writer.head.counters).unwrap();
    assert!(writer.commit(commit, Vec::new()).await.unwrap().is_committed());
    assert_eq!(target_names(&server, &v1).await, ["Fever", "Fever"]);
}

#[tokio::test]
async fn a_version_hides_the_names_of_a_source_that_has_become_private_or_is_deleted() {
    let api = api().await;
    let (source, other) = mapped_sources(&api).await;
    let v1 = api.release(&source, "v1").await;
    api.put(&other, json!({"public_access": "None"})).await.is(200);
    assert_eq!(target_names(&api.anonymous(), &v1).await, ["null", "null"]);
    assert_eq!(target_names(&api, &v1).await, ["Fever", "Fever"]);
    api.delete(&other).await.is(204);
    api.repo(&owner_of(&other), "sources", json!({"id": "Terms"})).await;
    api.add_all(&other, "A").await;
    assert_eq!(target_names(&api, &v1).await, ["null", "null"]);
}

#[tokio::test]
async fn a_collection_version_keeps_its_sources_settings_and_releases() {
    let server = Server::start().await;
    let source = server.source(json!({"canonical_url": "https://example.org/first"})).await;
    server.add(&source, fever()).await;
    let collection = collection_of(&server, json!([source])).await;
    let v1 = server.release(&collection, "v1").await;
    let value_set = format!("{}ValueSet/{}", owner_of(&collection), collection.split('/').nth(4).unwrap());
    let composed = server.read(&value_set).await["compose"].take();
    let export = rebuilt(&server, &v1).await;
    server.release(&source, "s1").await;
    server.put(&source, json!({"default_locale": "fr", "canonical_url": "https://example.org/second"})).await.is(200);
    let restarted = server.sibling().await;
    assert_eq!([names(&restarted, &v1).await, names(&restarted, &collection).await], [["Fever"], ["Fievre"]]);
    assert_eq!(restarted.read(&value_set).await["compose"], composed);
    assert_eq!(rebuilt(&server, &v1).await, export);
}

#[tokio::test]
async fn a_new_canonical_url_extends_the_cascades_of_head_and_not_of_a_version() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "A Q").await;
    let from = json!({"from_concept_url": format!("{source}concepts/Q/")});
    server.add(&source, with(mapping_to(&source, "https://example.org/later"), from)).await;
    let cascading = json!([{"expression": format!("{source}concepts/Q/"), "cascade": "sourcetoconcepts"}]);
    let collection = collection_of(&server, cascading).await;
    let v1 = server.release(&collection, "v1").await;
    server.put(&source, json!({"canonical_url": "https://example.org/later"})).await.is(200);
    for instance in [&server.sibling().await, &server] {
        assert_eq!(names(instance, &v1).await, ["Term Q"]);
        assert_eq!(names(instance, &collection).await, ["Term A", "Term Q"]);
    }
}

#[tokio::test]
async fn an_erased_concept_is_not_read_through_a_new_one_of_its_id() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let erased = api.add(&source, concept("X", "Erased")).await["version_url"].take();
    api.delete(format!("{source}concepts/X/?hardDelete=true")).await.is(204);
    api.add(&source, concept("X", "New")).await;
    let collection = collection_of(&api, json!([erased, format!("{source}concepts/X/")])).await;
    assert_eq!(names(&api, &collection).await, ["New"]);
    assert_eq!(names(&api, &collection_of(&api, json!([erased])).await).await, [""; 0]);
}

#[tokio::test]
async fn a_version_holds_nothing_of_a_source_that_its_maker_may_not_read() {
    let api = api().await;
    let owner = owner_of(&api.source(json!({})).await);
    let (user, outsider) = api.user().await;
    let collection = outsider.repo(&format!("/users/{user}/"), "collections", json!({})).await;
    outsider.put(format!("{collection}references/"), json!([format!("{owner}sources/Secret/")])).await.is(200);
    let secret = api.repo(&owner, "sources", json!({"id": "Secret", "public_access": "None"})).await;
    api.add_all(&secret, "A").await;
    let v1 = outsider.release(&collection, "v1").await;
    assert_eq!(names(&api, &v1).await, [""; 0]);
    assert_eq!(outsider.export(&v1).await.unzipped()["concepts"], json!([]));
}

#[tokio::test]
async fn a_stranger_who_takes_a_url_redirects_no_reference_until_it_is_added_again() {
    let api = api().await;
    let canonical = format!("https://example.org/{}", unique("cs"));
    let source = api.source(json!({"canonical_url": canonical})).await;
    api.add(&source, concept("A", "Malaria")).await;
    let collection = collection_of(&api, json!([canonical])).await;
    let v1 = api.release(&collection, "v1").await;
    api.put(&source, json!({"canonical_url": null})).await.is(200);
    let other = api.source(json!({"canonical_url": canonical})).await;
    api.add(&other, concept("A", "Common cold")).await;
    assert_eq!(names(&api, &collection).await, ["Malaria"]);
    api.delete(&source).await.is(204);
    assert_eq!(names(&api, &collection).await, [""; 0]);
    api.put(format!("{collection}references/"), json!([canonical])).await.is(200);
    assert_eq!(names(&api, &collection).await, ["Common cold"]);
    assert_eq!(names(&api, &v1).await, [""; 0]);
}

#[tokio::test]
async fn head_follows_a_source_that_its_owner_creates_again_and_a_version_does_not() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add(&source, concept("A", "First")).await;
    let collection = collection_of(&api, json!([source])).await;
    let v1 = api.release(&collection, "v1").await;
    api.delete(&source).await.is(204);
    api.repo(&owner_of(&source), "sources", json!({"id": "Terms"})).await;
    api.add(&source, concept("A", "Second")).await;
    assert_eq!(names(&api, &collection).await, ["Second"]);
    assert_eq!(names(&api, &v1).await, [""; 0]);
}

#[tokio::test]
async fn an_unreleased_version_is_the_default_only_while_there_is_no_release() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A").await;
    let default = async || {
        api.read(format!("/fhir/CodeSystem/$lookup?system={source}&code=A")).await["parameter"][1]["valueString"].take()
    };
    api.post(format!("{source}versions/"), json!({"id": "draft1"})).await.is(201);
    assert_eq!(default().await, "draft1");
    api.release(&source, "v1").await;
    api.post(format!("{source}versions/"), json!({"id": "draft2"})).await.is(201);
    assert_eq!(default().await, "v1");
}

#[tokio::test]
async fn a_cascade_from_an_unreleased_concept_displaces_no_released_one() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A").await;
    api.release(&source, "v1").await;
    api.put(format!("{source}concepts/A/"), concept("A", "Draft")).await.is(200);
    api.add_all(&source, "Q").await;
    api.add(&source, mapping(&source, "Q", "Q-AND-A", "A")).await;
    let expressions = ["A", "Q"].map(|id| format!("{source}concepts/{id}/"));
    let collection = collection_of(&api, json!({"expressions": expressions, "cascade": "sourcetoconcepts"})).await;
    assert_eq!(names(&api, &collection).await, ["Term A", "Term Q"]);
}

#[tokio::test]
async fn a_source_with_large_attributes_gets_a_version_that_can_be_edited() {
    let server = Server::start().await;
    let large = "x".repeat(150_000);
    let source = server.source(json!({"extras": {"large": large, "gone": 1}, "text": large})).await;
    server.post(format!("{source}versions/"), json!({"id": "v1", "description": "First"})).await.is(201);
    server.put(format!("{source}v1/"), json!({"released": true})).await.is(200);
    server.put(format!("{source}v1/extras/new/"), json!({"new": 2})).await.is(200);
    server.delete(format!("{source}v1/extras/gone/")).await.is(204);
    let version = server.sibling().await.read(format!("{source}v1/")).await;
    assert_eq!(version["extras"], json!({"large": large, "new": 2}));
    assert_eq!(version["source"]["extras"], json!({"large": large, "gone": 1}));
    assert_eq!([&version["text"], &version["description"]], [large.as_str(), "First"]);
}
