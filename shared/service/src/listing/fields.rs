//! How a kind of resource describes its filters, facets and sort keys.

use std::borrow::Cow;

use termvault_model::{Extras, Mapping, Result, Revision};
use termvault_store::{
    Stored,
    catalog::Layer,
    search::{ColumnOf, Matcher, NumbersOf, Searchable},
    segment::{Derivation, Lookup, LookupBuilder, ReadAhead, Segment, entry_hash},
};

use super::RowContext;

pub type EmitValue<'a> = &'a mut dyn FnMut(&str);
/// Turns a stored value into the one that clients see. `None` if there is none.
pub type Show = for<'a> fn(&'a str, &'a RowContext) -> Option<Cow<'a, str>>;

pub trait Listed: Stored + Searchable {
    const FIELDS: &'static [Field<Self>];
    /// Beside those that every resource has.
    const SORTS: &'static [SortKey<Self>];
    /// Whether the default order is newest first, where others have the last updated first.
    const BY_CREATION: bool = false;

    fn attributes(&self) -> Option<&Extras>;

    /// Whether a list leaves it out unless it is asked for retired ones.
    fn is_hidden(&self) -> bool {
        false
    }

    /// For each of the layers, the places of the rows that match a search through other resources.
    fn linked(_context: &RowContext, _matcher: &Matcher, _layers: &[&Layer<Self>]) -> Result<Vec<Vec<usize>>> {
        Ok(Vec::new())
    }

    /// Names what `linked` reads first.
    fn read_ahead_for_links<'a>(_context: &'a RowContext, _matcher: &Matcher, _ahead: &mut ReadAhead<'a>) {}
}

pub struct Field<T> {
    pub name: &'static str,
    pub is_facet: bool,
    pub values: Values<T>,
}

pub enum Values<T> {
    /// They follow from the row alone, so a segment keeps them in a column.
    Stored(ColumnOf<T>, Show),
    /// Nearly every row has another, so they are looked up and never counted.
    Exact(ExactValues<T>),
    /// All rows of a source have the same.
    OfSource(Show),
    /// A concept has those of the mappings that start at it.
    OfMappings(ColumnOf<Mapping>, Show),
}

pub struct ExactValues<T>(pub(super) ColumnOf<T>);

impl<T> ExactValues<T> {
    pub(super) fn hash(&self, lowered: &str) -> u64 {
        entry_hash(self.0.name, &[lowered])
    }
}

impl<T: Stored> Derivation<T> for ExactValues<T> {
    type Part = Lookup;

    fn name(&self) -> &str {
        self.0.name
    }

    fn shards(&self, rows: usize) -> usize {
        LookupBuilder::shards_for(rows)
    }

    fn build(&self, segment: &Segment<T>, shards: usize) -> Result<Vec<Vec<u8>>> {
        let mut lookup = LookupBuilder::new(shards);
        segment.for_each(|place, row| {
            (self.0.values)(row, &mut |value| lookup.add(self.hash(&value.to_lowercase()), place))
        })?;
        Ok(lookup.finish())
    }
}

pub struct SortKey<T> {
    pub name: &'static str,
    pub values: SortValues<T>,
}

pub enum SortValues<T> {
    Numbers(NumbersOf<T>),
    Keys(fn(&Revision<T>, &RowContext) -> FieldValue),
    /// They also depend on the source's locales, as a display name does.
    LocalizedKeys(fn(&Revision<T>, &RowContext) -> FieldValue),
    /// All rows of a source have the same.
    OfSource(Show),
}

/// Its bytes are in the order of the values, and numbers come before text.
pub struct FieldValue(pub(super) Vec<u8>);

impl FieldValue {
    pub fn number(number: i64) -> Self {
        Self([&[0], &(number ^ i64::MIN).to_be_bytes()[..]].concat())
    }

    pub fn folded(text: &str) -> Self {
        Self([&[1], termvault_model::query::text::fold(text).as_bytes()].concat())
    }

    /// A number if it is one.
    pub fn of_id(id: &str) -> Self {
        id.parse().map_or_else(|_| Self::folded(id), Self::number)
    }
}

impl<T> SortKey<T> {
    pub const fn new(name: &'static str, key: fn(&Revision<T>, &RowContext) -> FieldValue) -> Self {
        Self { name, values: SortValues::Keys(key) }
    }

    pub const fn of_source(name: &'static str, show: Show) -> Self {
        Self { name, values: SortValues::OfSource(show) }
    }

    pub(super) const fn numeric(name: &'static str, number: fn(&Revision<T>) -> u64) -> Self {
        Self { name, values: SortValues::Numbers(NumbersOf { name, number }) }
    }
}

pub(super) fn as_stored<'a>(value: &'a str, _: &'a RowContext) -> Option<Cow<'a, str>> {
    Some(Cow::Borrowed(value))
}

impl<T: Listed> Field<T> {
    pub const fn facet(name: &'static str, values: fn(&Revision<T>, EmitValue)) -> Self {
        Self::shown(name, ColumnOf { name, values }, as_stored)
    }

    pub const fn filter(name: &'static str, values: fn(&Revision<T>, EmitValue)) -> Self {
        Self::facet(name, values).no_facet()
    }

    pub const fn exact(name: &'static str, values: fn(&Revision<T>, EmitValue)) -> Self {
        Self { name, is_facet: false, values: Values::Exact(ExactValues(ColumnOf { name, values })) }
    }

    /// Several fields may show one column.
    pub const fn shown(name: &'static str, column: ColumnOf<T>, show: Show) -> Self {
        Self { name, is_facet: true, values: Values::Stored(column, show) }
    }

    pub const fn of_source(name: &'static str, show: Show) -> Self {
        Self { name, is_facet: true, values: Values::OfSource(show) }
    }

    pub const fn of_mappings(name: &'static str, column: ColumnOf<Mapping>, show: Show) -> Self {
        Self { name, is_facet: true, values: Values::OfMappings(column, show) }
    }

    pub const fn no_facet(self) -> Self {
        Self { is_facet: false, ..self }
    }

    /// Names what filtering or counting by it reads of a segment.
    pub(super) fn read_ahead<'a>(&self, segment: &'a Segment<T>, context: &'a RowContext, ahead: &mut ReadAhead<'a>) {
        match &self.values {
            Values::Stored(column, _) => ahead.part(segment, column),
            Values::OfMappings(column, _) => super::joins::read_ahead(segment, column, context, ahead),
            Values::Exact(_) | Values::OfSource(_) => {}
        }
    }
}
