//! Lets a request wait for a small export, so that its client need not ask again.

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
    let started = Instant::now();
    let mut pause = Duration::from_millis(5);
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
