//! The parameters that all lists share.

use std::{borrow::Cow, marker::PhantomData};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use termvault_model::{
    Result,
    input::Object,
    limits,
    query::{PageParams, Params, Query, SearchParams, Window},
};
use termvault_service::listing::{Facets, Listed, Request};

use crate::Call;

/// How much of each item a reply shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Brief,
    List,
    Detail,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ListParams {
    paging: PageParams,
    /// Shows every field.
    verbose: bool,
    /// Shows few fields.
    brief: bool,
    /// Counts the values of each field, and lists nothing.
    pub(crate) facets_only: bool,
}

/// For a list of `T` that can be searched, filtered and sorted.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", bound = "")]
#[schemars(bound = "T: Listed", rename = "SearchedListParams")]
pub struct SearchedListParams<T> {
    pub list: ListParams,
    pub(crate) search: SearchParams,
    /// Tells each item's score, and where the search matched.
    pub(crate) include_search_meta: bool,
    filters: Filters<T>,
}

/// Any parameter may name an attribute, or one of the fields that `T` can be filtered by.
#[derive(Deserialize)]
#[serde(from = "Params", bound = "")]
struct Filters<T>(Params, PhantomData<fn() -> T>);

impl<T> From<Params> for Filters<T> {
    fn from(params: Params) -> Self {
        Self(params, PhantomData)
    }
}

impl<T: Listed> JsonSchema for Filters<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("{:?}Filters", T::KIND).into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let text = |meaning: &str| json_schema!({"type": "string", "description": meaning}).to_value();
        let choice = text("Values between commas. One that starts with `!` is ruled out.");
        let mut properties: Object = T::FIELDS.iter().map(|field| (field.name.into(), choice.clone())).collect();
        let attributes = text("Attributes that must be there. `extras.NAME=VALUE` filters by a value.");
        properties.insert("extras.exists".into(), attributes);
        json_schema!({"type": "object", "properties": properties})
    }
}

impl Form {
    pub fn of(brief: bool, verbose: bool) -> Self {
        match (brief, verbose) {
            (true, _) => Self::Brief,
            (_, true) => Self::Detail,
            _ => Self::List,
        }
    }
}

impl ListParams {
    pub fn form(self) -> Form {
        Form::of(self.brief, self.verbose)
    }

    pub fn window(self, call: &Call) -> Result<Window> {
        if call.wants_zip() {
            return Ok(Window::ALL);
        }
        let most = if self.brief { limits::BRIEF_PAGE_ITEMS } else { limits::PAGE_ITEMS };
        self.paging.window(limits::PAGE_DEFAULT, most)
    }

    pub(crate) fn wants_facets(self, call: &Call) -> bool {
        self.facets_only || call.header_flag("includefacets")
    }
}

impl<T> SearchedListParams<T> {
    pub fn request(&self, call: &Call) -> Result<Request> {
        let facets = if self.list.wants_facets(call) { Facets::All } else { Facets::Only(&[]) };
        let window = if self.list.facets_only { Window { offset: 0, limit: 0 } } else { self.list.window(call)? };
        Ok(Request { query: Query::new(&self.search, &self.filters.0)?, window, facets })
    }
}
