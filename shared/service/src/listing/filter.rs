//! Narrows a run by fields and time.

use termvault_model::{
    Error, Result,
    input::{parse_flag, quoted, same_word},
    limits,
    query::{Choice, Query},
};
use termvault_store::search::Bits;

use super::{
    Candidates,
    fields::{Field, Listed, Values},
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

/// Those of `rows` that have one of the values in the field.
fn having<T: Listed>(run: &Candidates<T>, rows: &Bits, field: &Field<T>, wanted: &[String]) -> Bits {
    let segment = &run.layer.segment;
    match field.values {
        Values::Stored(values, show) => {
            let mut found = Bits::none(segment.rows().len());
            let is_wanted = |value: Option<&str>| {
                value.and_then(|value| show(value, run.context)).is_some_and(|value| is_among(&value, wanted))
            };
            field.column(segment, values).mark(&mut found, is_wanted);
            found
        }
        Values::Joined(values) => {
            let mut found = rows.clone();
            found.retain(|place| {
                let mut has = false;
                values(&segment.rows()[place], run.context, &mut |value| has |= is_among(value, wanted));
                has
            });
            found
        }
    }
}

/// For each choice, the run's rows that it lets through. The facets and the page share them.
pub(super) fn passing<T: Listed>(run: &Candidates<T>, choices: &Choices<T>) -> Vec<Bits> {
    let passing_one = |(field, choice): &(&Field<T>, Choice)| {
        let mut rows = run.rows.clone();
        if !choice.wanted.is_empty() {
            rows.intersect(&having(run, &rows, field, &choice.wanted));
        }
        if !choice.unwanted.is_empty() {
            rows.subtract(&having(run, &rows, field, &choice.unwanted));
        }
        rows
    };
    choices.iter().map(passing_one).collect()
}

pub(super) fn by_fields<T: Listed>(run: &mut Candidates<T>, include_retired: bool) {
    // Only concepts and mappings are hidden once they are retired.
    if let Some(field) =
        T::FIELDS.iter().find(|field| field.name == RETIRED && !include_retired && run.context.part.is_some())
    {
        run.rows.subtract(&having(run, &run.rows, field, &["true".into()]));
    }
    run.passing.iter().for_each(|rows| run.rows.intersect(rows));
}

pub(super) fn by_time<T: Listed>(run: &mut Candidates<T>, query: &Query) {
    let segment = &run.layer.segment;
    if let Some(since) = query.updated_since {
        run.rows.retain(|place| segment.rows()[place].updated.at >= since);
    }
}
