//! The record of each version's export: whether it is being built, how far it is, and where it lies.

mod inputs;

use std::time::Duration;

pub use inputs::{ExportContents, Inputs};
use serde::{Deserialize, Serialize};
use termvault_model::{
    Counts, Error, RepoNumber, Result, Row, Seq, Time, Version, VersionNumber, collection::Pin, version::HEAD,
};
use termvault_store::{DIRECTORY, Expect, Item, Job, Key, Store, TransactionOutcome, Write, keys, random_token};

use crate::{Repository, Right, Snapshot};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Export {
    pub repo: RepoNumber,
    /// For HEAD, the repository's number.
    pub version: VersionNumber,
    /// Tells this build from earlier ones of the same version.
    pub build: String,
    /// What HEAD was when the build was asked for.
    head: Option<Frozen>,
    pub asked: Time,
    pub touched: Time,
    /// What went into it. The worker records this before it writes anything. Format 1 recorded nothing.
    #[serde(default)]
    inputs: Option<Inputs>,
    /// What earlier runs of the worker have written.
    pub progress: Option<ArchiveProgress>,
    pub finished: Option<Time>,
    #[serde(skip)]
    tag: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Frozen {
    settings: Seq,
    at: Seq,
    counts: Counts,
    pins: Vec<Pin>,
}

/// The start of the JSON.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct ArchiveProgress {
    pub chunks: usize,
    /// The CRC-32 and the length of their text.
    pub crc: u32,
    pub bytes: u64,
}

impl Frozen {
    fn of(version: &Row<Version>) -> Self {
        Self { settings: version.seq, at: version.at, counts: version.counts, pins: version.pins.clone() }
    }
}

impl Export {
    pub(crate) fn of(repo: &Repository, version: &Row<Version>) -> Self {
        Self {
            repo: repo.number(),
            version: version.number,
            build: random_token(),
            head: (version.id.as_str() == HEAD).then(|| Frozen::of(version)),
            asked: Time::now(),
            touched: Time::now(),
            inputs: None,
            progress: None,
            finished: None,
            tag: None,
        }
    }

    fn from_item(item: &Item) -> Result<Self> {
        Ok(Self { tag: item.tag.clone(), ..item.json()? })
    }

    fn key(&self) -> Key {
        keys::export(self.repo, self.version)
    }

    fn open_key(&self) -> Key {
        keys::open_export(self.repo, self.version)
    }

    pub fn is_building(&self) -> bool {
        self.finished.is_none()
    }

    /// Holds every build of the version.
    pub fn folder(&self) -> String {
        format!("exports/{}/{}", self.repo, self.version)
    }

    pub fn path(&self) -> String {
        format!("{}/{}.zip", self.folder(), self.build)
    }

    pub(crate) fn job(&self) -> Job {
        Job::Export { repo: self.repo, version: self.version }
    }

    /// Its entry in the list of unfinished exports.
    fn opening(&self) -> Result<Write> {
        Ok(Write::put(Item::new(self.open_key(), &format!("{}-{}", self.repo, self.version))?))
    }

    pub(crate) fn starting(&self) -> Result<[Write; 2]> {
        let record = Item::new(self.key(), self)?.with_new_tag();
        Ok([Write::put(record), self.opening()?])
    }

    pub async fn queue(&self, store: &Store) -> Result<()> {
        store.enqueue(&[self.job()]).await
    }

    /// The export that an entry in the list of unfinished ones stands for.
    async fn of_entry(store: &Store, entry: &Item) -> Result<Option<Self>> {
        match keys::holder(&entry.key) {
            Some(keys::ItemOwner::Export { repo, version }) => Self::read(store, repo, version).await,
            _ => Ok(None),
        }
    }

    pub async fn read(store: &Store, repo: RepoNumber, version: VersionNumber) -> Result<Option<Self>> {
        store.table.get(&keys::export(repo, version)).await?.as_ref().map(Self::from_item).transpose()
    }

    /// Stores the progress. False if another build has taken this one's place.
    pub async fn save(&mut self, store: &Store) -> Result<bool> {
        self.touched = Time::now();
        let record = Item::new(self.key(), self)?.with_new_tag();
        let tag = record.tag.clone();
        let mut writes = vec![Write::Put(record, Expect::tag_or_absent(self.tag.as_deref()))];
        writes.extend(self.finished.map(|_| Write::delete(self.open_key())));
        let is_saved = store.table.transact(&writes).await? == TransactionOutcome::Done;
        if is_saved {
            self.tag = tag;
        }
        Ok(is_saved)
    }

    /// Records what a run of the worker is about to write. If an earlier run began with something else, this becomes a
    /// new build, so that no file mixes the two. False if another build has taken this one's place.
    pub async fn begin_with(&mut self, store: &Store, inputs: Inputs) -> Result<bool> {
        if self.inputs.as_ref().is_some_and(|earlier| earlier.give_the_same_file_as(&inputs)) {
            return Ok(true);
        }
        if self.inputs.is_some() || self.progress.is_some() {
            self.start_over();
        }
        self.inputs = Some(inputs);
        self.save(store).await
    }

    fn start_over(&mut self) {
        self.build = random_token();
        self.asked = Time::now();
        self.touched = self.asked;
        self.inputs = None;
        self.progress = None;
        self.finished = None;
    }

    /// Has it built anew, unless another request has seen to that.
    async fn rebuild(mut self, store: &Store) -> Result<()> {
        self.start_over();
        let record = Item::new(self.key(), &self)?.with_new_tag();
        let writes = [Write::Put(record, Expect::tag_or_absent(self.tag.as_deref())), self.opening()?];
        if store.table.transact(&writes).await? == TransactionOutcome::Done { self.queue(store).await } else { Ok(()) }
    }

    /// Removes the record, unless another build has taken its place. The version then has no export.
    pub async fn forget(&self, store: &Store) -> Result<()> {
        let writes =
            [Write::Delete(self.key(), Expect::tag_or_absent(self.tag.as_deref())), Write::delete(self.open_key())];
        store.table.transact(&writes).await.map(drop)
    }

    /// Queues again the exports that have shown no progress for this long.
    pub async fn sweep(store: &Store, idle: Duration) -> Result<()> {
        for item in store.table.query(&keys::open_exports()).await? {
            let export = Self::of_entry(store, &item).await?;
            if let Some(export) = export.filter(|export| export.touched.after(idle) <= Time::now()) {
                export.queue(store).await?;
            }
        }
        Ok(())
    }
}

impl Snapshot {
    async fn exported_version(&self, repo: &Repository) -> Result<Row<Version>> {
        match &repo.version {
            Some(version) => Ok(version.clone()),
            None => Ok(repo.as_row(self.freeze(repo).await?)),
        }
    }

    /// An export holds all of a collection, so its reader needs access to every source in it.
    async fn require_export_access(&self, repo: &Repository) -> Result<Row<Version>> {
        self.user()?;
        self.require(Right::Read, repo)?;
        let version = self.exported_version(repo).await?;
        let mut sources = Pin::with_nested(&version.pins).into_iter().filter_map(|pin| self.repo_by_number(pin.source));
        if sources.any(|source| !self.may(Right::Read, &source.row)) {
            return Err(self.private_source_refusal());
        }
        Ok(version)
    }

    fn private_source_refusal(&self) -> Error {
        self.refusal("This collection's export holds content of a private source.")
    }

    /// The export, if the caller may be given its files once it is built.
    pub async fn export(&self, repo: &Repository) -> Result<Option<Export>> {
        let Some(export) = self.stored_export(repo).await? else { return Ok(None) };
        if export.is_building() {
            return Ok(Some(export));
        }
        let Some((snapshot, inputs)) = self.valid_inputs(&export).await? else { return Ok(None) };
        if inputs.are_open_to(&snapshot) { Ok(Some(export)) } else { Err(self.private_source_refusal()) }
    }

    /// The same, but an export that is outdated is built anew. Clients that only ever `GET` rely on that.
    pub async fn renewed_export(&self, repo: &Repository) -> Result<Option<Export>> {
        if let Some(export) = self.export(repo).await? {
            return Ok(Some(export));
        }
        let Some(export) = self.stored_export(repo).await? else { return Ok(None) };
        if self.is_outdated(&export).await? {
            export.rebuild(&self.store).await?;
        }
        self.export(repo).await
    }

    /// Whether it is finished, and holds something that nobody may be given any more.
    pub async fn is_outdated(&self, export: &Export) -> Result<bool> {
        Ok(!export.is_building() && self.valid_inputs(export).await?.is_none())
    }

    /// The export's inputs if they still hold, with the snapshot that they were judged in. The worker may have seen a
    /// later directory than this request, and a source that is new must not be taken for one that is gone.
    async fn valid_inputs<'a>(&self, export: &'a Export) -> Result<Option<(Self, &'a Inputs)>> {
        let Some(inputs) = &export.inputs else { return Ok(None) };
        let mut snapshot = self.clone();
        if snapshot.directory.seq < inputs.directory {
            snapshot.directory = self.store.ledger(DIRECTORY).catalog_since(inputs.directory).await?;
        }
        Ok(inputs.still_hold(&snapshot).then_some((snapshot, inputs)))
    }

    /// The export's record, even if it is outdated. An export of HEAD counts until HEAD changes.
    pub async fn stored_export(&self, repo: &Repository) -> Result<Option<Export>> {
        let version = self.require_export_access(repo).await?;
        let is_current = |export: &Export| export.head.as_ref().is_none_or(|head| *head == Frozen::of(&version));
        Ok(Export::read(&self.store, repo.number(), version.number).await?.filter(is_current))
    }

    pub async fn start_export(&self, repo: &Repository) -> Result<()> {
        let export = Export::of(repo, &self.require_export_access(repo).await?);
        self.store.table.write_all(&export.starting()?).await?;
        export.queue(&self.store).await
    }

    /// The exports of a repository that are being built.
    pub async fn building(&self, repo: &Repository) -> Result<Vec<Export>> {
        let items = self.store.table.query(&keys::open_exports_of(repo.number())).await?;
        let mut exports = Vec::new();
        for item in items {
            exports.extend(Export::of_entry(&self.store, &item).await?);
        }
        Ok(exports)
    }

    /// The version that an export is of, whoever may read it. `None` once it is deleted.
    pub fn exported(&self, export: &Export) -> Option<(Repository, Row<Version>)> {
        let repo = self.repo_by_number(export.repo)?;
        let version = match export.head.clone() {
            Some(Frozen { at, counts, pins, .. }) => {
                repo.as_row(Version { at, counts, pins, ..Version::head(export.repo, &repo.row) })
            }
            None => crate::directory::by_number(&self.directory.versions, export.version)?.clone(),
        };
        Some((repo.at(Some(version.clone())), version))
    }
}

/// Asks for the export of every version, as after a restore. The sweep queues them.
pub async fn rebuild_all(store: &Store) -> Result<()> {
    let snapshot = Snapshot::anonymous(store).await?;
    let mut writes = Vec::new();
    for version in snapshot.directory.versions.iter().filter(|version| version.expansion.is_none()) {
        if let Some(repo) = snapshot.repo_by_number(version.repo) {
            writes.extend(Export { touched: Time(0), ..Export::of(&repo, version) }.starting()?);
        }
    }
    store.table.write_all(&writes).await
}
