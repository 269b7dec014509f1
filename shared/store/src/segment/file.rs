//! A segment's file: frames of rows, and then frames of parts. Its table of contents is in the checkpoint that names it,
//! which saves a new process one round trip.
//!
//! Whatever reads the file gives `None` if it is missing or damaged.

use std::{ops::Range, sync::Arc};

use foldhash::HashMap;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use tantivy::directory::OwnedBytes;
use termvault_model::{LedgerNumber, Result, Row, Seq};

use super::{
    Part, Position,
    blocks::Block,
    frame,
    lookup::RecentMisses,
    pages::Appetite,
    parts::{PartCache, Piece},
    waiting::wait_for,
    weight_of,
};
use crate::{Blobs, Queues, Stored, Table, catalog::CHECKPOINTS};

/// A file is verified so many bytes at a time.
const VERIFIED_AT_ONCE: u64 = 4 << 20;

/// The file holds exactly the rows that were live at the commit `at` and stand within `span`. That is enough to get
/// them from the log again.
#[derive(Serialize, Deserialize)]
pub(crate) struct FileContents {
    /// Random, and its name.
    pub(crate) id: u64,
    pub(super) at: Seq,
    pub(super) span: [Position; 2],
    pub(super) rows: usize,
    pub(super) row_bytes: usize,
    pub(super) size: u64,
    /// The place of each block's first row.
    pub(super) first_places: Vec<u32>,
    /// Where each block starts, and where the last ends.
    pub(super) blocks: Vec<u64>,
    /// The same for the shards of each derivation.
    pub(super) sections: HashMap<u64, Vec<u64>>,
}

impl FileContents {
    pub(super) fn weight(&self) -> usize {
        1024 + 12 * self.blocks.len() + self.sections.values().map(|bounds| 64 + 8 * bounds.len()).sum::<usize>()
    }

    /// The bytes of the block that has this place, and the row's index in that block.
    pub(super) fn block_of(&self, place: usize) -> (Range<u64>, usize) {
        let block = self.first_places.partition_point(|first| *first as usize <= place) - 1;
        (self.blocks[block]..self.blocks[block + 1], place - self.first_places[block] as usize)
    }

    pub(super) fn shard_of(&self, section: u64, hash: u64) -> Option<Range<u64>> {
        let bounds = self.sections.get(&section)?;
        let shard = (hash % (bounds.len() as u64 - 1)) as usize;
        Some(bounds[shard]..bounds[shard + 1])
    }
}

/// What a file needs of a store. It is not the store itself, whose cache holds the file.
#[derive(Clone)]
pub(crate) struct Files {
    pub(crate) table: Table,
    pub(crate) blobs: Blobs,
    pub(crate) queues: Arc<dyn Queues>,
    pub(crate) cache: Arc<PartCache>,
}

pub(crate) struct SegmentFile {
    pub(crate) contents: Arc<FileContents>,
    pub(super) ledger: LedgerNumber,
    pub(super) path: String,
    pub(super) files: Files,
    pub(super) misses: RecentMisses,
    pub(super) appetite: Mutex<Appetite>,
    /// Held by whoever reads its rows from the log.
    pub(super) recovering: Mutex<()>,
}

pub(crate) fn file_path(ledger: LedgerNumber, id: u64) -> String {
    format!("{CHECKPOINTS}/{ledger}/{id:016x}.segment")
}

impl SegmentFile {
    pub(crate) fn new(files: Files, ledger: LedgerNumber, contents: Arc<FileContents>) -> Self {
        let path = file_path(ledger, contents.id);
        let misses = RecentMisses::default();
        Self { contents, ledger, path, files, misses, appetite: Mutex::default(), recovering: Mutex::default() }
    }

    pub(crate) fn is_distant(&self) -> bool {
        !self.files.blobs.is_folder()
    }

    /// Past the cache.
    pub(super) fn read_directly(&self, range: Range<u64>) -> Result<Option<OwnedBytes>> {
        if !self.is_distant() {
            return Ok(self.files.blobs.read_from_folder(&self.path, range)?.map(OwnedBytes::new));
        }
        let (blobs, path) = (self.files.blobs.clone(), self.path.clone());
        let bytes = wait_for(async move { blobs.get_range(&path, range).await })??;
        Ok(bytes.map(|bytes| OwnedBytes::new(Vec::from(bytes))))
    }

    pub(super) fn unpack(&self, start: u64, frame: OwnedBytes) -> Option<OwnedBytes> {
        frame::unpack(self.contents.id ^ start, frame)
    }

    fn frame(&self, range: Range<u64>) -> Result<Option<OwnedBytes>> {
        let start = range.start;
        let frame = if self.is_distant() { self.read_through_pages(range)? } else { self.read_directly(range)? };
        Ok(frame.and_then(|frame| self.unpack(start, frame)))
    }

    pub(super) fn row<T: Stored>(&self, place: usize) -> Result<Option<Row<T>>> {
        let (cache, id) = (&self.files.cache, self.contents.id);
        if let Some(row) = cache.get(id, Piece::Row(place)) {
            return Ok(Some(row));
        }
        let (range, index) = self.contents.block_of(place);
        let piece = Piece::Frame(range.start);
        let block = match cache.get::<Block>(id, piece) {
            Some(block) => Some(block),
            None => self.frame(range)?.map(|bytes| cache.keep(id, piece, bytes.len(), Block(bytes))),
        };
        let row = block.and_then(|block| block.row::<T>(index));
        Ok(row.map(|row| cache.keep(id, Piece::Row(place), weight_of(&row), row)))
    }

    /// `derive` makes a part that the file was written without.
    pub(super) fn part<P: Part>(
        &self,
        section: u64,
        hash: u64,
        derive: impl FnOnce() -> Result<P>,
    ) -> Result<Option<Arc<P>>> {
        let (cache, id) = (&self.files.cache, self.contents.id);
        let range = self.contents.shard_of(section, hash);
        if range.as_ref().is_some_and(Range::is_empty) {
            return Ok(P::open(OwnedBytes::empty()).ok().map(Arc::new));
        }
        let piece = range.as_ref().map_or(Piece::Derived(section), |range| Piece::Frame(range.start));
        if let Some(part) = cache.get(id, piece) {
            return Ok(Some(part));
        }
        let part = match range {
            Some(range) => self.frame(range)?.and_then(|bytes| P::open(bytes).ok()),
            None => Some(derive()?),
        };
        Ok(part.map(|part| cache.keep(id, piece, part.weight(), part)))
    }

    /// Reads all of it, and tells whether every frame is sound.
    pub(crate) fn is_sound(&self) -> Result<bool> {
        let contents = &self.contents;
        let mut bounds: Vec<u64> = contents.sections.values().chain([&contents.blocks]).flatten().copied().collect();
        bounds.sort_unstable();
        bounds.dedup();
        let mut rest = bounds.as_slice();
        while let [start, _, ..] = *rest {
            let last = rest.partition_point(|bound| *bound <= start + VERIFIED_AT_ONCE).max(2) - 1;
            let Some(bytes) = self.read_directly(start..rest[last])? else { return Ok(false) };
            let frame_at = |bounds: &[u64]| bytes.slice((bounds[0] - start) as usize..(bounds[1] - start) as usize);
            if rest[..=last].windows(2).any(|bounds| self.unpack(bounds[0], frame_at(bounds)).is_none()) {
                return Ok(false);
            }
            rest = &rest[last..];
        }
        Ok(true)
    }
}
