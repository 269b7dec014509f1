//! Reads one concept or mapping.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Rendered};
use termvault_model::Result;
use termvault_service::{Found, heavy};

use super::{
    history::HolderParams,
    locate::{LocateParams, Located, locate},
    shown::{EmbedParams, Shown, shown},
};
use crate::wire::{ContentReply, Form};

/// Up to these sizes, rendering takes a few milliseconds at worst, and as a rule less than a change of threads.
const LIGHT_BYTES: usize = 16 * 1024;
const LIGHT_PARENT_LINKS: u64 = 5000;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ReadParams {
    locate: LocateParams,
    embed: EmbedParams,
    holders: HolderParams,
}

pub(crate) async fn read<T: Shown>(call: Call, params: ReadParams) -> Result<Rendered<T::Reply>> {
    let located = locate::<T>(&call, &params.locate).await?;
    let Found { source, row } = &located.found;
    let asks_for_more = params.holders.asks_for_any() || params.embed != EmbedParams::default();
    if asks_for_more || row.weight() > LIGHT_BYTES || source.counts.links > LIGHT_PARENT_LINKS {
        return heavy::run_async(answer(call, params, located)).await;
    }
    answer(call, params, located).await
}

async fn answer<T: Shown>(call: Call, params: ReadParams, located: Located<T>) -> Result<Rendered<T::Reply>> {
    let snapshot = &call.snapshot;
    let found = &located.found;
    let items = std::slice::from_ref(found);
    let mut reply = shown(snapshot, located.contents.as_ref(), &params.embed, items, Form::Detail).await?.remove(0);
    // OCL answers for a collection's content as it does for a revision, and gives both these lists even if empty.
    let is_revision = call.raw_segment("revision").is_some() || located.contents.is_some();
    if is_revision {
        reply.content_mut().place_in_history(&found.row, located.current.row.seq);
        reply.relations_mut().mappings.get_or_insert_default();
    }
    if is_revision || params.holders.asks_for_any() {
        params.holders.fill(snapshot, found, reply.relations_mut()).await?;
    }
    Rendered::of(&reply)
}
