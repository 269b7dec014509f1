//! `termvault import`: sends files one after another, and tells what became of them.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use termvault_import::read;

use super::{
    Client, Server, printable, save,
    task::{self, IMPORTS, TaskReply},
};
use crate::{
    convert::ReadingFlags,
    loading::{
        files::{self, ImportFile},
        progress, say,
        table::{Row, Table},
    },
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// JSON Lines, a JSON list, CSV, a workbook, an export, a zip or gzip of one, or a folder of these. - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    server: Server,
    /// Tells what would happen, and writes nothing
    #[arg(long)]
    dry_run: bool,
    /// Waits for your earlier files in this queue
    #[arg(long, value_name = "NAME")]
    queue: Option<String>,
    /// Leaves alone what exists already
    #[arg(long)]
    no_update: bool,
    /// Writes one file's failed rows to a CSV file, or every line's outcome if the name ends in .json
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Arguments {
    fn params(&self) -> Vec<(&str, &str)> {
        let flag = |is_set: bool| if is_set { "true" } else { "false" };
        let mut params = self.reading.params();
        params.push(("test_mode", flag(self.dry_run)));
        params.push(("update_if_exists", flag(!self.no_update)));
        params.extend(self.queue.as_deref().map(|queue| ("queue", queue)));
        params
    }

    fn refuse_options_for_one_file(&self, file_count: usize) -> Result<()> {
        ensure!(
            self.reading.params().iter().all(|(name, _)| *name != "version"),
            "--as-version names the version of one export, and there are {file_count} files. Import that one alone."
        );
        ensure!(
            self.report.is_none(),
            "--report lists the lines of one file, and there are {file_count} files. Import that one alone."
        );
        Ok(())
    }
}

/// Whether every line went through.
pub(crate) async fn run(arguments: Arguments) -> Result<bool> {
    let client = arguments.server.connect()?;
    let files = files::gather(&arguments.files);
    if let Some(file) = files::lone_plain_file(&files) {
        return import_alone(&client, &arguments, file).await;
    }
    if files.len() > 1 {
        arguments.refuse_options_for_one_file(files.len())?;
        if arguments.dry_run {
            say!("A dry run tries each file on the server as it is, without the files before it.");
        }
    }
    let mut table = Table::default();
    for (index, file) in files.iter().enumerate() {
        progress::announce("File", index, files.len(), &file.name());
        let row = import_as_row(&client, &arguments, file).await;
        table.add(&file.name(), row.unwrap_or_else(|cause| Row::failed(file.label(), &cause)));
    }
    table.finish()
}

async fn import_alone(client: &Client, arguments: &Arguments, file: &ImportFile) -> Result<bool> {
    let (task, report) = send(client, arguments, file).await?;
    task.print_columns();
    for warning in &task.warnings {
        eprintln!("warning: {}", printable(warning));
    }
    tell_lines(client, &task, report).await?;
    task.check()?;
    say!("{}", task.message);
    Ok(task.failed_lines() == 0)
}

async fn import_as_row(client: &Client, arguments: &Arguments, file: &ImportFile) -> Result<Row> {
    let (task, report) = send(client, arguments, file).await?;
    tell_lines(client, &task, report).await?;
    if task.check().is_ok() {
        say!("{}", task.message);
    }
    Ok(task.into_row(file.label()))
}

/// The finished task. The report's file is made first, so that a bad name is found before anything is imported.
async fn send(client: &Client, arguments: &Arguments, file: &ImportFile) -> Result<(TaskReply, Option<ReportFile>)> {
    let mut content = file.open()?;
    read::check(&mut content)?;
    let report = arguments.report.as_ref().map(|path| ReportFile::create(path, &file.path)).transpose()?;
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    let mut params = arguments.params();
    params.extend((name != "-").then_some(("file_name", &*name)));
    let id = task::submit(client, &params, content).await?;
    Ok((task::follow(client, &id).await?, report))
}

async fn tell_lines(client: &Client, task: &TaskReply, report: Option<ReportFile>) -> Result<()> {
    task::print_failed_lines(client, task).await?;
    if let Some(report) = report {
        report.write(client, &task.id).await?;
    }
    Ok(())
}

struct ReportFile {
    file: BufWriter<File>,
    is_json: bool,
}

impl ReportFile {
    fn create(path: &Path, imported: &Path) -> Result<Self> {
        let is_same = path.canonicalize().is_ok_and(|path| imported.canonicalize().is_ok_and(|other| other == path));
        ensure!(!is_same, "The report would overwrite the file. Give it another name.");
        let file = File::create(path).with_context(|| format!("{} cannot be written", path.display()))?;
        let is_json = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
        Ok(Self { file: BufWriter::new(file), is_json })
    }

    async fn write(mut self, client: &Client, id: &str) -> Result<()> {
        if !self.is_json {
            return save(client.patiently(IMPORTS, &[("task", id), ("result", "csv")]).await?, &mut self.file).await;
        }
        serde_json::to_writer_pretty(&mut self.file, &task_with_lines(client, id).await?)?;
        Ok(self.file.flush()?)
    }
}

async fn task_with_lines(client: &Client, id: &str) -> Result<Value> {
    let mut task: Value = client.patiently(IMPORTS, &[("task", id)]).await?.json().await?;
    let mut lines: Vec<Value> = Vec::new();
    while Some(lines.len() as u64) < task["count"].as_u64() {
        let query = [("task", id), ("result", "lines"), ("offset", &lines.len().to_string())];
        let page: Vec<Value> = client.patiently(IMPORTS, &query).await?.json().await?;
        ensure!(!page.is_empty(), "The task's results have expired.");
        lines.extend(page);
    }
    task["lines"] = lines.into();
    Ok(task)
}
