//! The server as it stood when a version was made. All that a version shows of other sources is looked up here, so
//! later changes to their settings, releases and canonical URLs do not reach it.
//!
//! Two things are always taken from the present: whether a source still exists, and who may read it.

use std::sync::Arc;

use foldhash::HashMap;
use parking_lot::Mutex;
use termvault_model::{
    LedgerNumber, OwnerNumber, Repo, RepoNumber, Resource, Result, Revision, Row, Seq, Time, Version, VersionNumber,
    collection::System,
};
use termvault_store::{Catalog, DIRECTORY};

use crate::{Repository, Snapshot, Source, SourcePart};

/// The present, or the commit to the directory that made a version.
#[derive(Clone)]
pub struct Moment {
    now: Snapshot,
    /// The same snapshot, with the directory of that commit.
    then: Snapshot,
    version: Option<Row<Version>>,
    made: Time,
}

/// The commit and the time of the first revision of each version that has been edited since.
#[derive(Default)]
struct FirstRevisions(Mutex<HashMap<VersionNumber, (Seq, Time)>>);

impl Repository {
    /// Its version, unless that only stands for HEAD.
    pub fn stored_version(&self) -> Option<&Row<Version>> {
        self.version.as_ref().filter(|version| !version.is_head())
    }
}

impl Snapshot {
    /// The moment at which the version was made, or the present for `None`.
    pub async fn moment(&self, version: Option<&Row<Version>>) -> Result<Moment> {
        let mut moment = self.present();
        let Some(version) = version else { return Ok(moment) };
        let (seq, made) = self.first_revision(version).await?;
        if seq < self.directory.seq {
            moment.then.directory = self.catalog_at(DIRECTORY, seq).await?;
        }
        Ok(Moment { version: Some(version.clone()), made, ..moment })
    }

    pub(crate) fn present(&self) -> Moment {
        Moment { now: self.clone(), then: self.clone(), version: None, made: Time::now() }
    }

    /// The time is that of `updated`, because `created` holds the date that an export gave.
    async fn first_revision(&self, version: &Row<Version>) -> Result<(Seq, Time)> {
        // Each revision of a named expansion is an evaluation of its own.
        let Some(previous) = version.previous.filter(|_| version.expansion.is_none()) else {
            return Ok((version.seq, version.updated.at));
        };
        let known = self.directory.versions.memo().get(FirstRevisions::default);
        if let Some(first) = known.0.lock().get(&version.number) {
            return Ok(*first);
        }
        let history = self.store.ledger(DIRECTORY).history::<Version>(&version.key(), previous).await?;
        let oldest = history.last().filter(|row| row.number == version.number).unwrap_or(version);
        let first = (oldest.seq, oldest.updated.at);
        known.0.lock().insert(version.number, first);
        Ok(first)
    }
}

impl Moment {
    /// A repository with the settings that it had, whoever may read it. `None` once it is deleted.
    pub(crate) fn repo(&self, number: RepoNumber) -> Option<Repository> {
        let present = self.now.repo_by_number(number)?;
        let Some(past) = self.then.repo_by_number(number) else { return Some(present) };
        if past.row.access == present.row.access {
            return Some(past);
        }
        let body = Repo { access: present.row.access, ..past.row.body.clone() };
        Some(Repository { row: Arc::new(Revision { body, ..Revision::clone(&past.row) }), ..past })
    }

    /// The source that a URL meant in a repository of `owner`.
    pub(crate) fn source_named(&self, system: &System, owner: OwnerNumber) -> Option<Repository> {
        self.repo(self.then.source_named(system, owner)?.number())
    }

    /// The version of a repository that this id meant.
    pub fn at_version(&self, repo: &Repository, id: &str) -> Result<Repository> {
        self.then.at_version(repo, id)
    }

    /// All of one state of a source, with the releases that it had.
    pub(crate) fn whole_part(&self, repo: &Repository, ledger: LedgerNumber, catalog: Arc<Catalog>) -> SourcePart {
        let source = self.then.source_with(repo, ledger, catalog.clone());
        SourcePart { source: Arc::new(source.read_in(self.version.clone())), held: catalog, collection: None }
    }

    pub(crate) fn side_ledgers(&self, repo: &Repository) -> Vec<(LedgerNumber, Seq)> {
        self.then.side_ledgers(repo)
    }

    /// The state of another source in which the ends of the version's mappings are read.
    pub(crate) async fn head_of(&self, repo: &Repository) -> Result<Source> {
        let Some(version) = &self.version else { return self.now.source(repo).await };
        match version.head_of(repo.number()) {
            Some(seq) => Ok(self.then.source_at_commit(repo, seq)),
            None => Ok(self.now.source(repo).await?.no_later_than(self.made)),
        }
    }
}
