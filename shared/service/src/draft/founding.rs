//! A new source's first content, in the transaction that creates the source. Several small sources then share one.

use std::sync::Arc;

use termvault_model::{RepoNumber, Result};
use termvault_store::{Catalog, Write};

use super::{Draft, ExpectedLedger};

/// With the directory's head and log, and an import's records, so many items fit in one transaction.
const MOST_ITEMS: usize = 92;
const MOST_BYTES: usize = 256 << 10;
/// A ledger's head and its log entry.
const ITEMS_OF_ANY_COMMIT: usize = 2;

impl Draft {
    /// About how many rows the next source that this draft of the directory creates could bring along.
    pub fn room_for_first_rows(&self) -> usize {
        MOST_ITEMS.saturating_sub(self.touched.len() + self.also.len() + 1 + ITEMS_OF_ANY_COMMIT)
    }

    pub fn carries_first_commits(&self) -> bool {
        !self.carried.is_empty()
    }

    /// A draft for a source that this one has created. `None` if another writer has used its number meanwhile.
    pub async fn first_of(&self, source: RepoNumber) -> Result<Option<Self>> {
        let mut snapshot = self.view();
        if !snapshot.head(source).await?.is_absent() {
            return Ok(None);
        }
        let empty = Arc::new(Catalog::default());
        snapshot.assume(source, empty.clone(), Default::default());
        Ok(Some(Self { is_file: self.is_file, ..Self::on(&snapshot, source, empty, Default::default()) }))
    }

    /// Adds a draft from `first_of` to this one's transaction. False if there is no room. It cannot be undone.
    pub fn carry(&mut self, first: Self) -> Result<bool> {
        let changes = first.changes()?;
        if changes.is_empty() {
            return Ok(true);
        }
        let ledger = self.snapshot.store.ledger(first.ledger);
        let commit = ledger.prepare(&first.base, &changes, first.counters)?;
        let catalog = commit.catalog.clone();
        let mut writes = ledger.first_commit(commit)?;
        writes.extend(first.also);
        let bytes: usize = self.also.iter().chain(&writes).map(Write::size).sum();
        if self.touched.len() + self.also.len() + writes.len() > MOST_ITEMS || bytes > MOST_BYTES {
            return Ok(false);
        }
        self.also.extend(writes);
        self.exports.extend(first.exports);
        self.snapshot.assume(first.ledger, catalog.clone(), first.counters);
        self.carried.push(ExpectedLedger {
            ledger: first.ledger,
            catalog,
            counters: first.counters,
            carried: Vec::new(),
        });
        Ok(true)
    }
}
