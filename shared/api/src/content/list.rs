//! Lists and searches concepts and mappings: in a source, in a collection, or in all sources.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, List, SearchedListParams};
use termvault_model::{
    RepoKind, Result,
    query::{Choice, PageParams},
};
use termvault_service::{Contents, Repository, Right};

use super::{
    pages::Showing,
    shown::{EmbedParams, Shown},
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", bound = "")]
#[schemars(bound = "T: Shown", rename = "ContentListParams")]
pub(crate) struct ContentListParams<T> {
    searched: SearchedListParams<T>,
    embed: EmbedParams,
    /// Searches these collections in place of the sources.
    collection: Option<String>,
    source: Option<String>,
    owner: Option<String>,
    /// Lists only the concept that a source names as its `hierarchy_root_url`.
    only_hierarchy_root: bool,
}

/// OCL answers a list of concepts that has no other parameter whatever its `limit`, and clients may count on that.
pub(crate) fn forgive_lone_limit(call: &mut Call) -> Result<()> {
    if call.params.iter().count() == 1 && call.params.decode::<PageParams>().is_err() {
        call.params = call.params.with("limit", None);
    }
    Ok(())
}

pub(crate) async fn in_repo<T: Shown>(call: Call, params: ContentListParams<T>) -> Result<List<T::Reply>> {
    within(&call, &params, call.snapshot.contents(&call.repo(Right::Read)?).await?).await
}

pub(crate) async fn within<T: Shown>(
    call: &Call,
    params: &ContentListParams<T>,
    contents: Contents,
) -> Result<List<T::Reply>> {
    let request = params.searched.request(call)?;
    let contents = if params.only_hierarchy_root { contents.hierarchy_roots()? } else { contents };
    let listing = call.snapshot.list_contents::<T>(&contents, request).await?;
    let page = params.searched.begin_page(call, &listing)?;
    let showing = Showing { call, contents: &contents, embed: &params.embed, form: params.searched.list.form() };
    showing.fill(page, &listing.items, |_| ()).await
}

pub(crate) async fn everywhere<T: Shown>(call: Call, params: ContentListParams<T>) -> Result<List<T::Reply>> {
    let snapshot = &call.snapshot;
    let counts_all = params.searched.request(&call)?.facets.is_all();
    if let Some(wanted) = &params.collection {
        return within(&call, &params, snapshot.collected(&Choice::parse(wanted).wanted).await?).await;
    }
    let readable = snapshot.repos(RepoKind::Source);
    let sources =
        readable.iter().filter_map(|row| snapshot.handle(row)).filter(|source| counts_all || params.may_match(source));
    // TermBrowser asks with this header for each source's newest release. A source without one is read at HEAD.
    let wants_releases = call.header_flag("includesearchlatest");
    let sources =
        sources.map(|source| source.at(wants_releases.then(|| snapshot.newest_release(&source).cloned()).flatten()));
    let sources: Vec<Repository> = sources.collect();
    within(&call, &params, snapshot.contents_of_all(sources).await?).await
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
