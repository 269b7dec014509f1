//! The first request of a new process: on a data folder, and with the storage as far away as it is on AWS.

use std::{path::Path, sync::Arc, time::Duration};

use axum::{
    Router,
    body::Bytes,
    extract,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use parking_lot::Mutex;
use termvault_store::{Blobs, Queue, local::Local};
use tokio::{net::TcpListener, task::JoinSet, time::Instant};

use crate::{
    measure::{memory, note, request, show},
    support::*,
};

const STARTS: usize = 5;
const TABLE_CALL: Duration = Duration::from_millis(5);
const BLOB_CALL: Duration = Duration::from_millis(30);
/// For all calls together.
const BYTES_PER_SECOND: f64 = 80e6;

/// A request that is to be a process's first. It is given the number of the start.
pub type FirstRequest<'a> = (&'a str, &'a dyn Fn(usize) -> (&'static str, String, Option<Value>));

/// No process may be using the folder.
pub async fn first_requests(data: &Path, requests: &[FirstRequest<'_>]) {
    for (work, make) in requests {
        let first = median_first(|| Process::serve(data), make).await;
        note(&format!("{work} in a new process, and its peak"), first);
    }
    let (shell, _storage) = serve_from_afar(Local::open(data).unwrap()).await;
    for (work, make) in requests {
        let first = median_first(|| Process::start(&shell, &[]), &|start| make(STARTS + start)).await;
        note(&format!("{work} in a new process, remote"), first);
    }
}

async fn median_first(
    start: impl Fn() -> Process,
    make: &dyn Fn(usize) -> (&'static str, String, Option<Value>),
) -> String {
    let mut firsts = Vec::new();
    for round in 0..STARTS {
        let process = start();
        let (method, path, body) = make(round);
        firsts.push((request(&process.admin, method, path, body).await, memory(&process, "VmHWM")));
    }
    firsts.sort_unstable();
    let peak = firsts.iter().map(|(_, peak)| peak).max().unwrap();
    format!("{} (slowest {}), {peak} MiB", show(firsts[STARTS / 2].0), show(firsts[STARTS - 1].0))
}

/// Plays DynamoDB and S3 on loopback, and queues that never deliver. Returns the shell commands that point a server there.
async fn serve_from_afar(local: Local) -> (String, JoinSet<std::io::Result<()>>) {
    let blobs = local.store().await.unwrap().blobs;
    let call = async move |headers: HeaderMap, body: Bytes| match headers["x-amz-target"]
        .to_str()
        .unwrap()
        .split_once('.')
        .unwrap()
    {
        ("AmazonSQS", "ReceiveMessage") => std::future::pending().await,
        ("AmazonSQS", _) => (StatusCode::OK, br#"{"Successful": [], "Failed": []}"#.to_vec()),
        (_, operation) => {
            tokio::time::sleep(TABLE_CALL).await;
            let reply = local.answer(operation, body).await.unwrap();
            (StatusCode::from_u16(reply.status).unwrap(), reply.body)
        }
    };
    let link = Arc::new(Mutex::new(Instant::now()));
    let blob = async move |extract::Path(path): extract::Path<String>, headers: HeaderMap| {
        read_blob(&blobs, &link, &path, &headers).await
    };
    let routes = Router::new().route("/", post(call)).route("/termvault/{*path}", get(blob));
    let listener = axum::serve::ListenerExt::tap_io(TcpListener::bind("127.0.0.1:0").await.unwrap(), |stream| {
        _ = stream.set_nodelay(true)
    });
    let url = format!("http://{}", axum::serve::Listener::local_addr(&listener).unwrap());
    let mut storage = JoinSet::new();
    storage.spawn(axum::serve(listener, routes).into_future());
    let queues: String = Queue::ALL.map(|queue| format!(" {0}={url} {0}_DEAD={url}", queue.setting())).concat();
    let credentials = "AWS_REGION=us-east-1 AWS_ACCESS_KEY_ID=test AWS_SECRET_ACCESS_KEY=test";
    (
        format!(
            "export {credentials} AWS_ENDPOINT_URL={url} TERMVAULT_TABLE=termvault TERMVAULT_BUCKET=termvault{queues}"
        ),
        storage,
    )
}

/// `link` is when all earlier replies will have been sent.
async fn read_blob(blobs: &Blobs, link: &Mutex<Instant>, path: &str, headers: &HeaderMap) -> Response {
    tokio::time::sleep(BLOB_CALL).await;
    let Some(size) = blobs.size(path).await.unwrap() else { return StatusCode::NOT_FOUND.into_response() };
    let asked =
        headers.get("range").map(|range| range.to_str().unwrap().trim_start_matches("bytes=").split_once('-').unwrap());
    let (first, last): (u64, u64) =
        asked.map_or((0, size - 1), |(first, last)| (first.parse().unwrap(), last.parse().unwrap()));
    let bytes = blobs.get_range(path, first..last + 1).await.unwrap().unwrap();
    let sent = {
        let mut free = link.lock();
        *free = Instant::now().max(*free) + Duration::from_secs_f64(bytes.len() as f64 / BYTES_PER_SECOND);
        *free
    };
    tokio::time::sleep_until(sent).await;
    let status = if asked.is_some() { StatusCode::PARTIAL_CONTENT } else { StatusCode::OK };
    let headers = [
        ("content-range", format!("bytes {first}-{last}/{size}")),
        ("etag", "\"1\"".into()),
        ("last-modified", "Thu, 01 Jan 2026 00:00:00 GMT".into()),
    ];
    (status, headers, bytes).into_response()
}
