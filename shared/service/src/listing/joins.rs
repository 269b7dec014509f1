//! Joins concepts and the mappings of their own source by the hashes of codes, which reads no row of either.

use foldhash::HashSet;
use termvault_model::{
    Mapping, Result,
    mapping::{End, Place},
};
use termvault_store::{
    Stored,
    catalog::Layer,
    search::{Bits, ColumnOf, NumbersOf},
    segment::{ReadAhead, Segment, key_hash},
};

use super::{RowContext, fields::Show};

/// 0 for an end in another source.
fn hash_at_home(end: &End) -> u64 {
    if end.place == Place::Home { key_hash(&end.code) } else { 0 }
}

pub(super) const STARTS: NumbersOf<Mapping> = NumbersOf { name: "start", number: |row| hash_at_home(&row.from) };
pub(super) const ENDS: NumbersOf<Mapping> = NumbersOf { name: "end", number: |row| hash_at_home(&row.to) };

pub(super) fn key_hashes<T: Stored>() -> NumbersOf<T> {
    NumbersOf { name: "key", number: |row| key_hash(&row.key()) }
}

/// Adds the hashes of these rows' keys.
pub(super) fn add_keys<T: Stored>(keys: &mut HashSet<u64>, segment: &Segment<T>, rows: &Bits) -> Result<()> {
    if !rows.is_clear() {
        let hashes = segment.part(&key_hashes())?;
        keys.extend(rows.ones().map(|place| hashes.at(place)));
    }
    Ok(())
}

/// Those of the rows whose hash is among the keys.
pub(super) fn rows_among<T: Stored>(
    segment: &Segment<T>,
    hashes: &NumbersOf<T>,
    rows: &Bits,
    keys: &HashSet<u64>,
) -> Result<Bits> {
    let mut found = Bits::with_capacity(segment.places());
    if !keys.is_empty() {
        let hashes = segment.part(hashes)?;
        found.extend(rows.ones().filter(|place| keys.contains(&hashes.at(*place))));
    }
    Ok(found)
}

fn mapping_layers(context: &RowContext) -> &[Layer<Mapping>] {
    context.held().map_or(&[], |held| held.mappings.layers())
}

/// Visits each value that the source's mappings have, with the hashes of the concepts that those start at and that pass
/// the test. A value may come more than once, and so may a hash.
pub(super) fn for_each_value(
    column: &ColumnOf<Mapping>,
    show: Show,
    context: &RowContext,
    is_wanted: impl Fn(u64) -> bool,
    mut visit: impl FnMut(&str, Vec<u64>),
) -> Result<()> {
    for layer in mapping_layers(context) {
        let starts = layer.segment.part(&STARTS)?;
        layer.segment.part(column)?.for_each(|value, places| {
            let Some(value) = show(value, context) else { return };
            let mut hashes = Vec::new();
            places.for_each(|place| {
                hashes.extend(Some(starts.at(place)).filter(|hash| is_wanted(*hash) && layer.is_live(place)))
            });
            visit(&value, hashes);
        })?;
    }
    Ok(())
}

pub(super) fn read_ahead<'a, T: Stored>(
    segment: &'a Segment<T>,
    column: &ColumnOf<Mapping>,
    context: &'a RowContext,
    ahead: &mut ReadAhead<'a>,
) {
    ahead.part(segment, &key_hashes());
    for layer in mapping_layers(context) {
        ahead.part(&layer.segment, &STARTS);
        ahead.part(&layer.segment, column);
    }
}
