//! The distinct values of one field in a segment, each with the rows that have it.

use foldhash::HashMap;
use termvault_model::Text;

use super::Bits;

#[derive(Default)]
pub struct Column {
    values: HashMap<Text, Vec<u32>>,
    /// Rows in which the field is there without a value of its own, as an object among the attributes is.
    valueless: Vec<u32>,
    bytes: usize,
}

impl Column {
    /// Rows must be added in the order of their places.
    pub fn add(&mut self, place: usize, value: Option<&str>) {
        let places = match value {
            None => &mut self.valueless,
            Some(value) => self.values.entry(value.into()).or_insert_with(|| {
                self.bytes += value.len();
                Vec::new()
            }),
        };
        if places.last() != Some(&(place as u32)) {
            places.push(place as u32);
        }
    }

    /// The length of all its distinct values.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Adds the rows that have a value which passes the test. The test runs once for each distinct value.
    pub fn mark(&self, bits: &mut Bits, test: impl Fn(Option<&str>) -> bool) {
        let values = self.values.iter().map(|(value, places)| (Some(value.as_str()), places));
        for (_, places) in values.chain([(None, &self.valueless)]).filter(|(value, _)| test(*value)) {
            places.iter().for_each(|place| bits.insert(*place as usize));
        }
    }

    /// How many of the given rows have each value.
    pub fn counts(&self, rows: &Bits) -> impl Iterator<Item = (&str, usize)> {
        let count = |places: &[u32]| places.iter().filter(|place| rows.contains(**place as usize)).count();
        self.values.iter().map(move |(value, places)| (value.as_str(), count(places))).filter(|(_, count)| *count > 0)
    }
}
