//! Fits a response into what a front door can carry.

use std::{
    fs::File,
    io::{Read, Seek, Write},
};

use axum::response::Response;
use futures::{FutureExt, future::BoxFuture};
use http::{HeaderMap, HeaderValue, Method, StatusCode, header, response::Parts};
use http_body_util::BodyExt;
use lambda_http::Body;
use serde_json::{Value, json};
use termvault_store::{Store, random_token};

use super::door::Door;
use crate::Error;

const PAGING_HEADERS: [&str; 6] = ["num_found", "num_returned", "pages", "page_number", "next", "previous"];

/// It always goes as base64, so that the payload's size follows from the body's, whatever that holds.
pub struct LambdaReply(http::Response<Body>);

impl lambda_http::IntoResponse for LambdaReply {
    fn into_response(self) -> BoxFuture<'static, http::Response<Body>> {
        std::future::ready(self.0).boxed()
    }
}

impl LambdaReply {
    fn new(mut head: Parts, body: Vec<u8>) -> Self {
        head.headers = joined(&head.headers);
        Self(http::Response::from_parts(head, if body.is_empty() { Body::Empty } else { Body::Binary(body) }))
    }

    /// With another body than the one that the headers describe.
    fn replaced(mut head: Parts, body: &Value) -> Self {
        for name in [header::CONTENT_ENCODING, header::CONTENT_DISPOSITION, header::ETAG] {
            head.headers.remove(name);
        }
        head.headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("application/json"));
        Self::new(head, body.to_string().into_bytes())
    }
}

/// Some doors take only one value for each header. All of them frame the body themselves.
fn joined(headers: &HeaderMap) -> HeaderMap {
    let mut joined = HeaderMap::new();
    for name in headers.keys().filter(|name| ![header::CONTENT_LENGTH, header::TRANSFER_ENCODING].contains(name)) {
        let values: Vec<&str> = headers.get_all(name).iter().filter_map(|value| value.to_str().ok()).collect();
        joined.extend(HeaderValue::try_from(values.join(", ")).map(|value| (name.clone(), value)));
    }
    joined
}

/// The door's limit, less the third that base64 adds and room for headers.
fn most_bytes(door: Door) -> usize {
    if door == Door::LoadBalancer { 700_000 } else { 4_400_000 }
}

pub async fn fit(store: &Store, door: Door, response: Response) -> Result<LambdaReply, Error> {
    let (head, mut body) = response.into_parts();
    let is_part_of_list = head.headers.contains_key("next") || head.headers.contains_key("previous");
    let mut spool = tempfile::spooled_tempfile(most_bytes(door));
    while let Some(frame) = body.frame().await {
        spool.write_all(&frame?.into_data().unwrap_or_default())?;
        if spool.is_rolled() && is_part_of_list {
            return Ok(refuse_page(head, door));
        }
    }
    spool.rewind()?;
    if spool.is_rolled() {
        return send_to_bucket(store, head, spool.into_file()?).await;
    }
    let mut bytes = Vec::new();
    spool.read_to_end(&mut bytes)?;
    Ok(LambdaReply::new(head, bytes))
}

/// The bucket cannot send paging headers, and without them a page would pass for the whole list.
fn refuse_page(mut head: Parts, door: Door) -> LambdaReply {
    let other_way =
        if head.headers.contains_key(header::CONTENT_ENCODING) { "" } else { ", or send Accept-Encoding: gzip" };
    let message = format!(
        "A page has at most {} bytes on this server. Ask for fewer items with limit{other_way}.",
        most_bytes(door)
    );
    head.status = StatusCode::BAD_REQUEST;
    for name in PAGING_HEADERS {
        head.headers.remove(name);
    }
    LambdaReply::replaced(head, &json!({"limit": [message]}))
}

/// The bucket answers 200, so only a 200 is redirected there. Any other status is kept, and its body is linked.
async fn send_to_bucket(store: &Store, mut head: Parts, body: File) -> Result<LambdaReply, Error> {
    let path = format!("replies/{}", random_token());
    let stored = async {
        store.blobs.put_download(&path, body, &head.headers).await?;
        store.blobs.signed_url(Method::GET, &path).await
    };
    let url = stored.await?;
    if head.status == StatusCode::OK {
        head.status = StatusCode::SEE_OTHER;
        head.headers.insert(header::LOCATION, url.as_deref().ok_or("The bucket gives no URLs.")?.try_into()?);
    }
    let note = json!({"detail": "The reply is too large to be sent here. It is at reply_url.", "reply_url": url});
    Ok(LambdaReply::replaced(head, &note))
}
