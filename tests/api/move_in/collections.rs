//! A collection's export, with or without its sources.

use super::*;

fn reference(expression: String) -> Value {
    json!({"expression": expression, "include": true})
}

/// A question with its answer, the mapping between them, and a reference to each.
fn kit(source: &str, question: &str) -> Value {
    let expressions = [concept_url(source, "Q"), concept_url(source, "a/b"), format!("{source}mappings/1/")];
    json!({
        "concepts": [term(source, "Q", question), term(source, "a/b", "Answer")],
        "mappings": [link(source, "1", "Q", "a/b")],
        "references": expressions.map(reference),
    })
}

#[tokio::test]
async fn a_collection_is_served_from_its_own_copy() {
    let (server, (source, collection)) = (Server::start().await, new_repos());
    server.move_in(export(&collection, "v1", 2021, kit(&source, "Malaria test"))).await;
    let cold = server.sibling().await;
    let api = cold.anonymous();
    for repo in [collection.clone(), format!("{collection}v1/")] {
        assert_eq!(api.names(&repo).await, ["Q Malaria test", "a/b Answer"]);
        let found = api.read(format!("{repo}concepts/?q=malaria")).await;
        assert_eq!((&found[0]["url"], &found[0]["is_copy"]), (&json!(format!("{source}concepts/Q/")), &json!(true)));
        assert_eq!(
            api.read(format!("{repo}concepts/Q/900123/")).await["version_url"],
            format!("{source}concepts/Q/900123/")
        );
        assert_eq!(api.read(format!("{repo}mappings/1/")).await["to_concept_name_resolved"], "Answer");
        assert_eq!(column(&api.read(format!("{repo}concepts/Q/$cascade/")).await["entry"], "id"), ["Q", "a/b", "1"]);
        assert!(
            column(&api.read(format!("{repo}references/")).await, "expression").contains(&concept_url(&source, "a/b"))
        );
    }
    let expansion = api.read(format!("{}ValueSet/Terms/$expand/", owner_of(&collection))).await;
    assert_eq!(sorted(column(&expansion["expansion"]["contains"], "code")), ["Q", "a/b"]);
    let exported = server.export(&format!("{collection}v1/")).await;
    assert_eq!(exported.unzipped()["mappings"][0]["to_concept_url"], format!("{source}concepts/a%2Fb/"));
    server.move_in_again(exported.bytes).await;
    api.get(&source).await.is(404);
    assert_eq!(api.count("/concepts/?q=malaria").await, 0);
    server.assert_sound().await;
}

#[tokio::test]
async fn in_head_a_source_answers_what_it_can_and_the_copy_the_rest() {
    let (api, (source, collection)) = (api().await, new_repos());
    let mut file = kit(&source, "Copied");
    file["concepts"].as_array_mut().unwrap().push(term(&source, "Pinned", "Then"));
    file["references"].as_array_mut().unwrap().push(reference(format!("{source}concepts/Pinned/1/")));
    api.move_in(export(&collection, "v1", 2021, file)).await;
    let concepts = [term(&source, "Q", "From the source"), term(&source, "Pinned", "Now")];
    api.move_in(export(&source, "v1", 2022, json!({"concepts": concepts}))).await;
    assert_eq!(api.names(&collection).await, ["Pinned Then", "Q From the source", "a/b Answer"]);
    assert_eq!(api.names(&format!("{collection}v1/")).await, ["Pinned Then", "Q Copied", "a/b Answer"]);
    assert_eq!(api.names(&source).await, ["Pinned Now", "Q From the source"]);
    assert_eq!(api.ids(format!("{collection}concepts/Q/mappings/")).await, ["1"]);

    let ours = api.release(&collection, "ours").await;
    let answer = json!({"expressions": [concept_url(&source, "a/b")]});
    api.send("DELETE", format!("{collection}references/"), |request| request.json(&answer)).await.is(204);
    assert_eq!(api.names(&collection).await, ["Pinned Then", "Q From the source"]);
    assert_eq!(api.names(&ours).await, ["Pinned Then", "Q From the source", "a/b Answer"]);
}

#[tokio::test]
async fn another_owners_private_source_does_not_hide_the_copy() {
    let (api, (_, collection)) = (api().await, new_repos());
    let secret = api.source(json!({"public_access": "None"})).await;
    api.add(&secret, concept("Q", "Embargoed")).await;
    let (_, outsider) = api.user().await;
    outsider.move_in(export(&collection, "v1", 2021, kit(&secret, "Copied"))).await;
    assert_eq!(outsider.names(&collection).await, ["Q Copied", "a/b Answer"]);
}

#[tokio::test]
async fn releases_come_in_any_order_and_head_keeps_its_own_references() {
    for order in [[0, 1], [1, 0]] {
        let (api, (source, collection)) = (api().await, new_repos());
        let second =
            json!({"concepts": [term(&source, "Q", "Two")], "references": [reference(concept_url(&source, "Q"))]});
        let files = [export(&collection, "v1", 2021, kit(&source, "One")), export(&collection, "v2", 2022, second)];
        api.move_in(files[order[0]].clone()).await;
        let ours = api.source(json!({})).await;
        api.add(&ours, concept("Ours", "Ours")).await;
        api.put(format!("{collection}references/"), json!([format!("{ours}concepts/Ours/")])).await.is(200);
        api.move_in(files[order[1]].clone()).await;
        assert_eq!(api.names(&format!("{collection}v1/")).await, ["Q One", "a/b Answer"]);
        assert_eq!(api.names(&format!("{collection}latest/")).await, ["Q Two"]);
        assert_eq!(api.names(&collection).await, ["Ours Ours", "Q Two"]);
        let mut counts = Vec::new();
        for version in ["v1", "v2", "HEAD"] {
            counts.push(api.count(format!("{collection}{version}/references/")).await);
        }
        assert_eq!(counts, [3, 1, 2]);
    }
}

#[tokio::test]
async fn a_reference_keeps_its_version_field() {
    let (api, (source, collection)) = (api().await, new_repos());
    for (id, year, name) in [("v1", 2021, "Old"), ("v2", 2022, "New")] {
        api.move_in(export(&source, id, year, json!({"concepts": [term(&source, "A", name)]}))).await;
    }
    let pinned = with(reference(concept_url(&source, "A")), json!({"system": source, "code": "A", "version": "v1"}));
    api.move_in(export(
        &collection,
        "v1",
        2023,
        json!({"concepts": [term(&source, "A", "Old")], "references": [pinned]}),
    ))
    .await;
    let head = api.read(format!("{collection}concepts/A/")).await;
    assert_eq!((&head["display_name"], &head["is_copy"]), (&json!("Old"), &Value::Null));
    let listed = &api.read(format!("{collection}v1/references/?verbose=true")).await[0];
    assert_eq!([&listed["expression"], &listed["version"]], [&pinned["expression"], &pinned["version"]]);
}

#[tokio::test]
async fn references_that_repeat_or_have_filters_are_kept_and_head_has_their_content() {
    let (api, (source, collection)) = (api().await, new_repos());
    let filter = json!([{"property": "concept_class", "op": "=", "value": "Diagnosis"}]);
    let by_filter = with(reference(format!("{source}concepts/")), json!({"system": source, "filter": filter}));
    let twice = reference(concept_url(&source, "A"));
    let concepts = [term(&source, "A", "One"), term(&source, "B", "Two")];
    let file = export(&collection, "v1", 2021, json!({"concepts": concepts, "references": [by_filter, twice, twice]}));
    let warnings = api.move_in(file.clone()).await;
    assert!(warnings.contains("may bring other content to HEAD"), "{warnings}");
    api.move_in_again(file).await;
    let references = api.read(format!("{collection}v1/references/?verbose=true")).await;
    assert_eq!(sorted(column(&references, "filter")), [filter.to_string(), "null".into(), "null".into()]);
    assert_eq!(api.names(&collection).await, ["A One", "B Two"]);
}

#[tokio::test]
async fn a_reference_that_cannot_be_read_is_kept_and_head_has_its_content() {
    let (api, (source, collection)) = (api().await, new_repos());
    let filter = json!([{"property": "concept_class", "op": "sounds-like", "value": "Diagnosis"}]);
    let unread = with(reference(format!("{source}concepts/")), json!({"system": source, "filter": filter}));
    let content = json!({"concepts": [term(&source, "A", "One")], "references": [unread]});
    let warnings = api.move_in(export(&collection, "v1", 2021, content)).await;
    assert!(warnings.contains("not evaluated (1)") && warnings.contains("do not reach here (1)"), "{warnings}");
    assert_eq!(api.read(format!("{collection}v1/references/?verbose=true")).await[0]["filter"], filter);
    assert_eq!(api.names(&collection).await, ["A One"]);
}

#[tokio::test]
async fn a_copy_is_shown_in_the_locale_that_its_export_shows_it_in() {
    let (api, (source, collection)) = (api().await, new_repos());
    let shown =
        json!({"names": [name("Fever", "en"), name("Fiebre", "es")], "display_name": "Fiebre", "display_locale": "es"});
    let english = json!({"display_name": "Cough", "display_locale": "en"});
    let concepts = [with(term(&source, "A", ""), shown), with(term(&source, "B", "Cough"), english)];
    api.move_in(export(
        &collection,
        "v1",
        2021,
        json!({"concepts": concepts, "references": [reference(source.clone())]}),
    ))
    .await;
    assert_eq!(api.names(&format!("{collection}v1/")).await, ["A Fiebre", "B Cough"]);
}
