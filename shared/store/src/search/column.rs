//! The distinct values of a field, each with the rows that have it: a tantivy dictionary into a fast field of places.

use std::ops::Range;

use foldhash::HashMap;
use tantivy::directory::OwnedBytes;
use tantivy_sstable::{Dictionary, RangeSSTable};
use termvault_model::{Error, Result, Revision};

use super::{Bits, Numbers, join, split};
use crate::{
    Stored,
    segment::{Derivation, Part, Segment},
};

pub struct Column {
    /// `None` if no row has a value.
    content: Option<(Dictionary<RangeSSTable>, Numbers)>,
    bytes: usize,
}

/// The rows that have one value.
pub struct Places<'a> {
    all: &'a Numbers,
    range: Range<u64>,
}

impl Places<'_> {
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        let mut buffer = [0; 64];
        for start in self.range.clone().step_by(buffer.len()) {
            let places = &mut buffer[..64.min(self.range.end - start) as usize];
            self.all.values.get_range(start, places);
            places.iter().for_each(|place| visit(*place as usize));
        }
    }

    pub fn add_to(&self, rows: &mut Bits) {
        self.for_each(|place| rows.insert(place));
    }

    pub fn count_among(&self, rows: &Bits) -> usize {
        let mut count = 0;
        self.for_each(|place| count += usize::from(rows.contains(place)));
        count
    }
}

impl Part for Column {
    const KIND: &'static str = "column";

    fn open(bytes: OwnedBytes) -> Result<Self> {
        if bytes.is_empty() {
            return Ok(Self { content: None, bytes: 0 });
        }
        let (values, places) = split(&bytes)?;
        let content = (Dictionary::from_bytes(values).map_err(Error::internal)?, Numbers::open(places)?);
        Ok(Self { content: Some(content), bytes: bytes.len() })
    }

    fn weight(&self) -> usize {
        self.bytes
    }
}

impl Column {
    /// Visits the values that start with the prefix, in order and without that prefix.
    pub fn for_each_below(&self, prefix: &[u8], mut visit: impl FnMut(&[u8], Places)) -> Result<()> {
        let Some((values, all)) = &self.content else { return Ok(()) };
        let mut values = values.prefix_range(prefix).into_stream().map_err(Error::internal)?;
        while values.advance() {
            visit(&values.key()[prefix.len()..], Places { all, range: values.value().clone() });
        }
        Ok(())
    }

    /// For a column that a `ColumnOf` has made.
    pub fn for_each(&self, mut visit: impl FnMut(&str, Places)) -> Result<()> {
        self.for_each_below(&[], |value, places| visit(&String::from_utf8_lossy(value), places))
    }
}

#[derive(Default)]
pub struct ColumnBuilder(HashMap<Vec<u8>, Vec<u32>>);

impl ColumnBuilder {
    /// Rows must be added in the order of their places.
    pub fn add(&mut self, place: usize, value: &[u8]) {
        match self.0.get_mut(value) {
            Some(places) if places.last() == Some(&(place as u32)) => {}
            Some(places) => places.push(place as u32),
            None => _ = self.0.insert(value.into(), vec![place as u32]),
        }
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        if self.0.is_empty() {
            return Ok(Vec::new());
        }
        let mut sorted: Vec<_> = self.0.into_iter().collect();
        sorted.sort_unstable();
        let mut values = Dictionary::<RangeSSTable>::builder(Vec::new()).map_err(Error::internal)?;
        let mut all = Vec::new();
        for (value, places) in sorted {
            let start = all.len() as u64;
            all.extend(places.into_iter().map(u64::from));
            values.insert(value, &(start..all.len() as u64)).map_err(Error::internal)?;
        }
        Ok(join(values.finish().map_err(Error::internal)?, &Numbers::build(&all)?))
    }
}

/// Hands each of a row's values to a callback.
type EmitValues<T> = fn(&Revision<T>, &mut dyn FnMut(&str));

pub struct ColumnOf<T> {
    pub name: &'static str,
    pub values: EmitValues<T>,
}

impl<T: Stored> Derivation<T> for ColumnOf<T> {
    type Part = Column;

    fn name(&self) -> &str {
        self.name
    }

    fn build(&self, segment: &Segment<T>, _: usize) -> Result<Vec<Vec<u8>>> {
        let mut column = ColumnBuilder::default();
        segment.for_each(|place, row| (self.values)(row, &mut |value| column.add(place, value.as_bytes())))?;
        Ok(vec![column.finish()?])
    }
}
