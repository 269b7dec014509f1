//! The resources of one kind at one commit. A changed set shares nearly all its memory with the old one.
//!
//! It is a small log-structured merge tree: each change masks the row that it replaces and adds a short segment, and
//! a segment in memory is merged into the one before it once it reaches a quarter of that one's size. Files come first,
//! and only a worker merges them.

use std::{borrow::Cow, sync::Arc};

use termvault_model::{Result, Revision, Row, Seq, Text};

use super::Layer;
use crate::{
    Change, Resident, Stored,
    search::Bits,
    segment::{Index, IndexOf, Memo, ReadAhead, SegmentFile, entry_hash, key_hash},
};

pub(super) const MERGE_RATIO: usize = 4;
/// A selection of up to so many rows is quickly indexed on its own, and is then read without the source's files.
const SMALL_SELECTION: usize = 512;

pub struct Set<T> {
    layers: Arc<Vec<Layer<T>>>,
    /// The first so many layers are never merged.
    floor: usize,
    /// The keys that were erased since its files were written, each with a commit that is no earlier than the erasure.
    erased: Arc<Vec<(Seq, Text)>>,
    memo: Arc<Memo>,
}

/// A row, with the index of its layer and its place there.
struct Placed<T> {
    depth: usize,
    place: usize,
    row: Row<T>,
}

impl<T> Clone for Set<T> {
    fn clone(&self) -> Self {
        Self { layers: self.layers.clone(), floor: self.floor, erased: self.erased.clone(), memo: self.memo.clone() }
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self { layers: Arc::default(), floor: 0, erased: Arc::default(), memo: Arc::default() }
    }
}

impl<T: Stored> FromIterator<Row<T>> for Set<T> {
    /// The keys must all differ.
    fn from_iter<I: IntoIterator<Item = Row<T>>>(rows: I) -> Self {
        Self::default().with(rows.into_iter().collect())
    }
}

fn has_entry<T, I: Index<T>>(row: &Revision<T>, entry: &[&str]) -> bool {
    let mut has_entry = false;
    I::entries(row, &mut |own| has_entry |= own == entry);
    has_entry
}

/// Their segments have no files, so nothing here can fail.
impl<T: Resident> Set<T> {
    /// Each layer is in the order of last update. The layers are too, unless the set was wound back to a version.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Row<T>> {
        self.rows_in_memory()
    }

    pub fn get(&self, key: &str) -> Option<&Row<T>> {
        let Placed { depth, place, .. } = self.locate(key).ok()??;
        self.layers[depth].segment.rows_in_memory().get(place)
    }

    /// The rows that have this entry in the index `I`.
    pub fn find<I: Index<T>>(&self, entry: &[&str]) -> Vec<&Row<T>> {
        let candidates = self.candidates::<I>(entry).unwrap_or_default().into_iter();
        let rows = candidates.map(|(layer, place)| &layer.segment.rows_in_memory()[place]);
        rows.filter(|row| has_entry::<T, I>(row, entry)).collect()
    }

    /// The rows that pass the test. They stay in their segments, so no index has to be built again.
    pub fn filtered(&self, keep: impl Fn(&Row<T>) -> bool) -> Self {
        let narrowed = |layer: &Layer<T>| {
            let is_kept = |place: &usize| keep(&layer.segment.rows_in_memory()[*place]);
            layer.with_only(layer.live_rows().ones().filter(is_kept).collect())
        };
        Self::of_layers(self.layers.iter().map(narrowed).collect())
    }
}

impl<T: Stored> Set<T> {
    pub(super) fn of_layers(mut layers: Vec<Layer<T>>) -> Self {
        layers.retain(|layer| layer.live > 0);
        Self { floor: layers.len(), layers: Arc::new(layers), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.layers.iter().map(|layer| layer.live).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn layers(&self) -> &[Layer<T>] {
        &self.layers
    }

    /// What has been derived from exactly this set. Any change starts a new one.
    pub fn memo(&self) -> &Memo {
        &self.memo
    }

    pub fn read(&self, key: &str) -> Result<Option<Row<T>>> {
        Ok(self.locate(key)?.map(|placed| placed.row))
    }

    pub fn contains(&self, key: &str) -> Result<bool> {
        Ok(self.locate(key)?.is_some())
    }

    /// The rows that have this entry in the index `I`.
    pub fn look_up<I: Index<T>>(&self, entry: &[&str]) -> Result<Vec<Row<T>>> {
        let candidates = self.candidates::<I>(entry)?;
        let mut ahead = ReadAhead::default();
        candidates.iter().for_each(|(layer, place)| ahead.row(&layer.segment, *place));
        ahead.fetch();
        let mut rows = candidates.iter().map(|(layer, place)| layer.segment.row(*place)).collect::<Result<Vec<_>>>()?;
        rows.retain(|row| has_entry::<T, I>(row, entry));
        Ok(rows)
    }

    /// Every row, in the order of `iter`. It holds only a few at a time.
    pub fn scan(&self) -> impl Iterator<Item = Result<Row<T>>> {
        self.layers.iter().flat_map(Layer::scan)
    }

    /// Fetches what it takes to read these keys from distant files, in two round trips for all of them.
    pub fn read_ahead<'k>(&self, keys: impl Iterator<Item = Cow<'k, str>>) {
        if !self.files().next().is_some_and(SegmentFile::is_distant) {
            return;
        }
        let hashes: Vec<u64> = keys.map(|key| key_hash(&key)).collect();
        let files = self.layers.iter().filter(|layer| layer.is_file());
        let wanted = files.flat_map(|layer| hashes.iter().map(move |hash| (layer, *hash)));
        let mut ahead = ReadAhead::default();
        wanted.clone().for_each(|(layer, hash)| ahead.key(&layer.segment, hash));
        ahead.fetch();
        let mut ahead = ReadAhead::default();
        for (layer, hash) in wanted {
            let places = layer.segment.places_of_key(hash).unwrap_or_default().into_iter();
            places.filter(|place| layer.is_live(*place)).for_each(|place| ahead.row(&layer.segment, place));
        }
        ahead.fetch();
    }

    fn locate(&self, key: &str) -> Result<Option<Placed<T>>> {
        let hash = key_hash(key);
        let mut ahead = ReadAhead::default();
        self.layers.iter().for_each(|layer| ahead.key(&layer.segment, hash));
        ahead.fetch();
        for (depth, layer) in self.layers.iter().enumerate().rev() {
            for place in layer.segment.places_of_key(hash)?.into_iter().filter(|place| layer.is_live(*place)) {
                let row = layer.segment.row(place)?;
                if row.key() == key {
                    return Ok(Some(Placed { depth, place, row }));
                }
            }
        }
        Ok(None)
    }

    /// The live rows with an entry of the same hash.
    fn candidates<I: Index<T>>(&self, entry: &[&str]) -> Result<Vec<(&Layer<T>, usize)>> {
        let (index, hash) = (IndexOf::<I>::default(), entry_hash(I::NAME, entry));
        let mut ahead = ReadAhead::default();
        self.layers.iter().for_each(|layer| ahead.shard(&layer.segment, &index, hash));
        ahead.fetch();
        let mut found = Vec::new();
        for layer in self.layers.iter() {
            let places = layer.segment.values_of(&index, hash)?.into_iter();
            found.extend(places.filter(|place| layer.is_live(*place)).map(|place| (layer, place)));
        }
        Ok(found)
    }

    /// Its rows, less those that the other set has in the same segment. What differs between two states is among them.
    pub fn apart_from(&self, other: &Self) -> Self {
        let own_part = |layer: &Layer<T>| {
            let mut rows = layer.live_rows();
            let shared = other.layers.iter().filter(|other| other.segment.is_same(&layer.segment));
            shared.for_each(|other| rows.difference_with(&other.live_rows()));
            layer.with_only(rows)
        };
        Self::of_layers(self.layers.iter().map(own_part).collect())
    }

    /// Its rows that the other set has in the same segment.
    pub fn shared_with(&self, other: &Self) -> Self {
        self.apart_from(&self.apart_from(other))
    }

    /// Of each layer, the rows that `keep` gives.
    pub fn narrowed(&self, mut keep: impl FnMut(&Layer<T>) -> Result<Bits>) -> Result<Self> {
        let narrowed = |layer: &Layer<T>| {
            let mut rows = layer.live_rows();
            rows.intersect_with(&keep(layer)?);
            Ok(layer.with_only(rows))
        };
        self.layers.iter().map(narrowed).collect::<Result<_>>().map(Self::of_layers)
    }

    /// The rows of both. No key may be in both.
    pub fn joined(&self, other: &Self) -> Self {
        Self::of_layers(self.layers.iter().chain(other.layers.iter()).cloned().collect())
    }

    /// Whether both have the same keys, and the rows of each key pass the test.
    pub fn says_the_same(&self, other: &Self, is_same: impl Fn(&Revision<T>, &Revision<T>) -> bool) -> Result<bool> {
        if self.len() != other.len() {
            return Ok(false);
        }
        for row in self.apart_from(other).scan() {
            let row = row?;
            if !other.read(&row.key())?.is_some_and(|other| is_same(&row, &other)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// These rows as a set. Many of them stay in this set's segments, and so share its indexes and take no memory.
    pub fn selecting(&self, rows: Vec<Row<T>>) -> Result<Self> {
        if rows.len() <= SMALL_SELECTION && rows.len() * 8 < self.len() {
            return Ok(rows.into_iter().collect());
        }
        let mut selected = vec![Bits::new(); self.layers.len()];
        let mut earlier = Vec::new();
        for row in rows {
            match self.locate(&row.key())?.filter(|placed| placed.row.version() == row.version()) {
                Some(Placed { depth, place, .. }) => selected[depth].grow_and_insert(place),
                None => earlier.push(row),
            }
        }
        let layers = self.layers.iter().zip(selected).map(|(layer, rows)| layer.with_only(rows));
        Ok(Self::of_layers(layers.collect()).with(earlier))
    }

    /// Adds rows whose keys the set does not hold.
    pub fn with(mut self, rows: Vec<Row<T>>) -> Self {
        self.add(rows);
        self
    }

    pub fn remove(&mut self, key: &str) -> Result<Option<Row<T>>> {
        let Some(Placed { depth, place, row }) = self.locate(key)? else { return Ok(None) };
        self.layers_mut()[depth].mask(place);
        Ok(Some(row))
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
            merged.extend(layer.rows_in_memory().cloned());
        }
        merged.extend(rows);
        layers.push(Layer::in_memory(merged));
    }

    /// Keeps what is there now out of later merges, for a set that will soon be thrown away.
    pub(super) fn freeze(&mut self) {
        self.floor = self.layers.len();
    }

    fn layers_mut(&mut self) -> &mut Vec<Layer<T>> {
        self.memo = Arc::default();
        Arc::make_mut(&mut self.layers)
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &SegmentFile> {
        self.layers.iter().filter_map(|layer| layer.segment.file())
    }

    /// The rows that no file holds.
    pub(super) fn rows_in_memory(&self) -> impl DoubleEndedIterator<Item = &Row<T>> {
        self.layers.iter().filter(|layer| !layer.is_file()).flat_map(Layer::rows_in_memory)
    }

    pub(super) fn bytes_in_memory(&self) -> usize {
        self.layers.iter().filter(|layer| !layer.is_file()).map(|layer| layer.segment.row_bytes()).sum()
    }

    pub(super) fn has_lost_a_file(&self) -> bool {
        self.layers.iter().any(|layer| layer.segment.has_lost_its_file())
    }

    pub(super) fn note_erasures(&mut self, changes: &[Change<T>], seq: Seq) {
        for change in changes.iter().filter(|change| change.row().is_none()) {
            Arc::make_mut(&mut self.erased).push((seq, change.key().into()));
        }
    }

    /// The same rows, as the state `saved` of the commit `since` and what has changed after it. Also counts those changes.
    pub(super) fn laid_over(&self, saved: &Self, since: Seq) -> Result<(Self, usize)> {
        let erased: Vec<(Seq, Text)> = self.erased.iter().filter(|(seq, _)| *seq > since).cloned().collect();
        let written: Vec<Row<T>> = self.rows_in_memory().filter(|row| row.seq > since).cloned().collect();
        let mut next = saved.clone();
        for (_, key) in &erased {
            if !self.contains(key)? {
                next.remove(key)?;
            }
        }
        next.read_ahead(written.iter().map(|row| row.key()));
        for row in &written {
            next.remove(&row.key())?;
        }
        let changes = erased.len() + written.len();
        Ok((Self { erased: Arc::new(erased), ..next }.with(written), changes))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::{prelude::*, test_runner::RngSeed};
    use termvault_model::{Code, Concept, Mnemonic, Number, Stamp, Time};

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
                prop_assert_eq!(set.remove(&key.to_string()).unwrap(), map.remove(&key));
                if parent > 0 {
                    set.add(vec![row(key, parent, seq)]);
                    map.insert(key, row(key, parent, seq));
                }
                past.push((set.clone(), map.clone()));
            }
            for (set, map) in past.iter().step_by(7) {
                let mut rows: Vec<_> = map.values().cloned().collect();
                rows.sort_by_key(|row| row.seq);
                prop_assert_eq!(&set.scan().collect::<Result<Vec<_>>>().unwrap(), &rows);
                rows.retain(|row| row.parents[0].as_str() == "2");
                prop_assert_eq!(set.look_up::<ByParent>(&["2"]).unwrap(), rows);
                prop_assert_eq!(set.len(), map.len());
            }
        }
    }
}
