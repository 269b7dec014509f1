//! A source at one commit. Reading one concept or mapping from it needs no catalog.

use std::sync::{Arc, OnceLock};

use termvault_model::{
    Code, Content, Counts, Error, LedgerNumber, Repo, RepoKind, Result, Revision, Row, Seq, Time, Version,
    imported::{SourceCopy, side_ledger_of},
    input::quoted,
    property::Property,
};
use termvault_store::{Catalog, Store, Stored, catalog::ByParent};

use crate::{Repository, Snapshot};

#[derive(Clone)]
pub struct Source {
    pub repo: Repository,
    /// The source's own ledger, a side ledger, or a copy's.
    pub ledger: LedgerNumber,
    pub seq: Seq,
    pub counts: Counts,
    /// Set if this is no source of this server, but the copy that this collection keeps of one.
    pub copied_in: Option<Repository>,
    /// The version that it is read in: its own, or a collection's.
    pub(crate) within: Option<Row<Version>>,
    /// If set, revisions from after this time are passed over. A version of format 1 knows other sources only so.
    until: Option<Time>,
    /// The catalog at `seq`, if the process has it.
    pub(crate) catalog: Option<Arc<Catalog>>,
    /// The newest release that is no newer than this state.
    release: Option<Row<Version>>,
    /// The side ledgers of the source's versions, each with its last commit.
    side_ledgers: Vec<(LedgerNumber, Seq)>,
    properties: OnceLock<Vec<Property>>,
    store: Store,
}

impl Snapshot {
    pub async fn source(&self, repo: &Repository) -> Result<Source> {
        let (seq, counts) = match &repo.version {
            Some(version) => (version.at, version.counts),
            None => self.head(repo.number()).await.map(|head| (head.seq, head.counts))?,
        };
        let ledger = repo.ledger();
        let is_usable = |cached: &Arc<Catalog>| cached.seq == seq || (cached.seq > seq && repo.version.is_none());
        let cached = || self.near_catalog(ledger).filter(is_usable);
        Ok(match self.pending_at(ledger, seq).cloned().or_else(cached) {
            Some(catalog) => self.source_with(repo, ledger, catalog),
            None => self.source_at(repo, ledger, seq, counts),
        })
    }

    /// The catalog that the process has, if single rows come sooner from that than from the table.
    fn near_catalog(&self, ledger: LedgerNumber) -> Option<Arc<Catalog>> {
        self.store.ledger(ledger).cached().filter(|catalog| !catalog.has_distant_files() && !catalog.is_aged())
    }

    fn source_at(&self, repo: &Repository, ledger: LedgerNumber, seq: Seq, counts: Counts) -> Source {
        let within = repo.stored_version();
        // A version shows no release that came after it, even if that names the same commit.
        let is_later = |version: &&Row<Version>| within.is_some_and(|own| own.number != version.number);
        let mut versions = self.versions(repo).into_iter().skip_while(is_later);
        let is_release = |version: &Version| version.released && !version.retired;
        let is_behind = |version: &Version| version.ledger() == ledger && version.at <= seq;
        Source {
            repo: repo.clone(),
            ledger,
            seq,
            counts,
            copied_in: None,
            within: within.cloned(),
            until: None,
            catalog: None,
            release: versions.find(|version| is_release(version) && is_behind(version)).cloned(),
            side_ledgers: self.side_ledgers(repo),
            properties: OnceLock::new(),
            store: self.store.clone(),
        }
    }

    /// The side ledgers of a source's versions, each with its last commit.
    pub(crate) fn side_ledgers(&self, repo: &Repository) -> Vec<(LedgerNumber, Seq)> {
        self.versions(repo).iter().filter_map(|version| Some((version.side_ledger?, version.at))).collect()
    }

    /// The source at a commit of its own ledger, for reading single concepts. Its counts are not known.
    pub(crate) fn source_at_commit(&self, repo: &Repository, seq: Seq) -> Source {
        let ledger = repo.number();
        let cached = || self.near_catalog(ledger).filter(|cached| cached.seq == seq);
        let catalog = self.pending_at(ledger, seq).cloned().or_else(cached);
        Source { catalog, ..self.source_at(repo, ledger, seq, Counts::default()) }
    }

    pub(crate) fn source_with(&self, repo: &Repository, ledger: LedgerNumber, catalog: Arc<Catalog>) -> Source {
        self.source_at(repo, ledger, catalog.seq, catalog.counts).with_catalog(catalog)
    }

    /// A collection's copy, in the guise of the source that it was taken from. Whoever may read the collection may
    /// read it.
    pub(crate) fn copied_source(&self, collection: &Repository, copy: &SourceCopy) -> Source {
        let default_locale = copy.locales.first().unwrap_or(&collection.settings().default_locale).clone();
        let settings = Repo {
            access: collection.row.access,
            supported_locales: copy.locales.clone(),
            ..Repo::blank(collection.row.owner, RepoKind::Source, copy.url.id.clone(), default_locale)
        };
        let row = Revision::first(copy.ledger, 0, collection.row.created.clone(), settings);
        let repo = Repository { url: copy.url.clone(), row: Arc::new(row), version: None };
        let source = self.source_at(&repo, copy.ledger, copy.at, copy.counts);
        Source { copied_in: Some(collection.clone()), ..source.read_in(collection.stored_version().cloned()) }
    }

    /// The same state, with its catalog at hand.
    pub(crate) async fn loaded(&self, source: Source) -> Result<Source> {
        match source.catalog {
            Some(_) => Ok(source),
            None => self.catalog_at(source.ledger, source.seq).await.map(|catalog| source.with_catalog(catalog)),
        }
    }

    /// All that the repository's own ledger holds: a source's content, or a collection's references.
    pub async fn catalog_of(&self, repo: &Repository) -> Result<Arc<Catalog>> {
        match &repo.version {
            Some(version) => self.catalog_at(version.ledger(), version.at).await,
            None => self.catalog(repo.number()).await,
        }
    }
}

pub(crate) fn missing<T: Content>(repo: &Repository, code: &str) -> Error {
    Error::not_found(format!("{} has no {} {}.", repo.version_url(), T::CONTENT.noun(), quoted(code)))
}

impl Source {
    pub(crate) fn with_catalog(self, catalog: Arc<Catalog>) -> Self {
        Self { catalog: Some(catalog), ..self }
    }

    pub(crate) fn read_in(self, within: Option<Row<Version>>) -> Self {
        Self { within, ..self }
    }

    pub(crate) fn no_later_than(self, time: Time) -> Self {
        Self { until: Some(time), ..self }
    }

    pub async fn get<T: Stored>(&self, code: &str) -> Result<Option<Row<T>>> {
        let newest = match &self.catalog {
            Some(catalog) => catalog.set::<T>().read(code)?,
            None if Code::parse(code).is_err() => None,
            None => self.store.ledger(self.ledger).get(code, self.seq).await?,
        };
        let is_early_enough = |row: &Row<T>| self.until.is_none_or(|until| row.updated.at <= until);
        match newest {
            Some(row) if !is_early_enough(&row) => Ok(self.history(&row).await?.into_iter().find(is_early_enough)),
            newest => Ok(newest),
        }
    }

    pub async fn require<T: Stored + Content>(&self, code: &str) -> Result<Row<T>> {
        self.get(code).await?.ok_or_else(|| missing::<T>(&self.repo, code))
    }

    /// The row and the revisions before it, newest first.
    pub async fn history<T: Stored>(&self, row: &Row<T>) -> Result<Vec<Row<T>>> {
        self.store.ledger(self.ledger).history(&row.key(), row.seq).await
    }

    /// The state of the row's resource that has this `version`.
    pub async fn revision<T: Stored>(&self, row: &Row<T>, version: u64) -> Result<Option<Row<T>>> {
        if row.version() == version {
            return Ok(Some(row.clone()));
        }
        let (ledger, seq) = match side_ledger_of(version) {
            _ if self.copied_in.is_some() => return Ok(None),
            Some(side) => match self.side_ledgers.iter().find(|(ledger, _)| *ledger == side) {
                Some(state) => *state,
                None => return Ok(None),
            },
            None if self.ledger == self.repo.number() => (self.ledger, version.min(row.seq)),
            // A side ledger's row that HEAD holds too shows HEAD's version, and was answered above.
            None => return Ok(None),
        };
        let other = self.store.ledger(ledger).get::<T>(&row.key(), seq).await?;
        Ok(other.filter(|other| other.version() == version && other.number == row.number))
    }

    /// Those that it defines, in the order in which its concepts show them.
    pub fn properties(&self) -> &[Property] {
        self.properties.get_or_init(|| Property::all_of(self.repo.details()))
    }

    /// Tells this state from every other.
    pub(crate) fn state(&self) -> (LedgerNumber, Seq) {
        (self.ledger, self.seq)
    }

    /// In the order of their codes, and with the retired ones.
    pub async fn children(&self, parent: &str) -> Result<Vec<Code>> {
        match &self.catalog {
            _ if self.counts.links == 0 => Ok(Vec::new()),
            Some(catalog) => {
                let children = catalog.concepts.look_up::<ByParent>(&[parent])?;
                let mut codes: Vec<Code> = children.into_iter().map(|child| child.id.clone()).collect();
                codes.sort_unstable();
                Ok(codes)
            }
            None => self.store.ledger(self.ledger).children(parent, self.seq).await,
        }
    }

    /// The id of the release that names exactly this state.
    pub fn release(&self) -> Option<&str> {
        self.release_holding(self.seq)
    }

    /// The id of the newest release, if the revision from the commit `seq` is old enough to be in it.
    pub fn release_holding(&self, seq: Seq) -> Option<&str> {
        self.release.as_ref().filter(|release| seq <= release.at).map(|release| release.id.as_str())
    }
}
