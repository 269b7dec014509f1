//! What references would bring, without adding them.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::{Call, Json};
use termvault_model::{
    Concept, Error, Mapping, Number, Result, Revision,
    collection::{NewReference, ReferenceEdit},
    limits,
    query::{Query, Sort, Window},
};
use termvault_service::{
    Contents, Repository, Right, Snapshot,
    listing::{Facets, Request},
};

use super::references::AddParams;
use crate::{
    content::shown::Shown,
    wire::{ConceptReply, Form, MappingReply},
};

#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "ReferencePreview")]
pub(crate) struct Preview {
    reference: String,
    exclude: bool,
    /// The first 25, by id.
    concepts: Vec<ConceptReply>,
    /// The first 25, by id.
    mappings: Vec<MappingReply>,
    concepts_count: usize,
    mappings_count: usize,
    /// Why adding it would be refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

pub(crate) async fn preview(call: Call, params: AddParams) -> Result<Json<Vec<Preview>>> {
    call.snapshot.user()?;
    let collection = call.repo(Right::Read)?;
    let (body, options) = (call.json()?, params.options()?);
    let edit = ReferenceEdit::add(&body, &options).map_err(|error| error.clone().and("detail", error.to_string()))?;
    let references = if let ReferenceEdit::Add(references) = edit { references } else { Vec::new() };
    if references.len() > limits::EXAMINED_EXPRESSIONS {
        let message = format!("A preview has at most {} expressions.", limits::EXAMINED_EXPRESSIONS);
        return Err(Error::invalid("detail", message));
    }
    let mut previews = Vec::new();
    for new in &references {
        let preview = match preview_of(&call.snapshot, &collection, new).await {
            Err(error) if !error.is_fault() => Preview { error: Some(error.reason()), ..Preview::default() },
            outcome => outcome?,
        };
        previews.push(Preview { reference: new.written.clone(), ..preview });
    }
    Ok(Json(previews))
}

async fn preview_of(snapshot: &Snapshot, collection: &Repository, new: &NewReference) -> Result<Preview> {
    let reference = snapshot.admit_reference(collection, new).await?;
    let row = Arc::new(Revision::first(Number::new(0), 0, collection.row.created.clone(), reference));
    let contents = snapshot.contents_of_reference(collection, &row).await?;
    let (concepts, concepts_count) = first_page::<Concept>(snapshot, &contents).await?;
    let (mappings, mappings_count) = first_page::<Mapping>(snapshot, &contents).await?;
    Ok(Preview { exclude: !row.include, concepts, mappings, concepts_count, mappings_count, ..Preview::default() })
}

async fn first_page<T: Shown>(snapshot: &Snapshot, contents: &Contents) -> Result<(Vec<T::Reply>, usize)> {
    let by_id = Sort { parameter: "sort", key: "id".into(), descending: false };
    let query = Query { sort: vec![by_id], include_retired: true, ..Query::default() };
    let request =
        Request { query, window: Window { offset: 0, limit: limits::PAGE_DEFAULT }, facets: Facets::Only(&[]) };
    let listing = snapshot.list_contents::<T>(contents, request).await?;
    Ok((T::show(snapshot, &listing.items, Form::List).await?, listing.total))
}
