//! Commits: one transaction, conditioned on the head that the changes were planned against.

use std::{sync::Arc, time::Duration};

use termvault_model::{LedgerNumber, Result, Seq, Time};
use tokio::sync::OwnedMutexGuard;

use super::{Counter, Head};
use crate::{
    Catalog, Changes, Item, Key, Ledger, Store, TransactionOutcome, Write, keys, random_token, table::fitting,
};

/// For how long bulk writers hold back after an editor lost a race, unless the editor gets through sooner.
const GIVE_WAY: Duration = Duration::from_millis(1500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    /// Somebody is waiting for the answer.
    Interactive,
    /// An import, which gives way.
    Bulk,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum CommitOutcome {
    Committed,
    /// Another writer got there first. Plan again.
    Lost,
    /// The condition of one of the writes that were to go with the commit was false.
    Refused,
}

impl CommitOutcome {
    pub fn is_committed(&self) -> bool {
        *self == Self::Committed
    }
}

/// This process's turn to write to a ledger, with the state to plan against.
pub struct Writer {
    store: Store,
    ledger: LedgerNumber,
    priority: Priority,
    pub head: Head,
    pub base: Arc<Catalog>,
    /// The items that the caller asked for, as they stood once the turn was taken.
    pub also_read: Vec<Option<Item>>,
    someone_waits: bool,
    turn: OwnedMutexGuard<()>,
}

/// A commit with its items worked out, ready to be sent.
pub struct Commit {
    /// The commit that it was planned against.
    follows: Seq,
    /// The state that it leaves.
    pub catalog: Arc<Catalog>,
    pub counters: [Counter; 4],
    changes: usize,
    token: String,
    items: Vec<Write>,
}

impl Ledger<'_> {
    /// The changes must have the `seq` that follows `base`.
    pub fn prepare(&self, base: &Arc<Catalog>, changes: &Changes, counters: [Counter; 4]) -> Result<Commit> {
        let token = random_token();
        let (catalog, items) = match changes.is_empty() {
            true => (base.clone(), Vec::new()),
            false => (
                Arc::new(self.on_newest_files(base)?.after(changes, base.seq + 1)?),
                self.items(base, changes, &token)?,
            ),
        };
        let items = items.into_iter().map(Write::put).collect();
        Ok(Commit { follows: base.seq, catalog, counters, changes: changes.len(), token, items })
    }

    /// The writes of a ledger's first commit, to go with the commit that gives it its number. Nobody else can know of
    /// the ledger until then, so it takes no turn.
    pub fn first_commit(&self, commit: Commit) -> Result<Vec<Write>> {
        let head = Head { tag: Some(commit.token), ..Head::unsaved(&commit.catalog, commit.counters) };
        Ok([self.swap_head(&Head::default(), &head)?].into_iter().chain(commit.items).collect())
    }

    /// Waits for this process's other writers and for any staged commit, and clears away one that was abandoned.
    /// `also_read` is read in the same call as the head, and must not hold the head's own key.
    pub async fn begin(self, priority: Priority, also_read: &[Key]) -> Result<Writer> {
        let wanted = [&[keys::head(self.id), keys::wait(self.id)], also_read].concat();
        let mut backoff = self.store.table.race_backoff();
        loop {
            let turn = self.store.cache.locks(self.id).writing.lock_owned().await;
            let mut items = self.store.table.get_many(&wanted).await?;
            let also_read = items.split_off(2);
            let head = Head::from_item(items[0].as_ref())?;
            let someone_waits = items[1].as_ref().map(Item::json::<Time>).transpose()? > Some(Time::now());
            match head.lease {
                Some(until) if until <= Time::now() => self.clear_staged(&head).await?,
                Some(_) if priority == Priority::Interactive && !someone_waits => self.ask_for_way().await?,
                Some(_) => {}
                None if priority == Priority::Bulk && someone_waits => {}
                None => match self.catalog_since(head.seq).await? {
                    base if base.seq > head.seq => {}
                    base => {
                        let store = self.store.clone();
                        let ledger = self.id;
                        return Ok(Writer { store, ledger, priority, head, base, also_read, someone_waits, turn });
                    }
                },
            }
            drop(turn);
            backoff.pause().await?;
        }
    }

    /// Others may have committed since an unanswered try, but the log says whose commit has this head's number.
    async fn holds_commit(&self, head: &Head) -> Result<bool> {
        let store = self.store.with_policy(self.store.table.policy.for_resolving());
        let ledger = store.ledger(self.id);
        Ok(ledger.head().await?.seq >= head.seq && ledger.commit_token(head.seq).await? == head.tag)
    }

    async fn ask_for_way(&self) -> Result<()> {
        let until = Time::now().after(GIVE_WAY);
        let item = Item::new(keys::wait(self.id), &until)?.expiring(until.after(Duration::from_secs(60)));
        self.store.table.write_all(&[Write::put(item)]).await
    }
}

impl Writer {
    /// Makes the commit together with `also`. If it changes nothing, only `also` is written.
    pub async fn commit(self, commit: Commit, also: Vec<Write>) -> Result<CommitOutcome> {
        let ledger = self.store.ledger(self.ledger);
        let head = &self.head;
        let Commit { follows, catalog, counters, changes, token, items } = commit;
        if follows != head.seq {
            return Ok(CommitOutcome::Lost);
        }
        if changes == 0 {
            let verdict = ledger.store.table.transact(&also).await?;
            return Ok(if verdict == TransactionOutcome::Done {
                CommitOutcome::Committed
            } else {
                CommitOutcome::Refused
            });
        }
        let next = Head { tag: Some(token.clone()), generation: head.generation, ..Head::unsaved(&catalog, counters) };
        let mut writes = vec![ledger.swap_head(head, &next)?];
        writes.extend(also);
        let sent = if fitting(writes.iter().chain(&items)) == writes.len() + items.len() {
            writes.extend(items);
            ledger.store.table.transact(&writes).await
        } else {
            ledger.commit_staged(head, &next, items, writes).await
        };
        let outcome = match sent {
            Ok(TransactionOutcome::Done) => CommitOutcome::Committed,
            Ok(TransactionOutcome::Refused { in_doubt: true, .. }) if ledger.holds_commit(&next).await? => {
                CommitOutcome::Committed
            }
            Ok(TransactionOutcome::Refused { failed, .. }) if failed.contains(&0) => CommitOutcome::Lost,
            Ok(TransactionOutcome::Refused { .. }) => CommitOutcome::Refused,
            Err(_) if ledger.holds_commit(&next).await == Ok(true) => CommitOutcome::Committed,
            Err(error) => return Err(error),
        };
        if outcome == CommitOutcome::Committed {
            ledger.store.cache.keep(ledger.id, &catalog);
        }
        self.finish(&outcome).await;
        Ok(outcome)
    }

    /// Nothing here may fail the commit: it has happened, or it has not.
    async fn finish(self, outcome: &CommitOutcome) {
        let Self { store, ledger, priority, someone_waits, turn, .. } = self;
        drop(turn);
        let ledger = store.ledger(ledger);
        let signalled = match (priority, outcome) {
            (Priority::Bulk, _) => return,
            (_, CommitOutcome::Lost) => ledger.ask_for_way().await,
            _ if someone_waits => ledger.store.table.write_all(&[Write::delete(keys::wait(ledger.id))]).await,
            _ => Ok(()),
        };
        if let Err(error) = signalled {
            tracing::warn!(ledger = ledger.id.get(), %error, "imports were not told whether an editor waits");
        }
        ledger.ask_for_checkpoint_if_due().await;
    }
}
