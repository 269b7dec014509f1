//! Finds, starts, deletes and hands out exports.

use std::time::Duration;

use axum::body::Body;
use http::Method;
use termvault_model::{Error, ErrorKind, Result, Time, version::LATEST};
use termvault_service::{Repository, Right, exports::Export};
use termvault_store::keys::digest;

use super::{after_short_wait, file_name};
use crate::http::{Call, Reply};

const LINK_LASTS: Duration = Duration::from_secs(3600);

/// Here `latest`, or no version at all, means the newest version, released or not.
fn exported(call: &Call) -> Result<Repository> {
    call.snapshot.user()?;
    let head = call.snapshot.repo_for(Right::Read, &call.repo_url()?)?;
    let repo = match call.segment("version").as_deref() {
        None | Some(LATEST) => {
            let newest = call.snapshot.versions(&head).first().copied().cloned();
            head.at(Some(newest.ok_or_else(|| Error::not_found(format!("{} has no version yet.", head.url)))?))
        }
        Some(id) => call.snapshot.at_version(&head, id)?,
    };
    if repo.version.is_none() && !call.snapshot.may(Right::Administer, &repo.row) {
        return Err(Error::new(ErrorKind::NotAllowed, "Only its owners may export HEAD. Ask for a version."));
    }
    Ok(repo)
}

/// The build's id is known to the server alone, so it can sign a link.
fn ticket(export: &Export, expires: i64) -> String {
    format!("{}-{}.{expires}.{}", export.repo, export.version, digest(&format!("{expires} {}", export.build)))
}

pub(crate) async fn locate(call: Call) -> Result<Reply> {
    let repo = exported(&call)?;
    let export = match after_short_wait(&repo, || call.snapshot.export(&repo)).await? {
        None => return Ok(Reply::empty(204)),
        Some(export) if export.is_building() => return Ok(Reply::empty(208)),
        Some(export) => export,
    };
    let method = if call.method() == Method::HEAD { Method::HEAD } else { Method::GET };
    let signed = call.app.store.blobs.signed_url(method, &export.path()).await?;
    let own = || {
        format!(
            "{}/downloads/{}/{}",
            call.base_url(),
            ticket(&export, Time::now().after(LINK_LASTS).unix_seconds()),
            file_name(&repo, &export)
        )
    };
    Ok(Reply::redirect(302, signed.unwrap_or_else(own)).header("cache-control", "no-store"))
}

pub(crate) async fn start(call: Call) -> Result<Reply> {
    let (repo, is_forced) = (exported(&call)?, call.params.flag("force")?);
    if is_forced {
        call.snapshot.require(Right::Administer, &repo)?;
    }
    let url = format!("{}export/", repo.url.version(repo.version_id()));
    match call.snapshot.export(&repo).await?.filter(|_| !is_forced) {
        None => call.snapshot.start_export(&repo).await.map(|()| Reply::empty(202)),
        Some(export) if export.is_building() => Ok(Reply::empty(208)),
        Some(_) if call.params.flag("noRedirect")? => Ok(Reply::empty(204)),
        Some(_) => Ok(Reply::redirect(303, format!("{}{url}", call.base_url())).header("url", url)),
    }
}

pub(crate) async fn delete(call: Call) -> Result<Reply> {
    let repo = exported(&call)?;
    call.snapshot.require(Right::Administer, &repo)?;
    let export = call.snapshot.export(&repo).await?.ok_or_else(|| Error::not_found("This version has no export."))?;
    export.forget(&call.app.store).await?;
    call.app.store.blobs.delete(&export.path()).await?;
    Ok(Reply::empty(204))
}

/// Clients follow the redirect without their token, so the link is the credential.
pub(crate) async fn download(call: Call) -> Result<Reply> {
    let gone = || Error::not_found("This link has expired. Ask for the export again.");
    let given = call.segment("ticket").unwrap_or_default();
    let (name, expires) = given
        .split_once('.')
        .and_then(|(name, rest)| Some((name, rest.split_once('.')?.0.parse().ok()?)))
        .ok_or_else(gone)?;
    let is_signed =
        |export: &Export| digest(&ticket(export, expires)) == digest(&given) && expires > Time::now().unix_seconds();
    let export = Export::named(&call.app.store, name).await?.filter(is_signed).ok_or_else(gone)?;
    let (repo, _) = call.snapshot.exported(&export).ok_or_else(gone)?;
    let (size, pieces) = call.app.store.blobs.stream(&export.path()).await?.ok_or_else(gone)?;
    Ok(Reply::new("application/zip", Body::from_stream(pieces))
        .header("content-length", size)
        .attachment(&file_name(&repo, &export)))
}
