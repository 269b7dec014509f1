//! Servers to test against, a small client, and builders.

mod client;
mod delayed;
mod distant;
pub mod pressure;
mod process;

use std::sync::Arc;

pub use client::{Client, Reply};
pub use distant::Distant;
use futures::future::BoxFuture;
pub use process::{Process, command};
pub use serde_json::{Value, json};
use termvault_api::App;
use termvault_import::fetch::Fetcher;
use termvault_service::accounts::{self, ADMIN, Reset};
use termvault_store::{Message, Queue, Queues, Store, local::Local, queue::Delivery};
use tokio::{net::TcpListener, task::JoinSet};

pub const ADMIN_TOKEN: &str = "test-admin-token";
pub const EXAMPLE: &str = include_str!("../../../examples/clinic.jsonl");

/// With `TERMVAULT_LONG=1`, the random tests run for much longer.
pub fn rounds(quick: usize, long: usize) -> usize {
    if std::env::var_os("TERMVAULT_LONG").is_some() { long } else { quick }
}

/// A server in this process, on storage in memory that a test can reach into.
pub struct Server {
    pub admin: Client,
    pub app: App,
    pub local: Local,
    _tasks: Vec<JoinSet<()>>,
}

impl std::ops::Deref for Server {
    type Target = Client;
    fn deref(&self) -> &Client {
        &self.admin
    }
}

impl Server {
    pub async fn start() -> Self {
        Self::without_workers().await.with_workers()
    }

    pub async fn without_workers() -> Self {
        let local = Local::memory().unwrap();
        let store = local.store().await.unwrap();
        accounts::reset(&store, ADMIN, &Reset { token: Some(ADMIN_TOKEN.into()), password: None }).await.unwrap();
        Self::on(local, store).await
    }

    pub async fn on(local: Local, store: Store) -> Self {
        Self::with_patience(local, store, std::time::Duration::from_secs(30)).await
    }

    pub async fn with_patience(local: Local, store: Store, patience: std::time::Duration) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let admin = Client::new(&format!("http://{}", listener.local_addr().unwrap()), ADMIN_TOKEN);
        // By name only, so that the same mock server is refused by its address.
        let app = App {
            store,
            public_url: None,
            fetcher: Fetcher { allowed_hosts: vec!["localhost".into()] },
            patience,
            sign_in: Arc::default(),
        };
        let served = app.clone();
        let mut tasks = JoinSet::new();
        tasks.spawn(async { termvault::serve::serve(listener, served, std::future::pending()).await.unwrap() });
        Self { admin, app, local, _tasks: vec![tasks] }
    }

    pub fn with_workers(mut self) -> Self {
        self._tasks.push(termvault::workers::start(&self.app));
        self
    }

    /// It and its siblings want new files after every other change, and collect the old ones at once.
    pub async fn with_tiny_segments(&self) -> Self {
        Self::on(self.local.clone(), self.app.store.with_tiny_segments()).await
    }

    /// The paths of the segments' files.
    pub async fn segment_files(&self) -> Vec<String> {
        let blobs = self.app.store.blobs.list("checkpoints").await.unwrap().into_iter();
        blobs.map(|blob| blob.path).filter(|path| path.ends_with(".segment")).collect()
    }

    /// Another server on the same storage, with caches of its own.
    pub async fn sibling(&self) -> Self {
        Self::on(self.local.clone(), self.app.store.with_new_caches()).await
    }

    /// A sibling that sends every queue message twice.
    pub async fn stuttering_sibling(&self) -> Self {
        let mut store = self.app.store.with_new_caches();
        store.queues = Arc::new(Twice(store.queues));
        Self::on(self.local.clone(), store).await
    }

    pub async fn assert_sound(&self) {
        assert_eq!(self.app.store.with_new_caches().check().await.unwrap().problems, [""; 0]);
    }
}

/// The admin of a server, for tests that need only HTTP. With `TERMVAULT_TEST_URL`, all of them share the server
/// there, whose admin has `ADMIN_TOKEN`.
pub async fn api() -> Client {
    if let Ok(url) = std::env::var("TERMVAULT_TEST_URL") {
        assert!(url.starts_with("http://127.0.0.1:"), "tests run against loopback only");
        return Client::new(&url, ADMIN_TOKEN);
    }
    let server = Server::start().await;
    server.admin.clone().keeping(server)
}

struct Twice(Arc<dyn Queues>);

impl Queues for Twice {
    fn send(&self, queue: Queue, messages: Vec<Message>) -> BoxFuture<'_, termvault_model::Result<()>> {
        // The copies get a group of their own, so that two workers race for the same lines.
        let copies =
            messages.iter().map(|message| Message { group: format!("{}-again", message.group), ..message.clone() });
        self.0.send(queue, copies.chain(messages.clone()).collect())
    }

    fn receive(&self, queue: Queue, dead: bool) -> BoxFuture<'_, termvault_model::Result<Option<Delivery>>> {
        self.0.receive(queue, dead)
    }

    fn settle(&self, delivery: Delivery, handled: bool) -> BoxFuture<'_, termvault_model::Result<()>> {
        self.0.settle(delivery, handled)
    }
}

thread_local! {
    static COUNTED_IDS: std::cell::Cell<Option<u32>> = const { std::cell::Cell::new(None) };
}

/// From now on this thread's unique ids count up from 1, for a test with a server of its own whose replies are pinned.
pub fn count_unique_ids() {
    COUNTED_IDS.set(Some(0));
}

/// An id that no other test has.
pub fn unique(prefix: &str) -> String {
    COUNTED_IDS.set(COUNTED_IDS.get().map(|last| last + 1));
    format!("{prefix}{:08x}", COUNTED_IDS.get().unwrap_or_else(rand::random))
}

/// The object with more fields, or with other values.
pub fn with(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

pub fn name(text: &str, locale: &str) -> Value {
    json!({"name": text, "locale": locale, "locale_preferred": true, "name_type": "Fully Specified"})
}

pub fn concept(id: &str, text: &str) -> Value {
    json!({"id": id, "concept_class": "Diagnosis", "datatype": "N/A", "names": [name(text, "en")]})
}

pub fn mapping(source: &str, from: &str, map_type: &str, to: &str) -> Value {
    json!({"map_type": map_type, "from_concept_url": format!("{source}concepts/{from}/"), "to_concept_url": format!("{source}concepts/{to}/")})
}

/// A mapping to a code elsewhere, as a concept holds it.
pub fn external(code: impl ToString) -> Value {
    json!({"map_type": "SAME-AS", "to_source_url": "https://example.org/codes", "to_concept_code": code.to_string()})
}

/// An import line about something in a repository of an organization.
pub fn line(repo: &str, kind: &str, fields: Value) -> Value {
    let parts: Vec<&str> = repo.split('/').collect();
    with(json!({"type": kind, "owner": parts[2], parts[3].trim_end_matches('s'): parts[4]}), fields)
}

pub fn jsonl(lines: impl IntoIterator<Item = Value>) -> String {
    lines.into_iter().map(|line| format!("{line}\n")).collect()
}

/// The owner's URL in a repository's.
pub fn owner_of(repo: &str) -> String {
    repo.split_inclusive('/').take(3).collect()
}

pub fn action(method: &str, uri: impl ToString, body: Value) -> Value {
    json!({"method": method, "uri": uri.to_string(), "body": body})
}

/// One field of each item of a list.
pub fn column(list: &Value, field: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    list.as_array().unwrap_or_else(|| panic!("{list} is no list")).iter().map(|item| text(&item[field])).collect()
}

pub fn sorted(mut items: Vec<String>) -> Vec<String> {
    items.sort();
    items
}
