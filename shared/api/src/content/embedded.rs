//! A repository's reply with its concepts and mappings in it: a page of them, or all of them in a zip.

use termvault_http::{Call, Reply, Spool};
use termvault_model::{
    Concept, Mapping, Result,
    input::Object,
    limits,
    query::{Query, Window},
};
use termvault_service::{
    Contents, Repository,
    listing::{Facets, Request},
};

use super::{
    Shown,
    pages::{batches, content_bytes},
};
use crate::wire::Form;

/// `head` has the repository's own fields. OpenMRS reads the reply as a stream, so concepts come before mappings.
pub(crate) async fn repository(call: &Call, repo: &Repository, head: &Object) -> Result<Reply> {
    let params = &call.params;
    let query = Query {
        updated_since: params.time("updatedSince")?,
        include_retired: params.flag("includeRetired")?,
        ..Query::default()
    };
    let window =
        if call.wants_zip() { Window::ALL } else { Window::read(params, limits::PAGE_DEFAULT, limits::PAGE_ITEMS)? };
    let request = Request { query, window, facets: Facets::Only(&[]) };
    let contents = call.snapshot.contents(repo).await?;
    let mut body = Spool::new(call.wants_zip())?;
    open_object(&mut body, head)?;
    let mut longest = 0;
    if params.flag("includeConcepts")? {
        longest = add_list::<Concept>(call, &contents, request.clone(), &mut body).await?;
    }
    if params.flag("includeMappings")? {
        longest = longest.max(add_list::<Mapping>(call, &contents, request, &mut body).await?);
    }
    body.text("}");
    if call.wants_zip() {
        return body.into_reply();
    }
    let returned = longest.saturating_sub(window.offset).min(window.limit);
    Ok(call.with_paging(body.into_reply()?, longest, returned, window))
}

/// Writes an object that has fields, and leaves it open for more.
fn open_object(body: &mut Spool, fields: &Object) -> Result<()> {
    for (index, (name, value)) in fields.iter().enumerate() {
        body.text(if index == 0 { "{" } else { "," });
        body.json(name)?;
        body.text(":");
        body.json(value)?;
    }
    Ok(())
}

/// Returns how many there are on all pages.
async fn add_list<T: Shown>(call: &Call, contents: &Contents, request: Request, body: &mut Spool) -> Result<usize> {
    let form = if call.wants_zip() { Form::Detail } else { call.form()? };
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
