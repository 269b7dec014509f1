mod accounting;
mod initializer;
mod lists;
mod misreading;
mod workbooks;

use std::{io::Cursor, ops::ControlFlow};

use serde_json::{Value, json};

use crate::read::{Options, read};

const SOURCE: &str = "/orgs/O/sources/S/";

#[derive(Debug, PartialEq)]
struct Outcome {
    /// A line that failed is its message.
    lines: Vec<Value>,
    warnings: String,
    readings: Vec<String>,
}

fn try_read(file: impl AsRef<[u8]>, params: &[(&str, &str)]) -> Result<Outcome, String> {
    let options = Options::from_params(params.iter().copied()).map_err(|error| error.to_string())?;
    let mut lines = Vec::new();
    let summary = read(&mut Cursor::new(file.as_ref()), &options, &mut |line| {
        lines.push(line.value.map_or_else(|bad| bad.message.into(), Value::Object));
        ControlFlow::Continue(())
    });
    let summary = summary.map_err(|error| error.to_string())?;
    let readings = summary.columns.into_iter().map(|column| column.reading).collect();
    Ok(Outcome { lines, warnings: summary.warnings.join("\n"), readings })
}

fn list(file: impl AsRef<[u8]>) -> Outcome {
    try_read(file, &[("into", SOURCE)]).unwrap()
}

/// Concepts of one source in OCL's layout, with these further titles and cells.
fn concepts(titles: &str, rows: &[&str]) -> Outcome {
    let rows: Vec<String> = rows.iter().map(|cells| format!("Concept,O,S,{cells}\n")).collect();
    try_read(format!("resource_type,owner_id,source,{titles}\n{}", rows.concat()), &[]).unwrap()
}

#[track_caller]
fn assert_fails(line: &Value, cause: &str) {
    assert!(line.as_str().is_some_and(|message| message.contains(cause)), "{line}");
}

#[track_caller]
fn assert_warns(outcome: &Outcome, words: &str) {
    assert!(outcome.warnings.contains(words), "{}", outcome.warnings);
}

fn concept_url(code: &str) -> Value {
    json!(format!("{SOURCE}concepts/{code}/"))
}
