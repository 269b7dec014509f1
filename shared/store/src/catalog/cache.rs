//! The catalogs that a process keeps, within a budget of memory.

use std::sync::Arc;

use foldhash::HashMap;
use parking_lot::Mutex;
use termvault_model::{LedgerNumber, Seq};

use super::Catalog;
use crate::{DIRECTORY, Stored, for_each_kind};

/// How many states of one ledger are kept beside its newest.
const OLDER_STATES: usize = 16;
const DEFAULT_MEGABYTES: usize = 768;

pub(crate) struct Cache {
    budget: usize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    ledgers: HashMap<LedgerNumber, Entry>,
    generation: u64,
    clock: u64,
    weight: usize,
}

#[derive(Default)]
struct Entry {
    locks: Locks,
    newest: Option<Arc<Catalog>>,
    /// Least recently used first.
    older: Vec<Arc<Catalog>>,
    /// Changes applied since a checkpoint was read or written.
    unsaved: usize,
    weight: usize,
    used: u64,
}

/// Fair locks, so that a process loads a catalog once, and its writers take turns instead of racing.
#[derive(Clone, Default)]
pub(crate) struct Locks {
    pub(crate) loading: Arc<tokio::sync::Mutex<()>>,
    pub(crate) writing: Arc<tokio::sync::Mutex<()>>,
}

impl Cache {
    pub(crate) fn from_env() -> Self {
        let setting = |name: &str| std::env::var(name).ok().and_then(|text| text.parse::<usize>().ok());
        // The rest of a function's memory is for indexes, loads and replies.
        let share_of_function = setting("AWS_LAMBDA_FUNCTION_MEMORY_SIZE").map(|megabytes| megabytes * 2 / 5);
        let megabytes = setting("TERMVAULT_CACHE_MB").or(share_of_function);
        Self::new(megabytes.unwrap_or(DEFAULT_MEGABYTES).saturating_mul(1 << 20))
    }

    pub(crate) fn new(budget: usize) -> Self {
        Self { budget, state: Mutex::default() }
    }

    pub(crate) fn generation(&self) -> u64 {
        self.state.lock().generation
    }

    /// Forgets every catalog, unless they are of this generation. The locks stay, since they may be held.
    pub(crate) fn enter(&self, generation: u64) {
        let mut state = self.state.lock();
        if state.generation == generation {
            return;
        }
        state.generation = generation;
        state.weight = 0;
        free_elsewhere(state.ledgers.values_mut().flat_map(Entry::empty).collect());
    }

    fn with<R>(&self, ledger: LedgerNumber, work: impl FnOnce(&mut Entry) -> R) -> R {
        let mut state = self.state.lock();
        state.clock += 1;
        let used = state.clock;
        let entry = state.ledgers.entry(ledger).or_default();
        entry.used = used;
        work(entry)
    }

    pub(crate) fn locks(&self, ledger: LedgerNumber) -> Locks {
        self.with(ledger, |entry| entry.locks.clone())
    }

    pub(crate) fn newest(&self, ledger: LedgerNumber) -> Option<Arc<Catalog>> {
        self.with(ledger, |entry| entry.newest.clone())
    }

    /// The state that is the fewest commits away from `seq`.
    pub(crate) fn nearest(&self, ledger: LedgerNumber, seq: Seq) -> Option<Arc<Catalog>> {
        self.with(ledger, |entry| {
            if let Some(place) = entry.older.iter().position(|catalog| catalog.seq == seq) {
                entry.older[place..].rotate_left(1);
            }
            entry.newest.iter().chain(&entry.older).min_by_key(|catalog| catalog.seq.abs_diff(seq)).cloned()
        })
    }

    /// Keeps a catalog that took `changes` to reach from a known state.
    pub(crate) fn keep(&self, ledger: LedgerNumber, catalog: &Arc<Catalog>, changes: usize) {
        // Freeing a large catalog takes a while, so it happens after the lock is released.
        let mut dropped: Vec<Arc<Catalog>> = Vec::new();
        let mut state = self.state.lock();
        if catalog.generation != state.generation {
            return;
        }
        let entry = state.ledgers.entry(ledger).or_default();
        match entry.newest.as_ref().map(|newest| newest.seq.cmp(&catalog.seq)) {
            Some(std::cmp::Ordering::Equal) => return,
            Some(std::cmp::Ordering::Greater) => entry.older.push(catalog.clone()),
            _ => {
                dropped.extend(entry.newest.replace(catalog.clone()));
                entry.unsaved += changes;
            }
        }
        let before = entry.weight;
        entry.weigh();
        while entry.older.len() > OLDER_STATES || (entry.weight > self.budget && entry.older.len() > 1) {
            dropped.push(entry.older.remove(0));
            entry.weigh();
        }
        let after = entry.weight;
        state.weight = state.weight + after - before;
        // Every request needs the directory and then a repository, so neither may push the other out.
        while state.weight > self.budget && ledger != DIRECTORY {
            let may_go = |id: &LedgerNumber| ![ledger, DIRECTORY].contains(id);
            let others = state.ledgers.iter_mut().filter(|(id, entry)| may_go(id) && entry.weight > 0);
            let Some((_, entry)) = others.min_by_key(|(_, entry)| entry.used) else { break };
            let freed = entry.weight;
            free_elsewhere(entry.empty());
            state.weight -= freed;
        }
        drop(state);
    }

    /// The newest catalog, if one row in `fraction` has changed since the last checkpoint.
    pub(crate) fn unsaved(&self, ledger: LedgerNumber, fraction: usize) -> Option<Arc<Catalog>> {
        self.with(ledger, |entry| entry.newest.clone().filter(|catalog| entry.is_due(catalog, fraction)))
    }

    /// The same, for a caller who writes another checkpoint.
    pub(crate) fn take_unsaved(&self, ledger: LedgerNumber, fraction: usize) -> Option<Arc<Catalog>> {
        self.with(ledger, |entry| {
            entry.newest.clone().filter(|catalog| entry.is_due(catalog, fraction)).inspect(|_| entry.unsaved = 0)
        })
    }
}

/// Freeing a large catalog would hold up an async thread.
fn free_elsewhere(catalogs: Vec<Arc<Catalog>>) {
    if !catalogs.is_empty() {
        tokio::task::spawn_blocking(move || drop(catalogs));
    }
}

impl Entry {
    fn is_due(&self, catalog: &Catalog, fraction: usize) -> bool {
        self.unsaved >= (catalog.rows() / fraction).max(256)
    }

    /// Takes all its catalogs out.
    fn empty(&mut self) -> Vec<Arc<Catalog>> {
        self.unsaved = 0;
        self.weight = 0;
        self.newest.take().into_iter().chain(self.older.drain(..)).collect()
    }

    /// States share segments, and each segment counts once.
    fn weigh(&mut self) {
        let mut segments: Vec<(usize, usize)> = Vec::new();
        for catalog in self.newest.iter().chain(&self.older) {
            for_each_kind!(T => {
                let layers = T::set(catalog).layers().iter();
                segments.extend(layers.map(|layer| (Arc::as_ptr(&layer.segment).addr(), layer.segment.weight)));
            });
        }
        segments.sort_unstable();
        segments.dedup();
        self.weight = segments.iter().map(|(_, weight)| weight).sum();
    }
}
