//! A source's properties, and the words that newer routes share with stored ids.

use crate::support::*;

#[tokio::test]
async fn a_defined_property_is_shown_filtered_and_counted() {
    let api = api().await;
    let filters = json!([{"code": "form", "operator": ["="], "value": "a form"}]);
    let source = api.source(json!({"properties": [{"code": "form", "type": "code"}], "filters": filters})).await;
    for (id, form) in [("A", "tablet"), ("B", "syrup"), ("C", "tablet")] {
        api.add(&source, with(concept(id, id), json!({"extras": {"form": form}}))).await;
    }
    let shown = api.read(format!("{source}concepts/B/")).await;
    assert_eq!(shown["property"], json!([{"code": "form", "valueCode": "syrup"}]));
    assert_eq!(sorted(api.ids(format!("{source}concepts/?properties__form=tablet")).await), ["A", "C"]);
    let facets = api.read(format!("{source}concepts/?facetsOnly=true")).await;
    assert_eq!(facets["facets"]["fields"]["properties__form"], json!([["tablet", 2, false], ["syrup", 1, false]]));
    api.put(&source, json!({"properties": [{"code": "form", "type": "colour"}]})).await.refuses(400, "colour");
}

#[tokio::test]
async fn a_concept_or_version_that_is_named_like_a_route_stays_reachable() {
    let api = api().await;
    let source = api.source(json!({})).await;
    assert_eq!(api.read(format!("{source}concepts/lookup/")).await, json!([]));
    assert_eq!(api.read(format!("{source}properties/")).await, json!([]));
    api.add_all(&source, "lookup").await;
    api.release(&source, "properties").await;
    assert_eq!(api.read(format!("{source}concepts/lookup/")).await["id"], "lookup");
    assert_eq!(api.read(format!("{source}properties/")).await["id"], "properties");
}

#[tokio::test]
async fn a_new_server_has_the_standard_classes() {
    let classes = api().await.ids("/orgs/OCL/sources/Classes/concepts/lookup/").await;
    assert!(classes.contains(&"Diagnosis".into()), "{classes:?}");
}
