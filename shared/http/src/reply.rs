//! What a handler answers.

use std::io::Seek;

use axum::{
    body::Body,
    response::{IntoResponse, Response},
};
use http::{HeaderName, HeaderValue, StatusCode};
use serde_json::Value;
use termvault_model::{Error, ErrorKind, Result};

pub struct Reply(Response);

impl Reply {
    pub fn empty(status: u16) -> Self {
        Self(Response::default()).status(status)
    }

    pub fn new(content_type: &'static str, body: impl Into<Body>) -> Self {
        Self(Response::new(body.into())).header("content-type", content_type)
    }

    pub fn json(value: impl Into<Value>) -> Self {
        Self::new("application/json", serde_json::to_vec(&value.into()).unwrap_or_default())
    }

    pub fn text(text: impl Into<Body>) -> Self {
        Self::new("text/plain; charset=utf-8", text)
    }

    pub fn file(content_type: &'static str, mut file: std::fs::File) -> Result<Self> {
        let length = file.rewind().and_then(|()| file.metadata()).map_err(Error::internal)?.len();
        let pieces = tokio_util::io::ReaderStream::with_capacity(tokio::fs::File::from_std(file), 1 << 16);
        Ok(Self::new(content_type, Body::from_stream(pieces)).header("content-length", length.to_string()))
    }

    pub fn redirect(status: u16, url: String) -> Self {
        Self::empty(status).header("location", url)
    }

    pub fn error(error: &Error) -> Self {
        if error.is_fault() {
            tracing::error!(%error, "a request failed");
        }
        // What went wrong inside is for the log, where the request's id finds it.
        let concealed =
            Error::internal("The server met a fault of its own. Please report it, with the header X-Request-Id.");
        let error = if error.kind == ErrorKind::Internal { &concealed } else { error };
        let mut reply = Self::json(error.to_json()).status(error.status());
        reply.0.extensions_mut().insert(error.clone());
        match error.kind {
            // A Basic challenge would make a browser ask for a password, and then send it with any page's requests.
            ErrorKind::Unauthenticated => reply.header("www-authenticate", "Token"),
            ErrorKind::TooMany { retry_after_secs } => reply.header("retry-after", retry_after_secs.to_string()),
            ErrorKind::Unavailable => reply.header("retry-after", "2"),
            _ => reply,
        }
    }

    pub fn status(mut self, status: u16) -> Self {
        *self.0.status_mut() = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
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
