//! The functions that SQS and the timer call.

use std::time::{Duration, Instant, SystemTime};

use aws_lambda_events::sqs::{SqsBatchResponse, SqsEvent, SqsMessage};
use lambda_runtime::{LambdaEvent, service_fn};
use serde::Deserialize;
use termvault_api::{App, jobs};
use termvault_store::{Message, Queue, RetryPolicy, queue::Delivery};

use crate::Error;

/// The time that a job leaves itself to hand over.
const MARGIN: Duration = jobs::HANDING_OVER.saturating_add(Duration::from_secs(20));

/// What a timer sends.
#[derive(Deserialize)]
struct Tick {
    #[serde(default)]
    is_daily: bool,
}

/// Handles one queue's messages, or with `None` those of every dead-letter queue.
#[tokio::main]
pub async fn consume(queue: Option<Queue>) -> Result<(), Error> {
    // The function for dead letters has no more time than a request.
    let app = crate::start(if queue.is_some() { RetryPolicy::WORKER } else { RetryPolicy::REQUEST }).await?;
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
    let tries = record.attributes.get("ApproximateReceiveCount").and_then(|count| count.parse().ok()).unwrap_or(1);
    let receipt = record.receipt_handle.clone().unwrap_or_default();
    let delivery = Delivery { queue, dead: false, message: Message { group: String::new(), body }, receipt, tries };
    // The queue's long visibility timeout is for a function that Lambda throttles. One that runs says when the message
    // is to come again: soon after its own time limit if it crashes, and sooner if it fails.
    _ = app.store.queues.keep(&delivery, deadline.saturating_duration_since(Instant::now()) + 2 * MARGIN).await;
    let is_handled = jobs::run(app, queue, &delivery.message.body, deadline).await.is_ok();
    if !is_handled {
        _ = app.store.queues.settle(delivery, false).await;
    }
    is_handled
}

#[tokio::main]
pub async fn sweep() -> Result<(), Error> {
    let app = &crate::start(RetryPolicy::REQUEST).await?;
    let on_tick = async |event: LambdaEvent<Tick>| {
        if event.payload.is_daily {
            jobs::tend_derived_files(app).await?;
        }
        jobs::sweep(app, jobs::STALLED).await.map_err(Error::from)
    };
    lambda_runtime::run(service_fn(on_tick)).await
}
