//! What is derived from a private source, or tells of a user, reaches only those who may know it.

use std::time::Duration;

use termvault_model::Number;
use termvault_service::exports::Export;
use termvault_store::{Item, Queue, Write, keys};

use crate::{
    delivery::{drain, step},
    support::*,
};

const SECRET_NAME: &str = "Embargoed drug name";
const SECRET_CODE: &str = "Zq7secret";
const MINUTE: Duration = Duration::from_secs(60);

/// A public collection with one concept of a public source, and one of a private source of another organization.
struct Mixed {
    secret: String,
    collection: String,
    v1: String,
}

async fn mixed(api: &Client, settings: Value) -> Mixed {
    let secret = api.source(json!({"id": "Hush", "public_access": "None"})).await;
    api.add(&secret, concept(SECRET_CODE, SECRET_NAME)).await;
    let public = api.source(json!({})).await;
    api.add_all(&public, "A").await;
    let collection = api.repo(&owner_of(&public), "collections", with(json!({"id": "Picks"}), settings)).await;
    api.release(&collection, "v0").await;
    let expressions = json!([format!("{public}concepts/A/"), format!("{secret}concepts/{SECRET_CODE}/")]);
    api.put(format!("{collection}references/"), expressions).await.is(200);
    let v1 = api.release(&collection, "v1").await;
    Mixed { secret, collection, v1 }
}

fn assert_tells_nothing(text: &str) {
    for marker in [SECRET_NAME, SECRET_CODE, "Hush"] {
        assert!(!text.contains(marker), "{marker} is in {text}");
    }
}

async fn converted(client: &Client, version: &str, format: &str) -> String {
    let link = client.get(format!("{version}export/?format={format}")).await.header("location").to_owned();
    let file = client.anonymous().get(link).await;
    assert_eq!(file.status, 200);
    file.text()
}

#[tokio::test]
async fn deleting_a_private_source_takes_it_out_of_every_export_file() {
    // A link to a bucket works until its file is deleted, and only a server's own links end at once.
    let api = Server::start().await;
    let Mixed { secret, v1, .. } = mixed(&api, json!({})).await;
    let (_, outsider) = api.user().await;
    assert!(converted(&api, &v1, "csv").await.contains(SECRET_NAME));
    let link = api.get(format!("{v1}export/")).await.header("location").to_owned();
    outsider.get(format!("{v1}export/")).await.is(403);
    api.delete(&secret).await.is(204);
    api.anonymous().get(link).await.is(404);
    let export = outsider.export(&v1).await.unzipped();
    assert_eq!(column(&export["concepts"], "id"), ["A"]);
    assert_tells_nothing(&export.to_string());
    assert_tells_nothing(&converted(&outsider, &v1, "csv").await);
}

#[tokio::test]
async fn an_export_loses_the_names_of_a_mapped_source_that_becomes_private() {
    let api = api().await;
    let target = api.source(json!({})).await;
    api.add(&target, concept("T", SECRET_NAME)).await;
    let source = api.source(json!({})).await;
    let mapping = json!({"map_type": "SAME-AS", "to_concept_url": format!("{target}concepts/T/")});
    api.add(&source, with(concept("A", "Fever"), json!({"mappings": [mapping]}))).await;
    let v1 = api.release(&source, "v1").await;
    let (_, outsider) = api.user().await;
    assert_eq!(outsider.export(&v1).await.unzipped()["mappings"][0]["to_concept_name_resolved"], SECRET_NAME);
    api.put(&target, json!({"public_access": "None"})).await.is(200);
    assert_tells_nothing(&outsider.export(&v1).await.unzipped().to_string());
}

#[tokio::test]
async fn an_export_without_a_record_of_its_sources_is_built_anew() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    let v1 = server.release(&source, "v1").await;
    drain(&server, MINUTE).await;
    let number = async |url: &str| server.read(url).await["uuid"].as_str().unwrap().parse().unwrap();
    let key = keys::export(Number::new(number(&source).await), Number::new(number(&v1).await));
    let table = &server.app.store.table;
    let mut record: Value = table.get(&key).await.unwrap().unwrap().json().unwrap();
    record.as_object_mut().unwrap().remove("inputs").unwrap();
    table.write_all(&[Write::put(Item::new(key.clone(), &record).unwrap().with_new_tag())]).await.unwrap();
    let server = server.with_workers();
    assert_eq!(server.export(&v1).await.unzipped()["id"], "v1");
    let rebuilt: Export = server.app.store.table.get(&key).await.unwrap().unwrap().json().unwrap();
    assert_ne!(record["build"], rebuilt.build);
}

#[tokio::test]
async fn an_export_starts_over_if_a_source_is_deleted_between_two_runs() {
    let server = Server::without_workers().await;
    let Mixed { secret, v1, .. } = mixed(&server, json!({})).await;
    drain(&server, MINUTE).await;
    server.post(format!("{v1}export/?force=true"), json!({})).await.is(202);
    // Each run writes one chunk, and the third is that of the concepts.
    for _ in 0..3 {
        assert!(step(&server, Queue::Exports, Duration::ZERO).await);
    }
    server.delete(&secret).await.is(204);
    drain(&server, MINUTE).await;
    let export = server.export(&v1).await.unzipped();
    assert_eq!(column(&export["concepts"], "id"), ["A"]);
    assert_tells_nothing(&export.to_string());
}

async fn assert_outsiders_see_only_the_public_part(api: &Client, Mixed { collection, v1, .. }: &Mixed, id: &str) {
    let (_, outsider) = api.user().await;
    for client in [&api.anonymous(), &outsider] {
        for repo in [collection, v1] {
            let with_facets = client.with_header("includefacets", "true");
            assert_tells_nothing(&with_facets.read(format!("{repo}references/?verbose=true")).await.to_string());
            assert_eq!(client.count(format!("{repo}references/")).await, 1);
            assert_eq!(client.count(format!("{repo}references/?q={SECRET_CODE}")).await, 0);
            client.get(format!("{repo}references/{id}/")).await.is(404);
            let summary = client.read(format!("{repo}summary/")).await;
            assert_eq!([&summary["active_references"], &summary["active_concepts"]], [1, 1]);
        }
        assert_tells_nothing(&client.read(format!("{}ValueSet/Picks", owner_of(collection))).await.to_string());
    }
    let versions = json!({"version1": format!("{collection}v0/"), "version2": v1, "verbosity": 4});
    for operation in ["$changelog", "$compare"] {
        let reply = outsider.post(format!("/collections/{operation}/"), versions.clone()).await.is(200);
        assert_eq!(reply["meta"]["version2"]["concepts"], 1);
        assert_tells_nothing(&reply.to_string());
    }
}

async fn secret_reference(api: &Client, collection: &str) -> String {
    api.ids(format!("{collection}references/?q={SECRET_CODE}")).await.remove(0)
}

#[tokio::test]
async fn outsiders_see_no_reference_to_a_private_source_before_or_after_its_deletion() {
    let api = api().await;
    let mixed = mixed(&api, json!({})).await;
    let id = secret_reference(&api, &mixed.collection).await;
    assert_outsiders_see_only_the_public_part(&api, &mixed, &id).await;
    api.delete(&mixed.secret).await.is(204);
    assert_outsiders_see_only_the_public_part(&api, &mixed, &id).await;
}

#[tokio::test]
async fn an_editor_removes_a_reference_that_they_may_not_read() {
    let api = api().await;
    let Mixed { collection, .. } = mixed(&api, json!({"public_access": "Edit"})).await;
    let id = secret_reference(&api, &collection).await;
    let (_, editor) = api.user().await;
    let listed = editor.read(format!("{collection}references/?verbose=true")).await;
    assert_tells_nothing(&listed.to_string());
    assert!(column(&listed, "id").contains(&id));
    assert_eq!(editor.count(format!("{collection}references/?q={SECRET_CODE}")).await, 0);
    editor.delete(format!("{collection}references/{id}/")).await.is(204);
    assert_eq!(api.count(format!("{collection}references/")).await, 1);
}

#[tokio::test]
async fn a_reference_to_nothing_is_listed_for_the_collections_owner_only() {
    let api = api().await;
    let (name, owner) = api.user().await;
    let collection = owner.repo(&format!("/users/{name}/"), "collections", json!({})).await;
    let references = format!("{collection}references/");
    let expression = "/orgs/None/sources/None/concepts/A/";
    owner.put(&references, json!([expression])).await.is(200);
    assert_eq!(column(&owner.read(&references).await, "expression"), [expression]);
    assert_eq!(api.anonymous().count(&references).await, 0);
}

#[tokio::test]
async fn an_email_and_admin_rights_show_to_their_user_and_to_admins_only() {
    let api = api().await;
    let (name, user) = api.user().await;
    let (_, other) = api.user().await;
    let profile = format!("/users/{name}/");
    for client in [&api, &user] {
        let shown = client.read(&profile).await;
        assert_eq!((&shown["email"], &shown["is_staff"]), (&json!(format!("{name}@example.org")), &json!(false)));
    }
    let listed = other.read(format!("/users/?verbose=true&q={name}")).await[0].take();
    for shown in [other.read(&profile).await, listed] {
        assert_eq!(shown["username"], name);
        assert!(["email", "is_staff", "is_superuser", "created_by"].iter().all(|field| shown[field].is_null()));
    }
    assert_eq!(other.count("/users/?q=example.org").await, 0);
}

#[tokio::test]
async fn members_are_as_public_as_their_organization() {
    let api = api().await;
    let (name, user) = api.user().await;
    let org = user.post("/orgs/", json!({"id": unique("Org"), "name": "Clinic"})).await.is(201);
    let org = org["url"].as_str().unwrap();
    let visitor = api.anonymous();
    assert_eq!(column(&visitor.read(format!("{org}members/")).await, "username"), [name.as_str()]);
    visitor.get(format!("{org}members/{name}/")).await.is(204);
    assert_eq!(visitor.read(format!("{org}members/?verbose=true")).await, visitor.read(format!("{org}members/")).await);
    visitor.get(format!("{org}members/?q=example")).await.is(401);
    assert_eq!(visitor.count(format!("/users/{name}/orgs/")).await, 1);
    user.put(org, json!({"public_access": "None"})).await.is(200);
    let (_, outsider) = api.user().await;
    outsider.get(format!("{org}members/")).await.is(403);
    outsider.get(format!("{org}members/{name}/")).await.is(403);
    assert_eq!(outsider.count(format!("/users/{name}/orgs/")).await, 0);
    assert_eq!(outsider.read(format!("/users/{name}/")).await["orgs"], 0);
}
