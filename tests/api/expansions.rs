//! A collection's named expansions.

use crate::support::*;

async fn expand(api: &Client, version: &str, name: &str, parameters: Value) -> String {
    api.post(format!("{version}expansions/"), json!({"mnemonic": name, "parameters": parameters})).await.is(201);
    format!("{version}expansions/{name}/")
}

#[tokio::test]
async fn a_named_expansion_stands_still_until_it_is_evaluated_again() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "A").await;
    server.release(&source, "s1").await;
    let collection = server.collection(&owner_of(&source), &[json!(source)]).await;
    let version = server.release(&collection, "v1").await;
    let named = expand(&server, &version, "named", json!({})).await;
    server.add_all(&source, "B").await;
    server.release(&source, "s2").await;
    let older = expand(&server, &version, "older", json!({"system-version": format!("{source}|s1")})).await;
    assert_eq!(server.held(&named).await, "A");

    server.post(format!("{named}re-evaluate/"), json!({})).await.is(204);
    assert_eq!(server.held(&named).await, "A B");
    assert_eq!(server.held(&older).await, "A");
    assert_eq!(server.held(&version).await, "A");
    assert_eq!(server.ids(format!("{collection}versions/")).await, ["v1", "HEAD"]);

    server.delete(&older).await.is(204);
    server.get(format!("{older}concepts/")).await.is(404);
    server.assert_sound().await;
}

#[tokio::test]
async fn a_version_without_an_automatic_expansion_holds_its_default_one() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add(&source, concept("A", "Fever")).await;
    api.add(&source, concept("B", "Cough")).await;
    let collection = api.collection(&owner_of(&source), &[json!(source)]).await;
    api.post(format!("{collection}versions/"), json!({"id": "v1", "autoexpand": false})).await.is(201);
    let version = format!("{collection}v1/");
    assert_eq!(api.held(&version).await, "");
    expand(&api, &version, "all", json!({})).await;
    let fevers = expand(&api, &version, "fevers", json!({"filter": "fever"})).await;
    api.put(&version, json!({"expansion_url": fevers})).await.is(200);
    assert_eq!(api.held(&version).await, "A");
    api.delete(&fevers).await.is(400);
}

#[tokio::test]
async fn an_unknown_parameter_is_refused_by_name() {
    let api = api().await;
    let collection = api.collection("/users/ocladmin/", &[]).await;
    let body = json!({"mnemonic": "named", "parameters": {"activOnly": true}});
    api.post(format!("{collection}HEAD/expansions/"), body).await.refuses(400, "activOnly");
}
