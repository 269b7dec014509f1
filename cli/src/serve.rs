//! `termvault serve`: every route and every worker in one process.

use std::{net::SocketAddr, path::PathBuf, time::Duration};

use anyhow::{Context, Result, bail};
use termvault_api::{App, jobs, routes};
use termvault_import::{
    Task,
    outcome::Outcome,
    task::{ImportSettings, State},
};
use termvault_model::{Owner, RepoKind, Row, owner::Password, query::Window};
use termvault_service::{
    Credential, Snapshot,
    accounts::{self, ADMIN, Reset},
};
use termvault_store::{Store, local::Local};
use tokio::net::TcpListener;

use crate::{
    client::printable,
    connections, drain,
    loading::{
        files::{self, ImportFile},
        progress::{self, LineBar},
        say,
        table::{self, Ending, Table},
    },
    storage::Location,
    workers,
};

const SHOWN_FAILURES: usize = 20;
const CLEAN_EVERY: Duration = Duration::from_secs(6 * 3600);
/// How long requests under way get to finish when the server is told to stop.
const GRACE: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    location: Location,
    /// 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 8000)]
    port: u16,
    /// The address to listen on
    #[arg(long, value_name = "H", default_value = "127.0.0.1")]
    host: String,
    /// Files or folders to import as the admin before the server answers. It may be given several times
    #[arg(long, value_name = "FILE", num_args = 1..)]
    load: Vec<PathBuf>,
}

pub(crate) async fn run(arguments: Arguments) -> Result<()> {
    let files = files::gather(&arguments.load);
    // A mistyped name fails before the data folder is made, when there is no other file to try.
    files::lone_plain_file(&files).map(ImportFile::open).transpose()?;
    let (store, local) = arguments.location.open_as_server().await?;
    let host = arguments.host.as_str();
    let port = arguments.port;
    let listener = TcpListener::bind((host, port))
        .await
        .with_context(|| format!("Port {port} of {host} cannot be used. Choose another with --port"))?;
    set_up_admin(&store).await?;
    let app = App::from_env(store).with_sign_in_from_env()?;
    let mut workers = workers::start(&app);
    tokio::spawn(clean(app.clone(), local));
    load_all(&app.store, &files).await?;
    announce(&app, listener.local_addr()?).await?;
    let server = serve(listener, app.clone(), stop_signal());
    let overdue = async {
        stop_signal().await;
        tokio::time::sleep(GRACE).await;
    };
    tokio::select! {
        outcome = server => outcome?,
        () = overdue => {}
    }
    // Or the next start would take the imports that are under way for crashed.
    _ = tokio::time::timeout(GRACE, workers.shutdown()).await;
    Ok(termvault_import::crashes::note_shutdown(&app.store).await?)
}

/// Answers on every route until `stop` is ready.
pub async fn serve(
    listener: TcpListener,
    app: App,
    stop: impl Future<Output = ()> + Send + 'static,
) -> std::io::Result<()> {
    let patience = app.patience;
    let router = termvault_api::router(app, routes::ALL).layer(axum::middleware::map_request(drain::when_dropped));
    connections::serve(listener, router, patience, stop).await;
    Ok(())
}

async fn stop_signal() {
    #[cfg(unix)]
    if let Ok(mut terminate) = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate()) {
        return tokio::select! {
            _ = terminate.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        };
    }
    _ = tokio::signal::ctrl_c().await;
}

/// Creates the admin at the first start. Later starts leave that account alone, unless its token or password is set.
async fn set_up_admin(store: &Store) -> Result<()> {
    let setting = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let token = setting("TERMVAULT_ADMIN_TOKEN");
    let password = setting("TERMVAULT_ADMIN_PASSWORD");
    let generated = (token.is_none() && !accounts::has_admin(store).await?).then(accounts::new_token);
    let mut reset = Reset { token: token.or(generated.clone()), password: password.map(|text| Password(text.into())) };
    if reset.token.is_none() && reset.password.is_none() {
        return Ok(());
    }
    // Setting the token again would revoke the admin's others.
    let holder =
        Snapshot::open(store, &reset.token.clone().map_or(Credential::Anonymous, Credential::Token), None).await;
    if holder.is_ok_and(|snapshot| snapshot.caller().is_some_and(|user| user.url.id.as_str() == ADMIN)) {
        reset.token = None;
    }
    accounts::reset(store, ADMIN, &reset).await.context("The admin cannot be set up")?;
    if let Some(token) = generated {
        say!("The admin {ADMIN} was created. Its token is shown only this once:\n\n    {token}\n");
    }
    Ok(())
}

/// Tries every file, and fails if any of them did as a whole. Lines that failed do not keep the server from starting.
async fn load_all(store: &Store, files: &[ImportFile]) -> Result<()> {
    if files.is_empty() {
        return Ok(());
    }
    let admin = &accounts::first_admin(store).await?.with_context(|| {
        format!("--load imports as {ADMIN}, who is no active admin. Use termvault import, or set TERMVAULT_ADMIN_TOKEN")
    })?;
    if let Some(file) = files::lone_plain_file(files) {
        return load_alone(store, admin, file).await.with_context(|| format!("{} was not loaded", file.name()));
    }
    let mut table = Table::default();
    for (index, file) in files.iter().enumerate() {
        progress::announce("File", index, files.len(), &file.name());
        let row = load_as_row(store, admin, file).await;
        table.add(&file.name(), row.unwrap_or_else(|cause| table::Row::failed(file.label(), &cause)));
    }
    table.finish().map(drop).context("The server was not started")
}

async fn load_alone(store: &Store, admin: &Row<Owner>, file: &ImportFile) -> Result<()> {
    let task = load(store, admin, file).await?;
    if let Some(cause) = failure_of(&task) {
        bail!(cause);
    }
    print_outcomes(file, &task);
    task.warnings.iter().for_each(|warning| say!("  warning: {}", printable(warning)));
    print_failed_lines(store, &task).await
}

async fn load_as_row(store: &Store, admin: &Row<Owner>, file: &ImportFile) -> Result<table::Row> {
    let task = load(store, admin, file).await?;
    let ending = match failure_of(&task) {
        Some(cause) => Ending::Failed(cause),
        None => {
            print_outcomes(file, &task);
            Ending::of_lines(|outcome| task.count(&[outcome]), false)
        }
    };
    print_failed_lines(store, &task).await?;
    Ok(table::Row { label: file.label(), export: task.export(), warnings: task.warnings, ending })
}

/// The file's task, once it has finished.
async fn load(store: &Store, admin: &Row<Owner>, file: &ImportFile) -> Result<Task> {
    let mut content = file.open()?;
    termvault_import::read::check(&mut content)?;
    // In a named queue, so that it waits for what an earlier start left unfinished.
    let queue = termvault_model::Mnemonic::parse("load").ok();
    let file_name = file.path.file_name().map(|name| name.to_string_lossy().into_owned());
    let mut task = Task::new(
        admin,
        ImportSettings { queue, update_if_exists: true, file_name, ..ImportSettings::default() },
        None,
    );
    store.blobs.put_file(&task.file_path(), content).await?;
    task.submit(store, None).await?;
    let snapshot = Snapshot::open(store, &Credential::Submitter(admin.number), None).await?;
    let bar = LineBar::new()?;
    while !task.is_finished() {
        let total = task.split.as_ref().map_or(0, |split| split.lines);
        bar.show(task.progress.processed, total, task.state == State::Pending);
        tokio::time::sleep(Duration::from_millis(20)).await;
        task = Task::find(&snapshot, &task.id).await?;
    }
    Ok(task)
}

fn failure_of(task: &Task) -> Option<String> {
    (task.state != State::Success).then(|| task.error.clone().unwrap_or("The import was cancelled.".into()))
}

fn print_outcomes(file: &ImportFile, task: &Task) {
    let counts: Vec<String> = task
        .progress
        .outcomes
        .iter()
        .map(|(outcome, count)| format!("{count} {}", outcome.name().replace('_', " ")))
        .collect();
    say!("Loaded {}: {}.", printable(&file.name()), counts.join(", "));
}

async fn print_failed_lines(store: &Store, task: &Task) -> Result<()> {
    for entry in task.entries(store, &Outcome::failures(), Window { offset: 0, limit: SHOWN_FAILURES }).await? {
        say!("  line {}: {}", entry.report.line, printable(&entry.report.message.unwrap_or_default()));
    }
    Ok(())
}

async fn announce(app: &App, address: SocketAddr) -> Result<()> {
    let base = app.public_url.clone().unwrap_or_else(|| format!("http://{address}"));
    let snapshot = Snapshot::anonymous(&app.store).await?;
    let source = snapshot.repos(RepoKind::Source).iter().next().and_then(|row| snapshot.handle(row));
    let path = source.map_or("/sources/".into(), |source| format!("{}concepts/", source.url));
    say!("Termvault is ready at {base}/\n  Try:      curl {base}{path}\n  Console:  {base}/console/");
    Ok(())
}

/// What DynamoDB's TTL and the bucket's lifecycle rules do on AWS. What has expired is out of sight before this.
async fn clean(app: App, local: Option<Local>) {
    let Some(local) = local else { return };
    let mut timer = tokio::time::interval_at(tokio::time::Instant::now() + Duration::from_secs(1800), CLEAN_EVERY);
    loop {
        timer.tick().await;
        let outcomes =
            [local.remove_expired().await, jobs::remove_old_files(&app).await, jobs::tend_derived_files(&app).await];
        for error in outcomes.into_iter().filter_map(Result::err) {
            tracing::warn!(%error, "what has expired was not removed");
        }
    }
}
