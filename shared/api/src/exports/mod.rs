//! Exports: a version as one JSON document in a zip, built by a worker, which also converts it to other formats.

pub(crate) mod archive;
mod conversion;
pub(crate) mod document;
mod handlers;
pub(crate) mod routes;
pub(crate) mod worker;

use std::{
    fs::File,
    time::{Duration, Instant},
};

use axum::response::IntoResponse;
use termvault_http::Reply;
use termvault_import::write::FileFormat;
use termvault_model::Result;
use termvault_service::{Repository, exports::Export};
use termvault_store::Store;

/// An export of up to so many items is over in a moment, so a request about it waits for that.
const SMALL: u64 = 1000;
const SHORT_WAIT: Duration = Duration::from_secs(5);

/// Asks after an export, and asks again for a while if it is a small one that is being built.
pub(crate) async fn after_short_wait<F>(repo: &Repository, ask: impl Fn() -> F) -> Result<Option<Export>>
where
    F: Future<Output = Result<Option<Export>>>,
{
    let items = repo
        .version
        .as_ref()
        .map(|version| version.counts.concepts + version.counts.mappings + version.counts.references);
    let (started, mut pause) = (Instant::now(), Duration::from_millis(5));
    loop {
        let export = ask().await?;
        if items.is_none_or(|items| items > SMALL)
            || !export.as_ref().is_some_and(Export::is_building)
            || started.elapsed() > SHORT_WAIT
        {
            return Ok(export);
        }
        tokio::time::sleep(pause).await;
        pause = (pause * 2).min(Duration::from_millis(200));
    }
}

/// Where the export lies in this format.
fn file_path(export: &Export, format: FileFormat) -> String {
    match format {
        FileFormat::Zip => export.path(),
        _ => format!("{}/{}.{}", export.folder(), export.build, format.name()),
    }
}

/// Stores the file with the headers that the bucket is to send with it.
async fn store_file(store: &Store, repo: &Repository, export: &Export, format: FileFormat, file: File) -> Result<()> {
    let download = Reply::new(format.media_type(), ()).attachment(&file_name(repo, export, format)).into_response();
    store.blobs.put_download(&file_path(export, format), file, download.headers()).await
}

/// `<owner>_<repository>_v<version>.<time>.<format>`
fn file_name(repo: &Repository, export: &Export, format: FileFormat) -> String {
    let (url, version) = (&repo.url, repo.version_id());
    let prefix = if version.starts_with(['v', 'V']) { "" } else { "v" };
    let expansion = if repo.is_source() { String::new() } else { format!("_{}", crate::wire::expansion_id(repo)) };
    let time = export.asked.timestamp().strftime("%Y-%m-%d_%H%M%S");
    let name = format!("{}_{}_{prefix}{version}{expansion}.{time}.{}", url.owner.id, url.id, format.name());
    // A version's id may hold anything, and the name stands in a header and in a URL.
    name.replace(|c: char| !c.is_ascii_alphanumeric() && !"-._@".contains(c), "_")
}
