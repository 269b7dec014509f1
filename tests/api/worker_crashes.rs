//! A task that has crashed its worker three times at the same place fails. Nothing else counts as a crash.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::{Duration, Instant},
};

use termvault_api::{App, jobs};
use termvault_model::Result;
use termvault_store::{Queue, local::Fault};
use tokio::{net::TcpListener, sync::Notify, task::JoinHandle};

use crate::{delivery::step, support::*};

const HOUR: Duration = Duration::from_secs(3600);
const COMMITS: usize = 8;

/// A server without workers, and a task that is split. Each of its lines is a commit.
struct Import {
    server: Server,
    task: String,
}

impl Import {
    async fn new() -> Self {
        let server = Server::without_workers().await;
        let sources = [server.source(json!({})).await, server.source(json!({})).await];
        let lines = (0..COMMITS).map(|n| line(&sources[n % 2], "Concept", concept(&n.to_string(), "Term")));
        let task = server.submit("", jsonl(lines)).await;
        step(&server, Queue::Files, HOUR).await;
        Self { server, task }
    }

    /// Delivers the task's message, as a queue may do any number of times.
    fn deliver(&self) -> JoinHandle<Result<()>> {
        self.deliver_to(self.server.app.clone())
    }

    fn deliver_to(&self, app: App) -> JoinHandle<Result<()>> {
        let message = format!("0 {}", self.task);
        tokio::spawn(async move { jobs::run(&app, Queue::Lines, &message, Instant::now() + HOUR).await })
    }

    /// Lets so many commits through, and has the next one meet this.
    fn after_commits(&self, commits: usize, fault: impl Fn() -> Fault + Send + Sync + 'static) {
        let seen = AtomicUsize::new(0);
        self.server.local.faults.set(move |operation| {
            (operation == "TransactWriteItems" && seen.fetch_add(1, Ordering::Relaxed) == commits).then(&fault)
        });
    }

    async fn crash_after(&self, commits: usize) {
        self.after_commits(commits, || panic!("the worker crashes"));
        assert!(self.deliver().await.unwrap_err().is_panic());
    }

    /// A run that has got as far as its first commit, and stays there.
    async fn stalled_run(&self) -> JoinHandle<Result<()>> {
        let reached = Arc::new(Notify::new());
        let signal = reached.clone();
        self.after_commits(0, move || {
            signal.notify_one();
            Fault::Delay(HOUR)
        });
        // With caches of its own, it does not queue for its turn behind another run that has stalled.
        let run = self.deliver_to(App { store: self.server.app.store.with_new_caches(), ..self.server.app.clone() });
        reached.notified().await;
        run
    }

    async fn stop_run(&self) {
        let run = self.stalled_run().await;
        run.abort();
        assert!(run.await.unwrap_err().is_cancelled());
    }

    async fn finish(&self) -> Value {
        self.server.local.faults.clear();
        self.deliver().await.unwrap().unwrap();
        self.server.finished(&self.task).await
    }

    async fn assert_succeeds(&self) {
        let task = self.finish().await;
        assert_eq!((&task["state"], &task["report"]["created"]), (&json!("SUCCESS"), &json!(COMMITS)), "{task}");
    }
}

#[track_caller]
fn assert_given_up(task: &Value, place: &str) {
    let message = task["error_message"].as_str().unwrap_or_default();
    assert_eq!(task["state"], "FAILURE");
    assert!(message.contains("crashed 3 times") && message.contains(place), "{message}");
}

#[tokio::test]
async fn three_crashes_at_one_place_end_the_task_and_name_the_line() {
    let import = Import::new().await;
    for commits in [2, 0, 0] {
        import.crash_after(commits).await;
    }
    let task = import.finish().await;
    assert_given_up(&task, "after line 2.");
    assert_eq!(task["report"]["created"], 2);
}

#[tokio::test]
async fn a_place_that_moves_resets_the_count() {
    let import = Import::new().await;
    for commits in [0, 0, 1, 0, 1, 0] {
        import.crash_after(commits).await;
    }
    import.assert_succeeds().await;
}

#[tokio::test]
async fn workers_at_the_same_time_are_no_crashes() {
    let import = Import::new().await;
    for _ in 0..4 {
        import.stalled_run().await;
    }
    import.assert_succeeds().await;
}

#[tokio::test]
async fn clean_shutdowns_are_no_crashes() {
    let import = Import::new().await;
    for _ in 0..4 {
        import.stop_run().await;
        termvault_import::crashes::note_shutdown(&import.server.app.store).await.unwrap();
    }
    import.assert_succeeds().await;
}

#[tokio::test]
async fn runs_that_end_with_an_error_are_no_crashes() {
    let import = Import::new().await;
    let blobs = &import.server.app.store.blobs;
    let path = format!("imports/{}/lines-0", &import.task[..36]);
    let batch = blobs.get(&path).await.unwrap().unwrap();
    blobs.delete(&path).await.unwrap();
    for _ in 0..4 {
        import.deliver().await.unwrap().unwrap_err();
    }
    blobs.put(&path, batch).await.unwrap();
    import.assert_succeeds().await;
}

#[tokio::test]
async fn watching_for_crashes_takes_one_write_however_many_commits_follow() {
    let import = Import::new().await;
    let writes = Arc::new(AtomicUsize::new(0));
    let counter = writes.clone();
    import.server.local.faults.set(move |operation| {
        counter.fetch_add(usize::from(operation == "PutItem"), Ordering::Relaxed);
        None
    });
    import.deliver().await.unwrap().unwrap();
    assert_eq!(writes.load(Ordering::Relaxed), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_file_whose_reading_kills_the_process_three_times_is_given_up() {
    let data = tempfile::tempdir().unwrap();
    let start = || Process::serve_after("export TERMVAULT_FETCH_HOSTS=localhost", data.path(), &[]);
    // It never answers, so the worker stays in one place until it is killed.
    let host = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let file_url = format!("http://localhost:{}/terms.csv", host.local_addr().unwrap().port());
    let mut process = start();
    let task = process.admin.post("/importers/bulk-import/q/", json!({"file_url": file_url})).await.is(202);
    let next = process.admin.submit("q/", EXAMPLE).await;
    for _ in 0..3 {
        let _fetch = host.accept().await.unwrap();
        drop(process);
        process = start();
    }
    assert_given_up(&process.admin.finished(task["task"].as_str().unwrap()).await, "the start of the file");
    assert_eq!(process.admin.finished(&next).await["state"], "SUCCESS");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_that_is_told_to_stop_has_not_crashed() {
    let data = tempfile::tempdir().unwrap();
    let start = || Process::serve_after("export TERMVAULT_FETCH_HOSTS=localhost", data.path(), &[]);
    let host = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let file_url = format!("http://localhost:{}/terms.csv", host.local_addr().unwrap().port());
    let mut process = start();
    let task = process.admin.post("/importers/bulk-import/", json!({"file_url": file_url})).await.is(202);
    for _ in 0..3 {
        let _fetch = host.accept().await.unwrap();
        // Once it answers, it listens for the signal.
        process.admin.get("/version/").await.is(200);
        tokio::task::spawn_blocking(move || process.stop()).await.unwrap();
        process = start();
    }
    tokio::select! {
        _ = host.accept() => {}
        task = process.admin.finished(task["task"].as_str().unwrap()) => panic!("it was given up: {task}"),
    }
}
