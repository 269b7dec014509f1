//! Parts: what is derived from a segment's rows, in a form that a file can hold. A part is read and cached as a whole.

use std::{any::Any, sync::Arc};

use quick_cache::{OptionsBuilder, Weighter, sync::DefaultLifecycle};
use tantivy::directory::OwnedBytes;
use termvault_model::{Error, Result};

use super::{Segment, entry_hash};

/// What an entry of the cache takes beside its content.
const ENTRY_BYTES: usize = 128;

pub trait Part: Sized + Send + Sync + 'static {
    /// Tells it from other kinds of part with the same name.
    const KIND: &'static str;

    fn open(bytes: OwnedBytes) -> Result<Self>;

    /// About how many bytes it holds.
    fn weight(&self) -> usize;
}

/// How a part is made. Files find it by its name, so raise `LAYOUT` in `checkpoint.rs` if what a name stands for changes.
pub trait Derivation<T> {
    type Part: Part;

    fn name(&self) -> &str;

    /// How many shards a file of so many rows gets. A hash belongs to the shard `hash % shards`.
    fn shards(&self, _rows: usize) -> usize {
        1
    }

    /// The bytes of each shard.
    fn build(&self, segment: &Segment<T>, shards: usize) -> Result<Vec<Vec<u8>>>;

    /// All of it as one part, for use in this process.
    fn derive(&self, segment: &Segment<T>) -> Result<Self::Part> {
        let bytes = self.build(segment, 1)?.pop().ok_or_else(|| Error::internal("A derivation made no part."))?;
        Self::Part::open(OwnedBytes::new(bytes))
    }
}

/// What stands for a derivation in a file's table of contents.
pub(super) fn section_of<T, D: Derivation<T>>(derivation: &D) -> u64 {
    entry_hash(D::Part::KIND, &[derivation.name()])
}

/// Something of one file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    /// By its place.
    Row(usize),
    /// A part or a block of rows, by where it starts.
    Frame(u64),
    /// A part that the file lacks, by its section.
    Derived(u64),
    /// Bytes of a distant file, by the page's number.
    Page(u64),
}

#[derive(Clone)]
struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    bytes: usize,
}

#[derive(Clone)]
struct ByBytes;

impl Weighter<(u64, Piece), Entry> for ByBytes {
    fn weight(&self, _: &(u64, Piece), entry: &Entry) -> u64 {
        (entry.bytes + ENTRY_BYTES) as u64
    }
}

/// All that a process has read of files. They never change, so nothing in it is ever stale.
pub(crate) struct PartCache(quick_cache::sync::Cache<(u64, Piece), Entry, ByBytes, foldhash::fast::RandomState>);

impl PartCache {
    pub(crate) fn new(budget: usize) -> Self {
        // With more shards, a large part might fit in none.
        let mut options = OptionsBuilder::new();
        options.shards(2).estimated_items_capacity(budget / 4096 + 64).weight_capacity(budget as u64);
        let options = options.build().expect("both capacities are set");
        Self(quick_cache::sync::Cache::with_options(options, ByBytes, Default::default(), DefaultLifecycle::default()))
    }

    pub(super) fn get<V: Send + Sync + 'static>(&self, file: u64, piece: Piece) -> Option<Arc<V>> {
        self.0.get(&(file, piece))?.value.downcast().ok()
    }

    pub(super) fn has(&self, file: u64, piece: Piece) -> bool {
        self.0.contains_key(&(file, piece))
    }

    pub(super) fn keep<V: Send + Sync + 'static>(&self, file: u64, piece: Piece, bytes: usize, value: V) -> Arc<V> {
        let value = Arc::new(value);
        self.0.insert((file, piece), Entry { value: value.clone(), bytes });
        value
    }

    pub(crate) fn clear(&self) {
        self.0.clear();
    }

    pub(crate) fn weight(&self) -> usize {
        self.0.weight() as usize
    }
}
