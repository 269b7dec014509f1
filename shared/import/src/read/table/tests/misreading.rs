use super::*;

#[test]
fn a_point_before_three_digits_is_as_ambiguous_as_a_comma() {
    let outcome = concepts("id,attr:n:int,attr:dose:float", &["a,2.000,", "b,,1.750"]);
    assert_fails(&outcome.lines[0], "may be 2.000 or 2000");
    assert_fails(&outcome.lines[1], "may be 1.750 or 1750");
    assert_eq!(concepts("id,attr:dose:float", &["a,1.750", "b,0.5"]).lines[0]["extras"]["dose"], 1.75);
}

#[test]
fn a_code_that_became_a_rounded_number_or_a_date_fails_its_row() {
    let outcome = concepts("id,parent_concept_urls", &["4.50E+16,", "a,1E+12", "2-Sep,", "Mar-01,", "SEP-02,", "2E5,"]);
    outcome.lines[..4].iter().for_each(|line| assert_fails(line, "Format this column as Text"));
    assert_eq!([&outcome.lines[4]["id"], &outcome.lines[5]["id"]], ["SEP-02", "2E5"]);
    assert_eq!(concepts("id", &["\"=\"\"2-Sep\"\"\""]).lines[0]["id"], "2-Sep");
}

#[test]
fn a_names_index_gives_its_locale_with_a_warning() {
    let outcome =
        concepts("id,name[sw],name[pt-br],name[2],name[fr],name_locale[fr]", &["a,Homa,Febre,Pyrexia,Fièvre,fr-CA"]);
    let locales: Vec<&Value> =
        outcome.lines[0]["names"].as_array().unwrap().iter().map(|name| &name["locale"]).collect();
    assert_eq!(locales, ["sw", "pt-BR", "en", "fr-CA"]);
    assert_warns(&outcome, "name[sw] has no name_locale[sw], and is read as sw");
    assert!(!outcome.warnings.contains("name[fr]"));
}

#[test]
fn a_row_wider_than_the_header_and_the_other_rows_has_slipped() {
    assert_fails(&concepts("id,name,datatype", &["a,Pain, chest,"]).lines[0], "slipped");
    let outcome = concepts("id,name,datatype", &["a,Pain, chest,", "b,Pain, back,", "c,Cough,"]);
    assert_eq!(outcome.lines.iter().map(Value::is_object).collect::<Vec<_>>(), [false, false, true]);
}

#[test]
fn a_separator_at_the_end_of_every_row_is_harmless() {
    assert_eq!(concepts("id,name", &["a,Pain,", "b,Cough,"]), concepts("id,name", &["a,Pain", "b,Cough"]));
}

#[test]
fn a_space_before_a_quote_does_not_split_the_cell() {
    let spaced = concepts("id, name, datatype", &[r#"a, "Pain, ""sharp""" , Text"#]);
    assert_eq!(spaced, concepts("id,name,datatype", &[r#"a,"Pain, ""sharp""",Text"#]));
}

#[test]
fn text_that_goes_on_after_a_quote_keeps_its_quotes() {
    assert_eq!(list("Code,Name\na,\"Trench\" fever\n").lines[0]["names"][0]["name"], "\"Trench\" fever");
}

#[test]
fn two_stray_quotes_do_not_join_the_rows_of_a_list() {
    assert_fails(&list("Code,Name\na,\"Trench\nb,Cough\nc,\"Dry\n").lines[0], "swallows the rows below");
}

#[test]
fn a_cell_that_its_row_has_no_use_for_is_named() {
    let outcome =
        concepts("id,map_type,to_concept_url,website", &["a,SAME-AS,/orgs/O/sources/S/concepts/b/,example.org"]);
    for title in ["map_type", "to_concept_url", "website"] {
        assert_warns(&outcome, &format!("The column \"{title}\" has no use in some Concept rows"));
    }
}

#[test]
fn a_code_that_differs_from_the_url_beside_it_is_named() {
    let titles = "id,map_to_concept_url,map_to_concept_id";
    assert_eq!(concepts(titles, &["a,/orgs/O/sources/S/concepts/b/,b"]).warnings, "");
    assert_warns(&concepts(titles, &["a,/orgs/O/sources/S/concepts/b/,c"]), "\"map_to_concept_id\"");
}

#[test]
fn a_cell_that_the_json_column_overrides_is_named() {
    let json = r#""{""names"": [{""name"": ""Pain"", ""locale"": ""en""}]}""#;
    assert_eq!(concepts("id,name,json", &[&format!("a,Pain,{json}")]).warnings, "");
    assert_warns(&concepts("id,name,json", &[&format!("a,Ache,{json}")]), "json overrides the column \"name\"");
}

#[test]
fn a_table_past_the_most_columns_is_refused_by_that_limit() {
    let titles: Vec<String> = (0..16_385).map(|number| format!("attr:{number}")).collect();
    let refusal = try_read(format!("resource_type,{}\nConcept\n", titles.join(",")), &[]).unwrap_err();
    assert!(refusal.contains("16,384 columns"), "{refusal}");
}
