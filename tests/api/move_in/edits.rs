//! Requests and import lines in the forms that OCL takes.

use super::*;

#[tokio::test]
async fn a_nested_mapping_can_lead_to_its_own_concept_and_be_retired() {
    let api = api().await;
    let source = api.source(json!({"autoid_concept_mnemonic": "sequential"})).await;
    let to_itself = json!({"id": "m", "map_type": "SAME-AS", "to_concept": "__parent_concept"});
    let url =
        api.add(&source, with(concept("", "Fever"), json!({"id": null, "mappings": [to_itself]}))).await["url"].take();
    assert_eq!(api.read(format!("{source}mappings/m/")).await["to_concept_url"], url);
    api.add_all(&source, "Other").await;
    let delete = |action| json!({"mappings": [{"id": "m", "action": action}]});
    api.put(format!("{source}concepts/Other/"), delete("__delete")).await.refuses(400, "neither starts nor ends");
    api.put(url.as_str().unwrap(), delete("remove")).await.refuses(400, "__delete");
    assert_eq!(api.read(format!("{source}mappings/m/")).await["retired"], false);
    api.put(url.as_str().unwrap(), delete("__delete")).await.is(200);
    assert_eq!(api.read(format!("{source}mappings/m/")).await["retired"], true);
}

#[tokio::test]
async fn a_mapping_line_says_the_same_each_time_that_it_is_run() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "Q A&B").await;
    let stale = with(
        link(&source, "1", "Q", "A&B"),
        json!({"to_source_url": "/orgs/Far/sources/Away/", "to_concept_code": null}),
    );
    let file = jsonl([line(&source, "Mapping", stale)]);
    api.move_in(file.clone()).await;
    api.move_in_again(file).await;
    assert_eq!(api.read(format!("{source}mappings/1/")).await["to_concept_name_resolved"], "Term A&B");
}

#[tokio::test]
async fn a_code_finds_the_concepts_that_are_mapped_to_it_within_its_source() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A15.1 7").await;
    api.add(&source, mapping(&source, "7", "SAME-AS", "A15.1")).await;
    assert_eq!(api.ids(format!("{source}concepts/?q=A15.1")).await, ["A15.1", "7"]);
}

#[tokio::test]
async fn a_transform_pins_what_an_expression_brings() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A B C").await;
    api.add(&source, mapping(&source, "A", "Q-AND-A", "B")).await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    let add = |query: &str, id: &str| {
        api.put(format!("{collection}references/?{query}"), json!([format!("{source}concepts/{id}/")]))
    };
    let added = add("transformReferences=resourceVersions&cascade=sourcetoconcepts", "A").await.is(200);
    assert_eq!(column(&added, "added"), ["true"; 3]);
    let by_line = json!({"expression": format!("{source}concepts/C/"), "__transform": "resourceversions"});
    api.move_in(jsonl([line(&collection, "Reference", by_line)])).await;
    for id in ["A", "B", "C"] {
        api.put(format!("{source}concepts/{id}/"), json!({"names": [name("Later", "en")]})).await.is(200);
    }
    assert_eq!(api.names(&collection).await, ["A Term A", "B Term B", "C Term C"]);
    add("transformReferences=other", "A").await.refuses(400, "resourceversions");
    assert_eq!(column(&add("transformReferences=resourceVersions", "Absent").await.is(200), "added"), ["false"]);
}

#[tokio::test]
async fn a_cascade_warns_of_the_retired_members_that_it_leaves_out() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "Set Member").await;
    api.add(&source, mapping(&source, "Set", "CONCEPT-SET", "Member")).await;
    api.delete(format!("{source}concepts/Member/")).await.is(204);
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    let reference = json!({"expression": format!("{source}concepts/Set/"), "__cascade": "sourcetoconcepts"});
    let warnings = api.move_in(jsonl([line(&collection, "Reference", reference.clone())])).await;
    assert!(warnings.contains("retired concepts, and leaves those out (1: \"Member\")"), "{warnings}");
    let reply = api.put(format!("{collection}references/"), reference).await.is(200);
    assert!(reply[0]["warning"].as_str().unwrap().contains("\"Member\""));
}

#[tokio::test]
async fn a_collection_takes_a_concept_in_a_locale_that_only_its_source_supports() {
    let api = api().await;
    let schema = json!({"custom_validation_schema": "OpenMRS"});
    let source = api.source(with(schema.clone(), json!({"supported_locales": ["en", "pt_BR"]}))).await;
    api.add(&source, with(concept("A", ""), json!({"names": [name("Fever", "en"), name("Febre", "pt_BR")]}))).await;
    let collection = api.repo(&owner_of(&source), "collections", schema).await;
    api.put(format!("{collection}references/"), json!([format!("{source}concepts/A/")])).await.is(200);
    assert_eq!(api.names(&collection).await, ["A Fever"]);
}
