//! The DynamoDB table: consistent reads and conditioned writes, tried again until they are answered.

mod item;
mod read;
mod retry;
mod usage;
mod write;

use std::{sync::Arc, time::Duration};

use aws_sdk_dynamodb::{
    Client,
    config::{Builder, retry::RetryConfig, timeout::TimeoutConfig},
};
pub use item::{Expect, Item, Key, Range, Write};
pub use read::ItemPage;
pub use retry::Backoff;
pub use usage::Usage;
pub use write::{TRANSACTION_ITEMS, TransactionOutcome, fitting};

#[derive(Clone)]
pub struct Table {
    client: Client,
    name: Arc<str>,
    meter: Arc<usage::Meter>,
}

impl Table {
    /// The SDK's own retries are turned off: only code that knows of a lost reply can find out what became of it.
    pub fn new(config: Builder, name: &str) -> Self {
        let timeouts = TimeoutConfig::builder().operation_attempt_timeout(Duration::from_secs(10)).build();
        let config = config.retry_config(RetryConfig::disabled()).timeout_config(timeouts).build();
        Self { client: Client::from_conf(config), name: name.into(), meter: Arc::default() }
    }

    pub fn usage(&self) -> Usage {
        self.meter.usage()
    }
}
