//! References by listed codes and by filters.

use crate::support::*;

/// A is above A1 and A2, and A1 is above A11. B stands alone.
async fn source(api: &Client) -> String {
    let source = api.source(json!({"properties": [{"code": "dose", "type": "integer"}]})).await;
    for (id, parent, more) in [
        ("A", None, json!({"extras": {"dose": 5}})),
        ("A1", Some("A"), json!({"concept_class": "Drug", "extras": {"dose": 10}})),
        ("A2", Some("A"), json!({"concept_class": "Test"})),
        ("A11", Some("A1"), json!({"extras": {"form": "Tablet"}})),
        ("B", None, json!({"names": [name("Cerebral malaria", "en")]})),
    ] {
        let parents: Value = parent.iter().map(|parent| format!("{source}concepts/{parent}/")).collect();
        api.add(&source, with(with(concept(id, id), json!({"parent_concept_urls": parents})), more)).await;
    }
    source
}

fn filtered(source: &str, property: &str, op: &str, value: &str) -> Value {
    json!({"system": source, "filter": [{"property": property, "op": op, "value": value}]})
}

#[tokio::test]
async fn each_operator_brings_what_it_says_from_memory_and_from_files() {
    let server = Server::start().await;
    let source = source(&server).await;
    let with_files = server.with_tiny_segments().await;
    for (property, op, value, expected) in [
        ("concept_class", "=", "drug", "A1"),
        ("concept_class", "in", "Drug, Test", "A1 A2"),
        ("concept_class", "not-in", "Drug,Test", "A A11 B"),
        ("code", "regex", "A.", "A1 A2"),
        ("name", "regex", ".*MALARIA", "B"),
        ("q", "=", "malaria", "B"),
        ("dose", "=", "10", "A1"),
        ("dose", "exists", "false", "A11 A2 B"),
        ("extras.form", "=", "tablet", "A11"),
        ("parent", "=", "A", "A1 A2"),
        ("child", "=", "A11", "A1"),
        ("concept", "is-a", "A1", "A1 A11"),
        ("concept", "is-not-a", "A1", "A A2 B"),
        ("concept", "descendent-of", "A", "A1 A11 A2"),
        ("concept", "descendent-leaf", "A", "A11 A2"),
        ("concept", "child-of", "A", "A1 A2"),
        ("concept", "generalizes", "A11", "A A1 A11"),
    ] {
        let collection = server.collection(&owner_of(&source), &[filtered(&source, property, op, value)]).await;
        assert_eq!(server.held(&collection).await, expected, "{property} {op} {value}");
        assert_eq!(with_files.held(&collection).await, expected, "{property} {op} {value}");
    }
}

#[tokio::test]
async fn listed_codes_bring_only_themselves() {
    let api = api().await;
    let source = source(&api).await;
    let listed = json!({"system": source, "concept": [{"code": "A1"}, {"code": "B"}]});
    assert_eq!(api.held(&api.collection(&owner_of(&source), &[listed]).await).await, "A1 B");
}

#[tokio::test]
async fn head_follows_a_filter_and_a_version_does_not() {
    let api = api().await;
    let source = source(&api).await;
    let without = with(filtered(&source, "concept_class", "=", "Drug"), json!({"include": false}));
    let collection = api.collection(&owner_of(&source), &[filtered(&source, "code", "regex", "A.*"), without]).await;
    let version = api.release(&collection, "v1").await;
    api.add_all(&source, "A3 C").await;
    assert_eq!(api.held(&collection).await, "A A11 A2 A3");
    assert_eq!(api.held(&version).await, "A A11 A2");
    assert_eq!(sorted(column(&api.export(&version).await.unzipped()["concepts"], "id")), ["A", "A11", "A2"]);
}

#[tokio::test]
async fn a_filter_that_cannot_work_is_refused_by_name() {
    let api = api().await;
    let source = source(&api).await;
    let collection = api.collection(&owner_of(&source), &[]).await;
    for (property, op, value, cause) in [
        ("colour", "=", "red", "colour"),
        ("datatype", "is-a", "Text", "is for the property concept"),
        ("code", "like", "A", "like"),
        ("code", "regex", "(", "regular expression"),
    ] {
        let body = json!({"data": [filtered(&source, property, op, value)]});
        let reply = api.put(format!("{collection}references/"), body).await.text();
        assert!(reply.contains(cause) && !reply.contains("\"added\":true"), "{reply}");
    }
    let misnamed = api.try_refer(&collection, json!({"system": source, "codes": ["A"]})).await;
    assert!(misnamed.to_string().contains("has no codes"), "{misnamed}");
    assert_eq!(api.count(format!("{collection}references/")).await, 0);
}

#[tokio::test]
async fn a_preview_shows_what_the_reference_then_brings() {
    let api = api().await;
    let source = source(&api).await;
    let collection = api.collection(&owner_of(&source), &[]).await;
    let reference = filtered(&source, "concept", "is-a", "A1");
    let preview = api.post(format!("{collection}references/preview/"), json!({"data": [reference]})).await.is(200);
    assert_eq!(column(&preview[0]["concepts"], "id"), ["A1", "A11"]);
    assert_eq!(api.held(&collection).await, "");
    api.try_refer(&collection, reference).await;
    let id = &api.ids(format!("{collection}references/")).await[0];
    assert_eq!(api.held(&format!("{collection}references/{id}/")).await, "A1 A11");
}
