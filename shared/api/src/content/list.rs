//! Lists and searches concepts and mappings: in a source, in a collection, or in all sources.

use termvault_http::{Call, Reply};
use termvault_model::{ContentKind, Result, query::Choice};
use termvault_service::{Repository, Right};

use super::{Shown, pages};

pub(crate) async fn list<T: Shown>(mut call: Call) -> Result<Reply> {
    // OCL answers a plain list of concepts whatever its limit, and clients may count on that.
    let is_plain = T::CONTENT == ContentKind::Concept && call.has_owner() && call.params.iter().count() == 1;
    if is_plain && call.params.number("limit").is_err() {
        call.params = call.params.with("limit", None);
    }
    let repo = call.has_owner().then(|| call.repo(Right::Read)).transpose()?;
    let (snapshot, request) = (&call.snapshot, call.list_request()?);
    let contents = match &repo {
        Some(repo) => snapshot.contents(repo).await?,
        None => match call.params.get("collection") {
            Some(wanted) => snapshot.collected(&Choice::parse(wanted).wanted).await?,
            None => snapshot.all_contents(|source| request.facets.is_all() || is_asked_for(&call, source)).await?,
        },
    };
    let listing = snapshot.list_contents::<T>(&contents, request).await?;
    pages::answer(&call, &contents, listing, |_| ()).await
}

/// Spares loading the sources that a filter rules out anyway.
fn is_asked_for(call: &Call, source: &Repository) -> bool {
    [("source", &source.url.id), ("owner", &source.url.owner.id)].into_iter().all(|(name, id)| {
        let wanted = call.params.get(name).map(|text| Choice::parse(text).wanted).unwrap_or_default();
        wanted.is_empty() || wanted.contains(&id.to_lowercase())
    })
}
