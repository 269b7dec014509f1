//! The parts that lists and searches derive from a segment. A segment never changes, so none of them is ever stale.

mod column;
mod index;
mod numbers;
mod rank;
mod sorted;
mod texts;

pub use column::{Column, ColumnBuilder, ColumnOf, Places};
/// A set of places in a segment.
pub use fixedbitset::FixedBitSet as Bits;
pub use index::{Role, Searchable};
pub(crate) use index::{Wholes, Words};
pub use numbers::{Numbers, NumbersOf};
pub use rank::{Hits, Matcher, Tier};
pub use sorted::SortKeys;
use tantivy::directory::OwnedBytes;
use termvault_model::{Error, Result};

/// Two series of bytes as one part.
fn join(mut first: Vec<u8>, second: &[u8]) -> Vec<u8> {
    let length = first.len() as u64;
    first.extend(second);
    first.extend(length.to_le_bytes());
    first
}

fn split(bytes: &OwnedBytes) -> Result<(OwnedBytes, OwnedBytes)> {
    let bounds = bytes.split_last_chunk::<8>().map(|(both, length)| (u64::from_le_bytes(*length) as usize, both.len()));
    let (middle, end) =
        bounds.filter(|(middle, end)| middle <= end).ok_or_else(|| Error::internal("A part is cut short."))?;
    Ok((bytes.slice(0..middle), bytes.slice(middle..end)))
}
