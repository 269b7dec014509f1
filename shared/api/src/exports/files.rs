//! Where an export's files lie, and what they are called.

use std::fs::File;

use axum::response::IntoResponse;
use termvault_http::Reply;
use termvault_import::write::FileFormat;
use termvault_model::Result;
use termvault_service::{Repository, exports::Export};
use termvault_store::Store;

/// Where the export lies in this format.
pub(super) fn file_path(export: &Export, format: FileFormat) -> String {
    match format {
        FileFormat::Zip => export.path(),
        _ => format!("{}/{}.{}", export.folder(), export.build, format.name()),
    }
}

/// Stores the file with the headers that the bucket is to send with it.
pub(super) async fn store_file(
    store: &Store,
    repo: &Repository,
    export: &Export,
    format: FileFormat,
    file: File,
) -> Result<()> {
    let download = Reply::new(format.media_type(), ()).attachment(&file_name(repo, export, format)).into_response();
    store.blobs.put_download(&file_path(export, format), file, download.headers()).await
}

/// `<owner>_<repository>_v<version>.<time>.<format>`
pub(super) fn file_name(repo: &Repository, export: &Export, format: FileFormat) -> String {
    let url = &repo.url;
    let version = repo.version_id();
    let prefix = if version.starts_with(['v', 'V']) { "" } else { "v" };
    let expansion =
        repo.expansion_name().filter(|_| !repo.is_source()).map(|name| format!("_{name}")).unwrap_or_default();
    let time = export.asked.timestamp().strftime("%Y-%m-%d_%H%M%S");
    let name = format!("{}_{}_{prefix}{version}{expansion}.{time}.{}", url.owner.id, url.id, format.name());
    // A version's id may hold anything, and the name stands in a header and in a URL.
    name.replace(|c: char| !c.is_ascii_alphanumeric() && !"-._@".contains(c), "_")
}
