//! Each version of a collection has exactly one expansion, which is its content.

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::{Call, Json, List, ListItem, ListParams, NoParams};
use termvault_model::{Error, Result, input::Object};
use termvault_service::{Right, listing::Listing};

use crate::{
    content::{
        list::{self, ContentListParams},
        shown::Shown,
    },
    wire::{self, Null},
};

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Expansion")]
pub(crate) struct ExpansionReply {
    id: u32,
    mnemonic: String,
    url: String,
    collection_version: String,
    canonical_url: Null,
    is_processing: bool,
    parameters: Object,
    extras: Object,
}

impl ListItem for ExpansionReply {}

fn expansion(call: &Call) -> Result<ExpansionReply> {
    let repo = call.repo(Right::Read)?;
    let id = wire::expansion_id(&repo);
    if call.segment("expansion").is_some_and(|asked| asked != id) {
        return Err(Error::not_found(format!("The only expansion of this version is {id}.")));
    }
    Ok(ExpansionReply {
        id: repo.version_number().get(),
        mnemonic: id,
        url: wire::expansion_url(&repo),
        collection_version: repo.version_id().into(),
        canonical_url: None,
        is_processing: false,
        parameters: Object::new(),
        extras: Object::new(),
    })
}

pub(crate) async fn list(call: Call, params: ListParams) -> Result<List<ExpansionReply>> {
    let listing = Listing::of(vec![expansion(&call)?], params.window(&call)?);
    params.begin_page(&call, &listing)?.finish_with(listing.items)
}

pub(crate) async fn read(call: Call, _: NoParams) -> Result<Json<ExpansionReply>> {
    expansion(&call).map(Json)
}

pub(crate) async fn content<T: Shown>(call: Call, params: ContentListParams<T>) -> Result<List<T::Reply>> {
    expansion(&call)?;
    list::in_repo(call, params).await
}
