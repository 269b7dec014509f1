mod archives;
mod encodings;
mod fuzz;
mod json_layouts;
mod limits;

use std::io::{Cursor, Write};
use std::ops::ControlFlow;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;

const CLEAN: &str = "resource_type,owner_id,source,id,name,concept_class,retired,attr:dose:float\n\
    Concept,O,S,007,\"Fièvre, légère\",Misc,true,2.5\nConcept,O,S,1.10,Toux,Misc,false,\n";

fn lines_with(bytes: &[u8], options: &Options) -> Result<Vec<(u64, Value)>, String> {
    let mut lines = Vec::new();
    let summary = read(&mut Cursor::new(bytes), options, &mut |line| {
        lines.push((line.number, line.value.map_or_else(|bad| bad.message.into(), Value::Object)));
        ControlFlow::Continue(())
    });
    summary.map(|_| lines).map_err(|error| error.to_string())
}

fn values(bytes: impl AsRef<[u8]>) -> Vec<Value> {
    lines_with(bytes.as_ref(), &Options::default()).unwrap().into_iter().map(|(_, value)| value).collect()
}

fn warnings(bytes: impl AsRef<[u8]>) -> Vec<String> {
    read(&mut Cursor::new(bytes.as_ref()), &Options::default(), &mut |_| ControlFlow::Continue(())).unwrap().warnings
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    lines_with(bytes.as_ref(), &Options::default()).unwrap_err()
}

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_clean_table_keeps_codes_as_text() {
    let names =
        json!([{"name": "Fièvre, légère", "locale": "en", "locale_preferred": true, "name_type": "Fully Specified"}]);
    let first = json!({
        "type": "Concept", "id": "007", "owner": "O", "owner_type": "Organization", "source": "S", "concept_class": "Misc",
        "retired": true, "names": names, "extras": {"dose": 2.5},
    });
    assert_eq!((&values(CLEAN)[0], &values(CLEAN)[1]["id"]), (&first, &json!("1.10")));
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let european = "Our terms;;\r\n;;\r\n Resource Type ;OWNER_ID;Source;ID;Name;Concept Class;Retired;ATTR:dose:Float\r\n\r\n\
        concept ;O;S;007;Fièvre, légère;Misc;YES;2,5\r\n;;;\r\nCONCEPT;O;S;1.10;Toux;Misc;0\r\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let variants = [
        format!("\u{feff}{CLEAN}").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{}", european.replace(';', "\t")), u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(european).0.into_owned(),
        zipped(&[("__MACOSX/._terms.csv", "x"), ("terms.csv", CLEAN)]),
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(values(variant), values(CLEAN), "variant {index}");
    }
    let numbers: Vec<u64> =
        lines_with(european.as_bytes(), &Options::default()).unwrap().iter().map(|line| line.0).collect();
    assert_eq!(numbers, [5, 7]);
}

#[test]
fn a_workbook_reads_as_its_csv_does() {
    let text = |cell: &str| format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#);
    let row = |cells: &str, rest: &str| format!("<row>{}{rest}</row>", cells.split('|').map(text).collect::<String>());
    let rows = [
        row("resource_type|owner_id|source|id|name|concept_class|retired|attr:dose:float", ""),
        row("Concept|O|S|007|Fièvre, légère|Misc", r#"<c t="b"><v>1</v></c><c><v>2.5000000000000004</v></c>"#),
        row("Concept|O|S|1.10|Toux|Misc", r#"<c t="b"><v>0</v></c>"#),
    ];
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |name: &str, target: &str| {
        format!(r#"<Relationships><Relationship Id="r1" Type="{kind}/{name}" Target="{target}"/></Relationships>"#)
    };
    let workbook = zipped(&[
        ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            &format!(
                r#"<workbook xmlns:r="{kind}"><sheets><sheet name="Terms" sheetId="1" r:id="r1"/></sheets></workbook>"#
            ),
        ),
        ("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/sheet1.xml")),
        ("xl/worksheets/sheet1.xml", &format!("<worksheet><sheetData>{}</sheetData></worksheet>", rows.concat())),
    ]);
    assert_eq!(values(workbook), values(CLEAN));
}

#[test]
fn dates_in_other_spellings_are_the_same_date() {
    for date in
        ["2021-07-19", "19/07/2021", "7/19/21", "19.07.2021", "19-Jul-21", "\"July 19th, 2021\"", "44396", "20210719"]
    {
        let line = &values(format!("resource_type,id,revision_date\nSource,S,{date}\n"))[0];
        assert_eq!(line["revision_date"], "2021-07-19", "{date}");
    }
}

#[test]
fn what_is_ambiguous_is_named_unless_the_file_or_an_option_settles_it() {
    let table = "resource_type;id;revision_date;attr:n:float\nSource;A;01/02/2024;\nSource;B;;1,234\n";
    let messages = values(table);
    assert!(
        messages[0]
            .as_str()
            .unwrap()
            .starts_with("Column revision_date: \"01/02/2024\" may be 2024-02-01 or 2024-01-02.")
    );
    assert!(messages[1].as_str().unwrap().starts_with("Column attr:n:float: \"1,234\" may be 1234 or 1.234."));
    let settled = values(format!("{table}Source;C;25/02/2024;0,5\n"));
    assert_eq!((&settled[0]["revision_date"], &settled[1]["extras"]["n"]), (&json!("2024-02-01"), &json!(1.234)));
    let told =
        lines_with(table.as_bytes(), &Options::from_params([("date_order", "mdy"), ("decimal", "point")]).unwrap())
            .unwrap();
    assert_eq!((&told[0].1["revision_date"], &told[1].1["extras"]["n"]), (&json!("2024-01-02"), &json!(1234.0)));
}

#[test]
fn another_code_page_is_named_and_not_guessed() {
    let russian =
        encoding_rs::WINDOWS_1251.encode("resource_type,id,name\nOrganization,O,Министерство здравоохранения\n").0;
    assert!(lines_with(&russian, &Options::default()).unwrap_err().contains("encoding=windows-1251"));
    let told = lines_with(&russian, &Options::from_params([("encoding", "windows-1251")]).unwrap()).unwrap();
    assert_eq!(told[0].1["name"], "Министерство здравоохранения");
}

#[test]
fn a_wrong_row_fails_alone_and_names_its_cause() {
    let rows = values(
        "resource_type,id,name,attr:n:int\nSorce,A,a,\nSource,B,b,x\nSource,C,c,,slipped\nSource,D,d,\nSource,E,\"e,\n",
    );
    for (row, cause) in [
        (0, "Column resource_type: Expected one of"),
        (1, "Column attr:n:int:"),
        (2, "Cell 5 holds"),
        (4, "Cell 3 opens a quote"),
    ] {
        assert!(rows[row].as_str().unwrap().starts_with(cause), "{}", rows[row]);
    }
    assert_eq!(rows[3]["id"], "D");
}

#[test]
fn an_unknown_column_is_a_warning_with_the_nearest_name() {
    let summary =
        read(
            &mut Cursor::new("resource_type,concpet_class\n"),
            &Options::default(),
            &mut |_| ControlFlow::Continue(()),
        );
    assert_eq!(
        summary.unwrap().warnings,
        ["The column \"concpet_class\" is unknown and is left out. The nearest known one is concept_class."]
    );
}

#[test]
fn mapping_columns_make_lines_of_their_own() {
    let lines = values(
        "resource_type,owner_id,source,id,map_to_concept_id[1],extmap_to_concept_id[a],extmap_to_source_url[a],extmap_type[a]\n\
         Concept,O,S,a/b,B,A15.7,https://example.org/icd,NARROWER-THAN\n",
    );
    assert_eq!(lines[1]["from_concept_url"], "/orgs/O/sources/S/concepts/a%2Fb/");
    assert_eq!(
        (&lines[1]["to_concept_url"], &lines[1]["map_type"]),
        (&json!("/orgs/O/sources/S/concepts/B/"), &json!("Same As"))
    );
    assert_eq!(
        (&lines[2]["to_source_url"], &lines[2]["to_concept_code"]),
        (&json!("https://example.org/icd"), &json!("A15.7"))
    );
}

#[test]
fn a_broken_json_line_fails_alone_with_its_number() {
    let text =
        "{\"a\": 1}\n\n{\"cut\": [1,\n{\"a\": \"open\nnonsense\n{\n \"a\": [\n{\"b\": \"}\"}\n ]\n}{\"a\": 3}\n[1]\n";
    let lines = lines_with(text.as_bytes(), &Options::default()).unwrap();
    let shape: Vec<(u64, bool)> = lines.iter().map(|(number, value)| (*number, value.is_object())).collect();
    assert_eq!(shape, [(1, true), (3, false), (4, false), (5, false), (6, true), (10, true), (11, false)]);
}

#[test]
fn limits_and_strange_files_are_refused_by_name() {
    let long = format!("{{\"a\": \"{}\"}}\n{{\"a\": 1}}", "x".repeat(MAX_LINE_BYTES));
    assert_eq!(values(long), [json!("A line or row has at most 4 MB."), json!({"a": 1})]);
    let binary: Vec<u8> = (0..4096_u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    for (file, cause) in [
        (binary, "binary"),
        (zipped(&[("a", "{}"), ("b", "{}")]), "exactly one"),
        (b" \n".into(), "empty"),
        (b"a,b\n1,2".into(), "resource_type"),
    ] {
        assert!(lines_with(&file, &Options::default()).unwrap_err().contains(cause), "{cause}");
    }
}

proptest! {
    #![proptest_config(crate::fuzzing::config(64))]

    #[test]
    fn no_file_panics(start in "(PK\x03\x04|\\{|\\[|resource_type,id,revision_date,attr:n:int\nSource,)?", rest in "[\\PC\r\n]{0,40}|[0-9:/,.eé\"{}\\[\\] T\n-]{0,40}") {
        _ = lines_with(format!("{start}{rest}").as_bytes(), &Options::default());
    }

    #[test]
    fn json_objects_read_back_in_every_layout(texts in prop::collection::vec("[\\PC\n]{0,8}|[{}\\[\\]\",\\\\]{0,8}", 1..4)) {
        let objects: Vec<Value> = texts.iter().map(|text| json!({"a": [{"b": text}]})).collect();
        let each = |write: fn(&Value) -> String| objects.iter().map(write).collect::<Vec<_>>().join("\r\n");
        for text in [each(|one| one.to_string()), each(|one| format!("{one:#}")), format!("{:#}", json!(objects)), json!(objects).to_string()] {
            prop_assert_eq!(&values(text), &objects);
        }
    }

    #[test]
    fn written_csv_reads_back(id in "[a-z=+'@ ]{0,3}x", name in "[\\PC\r\n]{1,8}|[=' \",;-]{1,4}", key in "[a-z: ]{1,4}(:int)?", value in "[ 0-9'=]{0,3}") {
        let line = json!({"type": "Concept", "id": id, "names": [{"name": name, "locale": "fr"}], "extras": {key: value, "n": [1.50]}});
        let mut columns = crate::write::Columns::default();
        let mut bytes = Vec::new();
        columns.learn(line.as_object().unwrap());
        let mut writer = columns.start(&mut bytes).unwrap();
        writer.write(line.as_object().unwrap()).unwrap();
        writer.finish().unwrap();
        prop_assert_eq!(values(bytes), [line]);
    }
}
