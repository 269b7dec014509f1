//! Termvault's storage: the table, the ledgers in it, their catalogs, blobs and queues.

pub mod aws;
mod blobs;
pub mod catalog;
mod census;
mod change;
mod check;
mod format;
pub mod keys;
pub mod ledger;
pub mod local;
mod numbers;
pub mod queue;
mod repair;
pub mod search;
pub mod segment;
pub mod table;

use std::sync::Arc;

pub use blobs::{BlobInfo, Blobs};
pub use catalog::{Catalog, Set};
pub use change::{Change, Changes, Resident, Stored};
pub use check::Findings;
pub use format::FORMAT;
pub use ledger::{DIRECTORY, Head, Ledger};
pub use queue::{Job, Message, Queue, Queues};
pub use repair::Repair;
pub use table::{Expect, Item, Key, RetryPolicy, Table, TransactionOutcome, Write};
use termvault_model::{Error, LedgerNumber, Number, Result};

/// One process's access to the storage, with its caches. Clones share them.
#[derive(Clone)]
pub struct Store {
    pub table: Table,
    pub blobs: Blobs,
    pub queues: Arc<dyn Queues>,
    cache: Arc<catalog::Cache>,
    numbers: Arc<numbers::Numbers>,
}

impl Store {
    /// Marks an empty table with this release's format, and refuses a newer one.
    pub async fn open(table: Table, blobs: Blobs, queues: Arc<dyn Queues>) -> Result<Self> {
        // Wrong settings must not take a command's ten minutes to show.
        format::check(&table.with_policy(RetryPolicy::REQUEST)).await?;
        Ok(Self { table, blobs, queues, cache: Arc::new(catalog::Cache::from_env()), numbers: Arc::default() })
    }

    /// The same storage and caches, for a caller who tries as long as this policy says.
    pub fn with_policy(&self, policy: RetryPolicy) -> Self {
        Self { table: self.table.with_policy(policy), ..self.clone() }
    }

    /// The same storage, as a process that has just started would see it.
    pub fn with_new_caches(&self) -> Self {
        let cache = Arc::new(catalog::Cache::from_env().paced(self.cache.pace));
        Self { cache, numbers: Arc::default(), ..self.clone() }
    }

    /// The same, with so many bytes for its caches in place of what `TERMVAULT_CACHE_MB` says.
    pub fn with_cache_budget(&self, bytes: usize) -> Self {
        Self { cache: Arc::new(catalog::Cache::new(bytes).paced(self.cache.pace)), ..self.with_new_caches() }
    }

    /// The same, but it writes, merges and collects files after every few changes. For tests.
    pub fn with_tiny_segments(&self) -> Self {
        Self { cache: Arc::new(catalog::Cache::from_env().paced(catalog::Pace::TINY)), ..self.with_new_caches() }
    }

    /// About how many bytes its caches hold.
    pub fn cached_bytes(&self) -> usize {
        self.cache.weight()
    }

    fn files(&self) -> segment::Files {
        let table = self.table.with_policy(RetryPolicy::REQUEST);
        segment::Files {
            table,
            blobs: self.blobs.clone(),
            queues: self.queues.clone(),
            cache: self.cache.parts.clone(),
        }
    }

    fn without_caches(files: &segment::Files) -> Self {
        let segment::Files { table, blobs, queues, .. } = files.clone();
        Self { table, blobs, queues, cache: Arc::new(catalog::Cache::new(0)), numbers: Arc::default() }
    }

    /// The ledger of the repository with this number, or the `DIRECTORY`.
    pub fn ledger(&self, id: LedgerNumber) -> Ledger<'_> {
        Ledger { store: self, id }
    }

    /// A number that no other resource on the server has.
    pub async fn next_number<T>(&self) -> Result<Number<T>> {
        self.numbers.next(&self.table, self.cache.generation()).await.map(Number::new)
    }
}

/// Long work leaves the async threads. Short work is done sooner than another thread could take it.
async fn compute<T: Send + 'static>(is_long: bool, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    if is_long { tokio::task::spawn_blocking(work).await.map_err(Error::internal) } else { Ok(work()) }
}

/// 128 random bits, in hexadecimal.
pub fn random_token() -> String {
    format!("{:032x}", rand::random::<u128>())
}
