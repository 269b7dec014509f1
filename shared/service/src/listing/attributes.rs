//! Narrows the runs by custom attributes, within a limit on the text that is compared.

use std::collections::BTreeSet;

use termvault_model::{
    Error, Extras, Result, limits,
    query::{ExtraFilter, Patterns, flatten},
};
use termvault_store::{
    Set,
    search::{Bits, Column, ColumnBuilder, ColumnOf, Places},
    segment::{Derivation, Segment, key_hash},
};

use super::{Candidates, fields::Listed};

/// No text has these two bytes. The first ends a path, and the second stands for a field without a value of its own, such
/// as an object.
const END_OF_PATH: u8 = 0xff;
const NO_VALUE: u8 = 0xfe;

/// One column of every path with each of its values. A path's values are all in the shard of its hash.
pub(super) struct Attributes;

impl<T: Listed> Derivation<T> for Attributes {
    type Part = Column;

    fn name(&self) -> &str {
        "attributes"
    }

    fn shards(&self, rows: usize) -> usize {
        (rows / 1024 + 1).min(32)
    }

    fn build(&self, segment: &Segment<T>, shards: usize) -> Result<Vec<Vec<u8>>> {
        let mut columns: Vec<ColumnBuilder> = std::iter::repeat_with(ColumnBuilder::default).take(shards).collect();
        segment.for_each(|place, row| {
            let Some(extras) = row.attributes() else { return };
            flatten(extras, &mut |path, value| {
                let entry = [path.as_bytes(), &[END_OF_PATH], value.map_or(&[NO_VALUE], str::as_bytes)].concat();
                columns[(key_hash(path) % shards as u64) as usize].add(place, &entry);
            });
        })?;
        columns.into_iter().map(ColumnBuilder::finish).collect()
    }
}

/// The values are in lower case.
pub(super) fn for_each_value<T: Listed>(
    segment: &Segment<T>,
    path: &str,
    mut visit: impl FnMut(Option<&str>, Places),
) -> Result<()> {
    let column = segment.shard(&Attributes, key_hash(path))?;
    column.for_each_below(&[path.as_bytes(), &[END_OF_PATH]].concat(), |value, places| {
        visit(str::from_utf8(value).ok(), places)
    })
}

/// A filter that is ready for many values.
struct Prepared<'a> {
    path: &'a str,
    wanted: Option<Patterns<'a>>,
    unwanted: Option<Patterns<'a>>,
}

impl<'a> Prepared<'a> {
    fn new(filter: &'a ExtraFilter) -> Self {
        Self {
            path: &filter.path,
            wanted: (!filter.wanted.is_empty()).then(|| Patterns::new(&filter.wanted)),
            unwanted: (!filter.unwanted.is_empty()).then(|| Patterns::new(&filter.unwanted)),
        }
    }

    fn passes(&self) -> usize {
        self.wanted.iter().chain(&self.unwanted).map(Patterns::passes).sum()
    }
}

pub(super) fn narrow<T: Listed>(runs: &mut [Candidates<T>], filters: &[ExtraFilter]) -> Result<()> {
    let filters: Vec<Prepared> = filters.iter().map(Prepared::new).collect();
    check_work(runs, &filters)?;
    for run in runs {
        for filter in &filters {
            if let Some(wanted) = &filter.wanted {
                run.rows.intersect_with(&matching(run, filter.path, wanted)?);
            }
            if let Some(unwanted) = &filter.unwanted {
                run.rows.difference_with(&matching(run, filter.path, unwanted)?);
            }
        }
    }
    Ok(())
}

fn check_work<T: Listed>(runs: &[Candidates<T>], filters: &[Prepared]) -> Result<()> {
    if filters.iter().map(Prepared::passes).sum::<usize>() <= limits::FILTER_PASSES_ALWAYS {
        return Ok(());
    }
    let mut bytes = 0;
    for run in runs {
        for filter in filters {
            if bytes <= limits::FILTERED_BYTES {
                for_each_value(&run.layer.segment, filter.path, |value, _| {
                    bytes += filter.passes() * value.map_or(0, str::len)
                })?;
            }
        }
    }
    if bytes <= limits::FILTERED_BYTES {
        return Ok(());
    }
    let message = format!(
        "These filters would compare too much text, and the limit is {} MB. Each value with a * reads all of the \
         attribute's values once more. Use fewer of them: {} are always allowed.",
        limits::FILTERED_BYTES >> 20,
        limits::FILTER_PASSES_ALWAYS
    );
    Err(Error::invalid("extras", message))
}

fn matching<T: Listed>(run: &Candidates<T>, path: &str, patterns: &Patterns) -> Result<Bits> {
    let mut found = Bits::with_capacity(run.layer.segment.places());
    for_each_value(&run.layer.segment, path, |value, places| {
        if patterns.matches(value) {
            places.add_to(&mut found);
        }
    })?;
    Ok(found)
}

/// The names of the attributes that a set's rows have, in order. It reads every row the first time.
pub fn attribute_names<T: Listed>(set: &Set<T>) -> Result<BTreeSet<String>> {
    let column = ColumnOf::<T> {
        name: "attribute names",
        values: |row, emit| {
            row.attributes().map(Extras::to_object).unwrap_or_default().keys().for_each(|name| emit(name))
        },
    };
    let mut names = BTreeSet::new();
    for layer in set.layers() {
        let live = layer.live_rows();
        layer
            .segment
            .part(&column)?
            .for_each(|name, rows| names.extend((rows.count_among(&live) > 0).then(|| name.to_owned())))?;
    }
    Ok(names)
}
