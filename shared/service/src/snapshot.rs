//! What one request sees: its caller, the directory, and each ledger as it stood when it was first read.

use std::{sync::Arc, time::Instant};

use foldhash::HashMap;
use parking_lot::Mutex;
use termvault_model::{LedgerNumber, Owner, RepoUrl, Result, Row, Seq};
use termvault_store::{
    Catalog, DIRECTORY, Head, Store, for_each_kind, keys,
    ledger::{Counter, Priority, Writer},
};

use crate::{
    Credential, accounts,
    credential::{Proof, active_user},
    directory,
};

#[derive(Clone)]
pub struct Snapshot {
    pub store: Store,
    pub directory: Arc<Catalog>,
    pub(crate) caller: Option<Row<Owner>>,
    proof: Proof,
    /// When the caller's rights were read.
    pub(crate) opened: Instant,
    heads: Arc<Mutex<HashMap<LedgerNumber, Head>>>,
    /// States that are not committed: a draft's, or those of a dry run.
    pending: Arc<HashMap<LedgerNumber, Pending>>,
}

#[derive(Clone, Default)]
struct Pending {
    /// Oldest first.
    states: Vec<Arc<Catalog>>,
    counters: [Counter; 4],
}

async fn directory_at(store: &Store, head: &Head) -> Result<Arc<Catalog>> {
    store.follow_generation(head);
    store.ledger(DIRECTORY).catalog_since(head.seq).await
}

impl Snapshot {
    /// What the caller sees now. `about` is the repository that the request names, if any.
    pub async fn open(store: &Store, credential: &Credential, about: Option<&RepoUrl>) -> Result<Self> {
        let mut snapshot = Self::read(store, Proof::of(credential), about).await?;
        if let Credential::Password { username, password } = credential {
            snapshot.proof = Proof::Login(accounts::authenticate(&snapshot, username, password).await?);
            snapshot.caller = snapshot.proof.caller(&snapshot.directory, None)?;
        }
        Ok(snapshot)
    }

    pub async fn anonymous(store: &Store) -> Result<Self> {
        Self::read(store, Proof::Nobody, None).await
    }

    /// What the same caller sees now. It fails if their credential has been revoked since.
    pub async fn reopen(&self, about: Option<&RepoUrl>) -> Result<Self> {
        Self::read(&self.store, self.proof.clone(), about).await
    }

    /// Reads the directory's head, the token and the head of the repository that the request is `about` in one call.
    async fn read(store: &Store, proof: Proof, about: Option<&RepoUrl>) -> Result<Self> {
        let opened = Instant::now();
        let known = store.ledger(DIRECTORY).cached();
        let guess =
            about.zip(known.as_deref()).and_then(|(url, known)| directory::find(known, url)).map(|row| row.number);
        let wanted: Vec<_> =
            [Some(keys::head(DIRECTORY)), guess.map(keys::head), proof.key()].into_iter().flatten().collect();
        let mut items = store.table.get_many(&wanted).await?.into_iter();
        let mut next_head = || Head::from_item(items.next().flatten().as_ref());
        let directory = directory_at(store, &next_head()?).await?;
        let heads = guess.map(|number| Ok((number, next_head()?))).into_iter().collect::<Result<_>>()?;
        Ok(Self {
            store: store.clone(),
            caller: proof.caller(&directory, items.next().flatten().as_ref())?,
            directory,
            proof,
            opened,
            heads: Arc::new(Mutex::new(heads)),
            pending: Arc::default(),
        })
    }

    /// Waits for the turn to write to a ledger, and only then reads what the same caller sees. Nothing that was read
    /// before the wait is kept, so a write is planned neither on old rights nor on another ledger's old head.
    pub(crate) async fn take_turn(&self, ledger: LedgerNumber, priority: Priority) -> Result<(Writer, Self)> {
        let directory_key = (ledger != DIRECTORY).then(|| keys::head(DIRECTORY));
        let wanted: Vec<_> = [directory_key, self.proof.key()].into_iter().flatten().collect();
        let mut writer = self.store.ledger(ledger).begin(priority, &wanted).await?;
        let opened = Instant::now();
        let mut items = std::mem::take(&mut writer.also_read).into_iter();
        let directory = if ledger == DIRECTORY {
            writer.base.clone()
        } else {
            directory_at(&self.store, &Head::from_item(items.next().flatten().as_ref())?).await?
        };
        let snapshot = Self {
            store: self.store.clone(),
            caller: self.proof.caller(&directory, items.next().flatten().as_ref())?,
            directory,
            proof: self.proof.clone(),
            opened,
            heads: Arc::new(Mutex::new(HashMap::from_iter([(ledger, writer.head.clone())]))),
            pending: Arc::default(),
        };
        Ok((writer, snapshot))
    }

    pub async fn head(&self, ledger: LedgerNumber) -> Result<Head> {
        if let Some((catalog, counters)) = self.pending(ledger) {
            return Ok(Head::unsaved(catalog, counters));
        }
        self.read_heads(&[ledger]).await?;
        Ok(self.heads.lock().get(&ledger).cloned().unwrap_or_default())
    }

    /// Reads many heads in few calls, ahead of their use.
    pub async fn read_heads(&self, ledgers: &[LedgerNumber]) -> Result<()> {
        let mut unread: Vec<LedgerNumber> =
            ledgers.iter().copied().filter(|id| !self.heads.lock().contains_key(id)).collect();
        unread.sort_unstable();
        unread.dedup();
        if unread.is_empty() {
            return Ok(());
        }
        let items = self.store.table.get_many(&unread.iter().copied().map(keys::head).collect::<Vec<_>>()).await?;
        for (ledger, item) in unread.into_iter().zip(items) {
            self.heads.lock().entry(ledger).or_insert(Head::from_item(item.as_ref())?);
        }
        Ok(())
    }

    pub(crate) fn pending(&self, ledger: LedgerNumber) -> Option<(&Arc<Catalog>, [Counter; 4])> {
        self.pending.get(&ledger).and_then(|pending| Some((pending.states.last()?, pending.counters)))
    }

    pub(crate) fn pending_at(&self, ledger: LedgerNumber, seq: Seq) -> Option<&Arc<Catalog>> {
        self.pending.get(&ledger)?.states.iter().rfind(|catalog| catalog.seq == seq)
    }

    /// Takes a state that is not committed for the ledger's newest.
    pub(crate) fn assume(&mut self, ledger: LedgerNumber, catalog: Arc<Catalog>, counters: [Counter; 4]) {
        if ledger == DIRECTORY {
            self.set_directory(catalog.clone());
        }
        let pending = Arc::make_mut(&mut self.pending).entry(ledger).or_default();
        pending.states.push(catalog);
        pending.counters = counters;
    }

    /// Whether what has been rehearsed since `start` adds up to no change.
    pub async fn holds_the_same_as(&self, start: &Self) -> Result<bool> {
        for &ledger in self.pending.keys() {
            let before = if ledger == DIRECTORY { start.directory.clone() } else { start.catalog(ledger).await? };
            let now = self.catalog(ledger).await?;
            for_each_kind!(T => {
                if !now.set::<T>().says_the_same(before.set(), |now, before| now.body == before.body)? {
                    return Ok(false);
                }
            });
        }
        Ok(true)
    }

    pub(crate) fn set_directory(&mut self, directory: Arc<Catalog>) {
        self.caller = self.caller.as_ref().and_then(|caller| active_user(&directory, caller.number));
        self.directory = directory;
    }

    pub(crate) async fn catalog_at(&self, ledger: LedgerNumber, seq: Seq) -> Result<Arc<Catalog>> {
        match self.pending_at(ledger, seq) {
            Some(catalog) => Ok(catalog.clone()),
            None => self.store.ledger(ledger).catalog_at(seq).await,
        }
    }

    /// The ledger's newest state.
    pub(crate) async fn catalog(&self, ledger: LedgerNumber) -> Result<Arc<Catalog>> {
        match self.pending(ledger) {
            Some((catalog, _)) => Ok(catalog.clone()),
            None => self.store.ledger(ledger).catalog_since(self.head(ledger).await?.seq).await,
        }
    }
}
