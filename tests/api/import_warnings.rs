//! What an import would lose without an error is named in its task's warnings.

use crate::support::*;

#[tokio::test]
async fn two_rows_with_one_id_are_both_named() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let org = source.split('/').nth(2).unwrap();
    let row = |name| format!("Concept,{org},Terms,7,{name},Misc\n");
    let task = api
        .import(format!("resource_type,owner_id,source,id,name,concept_class\n{}{}", row("Rash"), row("Itch")))
        .await;
    let expected = "Different lines have the same id, and the last wins (1): Concept \"7\" in line 2 and line 3.";
    assert_eq!(task["warnings"], json!([expected]));
    assert_eq!(api.read(format!("{source}concepts/7/")).await["display_name"], "Itch");
}

#[tokio::test]
async fn an_unknown_key_is_named() {
    let api = api().await;
    let task =
        api.import(jsonl([json!({"type": "Organization", "id": unique("O"), "name": "O", "webiste": "x"})])).await;
    assert!(task["warnings"][0].as_str().unwrap().starts_with("The key \"webiste\" is unknown"), "{task}");
}

#[tokio::test]
async fn the_example_and_the_servers_own_replies_have_no_unknown_key() {
    let server = Server::start().await;
    assert_eq!(server.import(EXAMPLE).await["warnings"], json!([]));
    let source = "/orgs/Clinic/sources/Terms/";
    let collection = server.repo("/orgs/Clinic/", "collections", json!({})).await;
    let paths = [
        "/orgs/Clinic/".into(),
        source.into(),
        format!("{source}concepts/1002/?includeMappings=true"),
        format!("{source}mappings/1/"),
        server.release(source, "v9").await,
        server.release(&collection, "v9").await,
        collection,
    ];
    let mut replies = Vec::new();
    for path in paths {
        replies.push(with(server.read(path).await, json!({"__action": "SKIP"})));
    }
    assert_eq!(server.import(jsonl(replies)).await["warnings"], json!([]));
}

#[tokio::test]
async fn an_expression_or_id_that_is_too_long_is_refused_by_its_limit() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    let long = "x".repeat(4200);
    let expressions = [format!("https://example.org/{long}"), format!("{source}concepts/{long}/")];
    let reply = api.put(format!("{collection}references/"), json!({"data": {"expressions": expressions}})).await;
    assert_eq!(reply.text().matches("at most 4096 bytes").count(), 2, "{:.300}", reply.text());
    let link = mapping(&source, "a", "SAME-AS", &long[..256]);
    api.post(format!("{source}mappings/"), link).await.refuses(400, "at most 255 characters");
}
