//! Counts the values of each field. A field's own filter is left out of its counts, so that its other values stay on offer.

use foldhash::{HashMap, HashSet};
use termvault_model::{Mapping, Result};
use termvault_store::search::{Bits, ColumnOf};

use super::{
    Candidates, Facets, RowContext,
    fields::{Field, Listed, Show, Values},
    filter::{Choices, is_among},
    joins,
};

/// For a list. A summary, which names its fields, has all values up to the second limit.
pub(super) const MOST_VALUES: usize = 100;
const MOST_VALUES_OF_NAMED: usize = 10_000;

#[derive(Clone)]
pub struct Facet {
    pub name: String,
    /// Each value with its count and whether the request selects it, most frequent first.
    pub values: Vec<(String, usize, bool)>,
}

#[derive(Default)]
struct ValueCounts(HashMap<String, usize>);

impl ValueCounts {
    fn add(&mut self, value: Option<impl AsRef<str>>, count: usize) {
        if let Some(value) = value.filter(|value| count > 0 && !value.as_ref().is_empty()) {
            *self.0.entry(value.as_ref().into()).or_default() += count;
        }
    }
}

pub(super) fn wanted_fields<T: Listed>(wanted: Facets) -> impl Iterator<Item = &'static Field<T>> {
    T::FIELDS.iter().filter(move |field| match wanted {
        Facets::All => field.is_facet,
        Facets::Only(names) => names.contains(&field.name),
    })
}

pub(super) fn count<T: Listed>(runs: &[Candidates<T>], choices: &Choices<T>, wanted: Facets) -> Result<Vec<Facet>> {
    let most = if wanted.is_all() { MOST_VALUES } else { MOST_VALUES_OF_NAMED };
    wanted_fields(wanted).map(|field| facet(runs, choices, field, most)).collect()
}

fn facet<T: Listed>(runs: &[Candidates<T>], choices: &Choices<T>, field: &Field<T>, most: usize) -> Result<Facet> {
    let mut counts = ValueCounts::default();
    for runs in runs.chunk_by(|one, next| one.row_set == next.row_set) {
        let context = runs[0].context;
        let counted =
            runs.iter().map(|run| (run, rows_to_count(run, choices, field))).filter(|(_, rows)| !rows.is_clear());
        match &field.values {
            Values::Stored(column, show) => {
                for (run, rows) in counted {
                    let column = run.layer.segment.part(column)?;
                    column.for_each(|value, places| counts.add(show(value, context), places.count_among(&rows)))?;
                }
            }
            Values::OfSource(show) => counts.add(show("", context), counted.map(|(_, rows)| rows.count_ones(..)).sum()),
            Values::OfMappings(column, show) => {
                let mut concepts = HashSet::default();
                for (run, rows) in counted {
                    joins::add_keys(&mut concepts, &run.layer.segment, &rows)?;
                }
                count_by_mappings(&mut counts, &concepts, column, *show, context)?;
            }
            Values::Exact(_) => {}
        }
    }
    let is_selected =
        |value: &str| choices.iter().any(|(own, choice)| own.name == field.name && is_among(value, &choice.wanted));
    let mut values: Vec<_> = counts.0.into_iter().collect();
    values.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    let with_selection = |(value, count): (String, usize)| {
        let is_selected = is_selected(&value);
        (value, count, is_selected)
    };
    Ok(Facet { name: field.name.into(), values: values.into_iter().take(most).map(with_selection).collect() })
}

/// Those that pass the filters on every other field.
fn rows_to_count<T: Listed>(run: &Candidates<T>, choices: &Choices<T>, field: &Field<T>) -> Bits {
    let mut rows = run.rows.clone();
    run.passing_properties.iter().for_each(|passing| rows.intersect_with(passing));
    for ((other, _), passing) in choices.iter().zip(&run.passing) {
        if other.name != field.name {
            rows.intersect_with(passing);
        }
    }
    rows
}

/// A concept counts once for a value, however many of its mappings have that.
fn count_by_mappings(
    counts: &mut ValueCounts,
    concepts: &HashSet<u64>,
    column: &ColumnOf<Mapping>,
    show: Show,
    context: &RowContext,
) -> Result<()> {
    if concepts.is_empty() {
        return Ok(());
    }
    let mut having: HashMap<String, HashSet<u64>> = HashMap::default();
    let add = |value: &str, hashes: Vec<u64>| having.entry(value.into()).or_default().extend(hashes);
    joins::for_each_value(column, show, context, |hash| concepts.contains(&hash), add)?;
    having.into_iter().for_each(|(value, concepts)| counts.add(Some(value), concepts.len()));
    Ok(())
}
