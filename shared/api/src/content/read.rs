//! Reads one concept or mapping, or its attributes.

use std::sync::Arc;

use serde_json::Value;
use termvault_http::{Call, Reply};
use termvault_model::{Result, Row, input::Object, query::Params};
use termvault_service::{Found, Repository, Snapshot, heavy};

use super::{
    Shown, history,
    locate::{Located, locate},
    shown,
};
use crate::{
    wire::{Form, put},
    writes,
};

/// Up to these sizes, rendering takes a few milliseconds at worst, and as a rule less than a change of threads.
const LIGHT_BYTES: usize = 16 * 1024;
const LIGHT_PARENT_LINKS: u64 = 5000;

pub(crate) async fn read<T: Shown>(call: Call) -> Result<Reply> {
    let located = locate::<T>(&call).await?;
    let Found { source, row } = &located.found;
    let asks_for_more = call.params.iter().next().is_some();
    if asks_for_more || row.weight() > LIGHT_BYTES || source.counts.links > LIGHT_PARENT_LINKS {
        return heavy::run_async(answer(call, located)).await;
    }
    answer(call, located).await
}

async fn answer<T: Shown>(call: Call, located: Located<T>) -> Result<Reply> {
    let items = std::slice::from_ref(&located.found);
    let mut object =
        shown(&call.snapshot, located.contents.as_ref(), &call.params, items, Form::Detail).await?.remove(0);
    let is_revision = call.raw_segment("revision").is_some() || located.contents.is_some();
    if is_revision {
        history::mark(&mut object, &located.found.row, located.current.row.seq);
        object.entry("mappings").or_insert(Value::Array(Vec::new()));
    }
    let (sources, collections) =
        (call.params.flag("includeSourceVersions")?, call.params.flag("includeCollectionVersions")?);
    if is_revision || sources || collections {
        let sources =
            if sources { history::source_versions(&call.snapshot, &located.found).await? } else { Vec::new() };
        let collections = if collections {
            history::collection_versions(&call.snapshot, &located.found, true).await?
        } else {
            Vec::new()
        };
        let urls = |repos: Vec<Repository>| repos.iter().map(Repository::version_url).collect::<Value>();
        put!(object, {"source_versions": urls(sources), "collection_versions": urls(collections)});
    }
    Ok(Reply::json(object))
}

/// What a write answers with. `view` has the write in it.
pub(crate) async fn written<T: Shown>(
    view: &Snapshot,
    source: &Repository,
    row: &Row<T>,
    params: &Params,
) -> Result<Object> {
    let found = Found { source: Arc::new(view.source(source).await?), row: row.clone() };
    Ok(shown(view, None, params, &[found], Form::Detail).await?.remove(0))
}

pub(crate) async fn extras<T: Shown>(call: Call) -> Result<Reply> {
    writes::reply_with_extras(&call, locate::<T>(&call).await?.found.row.extras())
}
