//! The URL registry.

use crate::support::*;

const URL: &str = "https://example.org/codes";

#[tokio::test]
async fn an_owners_entry_redirects_only_look_ups_in_that_namespace_and_no_version() {
    let api = Server::start().await;
    let first = api.source(json!({"canonical_url": URL})).await;
    let second = api.source(json!({"canonical_url": URL})).await;
    api.add_all(&first, "A").await;
    api.add_all(&second, "B").await;
    let (name, user) = api.user().await;
    let owner = format!("/users/{name}/");
    let by_url = [json!({"system": URL, "namespace": owner})];
    let version = user.release(&user.collection(&owner, &by_url).await, "v1").await;

    let entry =
        user.post(format!("{owner}url-registry/"), json!({"url": URL, "namespace": owner_of(&second)})).await.is(201);
    assert_eq!(entry["repo"]["url"], second);
    assert_eq!(user.held(&user.collection(&owner, &by_url).await).await, "B");
    assert_eq!(user.held(&version).await, "A");
    assert_eq!(user.held(&user.collection(&owner, &[json!({"system": URL})]).await).await, "A");
}

#[tokio::test]
async fn an_entry_does_not_name_a_private_source() {
    let api = Server::start().await;
    let source = api.source(json!({"canonical_url": URL, "public_access": "None"})).await;
    api.post("/url-registry/", json!({"url": URL, "namespace": owner_of(&source)})).await.is(201);
    assert_eq!(api.read("/url-registry/").await[0]["repo"]["url"], source);
    let (_, outsider) = api.user().await;
    assert_eq!(outsider.read("/url-registry/").await[0]["repo"], Value::Null);
    assert!(!outsider.post("/url-registry/$lookup/", json!({"url": URL})).await.text().contains(&source));
}
