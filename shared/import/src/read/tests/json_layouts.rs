use super::*;

fn shape(text: &str) -> Vec<(u64, bool)> {
    let lines = lines_with(text.as_bytes(), &Options::default()).unwrap();
    lines.iter().map(|(number, value)| (*number, value.is_object())).collect()
}

#[test]
fn a_line_that_is_cut_where_a_value_would_follow_fails_alone() {
    let text = "{\"a\": [\n{\"a\": 2}\n{\"a\":\n{\"a\": [1,\n{\"a\": 5}\r\n{\"a\":\n{\"a\": 7}";
    assert_eq!(shape(text), [(1, false), (2, true), (3, false), (4, false), (5, true), (6, false), (7, true)]);
}

#[test]
fn a_cut_item_of_a_long_list_fails_alone() {
    let item = format!("{{\"a\": \"{}\"}}", "x".repeat(100_000));
    let read = shape(&format!("[{{\"cut\": [1,\n{}]", vec![item; 50].join(",\n")));
    assert_eq!(read, (1..=51).map(|number| (number, number > 1)).collect::<Vec<_>>());
}

#[test]
fn lists_that_were_joined_read_as_one() {
    assert_eq!(values("[{\"a\": 1}]\n[{\"a\": 2}]"), [json!({"a": 1}), json!({"a": 2})]);
}

#[test]
fn a_key_that_comes_twice_is_a_warning_if_its_values_differ() {
    let text = "{\"a\": 1.5, \"a\": 1.5, \"b\": \"x:y\"}\n{\"names\": [{\"name\": \"A\", \"name\": \"B\"}]}\n{\"n\": 1.5, \"n\": 2.5}";
    let expected = "A key comes twice in one object with different values, and the last wins (2): \"name\" in line 2; \"n\" in line 3.";
    assert_eq!(warnings(text), [expected]);
}

proptest! {
    #![proptest_config(crate::fuzzing::config(128))]

    #[test]
    fn valid_json_reads_the_same_wherever_it_is_wrapped(gaps in prop::collection::vec("|\n|\n|\r\n| |\n\t", 90)) {
        let object = r#"{ "a" : [ { "b" : "}{" } , { "c" : { "d" : [ ] } } , 1 ] , "e" : { } }"#;
        let expected = vec![serde_json::from_str::<Value>(object).unwrap(); 2];
        for spaced in [format!("[ {object} , {object} ]"), format!("{object} {object}")] {
            let text: String = spaced.split(' ').zip(&gaps).flat_map(|(token, gap)| [token, gap]).collect();
            prop_assert_eq!(&values(text), &expected);
        }
    }
}
