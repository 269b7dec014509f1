//! The resources of one kind at one commit. A changed set shares nearly all its memory with the old one.
//!
//! It is a small log-structured merge tree: each change masks the row that it replaces and adds a short segment, and
//! a segment is merged into the one before it once it reaches a quarter of that one's size.

use std::sync::Arc;

use termvault_model::{Resource, Row};

use super::segment::{Index, Memo, Segment};

const MERGE_RATIO: usize = 4;

/// A segment, less the rows that later ones replaced.
pub struct Layer<T> {
    pub segment: Arc<Segment<T>>,
    /// A bit for each row that no longer counts. It is only as long as it needs to be.
    masked: Arc<Vec<u64>>,
    live: usize,
}

pub struct Set<T> {
    layers: Arc<Vec<Layer<T>>>,
    /// The first so many layers are never merged.
    floor: usize,
    memo: Arc<Memo>,
}

impl<T> Clone for Layer<T> {
    fn clone(&self) -> Self {
        Self { segment: self.segment.clone(), masked: self.masked.clone(), live: self.live }
    }
}

impl<T> Clone for Set<T> {
    fn clone(&self) -> Self {
        Self { layers: self.layers.clone(), floor: self.floor, memo: self.memo.clone() }
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self { layers: Arc::default(), floor: 0, memo: Arc::default() }
    }
}

impl<T: Resource> Layer<T> {
    fn new(rows: Vec<Row<T>>) -> Self {
        Self { live: rows.len(), segment: Arc::new(Segment::new(rows)), masked: Arc::default() }
    }

    pub fn is_live(&self, place: usize) -> bool {
        self.masked.get(place / 64).is_none_or(|word| word >> (place % 64) & 1 == 0)
    }

    /// Bit `place % 64` of word `place / 64` is set for each row that is not live. Missing words are zero.
    pub fn masked(&self) -> &[u64] {
        &self.masked
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &Row<T>> {
        self.segment.rows().iter().enumerate().filter(|(place, _)| self.is_live(*place)).map(|(_, row)| row)
    }

    fn mask(&mut self, place: usize) {
        let masked = Arc::make_mut(&mut self.masked);
        masked.resize(masked.len().max(place / 64 + 1), 0);
        masked[place / 64] |= 1 << (place % 64);
        self.live -= 1;
    }
}

impl<T: Resource> FromIterator<Row<T>> for Set<T> {
    /// The keys must all differ.
    fn from_iter<I: IntoIterator<Item = Row<T>>>(rows: I) -> Self {
        let mut set = Self::default();
        set.add(rows.into_iter().collect());
        set
    }
}

impl<T: Resource> Set<T> {
    pub fn len(&self) -> usize {
        self.layers.iter().map(|layer| layer.live).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn layers(&self) -> &[Layer<T>] {
        &self.layers
    }

    /// Each layer is in the order of last update. The layers are too, unless the set was wound back to a version.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Row<T>> {
        self.layers.iter().flat_map(Layer::rows)
    }

    /// What has been derived from exactly this set. Any change starts a new one.
    pub fn memo(&self) -> &Memo {
        &self.memo
    }

    fn locate(&self, key: &str) -> Option<(usize, usize)> {
        self.layers.iter().enumerate().rev().find_map(|(depth, layer)| {
            layer.segment.place_of(key).filter(|place| layer.is_live(*place)).map(|place| (depth, place))
        })
    }

    pub fn get(&self, key: &str) -> Option<&Row<T>> {
        self.locate(key).map(|(depth, place)| &self.layers[depth].segment.rows()[place])
    }

    /// The rows that have this entry in the index `I`.
    pub fn find<I: Index<T>>(&self, entry: &[&str]) -> Vec<&Row<T>> {
        let mut rows = Vec::new();
        for layer in self.layers.iter() {
            let keep = |place| rows.extend(layer.is_live(place).then(|| &layer.segment.rows()[place]));
            layer.segment.find::<I>(entry, keep);
        }
        rows
    }

    /// The rows that pass the test. They stay in their segments, so no index has to be built again.
    pub fn filtered(&self, keep: impl Fn(&Row<T>) -> bool) -> Self {
        let mut layers = self.layers.to_vec();
        for layer in &mut layers {
            for (place, row) in layer.segment.clone().rows().iter().enumerate() {
                if layer.is_live(place) && !keep(row) {
                    layer.mask(place);
                }
            }
        }
        layers.retain(|layer| layer.live > 0);
        Self { floor: layers.len(), layers: Arc::new(layers), memo: Arc::default() }
    }

    /// Adds rows whose keys the set does not hold.
    pub fn with(mut self, rows: Vec<Row<T>>) -> Self {
        self.add(rows);
        self
    }

    pub(super) fn remove(&mut self, key: &str) -> Option<Row<T>> {
        let (depth, place) = self.locate(key)?;
        let layer = &mut self.layers_mut()[depth];
        layer.mask(place);
        Some(layer.segment.rows()[place].clone())
    }

    /// Adds rows whose keys the set does not hold.
    pub(super) fn add(&mut self, rows: Vec<Row<T>>) {
        if rows.is_empty() {
            return;
        }
        let floor = self.floor;
        let layers = self.layers_mut();
        let mut first = layers.len();
        let mut size = rows.len();
        while first > floor && size * MERGE_RATIO >= layers[first - 1].live {
            first -= 1;
            size += layers[first].live;
        }
        let mut merged = Vec::with_capacity(size);
        for layer in layers.drain(first..) {
            merged.extend(layer.rows().cloned());
        }
        merged.extend(rows);
        layers.push(Layer::new(merged));
    }

    /// Keeps what is there now out of later merges, for a set that will soon be thrown away.
    pub(super) fn freeze(&mut self) {
        self.floor = self.layers.len();
    }

    fn layers_mut(&mut self) -> &mut Vec<Layer<T>> {
        self.memo = Arc::default();
        Arc::make_mut(&mut self.layers)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::{prelude::*, test_runner::RngSeed};
    use termvault_model::{Code, Concept, Mnemonic, Number, Revision, Stamp, Time};

    use super::*;
    use crate::catalog::ByParent;

    fn row(key: u64, parent: u64, seq: u64) -> Row<Concept> {
        let stamp = Stamp { by: Mnemonic::parse("u").unwrap(), at: Time(0) };
        let body = Concept { parents: vec![parent.into()], ..Concept::empty(Code::from(key)) };
        Arc::new(Revision::first(Number::new(1), seq, stamp, body))
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn every_past_state_stays_equal_to_a_map(steps in prop::collection::vec((0..90u64, 0..4u64), 0..250)) {
            let mut set = Set::default();
            let mut map = BTreeMap::new();
            let mut past = Vec::new();
            for ((key, parent), seq) in steps.into_iter().zip(1..) {
                prop_assert_eq!(set.remove(&key.to_string()), map.remove(&key));
                if parent > 0 {
                    set.add(vec![row(key, parent, seq)]);
                    map.insert(key, row(key, parent, seq));
                }
                past.push((set.clone(), map.clone()));
            }
            for (set, map) in past.iter().step_by(7) {
                let mut rows: Vec<_> = map.values().collect();
                rows.sort_by_key(|row| row.seq);
                prop_assert_eq!(set.iter().collect::<Vec<_>>(), rows.clone());
                rows.retain(|row| row.parents[0].as_str() == "2");
                prop_assert_eq!(set.find::<ByParent>(&["2"]), rows);
                prop_assert_eq!(set.len(), map.len());
            }
        }
    }
}
