//! A layer: a segment, less the rows that later ones replaced.

use std::sync::Arc;

use termvault_model::{Result, Row};

use crate::{
    Stored,
    search::Bits,
    segment::{Scan, Segment},
};

pub struct Layer<T> {
    pub segment: Arc<Segment<T>>,
    /// The places of the rows that no longer count. It is only as long as it needs to be.
    pub(super) masked: Arc<Bits>,
    pub(super) live: usize,
}

impl<T> Clone for Layer<T> {
    fn clone(&self) -> Self {
        Self { segment: self.segment.clone(), masked: self.masked.clone(), live: self.live }
    }
}

impl<T: Stored> Layer<T> {
    pub(super) fn new(segment: Arc<Segment<T>>, masked: Bits) -> Self {
        Self { live: segment.places() - masked.count_ones(..), segment, masked: Arc::new(masked) }
    }

    pub(super) fn in_memory(rows: Vec<Row<T>>) -> Self {
        Self::new(Arc::new(Segment::in_memory(rows)), Bits::new())
    }

    /// The same segment, with just these rows.
    pub(super) fn with_only(&self, mut rows: Bits) -> Self {
        rows.grow(self.segment.places());
        rows.toggle_range(..);
        Self::new(self.segment.clone(), rows)
    }

    pub fn is_live(&self, place: usize) -> bool {
        !self.masked.contains(place)
    }

    pub fn live_rows(&self) -> Bits {
        let mut rows = Bits::with_capacity(self.segment.places());
        rows.insert_range(..);
        self.keep_live(&mut rows);
        rows
    }

    pub fn keep_live(&self, rows: &mut Bits) {
        rows.difference_with(&self.masked);
    }

    pub(super) fn mask(&mut self, place: usize) {
        Arc::make_mut(&mut self.masked).grow_and_insert(place);
        self.live -= 1;
    }

    pub(super) fn is_file(&self) -> bool {
        self.segment.file().is_some()
    }

    /// About how many bytes its live rows would take in memory.
    pub(super) fn live_bytes(&self) -> usize {
        self.segment.row_bytes() / self.segment.places().max(1) * self.live
    }

    /// For a layer that is no file.
    pub(super) fn rows_in_memory(&self) -> impl DoubleEndedIterator<Item = &Row<T>> {
        let rows = self.segment.rows_in_memory().iter().enumerate();
        rows.filter(|(place, _)| self.is_live(*place)).map(|(_, row)| row)
    }

    pub(super) fn scan(&self) -> impl Iterator<Item = Result<Row<T>>> {
        let mut scan = Scan::of(&self.segment);
        self.live_rows().into_ones().map(move |place| scan.row(place))
    }
}
