//! What stands around a concept: its mappings, parents and children.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Json, List, ListParams};
use termvault_model::{Code, Concept, Result};
use termvault_service::{Found, Snapshot, listing::Listing};

use super::{
    history,
    locate::{LocateParams, Located, locate},
    pages::Showing,
    shown::EmbedParams,
};
use crate::wire::{ConceptReply, ConceptSummary, MappingReply};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct RelativeParams {
    list: ListParams,
    embed: EmbedParams,
    locate: LocateParams,
}

pub(crate) async fn mappings(call: Call, params: RelativeParams) -> Result<List<MappingReply>> {
    let located = locate::<Concept>(&call, &params.locate).await?;
    let contents = located.contents(&call).await?;
    let listing = Listing::of(params.embed.mappings.select(&contents, &located.found)?, params.list.window(&call)?);
    let showing = Showing { call: &call, contents: &contents, embed: &params.embed, form: params.list.form() };
    showing.fill(params.list.begin_page(&call, &listing)?, &listing.items, |_| ()).await
}

pub(crate) async fn parents(call: Call, params: RelativeParams) -> Result<List<ConceptReply>> {
    let located = locate::<Concept>(&call, &params.locate).await?;
    list(&call, &params, &located, &located.found.row.parents, true).await
}

pub(crate) async fn children(call: Call, params: RelativeParams) -> Result<List<ConceptReply>> {
    let located = locate::<Concept>(&call, &params.locate).await?;
    let codes = located.found.source.children(&located.found.row.id).await?;
    list(&call, &params, &located, &codes, params.embed.include_retired()).await
}

/// The concepts with these codes in the located one's source.
async fn list(
    call: &Call,
    params: &RelativeParams,
    located: &Located<Concept>,
    codes: &[Code],
    with_retired: bool,
) -> Result<List<ConceptReply>> {
    let contents = located.contents(call).await?;
    let found = codes.iter().map(|code| contents.concept_in(&located.found.source.repo, code));
    let found =
        found.collect::<Result<Vec<_>>>()?.into_iter().flatten().filter(|found| with_retired || !found.row.retired);
    let listing = Listing::of(found.collect(), params.list.window(call)?);
    let showing = Showing { call, contents: &contents, embed: &params.embed, form: params.list.form() };
    let page = params.list.begin_page(call, &listing)?;
    showing.fill::<Concept>(page, &listing.items, |item| item.name = Some(item.display_name.clone())).await
}

pub(crate) async fn summary(call: Call, params: LocateParams) -> Result<Json<ConceptSummary>> {
    summary_of(&call.snapshot, &locate::<Concept>(&call, &params).await?.found).await.map(Json)
}

pub(super) async fn summary_of(snapshot: &Snapshot, found: &Found<Concept>) -> Result<ConceptSummary> {
    let Found { source, row } = found;
    Ok(ConceptSummary {
        id: row.id.clone(),
        uuid: row.number.to_string(),
        versioned_object_id: row.number.get(),
        names: row.active_names().count(),
        descriptions: row.descriptions.iter().filter(|text| !text.retired).count(),
        parents: row.parents.len(),
        children: source.children(&row.id).await?.len(),
        versions: history::count(snapshot, found).await?,
    })
}
