//! Concepts and mappings, in sources and in collections.

pub(crate) mod cascade;
pub(crate) mod embedded;
pub(crate) mod history;
pub(crate) mod labels;
pub(crate) mod list;
mod locate;
pub(crate) mod pages;
pub(crate) mod read;
pub(crate) mod relatives;
pub(crate) mod routes;
pub(crate) mod write;

use termvault_model::{Concept, Content, Mapping, Result, input::Object, query::Params};
use termvault_service::{Contents, Found, Snapshot, listing::Listed};

use crate::wire::{self, Form};

/// Concepts and mappings, as far as their replies differ.
pub(crate) trait Shown: Content + Listed {
    /// How many items of a page are rendered together.
    const BATCH_ITEMS: usize;

    fn show(snapshot: &Snapshot, items: &[Found<Self>], form: Form)
    -> impl Future<Output = Result<Vec<Object>>> + Send;

    /// Adds what a request's `include…` flags ask for. Without `contents`, the item's own source is meant.
    fn embed(
        snapshot: &Snapshot,
        contents: Option<&Contents>,
        params: &Params,
        item: (&Found<Self>, &mut Object),
    ) -> impl Future<Output = Result<()>> + Send;
}

impl Shown for Concept {
    /// Concepts share no look-up, and one may bring thousands of mappings or children along.
    const BATCH_ITEMS: usize = 1;

    async fn show(_: &Snapshot, items: &[Found<Self>], form: Form) -> Result<Vec<Object>> {
        let mut objects = Vec::with_capacity(items.len());
        for found in items {
            objects.push(wire::concept(found, &found.source.children(&found.row.id).await?, form));
        }
        Ok(objects)
    }

    async fn embed(
        snapshot: &Snapshot,
        contents: Option<&Contents>,
        params: &Params,
        (found, object): (&Found<Self>, &mut Object),
    ) -> Result<()> {
        relatives::embed(snapshot, contents, params, found, object).await
    }
}

impl Shown for Mapping {
    /// Their ends are looked up together.
    const BATCH_ITEMS: usize = 500;

    async fn show(snapshot: &Snapshot, items: &[Found<Self>], form: Form) -> Result<Vec<Object>> {
        let ends = snapshot.ends(items).await?;
        Ok(items.iter().map(|found| wire::mapping(found, &ends, form)).collect())
    }

    async fn embed(_: &Snapshot, _: Option<&Contents>, _: &Params, _: (&Found<Self>, &mut Object)) -> Result<()> {
        Ok(())
    }
}

/// The items with all that the request asks for, and in a collection with the references that bring each.
pub(crate) async fn shown<T: Shown>(
    snapshot: &Snapshot,
    contents: Option<&Contents>,
    params: &Params,
    items: &[Found<T>],
    form: Form,
) -> Result<Vec<Object>> {
    let mut objects = T::show(snapshot, items, form).await?;
    let collection =
        contents.and_then(|contents| Some((contents, contents.repo.as_ref().filter(|repo| !repo.is_source())?)));
    for (found, object) in items.iter().zip(&mut objects) {
        T::embed(snapshot, contents.filter(|contents| contents.repo.is_some()), params, (found, object)).await?;
        if let Some((contents, collection)) = collection {
            let urls = contents
                .references_of(found.row.number)
                .into_iter()
                .map(|id| format!("{}references/{id}/", collection.version_url()));
            object.insert("references".into(), urls.collect());
        }
    }
    Ok(objects)
}
