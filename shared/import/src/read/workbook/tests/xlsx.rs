use super::*;

const RELATIONSHIPS: &str = r#"<Relationships>
    <Relationship Id="one" Type="x/worksheet" Target="worksheets/one.xml"/>
    <Relationship Id="two" Type="x/worksheet" Target="/xl/worksheets/Two.xml"/>
    <Relationship Id="chart" Type="x/chartsheet" Target="chartsheets/chart.xml"/></Relationships>"#;
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="&quot;K&quot;000"/></numFmts>
    <cellStyleXfs><xf numFmtId="9"/></cellStyleXfs>
    <cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="2"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;

#[derive(Default)]
pub(super) struct File<'a> {
    settings: &'a str,
    strings: &'a str,
    columns: &'a str,
    rows: &'a str,
    merged: &'a [&'a str],
    comments: &'a str,
}

impl File<'_> {
    pub(super) fn sheet(&self) -> String {
        let merged: String = self.merged.iter().map(|area| format!(r#"<mergeCell ref="{area}"/>"#)).collect();
        let Self { columns, rows, .. } = self;
        format!(
            "<worksheet><cols>{columns}</cols><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>"
        )
    }

    pub(super) fn with_sheet(&self, sheet: &[u8]) -> Vec<u8> {
        let workbook = format!(
            r#"<x:workbook>{}<x:sheets><x:sheet name="A &amp; B" r:id="one"/><x:sheet name="Chart" r:id="chart"/>
            <x:sheet name="Old" state="hidden" r:id="two"/></x:sheets></x:workbook>"#,
            self.settings
        );
        let to_comments =
            r#"<Relationships><Relationship Id="c" Type="x/comments" Target="../c.xml"/></Relationships>"#;
        zip(&[
            ("xl/workbook.xml", workbook.as_bytes()),
            ("xl/_rels/workbook.xml.rels", RELATIONSHIPS.as_bytes()),
            ("xl/styles.xml", STYLES.as_bytes()),
            ("xl/sharedStrings.xml", format!("<sst>{}</sst>", self.strings).as_bytes()),
            ("xl/worksheets/one.xml", sheet),
            ("xl/worksheets/two.xml", b"<worksheet/>"),
            ("xl/worksheets/_rels/one.xml.rels", to_comments.as_bytes()),
            ("xl/c.xml", format!("<comments><commentList>{}</commentList></comments>", self.comments).as_bytes()),
        ])
    }

    pub(super) fn build(&self) -> Vec<u8> {
        self.with_sheet(self.sheet().as_bytes())
    }
}

fn with_rows(rows: &str) -> Vec<u8> {
    File { rows, ..File::default() }.build()
}

/// Rows of cells such as `B2=text`.
fn grid(rows: &[&str]) -> String {
    let cell = |cell: &str| {
        let (name, text) = cell.split_once('=').unwrap();
        format!(r#"<c r="{name}" t="inlineStr"><is><t>{text}</t></is></c>"#)
    };
    rows.iter().map(|row| format!("<row>{}</row>", row.split(' ').map(cell).collect::<String>())).collect()
}

fn shared_text(bytes: usize) -> String {
    format!("<si><t>{}</t></si>", "x".repeat(bytes))
}

const FIRST_SHARED: &str = r#"<c t="s"><v>0</v></c>"#;

#[test]
fn sheets_with_cells_are_listed() {
    assert_eq!(sheets(&with_rows("")), [("A & B".into(), false), ("Old".into(), true)]);
}

#[test]
fn cells_show_their_formats_and_keep_their_values() {
    let scanned = scan(&with_rows(
        r#"<row r="3"><c s="1"><v>7</v></c><c s="2"><v>1.125</v></c><c r="D3" s="3"><v>45382</v></c>
        <c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c><c t="d"><v>2024-03-31T08:30:00Z</v></c><c s="1"/></row>"#,
    ));
    assert_eq!(scanned.lines(), ["3 K007|1.13||2024-03-31|TRUE|#N/A|2024-03-31T08:30:00"]);
    assert_eq!(scanned.cells(0)[1].value, number("1.125", true, false));
    assert_eq!(scanned.cells(0)[5].value, CellValue::Error);
    assert_eq!(scanned.warnings, [""; 0]);
}

#[test]
fn dates_may_count_from_1904() {
    let rows = r#"<row><c s="3"><v>43920</v></c></row>"#;
    let file = File { settings: r#"<x:workbookPr date1904="true"/>"#, rows, ..File::default() };
    assert_eq!(scan(&file.build()).lines(), ["1 2024-03-31"]);
}

#[test]
fn text_is_joined_and_decoded() {
    let strings = "<si><r><t>a&lt;&#233; </t></r> <r><rPr><b/></rPr><t>b_x000D_\nc\r\n_x005F_x0041_<![CDATA[&]]></t></r>\
        <rPh><t>reading</t></rPh></si>";
    let file = File { strings, rows: &format!("<row>{FIRST_SHARED}</row>"), ..File::default() };
    assert_eq!(scan(&file.build()).lines(), ["1 a<é b\nc\n_x0041_&"]);
}

#[test]
fn a_sheet_may_be_in_utf16() {
    let file = File { rows: &grid(&["A1=é"]), ..File::default() };
    let sheet = format!("\u{feff}<?xml version=\"1.0\" encoding=\"UTF-16\"?>{}", file.sheet());
    let bytes: Vec<u8> = sheet.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(scan(&file.with_sheet(&bytes)).lines(), ["1 é"]);
}

#[test]
fn a_number_without_the_format_of_its_column_is_told() {
    let rows = r#"<row><c><v>7</v></c></row><row><c s="1"><v>8</v></c></row>"#;
    let scanned = scan(&File { columns: r#"<col min="1" max="1" style="1"/>"#, rows, ..File::default() }.build());
    assert_eq!(scanned.lines(), ["1 7", "2 K008"]);
    assert_eq!(scanned.examples("format of their row or column"), Some("A1"));
}

#[test]
fn merged_cells_fill_the_rows_and_columns_that_are_in_use() {
    let rows = &grid(&["A1=title", "A2=a B2=parent D2=x", "A3=b", "A9=c"]);
    let scanned = scan(&File { rows, merged: &["B2:B1048576", "A1:XFD1"], ..File::default() }.build());
    assert_eq!(scanned.lines(), ["1 title|title||title", "2 a|parent||x", "3 b|parent", "9 c|parent"]);
    let copies = |index| scanned.cells(index).iter().map(|cell| cell.is_merged_copy).collect::<Vec<_>>();
    assert_eq!(copies(0), [false, true, false, true]);
    assert_eq!(copies(2), [false, true]);
}

#[test]
fn a_value_under_a_merged_cell_is_told() {
    let scanned = scan(&File { rows: &grid(&["A1=a", "A2=b", "A3=a"]), merged: &["A1:A3"], ..File::default() }.build());
    assert_eq!(scanned.lines(), ["1 a", "2 a", "3 a"]);
    assert_eq!(scanned.examples("under a merged cell"), Some("A2"));
}

#[test]
fn a_row_fails_with_the_row_that_holds_its_merged_cell() {
    let file = File { rows: &grid(&["A1=a XFE1=far", "B2=b"]), merged: &["A1:A2"], ..File::default() };
    let expected =
        ["1 A row has at most 16,384 columns.", "2 The row shares the merged cell A1 with a row that cannot be read."];
    assert_eq!(scan(&file.build()).lines(), expected);
}

#[test]
fn overlapping_ranges_are_refused() {
    let file = File { rows: &grid(&["A1=a B1=b"]), merged: &["A1:B1", "A1:B2"], ..File::default() };
    assert_refused(&file.build(), "merged ranges overlap");
}

pub(super) fn with_unseen_things() -> File<'static> {
    File {
        settings: r#"<x:calcPr fullCalcOnLoad="1"/>"#,
        columns: r#"<col min="2" max="9" hidden="1"/>"#,
        rows: r#"<row><c><v>1</v></c><c t="str"><f>""</f><v></v></c></row>
            <row hidden="1"><c><f>1+1</f><v/></c><c><v>2</v></c></row>
            <row><c><f>1+1</f><v>0</v></c><c><v>3</v></c></row><row><c><f>1+1</f></c></row>"#,
        comments: r#"<comment ref="B3"/>"#,
        merged: &["C1:C2"],
        ..File::default()
    }
}

#[test]
fn what_a_reader_of_the_rows_cannot_see_is_told() {
    let scanned = scan(&with_unseen_things().build());
    assert_eq!(scanned.lines(), ["1 1", "2 |2", "3 0|3", "4 "]);
    assert_eq!(scanned.examples("no saved result"), Some("A2; A4"));
    assert_eq!(scanned.examples("never to have been computed"), Some("A3"));
    assert_eq!(scanned.examples("hidden or filtered"), Some("row 2"));
    assert_eq!(scanned.examples("Hidden columns"), Some("column B"));
    assert_eq!(scanned.examples("Comments"), Some("B3"));
}

#[test]
fn rows_that_were_not_handed_over_have_no_notes() {
    assert_eq!(try_scan(&with_unseen_things().build(), 0, 1).unwrap().warnings, [""; 0]);
}

#[test]
fn a_row_that_repeats_a_text_past_the_limit_fails_alone() {
    let rows = &format!("<row>{}</row><row><c><v>1</v></c></row>", FIRST_SHARED.repeat(200));
    let file = File { strings: &shared_text(32_000), rows, ..File::default() };
    assert_eq!(scan(&file.build()).lines(), ["1 A line or row has at most 4 MB.", "2 1"]);
}

#[test]
fn a_text_past_the_limit_fails_only_its_row() {
    let rows = &format!("<row>{FIRST_SHARED}</row><row><c><v>1</v></c></row>");
    let file = File { strings: &shared_text(5 << 20), rows, ..File::default() };
    assert_eq!(scan(&file.build()).lines(), ["1 A line or row has at most 4 MB.", "2 1"]);
}

#[test]
fn many_rows_of_one_large_text_are_refused() {
    let rows = &format!("<row>{FIRST_SHARED}</row>").repeat(501);
    assert_refused(&File { strings: &shared_text(1 << 20), rows, ..File::default() }.build(), "500 MB of cell text");
}

#[test]
fn a_cell_with_two_values_fails_its_row() {
    assert_eq!(scan(&with_rows(&grid(&["A1=a A1=b"]))).lines(), ["1 The workbook holds two values for the cell A1."]);
}

#[test]
fn a_sheet_that_is_cut_short_is_refused() {
    assert_refused(&File::default().with_sheet(b"<worksheet><sheetData><row><c><v>1</v></c></row>"), "cut short");
}

#[test]
fn a_binary_workbook_is_refused_by_name() {
    assert_refused(&zip(&[("xl/workbook.bin", "")]), ".xlsb");
}

#[test]
fn damage_is_refused_without_a_panic() {
    let file = with_unseen_things();
    assert_damage_is_refused(file.sheet().as_bytes(), |sheet| file.with_sheet(sheet));
}
