//! Files that are small or within the limits, and would be vast in memory if nothing bounded the import's work.
#![cfg(target_os = "linux")]

use std::io::{Cursor, Write};

use crate::support::*;

const MOST_MIB: usize = 300;

/// A server that may not take more than 1 GiB.
struct Capped {
    process: Process,
    source: String,
    _data: tempfile::TempDir,
}

impl Capped {
    async fn start() -> Self {
        let data = tempfile::tempdir().unwrap();
        let process = Process::serve_after("ulimit -d 1048576", data.path(), &[]);
        let source = process.admin.source(json!({})).await;
        Self { process, source, _data: data }
    }

    /// Previews and imports the file, and asserts that the server's peak stays low.
    async fn import(&self, options: &str, file: impl Into<Vec<u8>>) -> Value {
        let api = &self.process.admin;
        let file = file.into();
        let options = format!("?into={}&{options}", self.source);
        api.send("POST", format!("/importers/preview/{options}"), |request| request.body(file.clone())).await.is(200);
        let task = api.finished(&api.submit(&options, file).await).await;
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        let mib = peak.trim_end_matches("kB").trim().parse::<usize>().unwrap() / 1024;
        println!("The peak is {mib} MiB.");
        assert!(mib < MOST_MIB, "the peak is {mib} MiB");
        task
    }
}

#[track_caller]
fn assert_all_say(task: &Value, words: &str) {
    let messages = column(&task["lines"], "message");
    assert!(
        !messages.is_empty() && messages.iter().all(|message| message.contains(words)),
        "{:.900}",
        task.to_string()
    );
}

fn list(item: &str, count: usize) -> String {
    format!("[{}]", vec![item; count].join(","))
}

/// An `.ods` file, each of whose sheets has these rows.
fn workbook(sheets: usize, rows: &str) -> Vec<u8> {
    let tables: String =
        (0..sheets).map(|n| format!(r#"<table:table table:name="S{n}">{rows}</table:table>"#)).collect();
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>\
         </office:document-content>"
    );
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn rows_of(text: &str, rows: usize, columns: usize) -> String {
    format!(
        r#"<table:table-row table:number-rows-repeated="{rows}"><table:table-cell
        table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell></table:table-row>"#
    )
}

#[tokio::test]
async fn a_line_of_too_many_tiny_values_is_refused() {
    let line = format!("{{\"type\": \"Concept\", \"extras\": {}}}\n", list("0", 2_000_000));
    assert_all_say(&Capped::start().await.import("", line).await, "200000 keys and values");
}

#[tokio::test]
async fn lines_with_as_many_values_as_allowed_take_turns() {
    let line = format!("{{\"__action\": \"SKIP\", \"a\": 1, \"a\": {}}}\n", list("[[0]]", 66_000));
    let lines = rounds(4, 40);
    assert_eq!(Capped::start().await.import("", line.repeat(lines)).await["report"]["skipped"], lines);
}

#[tokio::test]
async fn lines_with_as_many_expressions_as_allowed_take_turns() {
    let server = Capped::start().await;
    let collection = server.process.admin.repo(&owner_of(&server.source), "collections", json!({})).await;
    let references = line(&collection, "Reference", json!({"data": {"expressions": vec!["x"; 100_000]}}));
    let task = server.import("", jsonl(vec![references; rounds(3, 20)])).await;
    assert_all_say(&task, "100000 of 100000 expressions are refused");
}

#[tokio::test]
async fn the_lines_after_one_that_is_cut_short_do_not_pile_up() {
    let file = format!("{{\"a\": [\n{}", format!("{{\"a\": {}}},\n", list("[[0]]", 1000)).repeat(rounds(500, 2000)));
    assert_eq!(Capped::start().await.import("", file).await["state"], "SUCCESS");
}

#[tokio::test]
async fn a_row_that_copies_a_long_cell_into_all_its_mappings_is_refused() {
    let row = format!("{},Fever,{}\n", "x".repeat(500_000), "B;".repeat(2000));
    let task = Capped::start().await.import("", format!("Code,Name,Answers\n{}", row.repeat(3))).await;
    assert_all_say(&task, "at most 4 MB");
}

#[tokio::test]
async fn a_workbooks_row_that_repeats_a_long_text_is_refused() {
    let rows = rows_of("Code", 1, 1) + &rows_of(&"x".repeat(100_000), 1, 16_384);
    assert_all_say(&Capped::start().await.import("", workbook(1, &rows)).await, "at most 4 MB");
}

#[tokio::test]
#[ignore = "it takes minutes without optimization"]
async fn the_search_for_a_header_in_many_wide_sheets_ends_at_its_limit() {
    let task = Capped::start().await.import("", workbook(1000, &rows_of("x", 50, 16_384))).await;
    assert!(task["error_message"].as_str().unwrap().contains("2 million cells"), "{task}");
}
