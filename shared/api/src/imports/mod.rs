//! The routes of bulk import.

mod body;
mod envelope;
pub(crate) mod preview;
mod results;
pub(crate) mod routes;
pub(crate) mod submit;
mod target;
pub(crate) mod tasks;

use termvault_model::{Error, Result};
use termvault_service::heavy;
use tokio::sync::Semaphore;

/// Reading a submitted file within its request may take tens of megabytes, so one is read at a time.
static READING: Semaphore = Semaphore::const_new(1);

/// Runs work that reads a file's content, off the async threads.
async fn read_alone<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    // The readers see whatever is sent, so a panic in one is the file's doing.
    heavy::run_under(&READING, work).await.map_err(|_| Error::invalid("detail", "The file is damaged."))
}
