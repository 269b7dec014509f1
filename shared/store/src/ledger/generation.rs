//! Generations: how every process learns that what it has cached no longer fits the table.
//!
//! Commits only add to a log, so a cached catalog can be brought forward. A restore, a repair and a purge do not.
//! Each puts a new random generation into the directory's head, which every request reads anyway.

use std::sync::Arc;

use termvault_model::Result;

use super::{Head, Priority};
use crate::{DIRECTORY, Store, TransactionOutcome, random_token, segment::Memo};

impl Head {
    pub fn in_new_generation(&self) -> Self {
        Self { generation: rand::random(), tag: Some(random_token()), ..self.clone() }
    }
}

impl Store {
    /// Empties the process's caches if the directory's head is of another generation than they are.
    pub fn follow_generation(&self, directory: &Head) {
        self.cache.enter(directory.generation);
    }

    /// What the process has derived from the store in this generation.
    pub fn memo(&self) -> Arc<Memo> {
        self.cache.memo()
    }

    /// Reads the generation, and follows it.
    pub(crate) async fn read_generation(&self) -> Result<u64> {
        let head = self.ledger(DIRECTORY).head().await?;
        self.follow_generation(&head);
        Ok(head.generation)
    }

    /// Like `begin_generation`, for a caller whose own caches are wrong, or who holds the directory's turn.
    pub(crate) async fn replace_generation(&self) -> Result<()> {
        let directory = self.ledger(DIRECTORY);
        let mut backoff = self.table.race_backoff();
        loop {
            // A staged commit loses its lease to the new tag, and is cleared away when that runs out.
            let head = directory.head().await?;
            let next = head.in_new_generation();
            if self.table.transact(&[directory.swap_head(&head, &next)?]).await? == TransactionOutcome::Done {
                self.follow_generation(&next);
                return Ok(());
            }
            backoff.pause().await?;
        }
    }

    /// A commit to the directory that was planned before this loses its race, and is planned again.
    pub async fn begin_generation(&self) -> Result<()> {
        let directory = self.ledger(DIRECTORY);
        let mut backoff = self.table.race_backoff();
        loop {
            let writer = directory.begin(Priority::Interactive, &[]).await?;
            let next = writer.head.in_new_generation();
            if self.table.transact(&[directory.swap_head(&writer.head, &next)?]).await? == TransactionOutcome::Done {
                self.follow_generation(&next);
                return Ok(());
            }
            drop(writer);
            backoff.pause().await?;
        }
    }
}
