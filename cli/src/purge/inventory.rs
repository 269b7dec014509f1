//! What the store holds, whether or not the directory names it.
//!
//! It is taken before the directory is read. Whatever is in it and has an owner is therefore in that directory, or
//! belongs to an import that was under way in between.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use termvault_import::Task;
use termvault_model::{LedgerNumber, Number, RepoNumber, Seq, Time, VersionNumber};
use termvault_store::{
    DIRECTORY, Expect, Head, Item, Store, Write,
    catalog::CHECKPOINTS,
    keys::{self, ItemOwner},
    ledger::purge::Purge,
};

use super::{PurgeReport, directory::Fates, report::counted};

pub(super) const EXPORTS: &str = "exports";

#[derive(Default)]
pub(super) struct Inventory {
    /// Every ledger that has an item or a checkpoint, with its last commit.
    pub(super) ledgers: BTreeMap<LedgerNumber, Seq>,
    /// The repository and version of every export that has a record or a file.
    pub(super) exports: BTreeSet<(RepoNumber, VersionNumber)>,
    /// When the oldest import of an export that is under way was sent.
    pub(super) importing_since: Option<Time>,
}

/// The number that names a folder of the path, so many levels down.
fn number_in<T>(path: &str, depth: usize) -> Option<Number<T>> {
    path.split('/').nth(depth)?.parse().ok()
}

impl Inventory {
    pub(super) async fn take(store: &Store) -> Result<Self> {
        let mut inventory = Self::default();
        for blob in store.blobs.list(CHECKPOINTS).await? {
            inventory.ledgers.extend(number_in(&blob.path, 1).map(|ledger| (ledger, 0)));
        }
        for blob in store.blobs.list(EXPORTS).await? {
            inventory.exports.extend(number_in(&blob.path, 1).zip(number_in(&blob.path, 2)));
        }
        let mut after = None;
        loop {
            let page = store.table.scan_page(after.as_ref()).await?;
            page.items.iter().try_for_each(|item| inventory.add(item))?;
            let Some(next) = page.next else { break };
            after = Some(next);
        }
        inventory.importing_since = importing_since(store).await?;
        Ok(inventory)
    }

    fn add(&mut self, item: &Item) -> Result<()> {
        match keys::holder(&item.key) {
            Some(ItemOwner::Ledger(ledger)) if item.key == keys::head(ledger) => {
                self.ledgers.insert(ledger, Head::from_item(Some(item))?.seq);
            }
            Some(ItemOwner::Ledger(ledger)) => _ = self.ledgers.entry(ledger).or_default(),
            Some(ItemOwner::Export { repo, version }) => _ = self.exports.insert((repo, version)),
            _ => {}
        }
        Ok(())
    }

    /// The ledgers of the repositories that go, and those that nothing names.
    pub(super) fn ledgers_to_remove(&self, fates: &Fates, report: &mut PurgeReport) -> BTreeSet<LedgerNumber> {
        let is_spare = |ledger: &LedgerNumber| *ledger != DIRECTORY && !fates.staying_ledgers.contains(ledger);
        let spare = self.ledgers.keys().copied().filter(is_spare);
        let (mut going, ownerless): (BTreeSet<_>, BTreeSet<_>) =
            spare.partition(|ledger| fates.ledgers_of_purged_repos.contains(ledger));
        let described = format!("{} that no version names", counted(ownerless.len(), "side ledger"));
        match self.importing_since {
            _ if ownerless.is_empty() => {}
            Some(_) => report.kept.push(format!("{described}: an export is being imported, and may need them")),
            None => {
                report.removed.push(described);
                going.extend(ownerless);
            }
        }
        going
    }
}

async fn importing_since(store: &Store) -> Result<Option<Time>> {
    let mut times = Vec::new();
    for open in store.table.query(&keys::open_tasks()).await? {
        let Some(record) = store.table.get(&keys::task(&open.json::<String>()?)).await? else { continue };
        let task: Task = record.json()?;
        times.extend(task.export().map(|_| task.created));
    }
    Ok(times.into_iter().min())
}

/// Deletes every item that passes the test, and those that have expired, which the table may keep for days.
pub(super) async fn sweep(
    store: &Store,
    purge: &mut Purge<'_>,
    is_purged: impl Fn(&Item) -> Result<bool>,
) -> Result<()> {
    let mut after = None;
    loop {
        let page = store.table.scan_page_with_expired(after.as_ref()).await?;
        let mut purged = Vec::new();
        for item in page.items {
            if is_purged(&item)? {
                purged.push(item.key);
            } else if item.is_expired() {
                // The condition spares an item that has been written anew.
                _ = store.table.transact(&[Write::Delete(item.key, Expect::Absent)]).await?;
            }
        }
        purge.delete(&purged).await?;
        let Some(next) = page.next else { return Ok(()) };
        after = Some(next);
    }
}
