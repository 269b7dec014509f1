//! Narrows a run by fields and time.

use foldhash::HashSet;
use termvault_model::{
    Error, Result,
    input::{parse_flag, quoted, same_word},
    limits,
    query::{Choice, Query},
};
use termvault_store::search::{Bits, ColumnOf};

use super::{
    Candidates,
    fields::{Field, Listed, Values},
    joins, order,
};

pub(super) const RETIRED: &str = "retired";

pub(super) type Choices<T> = Vec<(&'static Field<T>, Choice)>;

/// The parameters that name a field of `T`.
pub(super) fn choices<T: Listed>(query: &Query) -> Result<Choices<T>> {
    let mut choices = Vec::new();
    for (name, choice) in &query.fields {
        let Some(field) = T::FIELDS.iter().find(|field| same_word(name, field.name)) else { continue };
        let mut choice = choice.clone();
        if matches!(field.name, RETIRED | "released" | "noMembers") {
            for value in choice.wanted.iter_mut().chain(&mut choice.unwanted).filter(|value| !value.contains(',')) {
                let wrong = || Error::invalid(field.name, format!("Expected true or false, not {}.", quoted(value)));
                *value = parse_flag(value).ok_or_else(wrong)?.to_string();
            }
        }
        choice.wanted.sort_unstable();
        choice.unwanted.sort_unstable();
        choices.push((field, choice));
    }
    if choices.len() > limits::FIELD_FILTERS {
        let message = format!(
            "A request has at most {} filters on fields. Give one filter several values, with commas between them.",
            limits::FIELD_FILTERS
        );
        return Err(Error::invalid("detail", message));
    }
    Ok(choices)
}

/// `lowered` must be in order.
pub(super) fn is_among(value: &str, lowered: &[String]) -> bool {
    if !value.is_ascii() {
        return lowered.binary_search(&value.to_lowercase()).is_ok();
    }
    lowered.binary_search_by(|other| other.bytes().cmp(value.bytes().map(|byte| byte.to_ascii_lowercase()))).is_ok()
}

/// For each run of one set of rows, those that have one of the values in the field. Others than its candidates may be
/// among them.
fn having<T: Listed>(runs: &[Candidates<T>], field: &Field<T>, wanted: &[String]) -> Result<Vec<Bits>> {
    let context = runs[0].context;
    let mut concepts = HashSet::default();
    if let Values::OfMappings(column, show) = &field.values {
        let add =
            |value: &str, hashes: Vec<u64>| concepts.extend(hashes.into_iter().filter(|_| is_among(value, wanted)));
        joins::for_each_value(column, *show, context, |_| true, add)?;
    }
    let in_run = |run: &Candidates<T>| {
        let segment = &run.layer.segment;
        let mut found = Bits::with_capacity(segment.places());
        match &field.values {
            Values::Stored(column, show) => segment.part(column)?.for_each(|value, places| {
                if show(value, context).is_some_and(|value| is_among(&value, wanted)) {
                    places.add_to(&mut found);
                }
            })?,
            Values::Exact(values) => {
                for value in wanted {
                    found.extend(segment.values_of(values, values.hash(value))?);
                }
            }
            Values::OfSource(show) => {
                found.set_range(.., show("", context).is_some_and(|value| is_among(&value, wanted)))
            }
            Values::OfMappings(..) => found = joins::rows_among(segment, &joins::key_hashes(), &run.rows, &concepts)?,
        }
        Ok(found)
    };
    runs.iter().map(in_run).collect()
}

/// Notes for each choice which rows it lets through. The facets and the page share them.
pub(super) fn note_passing<T: Listed>(runs: &mut [Candidates<T>], choices: &Choices<T>) -> Result<()> {
    for runs in runs.chunk_by_mut(|one, next| one.row_set == next.row_set) {
        for (field, choice) in choices {
            let mut passing: Vec<Bits> = runs.iter().map(|run| run.rows.clone()).collect();
            if !choice.wanted.is_empty() {
                passing
                    .iter_mut()
                    .zip(having(runs, field, &choice.wanted)?)
                    .for_each(|(rows, found)| rows.intersect_with(&found));
            }
            if !choice.unwanted.is_empty() {
                passing
                    .iter_mut()
                    .zip(having(runs, field, &choice.unwanted)?)
                    .for_each(|(rows, found)| rows.difference_with(&found));
            }
            runs.iter_mut().zip(passing).for_each(|(run, rows)| run.passing.push(rows));
        }
    }
    Ok(())
}

/// Nearly every list reads it, so it holds those rows alone.
pub(super) fn hidden_rows<T: Listed>() -> ColumnOf<T> {
    ColumnOf { name: "hidden", values: |row, emit| row.is_hidden().then_some("hidden").into_iter().for_each(emit) }
}

pub(super) fn by_fields<T: Listed>(run: &mut Candidates<T>, include_retired: bool) -> Result<()> {
    if !include_retired && !run.rows.is_clear() {
        run.layer
            .segment
            .part(&hidden_rows())?
            .for_each(|_, places| places.for_each(|place| run.rows.remove(place)))?;
    }
    run.passing.iter().chain(&run.passing_properties).for_each(|rows| run.rows.intersect_with(rows));
    Ok(())
}

pub(super) fn by_time<T: Listed>(run: &mut Candidates<T>, query: &Query) -> Result<()> {
    let Some(since) = query.updated_since else { return Ok(()) };
    let times = run.layer.segment.part(&order::update_times())?;
    let older: Bits = run.rows.ones().filter(|place| times.at(*place) < order::time_as_number(since)).collect();
    run.rows.difference_with(&older);
    Ok(())
}
