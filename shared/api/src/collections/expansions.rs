//! Lists, reads, makes and deletes a collection's expansions.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Created, Json, List, ListParams, NoParams, PlainText};
use termvault_model::{
    Action, Error, Result, VersionId,
    expansion::{ExpansionEdit, NewExpansion},
    version::HEAD,
};
use termvault_service::{Right, listing::Listing};

use crate::{
    wire::{ExpansionReply, Form},
    writes::{self, Done},
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SummaryParams {
    /// Adds how much it holds.
    include_summary: bool,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ExpansionListParams {
    list: ListParams,
    summary: SummaryParams,
}

/// Without a version, those of HEAD and then those of every version.
pub(crate) async fn list(call: Call, params: ExpansionListParams) -> Result<List<ExpansionReply>> {
    let snapshot = &call.snapshot;
    let repo = call.repo(Right::Read)?;
    let mut expansions = snapshot.expansions(&repo);
    if call.raw_segment("version").is_none() {
        let versions = snapshot.versions(&repo).into_iter().map(|version| repo.at(Some(version.clone())));
        expansions.extend(versions.flat_map(|version| snapshot.expansions(&version)));
    }
    let listing = Listing::of(expansions, params.list.window(&call)?);
    let mut page = params.list.begin_page(&call, &listing)?;
    for expansion in &listing.items {
        page.push(
            ExpansionReply::with(snapshot, expansion, params.list.form(), params.summary.include_summary).await?,
        )?;
    }
    page.finish()
}

pub(crate) async fn read(call: Call, params: SummaryParams) -> Result<Json<ExpansionReply>> {
    ExpansionReply::with(&call.snapshot, &call.repo(Right::Read)?, Form::Detail, params.include_summary).await.map(Json)
}

pub(crate) async fn processing(call: Call, _: NoParams) -> Result<PlainText> {
    call.repo(Right::Read).map(|_| PlainText("False".into()))
}

/// For each version that a reference without a version has led to, the newer release that it would lead to now.
pub(crate) async fn updates(call: Call, _: NoParams) -> Result<Json<BTreeMap<String, String>>> {
    let snapshot = &call.snapshot;
    let expansion = call.repo(Right::Read)?;
    let pins = snapshot.pins_of(&expansion, &snapshot.catalog_of(&expansion).await?.references).await?;
    let mut updates = BTreeMap::new();
    for read in pins.iter().filter(|pin| pin.system.version.is_none()).filter_map(|pin| snapshot.version_of_pin(pin)) {
        let newest = snapshot.newest_release(&read).filter(|newest| newest.number != read.version_number());
        updates.extend(newest.map(|newest| (read.version_url(), read.url.version(&newest.id))));
    }
    Ok(Json(updates))
}

/// `edit` is made only for a caller who may administer the collection.
fn action(call: &Call, edit: impl FnOnce() -> Result<ExpansionEdit>) -> Result<Action> {
    let url = call.version(Right::Administer)?.url;
    let version = VersionId::parse(call.segment("version").as_deref().unwrap_or(HEAD)).map_err(Error::not_found)?;
    Ok(Action::Expansion(url, version, edit()?))
}

fn name(call: &Call) -> Result<VersionId> {
    VersionId::parse(&call.segment("expansion").unwrap_or_default()).map_err(Error::not_found)
}

pub(crate) async fn create(call: Call, _: NoParams) -> Result<Created<ExpansionReply>> {
    let action = action(&call, || Ok(ExpansionEdit::Create(Box::new(NewExpansion::read(&call.object()?)?))))?;
    writes::create(&call, action).await
}

pub(crate) async fn evaluate(call: Call, _: NoParams) -> Result<Done> {
    writes::perform(&call, action(&call, || name(&call).map(ExpansionEdit::Evaluate))?).await
}

pub(crate) async fn delete(call: Call, _: NoParams) -> Result<Done> {
    writes::perform(&call, action(&call, || name(&call).map(ExpansionEdit::Delete))?).await
}
