//! Each version of a collection has exactly one expansion, which is its content.

use termvault_http::{Call, Reply};
use termvault_model::{Error, Result, input::Object};
use termvault_service::{Right, listing::Listing};

use crate::{
    content::{self, Shown},
    wire::{self, object},
};

fn expansion(call: &Call) -> Result<Object> {
    let repo = call.repo(Right::Read)?;
    let id = wire::expansion_id(&repo);
    if call.segment("expansion").is_some_and(|asked| asked != id) {
        return Err(Error::not_found(format!("The only expansion of this version is {id}.")));
    }
    Ok(object! {
        "id": repo.version.as_ref().map_or(repo.number(), |version| version.number),
        "mnemonic": id.as_str(),
        "url": wire::expansion_url(&repo),
        "collection_version": repo.version_id(),
        "canonical_url": serde_json::Value::Null,
        "is_processing": false,
        "parameters": Object::new(),
        "extras": Object::new(),
    })
}

pub(crate) async fn read(call: Call) -> Result<Reply> {
    let expansion = expansion(&call)?;
    if call.raw_segment("expansion").is_some() {
        Ok(Reply::json(expansion))
    } else {
        call.page(Listing::of(vec![expansion], call.window()?))
    }
}

pub(crate) async fn list<T: Shown>(call: Call) -> Result<Reply> {
    expansion(&call)?;
    content::list::list::<T>(call).await
}
