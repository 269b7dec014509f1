//! Collections within collections.

use crate::support::*;

fn within(collection: &str) -> Value {
    json!({"valueset": [collection]})
}

fn listed(source: &str, codes: &str) -> Value {
    json!({"system": source, "concept": codes.split(' ').map(|code| json!({"code": code})).collect::<Value>()})
}

#[tokio::test]
async fn head_follows_the_inner_collection_and_a_version_keeps_what_it_had() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let owner = owner_of(&source);
    api.add_all(&source, "A B C").await;
    let inner = api.collection(&owner, &[listed(&source, "A")]).await;
    let middle = api.collection(&owner, &[within(&inner)]).await;
    let outer = api.collection(&owner, &[within(&middle), listed(&source, "C")]).await;
    let version = api.release(&outer, "v1").await;

    api.try_refer(&inner, listed(&source, "B")).await;
    api.put(format!("{source}concepts/A/"), concept("A", "Renamed")).await.is(200);
    assert_eq!(api.held(&outer).await, "A B C");
    assert_eq!(api.held(&version).await, "A C");
    assert_eq!(api.read(format!("{version}concepts/A/")).await["display_name"], "Term A");
}

#[tokio::test]
async fn several_value_sets_in_one_reference_bring_what_they_share() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let owner = owner_of(&source);
    api.add_all(&source, "A B C").await;
    let first = api.collection(&owner, &[listed(&source, "A B")]).await;
    let second = api.collection(&owner, &[listed(&source, "B C")]).await;
    assert_eq!(api.held(&api.collection(&owner, &[json!({"valueset": [first, second]})]).await).await, "B");
    let rest = api.collection(&owner, &[json!(source), with(within(&first), json!({"include": false}))]).await;
    assert_eq!(api.held(&rest).await, "C");
}

#[tokio::test]
async fn a_cycle_is_refused() {
    let api = api().await;
    let owner = owner_of(&api.source(json!({})).await);
    let inner = api.collection(&owner, &[]).await;
    let middle = api.collection(&owner, &[within(&inner)]).await;
    let outer = api.collection(&owner, &[within(&middle)]).await;
    for around in [&inner, &outer] {
        let outcome = api.try_refer(&inner, within(around)).await;
        assert_eq!(outcome["added"], false, "{outcome}");
    }
    assert_eq!(api.count(format!("{inner}references/")).await, 0);
}

#[tokio::test]
async fn a_private_collection_or_source_shows_through_no_public_collection() {
    let api = api().await;
    let open = api.source(json!({})).await;
    let owner = owner_of(&open);
    let closed = api.repo(&owner, "sources", json!({"public_access": "None"})).await;
    api.add_all(&open, "A B").await;
    api.add_all(&closed, "X").await;
    let public = api.collection(&owner, &[listed(&open, "A"), listed(&closed, "X")]).await;
    let private = api.collection(&owner, &[listed(&open, "B")]).await;
    api.put(&private, json!({"public_access": "None"})).await.is(200);
    let outer = api.collection(&owner, &[within(&public), within(&private)]).await;
    let (name, outsider) = api.user().await;
    for repo in [api.release(&outer, "v1").await, outer] {
        assert_eq!(api.held(&repo).await, "A B X");
        assert_eq!(outsider.held(&repo).await, "A");
        assert!(!outsider.get(format!("{repo}references/?verbose=true")).await.text().contains(&private));
    }
    let own = outsider.collection(&format!("/users/{name}/"), &[]).await;
    assert_eq!(outsider.try_refer(&own, within(&private)).await["added"], false);
}
