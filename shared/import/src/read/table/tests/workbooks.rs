use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use super::*;

fn sheet(name: &str, rows: &[&str]) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap();
    for (row, cells) in (0..).zip(rows) {
        sheet.write_row(row, 0, cells.split('|')).unwrap();
    }
    sheet
}

fn saved(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets.into_iter().for_each(|sheet| workbook.push_worksheet(sheet));
    workbook.save_to_buffer().unwrap()
}

fn shown_as(format: &str) -> Format {
    Format::new().set_num_format(format)
}

#[test]
fn a_code_is_what_its_cell_shows() {
    let mut codes = sheet("Codes", &["Code|Name", "|a", "|b", "|c"]);
    for (row, number, format) in [(1, 250.1, "General"), (2, 250.1, "0.00"), (3, 123.0, "00000")] {
        codes.write_number_with_format(row, 0, number, &shown_as(format)).unwrap();
    }
    let outcome = list(saved([codes]));
    assert_eq!(outcome.lines.iter().map(|line| &line["id"]).collect::<Vec<_>>(), ["250.1", "250.10", "00123"]);
    assert_eq!(outcome.warnings, "");
}

#[test]
fn a_true_number_is_never_read_as_text() {
    let mut doses = sheet("Doses", &["Code|attr:dose:float|Shown", "a", "b|2,5"]);
    doses.write_number_with_format(1, 1, 1.125, &shown_as("0.0")).unwrap();
    doses.write_number_with_format(1, 2, 1.125, &shown_as("0.0")).unwrap();
    let outcome = list(saved([doses]));
    assert_eq!(
        [&outcome.lines[0]["extras"], &outcome.lines[1]["extras"]],
        [&json!({"dose": 1.125, "Shown": "1.1"}), &json!({"dose": 2.5})]
    );
    assert_warns(&outcome, "\"Shown\" is stored as it is shown, which is rounded (1): row 2, 1.1 for 1.125");
}

#[test]
fn a_code_that_the_spreadsheet_spoiled_fails_its_row() {
    let mut codes = sheet("Codes", &["Code|Name", "|long", "|date", "1-Mar|text"]);
    codes.write_number(1, 0, 9.000_000_000_002_07e17).unwrap();
    codes.write_datetime_with_format(2, 0, ExcelDateTime::from_ymd(2024, 3, 1).unwrap(), &shown_as("d-mmm")).unwrap();
    let outcome = list(saved([codes]));
    outcome.lines[..2].iter().for_each(|line| assert_fails(line, "Format this column as Text"));
    assert_eq!(outcome.lines[2]["id"], "1-Mar");
}

#[test]
fn merged_cells_fill_their_range_and_a_merged_title_is_no_header() {
    let mut codes = sheet("Codes", &["", "Code|Name|Parent", "a|A", "b|B"]);
    codes.merge_range(0, 0, 0, 2, "Terms", &Format::new()).unwrap();
    codes.merge_range(2, 2, 3, 2, "root", &Format::new()).unwrap();
    assert_eq!(list(saved([codes])).lines, list("Code,Name,Parent\na,A,root\nb,B,root\n").lines);
}

#[test]
fn a_formulas_error_fails_its_row_unless_its_column_is_ignored() {
    let mut codes = sheet("Codes", &["Code|Found", "a"]);
    codes.write_formula(1, 1, Formula::new("=NA()").set_result("#N/A")).unwrap();
    let file = saved([codes]);
    assert_fails(&list(&file).lines[0], "Column Found: It holds the error #N/A");
    assert_eq!(try_read(&file, &[("into", SOURCE), ("columns", "Found=ignore")]).unwrap().lines[0]["id"], "a");
}

#[test]
fn a_workbook_in_a_zip_reads_as_it_does_alone() {
    let workbook = saved([sheet("Codes", &["Code|Name", "a|A"])]);
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("codes.xlsx", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut zip, &workbook).unwrap();
    assert_eq!(list(zip.finish().unwrap().into_inner()), list(workbook));
}

#[test]
fn a_note_in_an_untitled_column_is_a_warning() {
    let outcome = list(saved([sheet("Codes", &["Code|Name", "a|A||ask the lab"])]));
    assert_eq!(outcome.lines[0]["id"], "a");
    assert_warns(&outcome, "Column 4 has no title, and is left out (1): row 2, \"ask the lab\"");
}

#[test]
fn sheets_that_are_left_out_are_named_and_a_hidden_one_yields() {
    let mut old = sheet("Old", &["Code|Name", "x|X"]);
    old.set_hidden(true);
    let sheets = [sheet("New", &["Code|Name", "a|A"]), old, sheet("Typo", &["Cdoe|Nmae", "b|B"]), sheet("Empty", &[])];
    let outcome = list(saved(sheets));
    assert_eq!(outcome.lines[0]["id"], "a");
    assert_eq!(outcome.warnings, "The sheet \"New\" is read, and others are left out (2): \"Old\", hidden; \"Typo\".");
}

#[test]
fn a_sheet_with_resource_type_goes_before_one_that_mistypes_it() {
    let typo = sheet("Typo", &["resorce_type|owner_id|source|id", "Concept|O|S|b"]);
    let right = sheet("Right", &["resource_type|owner_id|source|id", "Concept|O|S|a"]);
    let outcome = try_read(saved([typo, right]), &[]).unwrap();
    assert_eq!(outcome.lines[0]["id"], "a");
    assert_warns(&outcome, "left out (1): \"Typo\"");
}

#[test]
fn of_two_sheets_that_could_be_read_one_must_be_chosen() {
    let file = saved([sheet("One", &["Code|Name", "a|A"]), sheet("Two", &["Code|Name", "b|B"])]);
    assert!(try_read(&file, &[("into", SOURCE)]).unwrap_err().contains("\"One\", \"Two\". Choose one"));
    assert_eq!(try_read(&file, &[("into", SOURCE), ("sheet", "two")]).unwrap().lines[0]["id"], "b");
}
