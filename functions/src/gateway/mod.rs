//! Serves the router behind API Gateway, within Lambda's limits.

mod event;
mod path;

use std::io::{Read, Seek, Write};

use axum::{Router, body::Body, response::Response};
use event::{Event, Reply};
use http::{Method, StatusCode, header};
use http_body_util::BodyExt;
use lambda_runtime::{LambdaEvent, service_fn};
use termvault_api::routes::Family;
use termvault_store::{Store, random_token};
use tower::ServiceExt;

use crate::Error;

/// Lambda's 6 MB, less the third that base64 adds and room for headers.
const REPLY_BYTES: u64 = 4_400_000;

#[tokio::main]
pub async fn serve(families: &[Family]) -> Result<(), Error> {
    let app = crate::start().await?;
    let store = app.store.clone();
    let router = termvault_api::router(app, families);
    lambda_runtime::run(service_fn(|event: LambdaEvent<Event>| answer(&store, &router, event.payload))).await
}

async fn answer(store: &Store, router: &Router, mut event: Event) -> Result<Reply, Error> {
    let body = event.take_body()?;
    let mut first = None;
    for reading in path::readings(path::without_stage(&event.raw_path, &event.request_context.stage)) {
        let response = match event.request(&reading, body.clone()) {
            Ok(request) => router.clone().oneshot(request).await?,
            Err(_) => refusal()?,
        };
        if !matches!(response.status(), StatusCode::NOT_FOUND | StatusCode::METHOD_NOT_ALLOWED) {
            return fit(store, response).await;
        }
        first.get_or_insert(response);
    }
    fit(store, first.map_or_else(refusal, Ok)?).await
}

fn refusal() -> http::Result<Response> {
    let body = Body::from(r#"{"detail": "The URL or a header is not valid."}"#);
    Response::builder().status(StatusCode::BAD_REQUEST).header(header::CONTENT_TYPE, "application/json").body(body)
}

/// A reply that Lambda cannot carry goes to the bucket, and the client is sent there.
async fn fit(store: &Store, response: Response) -> Result<Reply, Error> {
    let (mut head, mut body) = response.into_parts();
    let mut spool = tempfile::spooled_tempfile(REPLY_BYTES as usize);
    while let Some(frame) = body.frame().await {
        spool.write_all(&frame?.into_data().unwrap_or_default())?;
    }
    spool.rewind()?;
    if !spool.is_rolled() {
        let mut bytes = Vec::new();
        spool.read_to_end(&mut bytes)?;
        return Ok(Reply::new(&head, &bytes));
    }
    let path = format!("replies/{}", random_token());
    store.blobs.put_download(&path, spool.into_file()?, &head.headers).await?;
    let url = store.blobs.signed_url(Method::GET, &path).await?.ok_or("The bucket gives no URLs.")?;
    head.status = StatusCode::SEE_OTHER;
    head.headers.remove(header::CONTENT_ENCODING);
    head.headers.insert(header::LOCATION, url.try_into()?);
    Ok(Reply::new(&head, &[]))
}
