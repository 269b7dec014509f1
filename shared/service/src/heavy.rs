//! Work that keeps a core busy. It runs off the async threads, so that other requests are answered meanwhile.

use std::num::NonZero;
use std::sync::LazyLock;

use termvault_model::{Error, Result};
use tokio::sync::Semaphore;

/// More jobs at once than cores would finish no sooner, and each holds memory. There are at least two permits, so that
/// one long job does not hold up all the short ones.
static PERMITS: LazyLock<Semaphore> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    Semaphore::new(cores.max(2))
});

/// Runs `work` on a blocking thread, once a core is free for it. `work` must not wait for another heavy job.
pub async fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let permit = PERMITS.acquire().await.map_err(Error::internal)?;
    let span = tracing::Span::current();
    let job = move || {
        // The thread owns the permit, because the work goes on when the caller has hung up.
        let _permit = permit;
        span.in_scope(work)
    };
    tokio::task::spawn_blocking(job).await.map_err(Error::internal)
}
