//! The reply to a list: its items, its facets and its paging headers.

use std::marker::PhantomData;

use http::StatusCode;
use schemars::{JsonSchema, SchemaGenerator};
use serde::{Serialize, Serializer};
use termvault_model::{
    Result,
    query::{Window, text::TextQuery},
};
use termvault_service::listing::{Facet, Listing};

use crate::{
    Call, ListItem, ListParams, Reply, ReplyDescription, Respond, SearchedListParams, Spool,
    reply::ZIP,
    search_meta::{Scores, SearchMeta},
};

/// A page that is being written. It takes one item at a time, so that they are never all in memory.
pub struct Page<'a, T> {
    call: &'a Call,
    params: ListParams,
    pub body: Spool,
    total: usize,
    returned: usize,
    /// Set if the reply is an object with the facets, and not a bare list.
    facets: Option<FacetCounts>,
    scores: Option<Scores>,
    items: PhantomData<fn(T)>,
}

/// A finished page of `T`.
pub struct List<T>(Reply, PhantomData<fn() -> T>);

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Listed{T}")]
struct Scored<T> {
    #[serde(flatten)]
    item: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    search_meta: Option<SearchMeta>,
}

/// The reply to `facetsOnly`, or with `results` to the header `IncludeFacets: true`.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Faceted{T}List")]
struct Faceted<T> {
    #[serde(skip_serializing_if = "Option::is_none")]
    results: Option<Vec<Scored<T>>>,
    facets: FacetCounts,
}

/// OpenAPI 3.0 cannot describe a list whose items differ by their place.
fn facets_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    let value = schemars::json_schema!({"type": "array", "items": {}});
    schemars::json_schema!({"type": "object", "additionalProperties": {"type": "array", "items": value}})
}

#[derive(Serialize, JsonSchema)]
struct FacetCounts {
    /// For each field, its values. Each is a list of the value, its count, and whether the request selects it.
    #[serde(serialize_with = "by_name")]
    #[schemars(schema_with = "facets_schema")]
    fields: Vec<Facet>,
}

fn by_name<S: Serializer>(facets: &[Facet], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(facets.iter().map(|facet| (&facet.name, &facet.values)))
}

impl<T: ListItem> Respond for List<T> {
    fn respond(self) -> Result<Reply> {
        Ok(self.0)
    }

    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![
            ReplyDescription::json::<Vec<Scored<T>>>(StatusCode::OK, schemas),
            ReplyDescription::json::<Faceted<T>>(StatusCode::OK, schemas),
            ReplyDescription::file(ZIP),
        ]
    }
}

impl<T: ListItem> Page<'_, T> {
    pub fn push(&mut self, item: T) -> Result<()> {
        let search_meta = self.scores.as_ref().and_then(|scores| scores.meta(self.returned, &item));
        self.returned += 1;
        self.body.item(&Scored { item, search_meta })
    }

    pub fn finish_with(mut self, items: impl IntoIterator<Item = T>) -> Result<List<T>> {
        items.into_iter().try_for_each(|item| self.push(item))?;
        self.finish()
    }

    pub fn finish(self) -> Result<List<T>> {
        self.into_reply().map(|reply| List(reply, PhantomData))
    }

    fn into_reply(self) -> Result<Reply> {
        let Self { call, params, mut body, total, returned, facets, .. } = self;
        body.text("]");
        if let Some(facets) = facets {
            if params.facets_only {
                return Ok(Reply::json(&Faceted::<()> { results: None, facets })?.header("num_found", total));
            }
            body.text(",\"facets\":");
            body.json(&facets)?;
            body.text("}");
        }
        if call.wants_zip() {
            return Ok(body.into_reply()?.header("num_found", total));
        }
        Ok(call.with_paging(body.into_reply()?, total, returned, params.window(call)?))
    }
}

impl ListParams {
    /// Starts the reply for a listing, whose items are then to be pushed in their order.
    pub fn begin_page<'a, T, I>(self, call: &'a Call, listing: &Listing<I>) -> Result<Page<'a, T>> {
        let facets = self.wants_facets(call).then(|| FacetCounts { fields: listing.facets.clone() });
        let mut body = Spool::new(call.wants_zip())?;
        if facets.is_some() {
            body.text("{\"results\":");
        }
        body.open_list();
        Ok(Page {
            call,
            params: self,
            body,
            total: listing.total,
            returned: 0,
            facets,
            scores: None,
            items: PhantomData,
        })
    }
}

impl<L> SearchedListParams<L> {
    pub fn begin_page<'a, T, I>(&self, call: &'a Call, listing: &Listing<I>) -> Result<Page<'a, T>> {
        let mut page = self.list.begin_page(call, listing)?;
        if let Some((each, best)) = listing.scores.clone().filter(|_| self.include_search_meta) {
            let query = TextQuery::parse("q", self.search.q.as_deref().unwrap_or_default())?.unwrap_or_default();
            page.scores = Some(Scores { query, each, best });
        }
        Ok(page)
    }
}

impl Call {
    pub fn with_paging(&self, reply: Reply, total: usize, returned: usize, window: Window) -> Reply {
        let mut reply = reply
            .header("num_found", total)
            .header("num_returned", returned)
            .header("pages", total.div_ceil(window.limit))
            .header("page_number", (window.offset / window.limit).saturating_add(1));
        if window.end() < total {
            reply = reply.header("next", self.link_to(window.end(), window.limit));
        }
        if window.offset > 0 {
            reply = reply.header("previous", self.link_to(window.offset.saturating_sub(window.limit), window.limit));
        }
        reply
    }

    /// The same request, for the page that starts at `offset`.
    fn link_to(&self, offset: usize, limit: usize) -> String {
        let params = match offset % limit {
            0 => self.params.with("offset", None).with("page", Some((offset / limit + 1).to_string())),
            _ => self.params.with("offset", Some(offset.to_string())),
        };
        format!("{}{}?{}", self.base_url(), self.sent_path(), params.encoded())
    }
}
