//! What became of a task's lines, with their input: by outcome as in OCL, and by repository as in the spec.

use std::fmt::Write;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;
use termvault_import::{
    Task,
    outcome::{Outcome, Report},
};
use termvault_model::{input::Object, url::RepoPath};

use super::task_reply::{ByOutcome, TaskReply, counts, summary};

/// By what the lines belong to, then by action, then by status.
type ByRoot = IndexMap<String, IndexMap<String, IndexMap<String, Vec<LineResult>>>>;

#[derive(Serialize, JsonSchema)]
pub(crate) struct TaskWithLines {
    #[serde(flatten)]
    task: TaskReply,
    /// By what the lines belong to, then by action, then by status.
    #[schemars(with = "Object")]
    results: ByRoot,
    result: TaskResult,
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
enum TaskResult {
    Lines(ByOutcome<Vec<Object>>),
    All { json: ByOutcome<Vec<Object>>, report: Box<ByOutcome<u64>>, detailed_summary: String },
}

#[derive(Serialize)]
struct LineResult {
    line: u64,
    obj_type: Option<String>,
    obj_url: Option<String>,
    obj_repo_url: Option<String>,
    obj_owner_url: Option<String>,
    action_type: String,
    method: &'static str,
    status_code: u16,
    text: String,
    message: String,
}

impl LineResult {
    fn new(report: &Report, input: &Object) -> Self {
        let repo = report.url.as_deref().and_then(RepoPath::parse).map(|path| path.repo);
        Self {
            line: report.line,
            obj_type: report.kind.clone(),
            obj_url: report.url.clone(),
            obj_repo_url: repo.as_ref().map(ToString::to_string),
            obj_owner_url: repo.map(|repo| repo.owner.to_string()).or(report.url.clone()),
            action_type: report.action.clone(),
            method: match report.action.as_str() {
                "NEW" => "POST",
                "DELETE" => "DELETE",
                _ => "PUT",
            },
            status_code: report.status,
            text: serde_json::to_string(input).unwrap_or_default(),
            message: report.message.as_deref().unwrap_or(report.outcome.name()).into(),
        }
    }

    fn root(&self) -> &str {
        let root = match self.obj_type.as_deref() {
            Some("Organization") => Some("/orgs/"),
            Some("Source" | "Collection") => self.obj_owner_url.as_deref(),
            _ => self.obj_repo_url.as_deref(),
        };
        root.unwrap_or("/")
    }
}

fn by_root(lines: &[(&Report, Object)]) -> ByRoot {
    let mut results = ByRoot::new();
    for (report, input) in lines {
        let result = LineResult::new(report, input);
        let statuses = results.entry(result.root().into()).or_default().entry(report.action.clone()).or_default();
        statuses.entry(report.status.to_string()).or_default().push(result);
    }
    results
}

pub(super) fn report_text(lines: &[(&Report, Object)]) -> String {
    let mut text = String::from("REPORT OF IMPORT RESULTS:\n");
    for (root, actions) in by_root(lines) {
        _ = writeln!(text, "{root}:");
        for (action, statuses) in actions {
            for (status, results) in statuses {
                _ = writeln!(text, "  {action} {status}:");
                for result in results {
                    _ = writeln!(text, "    Line {}: {}  {}", result.line, result.message, result.text);
                }
            }
        }
    }
    text
}

impl TaskWithLines {
    /// With `is_all`, the counts and the summary stand beside the lines.
    pub(super) fn new(task: &Task, lines: Vec<(&Report, Object)>, is_all: bool) -> Self {
        let results = by_root(&lines);
        let mut inputs = Outcome::ALL.map(|_| Vec::new());
        for (report, mut input) in lines {
            if report.outcome.is_failure() {
                input.insert("line".into(), report.line.into());
                input.insert("errors".into(), json!({"detail": report.message}));
            }
            inputs[report.outcome as usize].push(input);
        }
        let json = ByOutcome::new(task, |outcome| std::mem::take(&mut inputs[outcome as usize]));
        let result = match is_all {
            true => TaskResult::All { json, report: Box::new(counts(task)), detailed_summary: summary(task) },
            false => TaskResult::Lines(json),
        };
        Self { task: TaskReply::of(task), results, result }
    }
}
