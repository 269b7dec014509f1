//! The end of a draft: its changes become a commit, or the state that a rehearsal goes on from.

use std::{sync::Arc, time::Duration};

use termvault_model::{Error, ErrorKind, Kind, LedgerNumber, Resource, Result, Text};
use termvault_store::{
    Catalog, Change, Changes, DIRECTORY, Job, Stored, Write, for_each_kind,
    ledger::{Commit, CommitOutcome, Counter, Priority, Writer},
};

use super::Draft;
use crate::{Right, Snapshot};

/// Rights that were read longer ago than this, as after a long plan, are read again before a commit is sent.
const RIGHTS_HOLD: Duration = Duration::from_millis(10);

/// A draft that takes no more actions, and only has to be sent.
pub struct Sealed {
    snapshot: Snapshot,
    ledger: LedgerNumber,
    writer: Option<Writer>,
    commit: Commit,
    also: Vec<Write>,
    exports: Vec<Job>,
    carried: Vec<ExpectedLedger>,
}

/// A ledger as it will be if a commit goes through.
#[derive(Clone)]
pub struct ExpectedLedger {
    pub ledger: LedgerNumber,
    pub(super) catalog: Arc<Catalog>,
    pub(super) counters: [Counter; 4],
    /// The ledgers that the same transaction starts.
    pub(super) carried: Vec<Self>,
}

impl Draft {
    pub(super) fn changes(&self) -> Result<Changes> {
        let mut changes = Changes::default();
        let mut seen = foldhash::HashSet::default();
        let distinct: Vec<&(Kind, Text)> = self.touched.iter().filter(|entry| seen.insert(*entry)).collect();
        for_each_kind!(T => {
            for (_, key) in distinct.iter().filter(|(kind, _)| *kind == T::KIND) {
                T::changes_mut(&mut changes).extend(match self.read::<T>(key)? {
                    Some(row) => (row.seq == self.now.seq).then_some(Change::Put(row)),
                    None => self.base.set::<T>().read(key)?.map(|old| Change::erasing(&old, self.at)),
                });
            }
        });
        Ok(changes)
    }

    pub fn seal(self) -> Result<Sealed> {
        if self.is_rehearsal {
            return Err(Error::internal("A rehearsal cannot be committed."));
        }
        let commit = self.snapshot.store.ledger(self.ledger).prepare(&self.base, &self.changes()?, self.counters)?;
        let Self { writer, ledger, mut also, exports, carried, snapshot, .. } = self;
        // A transaction may name an item only once, and the last write to it is the one that counts.
        let mut seen = foldhash::HashSet::default();
        also.reverse();
        also.retain(|write| seen.insert(write.key().clone()));
        Ok(Sealed { snapshot, ledger, writer, commit, also, exports, carried })
    }

    pub async fn commit(self) -> Result<CommitOutcome> {
        self.seal()?.commit().await
    }

    /// Ends a rehearsal with a snapshot in which its changes have happened.
    pub fn settle(self) -> Result<Snapshot> {
        let changes = self.changes()?;
        let mut snapshot = self.snapshot;
        if !changes.is_empty() {
            snapshot.assume(self.ledger, Arc::new(self.base.after(&changes, self.now.seq)?), self.counters);
        }
        Ok(snapshot)
    }
}

/// Whether the caller, the ledger's repository and the caller's rights on it are as the plan took them to be.
async fn rights_still_hold(planned_on: &Snapshot, ledger: LedgerNumber) -> Result<bool> {
    // A commit to the directory is conditioned on the very state that gave its rights.
    if ledger == DIRECTORY || planned_on.opened.elapsed() < RIGHTS_HOLD {
        return Ok(true);
    }
    let rights = |snapshot: &Snapshot| {
        let on_repo = snapshot
            .repo_by_number(ledger)
            .map(|repo| [Right::Edit, Right::Administer].map(|right| snapshot.may(right, &repo.row)));
        (snapshot.caller().is_some(), on_repo)
    };
    match planned_on.reopen(None).await {
        Ok(now) => Ok(rights(&now) == rights(planned_on)),
        Err(error) if error.kind == ErrorKind::Unauthenticated => Ok(false),
        Err(error) => Err(error),
    }
}

impl Sealed {
    pub fn expected(&self) -> ExpectedLedger {
        let (catalog, carried) = (self.commit.catalog.clone(), self.carried.clone());
        ExpectedLedger { ledger: self.ledger, catalog, counters: self.commit.counters, carried }
    }

    pub async fn commit(self) -> Result<CommitOutcome> {
        let Self { snapshot, ledger, writer, commit, also, exports, .. } = self;
        let store = &snapshot.store;
        let writer = match writer {
            Some(writer) => writer,
            None => store.ledger(ledger).begin(Priority::Bulk, &[]).await?,
        };
        if !rights_still_hold(&snapshot, ledger).await? {
            return Ok(CommitOutcome::Lost);
        }
        let outcome = writer.commit(commit, also).await?;
        if outcome.is_committed()
            && let Err(error) = store.enqueue(&exports).await
        {
            tracing::warn!(%error, "exports wait for the sweep to queue them");
        }
        Ok(outcome)
    }
}
