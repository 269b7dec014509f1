//! The catalog: all that a ledger holds at one commit, in memory. It is derived, so losing it loses nothing.

mod cache;
mod checkpoint;
mod indexes;
mod load;
mod segment;
mod set;

pub(crate) use cache::Cache;
pub use checkpoint::CHECKPOINTS;
use foldhash::{HashSet, HashSetExt};
pub use indexes::*;
pub use segment::{Index, Memo, Segment};
pub use set::{Layer, Set};
use termvault_model::{Concept, Counts, Mapping, Owner, Reference, Repo, Row, Seq, Version};

use crate::{Change, Changes, Stored, for_each_kind};

/// The directory's catalog holds the first three kinds, a source's the next two, and a collection's the last.
#[derive(Clone, Default)]
pub struct Catalog {
    pub seq: Seq,
    /// The generation of the store that it was read in.
    pub(crate) generation: u64,
    pub counts: Counts,
    pub owners: Set<Owner>,
    pub repos: Set<Repo>,
    pub versions: Set<Version>,
    pub concepts: Set<Concept>,
    pub mappings: Set<Mapping>,
    pub references: Set<Reference>,
}

impl Catalog {
    /// A selection of a source's content. It belongs to no commit.
    pub fn holding(concepts: Set<Concept>, mappings: Set<Mapping>) -> Self {
        let mut catalog = Self::default();
        let counts = concepts.iter().map(|row| row.counts()).chain(mappings.iter().map(|row| row.counts()));
        counts.for_each(|counts| catalog.count(counts, |total, part| *total += part));
        Self { concepts, mappings, ..catalog }
    }

    pub fn set<T: Stored>(&self) -> &Set<T> {
        T::set(self)
    }

    /// The catalog at `seq`, given all that changed on the way there.
    pub fn after(&self, changes: &Changes, seq: Seq) -> Self {
        let mut next = Self { seq, ..self.clone() };
        for_each_kind!(T => { next.apply(T::changes(changes)) });
        next
    }

    /// A copy for a draft to change. Its edits never set off a large merge.
    pub fn scratch(&self) -> Self {
        let mut copy = self.clone();
        for_each_kind!(T => { T::set_mut(&mut copy).freeze() });
        copy
    }

    pub fn put<T: Stored>(&mut self, row: Row<T>) {
        self.remove::<T>(&row.key());
        self.add(vec![row]);
    }

    pub fn remove<T: Stored>(&mut self, key: &str) {
        if let Some(old) = T::set_mut(self).remove(key) {
            self.count(old.counts(), |total, part| *total -= part);
        }
    }

    fn apply<T: Stored>(&mut self, changes: &[Change<T>]) {
        let mut seen = HashSet::with_capacity(changes.len());
        let mut rows = Vec::with_capacity(changes.len());
        for change in changes.iter().rev().filter(|change| seen.insert(change.key())) {
            self.remove::<T>(&change.key());
            rows.extend(change.row().cloned());
        }
        rows.reverse();
        self.add(rows);
    }

    fn add<T: Stored>(&mut self, rows: Vec<Row<T>>) {
        rows.iter().for_each(|row| self.count(row.counts(), |total, part| *total += part));
        T::set_mut(self).add(rows);
    }

    fn count(&mut self, part: Counts, combine: fn(&mut u64, u64)) {
        combine(&mut self.counts.concepts, part.concepts);
        combine(&mut self.counts.mappings, part.mappings);
        combine(&mut self.counts.references, part.references);
        combine(&mut self.counts.links, part.links);
    }

    /// How many resources it holds, retired ones too.
    pub fn rows(&self) -> usize {
        let mut rows = 0;
        for_each_kind!(T => { rows += T::set(self).len() });
        rows
    }
}
