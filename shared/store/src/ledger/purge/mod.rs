//! Takes whole ledgers, and resources that have ended, out of the table.
//!
//! Commits keep their numbers and tokens, and the state at every commit outside a purged resource's life stays as it
//! was. That holds after each single transaction, so a purge may stop anywhere and others may read and write beside it.

mod children;
mod lives;
mod rewrite;

use std::collections::BTreeMap;

pub use lives::Life;
use serde::{Deserialize, Serialize};
use termvault_model::{Error, ErrorKind, LedgerNumber, Result, Time};

use self::rewrite::Pass;
use crate::{Expect, Item, Key, Store, TransactionOutcome, Write, keys, table::TRANSACTION_ITEMS};

/// The item that every write of a purge gives a new tag.
#[derive(Serialize, Deserialize)]
struct PurgeMarker {
    /// Every erasure after this records its time.
    dated_since: Time,
}

pub(crate) fn mark(dated_since: Time) -> Result<Item> {
    Ok(Item::new(keys::purge(), &PurgeMarker { dated_since })?.with_new_tag())
}

/// A time that no erasure without a date can be later than.
pub async fn dated_since(store: &Store) -> Result<Time> {
    let mark = store.table.get(&keys::purge()).await?;
    mark.map_or(Ok(Time::now()), |item| Ok(item.json::<PurgeMarker>()?.dated_since))
}

/// Differs after any write of a purge.
pub async fn last_step(store: &Store) -> Result<Option<String>> {
    Ok(store.table.get(&keys::purge()).await?.and_then(|item| item.tag))
}

/// The right to remove. Beginning another purge takes it away, so one that was killed leaves no lock behind.
pub struct Purge<'a> {
    store: &'a Store,
    dated_since: Time,
    tag: Option<String>,
}

impl<'a> Purge<'a> {
    pub async fn begin(store: &'a Store) -> Result<Self> {
        let mut purge = Self { store, dated_since: dated_since(store).await?, tag: last_step(store).await? };
        purge.write(Vec::new()).await?;
        Ok(purge)
    }

    /// One transaction, which must have room for one more item.
    async fn write(&mut self, mut writes: Vec<Write>) -> Result<()> {
        let mark = mark(self.dated_since)?;
        let tag = mark.tag.clone();
        writes.insert(0, Write::Put(mark, Expect::tag_or_absent(self.tag.as_deref())));
        if self.store.table.transact(&writes).await? != TransactionOutcome::Done {
            return Err(Error::new(ErrorKind::Conflict, "Another purge has begun, and takes over from this one."));
        }
        self.tag = tag;
        Ok(())
    }

    pub async fn delete(&mut self, keys: &[Key]) -> Result<()> {
        for keys in keys.chunks(TRANSACTION_ITEMS - 1) {
            self.write(keys.iter().cloned().map(Write::delete).collect()).await?;
        }
        Ok(())
    }

    /// Makes the ledger count as empty. Its other items are then out of every reader's and backup's reach.
    pub async fn close_ledger(&mut self, ledger: LedgerNumber) -> Result<()> {
        self.delete(&[keys::head(ledger), keys::log_part(ledger, 1, 0)]).await?;
        self.store.ledger(ledger).delete_checkpoints().await
    }

    /// Removes these lives from their ledgers. Nothing may name a commit at which one of them was there.
    ///
    /// A cached catalog from within a life could not be wound back without its revisions, nor brought forward without
    /// its erasure. So the caches are emptied before each of the two goes.
    pub async fn remove_lives(&mut self, lives: &BTreeMap<LedgerNumber, Vec<Life>>) -> Result<()> {
        if lives.is_empty() {
            return Ok(());
        }
        for (ledger, lives) in lives {
            self.forget_children(*ledger, lives).await?;
        }
        for pass in [Pass::Revisions, Pass::Erasures] {
            self.empty_caches(lives.keys()).await?;
            for (ledger, lives) in lives {
                self.rewrite_log(*ledger, lives, pass).await?;
            }
        }
        Ok(())
    }

    /// Checkpoints go before the new generation, so that it does not load them, and again after it, since a process
    /// of the old generation may have written one in between.
    async fn empty_caches(&self, ledgers: impl Iterator<Item = &LedgerNumber> + Clone) -> Result<()> {
        for ledger in ledgers.clone() {
            self.store.ledger(*ledger).delete_checkpoints().await?;
        }
        self.store.begin_generation().await?;
        for ledger in ledgers {
            self.store.ledger(*ledger).delete_checkpoints().await?;
        }
        Ok(())
    }
}
