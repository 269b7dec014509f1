use super::*;

const FILE: &str = "Uuid,Void/Retire,Fully specified name:en,Fully specified name:km_KH,Synonym 1:en,Synonym 1:en:Preferred,\
    Synonym 1:en:Uuid,Data class,Data type,Answers,Same as mappings,Mappings|NARROWER-THAN|Ward list,Normal high,\
    Allow decimals,Attribute|Checked,_version:1,_order:10\n\
    u-1,,Raised,ខ្ពស់,High; very,TRUE,n-1,Misc,N/A,,CIEL:1408,,,,,,\n\
    ,,Level,,,,,Question,Coded,u-1; Lowered; CIEL:1408; CIEL:1067,,W1; W2,1.125,yes,May,,\n\
    ,,Lowered,,,,,Misc,N/A,,,,,,,,\n\
    u-9,true,,,,,,,,,,,,,,,\n";

fn mappings<'a>(outcome: &'a Outcome, map_type: &'a str) -> impl Iterator<Item = &'a Value> {
    outcome.lines.iter().filter(move |line| line["map_type"] == map_type)
}

#[test]
fn a_uuid_is_the_id_and_names_keep_their_locale_type_and_preference() {
    let raised = &list(FILE).lines[0];
    assert_eq!(
        [&raised["id"], &raised["external_id"], &raised["concept_class"], &raised["datatype"]],
        ["u-1", "u-1", "Misc", "N/A"]
    );
    let names = json!([
        {"name": "Raised", "locale": "en", "name_type": "Fully Specified"},
        {"name": "ខ្ពស់", "locale": "km_KH", "name_type": "Fully Specified", "locale_preferred": true},
        {"name": "High; very", "locale": "en", "locale_preferred": true, "external_id": "n-1"},
    ]);
    assert_eq!(raised["names"], names);
}

#[test]
fn answers_are_found_by_uuid_name_or_mapping_and_keep_their_order() {
    let outcome = list(FILE);
    let answers: Vec<Value> = mappings(&outcome, "Q-AND-A")
        .map(|line| json!([line.get("to_concept_url").unwrap_or(&line["to_concept_code"]), line["sort_weight"]]))
        .collect();
    let expected =
        [(concept_url("u-1"), 1.0), (concept_url("Lowered"), 2.0), (concept_url("u-1"), 3.0), (json!("1067"), 4.0)];
    assert_eq!(answers, expected.map(|answer| json!(answer)));
}

#[test]
fn a_sources_name_gets_its_usual_url_or_the_one_that_is_given() {
    let outcome = list(FILE);
    assert_eq!(mappings(&outcome, "SAME-AS").next().unwrap()["to_source_url"], "/orgs/CIEL/sources/CIEL/");
    assert_eq!(outcome.warnings.lines().count(), 1);
    assert_warns(&outcome, "The source \"Ward list\" is taken to be /orgs/O/sources/Ward-list/");
    let told = try_read(FILE, &[("into", SOURCE), ("defaults", "source:Ward list=https://example.org/wards")]).unwrap();
    let targets: Vec<&Value> = mappings(&told, "NARROWER-THAN").map(|line| &line["to_source_url"]).collect();
    assert_eq!(targets, ["https://example.org/wards"; 2]);
}

#[test]
fn ranges_become_the_attributes_that_openmrs_reads() {
    let outcome = list(FILE);
    let level = outcome.lines.iter().find(|line| line["id"] == "Level").unwrap();
    assert_eq!(level["extras"], json!({"hi_normal": 1.125, "allow_decimal": true, "Checked": "May"}));
}

#[test]
fn a_row_that_retires_a_concept_leaves_the_rest_of_it_alone() {
    let outcome = list(FILE);
    let retiring = outcome.lines.last().unwrap();
    assert_eq!([&retiring["retired"], &retiring["__partial"]], [true, true]);
}
