//! How a kind of resource describes its filters, facets and sort keys.

use std::{borrow::Cow, sync::Arc};

use termvault_model::{Extras, Revision, Text};
use termvault_store::{
    Stored,
    catalog::Segment,
    search::{Column, Searchable},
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

    /// The keys of rows that match a search through other resources.
    fn linked(
        _context: &RowContext,
        _matcher: &termvault_store::search::Matcher,
    ) -> termvault_model::Result<Vec<Text>> {
        Ok(Vec::new())
    }
}

pub struct Field<T> {
    pub name: &'static str,
    pub is_facet: bool,
    pub values: Values<T>,
}

pub enum Values<T> {
    /// They follow from the row alone, so a segment keeps them in a column.
    Stored(fn(&Revision<T>, EmitValue), Show),
    /// They depend on other rows, and are looked up for each request.
    Joined(fn(&Revision<T>, &RowContext, EmitValue)),
}

pub struct SortKey<T> {
    pub name: &'static str,
    pub key: fn(&Revision<T>, &RowContext) -> FieldValue,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FieldValue {
    Number(i64),
    Text(Text),
}

impl FieldValue {
    pub fn folded(text: &str) -> Self {
        Self::Text(termvault_model::query::text::fold(text).into())
    }
}

impl<T: Listed> Field<T> {
    pub const fn facet(name: &'static str, values: fn(&Revision<T>, EmitValue)) -> Self {
        Self { name, is_facet: true, values: Values::Stored(values, |value, _| Some(Cow::Borrowed(value))) }
    }

    pub const fn filter(name: &'static str, values: fn(&Revision<T>, EmitValue)) -> Self {
        Self { is_facet: false, ..Self::facet(name, values) }
    }

    pub const fn shown(name: &'static str, values: fn(&Revision<T>, EmitValue), show: Show) -> Self {
        Self { name, is_facet: true, values: Values::Stored(values, show) }
    }

    pub const fn joined(name: &'static str, values: fn(&Revision<T>, &RowContext, EmitValue)) -> Self {
        Self { name, is_facet: true, values: Values::Joined(values) }
    }

    pub const fn no_facet(self) -> Self {
        Self { is_facet: false, ..self }
    }

    pub(super) fn column(&self, segment: &Segment<T>, values: fn(&Revision<T>, EmitValue)) -> Arc<Column> {
        segment.memo.named(self.name, || {
            let mut column = Column::default();
            for (place, row) in segment.rows().iter().enumerate() {
                values(row, &mut |value| column.add(place, Some(value)));
            }
            column
        })
    }
}
