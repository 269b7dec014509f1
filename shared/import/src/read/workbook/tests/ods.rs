use super::*;

pub(super) fn package(content: &[u8]) -> Vec<u8> {
    zip(&[("mimetype", &b"application/vnd.oasis.opendocument.spreadsheet"[..]), ("content.xml", content)])
}

pub(super) fn content(table: &str) -> String {
    format!(
        r#"<?xml version="1.0"?> <office:document-content><office:automatic-styles>
        <style:style style:name="unseen" style:family="table"><style:table-properties table:display="false"/></style:style>
        </office:automatic-styles><office:body><office:spreadsheet>
        <table:table table:name="Début &amp; fin">{table}</table:table>
        <table:table table:name="Old" table:style-name="unseen">{}</table:table>
        </office:spreadsheet></office:body></office:document-content>"#,
        row("", &[cell("", "old")])
    )
}

fn file(table: &[String]) -> Vec<u8> {
    package(content(&table.concat()).as_bytes())
}

fn row(attributes: &str, cells: &[String]) -> String {
    format!("<table:table-row {attributes}>{}</table:table-row>", cells.concat())
}

fn cell(attributes: &str, shown: &str) -> String {
    format!("<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>")
}

fn float(value: &str, shown: &str) -> String {
    cell(&format!(r#"office:value-type="float" office:value="{value}""#), shown)
}

#[test]
fn each_sheet_is_listed_and_read() {
    let file = file(&[row("", &[cell("", "new")])]);
    assert_eq!(sheets(&file), [("Début & fin".into(), false), ("Old".into(), true)]);
    assert_eq!(try_scan(&file, 1, 10).unwrap().lines(), ["1 old"]);
}

#[test]
fn numbers_have_their_shown_text_and_their_value() {
    let cells = [float("7", "007"), float("1.125", "1,13"), float("8.12E+017", "8.12E+17"), float("12", "###")];
    let scanned = scan(&file(&[row("", &cells)]));
    assert_eq!(scanned.lines(), ["1 007|1,13|812000000000000000|12"]);
    let values: Vec<_> = scanned.cells(0)[..3].iter().map(|cell| cell.value.clone()).collect();
    assert_eq!(
        values,
        [number("7", false, false), number("1.125", true, false), number("812000000000000000", false, true)]
    );
}

#[test]
fn dates_booleans_and_errors_do_not_depend_on_the_language() {
    let cells = [
        cell(r#"office:value-type="date" office:date-value="2024-03-31""#, "31/03/24"),
        cell(r#"office:value-type="date" office:date-value="2024-03-31T08:30:00""#, "31/03/24 08:30"),
        cell(r#"office:value-type="time" office:time-value="PT36H00M00S""#, "36:00"),
        cell(r#"office:value-type="boolean" office:boolean-value="true""#, "VRAI"),
        cell(r#"office:value-type="string" calcext:value-type="error""#, "#N/D"),
    ];
    let scanned = scan(&file(&[row("", &cells)]));
    assert_eq!(scanned.lines(), ["1 2024-03-31|2024-03-31T08:30:00|36:00:00|TRUE|#N/D"]);
    assert_eq!(scanned.cells(0)[4].value, CellValue::Error);
}

#[test]
fn paragraphs_and_spaces_are_joined() {
    let text = r#"a<text:s text:c="2"/><text:span>b</text:span>&amp;</text:p><text:p>c<text:tab/>d"#;
    assert_eq!(scan(&file(&[row("", &[cell("", text)])])).lines(), ["1 a  b&\nc\td"]);
}

#[test]
fn filled_runs_are_repeated_and_empty_ones_only_counted() {
    let rest = r#"<table:table-cell table:number-columns-repeated="2000000000"/>"#.to_owned();
    let table = [
        row(r#"table:number-rows-repeated="5""#, std::slice::from_ref(&rest)),
        row(r#"table:number-rows-repeated="2""#, &[cell(r#"table:number-columns-repeated="2""#, "a"), rest.clone()]),
        row(r#"table:number-rows-repeated="9000000000""#, &[rest]),
    ];
    assert_eq!(scan(&file(&table)).lines(), ["6 a|a", "7 a|a"]);
}

#[test]
fn vast_runs_are_refused_by_their_limits() {
    let wide = cell(r#"table:number-columns-repeated="16000""#, "a");
    assert_refused(&file(&[row(r#"table:number-rows-repeated="1048577""#, &[cell("", "a")])]), "1,048,576 rows");
    assert_refused(&file(&[row(r#"table:number-rows-repeated="10000""#, &[wide])]), "100 million cells");
}

#[test]
fn a_vast_run_of_spaces_fails_its_row() {
    let table = [row("", &[cell("", r#"<text:s text:c="9000000000"/>"#)])];
    assert_eq!(scan(&file(&table)).lines(), ["1 A line or row has at most 4 MB."]);
}

pub(super) fn with_unseen_things() -> [String; 3] {
    let commented = "<table:table-cell><office:annotation><text:p>why?</text:p></office:annotation><text:p>b</text:p>\
        </table:table-cell>";
    let formula = r#"<table:table-cell table:formula="of:=1+1"/>"#;
    [
        r#"<table:table-column/><table:table-column table:visibility="collapse"/>"#.into(),
        row("", &[cell(r#"table:number-rows-spanned="2""#, "a"), commented.into()]),
        row(r#"table:visibility="filter""#, &["<table:covered-table-cell/>".into(), float("1", "1"), formula.into()]),
    ]
}

#[test]
fn merged_cells_are_filled_and_unseen_things_told() {
    let scanned = scan(&file(&with_unseen_things()));
    assert_eq!(scanned.lines(), ["1 a|b", "2 a|1|"]);
    assert_eq!(scanned.examples("no saved result"), Some("C2"));
    assert_eq!(scanned.examples("hidden or filtered"), Some("row 2"));
    assert_eq!(scanned.examples("Hidden columns"), Some("column B"));
    assert_eq!(scanned.examples("Comments"), Some("B1"));
}

#[test]
fn a_password_is_named() {
    let manifest =
        "<manifest:manifest><manifest:file-entry><manifest:encryption-data/></manifest:file-entry></manifest:manifest>";
    assert_refused(&zip(&[("content.xml", "?"), ("META-INF/manifest.xml", manifest)]), "password");
}

#[test]
fn a_text_document_is_refused() {
    assert_refused(&package(b"<document><body><text><table/></text></body></document>"), "not a spreadsheet");
}

#[test]
fn damage_is_refused_without_a_panic() {
    assert_damage_is_refused(content(&with_unseen_things().concat()).as_bytes(), package);
}
