//! Reads one concept or mapping.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Rendered};
use termvault_model::Result;
use termvault_service::{Found, Repository, heavy};

use super::{
    history,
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
    /// Adds the versions of its source that hold it.
    include_source_versions: bool,
    /// Adds the versions of collections that hold it.
    include_collection_versions: bool,
}

impl ReadParams {
    fn asks_for_versions(&self) -> bool {
        self.include_source_versions || self.include_collection_versions
    }
}

pub(crate) async fn read<T: Shown>(call: Call, params: ReadParams) -> Result<Rendered<T::Reply>> {
    let located = locate::<T>(&call, &params.locate).await?;
    let Found { source, row } = &located.found;
    let asks_for_more = params.asks_for_versions() || params.embed != EmbedParams::default();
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
    if is_revision || params.asks_for_versions() {
        reply.relations_mut().source_versions = Some(Vec::new());
        reply.relations_mut().collection_versions = Some(Vec::new());
    }
    if params.include_source_versions {
        reply.relations_mut().source_versions = Some(urls(&history::source_versions(snapshot, found).await?));
    }
    if params.include_collection_versions {
        let versions = history::collection_versions(snapshot, found, true).await?;
        reply.relations_mut().collection_versions = Some(urls(&versions));
    }
    Rendered::of(&reply)
}

fn urls(versions: &[Repository]) -> Vec<String> {
    versions.iter().map(Repository::version_url).collect()
}
