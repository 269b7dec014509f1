//! The one way from a request to its handler.
//!
//! The body is received first. Then the caller's snapshot is opened, and a repeated write is answered from its key.
//! A handler that writes goes on through `commit`, where the snapshot is read again once it has its turn.

use std::sync::Arc;

use axum::extract::Request;
use futures::FutureExt;
use http::request::Parts;
use termvault_model::{Result, url::RepoPath};
use termvault_service::{Snapshot, heavy};

use crate::{
    Answer, App, Call, Reply, Route, credentials,
    intake::{self, Intake, Received},
};

pub(crate) async fn run(app: App, route: Arc<Route>, template: String, request: Request) -> Result<Reply> {
    let (parts, body) = request.into_parts();
    if route.intake == Intake::File {
        open_snapshot(&app, &parts).await?.user()?;
    }
    // What is wrong with a body is told when the handler asks for it, in the form that the route's clients read.
    let received = route.intake.receive(&parts.headers, body, app.patience).await;
    match received {
        Ok(Received::File { file, size }) if route.intake != Intake::File => {
            let (bytes, room) = intake::load(file, size).await?;
            let work = answer(app, route, template, parts, Ok(Received::Bytes(bytes)));
            heavy::run_async(work.inspect(move |_| drop(room))).await
        }
        received => answer(app, route, template, parts, received).await,
    }
}

async fn open_snapshot(app: &App, parts: &Parts) -> Result<Snapshot> {
    let about = RepoPath::parse(parts.uri.path()).map(|path| path.repo);
    Snapshot::open(&app.store, &credentials::read(&parts.headers)?, about.as_ref()).await
}

async fn answer(app: App, route: Arc<Route>, template: String, parts: Parts, body: Result<Received>) -> Result<Reply> {
    let snapshot = open_snapshot(&app, &parts).await?;
    let call = Call::new(app, snapshot, route.intake, template, parts, body)?;
    // The first request may have deleted what the handler would look for.
    if matches!(route.intake, Intake::Write | Intake::AccountWrite)
        && call.snapshot.caller().is_some()
        && let Some(idempotent_write) = call.idempotent_write_of_body().await?
        && let Some(answer) = idempotent_write.first_answer::<Answer>(&call.app.store).await?
    {
        return Ok(answer.into());
    }
    (route.handler)(call).await
}
