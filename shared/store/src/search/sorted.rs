//! A sort key for each row: a tantivy dictionary of the distinct keys, and a fast field with each row's rank among them.

use tantivy::directory::OwnedBytes;
use tantivy_sstable::Dictionary;
use termvault_model::{Error, Result};

use super::{Numbers, join, split};
use crate::segment::Part;

pub struct SortKeys {
    keys: Dictionary,
    /// They order the rows of one segment. Those of two are compared by their keys.
    pub ranks: Numbers,
    bytes: usize,
}

impl Part for SortKeys {
    const KIND: &'static str = "sort keys";

    fn open(bytes: OwnedBytes) -> Result<Self> {
        let (keys, ranks) = split(&bytes)?;
        Ok(Self {
            keys: Dictionary::from_bytes(keys).map_err(Error::internal)?,
            ranks: Numbers::open(ranks)?,
            bytes: bytes.len(),
        })
    }

    fn weight(&self) -> usize {
        self.bytes
    }
}

impl SortKeys {
    /// From the keys by place.
    pub fn build(keys: &[Vec<u8>]) -> Result<Vec<u8>> {
        let mut places: Vec<usize> = (0..keys.len()).collect();
        places.sort_unstable_by_key(|place| &keys[*place]);
        let mut distinct = <Dictionary>::builder(Vec::new()).map_err(Error::internal)?;
        // Each key that is looked up costs a walk through its block.
        distinct.set_block_len(1024);
        let mut ranks = vec![0; keys.len()];
        for (equals, rank) in places.chunk_by(|one, other| keys[*one] == keys[*other]).zip(0..) {
            distinct.insert(&keys[equals[0]], &()).map_err(Error::internal)?;
            equals.iter().for_each(|place| ranks[*place] = rank);
        }
        Ok(join(distinct.finish().map_err(Error::internal)?, &Numbers::build(&ranks)?))
    }

    /// The keys of these rows, in the same order.
    pub fn of(&self, places: &[usize]) -> Result<Vec<Vec<u8>>> {
        let mut ranked: Vec<(u64, usize)> = places.iter().map(|place| self.ranks.at(*place)).zip(0..).collect();
        ranked.sort_unstable();
        let ranks: Vec<u64> = ranked.iter().map(|(rank, _)| *rank).collect();
        let mut keys = vec![Vec::new(); places.len()];
        let mut indexes = ranked.iter().map(|(_, index)| *index);
        let keep = |key: &[u8]| indexes.next().into_iter().for_each(|index| keys[index] = key.into());
        self.keys.sorted_ords_to_term_cb(&ranks, keep).map_err(Error::internal)?;
        Ok(keys)
    }
}
