//! The readers of workbooks, on files from a seeded generator.

use proptest::prelude::*;

use super::*;
use crate::fuzzing::{config, damaged, joined};

const XML: &str =
    "< > / \" & &#0; &#xD800; &amp; <![CDATA[ <row> </row> <c> </c> 0 -1 99999999999 1048577 XFE 1e999 _x000D_ é";
const BINARY: &str = "\x3c\0 \x0a\0 \x09\x08 \x7f\x7f \0\0";

fn damaged_workbook() -> impl Strategy<Value = Vec<u8>> {
    let sheet = xlsx::with_unseen_things().sheet();
    let content = ods::content(&ods::with_unseen_things().concat());
    prop_oneof![
        damaged(sheet.into(), XML).prop_map(|sheet| xlsx::with_unseen_things().with_sheet(&sheet)),
        damaged(xlsx::with_unseen_things().build(), XML),
        damaged(content.into(), XML).prop_map(|content| ods::package(&content)),
        damaged(xls::stream(&xls::all_kinds_of_cell()), BINARY).prop_map(|stream| xls::container("Workbook", &stream)),
        damaged(xls::file(&xls::all_kinds_of_cell()), BINARY),
    ]
}

/// A workbook with one cell, as another library writes it.
fn written(write: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    write(workbook.add_worksheet());
    workbook.save_to_buffer().unwrap()
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn a_damaged_workbook_is_refused_or_keeps_the_limits(file in damaged_workbook()) {
        match try_scan(&file, 0, 20) {
            Ok(scanned) => {
                for (number, cells) in scanned.rows {
                    prop_assert!((1..=1_048_576).contains(&number) && cells.unwrap_or_default().len() <= 16_384);
                }
            }
            Err(error) => prop_assert!(matches!(error, ReadError::Refused(_)), "the machine is blamed: {error}"),
        }
    }
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn written_text_reads_back(text in joined("< & \" &amp; ]]> _x000D_ _x005F_ _x \n \t \u{1} é 熱 😀", 6)) {
        let text = format!("a{text}z");
        let file = written(|sheet| _ = sheet.write_string(0, 0, &text).unwrap());
        prop_assert_eq!(scan(&file).cells(0)[0].text.clone(), text);
    }

    #[test]
    fn a_written_number_keeps_its_value(digits in -999_999_999_999_999..=999_999_999_999_999_i64, exponent in -30..0) {
        let number: f64 = format!("{digits}e{exponent}").parse().unwrap();
        let scanned = scan(&written(|sheet| _ = sheet.write_number(0, 0, number).unwrap()));
        let value = &scanned.cells(0)[0].value;
        prop_assert!(matches!(value, CellValue::Number { exact, .. } if exact.parse() == Ok(number)), "{value:?}");
    }
}
