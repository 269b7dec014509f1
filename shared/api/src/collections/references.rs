//! Lists, reads, adds and removes references.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Json, List, NoParams, Rendered, SearchedListParams};
use termvault_model::{
    Action, Error, ErrorKind, Reference, Result, Row,
    cascade::Cascade,
    collection::{ReferenceEdit, ReferenceOptions, Transform},
    input::quoted,
};
use termvault_service::{Repository, Right};
use termvault_store::catalog::ByNumber;

use crate::{
    wire::{AdditionReply, Form, ReferenceReply},
    writes::{self, Done},
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AddParams {
    /// `sourcemappings` or `sourcetoconcepts`.
    cascade: Option<String>,
    /// `resourceversions` or `extensional`.
    transform_references: Option<String>,
}

pub(crate) async fn list(call: Call, params: SearchedListParams<Reference>) -> Result<List<ReferenceReply>> {
    let snapshot = &call.snapshot;
    let collection = call.repo(Right::Read)?;
    let listing = snapshot.list(snapshot.visible_references(&collection).await?, params.request(&call)?).await?;
    let counts = snapshot.contents_or_none(&collection).await?.reference_counts();
    let mut page = params.begin_page(&call, &listing)?;
    for row in &listing.items {
        let brought = counts.get(&row.number).copied().unwrap_or_default();
        page.push(ReferenceReply::new(&collection, row, brought, params.list.form()))?;
    }
    page.finish()
}

async fn named(call: &Call, collection: &Repository) -> Result<Row<Reference>> {
    let id = call.segment("reference").unwrap_or_default();
    let references = call.snapshot.visible_references(collection).await?;
    let row = references.find::<ByNumber>(&[&id]).pop().cloned();
    row.ok_or_else(|| Error::not_found(format!("{} has no reference {}.", collection.version_url(), quoted(&id))))
}

pub(crate) async fn read(call: Call, _: NoParams) -> Result<Json<ReferenceReply>> {
    let collection = call.repo(Right::Read)?;
    let row = named(&call, &collection).await?;
    let counts = call.snapshot.contents_or_none(&collection).await?.reference_counts().get(&row.number).copied();
    Ok(Json(ReferenceReply::new(&collection, &row, counts.unwrap_or_default(), Form::Detail)))
}

fn editable(call: &Call) -> Result<Repository> {
    match call.repo(Right::Edit)? {
        Repository { version: Some(_), url, .. } => {
            Err(Error::new(ErrorKind::NotAllowed, format!("A version never changes. Write to {url}")))
        }
        head => Ok(head),
    }
}

pub(crate) async fn add(call: Call, params: AddParams) -> Result<Rendered<Vec<AdditionReply>>> {
    let url = editable(&call)?.url;
    let cascade = Cascade::from_json(&params.cascade.into()).map_err(|message| Error::invalid("cascade", message))?;
    let transform = params.transform_references.map(|text| Transform::from_json(&text.into())).transpose();
    let transform = transform.map_err(|message| Error::invalid("transformReferences", message))?;
    let options = ReferenceOptions { cascade: cascade.map(Into::into), transform, is_exclusion: false };
    let edit = ReferenceEdit::add(&call.json()?, &options)?;
    writes::update(&call, Action::References(url, edit)).await
}

pub(crate) async fn remove_many(call: Call, _: NoParams) -> Result<Done> {
    let url = editable(&call)?.url;
    writes::perform(&call, Action::References(url, ReferenceEdit::remove(&call.object()?)?)).await
}

pub(crate) async fn remove_one(call: Call, _: NoParams) -> Result<Done> {
    let collection = editable(&call)?;
    let edit = ReferenceEdit::Remove(Vec::new(), vec![named(&call, &collection).await?.number]);
    writes::perform(&call, Action::References(collection.url, edit)).await
}
