//! The Lambda functions: the size of each zip, and the time from the start of a process to its first reply.
//!
//! One loopback server plays both Lambda's runtime API and DynamoDB.

use std::{
    io::{Cursor, Write},
    path::{Path, PathBuf},
    process::Stdio,
    time::{Duration, Instant},
};

use axum::{
    Router,
    body::Bytes,
    http::HeaderMap,
    routing::{get, post},
};
use termvault_store::{Queue, local::Local};
use tokio::{net::TcpListener, process::Command, sync::mpsc, task::JoinSet};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    dictionary::{self, CONCEPTS, MAPPINGS},
    measure::{import, note, show},
    support::*,
};

const STARTS: usize = 21;

/// The folder of the built functions, and their names.
async fn build() -> (PathBuf, Vec<String>) {
    let mut cargo = Command::new(env!("CARGO"));
    assert!(cargo.args(["build", "--release", "--workspace", "--quiet"]).status().await.unwrap().success());
    let sources = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../functions/src/bin")).unwrap();
    let names = sources.map(|file| file.unwrap().path().file_stem().unwrap().to_string_lossy().into()).collect();
    (Path::new(env!("CARGO_BIN_EXE_termvault")).parent().unwrap().into(), sorted(names))
}

fn zipped_megabytes(binary: &Path) -> f64 {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("bootstrap", SimpleFileOptions::default()).unwrap();
    zip.write_all(&std::fs::read(binary).unwrap()).unwrap();
    zip.finish().unwrap().into_inner().len() as f64 / 1e6
}

/// An event that the function answers without writing anything.
fn event_for(function: &str, source: &str) -> Option<Value> {
    let path = match function {
        "setup" => return None,
        "api-owners" => owner_of(source),
        "api-repos" | "api-collections" | "api-exports" => source.into(),
        "api-concepts" | "api-default" => format!("{source}concepts/1/"),
        "api-mappings" => format!("{source}mappings/first/"),
        "api-imports" => "/tasks/".into(),
        "api-graphql" => "/graphql/".into(),
        "api-fhir" => "/fhir/metadata".into(),
        "api-console" => "/version/".into(),
        _ => return Some(json!({"Records": []})),
    };
    Some(json!({
        "rawPath": path,
        "headers": {"authorization": format!("Token {ADMIN_TOKEN}")},
        "requestContext": {"requestId": "1", "stage": "$default", "timeEpoch": 1, "http": {"method": "GET"}},
    }))
}

async fn first_reply(binary: &Path, local: &Local, event: &Value) -> Duration {
    let (replies, mut replied) = mpsc::unbounded_channel();
    let (local, event) = (local.clone(), event.to_string());
    let table = async move |headers: HeaderMap, body: Bytes| {
        let operation = headers["x-amz-target"].to_str().unwrap().rsplit('.').next().unwrap();
        let reply = local.answer(operation, body).await.unwrap();
        (axum::http::StatusCode::from_u16(reply.status).unwrap(), reply.body)
    };
    let context = [("lambda-runtime-aws-request-id", "1"), ("lambda-runtime-deadline-ms", "4000000000000")];
    let routes = Router::new()
        .route("/", post(table))
        .route("/2018-06-01/runtime/invocation/next", get(async move || (context, event)))
        .route("/2018-06-01/runtime/invocation/1/{how}", post(async move |reply: String| _ = replies.send(reply)));
    let (listener, mut server) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), JoinSet::new());
    let address = listener.local_addr().unwrap().to_string();
    server.spawn(axum::serve(listener, routes).into_future());

    let url = format!("http://{address}");
    let queues = Queue::ALL.into_iter().flat_map(|queue| [queue.setting(), queue.setting() + "_DEAD"]);
    let mut command = Command::new(binary);
    command.env_clear().envs(queues.map(|name| (name, &url))).stdout(Stdio::null()).kill_on_drop(true).envs([
        ("AWS_LAMBDA_RUNTIME_API", address.as_str()),
        ("AWS_LAMBDA_FUNCTION_NAME", "benchmark"),
        ("AWS_LAMBDA_FUNCTION_MEMORY_SIZE", "1769"),
        ("AWS_LAMBDA_FUNCTION_VERSION", "1"),
        ("AWS_ENDPOINT_URL", &url),
        ("AWS_REGION", "us-east-1"),
        ("AWS_ACCESS_KEY_ID", "test"),
        ("AWS_SECRET_ACCESS_KEY", "test"),
        ("AWS_EC2_METADATA_DISABLED", "true"),
        ("TERMVAULT_TABLE", "termvault"),
        ("TERMVAULT_BUCKET", "termvault"),
    ]);
    let (started, mut process) = (Instant::now(), command.spawn().unwrap());
    let reply: Value = tokio::select! {
        reply = replied.recv() => serde_json::from_str(&reply.unwrap()).unwrap(),
        status = process.wait() => panic!("{} ended with {status:?}", binary.display()),
    };
    assert!(reply["errorType"].is_null() && reply.get("statusCode").is_none_or(|status| status == 200), "{reply}");
    started.elapsed()
}

async fn median_start(binary: &Path, local: &Local, event: &Value) -> String {
    let mut times = Vec::new();
    for _ in 0..STARTS {
        times.push(first_reply(binary, local, event).await);
    }
    times.sort_unstable();
    show(times[STARTS / 2])
}

pub async fn run() {
    let (folder, names) = build().await;
    let server = Server::start().await;
    let (small, large) = (server.source(json!({})).await, server.source(json!({})).await);
    for (source, concepts, mappings) in [(&small, 10, 40), (&large, CONCEPTS, MAPPINGS)] {
        import(&server, &dictionary::file(source, concepts, mappings), "created").await;
        server.add(source, with(mapping(source, "1", "SAME-AS", "2"), json!({"id": "first"}))).await;
    }
    for name in names {
        let binary = folder.join(&name);
        let mut result = format!("{:.1} MB", zipped_megabytes(&binary));
        if let Some(event) = event_for(&name, &large) {
            result += &format!(", {}", median_start(&binary, &server.local, &event).await);
        }
        note(&format!("{name}: its zip, and its first reply"), result);
    }
    let event = event_for("api-concepts", &small).unwrap();
    note("api-concepts in a source of 10", median_start(&folder.join("api-concepts"), &server.local, &event).await);
}
