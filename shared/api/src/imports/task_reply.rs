//! A task, with the fields that OCL's clients read and those that the spec names.

use std::fmt::Write;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use termvault_import::{ExportSummary, Task, outcome::Outcome, read::ColumnReading, task::State};
use termvault_model::{Time, input::Object};

use crate::wire::Null;

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Task")]
pub(crate) struct TaskReply {
    id: String,
    task: String,
    name: &'static str,
    state: State,
    status: State,
    queue: String,
    username: String,
    test_mode: bool,
    update_if_exists: bool,
    created_at: String,
    started_at: Option<String>,
    finished_at: Option<String>,
    runtime: Option<f64>,
    summary: TaskProgress,
    message: String,
    detailed_summary: String,
    report: ByOutcome<u64>,
    /// What the file holds, if it is an export.
    export: Option<ExportSummary>,
    file_name: Option<String>,
    /// How each column of a table was read.
    columns: Vec<ColumnReading>,
    /// Repositories that lines failed for, since they do not exist.
    missing: Vec<String>,
    warnings: Vec<String>,
    error_message: Option<String>,
    count: u64,
    total_lines: u64,
    num_skipped: u64,
    elapsed_seconds: f64,
    children: Vec<Value>,
    kwargs: Object,
    traceback: Null,
    retry: u64,
}

#[derive(Serialize, JsonSchema)]
struct TaskProgress {
    processed: u64,
    total: u64,
}

/// A task's totals, and for each outcome its lines or their count.
#[derive(Serialize, JsonSchema)]
#[schemars(inline)]
pub(super) struct ByOutcome<T> {
    total: u64,
    processed: u64,
    elapsed_seconds: f64,
    start_time: Option<String>,
    child_resource_time_distribution: Object,
    created: T,
    updated: T,
    unchanged: T,
    deleted: T,
    exists: T,
    skipped: T,
    invalid: T,
    failed: T,
    permission_denied: T,
    not_found: T,
    // OCL's clients may read these, which stay empty here.
    exception: T,
    unknown: T,
    others: T,
}

impl<T: Default> ByOutcome<T> {
    pub(super) fn new(task: &Task, mut of: impl FnMut(Outcome) -> T) -> Self {
        Self {
            total: total(task),
            processed: task.progress.processed,
            elapsed_seconds: seconds(task).unwrap_or(0.0),
            start_time: task.started.map(|at| at.to_string()),
            child_resource_time_distribution: Object::new(),
            created: of(Outcome::Created),
            updated: of(Outcome::Updated),
            unchanged: of(Outcome::Unchanged),
            deleted: of(Outcome::Deleted),
            exists: of(Outcome::Exists),
            skipped: of(Outcome::Skipped),
            invalid: of(Outcome::Invalid),
            failed: of(Outcome::Failed),
            permission_denied: of(Outcome::PermissionDenied),
            not_found: of(Outcome::NotFound),
            exception: T::default(),
            unknown: T::default(),
            others: T::default(),
        }
    }
}

impl TaskReply {
    pub(super) fn of(task: &Task) -> Self {
        let failure = task.error.clone().filter(|_| task.state == State::Failure);
        Self {
            id: task.id.clone(),
            task: task.id.clone(),
            name: "bulk_import",
            state: task.state,
            status: task.state,
            queue: task.queue().into(),
            username: task.username.to_string(),
            test_mode: task.settings.test_mode,
            update_if_exists: task.settings.update_if_exists,
            created_at: task.created.to_string(),
            started_at: task.started.map(|at| at.to_string()),
            finished_at: task.finished.map(|at| at.to_string()),
            runtime: seconds(task),
            summary: TaskProgress { processed: task.progress.processed, total: total(task) },
            message: failure.clone().unwrap_or_else(|| message(task)),
            detailed_summary: summary(task),
            report: counts(task),
            export: task.export(),
            file_name: task.settings.file_name.clone(),
            columns: task.split.as_ref().map(|split| split.columns.clone()).unwrap_or_default(),
            missing: task.progress.missing.iter().map(ToString::to_string).collect(),
            warnings: task.warnings.clone(),
            error_message: failure,
            count: task.progress.processed,
            total_lines: total(task),
            num_skipped: task.count(&[Outcome::Skipped, Outcome::Exists]),
            elapsed_seconds: seconds(task).unwrap_or(0.0),
            children: Vec::new(),
            kwargs: Object::new(),
            traceback: None,
            retry: 0,
        }
    }
}

pub(super) fn counts(task: &Task) -> ByOutcome<u64> {
    ByOutcome::new(task, |outcome| task.count(&[outcome]))
}

fn seconds(task: &Task) -> Option<f64> {
    task.started.map(|started| task.finished.unwrap_or_else(Time::now).since(started).as_secs_f64())
}

fn total(task: &Task) -> u64 {
    task.split.as_ref().map_or(0, |split| split.lines)
}

/// The spec's one line.
pub(super) fn summary(task: &Task) -> String {
    let mut actions = Vec::new();
    for name in ["NEW", "UPDATE", "DELETE", "SKIP"] {
        let Some(statuses) = task.progress.statuses.get(name) else { continue };
        let each: Vec<String> = statuses.iter().map(|(status, count)| format!("{status}:{count}")).collect();
        actions.push(format!("{} {name} ({})", statuses.values().sum::<u64>(), each.join(", ")));
    }
    format!("Processed {} of {} -- {}", task.progress.processed, total(task), actions.join("; "))
}

fn message(task: &Task) -> String {
    let mut text = format!("Processed: {}/{}", task.progress.processed, total(task));
    for (outcome, count) in &task.progress.outcomes {
        let (initial, rest) = outcome.name().split_at(1);
        _ = write!(text, " | {}{}: {count}", initial.to_uppercase(), rest.replace('_', " "));
    }
    text.extend(seconds(task).map(|seconds| format!(" | Time: {seconds:.2}secs")));
    text.extend(task.settings.test_mode.then_some(" | Dry run: nothing was written"));
    text
}
