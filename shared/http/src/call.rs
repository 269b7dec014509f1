//! One request, as a handler sees it.

use std::{
    borrow::Cow,
    fs::File,
    io::{Seek, Write},
};

use bytes::Bytes;
use http::{Method, request::Parts};
use serde_json::Value;
use termvault_model::{
    Error, Mnemonic, OwnerKind, OwnerUrl, RepoKind, RepoUrl, Result,
    input::{Object, object, parse_flag, parse_json, quoted},
    query::Params,
    url::decode,
    version::HEAD,
};
use termvault_service::{Credential, Repository, Right, Snapshot, answers::IdempotentWrite};
use tokio::sync::OnceCell;

use crate::{
    App, credentials, disk,
    intake::{Intake, Received},
    unsupported,
};

/// The most fields in a form that stands for a JSON object.
const FORM_FIELDS: usize = 1000;

/// The path as the client wrote it.
#[derive(Clone)]
pub(crate) struct SentPath(pub(crate) String);

pub struct Call {
    pub app: App,
    pub snapshot: Snapshot,
    /// The query string as it was sent. A handler reads the struct that it is given in its place.
    pub params: Params,
    /// Its path has no final slash, and `/user` is spelled out.
    pub parts: Parts,
    template: String,
    intake: Intake,
    body: Result<Received>,
    idempotent_write: OnceCell<Option<IdempotentWrite>>,
}

impl Call {
    pub(crate) fn new(
        app: App,
        snapshot: Snapshot,
        intake: Intake,
        template: String,
        parts: Parts,
        body: Result<Received>,
    ) -> Result<Self> {
        let params = Params::parse(parts.uri.query().unwrap_or_default())?;
        unsupported::refuse(&params)?;
        Ok(Self { app, snapshot, params, parts, template, intake, body, idempotent_write: OnceCell::new() })
    }

    pub fn method(&self) -> &Method {
        &self.parts.method
    }

    pub fn path(&self) -> &str {
        self.parts.uri.path()
    }

    pub fn sent_path(&self) -> &str {
        self.parts.extensions.get::<SentPath>().map_or(self.path(), |path| &path.0)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.parts.headers.get(name)?.to_str().ok()
    }

    pub fn header_flag(&self, name: &str) -> bool {
        self.header(name).and_then(parse_flag).unwrap_or(false)
    }

    /// With `Compress: true` a client asks for all of a list, in a zip.
    pub fn wants_zip(&self) -> bool {
        self.header_flag("compress")
    }

    pub fn token(&self) -> Result<String> {
        match credentials::read(&self.parts.headers)? {
            Credential::Token(token) => Ok(token),
            Credential::Anonymous => Err(Error::unauthenticated()),
            _ => Err(Error::invalid(
                "detail",
                "This route acts on the token that it is sent with, and it was sent a password. Log in for a token.",
            )),
        }
    }

    /// Where the client reaches the server.
    pub fn base_url(&self) -> String {
        let scheme = if self.header("x-forwarded-proto") == Some("https") { "https" } else { "http" };
        self.app
            .public_url
            .clone()
            .unwrap_or_else(|| format!("{scheme}://{}", self.header("host").unwrap_or("localhost")))
    }

    /// Whether the route's path has this fixed segment.
    fn is_under(&self, word: &str) -> bool {
        self.template.split('/').any(|segment| segment == word)
    }

    /// The segment that stands where the route's path has `{name}`, as it was sent.
    pub fn raw_segment(&self, name: &str) -> Option<&str> {
        let is_named = |part: &str| part.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) == Some(name);
        self.template
            .split('/')
            .zip(self.path().split('/'))
            .find(|(part, _)| is_named(part))
            .map(|(_, segment)| segment)
    }

    pub fn segment(&self, name: &str) -> Option<Cow<'_, str>> {
        self.raw_segment(name).map(decode)
    }

    /// An id in the path. What cannot be an id names nothing.
    pub fn id(&self, name: &str) -> Result<Mnemonic> {
        let text = self.segment(name).unwrap_or_default();
        Mnemonic::parse(&text).map_err(|_| Error::not_found(format!("There is no {name} {}.", quoted(&text))))
    }

    pub fn has_owner(&self) -> bool {
        self.raw_segment("org").or(self.raw_segment("user")).is_some()
    }

    pub fn owner_kind(&self) -> OwnerKind {
        if self.template.starts_with("/orgs") { OwnerKind::Organization } else { OwnerKind::User }
    }

    pub fn owner_url(&self) -> Result<OwnerUrl> {
        let kind = self.owner_kind();
        Ok(OwnerUrl { kind, id: self.id(if kind == OwnerKind::User { "user" } else { "org" })? })
    }

    pub fn repo_kind(&self) -> RepoKind {
        if self.is_under("collections") { RepoKind::Collection } else { RepoKind::Source }
    }

    pub fn repo_url(&self) -> Result<RepoUrl> {
        Ok(RepoUrl { owner: self.owner_url()?, kind: self.repo_kind(), id: self.id(self.repo_kind().noun())? })
    }

    /// The owner in the path, if it has one.
    pub fn optional_owner_url(&self) -> Result<Option<OwnerUrl>> {
        self.has_owner().then(|| self.owner_url()).transpose()
    }

    /// The repository, version or expansion in the path, for a caller who has this right on it.
    pub fn repo(&self, right: Right) -> Result<Repository> {
        let version = self.version(right)?;
        match self.segment("expansion") {
            Some(name) => self.snapshot.at_expansion(&version, &name),
            None => Ok(version),
        }
    }

    /// The same without the path's expansion.
    pub fn version(&self, right: Right) -> Result<Repository> {
        let repo = self.snapshot.repo_for(right, &self.repo_url()?)?;
        self.snapshot.at_version(&repo, self.segment("version").as_deref().unwrap_or(HEAD))
    }

    /// The body of a route that takes a file.
    pub fn file(&self) -> Result<File> {
        match self.body.as_ref().map_err(Error::clone)? {
            Received::File { file, .. } => file.try_clone().map_err(disk),
            Received::Bytes(bytes) => {
                let mut file = tempfile::tempfile().map_err(disk)?;
                file.write_all(bytes).and_then(|()| file.rewind()).map_err(disk)?;
                Ok(file)
            }
        }
    }

    pub fn bytes(&self) -> Result<&Bytes> {
        match self.body.as_ref().map_err(Error::clone)? {
            Received::Bytes(bytes) => Ok(bytes),
            Received::File { .. } => Err(Error::internal("This route's body is a file.")),
        }
    }

    /// The body as JSON, whatever its declared type. A form counts as an object, and no body as an empty one.
    pub fn json(&self) -> Result<Value> {
        let bytes = self.bytes()?;
        match bytes.trim_ascii_start() {
            [] => Ok(Object::new().into()),
            start if self.is_form(start) && bytes.iter().filter(|byte| **byte == b'&').count() >= FORM_FIELDS => {
                Err(Error::invalid("detail", format!("A form has at most {FORM_FIELDS} fields. Send JSON.")))
            }
            start if self.is_form(start) => {
                Ok(form_urlencoded::parse(bytes).map(|(name, value)| (name, Value::from(value))).collect())
            }
            _ => parse_json(bytes),
        }
    }

    /// curl declares a form unless it is told otherwise, so the body must look like one too.
    pub fn is_form(&self, start: &[u8]) -> bool {
        let name = start.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
        self.header("content-type").is_some_and(|kind| kind.contains("x-www-form-urlencoded"))
            && name > 0
            && start.get(name) == Some(&b'=')
    }

    pub fn object(&self) -> Result<Object> {
        match self.json()? {
            Value::Object(fields) => Ok(fields),
            other => object(&other).cloned(),
        }
    }

    /// For a request with an `Idempotency-Key`. `content` stands for its body.
    pub fn idempotent_write(&self, content: &[u8]) -> Result<Option<IdempotentWrite>> {
        let Some(key) = self.parts.headers.get("idempotency-key") else { return Ok(None) };
        let target = format!("{} {}", self.method(), self.parts.uri);
        IdempotentWrite::new(
            self.snapshot.user()?.number,
            &String::from_utf8_lossy(key.as_bytes()),
            &[target.as_bytes(), content],
        )
        .map(Some)
    }

    /// For a request with an `Idempotency-Key`, whose body is not a file.
    pub async fn idempotent_write_of_body(&self) -> Result<Option<&IdempotentWrite>> {
        if !self.parts.headers.contains_key("idempotency-key") {
            return Ok(None);
        }
        let work_out = || async {
            match self.idempotent_write(self.bytes()?)? {
                Some(idempotent_write) if self.intake == Intake::AccountWrite => {
                    idempotent_write.slowly_digested().await.map(Some)
                }
                idempotent_write => Ok(idempotent_write),
            }
        };
        Ok(self.idempotent_write.get_or_try_init(work_out).await?.as_ref())
    }
}
