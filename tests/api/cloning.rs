//! `$clone`.

use crate::support::*;

/// A question with two answers, of which the second is below the first.
async fn question(api: &Client, settings: Value) -> String {
    let source = api.source(settings).await;
    api.add_all(&source, "Q A").await;
    api.add(&source, with(concept("B", "Term B"), json!({"parent_concept_urls": [format!("{source}concepts/A/")]})))
        .await;
    for answer in ["B", "A"] {
        api.add(&source, mapping(&source, "Q", "Q-AND-A", answer)).await;
    }
    source
}

async fn clone(api: &Client, source: &str, target: &str) -> Reply {
    let parameters = json!({"mapTypes": "Q-AND-A", "equivalencyMapType": "SAME-AS"});
    api.post(format!("{source}concepts/Q/$clone/"), json!({"source_uri": target, "parameters": parameters})).await
}

#[tokio::test]
async fn a_copy_has_its_answers_and_parents_and_is_made_once() {
    let api = api().await;
    let source = question(&api, json!({})).await;
    let target = api.source(json!({})).await;
    for _ in 0..2 {
        clone(&api, &source, &target).await.is(200);
        assert_eq!(api.count(format!("{target}concepts/")).await, 3);
        assert_eq!(api.count(format!("{target}mappings/?mapType=SAME-AS")).await, 3);
    }
    let copies = api.read(format!("{target}concepts/?sortAsc=name")).await;
    let [a, b, q] = &column(&copies, "url")[..] else { panic!("{copies}") };
    assert_eq!(column(&api.read(format!("{b}parents/")).await, "url"), [a.as_str()]);
    let answers = api.read(format!("{q}mappings/?mapTypes=Q-AND-A")).await;
    assert_eq!(sorted(column(&answers, "to_concept_url")), sorted(vec![a.clone(), b.clone()]));
}

#[tokio::test]
async fn nothing_is_copied_if_one_answer_is_refused() {
    let api = api().await;
    let source = question(&api, json!({})).await;
    let target = api.source(json!({"custom_validation_schema": "OpenMRS"})).await;
    api.add(&target, concept("own", "Term A")).await;
    clone(&api, &source, &target).await.refuses(400, "The copy of the concept");
    let outcomes =
        api.post(format!("{target}concepts/$clone/"), json!({"expressions": [format!("{source}concepts/Q/")]}));
    assert_eq!(outcomes.await.is(200)[format!("{source}concepts/Q/")]["status"], 400);
    assert_eq!(api.held(&target).await, "own");
    assert_eq!(api.count(format!("{target}mappings/")).await, 0);
}

#[tokio::test]
async fn nothing_is_copied_from_what_the_caller_may_not_read() {
    let api = api().await;
    let source = question(&api, json!({"public_access": "None"})).await;
    let (name, outsider) = api.user().await;
    let target = outsider.repo(&format!("/users/{name}/"), "sources", json!({})).await;
    clone(&outsider, &source, &target).await.is(403);
    let original = format!("{source}concepts/Q/");
    let outcomes = outsider.post(format!("{target}concepts/$clone/"), json!({"expressions": [original]})).await.is(200);
    assert_eq!(outcomes[original]["status"], 403);
    assert_eq!(api.held(&target).await, "");
}
