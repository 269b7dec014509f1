use serde_json::{Value, json};

use super::*;

fn warnings_with(mut checks: LineChecks, lines: &[Value]) -> Vec<String> {
    for (line, number) in lines.iter().zip(1..) {
        checks.learn(&Line { number, value: Ok(line.as_object().unwrap().clone()) });
    }
    checks.into_warnings()
}

fn warnings(lines: &[Value]) -> Vec<String> {
    warnings_with(LineChecks::new(true), lines)
}

fn concept(id: &str, more: Value) -> Value {
    let mut line = json!({"type": "Concept", "owner": "O", "source": "S", "id": id});
    line.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    line
}

#[test]
fn an_unknown_key_is_told_once_with_the_nearest_known_one() {
    let lines = [json!({"type": "Source", "external_id ": "x"}), concept("a", json!({"external_id ": "y"}))];
    let expected = "The key \"external_id \" is unknown and is left out. The nearest known one is external_id (2): line 1 \
                    (Source); line 2 (Concept).";
    assert_eq!(warnings(&lines), [expected]);
}

#[test]
fn unknown_keys_are_found_in_every_type_and_part_of_a_line() {
    let lines = [
        (json!({"type": "Organization", "webiste": "x"}), "website"),
        (json!({"type": "Collection", "colection_type": "x"}), "collection_type"),
        (json!({"type": "Source Version", "relased": true}), "released"),
        (json!({"type": "Mapping", "to_concpet_url": "x"}), "to_concept_url"),
        (json!({"type": "Reference", "_cascade": "x"}), "cascade"),
        (json!({"type": "Reference", "data": {"expresions": ["x"]}}), "expressions"),
        (concept("a", json!({"names": [{"Locale": "fr"}]})), "locale"),
        (concept("a", json!({"descriptions": {"descripton": "x"}})), "description"),
        (concept("a", json!({"mappings": [{"maptype": "x"}]})), "map_type"),
        (concept("a", json!({"parent_url": "x"})), "parent_concept_url"),
    ];
    for (line, nearest) in lines {
        let warning = warnings(&[line]).concat();
        assert!(warning.contains(&format!("{nearest} (1): line 1")), "{warning}");
    }
}

#[test]
fn a_short_code_is_a_warning_only_if_it_differs_from_the_id() {
    let source = |short_code| json!({"type": "Source", "id": "T", "short_code": short_code});
    assert!(warnings(&[source("T"), source("Other")]).concat().ends_with("(1): \"Other\" in line 2."));
}

#[test]
fn different_lines_with_one_id_are_both_named() {
    let lines = [concept("a", json!({"datatype": "Text"})), concept("b", json!({})), concept("a", json!({}))];
    let example = "(1): Concept \"a\" in line 1 and line 3.";
    assert_eq!(warnings(&lines), [format!("Different lines have the same id, and the last wins {example}")]);
    assert!(warnings_with(LineChecks::new(false), &lines)[0].ends_with(&format!("the first wins {example}")));
}

#[test]
fn repeats_and_lines_about_something_else_need_no_warning() {
    let lines = [
        concept("a", json!({"datatype": "Text", "retired": false})),
        concept("a", json!({"retired": false, "datatype": "Text"})),
        concept("a", json!({"__action": "UPDATE"})),
        concept("a", json!({"__action": "DELETE"})),
        concept("a", json!({"source": "Other"})),
        concept("a", json!({"type": "Mapping"})),
    ];
    assert_eq!(warnings(&lines), [""; 0]);
}

#[test]
fn ids_that_look_alike_count_as_one() {
    let warnings = warnings(&[concept("a", json!({})), concept("a\u{200b}", json!({}))]);
    assert!(warnings[0].ends_with("Concept \"a\" in line 1 and line 2."), "{warnings:?}");
    assert!(warnings[1].ends_with("(with U+200B) in line 2."), "{warnings:?}");
}
