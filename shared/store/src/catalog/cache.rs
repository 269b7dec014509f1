//! All that a process keeps, within one budget of memory. Half is for catalogs, and half for what it reads of files.

use std::{cmp::Ordering, sync::Arc, time::Instant};

use foldhash::HashMap;
use parking_lot::Mutex;
use termvault_model::{LedgerNumber, Seq};

use super::{Catalog, Pace};
use crate::{
    DIRECTORY, Stored, for_each_kind,
    segment::{Memo, PartCache},
};

/// How many states of one ledger are kept beside its newest.
const OLDER_STATES: usize = 16;
const DEFAULT_MEGABYTES: usize = 384;

pub(crate) struct Cache {
    /// For the catalogs.
    budget: usize,
    state: Mutex<State>,
    pub(crate) parts: Arc<PartCache>,
    pub(crate) pace: Pace,
}

#[derive(Default)]
struct State {
    ledgers: HashMap<LedgerNumber, Entry>,
    /// What others derive from the store, and keep within bounds themselves.
    memo: Arc<Memo>,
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
    /// The last checkpoint of a source that was read or written.
    saved: Option<Arc<Catalog>>,
    looked: Option<Instant>,
    /// When a checkpoint was last asked for, and how many changes were unsaved then.
    asked: Option<(Instant, usize)>,
    weight: usize,
    used: u64,
}

/// Fair locks, so that a process loads a catalog once, and its writers take turns instead of racing.
#[derive(Clone, Default)]
pub(crate) struct Locks {
    pub(crate) loading: Arc<tokio::sync::Mutex<()>>,
    pub(crate) writing: Arc<tokio::sync::Mutex<()>>,
    pub(crate) saving: Arc<tokio::sync::Mutex<()>>,
}

fn basis_read(catalog: &Catalog) -> Option<Instant> {
    catalog.basis.map(|basis| basis.read)
}

impl Cache {
    pub(crate) fn from_env() -> Self {
        let setting = |name: &str| std::env::var(name).ok().and_then(|text| text.parse::<usize>().ok());
        // The rest of a function's memory is for its work and its replies.
        let share_of_function = setting("AWS_LAMBDA_FUNCTION_MEMORY_SIZE").map(|megabytes| megabytes * 2 / 5);
        let megabytes = setting("TERMVAULT_CACHE_MB").or(share_of_function);
        let pace = if setting("TERMVAULT_TINY_SEGMENTS") == Some(1) { Pace::TINY } else { Pace::USUAL };
        Self::new(megabytes.unwrap_or(DEFAULT_MEGABYTES).saturating_mul(1 << 20)).paced(pace)
    }

    pub(crate) fn new(budget: usize) -> Self {
        Self {
            budget: budget / 2,
            state: Mutex::default(),
            parts: Arc::new(PartCache::new(budget / 2)),
            pace: Pace::USUAL,
        }
    }

    pub(crate) fn paced(self, pace: Pace) -> Self {
        Self { pace, ..self }
    }

    pub(crate) fn weight(&self) -> usize {
        self.state.lock().weight + self.parts.weight()
    }

    pub(crate) fn memo(&self) -> Arc<Memo> {
        self.state.lock().memo.clone()
    }

    pub(crate) fn generation(&self) -> u64 {
        self.state.lock().generation
    }

    /// Forgets everything, unless it is of this generation. The locks stay, since they may be held.
    pub(crate) fn enter(&self, generation: u64) {
        let mut state = self.state.lock();
        if state.generation == generation {
            return;
        }
        state.generation = generation;
        state.weight = 0;
        state.memo = Arc::default();
        free_elsewhere(state.ledgers.values_mut().flat_map(Entry::empty).collect());
        self.parts.clear();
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
            entry.older.retain(|catalog| !catalog.is_aged());
            if let Some(place) = entry.older.iter().position(|catalog| catalog.seq == seq) {
                entry.older[place..].rotate_left(1);
            }
            entry.newest.iter().chain(&entry.older).min_by_key(|catalog| catalog.seq.abs_diff(seq)).cloned()
        })
    }

    pub(crate) fn keep(&self, ledger: LedgerNumber, catalog: &Arc<Catalog>) {
        self.change(ledger, catalog.generation, |entry, dropped| {
            match entry.newest.as_ref().map(|newest| (newest.seq.cmp(&catalog.seq), basis_read(newest))) {
                Some((Ordering::Equal, read)) if read >= basis_read(catalog) => {}
                Some((Ordering::Greater, _)) => entry.older.push(catalog.clone()),
                _ => dropped.extend(entry.newest.replace(catalog.clone())),
            }
        });
    }

    /// Takes note of the ledger's newest checkpoint. It becomes the newest catalog if it is ahead of that.
    pub(super) fn keep_checkpoint(&self, ledger: LedgerNumber, saved: &Arc<Catalog>) {
        let id_of = |catalog: &Catalog| catalog.basis.map(|basis| basis.id);
        self.change(ledger, saved.generation, |entry, dropped| {
            let is_known = |known: &Arc<Catalog>| id_of(known) == id_of(saved) && !known.is_aged();
            if entry.saved.as_ref().is_some_and(is_known) {
                return;
            }
            if entry.newest.as_ref().is_none_or(|newest| newest.seq < saved.seq) {
                dropped.extend(entry.newest.replace(saved.clone()));
            }
            if !saved.is_resident() {
                entry.asked = entry.asked.map(|(asked, _)| (asked, 0));
                dropped.extend(entry.saved.replace(saved.clone()));
                // Those that hold much in memory are reached again from the files.
                dropped.extend(entry.older.extract_if(.., |older| older.unsaved >= self.pace.changes));
            }
        });
    }

    /// A checkpoint that the catalog can stand on, and does not yet.
    pub(super) fn newer_checkpoint(&self, ledger: LedgerNumber, catalog: &Catalog) -> Option<Arc<Catalog>> {
        let saved = self.with(ledger, |entry| entry.saved.clone());
        saved.filter(|saved| basis_read(saved) > basis_read(catalog) && catalog.can_stand_on(saved))
    }

    /// Changes what is kept of a ledger, and then makes room for that.
    fn change(&self, ledger: LedgerNumber, generation: u64, change: impl FnOnce(&mut Entry, &mut Vec<Arc<Catalog>>)) {
        // Freeing a large catalog takes a while, so it happens after the lock is released.
        let mut dropped: Vec<Arc<Catalog>> = Vec::new();
        let mut state = self.state.lock();
        if generation != state.generation {
            return;
        }
        let entry = state.ledgers.entry(ledger).or_default();
        let before = entry.weight;
        change(entry, &mut dropped);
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

    /// Whether it is time to look for a newer checkpoint.
    pub(super) fn take_turn_to_look(&self, ledger: LedgerNumber) -> bool {
        self.with(ledger, |entry| {
            let is_time = entry.looked.is_none_or(|looked| looked.elapsed() >= self.pace.pause);
            entry.looked = if is_time { Some(Instant::now()) } else { entry.looked };
            is_time
        })
    }

    /// Whether it is time to ask for a checkpoint: the newest catalog needs one, and has changed enough since the last time.
    pub(super) fn take_turn_to_ask(&self, ledger: LedgerNumber) -> bool {
        self.with(ledger, |entry| {
            let Some(newest) = &entry.newest else { return false };
            let uncovered = newest.unsaved.saturating_sub(entry.asked.map_or(0, |(_, unsaved)| unsaved));
            let is_due = uncovered >= newest.changes_per_checkpoint(self.pace) || newest.has_doubtful_files();
            let is_time = is_due && entry.asked.is_none_or(|(asked, _)| asked.elapsed() >= self.pace.pause);
            entry.asked = if is_time { Some((Instant::now(), newest.unsaved)) } else { entry.asked };
            is_time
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
    /// Takes all its catalogs out.
    fn empty(&mut self) -> Vec<Arc<Catalog>> {
        (self.looked, self.asked, self.weight) = (None, None, 0);
        self.newest.take().into_iter().chain(self.saved.take()).chain(self.older.drain(..)).collect()
    }

    /// States share segments, and each segment counts once.
    fn weigh(&mut self) {
        let mut segments: Vec<(usize, usize)> = Vec::new();
        for catalog in self.newest.iter().chain(&self.older).chain(&self.saved) {
            for_each_kind!(T => {
                let layers = T::set(catalog).layers().iter();
                segments.extend(layers.map(|layer| (Arc::as_ptr(&layer.segment).addr(), layer.segment.weight())));
            });
        }
        segments.sort_unstable();
        segments.dedup();
        self.weight = segments.iter().map(|(_, weight)| weight).sum();
    }
}
