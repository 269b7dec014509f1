//! The one thread on which a local table answers calls in DynamoDB's JSON protocol.
//!
//! The SQLite that dynoxide bundles can lose commits if two connections write at once. So all that touches the file
//! takes its turn here, what other processes ask included. It also keeps the thread's caches warm.

use std::{
    panic::AssertUnwindSafe,
    sync::mpsc::{Sender, channel},
};

use bytes::Bytes;
use dynoxide::{Database, DynoxideError, actions::transact_write_items::TransactWriteItemsRequest};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;
use tokio::sync::oneshot;

/// Two operations that DynamoDB has no need of.
pub(super) const REMOVE_EXPIRED: &str = "RemoveExpired";
pub(super) const COMPACT: &str = "Compact";

pub struct TableReply {
    pub status: u16,
    pub body: Vec<u8>,
}

impl TableReply {
    pub(super) fn refusal(status: u16, code: &str, message: &str) -> Self {
        let body = json!({"__type": format!("com.amazonaws.dynamodb.v20120810#{code}"), "message": message});
        Self { status, body: body.to_string().into_bytes() }
    }

    /// A transaction that was not applied, for a reason other than its conditions.
    pub(super) fn cancellation(reason: &str) -> Self {
        let body = json!({
            "__type": "com.amazonaws.dynamodb.v20120810#TransactionCanceledException",
            "CancellationReasons": [{"Code": reason}],
        });
        Self { status: 400, body: body.to_string().into_bytes() }
    }

    pub(super) fn empty() -> Self {
        Self { status: 200, body: b"{}".into() }
    }
}

struct Call {
    operation: String,
    body: Bytes,
    reply: oneshot::Sender<TableReply>,
}

/// The thread ends with the last clone.
#[derive(Clone)]
pub(super) struct Engine(Sender<Call>);

impl Engine {
    pub(super) fn start(mut answer: impl FnMut(&str, &[u8]) -> TableReply + Send + 'static) -> std::io::Result<Self> {
        let (sender, calls) = channel::<Call>();
        let run = move || {
            for Call { operation, body, reply } in calls {
                if let Ok(answered) = std::panic::catch_unwind(AssertUnwindSafe(|| answer(&operation, &body))) {
                    _ = reply.send(answered);
                }
            }
        };
        std::thread::Builder::new().name("table".into()).spawn(run).map(|_| Self(sender))
    }

    /// The call is made whether or not its reply is waited for. A panic leaves it without one.
    pub(super) fn call(&self, operation: &str, body: Bytes) -> oneshot::Receiver<TableReply> {
        let (reply, replied) = oneshot::channel();
        _ = self.0.send(Call { operation: operation.into(), body, reply });
        replied
    }
}

pub(super) fn answer(database: &Database, operation: &str, body: &[u8]) -> TableReply {
    match execute(database, operation, body) {
        Ok(body) => TableReply { status: 200, body },
        Err(error) => TableReply { status: error.status_code(), body: error.to_json().into() },
    }
}

fn execute(database: &Database, operation: &str, body: &[u8]) -> dynoxide::Result<Vec<u8>> {
    match operation {
        "GetItem" => typed(body, |request| database.get_item(request)),
        "BatchGetItem" => typed(body, |request| database.batch_get_item(request)),
        "Query" => typed(body, |request| database.query(request)),
        "Scan" => typed(body, |request| database.scan(request)),
        "PutItem" => typed(body, |request| database.put_item(request)),
        "DeleteItem" => typed(body, |request| database.delete_item(request)),
        "BatchWriteItem" => typed(body, |request| database.batch_write_item(request)),
        // dynoxide would keep ten minutes of tokens in memory and forget them on restart. Tags find lost replies out.
        "TransactWriteItems" => typed(body, |request| {
            database.transact_write_items(TransactWriteItemsRequest { client_request_token: None, ..request })
        }),
        REMOVE_EXPIRED => database.sweep_ttl().map(|_| TableReply::empty().body),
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
