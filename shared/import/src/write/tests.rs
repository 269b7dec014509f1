use std::io::{Cursor, Read};

use calamine::{Data, Reader, Xlsx};
use proptest::prelude::*;
use serde_json::json;

use super::*;

const AWKWARD: [&str; 20] = [
    "007",
    "1.10",
    "9E17",
    "TRUE",
    "2024-01-02",
    "=1+1",
    "'=x",
    "''",
    "=\"007\"",
    "-5",
    "_x000D_",
    "_x005F_x000D_",
    "_x000D\u{1}",
    "_x000D\u{ffff}",
    "a\0b\u{1a}",
    "a\u{85}b",
    " outer ",
    "\ttab\n",
    "two\r\nlines",
    "<a>&amp;",
];

fn concept(text: &str) -> Object {
    let names = json!([{"name": text, "locale": "fr"}]);
    serde_json::from_value(json!({"type": "Concept", "id": text, "names": names, "extras": {text: text}})).unwrap()
}

fn workbook_of(line: &Object) -> Result<Vec<u8>, WriteError> {
    let mut columns = Columns::default();
    columns.learn(line);
    let mut writer = WorkbookWriter::start(columns)?;
    writer.write(line)?;
    let mut file = Cursor::new(Vec::new());
    writer.finish(&mut file)?;
    Ok(file.into_inner())
}

fn lines_in(file: Vec<u8>) -> Vec<Object> {
    let mut lines = Vec::new();
    read::read(&mut Cursor::new(file), &Options::default(), &mut |line| {
        lines.push(line.value.unwrap());
        ControlFlow::Continue(())
    })
    .unwrap();
    lines
}

fn part_of(workbook: &[u8], name: &str) -> String {
    let mut text = String::new();
    zip::ZipArchive::new(Cursor::new(workbook)).unwrap().by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

#[test]
fn awkward_text_reads_back_from_a_workbook() {
    for text in AWKWARD {
        assert_eq!(lines_in(workbook_of(&concept(text)).unwrap()), [concept(text)]);
    }
}

#[test]
fn a_code_is_a_text_cell_that_shows_the_code() {
    for code in ["007", "1.10", "9E17", "TRUE", "=1+1", "-5"] {
        let mut workbook = Xlsx::new(Cursor::new(workbook_of(&concept(code)).unwrap())).unwrap();
        let sheet = workbook.worksheet_range("Export").unwrap();
        assert_eq!(sheet.get((1, 1)), Some(&Data::String(code.into())));
    }
}

#[test]
fn every_cell_has_the_text_format_under_a_bold_frozen_header() {
    let workbook = workbook_of(&concept("007")).unwrap();
    let sheet = part_of(&workbook, "xl/worksheets/sheet1.xml");
    let styles = part_of(&workbook, "xl/styles.xml");
    let cell_styles: Vec<&str> = styles.split("<cellXfs").nth(1).unwrap().split("<xf ").skip(1).collect();
    assert!(sheet.contains(r#"state="frozen""#) && styles.contains("<b/>"));
    assert!(sheet.contains(r#"<c r="B2""#), "{sheet}");
    for cell in sheet.split("<c r=").skip(1) {
        let style: usize = cell.split('"').nth(3).unwrap().parse().unwrap();
        // Number format 49 is Text.
        assert!(cell_styles[style].starts_with(r#"numFmtId="49""#), "{cell}: {styles}");
    }
}

#[test]
fn the_longest_cell_is_written_whole() {
    let mut line = concept("A");
    line["names"][0]["name"] = "é".repeat(32_767).into();
    assert_eq!(lines_in(workbook_of(&line).unwrap()), [line]);
}

#[test]
fn more_rows_than_a_sheet_holds_are_refused() {
    let mut columns = Columns::default();
    columns.learn(&concept("A"));
    columns.line_count = 1_048_576;
    let message = WorkbookWriter::start(columns).err().unwrap().to_string();
    assert!(message.contains("1,048,576 rows") && message.contains("CSV"), "{message}");
}

#[test]
fn a_conversion_stops_at_its_deadline() {
    let export = json!({"type": "Source Version", "id": "v1", "url": "/orgs/O/sources/S/", "concepts": []});
    let mut export = Cursor::new(export.to_string());
    let outcome = convert(&mut export, FileFormat::Csv, Cursor::new(Vec::new()), Some(Instant::now()));
    assert!(matches!(outcome, Err(WriteError::OutOfTime)), "{outcome:?}");
}

proptest! {
    #![proptest_config(crate::fuzzing::config(64))]

    #[test]
    fn any_text_reads_back_from_a_workbook(text in "(_x000D|_x005F|[_='\" \r\n\t\\x00-\\x1f]|\\PC){1,6}") {
        prop_assert_eq!(lines_in(workbook_of(&concept(&text)).unwrap()), [concept(&text)]);
    }
}
