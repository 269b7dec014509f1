//! Answers for one task in the form that `result` asks for.

use std::io::Write;

use http::StatusCode;
use schemars::{JsonSchema, SchemaGenerator};
use serde::Deserialize;
use termvault_http::{Call, Reply, ReplyDescription, Respond, reply::TEXT};
use termvault_import::{
    Task,
    outcome::{Outcome, Report},
    task::State,
    write::safe_cell,
};
use termvault_model::{
    Error, Result,
    input::Object,
    query::{PageParams, Window, expected},
};

use super::{
    line_results::{TaskWithLines, report_text},
    task_reply::{TaskReply, summary},
};

/// So many lines' results make one page.
const PAGE_LINES: usize = 20_000;
/// Outcomes that OCL has, and that no line has here.
const UNUSED_OUTCOMES: [&str; 3] = ["exception", "unknown", "others"];

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ResultParams {
    /// How much to tell of the lines, and in which form.
    result: Option<ResultForm>,
    /// Outcomes between commas, such as `failed,invalid`.
    outcome: Option<Vec<String>>,
    pub(super) paging: PageParams,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum ResultForm {
    Summary,
    Report,
    Json,
    All,
    Lines,
    Csv,
}

/// In which words a task that has succeeded is told.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Ocl,
    /// Its summary and its report are plain text.
    Spec,
}

pub(crate) struct TaskResults(Reply);

impl Respond for TaskResults {
    fn respond(self) -> Result<Reply> {
        Ok(self.0)
    }

    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![
            ReplyDescription::json::<TaskWithLines>(StatusCode::OK, schemas),
            ReplyDescription::json::<TaskReply>(StatusCode::OK, schemas),
            ReplyDescription::json::<Vec<Report>>(StatusCode::OK, schemas),
            ReplyDescription::text("text/plain"),
            ReplyDescription::text("text/csv"),
        ]
    }
}

impl ResultParams {
    fn outcomes(&self) -> Result<Vec<Outcome>> {
        let Some(names) = &self.outcome else {
            return Ok(if self.result == Some(ResultForm::Csv) { Outcome::failures() } else { Outcome::ALL.into() });
        };
        let known = Outcome::ALL.map(Outcome::name);
        if let Some(unknown) =
            names.iter().map(String::as_str).find(|name| !known.contains(name) && !UNUSED_OUTCOMES.contains(name))
        {
            return Err(Error::invalid("outcome", expected(&format!("some of {}", known.join(", ")), unknown)));
        }
        Ok(Outcome::ALL.into_iter().filter(|outcome| names.iter().any(|name| name == outcome.name())).collect())
    }
}

pub(super) async fn of(call: &Call, params: &ResultParams, task: &Task, dialect: Dialect) -> Result<TaskResults> {
    let outcomes = params.outcomes()?;
    let is_text = dialect == Dialect::Spec && task.state == State::Success;
    let reply = match params.result.unwrap_or(ResultForm::Summary) {
        ResultForm::Csv => csv(call, task, &outcomes).await?,
        ResultForm::Summary if is_text => Reply::new(TEXT, summary(task)),
        ResultForm::Report if is_text => lines(call, params, task, &outcomes).await?,
        ResultForm::Json | ResultForm::All if task.is_finished() => lines(call, params, task, &outcomes).await?,
        ResultForm::Lines => lines(call, params, task, &outcomes).await?,
        _ => Reply::json(&TaskReply::of(task))?,
    };
    Ok(TaskResults(reply))
}

/// A page of the lines that had these outcomes.
async fn lines(call: &Call, params: &ResultParams, task: &Task, outcomes: &[Outcome]) -> Result<Reply> {
    let store = &call.app.store;
    let window = params.paging.window(PAGE_LINES, PAGE_LINES)?;
    let entries = task.entries(store, outcomes, window).await?;
    let reports = entries.iter().map(|entry| &entry.report);
    let reply = if params.result == Some(ResultForm::Lines) {
        Reply::json(&reports.collect::<Vec<_>>())?
    } else {
        let lines: Vec<(&Report, Object)> = reports.zip(task.inputs(store, &entries).await?).collect();
        match params.result {
            Some(ResultForm::Report) => Reply::new(TEXT, report_text(&lines)),
            form => Reply::json(&TaskWithLines::new(task, lines, form == Some(ResultForm::All)))?,
        }
    };
    Ok(call.with_paging(reply, task.count(outcomes) as usize, entries.len(), window))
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
            let cells = cells.map(|cell| safe_cell(&cell.unwrap_or_default()).into_owned());
            writer.write_record(cells).map_err(Error::internal)?;
        }
    }
    let file = writer.into_inner().map_err(Error::internal)?;
    Ok(Reply::file("text/csv; charset=utf-8", file)?.attachment("import-report.csv"))
}
