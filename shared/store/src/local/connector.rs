//! Carries the AWS SDK's requests to dynoxide inside the process, and injects faults on the way when a test asks.

use std::{
    panic::AssertUnwindSafe,
    sync::{Arc, mpsc::Sender},
    time::Duration,
};

use aws_smithy_runtime_api::{
    client::{
        http::{HttpConnector, HttpConnectorFuture},
        orchestrator::{HttpRequest, HttpResponse},
        result::ConnectorError,
    },
    http::StatusCode,
};
use aws_smithy_types::body::SdkBody;
use dynoxide::{Database, DynoxideError, actions::transact_write_items::TransactWriteItemsRequest};
use parking_lot::RwLock;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;
use tokio::sync::oneshot;

/// What DynamoDB can do to a call, and dynoxide never does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Delay(Duration),
    ServerError,
    /// The request never arrives.
    Timeout,
    /// The request is applied, and its reply never arrives.
    LostReply,
    /// Another transaction holds one of the items. Only writes can meet this.
    Conflict,
    Throttle,
}

type FaultPlan = dyn Fn(&str) -> Option<Fault> + Send + Sync;

/// Decides the fault of each call from the operation's name, such as `TransactWriteItems`.
#[derive(Clone, Default)]
pub struct Faults(Arc<RwLock<Option<Arc<FaultPlan>>>>);

impl Faults {
    pub fn set(&self, plan: impl Fn(&str) -> Option<Fault> + Send + Sync + 'static) {
        *self.0.write() = Some(Arc::new(plan));
    }

    pub fn clear(&self) {
        *self.0.write() = None;
    }

    fn of(&self, operation: &str) -> Option<Fault> {
        let plan = self.0.read().clone()?;
        plan(operation)
    }
}

pub(super) type EngineCall = Box<dyn FnOnce() + Send>;

/// dynoxide blocks and holds one mutex, so its calls take turns on one thread, whose caches stay warm. The thread ends
/// with its last sender.
pub(super) fn start_thread() -> std::io::Result<Sender<EngineCall>> {
    let (sender, jobs) = std::sync::mpsc::channel::<EngineCall>();
    let run = move || jobs.iter().for_each(|job| _ = std::panic::catch_unwind(AssertUnwindSafe(job)));
    std::thread::Builder::new().name("table".into()).spawn(run).map(|_| sender)
}

#[derive(Clone)]
pub(super) struct Connector {
    pub(super) database: Database,
    pub(super) faults: Faults,
    pub(super) thread: Sender<EngineCall>,
}

impl std::fmt::Debug for Connector {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Connector")
    }
}

impl HttpConnector for Connector {
    fn call(&self, request: HttpRequest) -> HttpConnectorFuture {
        HttpConnectorFuture::new(self.clone().answer(request))
    }
}

impl Connector {
    async fn answer(self, request: HttpRequest) -> Result<HttpResponse, ConnectorError> {
        let target = request.headers().get("x-amz-target").unwrap_or_default();
        let operation = target.rsplit('.').next().unwrap_or_default().to_owned();
        let timeout = || ConnectorError::timeout("the call timed out".into());
        let fault = self.faults.of(&operation);
        match (fault, operation.as_str()) {
            (Some(Fault::Delay(delay)), _) => tokio::time::sleep(delay).await,
            (Some(Fault::Timeout), _) => return Err(timeout()),
            (Some(Fault::ServerError), _) => return refusal(500, "InternalServerError"),
            (Some(Fault::Throttle), _) => return refusal(400, "ProvisionedThroughputExceededException"),
            (Some(Fault::Conflict), "TransactWriteItems") => return refusal(400, "TransactionCanceledException"),
            (Some(Fault::Conflict), "PutItem" | "DeleteItem") => return refusal(400, "TransactionConflictException"),
            _ => {}
        }
        let (database, (sender, answered)) = (self.database, oneshot::channel());
        let work = move || _ = sender.send(answer(&database, &operation, request.body().bytes().unwrap_or_default()));
        _ = self.thread.send(Box::new(work));
        match answered.await.map_err(|error| ConnectorError::io(error.into()))? {
            _ if fault == Some(Fault::LostReply) => Err(timeout()),
            (status, body) => reply(status, body),
        }
    }
}

fn reply(status: u16, body: Vec<u8>) -> Result<HttpResponse, ConnectorError> {
    let status = StatusCode::try_from(status).map_err(|error| ConnectorError::other(error.into(), None))?;
    Ok(HttpResponse::new(status, SdkBody::from(body)))
}

fn refusal(status: u16, code: &str) -> Result<HttpResponse, ConnectorError> {
    let body = json!({
        "__type": format!("com.amazonaws.dynamodb.v20120810#{code}"),
        "message": "An injected fault.",
        "CancellationReasons": [{"Code": "TransactionConflict"}],
    });
    reply(status, body.to_string().into_bytes())
}

pub(super) fn answer(database: &Database, operation: &str, body: &[u8]) -> (u16, Vec<u8>) {
    execute(database, operation, body)
        .map_or_else(|error| (error.status_code(), error.to_json().into()), |body| (200, body))
}

fn execute(database: &Database, operation: &str, body: &[u8]) -> dynoxide::Result<Vec<u8>> {
    match operation {
        "GetItem" => typed(body, |request| database.get_item(request)),
        "BatchGetItem" => typed(body, |request| database.batch_get_item(request)),
        "Query" => typed(body, |request| database.query(request)),
        "Scan" => typed(body, |request| database.scan(request)),
        "PutItem" => typed(body, |request| database.put_item(request)),
        "DeleteItem" => typed(body, |request| database.delete_item(request)),
        // dynoxide would keep ten minutes of tokens in memory and forget them on restart. Tags find lost replies out.
        "TransactWriteItems" => typed(body, |request| {
            database.transact_write_items(TransactWriteItemsRequest { client_request_token: None, ..request })
        }),
        other => Err(DynoxideError::ValidationException(format!("The local table has no operation {other}."))),
    }
}

pub(super) fn typed<Request: DeserializeOwned, Reply: Serialize>(
    body: &[u8],
    run: impl FnOnce(Request) -> dynoxide::Result<Reply>,
) -> dynoxide::Result<Vec<u8>> {
    let unreadable = |error: serde_json::Error| DynoxideError::ValidationException(error.to_string());
    serde_json::to_vec(&run(serde_json::from_slice(body).map_err(unreadable)?)?).map_err(unreadable)
}
