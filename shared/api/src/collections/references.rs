//! Lists, reads, adds and removes references.

use termvault_http::{Call, Reply};
use termvault_model::{
    Action, Error, ErrorKind, Reference, RepoUrl, Result, Row,
    cascade::Cascade,
    collection::{ReferenceEdit, ReferenceOptions, Transform},
    input::quoted,
};
use termvault_service::{Repository, Right};
use termvault_store::catalog::ByNumber;

use crate::{
    wire::{self, Form},
    writes::{self, Shape},
};

pub(crate) async fn list(call: Call) -> Result<Reply> {
    let (snapshot, collection, form) = (&call.snapshot, call.repo(Right::Read)?, call.form()?);
    let listing = snapshot.list(snapshot.visible_references(&collection).await?, call.list_request()?).await?;
    let counts = snapshot.contents_or_none(&collection).await?.reference_counts();
    call.page_of(listing, |row| {
        wire::reference(&collection, &row, counts.get(&row.number).copied().unwrap_or_default(), form)
    })
}

async fn named(call: &Call, collection: &Repository) -> Result<Row<Reference>> {
    let id = call.segment("reference").unwrap_or_default();
    let references = call.snapshot.visible_references(collection).await?;
    let missing = || Error::not_found(format!("{} has no reference {}.", collection.version_url(), quoted(&id)));
    references.find::<ByNumber>(&[&id]).pop().cloned().ok_or_else(missing)
}

pub(crate) async fn read(call: Call) -> Result<Reply> {
    let collection = call.repo(Right::Read)?;
    let row = named(&call, &collection).await?;
    let counts = call.snapshot.contents_or_none(&collection).await?.reference_counts().get(&row.number).copied();
    Ok(Reply::json(wire::reference(&collection, &row, counts.unwrap_or_default(), Form::Detail)))
}

fn editable(call: &Call) -> Result<(RepoUrl, Repository)> {
    match call.repo(Right::Edit)? {
        Repository { version: Some(_), url, .. } => {
            Err(Error::new(ErrorKind::NotAllowed, format!("A version never changes. Write to {url}")))
        }
        head => Ok((head.url.clone(), head)),
    }
}

pub(crate) async fn add(call: Call) -> Result<Reply> {
    let (url, _) = editable(&call)?;
    let cascade =
        Cascade::from_json(&call.params.get("cascade").into()).map_err(|message| Error::invalid("cascade", message))?;
    let transform = call.params.get("transformReferences").map(|text| Transform::from_json(&text.into())).transpose();
    let transform = transform.map_err(|message| Error::invalid("transformReferences", message))?;
    let options = ReferenceOptions { cascade: cascade.map(Into::into), transform, is_exclusion: false };
    writes::apply(&call, Action::References(url, ReferenceEdit::add(&call.json()?, &options)?), Shape::Current).await
}

pub(crate) async fn remove(call: Call) -> Result<Reply> {
    let (url, collection) = editable(&call)?;
    let edit = match call.raw_segment("reference") {
        Some(_) => ReferenceEdit::Remove(Vec::new(), vec![named(&call, &collection).await?.number]),
        None => ReferenceEdit::remove(&call.object()?)?,
    };
    writes::apply(&call, Action::References(url, edit), Shape::Nothing).await
}
