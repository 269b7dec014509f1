//! Finds, starts, deletes and hands out exports.

use std::time::{Duration, Instant};

use axum::body::Body;
use http::Method;
use termvault_http::{Call, Reply};
use termvault_import::write::FileFormat;
use termvault_model::{Error, ErrorKind, Result, Time, version::LATEST};
use termvault_service::{Repository, Right, exports::Export};
use termvault_store::keys::digest;

use super::{
    after_short_wait,
    conversion::{self, Conversion},
    file_name, file_path,
};

const LINK_LASTS: Duration = Duration::from_secs(3600);
/// How long a request waits for a converted file. On AWS it must be answered within 29 s.
const CONVERSION_WAIT: Duration = Duration::from_secs(20);

/// OCL's clients may add `format=json` to any request, and here that has always meant the zip.
fn wanted_format(call: &Call) -> Result<FileFormat> {
    let parse = |name: &str| FileFormat::named(name).or(name.eq_ignore_ascii_case("json").then_some(FileFormat::Zip));
    Ok(call.params.read("format", "zip, jsonl, csv or xlsx", parse)?.unwrap_or(FileFormat::Zip))
}

/// The end of a URL that asks for this format.
fn format_query(format: FileFormat) -> String {
    if format == FileFormat::Zip { String::new() } else { format!("?format={}", format.name()) }
}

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
    let format = wanted_format(&call)?;
    if format != FileFormat::Zip {
        return locate_converted(&call, &repo, format).await;
    }
    match after_short_wait(&repo, || call.snapshot.renewed_export(&repo)).await? {
        None => Ok(Reply::empty(204)),
        Some(export) if export.is_building() => Ok(Reply::empty(208)),
        Some(export) => redirect_to_file(&call, &repo, &export, format).await,
    }
}

/// Has the zip built and converted if need be, and waits for both, so that one request is enough.
async fn locate_converted(call: &Call, repo: &Repository, format: FileFormat) -> Result<Reply> {
    if call.snapshot.export(repo).await?.is_none() {
        call.snapshot.start_export(repo).await?;
    }
    let started = Instant::now();
    let mut pause = Duration::from_millis(5);
    let mut queued_build = None;
    while started.elapsed() < CONVERSION_WAIT {
        let Some(export) = call.snapshot.renewed_export(repo).await? else { return Ok(Reply::empty(204)) };
        if !export.is_building() {
            let conversion = Conversion { store: &call.app.store, export: &export, format };
            if conversion.is_ready().await? {
                return redirect_to_file(call, repo, &export, format).await;
            }
            if queued_build.as_ref() != Some(&export.build) {
                conversion.queue().await?;
                queued_build = Some(export.build);
            }
        }
        tokio::time::sleep(pause).await;
        pause = (pause * 2).min(Duration::from_millis(250));
    }
    Ok(Reply::empty(208).header("retry-after", "1"))
}

async fn redirect_to_file(call: &Call, repo: &Repository, export: &Export, format: FileFormat) -> Result<Reply> {
    let method = if call.method() == Method::HEAD { Method::HEAD } else { Method::GET };
    let signed = call.app.store.blobs.signed_url(method, &file_path(export, format)).await?;
    let own = || {
        format!(
            "{}/downloads/{}/{}{}",
            call.base_url(),
            ticket(export, Time::now().after(LINK_LASTS).unix_seconds()),
            file_name(repo, export, format),
            format_query(format)
        )
    };
    Ok(Reply::redirect(302, signed.unwrap_or_else(own)).header("cache-control", "no-store"))
}

pub(crate) async fn start(call: Call) -> Result<Reply> {
    let (repo, is_forced) = (exported(&call)?, call.params.flag("force")?);
    if is_forced {
        call.snapshot.require(Right::Administer, &repo)?;
    }
    let url = format!("{}export/{}", repo.url.version(repo.version_id()), format_query(wanted_format(&call)?));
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
    let missing = || Error::not_found("This version has no export.");
    let export = call.snapshot.stored_export(&repo).await?.ok_or_else(missing)?;
    export.forget(&call.app.store).await?;
    conversion::delete_files(&call.app.store, &export).await?;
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
    if call.snapshot.is_outdated(&export).await? {
        return Err(gone());
    }
    let format = wanted_format(&call)?;
    let (size, pieces) = call.app.store.blobs.stream(&file_path(&export, format)).await?.ok_or_else(gone)?;
    Ok(Reply::new(format.media_type(), Body::from_stream(pieces))
        .header("content-length", size)
        .attachment(&file_name(&repo, &export, format)))
}
