//! One request, as a handler sees it.

use std::borrow::Cow;

use axum::{body::Body, extract::Request};
use bytes::Bytes;
use futures::TryStreamExt;
use http::{Method, request::Parts};
use parking_lot::Mutex;
use serde_json::Value;
use termvault_model::{
    Error, ErrorKind, Mnemonic, OwnerKind, OwnerUrl, RepoKind, RepoUrl, Result,
    input::{Object, object, parse_flag, parse_json, quoted},
    limits,
    query::Params,
    url::decode,
    version::HEAD,
};
use termvault_service::{Repository, Right, Snapshot, answers::Ticket};
use tokio::sync::OnceCell;

use super::{Credentials, SentPath};
use crate::App;

pub(crate) struct Call {
    pub(crate) app: App,
    pub(crate) snapshot: Snapshot,
    pub(crate) params: Params,
    /// Its path has no final slash, and `/user` is spelled out.
    pub(crate) parts: Parts,
    template: String,
    body: Mutex<Option<Body>>,
    bytes: OnceCell<Bytes>,
}

impl Call {
    pub(super) fn new(app: App, snapshot: Snapshot, template: &str, request: Request) -> Result<Self> {
        let (parts, body) = request.into_parts();
        let params = Params::parse(parts.uri.query().unwrap_or_default())?;
        Ok(Self {
            app,
            snapshot,
            params,
            parts,
            template: template.into(),
            body: Mutex::new(Some(body)),
            bytes: OnceCell::new(),
        })
    }

    pub(crate) fn method(&self) -> &Method {
        &self.parts.method
    }

    pub(crate) fn path(&self) -> &str {
        self.parts.uri.path()
    }

    pub(crate) fn sent_path(&self) -> &str {
        self.parts.extensions.get::<SentPath>().map_or(self.path(), |path| &path.0)
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.parts.headers.get(name)?.to_str().ok()
    }

    pub(crate) fn header_flag(&self, name: &str) -> bool {
        self.header(name).and_then(parse_flag).unwrap_or(false)
    }

    pub(crate) fn token(&self) -> Result<&str> {
        match Credentials::read(&self.parts.headers)? {
            Credentials::Token(token) => Ok(token),
            Credentials::Absent => Err(Error::unauthenticated()),
            Credentials::Basic { .. } => Err(Error::invalid(
                "detail",
                "This route acts on the token that it is sent with, and it was sent a password. Log in for a token.",
            )),
        }
    }

    /// Where the client reaches the server.
    pub(crate) fn base_url(&self) -> String {
        let scheme = if self.header("x-forwarded-proto") == Some("https") { "https" } else { "http" };
        self.app
            .public_url
            .clone()
            .unwrap_or_else(|| format!("{scheme}://{}", self.header("host").unwrap_or("localhost")))
    }

    /// Whether the route's path has this fixed segment.
    pub(crate) fn is_under(&self, word: &str) -> bool {
        self.template.split('/').any(|segment| segment == word)
    }

    /// The segment that stands where the route's path has `{name}`, as it was sent.
    pub(crate) fn raw_segment(&self, name: &str) -> Option<&str> {
        let is_named = |part: &str| part.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) == Some(name);
        self.template
            .split('/')
            .zip(self.path().split('/'))
            .find(|(part, _)| is_named(part))
            .map(|(_, segment)| segment)
    }

    pub(crate) fn segment(&self, name: &str) -> Option<Cow<'_, str>> {
        self.raw_segment(name).map(decode)
    }

    /// An id in the path. What cannot be an id names nothing.
    pub(crate) fn id(&self, name: &str) -> Result<Mnemonic> {
        let text = self.segment(name).unwrap_or_default();
        Mnemonic::parse(&text).map_err(|_| Error::not_found(format!("There is no {name} {}.", quoted(&text))))
    }

    pub(crate) fn has_owner(&self) -> bool {
        self.raw_segment("org").or(self.raw_segment("user")).is_some()
    }

    pub(crate) fn owner_kind(&self) -> OwnerKind {
        if self.template.starts_with("/orgs") { OwnerKind::Organization } else { OwnerKind::User }
    }

    pub(crate) fn owner_url(&self) -> Result<OwnerUrl> {
        let kind = self.owner_kind();
        Ok(OwnerUrl { kind, id: self.id(if kind == OwnerKind::User { "user" } else { "org" })? })
    }

    pub(crate) fn repo_kind(&self) -> RepoKind {
        if self.is_under("collections") { RepoKind::Collection } else { RepoKind::Source }
    }

    pub(crate) fn repo_url(&self) -> Result<RepoUrl> {
        Ok(RepoUrl { owner: self.owner_url()?, kind: self.repo_kind(), id: self.id(self.repo_kind().noun())? })
    }

    /// The repository or version in the path, for a caller who has this right on it.
    pub(crate) fn repo(&self, right: Right) -> Result<Repository> {
        let repo = self.snapshot.repo_for(right, &self.repo_url()?)?;
        self.snapshot.at_version(&repo, self.segment("version").as_deref().unwrap_or(HEAD))
    }

    /// The body as a stream. It can be taken once.
    pub(crate) fn take_body(&self) -> Body {
        self.body.lock().take().unwrap_or_default()
    }

    pub(crate) fn declares_more_than(&self, bytes: u64) -> bool {
        self.header("content-length").and_then(|length| length.parse::<u64>().ok()) > Some(bytes)
    }

    pub(crate) async fn bytes(&self) -> Result<&Bytes> {
        let too_large = || {
            Error::new(ErrorKind::TooLarge, format!("A request's body has at most {} MB.", limits::BODY_BYTES >> 20))
        };
        let read = || async {
            if self.declares_more_than(limits::BODY_BYTES as u64) {
                return Err(too_large());
            }
            let (mut pieces, mut bytes) = (self.take_body().into_data_stream(), Vec::new());
            while let Some(piece) = pieces.try_next().await.map_err(cut_off)? {
                if bytes.len() + piece.len() > limits::BODY_BYTES {
                    return Err(too_large());
                }
                bytes.extend_from_slice(&piece);
            }
            Ok(Bytes::from(bytes))
        };
        self.bytes.get_or_try_init(read).await
    }

    /// The body as JSON, whatever its declared type. A form counts as an object, and no body as an empty one.
    pub(crate) async fn json(&self) -> Result<Value> {
        let bytes = self.bytes().await?;
        match bytes.trim_ascii_start() {
            [] => Ok(Object::new().into()),
            start if self.is_form(start) => {
                Ok(form_urlencoded::parse(bytes).map(|(name, value)| (name, Value::from(value))).collect())
            }
            _ => parse_json(bytes),
        }
    }

    /// curl declares a form unless it is told otherwise, so the body must look like one too.
    pub(crate) fn is_form(&self, start: &[u8]) -> bool {
        let name = start.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
        self.header("content-type").is_some_and(|kind| kind.contains("x-www-form-urlencoded"))
            && name > 0
            && start.get(name) == Some(&b'=')
    }

    pub(crate) async fn object(&self) -> Result<Object> {
        match self.json().await? {
            Value::Object(fields) => Ok(fields),
            other => object(&other).cloned(),
        }
    }

    /// For a request with an `Idempotency-Key`. `content` stands for its body.
    pub(crate) fn ticket(&self, content: &[u8]) -> Result<Option<Ticket>> {
        let Some(key) = self.parts.headers.get("idempotency-key") else { return Ok(None) };
        let target = format!("{} {}", self.method(), self.parts.uri);
        Ticket::new(
            self.snapshot.user()?.number,
            &String::from_utf8_lossy(key.as_bytes()),
            &[target.as_bytes(), content],
        )
        .map(Some)
    }
}

pub(crate) fn cut_off(cause: impl std::fmt::Display) -> Error {
    Error::invalid("detail", format!("The body could not be read: {cause}."))
}
