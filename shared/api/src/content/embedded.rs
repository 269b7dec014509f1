//! A repository's reply with its concepts and mappings in it: a page of them, or all of them in a zip.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Call, Reply, Spool};
use termvault_model::{
    Concept, Error, Mapping, Result, limits,
    query::{PageParams, Query, TimeParam, Window},
};
use termvault_service::{
    Contents, Repository,
    listing::{Facets, Request},
};

use super::{
    pages::{batches, content_bytes},
    shown::Shown,
};
use crate::wire::{ConceptReply, Form, MappingReply};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ContentParams {
    /// Adds a page of its concepts. With the header `Compress: true` it adds all, and the reply is a zip.
    include_concepts: bool,
    /// The same for its mappings.
    include_mappings: bool,
    include_retired: bool,
    /// A date or time in ISO 8601.
    updated_since: Option<TimeParam>,
    paging: PageParams,
    /// Shows every field of them.
    verbose: bool,
    /// Shows few fields of them.
    brief: bool,
}

/// What `write` makes, for the OpenAPI document.
#[derive(JsonSchema)]
#[schemars(rename = "{T}WithContent", description = "With what `includeConcepts` and `includeMappings` ask for.")]
#[expect(dead_code, reason = "the lists are too long to be held, and are written piece by piece")]
pub(crate) struct WithContent<T> {
    #[schemars(flatten)]
    head: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    concepts: Option<Vec<ConceptReply>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mappings: Option<Vec<MappingReply>>,
}

/// `head` has the repository's own fields. OpenMRS reads the reply as a stream, so concepts come before mappings.
pub(crate) async fn write(
    call: &Call,
    params: &ContentParams,
    repo: &Repository,
    head: &(impl Serialize + Sync),
) -> Result<Reply> {
    let mut body = Spool::new(call.wants_zip())?;
    if !params.include_concepts && !params.include_mappings {
        body.json(head)?;
        return body.into_reply();
    }
    let query = Query {
        updated_since: params.updated_since.map(|since| since.0),
        include_retired: params.include_retired,
        ..Query::default()
    };
    let (window, form) = match call.wants_zip() {
        true => (Window::ALL, Form::Detail),
        false => {
            (params.paging.window(limits::PAGE_DEFAULT, limits::PAGE_ITEMS)?, Form::of(params.brief, params.verbose))
        }
    };
    let request = Request { query, window, facets: Facets::Only(&[]) };
    let contents = call.snapshot.contents(repo).await?;
    body.text(&left_open(head)?);
    let mut longest = 0;
    if params.include_concepts {
        longest = add_list::<Concept>(call, &contents, request.clone(), form, &mut body).await?;
    }
    if params.include_mappings {
        longest = longest.max(add_list::<Mapping>(call, &contents, request, form, &mut body).await?);
    }
    body.text("}");
    if call.wants_zip() {
        return body.into_reply();
    }
    let returned = longest.saturating_sub(window.offset).min(window.limit);
    Ok(call.with_paging(body.into_reply()?, longest, returned, window))
}

/// The JSON of an object that has fields, without its closing brace.
pub(crate) fn left_open(object: &impl Serialize) -> Result<String> {
    let mut text = serde_json::to_string(object).map_err(Error::internal)?;
    text.pop();
    Ok(text)
}

/// Returns how many there are on all pages.
async fn add_list<T: Shown>(
    call: &Call,
    contents: &Contents,
    request: Request,
    form: Form,
    body: &mut Spool,
) -> Result<usize> {
    let listing = call.snapshot.list_contents::<T>(contents, request).await?;
    body.expect_content(content_bytes(&listing.items))?;
    body.text(&format!(",\"{}\":", T::CONTENT.segment()));
    body.open_list();
    for batch in batches(&listing.items, T::BATCH_ITEMS) {
        for item in T::show(&call.snapshot, batch, form).await? {
            body.item(&item)?;
        }
        body.pause().await;
    }
    body.text("]");
    Ok(listing.total)
}
