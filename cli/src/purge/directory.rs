//! Decides which owners, repositories, versions and registry entries go.
//!
//! Deleting an owner or a repository erases only its own row. The rows below it stay in the directory with nothing
//! leading to them, and count as deleted at the same time.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use termvault_model::{
    LedgerNumber, Number, Owner, OwnerKind, OwnerNumber, RegistryEntry, Repo, RepoKind, RepoNumber, RepoUrl, Row, Seq,
    Time, Version, VersionNumber, collection::Pin,
};
use termvault_store::{
    Catalog, Change, Changes, DIRECTORY, Resident, Store,
    ledger::{
        Priority,
        purge::{self, Life},
    },
};

use super::{Deadline, PurgeReport, traces::Deletions};

/// So many rows are erased in one commit.
const COMMIT_ROWS: usize = 1000;

/// The last state of a resource that the directory holds or once held.
struct LastState<T> {
    row: Row<T>,
    deleted: Option<Deleted>,
}

#[derive(Clone, Copy)]
struct Deleted {
    at: Time,
    is_due: bool,
}

/// Of what is below an owner or repository that an earlier purge has removed.
const LONG_AGO: Deleted = Deleted { at: Time(0), is_due: true };

pub(super) struct Directory {
    owners: BTreeMap<OwnerNumber, LastState<Owner>>,
    repos: BTreeMap<RepoNumber, LastState<Repo>>,
    versions: BTreeMap<VersionNumber, LastState<Version>>,
    registry: BTreeMap<Number<RegistryEntry>, LastState<RegistryEntry>>,
}

#[derive(Default)]
pub(super) struct Fates {
    /// The numbers of the owners, repositories and versions that go.
    going: BTreeSet<u32>,
    pub(super) staying: BTreeSet<u32>,
    pub(super) removes_repos: bool,
    pub(super) staying_ledgers: BTreeSet<LedgerNumber>,
    pub(super) ledgers_of_purged_repos: BTreeSet<LedgerNumber>,
    pub(super) sources: BTreeMap<LedgerNumber, StayingSource>,
    /// For each ledger, the commits that versions name, each with the first such version.
    pub(super) held: BTreeMap<LedgerNumber, BTreeMap<Seq, LivingVersion>>,
}

pub(super) struct StayingSource {
    /// `None` if its owner has been purged.
    pub(super) url: Option<RepoUrl>,
    pub(super) canonical_url: Option<String>,
}

/// A living version.
#[derive(Clone)]
pub(super) struct LivingVersion {
    pub(super) url: String,
    /// It was not made before this.
    pub(super) made: Time,
}

/// For each source, the versions that pin it.
type Pinned = BTreeMap<LedgerNumber, Vec<LivingVersion>>;

async fn known<T: Resident>(
    store: &Store,
    catalog: &Catalog,
    lives: &[Life],
    deadline: Deadline,
) -> Result<BTreeMap<Number<T>, LastState<T>>> {
    let mut known = BTreeMap::new();
    for life in lives.iter().filter(|life| life.kind == T::KIND) {
        let deleted = Some(Deleted { at: life.gone_by, is_due: deadline.is_past(life) });
        let row = store.ledger(DIRECTORY).last_of::<T>(life).await?;
        known.extend(row.map(|row| (row.number, LastState { row, deleted })));
    }
    known.extend(catalog.set::<T>().iter().map(|row| (row.number, LastState { row: row.clone(), deleted: None })));
    Ok(known)
}

/// A resource was deleted when it or its parent was, whichever came first.
fn inherit<T, P>(known: &mut LastState<T>, parent: Option<&LastState<P>>) {
    let above = parent.map_or(Some(LONG_AGO), |parent| parent.deleted);
    known.deleted = known.deleted.into_iter().chain(above).min_by_key(|deleted| (!deleted.is_due, deleted.at));
}

fn ledgers_of(version: &Version) -> impl Iterator<Item = LedgerNumber> {
    version.frozen.copies.iter().map(|copy| copy.ledger).chain([version.ledger()])
}

impl Directory {
    pub(super) async fn read(store: &Store, deadline: Deadline) -> Result<Self> {
        let ledger = store.ledger(DIRECTORY);
        let head = ledger.head().await?;
        // From the log itself, since loading a catalog may write a checkpoint, and a dry run writes nothing.
        let catalog = Catalog::default().after(&ledger.changes(0, head.seq).await?, head.seq)?;
        let lives = ledger.ended_lives(head.seq, deadline.dated_since).await?;
        let owners = known::<Owner>(store, &catalog, &lives, deadline).await?;
        let mut repos = known::<Repo>(store, &catalog, &lives, deadline).await?;
        let mut versions = known::<Version>(store, &catalog, &lives, deadline).await?;
        for repo in repos.values_mut() {
            inherit(repo, owners.get(&repo.row.owner));
        }
        for version in versions.values_mut() {
            inherit(version, repos.get(&version.row.repo));
        }
        let mut registry = known::<RegistryEntry>(store, &catalog, &lives, deadline).await?;
        for entry in registry.values_mut() {
            if let Some(owner) = entry.row.owner {
                inherit(entry, owners.get(&owner));
            }
        }
        Ok(Self { owners, repos, versions, registry })
    }

    fn repo_url(&self, number: LedgerNumber) -> Option<RepoUrl> {
        let repo = &self.repos.get(&number)?.row;
        Some(RepoUrl { owner: self.owners.get(&repo.owner)?.row.url.clone(), kind: repo.kind, id: repo.id.clone() })
    }

    fn version_url(&self, version: &Version) -> Option<String> {
        let repo = self.repo_url(version.repo)?;
        Some(
            version
                .expansion
                .as_ref()
                .map_or_else(|| repo.version(&version.id), |named| repo.expansion(&named.of_id, &named.name)),
        )
    }

    pub(super) fn decide(&self, deletions: &mut Deletions, report: &mut PurgeReport) -> Fates {
        let mut fates = Fates::default();
        let pinned = self.note_living_versions(&mut fates);
        self.decide_on_repos(&pinned, &mut fates, deletions, report);
        self.decide_on_versions(&pinned, &mut fates, deletions, report);
        self.decide_on_owners(&mut fates, deletions, report);
        for (number, LastState { row, deleted }) in &self.registry {
            fates.settle(*number, *deleted, &format!("registry entry {}", row.url), None, report);
        }
        fates
    }

    /// Notes the commits that they name.
    fn note_living_versions(&self, fates: &mut Fates) -> Pinned {
        let mut pinned = Pinned::new();
        for LastState { row: version, .. } in self.versions.values().filter(|version| version.deleted.is_none()) {
            // An imported version's `created` is the export's date, which is earlier.
            let made = if version.previous.is_none() { version.updated.at } else { version.created.at };
            let holder = LivingVersion { url: self.version_url(version).unwrap_or_default(), made };
            for (ledger, seq) in version.states() {
                let first = fates.held.entry(ledger).or_default().entry(seq).or_insert_with(|| holder.clone());
                if made < first.made {
                    *first = holder.clone();
                }
                fates.staying_ledgers.insert(ledger);
            }
            for pin in Pin::with_nested(&version.pins) {
                pinned.entry(pin.source).or_default().push(holder.clone());
            }
        }
        pinned
    }

    fn decide_on_repos(&self, pinned: &Pinned, fates: &mut Fates, deletions: &mut Deletions, report: &mut PurgeReport) {
        for (number, LastState { row, deleted }) in &self.repos {
            let url = self.repo_url(*number);
            let name = format!("{} {}", row.kind.noun(), url.as_ref().map_or(row.id.to_string(), RepoUrl::to_string));
            let ledgers = row.copies.iter().map(|copy| copy.ledger).chain([*number]);
            let holder = pinned.get(number).and_then(|holders| holders.first()).map(|holder| &holder.url);
            if let Some(at) = fates.settle(*number, *deleted, &name, holder, report) {
                fates.removes_repos = true;
                fates.ledgers_of_purged_repos.extend(ledgers);
                deletions.add(url.map(|url| url.to_string()), at);
                continue;
            }
            fates.staying_ledgers.extend(ledgers);
            let source = StayingSource { url, canonical_url: row.canonical_url().map(String::from) };
            fates.sources.extend((row.kind == RepoKind::Source).then_some((*number, source)));
        }
    }

    fn decide_on_versions(
        &self,
        pinned: &Pinned,
        fates: &mut Fates,
        deletions: &mut Deletions,
        report: &mut PurgeReport,
    ) {
        for (number, LastState { row, deleted }) in &self.versions {
            if !fates.staying.contains(&row.repo.get()) {
                fates.going.insert(number.get());
                fates.ledgers_of_purged_repos.extend(ledgers_of(row));
                continue;
            }
            let url = self.version_url(row);
            let name = format!("version {}", url.as_deref().unwrap_or(&row.id));
            // A collection's version shows its sources' releases as they were when it was made.
            let saw_it = |holder: &&LivingVersion| deleted.is_some_and(|deleted| holder.made <= deleted.at);
            let holder = pinned.get(&row.repo).into_iter().flatten().find(saw_it).map(|holder| &holder.url);
            // The versions of a deleted source that stays are told of with it.
            let is_with_repo = self.repos.get(&row.repo).is_some_and(|repo| repo.deleted.is_some())
                && (pinned.contains_key(&row.repo) || deleted.is_some_and(|deleted| !deleted.is_due));
            match fates.settle(*number, deleted.filter(|_| !is_with_repo), &name, holder, report) {
                Some(at) => deletions.add(url, at),
                None => fates.staying_ledgers.extend(ledgers_of(row)),
            }
        }
    }

    /// An organization stays with a source of its that does. A user's details go in any case.
    fn decide_on_owners(&self, fates: &mut Fates, deletions: &mut Deletions, report: &mut PurgeReport) {
        let staying_repos = self.repos.values().filter(|repo| fates.staying.contains(&repo.row.number.get()));
        let needed: BTreeMap<OwnerNumber, String> = staying_repos
            .filter_map(|repo| Some((repo.row.owner, self.repo_url(repo.row.number)?.to_string())))
            .collect();
        for (number, LastState { row, deleted }) in &self.owners {
            let is_user = row.url.kind == OwnerKind::User;
            let name = format!("{} {}", row.url.kind.noun(), row.url);
            if let Some(at) = fates.settle(*number, *deleted, &name, needed.get(number).filter(|_| !is_user), report) {
                deletions.add(Some(row.url.to_string()), at);
                deletions.users.extend(is_user.then_some(*number));
            }
        }
    }
}

impl Fates {
    /// Notes and reports what becomes of one resource. If it goes, returns when it was deleted.
    fn settle<T>(
        &mut self,
        number: Number<T>,
        deleted: Option<Deleted>,
        name: &str,
        needed_by: Option<&String>,
        report: &mut PurgeReport,
    ) -> Option<Time> {
        match (deleted, needed_by) {
            (None, _) => {}
            (Some(Deleted { is_due: false, .. }), _) => report.too_recent += 1,
            (Some(_), Some(holder)) => report.kept.push(format!("{name}: {holder} needs it")),
            (Some(Deleted { at, .. }), None) => {
                report.removed.push(name.into());
                self.going.insert(number.get());
                return Some(at);
            }
        }
        self.staying.insert(number.get());
        None
    }

    /// Erases the rows that go and that the directory still holds, and returns the lives of all that go.
    pub(super) async fn end_in_directory(&self, store: &Store) -> Result<Vec<Life>> {
        let ledger = store.ledger(DIRECTORY);
        let mut backoff = store.table.race_backoff();
        let last = loop {
            let writer = ledger.begin(Priority::Interactive, &[]).await?;
            let changes = Changes {
                repos: self.erasures(&writer.base),
                versions: self.erasures(&writer.base),
                registry: self.erasures(&writer.base),
                ..Changes::default()
            };
            if changes.is_empty() {
                break writer.head.seq;
            }
            let commit = ledger.prepare(&writer.base, &changes, writer.head.counters)?;
            if writer.commit(commit, Vec::new()).await?.is_committed() {
                backoff = store.table.race_backoff();
            } else {
                backoff.pause().await?;
            }
        };
        let mut lives = ledger.ended_lives(last, purge::dated_since(store).await?).await?;
        lives.retain(|life| life.number.is_none_or(|number| self.going.contains(&number)));
        Ok(lives)
    }

    fn erasures<T: Resident>(&self, directory: &Catalog) -> Vec<Change<T>> {
        let erasure = |row: &Row<T>| self.going.contains(&row.number.get()).then(|| Change::erasing(row, Time::now()));
        directory.set::<T>().iter().filter_map(erasure).take(COMMIT_ROWS).collect()
    }
}
