//! Keeps a worker's memory bounded, by having what it has committed written to files while it goes on.

use std::{collections::BTreeMap, time::Instant};

use termvault_model::LedgerNumber;
use termvault_service::checkpoints;
use termvault_store::Store;
use tokio::task::JoinSet;

pub(super) struct Saving<'a> {
    store: &'a Store,
    deadline: Instant,
    /// At most one, which is written beside the next commits.
    under_way: JoinSet<()>,
    /// How many lines went to each ledger.
    lines: BTreeMap<LedgerNumber, usize>,
}

impl<'a> Saving<'a> {
    pub(super) fn new(store: &'a Store, deadline: Instant) -> Self {
        Self { store, deadline, under_way: JoinSet::new(), lines: BTreeMap::new() }
    }

    pub(super) async fn after_commit(&mut self, ledger: LedgerNumber, lines: usize) {
        *self.lines.entry(ledger).or_default() += lines;
        let files_due = || self.store.ledger(ledger).files_due();
        if files_due() > 1 {
            self.under_way.join_next().await;
        }
        self.under_way.try_join_next();
        if self.under_way.is_empty() && files_due() > 0 {
            let (store, deadline) = (self.store.clone(), self.deadline);
            self.under_way.spawn(async move {
                if let Err(error) = checkpoints::write(&store, ledger, None, deadline).await {
                    tracing::warn!(ledger = ledger.get(), %error, "a checkpoint was not written");
                }
            });
        }
    }

    /// Leaves what is not in files yet to another worker.
    pub(super) async fn finish(self) {
        self.under_way.join_all().await;
        for (ledger, lines) in self.lines {
            self.store.ledger(ledger).ask_for_checkpoint_after(lines).await;
        }
    }
}
