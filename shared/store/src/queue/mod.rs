//! FIFO queues of work. A message may come twice, or never: the records in the table are the truth.

mod job;
mod memory;
mod sqs;

use std::time::Duration;

use futures::future::BoxFuture;
pub use job::Job;
pub use memory::MemoryQueues;
pub(crate) use sqs::SqsQueues;
use termvault_model::Result;

/// For how long `receive` keeps a message from others. It is short, so that a killed worker holds nobody up.
pub const FIRST_HIDDEN: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Queue {
    /// Import files to be split.
    Files,
    /// Batches of import lines to be applied.
    Lines,
    /// Files to be derived from the table: exports and checkpoints.
    Exports,
}

impl Queue {
    pub const ALL: [Self; 3] = [Self::Files, Self::Lines, Self::Exports];

    /// The environment variable that holds its URL on AWS.
    pub fn setting(self) -> String {
        format!("TERMVAULT_QUEUE_{}", self.name().to_uppercase())
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Files => "files",
            Self::Lines => "lines",
            Self::Exports => "exports",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// Messages of one group are handled one at a time, in order. At most 128 ASCII characters, with no spaces.
    pub group: String,
    /// A `Job`, as JSON.
    pub body: String,
}

#[derive(Clone, Debug)]
pub struct Delivery {
    pub queue: Queue,
    /// Whether it comes from the dead-letter queue, having failed too often.
    pub dead: bool,
    pub message: Message,
    /// What the queue knows this delivery by.
    pub receipt: String,
    /// How often it has been delivered, this time included.
    pub tries: u32,
}

pub trait Queues: Send + Sync {
    /// Sends the messages in order. Equal ones are not merged.
    fn send(&self, queue: Queue, messages: Vec<Message>) -> BoxFuture<'_, Result<()>>;

    /// Waits a while for a message. Lambda's triggers do this by themselves; `termvault serve` calls it.
    fn receive(&self, queue: Queue, dead: bool) -> BoxFuture<'_, Result<Option<Delivery>>>;

    /// Keeps a message from others for so long from now.
    fn keep<'a>(&'a self, _delivery: &'a Delivery, _time: Duration) -> BoxFuture<'a, Result<()>> {
        Box::pin(async { Ok(()) })
    }

    /// Removes a message that was handled, or has it delivered again.
    fn settle(&self, delivery: Delivery, handled: bool) -> BoxFuture<'_, Result<()>>;
}
