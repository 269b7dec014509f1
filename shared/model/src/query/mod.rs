//! What a list request asks for: text, filters, order and page.

mod decode;
mod extras;
mod params;
mod pattern;
pub mod text;

pub use decode::{NoParams, Repeated, TimeParam, expected};
pub use extras::{ExtraFilter, flatten, path_of};
pub use params::Params;
pub use pattern::{Pattern, Patterns};
use schemars::JsonSchema;
use serde::Deserialize;
use text::TextQuery;

use crate::{Error, Result, Time, input::quoted, limits};

/// What stands before a property's code in a filter or a facet.
pub const PROPERTY: &str = "properties__";

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SearchParams {
    /// A code, a name, or the start of some words.
    pub q: Option<String>,
    /// Matches whole words only.
    exclude_wildcard: bool,
    /// Forgives no typing errors.
    exclude_fuzzy: bool,
    /// `false` does not find a concept by the codes that it maps to.
    search_map_codes: Option<bool>,
    /// A date or time in ISO 8601.
    updated_since: Option<TimeParam>,
    include_retired: bool,
    /// Keys between commas. A leading `-` turns one round.
    sort: Vec<String>,
    sort_asc: Vec<String>,
    sort_desc: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
pub struct PageParams {
    /// From 1.
    pub page: Option<usize>,
    /// How many items a page holds.
    pub limit: Option<usize>,
    /// How many items to pass over.
    pub offset: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Query {
    pub text: Option<TextQuery>,
    /// Every other parameter. Those that name a field of the listed resource filter by it.
    pub fields: Vec<(String, Choice)>,
    pub extras: Vec<ExtraFilter>,
    /// Filters on properties, by their codes.
    pub properties: Vec<(String, Choice)>,
    pub sort: Vec<Sort>,
    pub updated_since: Option<Time>,
    pub include_retired: bool,
}

/// Values separated by commas, of which a field must have one. One that starts with `!` it must not have.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub wanted: Vec<String>,
    pub unwanted: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Sort {
    /// The parameter that asked for it.
    pub parameter: &'static str,
    pub key: String,
    pub descending: bool,
}

/// A stretch of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub offset: usize,
    pub limit: usize,
}

impl Choice {
    pub fn parse(text: &str) -> Self {
        let mut choice = Self::default();
        // The whole text counts too, since a value may hold a comma.
        let whole = text.contains(',').then_some(text);
        let is_negated = text.starts_with('!');
        for value in text.split(',').chain(whole).map(str::trim) {
            let list = if is_negated || value.starts_with('!') { &mut choice.unwanted } else { &mut choice.wanted };
            let value = value.trim_start_matches('!').trim_matches('"');
            list.extend((!value.is_empty()).then(|| value.to_lowercase()));
        }
        choice
    }
}

impl Query {
    /// `filters` are all of the request's parameters, since any of them may name a field or an attribute.
    pub fn new(search: &SearchParams, filters: &Params) -> Result<Self> {
        let mut query = Self {
            text: TextQuery::new(search)?,
            updated_since: search.updated_since.map(|since| since.0),
            include_retired: search.include_retired || filters.get("retired").is_some(),
            ..Self::default()
        };
        for (name, value) in filters.iter() {
            match name.get(..7).filter(|prefix| prefix.eq_ignore_ascii_case("extras.")) {
                Some(_) => query.extras.extend(ExtraFilter::parse(&name[7..], value)?),
                None if name == "q" => {}
                None if let Some(code) = name.strip_prefix(PROPERTY) => {
                    query.properties.push((code.into(), Choice::parse(value)));
                }
                None => query.fields.push((name.into(), Choice::parse(value))),
            }
        }
        if query.extras.len() + query.properties.len() > limits::QUERY_TERMS {
            return Err(Error::invalid("extras", format!("A request has at most {} filters.", limits::QUERY_TERMS)));
        }
        let orders = [
            ("sortAsc", &search.sort_asc, false),
            ("sortDesc", &search.sort_desc, true),
            ("sort", &search.sort, false),
        ];
        for (parameter, keys, descending) in orders {
            for key in keys {
                let descending = descending || key.starts_with('-');
                query.sort.push(Sort { parameter, key: key.trim_start_matches('-').into(), descending });
            }
        }
        Ok(query)
    }
}

impl PageParams {
    pub fn window(self, default: usize, most: usize) -> Result<Window> {
        let limit = self.limit.filter(|limit| *limit > 0).unwrap_or(default);
        if limit > most {
            let message = format!("A page holds at most {most} items, not {limit}. Ask for more pages, or an export.");
            return Err(Error::invalid("limit", message));
        }
        let offset = match self.page {
            Some(0) => return Err(Error::invalid("page", format!("Pages start at 1, not {}.", quoted("0")))),
            Some(page) => (page - 1).saturating_mul(limit),
            None => self.offset.unwrap_or(0),
        };
        Ok(Window { offset, limit })
    }
}

impl Window {
    pub const ALL: Self = Self { offset: 0, limit: usize::MAX };

    pub fn end(self) -> usize {
        self.offset.saturating_add(self.limit)
    }

    pub fn of<T>(self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        items.into_iter().skip(self.offset).take(self.limit).collect()
    }
}
