//! Finds the action of a mutation since which its concept has broken a rule.

use termvault_model::{Concept, Error, Resource, Row};

/// Up to so many bytes of states are kept unchecked. Most mutations break no rule, and then those need no check.
const UNCHECKED_BYTES: usize = 8 * 1024 * 1024;

#[derive(Default)]
pub(super) struct FaultTrail {
    /// The rule that the last checked state breaks, with the first action of the series that all broke it.
    since: Option<(usize, Error)>,
    /// The concept after each later action on it.
    unchecked: Vec<(usize, Row<Concept>)>,
    unchecked_bytes: usize,
}

impl FaultTrail {
    pub(super) fn note(&mut self, action: usize, state: &Row<Concept>, check: impl Fn(&Row<Concept>) -> Option<Error>) {
        self.unchecked.push((action, state.clone()));
        self.unchecked_bytes += state.weight();
        if self.unchecked_bytes > UNCHECKED_BYTES {
            self.catch_up(check);
        }
    }

    /// The action since which the concept has had this fault.
    pub(super) fn culprit(&mut self, fault: &Error, check: impl Fn(&Row<Concept>) -> Option<Error>) -> Option<usize> {
        self.catch_up(check);
        self.since.as_ref().filter(|(_, own)| own == fault).map(|(action, _)| *action)
    }

    fn catch_up(&mut self, check: impl Fn(&Row<Concept>) -> Option<Error>) {
        for (action, state) in self.unchecked.drain(..) {
            let fault = check(&state);
            if fault.as_ref() != self.since.as_ref().map(|(_, own)| own) {
                self.since = fault.map(|fault| (action, fault));
            }
        }
        self.unchecked_bytes = 0;
    }
}
