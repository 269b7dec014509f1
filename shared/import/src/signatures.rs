//! The marks that workers leave on a task while they work on it.

use std::collections::BTreeSet;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

/// The signatures of this process that stand for no crash: its runs are under way, were stopped, or could not reach the
/// table when they ended.
pub(crate) static OWN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// How far a task is. Any change of it is progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum TaskPosition {
    Reading { stored_batches: u64 },
    Applying { steps: u64 },
}

/// The part of a task's record that tells of its workers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Signatures {
    /// Of the runs that have begun and not ended.
    pub(crate) open: Vec<String>,
    /// One for each crash at `place`.
    pub(crate) crashed: Vec<String>,
    pub(crate) place: Option<TaskPosition>,
}

impl Signatures {
    pub(crate) fn left_behind(&self) -> Option<String> {
        let own = OWN.lock();
        self.open.iter().find(|signature| !own.contains(*signature)).cloned()
    }

    pub(crate) fn tell_of_crash(&self) -> bool {
        !self.crashed.is_empty() || self.left_behind().is_some()
    }

    /// Runs that died together count as one crash.
    pub(crate) fn count_crash(&mut self, place: TaskPosition) {
        if self.place.replace(place) != Some(place) {
            self.crashed.clear();
        }
        self.crashed.extend(self.left_behind());
        let own = OWN.lock();
        self.open.retain(|signature| own.contains(signature));
    }

    pub(crate) fn has(&self, signature: &String) -> bool {
        self.open.contains(signature) || self.crashed.contains(signature)
    }

    /// A run that another process took for dead thus clears its name.
    pub(crate) fn take_back(&mut self, signature: &str) {
        self.open.retain(|other| other != signature);
        self.crashed.retain(|other| other != signature);
    }
}
