//! A child whose parent's line fails is named in a warning.

use crate::support::*;

fn child(source: &str, id: &str, parent: &str) -> Value {
    let parents = json!({"parent_concept_urls": [format!("{source}concepts/{parent}/")]});
    line(source, "Concept", with(concept(id, id), parents))
}

fn failing(source: &str, id: &str) -> Value {
    line(source, "Concept", with(concept(id, id), json!({"retired": "maybe"})))
}

#[tokio::test]
async fn children_before_and_after_a_failed_parent_are_named() {
    let api = api().await;
    for options in ["", "?test_mode=true"] {
        let source = api.source(json!({})).await;
        let other = api.source(json!({})).await;
        let lines = [
            child(&source, "Early", "Parent"),
            failing(&source, "Parent"),
            child(&source, "Late", "Parent"),
            line(&other, "Concept", concept("Parent", "Of another source")),
        ];
        let task = api.finished(&api.submit(options, jsonl(lines)).await).await;
        let warning = task["warnings"][0].as_str().unwrap_or_default();
        assert!(warning.contains("a parent that does not exist") && warning.contains("(2)"), "{task}");
        for child in ["Early", "Late"] {
            assert!(warning.contains(&format!("\"{child}\" below \"Parent\" in {source}")), "{warning}");
        }
    }
}

#[tokio::test]
async fn a_parent_that_is_stored_in_the_end_leaves_no_warning() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let lines = [child(&source, "Early", "Parent"), line(&source, "Concept", concept("Parent", "Parent"))];
    assert_eq!(api.import(jsonl(lines)).await["warnings"], json!([]));
    assert_eq!(api.ids(format!("{source}concepts/Parent/children/")).await, ["Early"]);
}
