//! A segment: an immutable run of rows, with whatever is derived from them. It is in memory, or in a file.
//!
//! Reading a file blocks the thread. A file that turns out to be missing or damaged is replaced, for as long as the
//! segment lives, by the same rows from the log. So a read fails only if the storage cannot be reached.

mod blocks;
mod file;
mod frame;
mod lookup;
mod memo;
mod pages;
mod parts;
mod recovery;
mod scan;
mod waiting;
mod writer;

use std::sync::{Arc, OnceLock};

pub(crate) use file::{FileContents, Files, SegmentFile, file_path};
pub(crate) use frame::{read_value, write_value};
pub use lookup::{Index, IndexOf, Lookup, LookupBuilder, entry_hash, key_hash};
pub use memo::Memo;
pub use pages::ReadAhead;
pub(crate) use parts::PartCache;
pub use parts::{Derivation, Part};
pub(crate) use scan::Scan;
use termvault_model::{Error, Result, Revision, Row, Seq};
pub use writer::SegmentWriter;

use self::lookup::ByKey;
use crate::Stored;

/// A row's commit and its number. Rows stand in this order.
pub type Position = (Seq, u32);

pub struct Segment<T> {
    file: Option<Box<SegmentFile>>,
    /// Set from the start if there is no file, and otherwise once the file is lost.
    rows: OnceLock<Box<[Row<T>]>>,
    /// About how many bytes its rows take once they are in memory.
    row_bytes: usize,
    /// What has been derived from the rows in memory. The keys stand apart, since every write asks for them.
    keys: OnceLock<Result<Lookup>>,
    memo: Memo,
}

fn position_of<T>(row: &Revision<T>) -> Position {
    (row.seq, row.number.get())
}

/// About how many bytes a row takes in memory.
pub(crate) fn weight_of<T: Stored>(row: &Revision<T>) -> usize {
    size_of::<Revision<T>>() + 64 + row.weight()
}

impl<T: Stored> Segment<T> {
    pub(crate) fn in_memory(mut rows: Vec<Row<T>>) -> Self {
        rows.sort_by_key(|row| row.position());
        let row_bytes = rows.iter().map(|row| weight_of(row)).sum();
        Self {
            file: None,
            rows: rows.into_boxed_slice().into(),
            row_bytes,
            keys: OnceLock::new(),
            memo: Memo::default(),
        }
    }

    pub(crate) fn in_file(file: SegmentFile) -> Self {
        let row_bytes = file.contents.row_bytes;
        Self {
            file: Some(Box::new(file)),
            rows: OnceLock::new(),
            row_bytes,
            keys: OnceLock::new(),
            memo: Memo::default(),
        }
    }

    /// How many rows it has, those that later commits replaced included. A row's place counts from 0 up to this.
    pub fn places(&self) -> usize {
        self.file.as_ref().map_or(self.rows_in_memory().len(), |file| file.contents.rows)
    }

    /// The positions of its first row and its last.
    pub fn span(&self) -> Option<[Position; 2]> {
        let rows = self.rows_in_memory();
        let own = || Some([position_of(rows.first()?), position_of(rows.last()?)]);
        self.file.as_ref().map_or_else(own, |file| Some(file.contents.span))
    }

    pub(crate) fn file(&self) -> Option<&SegmentFile> {
        self.file.as_deref()
    }

    pub(crate) fn row_bytes(&self) -> usize {
        self.row_bytes
    }

    /// About how many bytes it holds on to. Indexes of rows in memory take as much again as those rows.
    pub(crate) fn weight(&self) -> usize {
        self.readable_file().map_or(2 * self.row_bytes, |file| file.contents.weight())
    }

    pub(crate) fn has_lost_its_file(&self) -> bool {
        self.file.is_some() && self.rows.get().is_some()
    }

    /// Whether both have the same rows at the same places.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let ids = self.file().zip(other.file()).map(|(own, other)| (own.contents.id, other.contents.id));
        std::ptr::eq(self, other) || ids.is_some_and(|(own, other)| own == other)
    }

    /// Empty while its rows are in a file.
    pub(crate) fn rows_in_memory(&self) -> &[Row<T>] {
        self.rows.get().map_or(&[], |rows| rows)
    }

    fn readable_file(&self) -> Option<&SegmentFile> {
        self.file().filter(|_| self.rows.get().is_none())
    }

    /// `read` gives `None` if the file is missing or damaged. This gives `None` if the rows are in memory afterwards.
    fn try_file<R>(&self, read: impl FnOnce(&SegmentFile) -> Result<Option<R>>) -> Result<Option<R>> {
        let Some(file) = self.readable_file() else { return Ok(None) };
        let found = read(file)?;
        if found.is_none() {
            file.recover_into(&self.rows)?;
        }
        Ok(found)
    }

    pub fn row(&self, place: usize) -> Result<Row<T>> {
        Ok(self.try_file(|file| file.row(place))?.unwrap_or_else(|| self.rows_in_memory()[place].clone()))
    }

    /// Visits every row with its place, and keeps none in the cache.
    pub fn for_each(&self, mut visit: impl FnMut(usize, &Revision<T>)) -> Result<()> {
        if self.readable_file().is_none() {
            self.rows_in_memory().iter().enumerate().for_each(|(place, row)| visit(place, row));
            return Ok(());
        }
        let mut scan = Scan::of(self);
        (0..self.places()).try_for_each(|place| scan.row(place).map(|row| visit(place, &row)))
    }

    /// What a derivation makes of the rows. It is read from the file if that has it, and otherwise worked out.
    pub fn part<D: Derivation<T>>(&self, derivation: &D) -> Result<Arc<D::Part>> {
        self.shard(derivation, 0)
    }

    /// Of a derivation that a file holds in several shards, the one that has all there is for this hash.
    pub fn shard<D: Derivation<T>>(&self, derivation: &D, hash: u64) -> Result<Arc<D::Part>> {
        let read = |file: &SegmentFile| file.part(parts::section_of(derivation), hash, || derivation.derive(self));
        match self.try_file(read)? {
            Some(part) => Ok(part),
            None => Result::clone(&self.memo.named(derivation.name(), || derivation.derive(self).map(Arc::new))),
        }
    }

    /// The values that a look-up has for this hash. Another entry with the same hash is unlikely, but possible.
    pub fn values_of<D: Derivation<T, Part = Lookup>>(&self, derivation: &D, hash: u64) -> Result<Vec<usize>> {
        let file = self.readable_file();
        if file.is_some_and(|file| file.misses.has(hash)) {
            return Ok(Vec::new());
        }
        let values: Vec<usize> = self.shard(derivation, hash)?.values_of(hash).collect();
        if let Some(file) = file.filter(|_| values.is_empty()) {
            file.misses.add(hash);
        }
        Ok(values)
    }

    /// The places of the rows whose key has this `key_hash`.
    pub fn places_of_key(&self, hash: u64) -> Result<Vec<usize>> {
        if self.readable_file().is_some() {
            return self.values_of(&ByKey, hash);
        }
        let keys = self.keys.get_or_init(|| ByKey.derive(self));
        Ok(keys.as_ref().map_err(Error::clone)?.values_of(hash).collect())
    }
}
