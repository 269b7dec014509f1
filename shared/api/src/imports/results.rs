//! A task and its results, in OCL's shapes and in the spec's.

use std::{fmt::Write as _, io::Write as _};

use serde_json::{Value, json};
use termvault_http::{Call, Reply};
use termvault_import::{
    Task,
    outcome::{Outcome, Report},
    task::State,
    write::safe_cell,
};
use termvault_model::{Error, Result, Time, input::Object, query::Window, url::RepoPath};

use crate::wire::{object, put};

/// So many lines' results make one page.
const PAGE_LINES: usize = 20_000;
const FORMATS: [&str; 6] = ["summary", "report", "json", "all", "lines", "csv"];
/// Buckets that OCL's clients may read, and that stay empty here.
const UNUSED_BUCKETS: [&str; 3] = ["exception", "unknown", "others"];

fn seconds(task: &Task) -> Option<f64> {
    task.started.map(|started| task.finished.unwrap_or_else(Time::now).since(started).as_secs_f64())
}

fn total(task: &Task) -> u64 {
    task.split.as_ref().map_or(0, |split| split.lines)
}

/// The spec's one line.
fn summary(task: &Task) -> String {
    let action = |name: &str| {
        let statuses = task.progress.statuses.get(name)?;
        let each: Vec<String> = statuses.iter().map(|(status, count)| format!("{status}:{count}")).collect();
        Some(format!("{} {name} ({})", statuses.values().sum::<u64>(), each.join(", ")))
    };
    let actions: Vec<String> = ["NEW", "UPDATE", "DELETE", "SKIP"].into_iter().filter_map(action).collect();
    format!("Processed {} of {} -- {}", task.progress.processed, total(task), actions.join("; "))
}

fn message(task: &Task) -> String {
    let mut text = format!("Processed: {}/{}", task.progress.processed, total(task));
    for (outcome, count) in &task.progress.outcomes {
        _ = write!(text, " | {}{}: {count}", outcome.name()[..1].to_uppercase(), outcome.name()[1..].replace('_', " "));
    }
    text.extend(seconds(task).map(|seconds| format!(" | Time: {seconds:.2}secs")));
    text.extend(task.settings.test_mode.then_some(" | Dry run: nothing was written"));
    text
}

fn totals(task: &Task) -> Object {
    object! {
        "total": total(task),
        "processed": task.progress.processed,
        "elapsed_seconds": seconds(task).unwrap_or(0.0),
        "start_time": task.started.map(|at| at.to_string()),
        "child_resource_time_distribution": Object::new(),
    }
}

pub(super) fn task(task: &Task) -> Object {
    let mut report = totals(task);
    report.extend(Outcome::ALL.map(|outcome| (outcome.name().to_owned(), task.count(&[outcome]).into())));
    report.extend(UNUSED_BUCKETS.map(|name| (name.to_owned(), 0.into())));
    let failure = task.error.as_deref().filter(|_| task.state == State::Failure);
    object! {
        "id": task.id.as_str(),
        "task": task.id.as_str(),
        "name": "bulk_import",
        "state": json!(task.state),
        "status": json!(task.state),
        "queue": task.queue(),
        "username": task.username.as_str(),
        "test_mode": task.settings.test_mode,
        "update_if_exists": task.settings.update_if_exists,
        "created_at": task.created.to_string(),
        "started_at": task.started.map(|at| at.to_string()),
        "finished_at": task.finished.map(|at| at.to_string()),
        "runtime": seconds(task),
        "summary": json!({"processed": task.progress.processed, "total": total(task)}),
        "message": failure.map_or_else(|| message(task), String::from),
        "detailed_summary": summary(task),
        "report": report,
        "export": json!(task.export()),
        "file_name": task.settings.file_name.as_deref(),
        "columns": json!(task.split.as_ref().map_or(&[][..], |split| &split.columns)),
        "missing": task.progress.missing.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "warnings": task.warnings.clone(),
        "error_message": failure,
        "count": task.progress.processed,
        "total_lines": total(task),
        "num_skipped": task.count(&[Outcome::Skipped, Outcome::Exists]),
        "elapsed_seconds": seconds(task).unwrap_or(0.0),
        "children": Value::Array(Vec::new()),
        "kwargs": Object::new(),
        "traceback": Value::Null,
        "retry": 0,
    }
}

pub(super) async fn reply(call: &Call, found: &Task) -> Result<Reply> {
    let (params, store) = (&call.params, &call.app.store);
    let format = params.read("result", &format!("one of {}", FORMATS.join(", ")), |text| {
        FORMATS.into_iter().find(|name| text.eq_ignore_ascii_case(name))
    })?;
    let is_text = call.is_under("manage") && found.state == State::Success;
    let named: Vec<Outcome> =
        Outcome::ALL.into_iter().filter(|outcome| params.list("outcome").any(|name| name == outcome.name())).collect();
    if let Some(unknown) = params
        .list("outcome")
        .find(|name| !UNUSED_BUCKETS.contains(name) && named.iter().all(|outcome| outcome.name() != *name))
    {
        let known = Outcome::ALL.map(Outcome::name).join(", ");
        return Err(Error::invalid(
            "outcome",
            format!("Expected some of {known}, not {}.", termvault_model::input::quoted(unknown)),
        ));
    }
    let outcomes = match format {
        _ if params.get("outcome").is_some() => named,
        Some("csv") => Outcome::failures(),
        _ => Outcome::ALL.into(),
    };
    match format {
        Some("csv") => return csv(call, found, &outcomes).await,
        None | Some("summary") if is_text => return Ok(Reply::text(summary(found))),
        Some("lines") => {}
        Some("json" | "all") if found.is_finished() => {}
        Some("report") if is_text => {}
        _ => return Ok(Reply::json(task(found))),
    }
    let window = Window::read(params, PAGE_LINES, PAGE_LINES)?;
    let entries = found.entries(store, &outcomes, window).await?;
    let reply = if format == Some("lines") {
        Reply::json(entries.iter().map(|entry| json!(entry.report)).collect::<Value>())
    } else {
        let lines: Vec<(&Report, Object)> =
            entries.iter().map(|entry| &entry.report).zip(found.inputs(store, &entries).await?).collect();
        if format == Some("report") {
            Reply::text(report_text(&by_root(&lines)))
        } else {
            Reply::json(in_full(found, lines, format == Some("all")))
        }
    };
    Ok(call.with_paging(reply, found.count(&outcomes) as usize, entries.len(), window))
}

/// The spec's `results`: by what the lines belong to, then by action, then by status.
fn by_root(lines: &[(&Report, Object)]) -> Value {
    let mut results = Value::Object(Object::new());
    for (report, input) in lines {
        let repo = report.url.as_deref().and_then(RepoPath::parse).map(|path| path.repo);
        let owner = repo.as_ref().map(|repo| repo.owner.to_string()).or(report.url.clone());
        let root = match report.kind.as_deref() {
            Some("Organization") => Some("/orgs/".into()),
            Some("Source" | "Collection") => owner.clone(),
            _ => repo.as_ref().map(ToString::to_string),
        };
        let result = object! {
            "line": report.line,
            "obj_type": report.kind.as_deref(),
            "obj_url": report.url.as_deref(),
            "obj_repo_url": repo.map(|repo| repo.to_string()),
            "obj_owner_url": owner,
            "action_type": report.action.as_str(),
            "method": if report.action == "NEW" { "POST" } else if report.action == "DELETE" { "DELETE" } else { "PUT" },
            "status_code": report.status,
            "text": serde_json::to_string(input).unwrap_or_default(),
            "message": report.message.as_deref().unwrap_or(report.outcome.name()),
        };
        match &mut results[root.as_deref().unwrap_or("/")][&report.action][report.status.to_string()] {
            Value::Array(list) => list.push(result.into()),
            none => *none = vec![result].into(),
        }
    }
    results
}

fn report_text(results: &Value) -> String {
    fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
        value.as_object().into_iter().flatten()
    }
    let mut text = String::from("REPORT OF IMPORT RESULTS:\n");
    for (root, actions) in entries(results) {
        _ = writeln!(text, "{root}:");
        for (action, (status, lines)) in
            entries(actions).flat_map(|(action, statuses)| entries(statuses).map(move |status| (action, status)))
        {
            _ = writeln!(text, "  {action} {status}:");
            for line in lines.as_array().into_iter().flatten() {
                let [message, input] = ["message", "text"].map(|field| line[field].as_str().unwrap_or_default());
                _ = writeln!(text, "    Line {}: {message}  {input}", line["line"]);
            }
        }
    }
    text
}

/// Adds OCL's `result`, the input lines by outcome, and the spec's `results`.
fn in_full(found: &Task, lines: Vec<(&Report, Object)>, is_all: bool) -> Object {
    let mut object = task(found);
    put!(object, {"results": by_root(&lines)});
    let mut buckets = Outcome::ALL.map(|_| Vec::new());
    for (report, mut input) in lines {
        if report.outcome.is_failure() {
            put!(input, {"line": report.line, "errors": json!({"detail": report.message})});
        }
        buckets[report.outcome as usize].push(input);
    }
    let mut result = totals(found);
    result.extend(
        Outcome::ALL.into_iter().zip(buckets).map(|(outcome, inputs)| (outcome.name().to_owned(), inputs.into())),
    );
    result.extend(UNUSED_BUCKETS.map(|name| (name.to_owned(), Value::Array(Vec::new()))));
    if is_all {
        result = object! {"json": result, "report": object["report"].clone(), "detailed_summary": summary(found)};
    }
    put!(object, {"result": result});
    object
}

async fn csv(call: &Call, task: &Task, outcomes: &[Outcome]) -> Result<Reply> {
    let mut file = tempfile::tempfile().map_err(Error::internal)?;
    file.write_all("\u{feff}".as_bytes()).map_err(Error::internal)?;
    let mut writer = csv::Writer::from_writer(file);
    writer.write_record(["row", "id", "reason", "type", "outcome"]).map_err(Error::internal)?;
    for offset in (0..task.count(outcomes) as usize).step_by(5 * PAGE_LINES) {
        for entry in task.entries(&call.app.store, outcomes, Window { offset, limit: 5 * PAGE_LINES }).await? {
            let Report { line, id, message, kind, outcome, .. } = entry.report;
            let cells = [Some(line.to_string()), id, message, kind, Some(outcome.name().into())];
            writer
                .write_record(cells.map(|cell| safe_cell(&cell.unwrap_or_default()).into_owned()))
                .map_err(Error::internal)?;
        }
    }
    Ok(Reply::file("text/csv; charset=utf-8", writer.into_inner().map_err(Error::internal)?)?
        .attachment("import-report.csv"))
}
