//! Events.

use crate::support::*;

#[tokio::test]
async fn events_name_only_what_the_caller_may_read_now() {
    let api = Server::start().await;
    let source = api.source(json!({})).await;
    api.release(&source, "v1").await;
    let about_it = async |client: &Client| {
        let all = column(&client.read("/events/").await, "description");
        sorted(all.into_iter().filter(|description| description.contains("Terms")).collect())
    };
    let (_, outsider) = api.user().await;
    let all = about_it(&outsider).await;
    assert!(
        all.contains(&"Created Source:Terms".into()) && all.contains(&"Released Source:Terms/v1".into()),
        "{all:?}"
    );

    api.put(&source, json!({"public_access": "None"})).await.is(200);
    assert_eq!(about_it(&api.admin).await, all);
    assert_eq!(about_it(&outsider).await, [""; 0]);
    assert!(!outsider.get("/users/ocladmin/events/?scopes=all").await.text().contains("Terms"));
    api.delete(&source).await.is(204);
    assert_eq!(about_it(&api.admin).await, [""; 0]);
}
