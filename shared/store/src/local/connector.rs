//! Carries the AWS SDK's requests to the local table, and plays DynamoDB's faults and limits on the way when asked to.

use std::sync::Arc;

use aws_smithy_runtime_api::{
    client::{
        http::{HttpConnector, HttpConnectorFuture},
        orchestrator::{HttpRequest, HttpResponse},
        result::ConnectorError,
    },
    http::StatusCode,
};
use aws_smithy_types::body::SdkBody;
use bytes::Bytes;
use parking_lot::Mutex;
use serde_json::{Value, json};

use super::{
    Capacity, Fault, Faults, TABLE,
    capacity::latency_of,
    engine::{Engine, TableReply},
    folder::FolderLock,
};
use crate::table::Distance;

#[derive(Clone)]
pub(super) struct Connector {
    pub(super) engine: Engine,
    pub(super) faults: Faults,
    pub(super) distance: Distance,
    pub(super) capacity: Arc<Mutex<Option<Capacity>>>,
    pub(super) _lock: Option<Arc<FolderLock>>,
}

impl std::fmt::Debug for Connector {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Connector")
    }
}

impl HttpConnector for Connector {
    fn call(&self, request: HttpRequest) -> HttpConnectorFuture {
        let connector = self.clone();
        HttpConnectorFuture::new(async move {
            let target = request.headers().get("x-amz-target").unwrap_or_default();
            let operation = target.rsplit('.').next().unwrap_or_default();
            let body = Bytes::copy_from_slice(request.body().bytes().unwrap_or_default());
            let Some(TableReply { status, body }) = connector.with_faults(operation, body).await else {
                if connector.distance == Distance::Distant {
                    std::future::pending::<()>().await;
                }
                return Err(ConnectorError::io("The table gave no answer.".into()));
            };
            let status = StatusCode::try_from(status).map_err(|error| ConnectorError::other(error.into(), None))?;
            Ok(HttpResponse::new(status, SdkBody::from(body)))
        })
    }
}

impl Connector {
    async fn with_faults(&self, operation: &str, body: Bytes) -> Option<TableReply> {
        let injected = |status, code| Some(TableReply::refusal(status, code, "An injected fault."));
        match (self.faults.of(operation), operation) {
            (Some(Fault::Delay(delay)), _) => tokio::time::sleep(delay).await,
            (Some(Fault::Timeout), _) => return None,
            (Some(Fault::LostReply), _) => return self.within_limits(operation, body).await.and(None),
            (Some(Fault::LateRequest(delay)), _) => {
                let connector = self.clone();
                let operation = operation.to_owned();
                tokio::spawn(async move {
                    tokio::time::sleep(delay).await;
                    connector.within_limits(&operation, body).await
                });
                return None;
            }
            (Some(Fault::ServerError), _) => return injected(500, "InternalServerError"),
            (Some(Fault::Throttle), _) => return Some(throttled(operation)),
            (Some(Fault::Conflict), "TransactWriteItems") => {
                return Some(TableReply::cancellation("TransactionConflict"));
            }
            (Some(Fault::Conflict), "PutItem" | "DeleteItem") => return injected(400, "TransactionConflictException"),
            (Some(Fault::Unsettled), "Query") => return self.within_limits(operation, body).await.map(without_newest),
            _ => {}
        }
        self.within_limits(operation, body).await
    }

    async fn within_limits(&self, operation: &str, body: Bytes) -> Option<TableReply> {
        if self.distance == Distance::Near || self.capacity.lock().is_none() {
            return self.ask_engine(operation, body).await;
        }
        // The time that the engine takes is part of the latency.
        let latency = tokio::time::sleep(latency_of(operation));
        let request: Value = serde_json::from_slice(&body).ok()?;
        let reply = if operation == "BatchWriteItem" {
            self.write_batch(request).await?
        } else if self.capacity.lock().as_mut()?.admit(operation, &request) {
            self.ask_engine(operation, body).await?
        } else {
            throttled(operation)
        };
        self.capacity.lock().as_mut()?.charge_for(&serde_json::from_slice(&reply.body).ok()?);
        latency.await;
        Some(reply)
    }

    /// A batch is applied as far as it is admitted, and its reply lists the rest.
    async fn write_batch(&self, mut request: Value) -> Option<TableReply> {
        let batch = request["RequestItems"][TABLE].as_array_mut()?;
        let held = self.capacity.lock().as_mut()?.hold_back(batch);
        if batch.is_empty() {
            return Some(throttled("BatchWriteItem"));
        }
        let mut reply = self.ask_engine("BatchWriteItem", request.to_string().into()).await?;
        if reply.status == 200 && !held.is_empty() {
            reply.body = json!({"UnprocessedItems": {TABLE: held}}).to_string().into_bytes();
        }
        Some(reply)
    }

    async fn ask_engine(&self, operation: &str, body: Bytes) -> Option<TableReply> {
        let replied = self.engine.call(operation, body);
        match self.distance {
            Distance::Near => replied.await.ok(),
            // A paused clock waits for a blocking task. It would jump to the call's time limit during any other wait.
            Distance::Distant => tokio::task::spawn_blocking(|| replied.blocking_recv()).await.ok()?.ok(),
        }
    }
}

fn throttled(operation: &str) -> TableReply {
    match operation {
        "TransactWriteItems" => TableReply::cancellation("ThrottlingError"),
        _ => TableReply::refusal(400, "ProvisionedThroughputExceededException", "The capacity is used up."),
    }
}

fn without_newest(reply: TableReply) -> TableReply {
    let mut page: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
    if let Some(items) = page.get_mut("Items").and_then(Value::as_array_mut) {
        let newest = items.iter().filter_map(|item| item["sk"]["S"].as_str()).max().map(String::from);
        items.retain(|item| item["sk"]["S"].as_str() != newest.as_deref());
    }
    TableReply { body: page.to_string().into_bytes(), ..reply }
}
