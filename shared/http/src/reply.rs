//! A response on its way out. Handlers answer with the types of `respond.rs`, which become one of these.

use std::io::Seek;

use axum::{
    body::Body,
    response::{IntoResponse, Response},
};
use http::{HeaderName, HeaderValue, StatusCode};
use serde::Serialize;
use termvault_model::{Error, ErrorKind, Result};

use crate::etag::BodyDigest;

pub const JSON: &str = "application/json";
pub const TEXT: &str = "text/plain; charset=utf-8";
pub const ZIP: &str = "application/zip";

pub struct Reply(Response);

pub fn status_of(error: &Error) -> StatusCode {
    StatusCode::from_u16(error.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

impl Reply {
    pub fn empty(status: StatusCode) -> Self {
        Self(Response::default()).status(status)
    }

    pub fn new(content_type: &'static str, body: impl Into<Body>) -> Self {
        Self(Response::new(body.into())).header("content-type", content_type)
    }

    pub fn json(value: &impl Serialize) -> Result<Self> {
        Ok(Self::new(JSON, serde_json::to_vec(value).map_err(Error::internal)?))
    }

    pub fn file(content_type: &'static str, mut file: std::fs::File) -> Result<Self> {
        let length = file.rewind().and_then(|()| file.metadata()).map_err(Error::internal)?.len();
        let pieces = tokio_util::io::ReaderStream::with_capacity(tokio::fs::File::from_std(file), 1 << 16);
        Ok(Self::new(content_type, Body::from_stream(pieces)).header("content-length", length.to_string()))
    }

    pub(crate) fn with_digest(mut self, digest: BodyDigest) -> Self {
        self.0.extensions_mut().insert(digest);
        self
    }

    pub fn redirect(status: StatusCode, url: String) -> Self {
        Self::empty(status).header("location", url)
    }

    pub fn error(error: &Error) -> Self {
        if error.is_fault() {
            // The request's id, which the client has, finds this line.
            tracing::error!(%error, "a request failed");
        }
        let error = error.for_client();
        let reply = Self::json(&error.reply()).unwrap_or_else(|_| Self(Response::default()));
        let mut reply = reply.status(status_of(&error));
        let kind = error.kind;
        reply.0.extensions_mut().insert(error);
        match kind {
            // A Basic challenge would make a browser ask for a password, and then send it with any page's requests.
            ErrorKind::Unauthenticated => reply.header("www-authenticate", "Token"),
            ErrorKind::TooMany { retry_after_secs } => reply.header("retry-after", retry_after_secs.to_string()),
            ErrorKind::Unavailable => reply.header("retry-after", "2"),
            _ => reply,
        }
    }

    pub fn status(mut self, status: StatusCode) -> Self {
        *self.0.status_mut() = status;
        self
    }

    /// A value that cannot stand in a header is left out.
    pub fn header(mut self, name: &'static str, value: impl TryInto<HeaderValue>) -> Self {
        self.0.headers_mut().extend(value.try_into().ok().map(|value| (HeaderName::from_static(name), value)));
        self
    }

    /// `name` must be made of ids, which need no quoting.
    pub fn attachment(self, name: &str) -> Self {
        self.header("content-disposition", format!("attachment; filename=\"{name}\""))
    }
}

impl IntoResponse for Reply {
    fn into_response(self) -> Response {
        self.0
    }
}
