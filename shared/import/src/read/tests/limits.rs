//! Lines and rows that are short in a file and would be vast in memory.

use super::*;

const TOO_MANY: &str = "A line or row has at most 200000 keys and values, counting each item of a list.";
const TOO_MUCH: &str = "The names, parents and mappings that one row makes have at most 4 MB.";

fn zeros(count: usize) -> String {
    format!("[{}0]", "0,".repeat(count - 1))
}

#[test]
fn a_line_with_too_many_values_fails_alone() {
    let file = format!("{{\"a\": {}}}\n{{\"a\": 1}}", zeros(MAX_LINE_VALUES));
    assert_eq!(values(file), [json!(TOO_MANY), json!({"a": 1})]);
}

#[test]
fn separators_in_a_text_are_no_values() {
    let line = json!({"a": ",".repeat(2 * MAX_LINE_VALUES)});
    assert_eq!(values(line.to_string()), [line]);
}

#[test]
fn a_cell_with_too_many_values_fails_its_row() {
    let file = format!("resource_type,id,attr:a:json\nConcept,A,\"{}\"\n", zeros(2 * MAX_LINE_VALUES));
    assert_eq!(values(file), [TOO_MANY]);
}

#[test]
fn an_export_with_too_many_values_in_an_item_or_around_its_lists_is_refused() {
    let item = format!(r#""concepts": [{{"extras": {}}}]"#, zeros(2 * MAX_LINE_VALUES));
    let around: Vec<_> = (0..4).map(|n| format!(r#""concepts": [{{}}], "x{n}": {}"#, zeros(100_000))).collect();
    for fields in [item, around.join(",")] {
        let cause = refusal(format!(r#"{{"type": "Source Version", "url": "/orgs/O/sources/S/", {fields}}}"#));
        assert!(cause.contains("200000 keys and values"), "{cause}");
    }
}

#[test]
fn a_row_that_copies_a_long_cell_too_often_fails() {
    let long = "x".repeat(10_000);
    for column in ["parent", "answers"] {
        let options = Options::from_params([("columns", format!("Other={column}"))]).unwrap();
        let file = format!("resource_type,owner_id,source,id,Other\nConcept,O,{long},A,{}\n", "B;".repeat(2000));
        assert_eq!(lines_with(file.as_bytes(), &options).unwrap(), [(2, json!(TOO_MUCH))]);
    }
}

#[test]
fn a_preview_stops_early_in_a_file_of_one_row() {
    let file = format!("{}{{\"a\": 1, \"a\": 2}}", "{}".repeat(30_000));
    assert_eq!(warnings(&file).len(), 1);
    assert_eq!(preview(&mut Cursor::new(file), &Options::default()).unwrap().warnings, [""; 0]);
}
