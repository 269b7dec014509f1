//! A number for each row, as one of tantivy's fast fields.

use std::sync::Arc;

use tantivy::{
    columnar::{
        ColumnValues,
        column_values::{CodecType, load_u64_based_column_values, serialize_u64_based_column_values},
    },
    directory::OwnedBytes,
};
use termvault_model::{Error, Result, Revision};

use crate::{
    Stored,
    segment::{Derivation, Part, Segment},
};

pub struct Numbers {
    pub(super) values: Arc<dyn ColumnValues<u64>>,
    bytes: usize,
}

impl Numbers {
    pub(super) fn build(numbers: &[u64]) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        serialize_u64_based_column_values(&numbers, &[CodecType::Bitpacked], &mut bytes).map_err(Error::internal)?;
        Ok(bytes)
    }

    pub fn at(&self, place: usize) -> u64 {
        self.values.get_val(place as u32)
    }

    pub(super) fn count(&self) -> usize {
        self.values.num_vals() as usize
    }
}

impl Part for Numbers {
    const KIND: &'static str = "numbers";

    fn open(bytes: OwnedBytes) -> Result<Self> {
        Ok(Self { bytes: bytes.len(), values: load_u64_based_column_values(bytes).map_err(Error::internal)? })
    }

    fn weight(&self) -> usize {
        self.bytes
    }
}

pub struct NumbersOf<T> {
    pub name: &'static str,
    pub number: fn(&Revision<T>) -> u64,
}

impl<T: Stored> Derivation<T> for NumbersOf<T> {
    type Part = Numbers;

    fn name(&self) -> &str {
        self.name
    }

    fn build(&self, segment: &Segment<T>, _: usize) -> Result<Vec<Vec<u8>>> {
        let mut numbers = Vec::with_capacity(segment.places());
        segment.for_each(|_, row| numbers.push((self.number)(row)))?;
        Ok(vec![Numbers::build(&numbers)?])
    }
}
