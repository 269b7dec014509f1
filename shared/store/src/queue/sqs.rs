//! The queues on SQS.

use std::time::Duration;

use aws_config::{SdkConfig, timeout::TimeoutConfig};
use aws_sdk_sqs::{
    Client,
    error::DisplayErrorContext,
    types::{MessageSystemAttributeName, SendMessageBatchRequestEntry},
};
use futures::{FutureExt, future::BoxFuture};
use termvault_model::{Error, ErrorKind, Result};

use super::{Delivery, FIRST_HIDDEN, Message, Queue, Queues};
use crate::{aws::setting, random_token};

const BATCH_MESSAGES: usize = 10;
/// The SDK makes three tries of this length, which fit in a request's time.
const ATTEMPT: Duration = Duration::from_secs(3);
const LONG_POLL_SECONDS: u8 = 20;

pub struct SqsQueues {
    client: Client,
    polling_client: Client,
    /// In the order of `Queue::ALL`, each with its dead-letter queue.
    urls: Vec<[String; 2]>,
}

fn fault(cause: impl std::error::Error) -> Error {
    Error::new(ErrorKind::Unavailable, "The queue failed. Try again shortly.")
        .caused_by(DisplayErrorContext(cause).to_string())
}

fn client_with(config: &SdkConfig, attempt: Duration) -> Client {
    let timeouts = TimeoutConfig::builder().operation_attempt_timeout(attempt).build();
    Client::from_conf(aws_sdk_sqs::config::Builder::from(config).timeout_config(timeouts).build())
}

fn whole_seconds(time: Duration) -> i32 {
    time.as_secs().try_into().unwrap_or(i32::MAX)
}

impl SqsQueues {
    pub(crate) fn from_env(config: &SdkConfig) -> Result<Self> {
        let urls = |queue: Queue| {
            let name = queue.setting();
            Ok([setting(&name)?, setting(&format!("{name}_DEAD"))?])
        };
        Ok(Self {
            client: client_with(config, ATTEMPT),
            polling_client: client_with(config, ATTEMPT + Duration::from_secs(LONG_POLL_SECONDS.into())),
            urls: Queue::ALL.into_iter().map(urls).collect::<Result<_>>()?,
        })
    }

    fn url(&self, queue: Queue, dead: bool) -> &str {
        &self.urls[queue as usize][usize::from(dead)]
    }

    async fn hide(&self, delivery: &Delivery, seconds: i32) -> Result<()> {
        let request = self.client.change_message_visibility().queue_url(self.url(delivery.queue, delivery.dead));
        request.receipt_handle(&delivery.receipt).visibility_timeout(seconds).send().await.map(drop).map_err(fault)
    }
}

impl Queues for SqsQueues {
    fn send(&self, queue: Queue, messages: Vec<Message>) -> BoxFuture<'_, Result<()>> {
        async move {
            for batch in messages.chunks(BATCH_MESSAGES) {
                let entry = |(index, message): (usize, &Message)| {
                    let entry =
                        SendMessageBatchRequestEntry::builder().id(index.to_string()).message_body(&message.body);
                    entry.message_group_id(&message.group).message_deduplication_id(random_token()).build()
                };
                let entries = batch.iter().enumerate().map(entry).collect::<Result<_, _>>().map_err(Error::internal)?;
                let request =
                    self.client.send_message_batch().queue_url(self.url(queue, false)).set_entries(Some(entries));
                if let Some(failed) = request.send().await.map_err(fault)?.failed().first() {
                    return Err(fault(std::io::Error::other(failed.code().to_owned())));
                }
            }
            Ok(())
        }
        .boxed()
    }

    fn receive(&self, queue: Queue, dead: bool) -> BoxFuture<'_, Result<Option<Delivery>>> {
        async move {
            let names =
                [MessageSystemAttributeName::MessageGroupId, MessageSystemAttributeName::ApproximateReceiveCount];
            let request = self.polling_client.receive_message().queue_url(self.url(queue, dead));
            let request = request
                .wait_time_seconds(LONG_POLL_SECONDS.into())
                .visibility_timeout(whole_seconds(FIRST_HIDDEN))
                .set_message_system_attribute_names(Some(names.to_vec()));
            let Some(received) = request.send().await.map_err(fault)?.messages.unwrap_or_default().pop() else {
                return Ok(None);
            };
            let [group, tries] =
                names.map(|name| received.attributes().and_then(|all| all.get(&name)).cloned().unwrap_or_default());
            let message = Message { group, body: received.body.unwrap_or_default() };
            Ok(Some(Delivery {
                queue,
                dead,
                message,
                receipt: received.receipt_handle.unwrap_or_default(),
                tries: tries.parse().unwrap_or(1),
            }))
        }
        .boxed()
    }

    fn keep<'a>(&'a self, delivery: &'a Delivery, time: Duration) -> BoxFuture<'a, Result<()>> {
        self.hide(delivery, whole_seconds(time)).boxed()
    }

    fn settle(&self, delivery: Delivery, handled: bool) -> BoxFuture<'_, Result<()>> {
        async move {
            if !handled {
                // 2, 6, 18 and 54 seconds, and from then on 162.
                return self.hide(&delivery, 2 * 3_i32.pow(delivery.tries.clamp(1, 5) - 1)).await;
            }
            let request = self.client.delete_message().queue_url(self.url(delivery.queue, delivery.dead));
            request.receipt_handle(delivery.receipt).send().await.map(drop).map_err(fault)
        }
        .boxed()
    }
}
