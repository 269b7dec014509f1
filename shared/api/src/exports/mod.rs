//! Exports: a version as one JSON document in a zip, built by a worker.

pub(crate) mod archive;
pub(crate) mod document;
pub(crate) mod routes;
pub(crate) mod worker;

use std::time::{Duration, Instant};

use termvault_model::Result;
use termvault_service::{Repository, exports::Export};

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

/// `<owner>_<repository>_v<version>.<time>.zip`
fn file_name(repo: &Repository, export: &Export) -> String {
    let (url, version) = (&repo.url, repo.version_id());
    let prefix = if version.starts_with(['v', 'V']) { "" } else { "v" };
    let expansion = if repo.is_source() { String::new() } else { format!("_{}", crate::wire::expansion_id(repo)) };
    let time = export.asked.timestamp().strftime("%Y-%m-%d_%H%M%S");
    let name = format!("{}_{}_{prefix}{version}{expansion}.{time}.zip", url.owner.id, url.id);
    // A version's id may hold anything, and the name stands in a header and in a URL.
    name.replace(|c: char| !c.is_ascii_alphanumeric() && !"-._@".contains(c), "_")
}
