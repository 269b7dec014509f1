//! What one request sees: its caller, the directory, and each ledger as it stood when it was first read.

use std::sync::Arc;

use foldhash::HashMap;
use parking_lot::Mutex;
use termvault_model::{Error, ErrorKind, Number, Owner, RepoUrl, Resource, Result, Row, Seq};
use termvault_store::{Catalog, DIRECTORY, Head, Store, for_each_kind, keys, ledger::Counter};

use crate::{accounts::Grant, directory};

#[derive(Clone)]
pub struct Snapshot {
    pub store: Store,
    pub directory: Arc<Catalog>,
    pub(crate) caller: Option<Row<Owner>>,
    heads: Arc<Mutex<HashMap<Number, Head>>>,
    /// States that are not committed: a draft's, or those of a dry run.
    pending: Arc<HashMap<Number, Pending>>,
}

#[derive(Clone, Default)]
struct Pending {
    /// Oldest first.
    states: Vec<Arc<Catalog>>,
    counters: [Counter; 4],
}

impl Snapshot {
    /// Reads the directory's head, the token and the head of the repository that the request is `about` in one call.
    pub async fn open(store: &Store, token: Option<&str>, about: Option<&RepoUrl>) -> Result<Self> {
        let known = store.ledger(DIRECTORY).cached();
        let guess =
            about.zip(known.as_deref()).and_then(|(url, known)| directory::find(known, url)).map(|row| row.number);
        let wanted: Vec<_> = [Some(keys::head(DIRECTORY)), guess.map(keys::head), token.map(keys::token)]
            .into_iter()
            .flatten()
            .collect();
        let mut items = store.table.get_many(&wanted).await?.into_iter();
        let mut next_head = || Head::from_item(items.next().flatten().as_ref());
        let directory = next_head()?;
        store.follow_generation(&directory);
        let heads = guess.map(|number| Ok((number, next_head()?))).into_iter().collect::<Result<_>>()?;
        let mut snapshot = Self {
            store: store.clone(),
            directory: store.ledger(DIRECTORY).catalog_since(directory.seq).await?,
            caller: None,
            heads: Arc::new(Mutex::new(heads)),
            pending: Arc::default(),
        };
        if token.is_some() {
            let grant = items.next().flatten().map(|item| item.json::<Grant>()).transpose()?;
            let user = grant
                .and_then(|grant| snapshot.active_user(grant.user).filter(|user| user.account.epoch == grant.epoch));
            let refusal =
                || Error::new(ErrorKind::Unauthenticated, "This token is not valid, or was revoked. Log in again.");
            snapshot.caller = Some(user.ok_or_else(refusal)?);
        }
        Ok(snapshot)
    }

    /// The same state for a user who asked earlier. One who has been deactivated since has the rights of nobody.
    pub fn acting_for(mut self, user: Number) -> Self {
        self.caller = self.active_user(user);
        self
    }

    fn active_user(&self, number: Number) -> Option<Row<Owner>> {
        self.owner_by_number(number).filter(|user| user.is_active()).cloned()
    }

    pub async fn head(&self, ledger: Number) -> Result<Head> {
        if let Some((catalog, counters)) = self.pending(ledger) {
            return Ok(Head::unsaved(catalog, counters));
        }
        self.read_heads(&[ledger]).await?;
        Ok(self.heads.lock().get(&ledger).cloned().unwrap_or_default())
    }

    /// Reads many heads in few calls, ahead of their use.
    pub async fn read_heads(&self, ledgers: &[Number]) -> Result<()> {
        let mut unread: Vec<Number> =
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

    pub(crate) fn pending(&self, ledger: Number) -> Option<(&Arc<Catalog>, [Counter; 4])> {
        self.pending.get(&ledger).and_then(|pending| Some((pending.states.last()?, pending.counters)))
    }

    pub(crate) fn pending_at(&self, ledger: Number, seq: Seq) -> Option<&Arc<Catalog>> {
        self.pending.get(&ledger)?.states.iter().rfind(|catalog| catalog.seq == seq)
    }

    /// Takes a state that is not committed for the ledger's newest.
    pub(crate) fn assume(&mut self, ledger: Number, catalog: Arc<Catalog>, counters: [Counter; 4]) {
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
                let (before, now) = (before.set::<T>(), now.set::<T>());
                let is_same = |row: &Row<T>| before.get(&row.key()).is_some_and(|old| old.body == row.body);
                if before.len() != now.len() || !now.iter().all(is_same) {
                    return Ok(false);
                }
            });
        }
        Ok(true)
    }

    pub(crate) fn set_directory(&mut self, directory: Arc<Catalog>) {
        self.directory = directory;
        self.caller = self.caller.as_ref().and_then(|caller| self.active_user(caller.number));
    }

    pub(crate) async fn catalog_at(&self, ledger: Number, seq: Seq) -> Result<Arc<Catalog>> {
        match self.pending_at(ledger, seq) {
            Some(catalog) => Ok(catalog.clone()),
            None => self.store.ledger(ledger).catalog_at(seq).await,
        }
    }

    /// The ledger's newest state.
    pub(crate) async fn catalog(&self, ledger: Number) -> Result<Arc<Catalog>> {
        match self.pending(ledger) {
            Some((catalog, _)) => Ok(catalog.clone()),
            None => self.store.ledger(ledger).catalog_since(self.head(ledger).await?.seq).await,
        }
    }
}
