use proptest::prelude::*;

use super::{CellValue, number};
use crate::read::workbook::{dates::Epoch, decimal::StoredNumber, format::Styles, stored::CellContent};

fn styles(code: &str) -> Styles {
    let mut styles = Styles::default();
    styles.add_format(164, code).unwrap();
    styles.add_style(164).unwrap();
    styles
}

fn show(code: &str, stored: &str) -> CellContent<'static> {
    styles(code).format(0).show_number(&StoredNumber::parse(stored).unwrap(), Epoch::Year1900)
}

#[track_caller]
fn assert_shown(cases: &[(&str, &str, &str)]) {
    for (code, stored, expected) in cases {
        assert_eq!(show(code, stored).text, *expected, "{stored} as {code}");
    }
}

#[test]
fn digits_fill_their_places() {
    assert_shown(&[
        ("000", "7", "007"),
        ("000", "12345", "12345"),
        ("0.00", "250.1", "250.10"),
        ("0.00", "1.005", "1.01"),
        ("0.0", "99.96", "100.0"),
        ("0.0", "-0.04", "0.0"),
        ("000.0", "-1", "-001.0"),
        ("#.0#", "0.5", ".5"),
        (".00", "12.5", "12.50"),
        ("00000-000", "1310100", "01310-100"),
        (r"000\.000\.000\-00", "1234567890", "012.345.678-90"),
        ("#,##0", "1234567", "1,234,567"),
        ("0.0,,", "1250000", "1.3"),
        ("0%", "0.07", "7%"),
        ("000000000000000000", "1234567890123456", "001234567890123456"),
    ]);
}

#[test]
fn exponents_and_fractions_are_shown() {
    assert_shown(&[
        ("0.0E+00", "12345", "1.2E+04"),
        ("0.0E+00", "0.000999", "1.0E-03"),
        ("0.00E+00", "0", "0.00E+00"),
        ("##0.0E+0", "12345", "12.3E+3"),
        ("# ?/?", "1.5", "1 1/2"),
        ("# ??/??", "0.333333333333333", "1/3"),
        ("# ?/?", "2", "2"),
        ("?/10", "1.2", "12/10"),
    ]);
}

#[test]
fn literals_are_shown_and_padding_is_not() {
    assert_shown(&[
        (r#""A;"00"#, "5", "A;05"),
        (r#"0" mg/d""#, "5", "5 mg/d"),
        ("0.0 mg", "5", "5.0 mg"),
        (r#"General" ml""#, "-2.5", "-2.5 ml"),
        (r#"_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)"#, "-1234.5", "(1,234.50)"),
        (r"[Magenta]0.00\ [$€-40C]", "3", "3.00 €"),
        ("@", "12.5", "12.5"),
    ]);
}

#[test]
fn a_section_is_chosen_by_sign_or_condition() {
    assert_shown(&[
        ("0;(0);\"nil\"", "-3", "(3)"),
        ("0;(0);\"nil\"", "0", "nil"),
        ("00;@", "-3", "-03"),
        ("[<=9999999]000-0000;(000) 000-0000", "5551234", "555-1234"),
        ("[<=9999999]000-0000;(000) 000-0000", "2125551234", "(212) 555-1234"),
        ("[<100]000;0", "-5", "-005"),
    ]);
}

#[test]
fn general_shows_fifteen_digits_and_no_exponent() {
    assert_shown(&[
        ("General", "0.30000000000000004", "0.3"),
        ("General", "1.23456789012345E+14", "123456789012345"),
        ("General", "1.2E-7", "0.00000012"),
        ("General", "-0", "0"),
    ]);
}

#[test]
fn long_numbers_keep_their_digits_or_tell_of_the_loss() {
    for (stored, exact, has_lost_digits) in [
        ("123456789012345", "123456789012345", false),
        ("1234567890123456", "1234567890123456", false),
        ("812345678901234567891", "812345678901234567891", false),
        ("1234567890123450", "1234567890123450", true),
        ("8.1234567890123398E+17", "812345678901234000", true),
        ("1E+021", "1000000000000000000000", true),
    ] {
        let content = show("General", stored);
        assert_eq!((&*content.text, content.value), (exact, number(exact, false, has_lost_digits)));
    }
}

#[test]
fn hidden_digits_are_told() {
    assert_eq!(show("0.00", "1.125").value, number("1.125", true, false));
    assert_eq!(show("0.0%", "0.125").value, number("0.125", false, false));
    assert_eq!(show("0.0E+00", "12345").value, number("12345", true, false));
}

#[test]
fn a_value_that_its_format_hides_is_read_with_a_note() {
    let content = show(";;;", "42");
    assert_eq!(content.text, "42");
    assert!(content.note.unwrap().contains("format hides"));
}

#[test]
fn dates_and_times_are_iso() {
    assert_shown(&[
        ("dd/mm/yyyy", "45382", "2024-03-31"),
        ("[$-409]mmm-yy;@", "45382", "2024-03-31"),
        ("d.m.yy h:mm", "45382.354166666664", "2024-03-31T08:30:00"),
        ("d.m.yy h:mm", "45382.9999999999", "2024-04-01"),
        ("h:mm AM/PM", "0.354166666666667", "08:30:00"),
        ("mm:ss.0", "0.0000173611111", "00:00:01.500"),
        ("[h]:mm", "1.5", "36:00:00"),
        ("yyyy", "1", "1900-01-01"),
        ("yyyy", "61", "1900-03-01"),
        ("yyyy", "99999999", "99999999"),
    ]);
    assert_eq!(show("h:mm", "0.5").value, CellValue::Date);
}

#[test]
fn a_time_that_a_date_format_hides_is_told() {
    let content = show("yyyy-mm-dd", "45382.5");
    assert_eq!(content.text, "2024-03-31");
    assert!(content.note.unwrap().contains("both a date and a time"));
}

#[test]
fn text_takes_its_section() {
    for (code, expected) in [("\"ICD-\"@", "ICD-A00"), ("0.00", "A00"), ("0;0;0;_(@_)", "A00"), (";;;", "A00")] {
        assert_eq!(styles(code).format(0).show_text("A00").ok().unwrap().text, expected);
    }
}

proptest! {
    #![proptest_config(crate::fuzzing::config(2000))]

    #[test]
    fn no_format_makes_a_number_vanish(
        code in r#"([0#?.,;/%@_*"\\é 1hmyd]|E\+|General|\[<5\]|\[h\]){0,12}"#,
        stored in r"-?[0-9]{1,20}(\.[0-9]{1,20})?(E-?[0-3]?[0-9]{1,2})?",
    ) {
        prop_assert!(!show(&code, &stored).text.is_empty());
    }

    #[test]
    fn a_number_is_shown_as_it_is_or_marked_as_rounded(
        code in r"(#,##0|0{1,5}|#)(\.0{0,3}#{1,2})?",
        stored in r"-?[1-9][0-9]{0,6}(\.[0-9]{1,6})?",
    ) {
        let content = show(&code, &stored);
        let shown: f64 = content.text.replace(',', "").parse().unwrap();
        let value: f64 = stored.parse().unwrap();
        prop_assert!((shown - value).abs() <= 0.5, "{shown}");
        prop_assert_eq!(content.value, number(&value.to_string(), shown != value, false));
    }
}
