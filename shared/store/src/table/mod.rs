//! The DynamoDB table: consistent reads and conditioned writes, tried again until they are answered.

mod bulk;
mod item;
mod policy;
mod read;
mod retry;
mod usage;
mod write;

use std::sync::Arc;

use aws_sdk_dynamodb::{
    Client,
    config::{Builder, retry::RetryConfig},
};
pub use item::{Expect, Item, Key, Range, Write};
pub use policy::{Backoff, RetryPolicy};
pub use read::ItemPage;
pub use usage::Usage;
pub use write::{TRANSACTION_ITEMS, TransactionOutcome, fitting};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    /// On this machine. It neither throttles nor loses a call, and a second try would only wait behind the first.
    Near,
    /// Across a network, with DynamoDB's limits.
    Distant,
}

#[derive(Clone)]
pub struct Table {
    client: Client,
    name: Arc<str>,
    meter: Arc<usage::Meter>,
    distance: Distance,
    pub(crate) policy: RetryPolicy,
}

impl Table {
    /// The SDK's own retries are turned off: only code that knows of a lost reply can find out what became of it.
    pub fn new(config: Builder, name: &str, distance: Distance, policy: RetryPolicy) -> Self {
        let client = Client::from_conf(config.retry_config(RetryConfig::disabled()).build());
        Self { client, name: name.into(), meter: Arc::default(), distance, policy: policy.at(distance) }
    }

    pub(crate) fn with_policy(&self, policy: RetryPolicy) -> Self {
        Self { policy: policy.at(self.distance), ..self.clone() }
    }

    pub(crate) fn is_distant(&self) -> bool {
        self.distance == Distance::Distant
    }

    /// For a writer that others may get ahead of.
    pub fn race_backoff(&self) -> Backoff {
        self.policy.for_races()
    }

    pub fn usage(&self) -> Usage {
        self.meter.usage()
    }
}
