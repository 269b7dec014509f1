//! Look-ups: from the hash of an entry to the places of the rows that have it.
//!
//! They are not tantivy's term dictionaries, which must be read whole or take two reads and microseconds for each
//! term. A shard of hashes is one small read, and an import asks every segment a dozen times for each line.

use std::{
    marker::PhantomData,
    sync::atomic::{AtomicU64, Ordering},
};

use tantivy::directory::OwnedBytes;
use termvault_model::{Result, Revision};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::{Derivation, Part, Segment};
use crate::Stored;

/// A hash and a value.
const ENTRY_BYTES: usize = 12;
const SHARD_ROWS: usize = 2048;

/// A way to find rows by something other than their key. A row may have any number of entries.
pub trait Index<T>: 'static {
    const NAME: &'static str;

    fn entries(row: &Revision<T>, emit: &mut dyn FnMut(&[&str]));
}

/// It is the same in every process and release. The look-up's name is part of it.
pub fn entry_hash(name: &str, entry: &[&str]) -> u64 {
    entry.iter().fold(xxh3_64(name.as_bytes()), |seed, text| xxh3_64_with_seed(text.as_bytes(), seed))
}

pub fn key_hash(key: &str) -> u64 {
    xxh3_64(key.as_bytes())
}

pub struct Lookup {
    /// In the order of their hashes.
    entries: OwnedBytes,
    /// Where each of as many equal ranges of hashes starts, which spares a search most of its cache misses.
    starts: Vec<u32>,
}

fn hash_in(entry: &[u8; ENTRY_BYTES]) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|at| entry[at]))
}

fn value_in(entry: &[u8; ENTRY_BYTES]) -> usize {
    u32::from_le_bytes(std::array::from_fn(|at| entry[8 + at])) as usize
}

fn range_of(hash: u64, ranges: usize) -> usize {
    (((hash >> 32) * ranges as u64) >> 32) as usize
}

impl Part for Lookup {
    const KIND: &'static str = "lookup";

    fn open(entries: OwnedBytes) -> Result<Self> {
        let (all, _) = entries.as_chunks::<ENTRY_BYTES>();
        let ranges = all.len() / 8 + 1;
        let mut starts = Vec::with_capacity(ranges + 1);
        for (entry, at) in all.iter().zip(0..) {
            starts.resize(range_of(hash_in(entry), ranges) + 1, at);
        }
        starts.resize(ranges + 1, all.len() as u32);
        Ok(Self { entries, starts })
    }

    fn weight(&self) -> usize {
        self.entries.len() + size_of_val(self.starts.as_slice())
    }
}

impl Lookup {
    pub(super) fn values_of(&self, hash: u64) -> impl Iterator<Item = usize> {
        let range = range_of(hash, self.starts.len() - 1);
        let near = &self.entries.as_chunks().0[self.starts[range] as usize..self.starts[range + 1] as usize];
        let from = &near[near.partition_point(|entry| hash_in(entry) < hash)..];
        from.iter().take_while(move |entry| hash_in(entry) == hash).map(value_in)
    }
}

pub struct LookupBuilder(Vec<Vec<(u64, u32)>>);

impl LookupBuilder {
    /// How many shards suit a look-up with about one entry for each of so many rows.
    pub fn shards_for(rows: usize) -> usize {
        rows / SHARD_ROWS + 1
    }

    pub fn new(shards: usize) -> Self {
        Self(vec![Vec::new(); shards])
    }

    pub fn add(&mut self, hash: u64, value: usize) {
        let shard = hash % self.0.len() as u64;
        self.0[shard as usize].push((hash, value as u32));
    }

    pub fn finish(self) -> Vec<Vec<u8>> {
        let bytes_of = |mut entries: Vec<(u64, u32)>| {
            entries.sort_unstable();
            entries.dedup();
            let mut bytes = Vec::with_capacity(entries.len() * ENTRY_BYTES);
            for (hash, value) in entries {
                bytes.extend(hash.to_le_bytes());
                bytes.extend(value.to_le_bytes());
            }
            bytes
        };
        self.0.into_iter().map(bytes_of).collect()
    }
}

pub(super) struct ByKey;

impl<T: Stored> Derivation<T> for ByKey {
    type Part = Lookup;

    fn name(&self) -> &str {
        "key"
    }

    fn shards(&self, rows: usize) -> usize {
        LookupBuilder::shards_for(rows)
    }

    fn build(&self, segment: &Segment<T>, shards: usize) -> Result<Vec<Vec<u8>>> {
        let mut lookup = LookupBuilder::new(shards);
        segment.for_each(|place, row| lookup.add(key_hash(&row.key()), place))?;
        Ok(lookup.finish())
    }
}

/// The look-up for an `Index`.
pub struct IndexOf<I>(PhantomData<fn() -> I>);

impl<I> Default for IndexOf<I> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T: Stored, I: Index<T>> Derivation<T> for IndexOf<I> {
    type Part = Lookup;

    fn name(&self) -> &str {
        I::NAME
    }

    fn shards(&self, rows: usize) -> usize {
        LookupBuilder::shards_for(rows)
    }

    fn build(&self, segment: &Segment<T>, shards: usize) -> Result<Vec<Vec<u8>>> {
        let mut lookup = LookupBuilder::new(shards);
        segment.for_each(|place, row| I::entries(row, &mut |entry| lookup.add(entry_hash(I::NAME, entry), place)))?;
        Ok(lookup.finish())
    }
}

/// The last few hashes that a file did not have. A write asks for its new key again and again.
#[derive(Default)]
pub(super) struct RecentMisses([AtomicU64; 16]);

impl RecentMisses {
    fn slot(&self, hash: u64) -> &AtomicU64 {
        &self.0[(hash >> 60) as usize]
    }

    pub(super) fn has(&self, hash: u64) -> bool {
        hash != 0 && self.slot(hash).load(Ordering::Relaxed) == hash
    }

    pub(super) fn add(&self, hash: u64) {
        self.slot(hash).store(hash, Ordering::Relaxed);
    }
}
