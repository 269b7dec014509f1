//! The functions that SQS and the timer call.

use std::time::{Duration, Instant, SystemTime};

use aws_lambda_events::sqs::{SqsBatchResponse, SqsEvent, SqsMessage};
use lambda_runtime::{LambdaEvent, service_fn};
use serde_json::Value;
use termvault_api::{App, jobs};
use termvault_store::{Message, Queue, queue::Delivery};

use crate::Error;

/// The time that a job leaves itself to hand over.
const MARGIN: Duration = Duration::from_secs(45);

/// Handles one queue's messages, or with `None` those of every dead-letter queue.
#[tokio::main]
pub async fn consume(queue: Option<Queue>) -> Result<(), Error> {
    let app = crate::start().await?;
    lambda_runtime::run(service_fn(|event| batch(&app, queue, event))).await
}

async fn batch(app: &App, queue: Option<Queue>, event: LambdaEvent<SqsEvent>) -> Result<SqsBatchResponse, Error> {
    let left = event.context.deadline().duration_since(SystemTime::now()).unwrap_or_default();
    let deadline = Instant::now() + left - MARGIN.min(left / 2);
    let mut response = SqsBatchResponse::default();
    for record in event.payload.records {
        // After a failure the rest must wait too, or a FIFO group would be handled out of order.
        if !response.batch_item_failures.is_empty() || !handle(app, queue, &record, deadline).await {
            response.add_failure(record.message_id.unwrap_or_default());
        }
    }
    Ok(response)
}

async fn handle(app: &App, queue: Option<Queue>, record: &SqsMessage, deadline: Instant) -> bool {
    let body = record.body.clone().unwrap_or_default();
    let Some(queue) = queue else {
        let name = record.event_source_arn.as_deref().and_then(|arn| arn.rsplit(':').next()).unwrap_or_default();
        let is_it = |queue: &Queue| {
            std::env::var(format!("{}_DEAD", queue.setting())).is_ok_and(|url| url.rsplit('/').next() == Some(name))
        };
        let Some(queue) = Queue::ALL.into_iter().find(is_it) else { return false };
        return jobs::give_up(app, queue, &body).await.is_ok();
    };
    if jobs::run(app, queue, &body, deadline).await.is_ok() {
        return true;
    }
    // Or else the message would come again only after the queue's long visibility timeout.
    let tries = record.attributes.get("ApproximateReceiveCount").and_then(|count| count.parse().ok()).unwrap_or(1);
    let message = Message { group: String::new(), body };
    let receipt = record.receipt_handle.clone().unwrap_or_default();
    _ = app.store.queues.settle(Delivery { queue, dead: false, message, receipt, tries }, false).await;
    false
}

#[tokio::main]
pub async fn sweep() -> Result<(), Error> {
    let app = crate::start().await?;
    lambda_runtime::run(service_fn(|_: LambdaEvent<Value>| async {
        jobs::sweep(&app, jobs::STALLED).await.map_err(Error::from)
    }))
    .await
}
