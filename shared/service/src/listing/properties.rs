//! Filters and facets on properties. A property's value is an attribute's, or for a few codes else a field's.

use foldhash::HashMap;
use serde_json::Value;
use termvault_model::{
    Kind, Result,
    property::OwnField,
    query::{Choice, PROPERTY, path_of},
};
use termvault_store::{search::Bits, segment::Segment};

use super::{
    Candidates, Facet, attributes,
    facets::MOST_VALUES,
    fields::{Listed, Values},
};

/// Visits each value with the places of the rows that have it. An attribute's is in lower case.
pub(super) fn for_each_value<T: Listed>(
    segment: &Segment<T>,
    code: &str,
    mut visit: impl FnMut(&str, &[usize]),
) -> Result<()> {
    let path = path_of(code);
    let mut has_attribute = Bits::with_capacity(segment.places());
    let mut buffer = Vec::new();
    // A Coding counts as its code.
    for path in [format!("{path}.code"), path] {
        attributes::for_each_value(segment, &path, |value, places| {
            let Some(value) = value.filter(|value| *value != "null") else { return };
            buffer.clear();
            places.for_each(|place| buffer.push(place));
            has_attribute.extend(buffer.iter().copied());
            visit(value, &buffer);
        })?;
    }
    let name = OwnField::of_code(code).map(|field| if field == OwnField::Class { "conceptClass" } else { "datatype" });
    let field = T::FIELDS.iter().find(|field| Some(field.name) == name);
    let Some(Values::Stored(column, _)) = field.map(|field| &field.values) else { return Ok(()) };
    segment.part(column)?.for_each(|value, places| {
        buffer.clear();
        places.for_each(|place| buffer.extend((!has_attribute.contains(place)).then_some(place)));
        visit(value, &buffer);
    })
}

pub(super) fn note_passing<T: Listed>(run: &mut Candidates<T>, filters: &[(String, Choice)]) -> Result<()> {
    for (code, choice) in filters {
        let mut passing = Bits::with_capacity(run.layer.segment.places());
        let mut ruled_out = passing.clone();
        passing.set_range(.., choice.wanted.is_empty());
        for_each_value(&run.layer.segment, code, |value, places| {
            let value = value.to_lowercase();
            for (values, rows) in [(&choice.wanted, &mut passing), (&choice.unwanted, &mut ruled_out)] {
                if values.contains(&value) {
                    rows.extend(places.iter().copied());
                }
            }
        })?;
        passing.difference_with(&ruled_out);
        run.passing_properties.push(passing);
    }
    Ok(())
}

/// One for each property that a listed source defines.
pub(super) fn facets<T: Listed>(runs: &[Candidates<T>], filters: &[(String, Choice)]) -> Result<Vec<Facet>> {
    let mut runs_by_code: Vec<(&str, Vec<&Candidates<T>>)> = Vec::new();
    for run in runs.iter().filter(|_| T::KIND == Kind::Concept) {
        for property in run.context.part.iter().flat_map(|part| part.source.properties()) {
            match runs_by_code.iter_mut().find(|(code, _)| *code == property.code) {
                Some((_, runs)) => runs.push(run),
                None => runs_by_code.push((&property.code, vec![run])),
            }
        }
    }
    runs_by_code.into_iter().map(|(code, runs)| facet(code, &runs, filters)).collect()
}

/// How many rows have a value, and one of them.
struct Tally<'a, T> {
    count: usize,
    value: String,
    segment: &'a Segment<T>,
    place: usize,
}

fn facet<T: Listed>(code: &str, runs: &[&Candidates<T>], filters: &[(String, Choice)]) -> Result<Facet> {
    let mut tallies: HashMap<String, Tally<T>> = HashMap::default();
    for run in runs {
        let mut rows = run.rows.clone();
        let others = filters.iter().zip(&run.passing_properties).filter(|((own, _), _)| own != code);
        run.passing.iter().chain(others.map(|(_, passing)| passing)).for_each(|passing| rows.intersect_with(passing));
        let segment = &run.layer.segment;
        for_each_value(segment, code, |value, places| {
            let mut counted = places.iter().filter(|place| rows.contains(**place)).peekable();
            let Some(&&place) = counted.peek() else { return };
            let first = || Tally { count: 0, value: value.into(), segment, place };
            tallies.entry(value.to_lowercase()).or_insert_with(first).count += counted.count();
        })?;
    }
    let mut tallies: Vec<_> = tallies.into_iter().collect();
    tallies.sort_by(|a, b| b.1.count.cmp(&a.1.count).then_with(|| a.0.cmp(&b.0)));
    let mut values = Vec::new();
    for (lowered, Tally { count, value, segment, place }) in tallies.into_iter().take(MOST_VALUES) {
        let attribute = segment.row(place)?.attributes().and_then(|attributes| attributes.get(code).ok());
        let spelled = attribute.as_ref().and_then(|attribute| spelling_in(attribute, &lowered));
        let is_selected = filters.iter().any(|(own, choice)| own == code && choice.wanted.contains(&lowered));
        values.push((spelled.map_or(value, String::from), count, is_selected));
    }
    Ok(Facet { name: format!("{PROPERTY}{code}"), values })
}

/// The text that has this lower case.
fn spelling_in<'a>(attribute: &'a Value, lowered: &str) -> Option<&'a str> {
    match attribute {
        Value::String(text) => Some(text.trim()).filter(|text| text.to_lowercase() == lowered),
        Value::Array(items) => items.iter().find_map(|item| spelling_in(item, lowered)),
        Value::Object(coding) => spelling_in(coding.get("code")?, lowered),
        _ => None,
    }
}
