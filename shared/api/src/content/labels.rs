//! Reads a concept's names and descriptions.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Json, Rendered};
use termvault_model::{Concept, Result, limits, query::PageParams};

use super::locate::{LocateParams, locate};
use crate::wire::LabelReply;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct LabelListParams {
    locate: LocateParams,
    paging: PageParams,
}

pub(crate) async fn list<L: LabelReply>(call: Call, params: LabelListParams) -> Result<Rendered<Vec<L>>> {
    let concept = locate::<Concept>(&call, &params.locate).await?.found.row;
    let labels = concept.labels(L::KIND);
    // They are part of one resource, so by default they come all at once.
    let window = params.paging.window(limits::PAGE_ITEMS, limits::PAGE_ITEMS)?;
    let page: Vec<L> = window.of(labels).into_iter().map(L::new).collect();
    Ok(Rendered::of(&page)?.map(|reply| call.with_paging(reply, labels.len(), page.len(), window)))
}

pub(crate) async fn read<L: LabelReply>(call: Call, params: LocateParams) -> Result<Json<L>> {
    let concept = locate::<Concept>(&call, &params).await?.found.row;
    let index = concept.label_index(L::KIND, &call.segment("label").unwrap_or_default())?;
    Ok(Json(L::new(&concept.labels(L::KIND)[index])))
}
