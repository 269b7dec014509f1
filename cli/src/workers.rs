//! The workers that Lambda's triggers would run, as tasks of this process.

use std::time::{Duration, Instant};

use termvault_api::{App, jobs};
use termvault_store::{
    Queue,
    queue::{Delivery, FIRST_HIDDEN},
};
use tokio::{task::JoinSet, time::sleep};

/// How many messages of each queue are handled side by side.
const WORKERS: [(Queue, usize); 3] = [(Queue::Files, 4), (Queue::Lines, 4), (Queue::Exports, 2)];
const SWEEP_EVERY: Duration = Duration::from_secs(60);
const RENEW_EVERY: Duration = Duration::from_secs(3);
/// An export takes every core, so it lets the reply that started it go out first.
const EXPORT_PAUSE: Duration = Duration::from_millis(20);
/// A process has no time limit, but a job still takes one.
const JOB_TIME: Duration = Duration::from_secs(3600);

/// Starts by queueing again all unfinished work. The workers stop when the set is dropped.
pub fn start(app: &App) -> JoinSet<()> {
    let mut workers = JoinSet::new();
    for (queue, count) in WORKERS {
        (0..count).for_each(|_| _ = workers.spawn(work(app.clone(), queue, false)));
        workers.spawn(work(app.clone(), queue, true));
    }
    workers.spawn(sweep(app.clone()));
    workers
}

async fn sweep(app: App) {
    let mut idle = Duration::ZERO;
    loop {
        if let Err(error) = jobs::sweep(&app, idle).await {
            tracing::error!(%error, "the sweep failed");
        }
        idle = jobs::STALLED;
        sleep(SWEEP_EVERY).await;
    }
}

async fn work(app: App, queue: Queue, dead: bool) {
    loop {
        let outcome = match app.store.queues.receive(queue, dead).await {
            Ok(Some(delivery)) => {
                let handled = handle(&app, &delivery).await;
                app.store.queues.settle(delivery, handled).await
            }
            other => other.map(drop),
        };
        if let Err(error) = outcome {
            tracing::warn!(queue = queue.name(), %error, "the queue cannot be reached");
            sleep(Duration::from_secs(1)).await;
        }
    }
}

/// In a task of its own, so that a panic fails the message and not the worker.
async fn handle(app: &App, delivery: &Delivery) -> bool {
    let (own, Delivery { queue, dead, message, .. }, mut job) = (app.clone(), delivery.clone(), JoinSet::new());
    job.spawn(async move {
        if dead {
            jobs::give_up(&own, queue, &message.body).await
        } else {
            if queue == Queue::Exports {
                sleep(EXPORT_PAUSE).await;
            }
            jobs::run(&own, queue, &message.body, Instant::now() + JOB_TIME).await
        }
    });
    loop {
        match tokio::time::timeout(RENEW_EVERY, job.join_next()).await {
            Ok(outcome) => return matches!(outcome, Some(Ok(Ok(())))),
            Err(_) => _ = app.store.queues.keep(delivery, FIRST_HIDDEN).await,
        }
    }
}
