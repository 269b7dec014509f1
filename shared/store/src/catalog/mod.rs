//! The catalog: all that a ledger holds at one commit. It is derived, so losing it loses nothing.

mod cache;
mod checkpoint;
mod collect;
mod compact;
mod indexes;
mod layer;
mod load;
mod pace;
mod set;
mod upkeep;

use std::time::Instant;

pub(crate) use cache::Cache;
pub use checkpoint::CHECKPOINTS;
pub use compact::{Recipe, Target};
use foldhash::{HashSet, HashSetExt};
pub use indexes::*;
pub use layer::Layer;
pub(crate) use pace::Pace;
pub use set::Set;
use termvault_model::{Concept, Counts, Mapping, Owner, Reference, RegistryEntry, Repo, Result, Row, Seq, Version};

pub use crate::segment::Index;
use crate::{Change, Changes, Stored, for_each_kind, segment::SegmentFile};

/// The directory's catalog holds the first four kinds, a source's the next two, and a collection's the last.
#[derive(Clone, Default)]
pub struct Catalog {
    pub seq: Seq,
    /// The generation of the store that it was read in.
    pub(crate) generation: u64,
    /// The checkpoint that it goes back to.
    basis: Option<Basis>,
    /// How many changes have been laid over that.
    unsaved: usize,
    pub counts: Counts,
    pub owners: Set<Owner>,
    pub repos: Set<Repo>,
    pub versions: Set<Version>,
    pub registry: Set<RegistryEntry>,
    pub concepts: Set<Concept>,
    pub mappings: Set<Mapping>,
    pub references: Set<Reference>,
}

#[derive(Clone, Copy)]
struct Basis {
    /// Random, since one commit may get a second checkpoint.
    id: u64,
    seq: Seq,
    /// When it was found to be current.
    read: Instant,
}

impl Catalog {
    /// A selection of the source that is given as sets, with their counts. It belongs to no commit.
    pub fn holding(&self, concepts: Set<Concept>, mappings: Set<Mapping>, counts: Counts) -> Self {
        Self { basis: self.basis, concepts, mappings, counts, ..Self::default() }
    }

    pub fn set<T: Stored>(&self) -> &Set<T> {
        T::set(self)
    }

    /// The catalog at `seq`, given all that changed on the way there.
    pub fn after(&self, changes: &Changes, seq: Seq) -> Result<Self> {
        let mut next = Self { seq, unsaved: self.unsaved + changes.len(), ..self.clone() };
        for_each_kind!(T => { next.apply(T::changes(changes))? });
        next.concepts.note_erasures(&changes.concepts, seq);
        next.mappings.note_erasures(&changes.mappings, seq);
        Ok(next)
    }

    /// A copy for a draft to change. Its edits never set off a large merge.
    pub fn scratch(&self) -> Self {
        let mut copy = self.clone();
        for_each_kind!(T => { T::set_mut(&mut copy).freeze() });
        copy
    }

    pub fn put<T: Stored>(&mut self, row: Row<T>) -> Result<()> {
        self.remove::<T>(&row.key())?;
        self.add(vec![row]);
        Ok(())
    }

    pub fn remove<T: Stored>(&mut self, key: &str) -> Result<()> {
        if let Some(old) = T::set_mut(self).remove(key)? {
            self.count(old.counts(), |total, part| *total -= part);
        }
        Ok(())
    }

    fn apply<T: Stored>(&mut self, changes: &[Change<T>]) -> Result<()> {
        let mut seen = HashSet::with_capacity(changes.len());
        let mut rows = Vec::with_capacity(changes.len());
        T::set(self).read_ahead(changes.iter().map(Change::key));
        for change in changes.iter().rev().filter(|change| seen.insert(change.key())) {
            self.remove::<T>(&change.key())?;
            rows.extend(change.row().cloned());
        }
        rows.reverse();
        self.add(rows);
        Ok(())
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

    /// Whether it is the directory's or a collection's, whose rows no file holds.
    fn is_resident(&self) -> bool {
        self.rows() > self.concepts.len() + self.mappings.len()
    }

    fn files(&self) -> impl Iterator<Item = &SegmentFile> {
        self.concepts.files().chain(self.mappings.files())
    }

    /// Whether reading one row may take a round trip to the bucket, which is slower than one to the table.
    pub fn has_distant_files(&self) -> bool {
        self.files().next().is_some_and(SegmentFile::is_distant)
    }

    /// Whether it names files that may soon be collected. Whoever keeps it should ask for it anew.
    pub fn is_aged(&self) -> bool {
        self.files().next().is_some() && self.basis.is_some_and(|basis| basis.read.elapsed() > pace::TRUSTED_FOR)
    }

    fn saved_seq(&self) -> Seq {
        self.basis.map_or(0, |basis| basis.seq)
    }

    /// Whether a checkpoint lies between its own and its commit.
    fn can_stand_on(&self, saved: &Self) -> bool {
        self.generation == saved.generation && (self.saved_seq()..=self.seq).contains(&saved.seq)
    }

    /// The same state on the files of a checkpoint that it `can_stand_on`, so that it holds less in memory.
    fn standing_on(&self, saved: &Self) -> Result<Self> {
        let (concepts, concept_changes) = self.concepts.laid_over(&saved.concepts, saved.seq)?;
        let (mappings, mapping_changes) = self.mappings.laid_over(&saved.mappings, saved.seq)?;
        Ok(Self { concepts, mappings, basis: saved.basis, unsaved: concept_changes + mapping_changes, ..self.clone() })
    }
}
