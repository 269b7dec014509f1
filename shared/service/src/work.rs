//! Counts the work of following references and cascades, and refuses it past the limit.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use termvault_model::{Error, ErrorKind, Result, limits};

/// Looking a concept or mapping up takes about as long as so many steps along links that are known already.
const STEPS_PER_ROW: usize = 10;

/// Clones share one count.
#[derive(Clone)]
pub(crate) struct Work {
    steps: Arc<AtomicUsize>,
    refusal: fn() -> Error,
}

impl Work {
    /// For working out what a collection holds.
    pub(crate) fn of_collection() -> Self {
        let refusal = || {
            let message = format!(
                "This collection's references visit more than {} concepts and mappings in all, which is the limit. \
                 Remove some of those with a cascade, with a filter or to a whole source, or give the cascades fewer levels.",
                limits::VISITS
            );
            Error::new(ErrorKind::Conflict, message)
        };
        Self { steps: Arc::default(), refusal }
    }

    /// For what one request asks.
    pub(crate) fn of_request() -> Self {
        let refusal = || {
            let message = format!(
                "This request visits more than {} concepts and mappings in all, which is the limit. Send fewer \
                 expressions at once, or give the cascades fewer levels.",
                limits::VISITS
            );
            Error::new(ErrorKind::TooLarge, message)
        };
        Self { steps: Arc::default(), refusal }
    }

    pub(crate) fn count_rows(&self, rows: usize) -> Result<()> {
        self.count_steps(rows * STEPS_PER_ROW)
    }

    pub(crate) fn count_steps(&self, steps: usize) -> Result<()> {
        self.steps.fetch_add(steps, Ordering::Relaxed);
        self.check()
    }

    pub(crate) fn check(&self) -> Result<()> {
        let is_within = self.steps.load(Ordering::Relaxed) <= limits::VISITS * STEPS_PER_ROW;
        if is_within { Ok(()) } else { Err((self.refusal)()) }
    }
}
