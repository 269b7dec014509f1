//! Finds, starts, deletes and hands out exports.

use std::time::{Duration, Instant};

use axum::body::Body;
use http::Method;
use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Empty, NoContent, NoParams, Reply};
use termvault_import::write::FileFormat;
use termvault_model::{Error, ErrorKind, Result, Time, query::expected, version::LATEST};
use termvault_service::{Repository, Right, exports::Export};
use termvault_store::keys::digest;

use super::{
    conversion::{self, Conversion},
    files::{file_name, file_path},
    replies::{Download, ExportLocation, Started},
    waiting::after_short_wait,
};

const LINK_LASTS: Duration = Duration::from_secs(3600);
/// How long a request waits for a converted file. On AWS it must be answered within 29 s.
const CONVERSION_WAIT: Duration = Duration::from_secs(20);

#[derive(Deserialize, JsonSchema)]
pub(crate) struct FormatParams {
    /// `zip`, `jsonl`, `csv` or `xlsx`.
    format: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct StartParams {
    file: FormatParams,
    /// Builds the export anew.
    force: bool,
    /// Answers 204, and not 303, if the export is there.
    no_redirect: bool,
}

impl FormatParams {
    /// OCL's clients may add `format=json` to any request, and here that means the zip.
    fn format(&self) -> Result<FileFormat> {
        let Some(name) = self.format.as_deref().filter(|name| !name.eq_ignore_ascii_case("json")) else {
            return Ok(FileFormat::Zip);
        };
        FileFormat::named(name).ok_or_else(|| Error::invalid("format", expected("zip, jsonl, csv or xlsx", name)))
    }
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

/// The part of a link that lets its holder in. The build's id is known to the server alone, so it can sign that.
fn signed_link(export: &Export, expires: i64) -> String {
    format!("{}-{}.{expires}.{}", export.repo, export.version, digest(&format!("{expires} {}", export.build)))
}

/// The export that a link is for, if the link is signed and has not expired.
async fn linked_export(call: &Call, link: &str) -> Result<Option<Export>> {
    let [repo, version, expires, _] = link.split(['-', '.']).collect::<Vec<_>>()[..] else { return Ok(None) };
    let (Ok(repo), Ok(version), Ok(expires)) = (repo.parse(), version.parse(), expires.parse()) else {
        return Ok(None);
    };
    let export = Export::read(&call.app.store, repo, version).await?;
    // Comparing digests takes a time that tells nothing of the signature.
    Ok(export
        .filter(|export| digest(&signed_link(export, expires)) == digest(link) && expires > Time::now().unix_seconds()))
}

pub(crate) async fn locate(call: Call, params: FormatParams) -> Result<ExportLocation> {
    let repo = exported(&call)?;
    let format = params.format()?;
    if format != FileFormat::Zip {
        return locate_converted(&call, &repo, format).await;
    }
    match after_short_wait(&repo, || call.snapshot.renewed_export(&repo)).await? {
        None => Ok(ExportLocation::Absent),
        Some(export) if export.is_building() => Ok(ExportLocation::Building),
        Some(export) => link_to_file(&call, &repo, &export, format).await,
    }
}

/// Has the zip built and converted if need be, and waits for both, so that one request is enough.
async fn locate_converted(call: &Call, repo: &Repository, format: FileFormat) -> Result<ExportLocation> {
    if call.snapshot.export(repo).await?.is_none() {
        call.snapshot.start_export(repo).await?;
    }
    let started = Instant::now();
    let mut pause = Duration::from_millis(5);
    let mut queued_build = None;
    while started.elapsed() < CONVERSION_WAIT {
        let Some(export) = call.snapshot.renewed_export(repo).await? else { return Ok(ExportLocation::Absent) };
        if !export.is_building() {
            let conversion = Conversion { store: &call.app.store, export: &export, format };
            if conversion.is_ready().await? {
                return link_to_file(call, repo, &export, format).await;
            }
            if queued_build.as_ref() != Some(&export.build) {
                conversion.queue().await?;
                queued_build = Some(export.build);
            }
        }
        tokio::time::sleep(pause).await;
        pause = (pause * 2).min(Duration::from_millis(250));
    }
    Ok(ExportLocation::Converting)
}

async fn link_to_file(call: &Call, repo: &Repository, export: &Export, format: FileFormat) -> Result<ExportLocation> {
    let method = if call.method() == Method::HEAD { Method::HEAD } else { Method::GET };
    if let Some(url) = call.app.store.blobs.signed_url(method, &file_path(export, format)).await? {
        return Ok(ExportLocation::At(url));
    }
    let link = signed_link(export, Time::now().after(LINK_LASTS).unix_seconds());
    let name = file_name(repo, export, format);
    Ok(ExportLocation::At(format!("{}/downloads/{link}/{name}{}", call.base_url(), format_query(format))))
}

pub(crate) async fn start(call: Call, params: StartParams) -> Result<Started> {
    let repo = exported(&call)?;
    if params.force {
        call.snapshot.require(Right::Administer, &repo)?;
    }
    let path = format!("{}export/{}", repo.url.version(repo.version_id()), format_query(params.file.format()?));
    match call.snapshot.export(&repo).await?.filter(|_| !params.force) {
        None => call.snapshot.start_export(&repo).await.map(|()| Started::Now),
        Some(export) if export.is_building() => Ok(Started::Earlier),
        Some(_) if params.no_redirect => Ok(Started::Finished),
        Some(_) => Ok(Started::FinishedAt { base_url: call.base_url(), path }),
    }
}

pub(crate) async fn delete(call: Call, _: NoParams) -> Result<NoContent> {
    let repo = exported(&call)?;
    call.snapshot.require(Right::Administer, &repo)?;
    let export = call.snapshot.stored_export(&repo).await?;
    let export = export.ok_or_else(|| Error::not_found("This version has no export."))?;
    export.forget(&call.app.store).await?;
    conversion::delete_files(&call.app.store, &export).await?;
    Ok(Empty)
}

/// Clients follow the redirect without their token, so the link is the credential.
pub(crate) async fn download(call: Call, params: FormatParams) -> Result<Download> {
    let gone = || Error::not_found("This link has expired. Ask for the export again.");
    let export = linked_export(&call, &call.segment("ticket").unwrap_or_default()).await?.ok_or_else(gone)?;
    let (repo, _) = call.snapshot.exported(&export).ok_or_else(gone)?;
    if call.snapshot.is_outdated(&export).await? {
        return Err(gone());
    }
    let format = params.format()?;
    let (size, pieces) = call.app.store.blobs.stream(&file_path(&export, format)).await?.ok_or_else(gone)?;
    let reply = Reply::new(format.media_type(), Body::from_stream(pieces)).header("content-length", size);
    Ok(Download(reply.attachment(&file_name(&repo, &export, format))))
}
