//! A block: some consecutive rows, each of which can be decoded alone.
//!
//! It is the rows as postcard, then where each ends, then their count. The numbers take four bytes each.

use serde::{Serialize, de::DeserializeOwned};
use tantivy::directory::OwnedBytes;
use termvault_model::{Error, Result, Revision};

/// A larger block compresses better, and makes reading one row slower.
const BLOCK_BYTES: usize = 16 * 1024;

#[derive(Default)]
pub(super) struct BlockBuilder {
    rows: Vec<u8>,
    ends: Vec<u32>,
}

impl BlockBuilder {
    pub(super) fn add<T: Serialize>(&mut self, row: &Revision<T>) -> Result<()> {
        self.rows = postcard::to_extend(row, std::mem::take(&mut self.rows)).map_err(Error::internal)?;
        self.ends.push(self.rows.len() as u32);
        Ok(())
    }

    pub(super) fn is_full(&self) -> bool {
        self.rows.len() >= BLOCK_BYTES
    }

    pub(super) fn finish(Self { mut rows, ends }: Self) -> Vec<u8> {
        rows.extend(ends.iter().chain(&[ends.len() as u32]).flat_map(|number| number.to_le_bytes()));
        rows
    }
}

pub(super) struct Block(pub(super) OwnedBytes);

impl Block {
    /// `None` if it has no such row.
    pub(super) fn row<T: DeserializeOwned>(&self, index: usize) -> Option<Revision<T>> {
        let (rest, count) = self.0.split_last_chunk::<4>()?;
        let (rows, ends) = rest.split_at_checked(rest.len().checked_sub(4 * u32::from_le_bytes(*count) as usize)?)?;
        let end_of = |index: usize| Some(u32::from_le_bytes(*ends.as_chunks::<4>().0.get(index)?) as usize);
        let start = index.checked_sub(1).map_or(Some(0), end_of)?;
        postcard::from_bytes(rows.get(start..end_of(index)?)?).ok()
    }
}
