//! Work that keeps a core busy. It runs off the async threads, so that other requests are answered meanwhile.

use std::{
    cell::Cell,
    num::NonZero,
    sync::{Arc, LazyLock},
    task::{Context, Poll, Wake, Waker},
};

use termvault_model::{Error, Result};
use tokio::sync::{Notify, Semaphore};

/// Many more jobs at once than cores would finish no sooner, and each holds memory. The two spare permits let short
/// jobs through while long ones have all the cores.
static PERMITS: LazyLock<Semaphore> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    Semaphore::new(cores + 2)
});

thread_local! {
    static HAS_PERMIT: Cell<bool> = const { Cell::new(false) };
}

/// Marks the thread as one that holds a permit, until it is dropped.
struct PermitMark;

impl PermitMark {
    fn set() -> Self {
        HAS_PERMIT.set(true);
        Self
    }
}

impl Drop for PermitMark {
    fn drop(&mut self) {
        HAS_PERMIT.set(false);
    }
}

/// Runs `work` on a blocking thread, once a permit is free. `work` must not block on another thread's heavy job.
pub async fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    // Jobs that each waited for a second permit could wait for each other.
    if HAS_PERMIT.get() {
        return Ok(work());
    }
    let marked = move || {
        let _mark = PermitMark::set();
        work()
    };
    run_under(&PERMITS, marked).await
}

/// Runs `work` on a blocking thread with one of these permits, for work that has a limit of its own. It fails only if
/// `work` panics.
pub async fn run_under<T: Send + 'static>(
    permits: &'static Semaphore,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let permit = permits.acquire().await.map_err(Error::internal)?;
    let span = tracing::Span::current();
    let job = move || {
        // The thread owns the permit, because the work goes on when the caller has hung up.
        let _permit = permit;
        span.in_scope(work)
    };
    tokio::task::spawn_blocking(job).await.map_err(Error::internal)
}

#[derive(Default)]
struct Wakeup(Notify);

impl Wake for Wakeup {
    fn wake(self: Arc<Self>) {
        self.0.notify_one();
    }
}

/// For work that both computes and waits. Each stretch between two waits is one job of `run`, so the future holds no
/// permit while it waits, and it ends at its next wait if the caller has hung up.
pub async fn run_async<T: Send + 'static>(work: impl Future<Output = Result<T>> + Send + 'static) -> Result<T> {
    let mut work = Box::pin(work);
    let wakeup = Arc::new(Wakeup::default());
    loop {
        let waker = Waker::from(wakeup.clone());
        let stretch = move || (work.as_mut().poll(&mut Context::from_waker(&waker)), work);
        match run(stretch).await? {
            (Poll::Ready(outcome), _) => return outcome,
            (Poll::Pending, rest) => work = rest,
        }
        wakeup.0.notified().await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn more_jobs_than_permits_can_wait_for_each_other_and_start_others() {
        let jobs = PERMITS.available_permits() + 64;
        let barrier = Arc::new(tokio::sync::Barrier::new(jobs));
        let job = |_| {
            let barrier = barrier.clone();
            run_async(async move {
                barrier.wait().await;
                run(|| std::thread::current().id()).await
            })
        };
        let threads = futures::future::try_join_all((0..jobs).map(job)).await.unwrap();
        assert!(!threads.contains(&std::thread::current().id()));
    }
}
