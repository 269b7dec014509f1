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

#[tokio::test]
async fn a_thousand_children_with_the_longest_ids_fit_in_the_tables_items() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "Top").await;
    // Characters of three bytes, in an order that does not compress.
    let long_id = |child: usize| {
        let digests: String = (0..12).map(|part| termvault_store::keys::digest(&format!("{child} {part}"))).collect();
        let codes = (0..255).map(|place| u32::from_str_radix(&digests[3 * place..][..3], 16).unwrap());
        codes.map(|code| char::from_u32(0x4e00 + code).unwrap()).collect::<String>()
    };
    let parents = json!({"parent_concept_urls": [format!("{source}concepts/Top/")]});
    let lines =
        (0..1000).map(|child| line(&source, "Concept", with(concept(&long_id(child), "Child"), parents.clone())));
    assert_eq!(api.import(jsonl(lines)).await["report"]["created"], 1000);
    assert_eq!(api.count(format!("{source}concepts/Top/children/")).await, 1000);
}
