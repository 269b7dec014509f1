//! Lets code that is not async wait for the storage. Rules and searches read files in the middle of plain loops.

use std::sync::{LazyLock, mpsc};

use termvault_model::{Error, Result};
use tokio::runtime::{Builder, Handle, Runtime, RuntimeFlavor};

/// The caller's runtime may have no other thread than the one that waits.
static READER: LazyLock<Result<Runtime>> = LazyLock::new(|| {
    Builder::new_multi_thread().worker_threads(1).thread_name("reader").enable_all().build().map_err(Error::internal)
});

pub(super) fn wait_for<R: Send + 'static>(work: impl Future<Output = R> + Send + 'static) -> Result<R> {
    let (sender, receiver) = mpsc::channel();
    READER.as_ref().map_err(Error::clone)?.spawn(async move { _ = sender.send(work.await) });
    blocking(|| receiver.recv()).map_err(Error::internal)
}

/// Hands this thread's other tasks to another thread meanwhile.
pub(super) fn blocking<R>(wait: impl FnOnce() -> R) -> R {
    match Handle::try_current().map(|runtime| runtime.runtime_flavor()) {
        Ok(RuntimeFlavor::MultiThread) => tokio::task::block_in_place(wait),
        _ => wait(),
    }
}
