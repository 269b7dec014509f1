//! What all lists share: the page that is asked for, the paging headers, facets and scores.

use serde_json::{Value, json};
use termvault_model::{
    Result,
    input::Object,
    limits,
    query::{
        Query, Window,
        text::{TextQuery, fold, terms},
    },
};
use termvault_service::listing::{Facet, Facets, Listing, Request};

use crate::{Call, Reply, spool::Spool};

/// How much of each item a reply shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Brief,
    List,
    Detail,
}

/// A page that is being written. It takes one item at a time, so that they are never all in memory.
pub struct Page<'a> {
    call: &'a Call,
    pub body: Spool,
    total: usize,
    returned: usize,
    /// Set if the reply is an object with the facets, and not a bare list.
    facets: Option<Value>,
    search_meta: Option<SearchMeta>,
}

/// What `includeSearchMeta` needs.
struct SearchMeta {
    query: TextQuery,
    scores: Vec<u32>,
    best: u32,
}

fn facets_json(facets: &[Facet]) -> Value {
    let fields: Object = facets.iter().map(|facet| (facet.name.to_owned(), json!(facet.values))).collect();
    json!({"fields": fields})
}

impl Page<'_> {
    pub fn push(&mut self, mut item: Object) -> Result<()> {
        if let Some(meta) = self.search_meta.as_ref().and_then(|meta| meta.of(self.returned, &item)) {
            item.insert("search_meta".into(), meta);
        }
        self.returned += 1;
        self.body.item(&item)
    }

    pub fn finish(self) -> Result<Reply> {
        let Self { call, mut body, total, returned, facets, .. } = self;
        if call.params.flag("facetsOnly")? {
            return Ok(Reply::json(json!({"facets": facets})).header("num_found", total));
        }
        body.text("]");
        if let Some(facets) = facets {
            body.text(",\"facets\":");
            body.json(&facets)?;
            body.text("}");
        }
        if call.wants_zip() {
            return Ok(body.into_reply()?.header("num_found", total));
        }
        Ok(call.with_paging(body.into_reply()?, total, returned, call.window()?))
    }
}

impl SearchMeta {
    fn of(&self, place: usize, item: &Object) -> Option<Value> {
        let score = f64::from(*self.scores.get(place)?);
        Some(json!({
            "search_score": score / f64::from(1 << 20),
            "search_confidence": format!("{:.1}%", score * 100.0 / f64::from(self.best)),
            "search_highlight": highlight(item, &self.query),
        }))
    }
}

impl Call {
    /// With `Compress: true` a client asks for all of a list, in a zip.
    pub fn wants_zip(&self) -> bool {
        self.header_flag("compress")
    }

    pub fn form(&self) -> Result<Form> {
        Ok(match (self.params.flag("brief")?, self.params.flag("verbose")?) {
            (true, _) => Form::Brief,
            (_, true) => Form::Detail,
            _ => Form::List,
        })
    }

    pub fn window(&self) -> Result<Window> {
        if self.wants_zip() {
            return Ok(Window::ALL);
        }
        let most = if self.form()? == Form::Brief { limits::BRIEF_PAGE_ITEMS } else { limits::PAGE_ITEMS };
        Window::read(&self.params, limits::PAGE_DEFAULT, most)
    }

    pub fn list_request(&self) -> Result<Request> {
        let only_facets = self.params.flag("facetsOnly")?;
        let facets = if only_facets || self.header_flag("includefacets") { Facets::All } else { Facets::Only(&[]) };
        let window = if only_facets { Window { offset: 0, limit: 0 } } else { self.window()? };
        Ok(Request { query: Query::read(&self.params)?, window, facets })
    }

    /// Starts the reply for a listing, whose items are then to be pushed in their order.
    pub fn begin_page<I>(&self, listing: &Listing<I>) -> Result<Page<'_>> {
        let has_facets = self.params.flag("facetsOnly")? || self.header_flag("includefacets");
        let search_meta = match &listing.scores {
            Some((scores, best)) if self.params.flag("includeSearchMeta") == Ok(true) => {
                let query = TextQuery::parse("q", self.params.get("q").unwrap_or_default())?.unwrap_or_default();
                Some(SearchMeta { query, scores: scores.clone(), best: *best })
            }
            _ => None,
        };
        let mut body = Spool::new(self.wants_zip())?;
        if has_facets {
            body.text("{\"results\":");
        }
        body.open_list();
        let facets = has_facets.then(|| facets_json(&listing.facets));
        Ok(Page { call: self, body, total: listing.total, returned: 0, facets, search_meta })
    }

    /// Answers with a page whose items are rendered one at a time.
    pub fn page_of<I>(&self, listing: Listing<I>, mut render: impl FnMut(I) -> Object) -> Result<Reply> {
        let mut page = self.begin_page(&listing)?;
        for item in listing.items {
            page.push(render(item))?;
        }
        page.finish()
    }

    /// Answers with a page of a few items that have their final form. For any number of them, use `page_of`.
    pub fn page(&self, listing: Listing<Object>) -> Result<Reply> {
        self.page_of(listing, |item| item)
    }

    pub fn with_paging(&self, reply: Reply, total: usize, returned: usize, window: Window) -> Reply {
        let page = (window.offset / window.limit).saturating_add(1);
        let link = |offset: usize| {
            let params = match offset % window.limit {
                0 => self.params.with("offset", None).with("page", Some((offset / window.limit + 1).to_string())),
                _ => self.params.with("offset", Some(offset.to_string())),
            };
            format!("{}{}?{}", self.base_url(), self.sent_path(), params.encoded())
        };
        let reply = reply.header("num_found", total).header("num_returned", returned);
        let mut reply = reply.header("pages", total.div_ceil(window.limit)).header("page_number", page);
        if window.end() < total {
            reply = reply.header("next", link(window.end()));
        }
        if window.offset > 0 {
            reply = reply.header("previous", link(window.offset.saturating_sub(window.limit)));
        }
        reply
    }
}

/// The item's id and name, where a word of the search starts one of their words. The text is escaped as HTML.
fn highlight(item: &Object, query: &TextQuery) -> Object {
    let marked = |word: &str| {
        let (folded, mut is_hit) = (fold(word), false);
        terms(&folded, |term| is_hit |= query.words.iter().any(|wanted| term.starts_with(wanted)));
        let escaped = word.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        if is_hit { format!("<em>{escaped}</em>") } else { escaped }
    };
    let field = |(name, field): (&str, &str)| {
        let text = item.get(field)?.as_str()?.split(' ').map(marked).collect::<Vec<_>>().join(" ");
        text.contains("<em>").then(|| (name.to_owned(), json!([text])))
    };
    [("id", "id"), ("name", "display_name"), ("name", "name")].into_iter().filter_map(field).collect()
}
