//! Which ledgers there are, and which of them are in use.

use std::collections::{BTreeMap, BTreeSet};

use termvault_model::{LedgerNumber, Repo, RepoNumber, Result, Row, Version};

use crate::{Catalog, Change, Changes, DIRECTORY, Head, Store, keys};

/// Every ledger that the directory has ever named, with the repository that it belongs to.
pub(crate) fn ledgers_in(log: &Changes) -> BTreeMap<LedgerNumber, RepoNumber> {
    let mut ledgers = BTreeMap::new();
    for repo in log.repos.iter().filter_map(Change::row) {
        ledgers.insert(repo.number, repo.number);
        ledgers.extend(repo.copies.iter().map(|copy| (copy.ledger, repo.number)));
    }
    for version in log.versions.iter().filter_map(Change::row) {
        ledgers.insert(version.ledger(), version.repo);
        ledgers.extend(version.frozen.copies.iter().map(|copy| (copy.ledger, version.repo)));
    }
    ledgers
}

/// These are for the directory's catalog. Deleting an owner or a repository leaves the rows below it there.
impl Catalog {
    pub fn living_repos(&self) -> impl Iterator<Item = &Row<Repo>> {
        let owners: BTreeSet<_> = self.owners.iter().map(|owner| owner.number).collect();
        self.repos.iter().filter(move |repo| owners.contains(&repo.owner))
    }

    pub fn living_versions(&self) -> impl Iterator<Item = &Row<Version>> {
        let repos: BTreeSet<_> = self.living_repos().map(|repo| repo.number).collect();
        self.versions.iter().filter(move |version| repos.contains(&version.repo))
    }

    /// The ledgers that a request may still read.
    pub fn ledgers_in_use(&self) -> BTreeSet<LedgerNumber> {
        let mut ledgers = BTreeSet::from([DIRECTORY]);
        for repo in self.living_repos() {
            ledgers.insert(repo.number);
            ledgers.extend(repo.copies.iter().map(|copy| copy.ledger));
        }
        ledgers.extend(self.living_versions().flat_map(|version| version.states()).map(|(ledger, _)| ledger));
        ledgers
    }
}

impl Store {
    /// The head of every ledger, those of deleted repositories too. The directory's is read first, so every commit
    /// that one of its versions names is covered.
    pub async fn heads(&self) -> Result<BTreeMap<LedgerNumber, Head>> {
        let directory = self.ledger(DIRECTORY).head().await?;
        self.follow_generation(&directory);
        let log = self.ledger(DIRECTORY).changes(0, directory.seq).await?;
        let mut heads = self.heads_of(ledgers_in(&log).into_keys().collect()).await?;
        heads.insert(DIRECTORY, directory);
        Ok(heads)
    }

    pub(crate) async fn heads_of(&self, ledgers: Vec<LedgerNumber>) -> Result<BTreeMap<LedgerNumber, Head>> {
        let items = self.table.get_many(&ledgers.iter().copied().map(keys::head).collect::<Vec<_>>()).await?;
        ledgers.into_iter().zip(items).map(|(ledger, item)| Ok((ledger, Head::from_item(item.as_ref())?))).collect()
    }
}
