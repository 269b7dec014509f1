//! Counts the values of each field. A field's own filter is left out of its counts, so that its other values stay on offer.

use foldhash::HashMap;

use super::{
    Candidates, Facets,
    fields::{Field, Listed, Values},
    filter::{Choices, is_among},
};

const MOST_VALUES: usize = 100;

#[derive(Clone)]
pub struct Facet {
    pub name: &'static str,
    /// Each value with its count and whether the request selects it, most frequent first.
    pub values: Vec<(String, usize, bool)>,
}

pub(super) fn count<T: Listed>(runs: &[Candidates<T>], choices: &Choices<T>, wanted: Facets) -> Vec<Facet> {
    let is_wanted = |field: &&Field<T>| match wanted {
        Facets::All => field.is_facet,
        Facets::Only(names) => names.contains(&field.name),
    };
    T::FIELDS.iter().filter(is_wanted).map(|field| facet(runs, choices, field)).collect()
}

fn facet<T: Listed>(runs: &[Candidates<T>], choices: &Choices<T>, field: &Field<T>) -> Facet {
    let own: Vec<_> = choices.iter().filter(|(other, _)| other.name == field.name).collect();
    let mut counts: HashMap<String, usize> = HashMap::default();
    for run in runs {
        let mut rows = run.rows.clone();
        let segment = &run.layer.segment;
        for ((other, _), passing) in choices.iter().zip(&run.passing) {
            if other.name != field.name {
                rows.intersect(passing);
            }
        }
        match field.values {
            Values::Stored(values, show) => {
                for (value, count) in field.column(segment, values).counts(&rows) {
                    show(value, run.context)
                        .into_iter()
                        .for_each(|value| *counts.entry(value.into()).or_default() += count);
                }
            }
            Values::Joined(values) => {
                for place in rows.descending(0) {
                    let mut distinct: Vec<String> = Vec::new();
                    values(&segment.rows()[place], run.context, &mut |value| distinct.push(value.into()));
                    distinct.sort_unstable();
                    distinct.dedup();
                    distinct.into_iter().for_each(|value| *counts.entry(value).or_default() += 1);
                }
            }
        }
    }
    let is_selected = |value: &str| own.iter().any(|(_, choice)| is_among(value, &choice.wanted));
    let mut values: Vec<_> = counts
        .into_iter()
        .filter(|(value, _)| !value.is_empty())
        .map(|(value, count)| (is_selected(&value), count, value))
        .collect();
    values.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.2.cmp(&b.2)));
    let values =
        values.into_iter().take(MOST_VALUES).map(|(selected, count, value)| (value, count, selected)).collect();
    Facet { name: field.name, values }
}
