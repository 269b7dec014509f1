//! Lists and searches concepts and mappings: in a source, in a collection, or in all sources.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, List, SearchedListParams};
use termvault_model::{
    Result,
    query::{Choice, PageParams},
};
use termvault_service::{Contents, Repository, Right, listing::Request};

use super::{
    pages::Showing,
    shown::{EmbedParams, Shown},
};

#[derive(Deserialize, JsonSchema)]
#[serde(bound = "")]
#[schemars(bound = "T: Shown", rename = "ContentListParams")]
pub(crate) struct ContentListParams<T> {
    searched: SearchedListParams<T>,
    embed: EmbedParams,
    /// Searches these collections in place of the sources.
    collection: Option<String>,
    source: Option<String>,
    owner: Option<String>,
}

/// OCL answers a list of concepts that has no other parameter whatever its `limit`, and clients may count on that.
pub(crate) fn forgive_lone_limit(call: &mut Call) -> Result<()> {
    if call.params.iter().count() == 1 && call.params.decode::<PageParams>().is_err() {
        call.params = call.params.with("limit", None);
    }
    Ok(())
}

pub(crate) async fn in_repo<T: Shown>(call: Call, params: ContentListParams<T>) -> Result<List<T::Reply>> {
    let repo = call.repo(Right::Read)?;
    let request = params.searched.request(&call)?;
    let contents = call.snapshot.contents(&repo).await?;
    answer(&call, &params, &contents, request).await
}

pub(crate) async fn everywhere<T: Shown>(call: Call, params: ContentListParams<T>) -> Result<List<T::Reply>> {
    let snapshot = &call.snapshot;
    let request = params.searched.request(&call)?;
    let contents = match &params.collection {
        Some(wanted) => snapshot.collected(&Choice::parse(wanted).wanted).await?,
        None => snapshot.all_contents(|source| request.facets.is_all() || params.may_match(source)).await?,
    };
    answer(&call, &params, &contents, request).await
}

async fn answer<T: Shown>(
    call: &Call,
    params: &ContentListParams<T>,
    contents: &Contents,
    request: Request,
) -> Result<List<T::Reply>> {
    let listing = call.snapshot.list_contents::<T>(contents, request).await?;
    let page = params.searched.begin_page(call, &listing)?;
    let showing = Showing { call, contents, embed: &params.embed, form: params.searched.list.form() };
    showing.fill(page, &listing.items, |_| ()).await
}

impl<T> ContentListParams<T> {
    /// Spares loading the sources that a filter rules out anyway.
    fn may_match(&self, source: &Repository) -> bool {
        [(&self.source, &source.url.id), (&self.owner, &source.url.owner.id)].into_iter().all(|(filter, id)| {
            let wanted = filter.as_deref().map(|text| Choice::parse(text).wanted).unwrap_or_default();
            wanted.is_empty() || wanted.contains(&id.to_lowercase())
        })
    }
}
