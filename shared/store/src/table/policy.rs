//! For how long a caller goes on trying, and how it spaces its tries.

use std::time::Duration;

use backon::{BackoffBuilder, ExponentialBackoff, ExponentialBuilder};
use termvault_model::{Error, ErrorKind, Result};
use tokio::time::Instant;

use super::Distance;

const FIRST_PAUSE: Duration = Duration::from_millis(2);
/// What a caller who has given up still spends on finding out what became of a write.
const RESOLVING: Duration = Duration::from_secs(5);
/// DynamoDB applies a transaction item by item, and is done well within this.
const SETTLING: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug)]
pub struct RetryPolicy {
    /// For how long one call is tried while the storage throttles or fails.
    pub(crate) faults: Duration,
    /// For how long a writer tries while others get ahead of it.
    races: Duration,
    longest_pause: Duration,
    /// The time for one request to the bucket, its body included.
    pub(crate) file_attempt: Duration,
    /// No try but the first begins after this.
    deadline: Option<Instant>,
}

impl RetryPolicy {
    /// Somebody waits. The short pauses give them the capacity that bulk work leaves while it pauses.
    pub const REQUEST: Self = Self::of_seconds(10, 20, 8, Duration::from_millis(50));
    pub const WORKER: Self = Self::of_seconds(120, 120, 30, Duration::from_millis(200));
    /// Nothing would try again for a command, and it may run on a slow link.
    pub const COMMAND: Self = Self::of_seconds(600, 600, 300, Duration::from_millis(200));

    const fn of_seconds(faults: u64, races: u64, file_attempt: u64, longest_pause: Duration) -> Self {
        Self {
            faults: Duration::from_secs(faults),
            races: Duration::from_secs(races),
            longest_pause,
            file_attempt: Duration::from_secs(file_attempt),
            deadline: None,
        }
    }

    /// For a caller that will be stopped soon after the deadline.
    pub fn until(self, deadline: impl Into<Instant>) -> Self {
        Self { deadline: Some(deadline.into()), ..self }
    }

    /// A table on this machine that fails, as on a full disk, does not mend by being waited for.
    pub(super) fn at(self, distance: Distance) -> Self {
        match distance {
            Distance::Near => Self { faults: self.faults.min(Duration::from_secs(4)), ..self },
            Distance::Distant => self,
        }
    }

    /// For the calls that find out what became of an unanswered write, or that clear up after it.
    pub(crate) fn for_resolving(self) -> Self {
        Self { faults: RESOLVING, deadline: self.deadline.map(|deadline| deadline + RESOLVING), ..self }
    }

    pub(crate) fn for_faults(self) -> Backoff {
        self.backoff(self.faults, "The storage is too busy, or does not answer. Try again shortly.")
    }

    pub(crate) fn for_races(self) -> Backoff {
        self.backoff(self.races, "Too many others are writing to the same place. Nothing was saved. Try again shortly.")
    }

    /// For a reader who has seen one item of a transaction, and misses another.
    pub(crate) fn for_settling(self) -> Backoff {
        self.backoff(SETTLING, "A commit is not whole.")
    }

    fn backoff(self, time: Duration, cause: &'static str) -> Backoff {
        let end = Instant::now() + time;
        // The jitter adds up to as much again.
        let pauses = ExponentialBuilder::new().with_min_delay(FIRST_PAUSE).with_max_delay(self.longest_pause / 2);
        let pauses = pauses.with_jitter().without_max_times().build();
        Backoff { pauses, end: self.deadline.map_or(end, |deadline| deadline.min(end)), cause }
    }
}

/// Growing pauses, until the time is up.
pub struct Backoff {
    pauses: ExponentialBackoff,
    end: Instant,
    cause: &'static str,
}

impl Backoff {
    pub async fn pause(&mut self) -> Result<()> {
        let pause = self.pauses.next().filter(|_| !self.time_left().is_zero());
        tokio::time::sleep(pause.ok_or_else(|| Error::new(ErrorKind::Unavailable, self.cause))?).await;
        Ok(())
    }

    pub(super) fn time_left(&self) -> Duration {
        self.end.saturating_duration_since(Instant::now())
    }
}
