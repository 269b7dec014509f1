//! An import task on a server: sends its file, follows it, and tells what failed.

use std::{
    collections::{BTreeMap, HashSet},
    fs::File,
    io::Seek,
    time::Duration,
};

use anyhow::{Context, Result, bail};
use reqwest::{Method, RequestBuilder};
use serde::Deserialize;
use serde_json::{Value, json};
use termvault_import::{
    outcome::{Outcome, Report},
    read::ColumnReading,
};

use super::{Client, printable};
use crate::loading::{
    progress::LineBar,
    say,
    table::{Ending, Row},
};

pub(super) const IMPORTS: &str = "/importers/bulk-import/";
/// Lambda takes 6 MB, and the gateway's base64 adds a third.
const DIRECT_BYTES: u64 = 4 << 20;
const SHOWN_FAILURES: u64 = 100;

#[derive(Deserialize)]
pub(super) struct TaskReply {
    pub(super) id: String,
    pub(super) message: String,
    pub(super) warnings: Vec<String>,
    state: String,
    finished_at: Option<String>,
    test_mode: bool,
    count: u64,
    total_lines: u64,
    /// The number of lines with each outcome, among other figures.
    report: BTreeMap<String, Value>,
    export: Option<termvault_import::ExportSummary>,
    #[serde(default)]
    columns: Vec<ColumnReading>,
    #[serde(default)]
    missing: Vec<String>,
}

impl TaskReply {
    fn lines_with(&self, outcome: Outcome) -> u64 {
        self.report.get(outcome.name()).and_then(Value::as_u64).unwrap_or(0)
    }

    pub(super) fn failed_lines(&self) -> u64 {
        Outcome::failures().into_iter().map(|outcome| self.lines_with(outcome)).sum()
    }

    /// Tells how the columns were read, unless their titles say it.
    pub(super) fn print_columns(&self) {
        let is_telling = |column: &ColumnReading| column.reading == "resource_type";
        if self.columns.iter().any(is_telling) {
            return;
        }
        for ColumnReading { title, reading } in self.columns.iter().filter(|column| !column.title.is_empty()) {
            say!("column {}: {}", printable(title), printable(reading));
        }
    }

    /// An error if the task did not get through its file.
    pub(super) fn check(&self) -> Result<()> {
        match self.state.as_str() {
            "SUCCESS" => Ok(()),
            "REVOKED" => bail!("The import was cancelled. {}", self.message),
            _ => bail!("The import failed. {}", self.message),
        }
    }

    pub(super) fn into_row(self, label: String) -> Row {
        let ending = match self.state.as_str() {
            "SUCCESS" => Ending::of_lines(|outcome| self.lines_with(outcome), self.test_mode),
            "REVOKED" => Ending::Failed(format!("The import was cancelled. {}", self.message)),
            _ => Ending::Failed(self.message),
        };
        Row { label, export: self.export, warnings: self.warnings, ending }
    }
}

/// Returns the task's id.
pub(super) async fn submit(client: &Client, params: &[(&str, &str)], mut file: File) -> Result<String> {
    let size = file.rewind().and_then(|()| file.metadata())?.len();
    let with_file = |request: RequestBuilder| {
        request
            .header("content-type", "application/octet-stream")
            .header("content-length", size)
            .body(tokio::fs::File::from_std(file))
    };
    let mut request = client.request(Method::POST, IMPORTS).query(params);
    let upload: Value = if size > DIRECT_BYTES {
        client.send(client.request(Method::POST, "/importers/uploads/")).await?.json().await?
    } else {
        Value::Null
    };
    request = match upload["url"].as_str() {
        Some(url) => {
            client.send(with_file(client.http.put(url))).await.context("The file could not be uploaded")?;
            request.json(&json!({"upload": upload["upload"]}))
        }
        None => with_file(request),
    };
    let task: Value = client.send(request).await?.json().await.context("The server's answer is not Termvault's")?;
    Ok(task["task"].as_str().context("The server's answer names no task")?.into())
}

/// The task, once it has finished.
pub(super) async fn follow(client: &Client, id: &str) -> Result<TaskReply> {
    let bar = LineBar::new()?;
    let mut pause = Duration::from_millis(20);
    loop {
        let reply = client
            .patiently(IMPORTS, &[("task", id)])
            .await
            .with_context(|| format!("The task {id} goes on, but cannot be followed"))?;
        let task: TaskReply = reply.json().await.context("The server's answer is not Termvault's")?;
        if task.finished_at.is_some() {
            return Ok(task);
        }
        bar.show(task.count, task.total_lines, task.state == "PENDING");
        tokio::time::sleep(pause).await;
        pause = (pause * 2).min(Duration::from_millis(250));
    }
}

pub(super) async fn print_failed_lines(client: &Client, task: &TaskReply) -> Result<()> {
    let failed = task.failed_lines();
    if failed == 0 {
        return Ok(());
    }
    let names = Outcome::failures().iter().map(|outcome| outcome.name()).collect::<Vec<_>>().join(",");
    let limit = SHOWN_FAILURES.to_string();
    let query = [("task", task.id.as_str()), ("result", "lines"), ("outcome", &names), ("limit", &limit)];
    let reports: Vec<Report> = client.patiently(IMPORTS, &query).await?.json().await?;
    let is_for_missing =
        |report: &Report| report.status == 404 && report.url.as_ref().is_some_and(|url| task.missing.contains(url));
    let mut told = HashSet::new();
    // Of the lines that fail for one missing repository, the first says all.
    for Report { line, kind, id, message, .. } in
        reports.into_iter().filter(|report| !is_for_missing(report) || told.insert(report.url.clone()))
    {
        let what = [kind, id].into_iter().flatten().collect::<Vec<_>>().join(" ");
        let text = format!("{what}: {}", message.unwrap_or_default());
        say!("line {line}: {}", printable(text.trim_start_matches(": ")));
    }
    for url in &task.missing {
        say!("{} does not exist, so every line for it failed. --create makes it.", printable(url));
    }
    if failed > SHOWN_FAILURES {
        say!("{} more lines failed. --report FILE lists them all.", failed - SHOWN_FAILURES);
    }
    Ok(())
}
