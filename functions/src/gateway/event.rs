//! API Gateway's payload format 2.0, to and from `http` types.
//!
//! `lambda_http` parses the decoded path as a URL, which cuts an id at `#`, and panics on a query with a raw space.

use std::collections::BTreeMap;

use axum::body::Body;
use base64::{Engine, engine::general_purpose::STANDARD};
use bytes::Bytes;
use http::{HeaderMap, HeaderName, HeaderValue, Request, header, response};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use termvault_api::REQUEST_ID;

const NOT_IN_A_QUERY: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'<').add(b'>');

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Event {
    pub raw_path: String,
    #[serde(default)]
    raw_query_string: String,
    #[serde(default)]
    headers: BTreeMap<String, String>,
    body: Option<String>,
    #[serde(default)]
    is_base64_encoded: bool,
    pub request_context: Context,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Context {
    pub request_id: String,
    pub stage: String,
    http: Http,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Http {
    method: String,
}

impl Event {
    pub fn take_body(&mut self) -> Result<Bytes, base64::DecodeError> {
        let body = self.body.take().unwrap_or_default();
        Ok(if self.is_base64_encoded { STANDARD.decode(body)?.into() } else { body.into() })
    }

    /// The request for one reading of the path. It takes the gateway's id, so that both log it under the same one.
    pub fn request(&self, path: &str, body: Bytes) -> http::Result<Request<Body>> {
        let uri = match self.raw_query_string.as_str() {
            "" => path.to_owned(),
            query => format!("{path}?{}", utf8_percent_encode(query, NOT_IN_A_QUERY)),
        };
        let Context { request_id, http, .. } = &self.request_context;
        let mut request = Request::builder().method(http.method.as_str()).uri(uri).body(body.into())?;
        for (name, value) in &self.headers {
            request.headers_mut().insert(HeaderName::try_from(name)?, value.try_into()?);
        }
        request.headers_mut().insert(REQUEST_ID, request_id.try_into()?);
        Ok(request)
    }
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Reply {
    pub status_code: u16,
    pub headers: BTreeMap<String, String>,
    pub body: String,
    is_base64_encoded: bool,
}

impl Reply {
    /// Base64 makes the payload's size follow from the body's, whatever it holds.
    pub fn new(head: &response::Parts, body: &[u8]) -> Self {
        let status_code = head.status.as_u16();
        let headers = joined(&head.headers);
        Self { status_code, headers, body: STANDARD.encode(body), is_base64_encoded: true }
    }
}

/// The format has one value for each header. The gateway frames the body itself.
fn joined(headers: &HeaderMap) -> BTreeMap<String, String> {
    let text = |value: &HeaderValue| String::from_utf8_lossy(value.as_bytes()).into_owned();
    headers
        .keys()
        .filter(|name| ![header::CONTENT_LENGTH, header::TRANSFER_ENCODING].contains(name))
        .map(|name| (name.to_string(), headers.get_all(name).iter().map(text).collect::<Vec<_>>().join(", ")))
        .collect()
}
