//! Faults that tests inject between the SDK and the table.

use std::{sync::Arc, time::Duration};

use parking_lot::RwLock;

/// What DynamoDB can do to a call, and dynoxide never does.
///
/// A call without an answer fails at once in an ordinary store. In a distant one it takes all the time that it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Delay(Duration),
    ServerError,
    /// The request never arrives.
    Timeout,
    /// The request is applied, and its reply never arrives.
    LostReply,
    /// The request is applied after this time, whether or not its sender still waits, and is never answered.
    LateRequest(Duration),
    /// Another transaction holds one of the items. Only writes can meet this.
    Conflict,
    Throttle,
    /// A query misses the item with the highest sort key, as if its transaction were still being applied.
    Unsettled,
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

    pub(super) fn of(&self, operation: &str) -> Option<Fault> {
        let plan = self.0.read().clone()?;
        plan(operation)
    }
}
