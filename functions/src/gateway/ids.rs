//! Looks up which ids exist, as the request's caller, for a path that can be read in several ways.

use axum::{Router, body::Body};
use http::{Request, StatusCode, header, request::Parts};
use termvault_api::App;
use termvault_http::credentials;
use termvault_model::{Concept, Content, Error, Mapping, Result, input::Object, url::RepoPath};
use termvault_service::{Repository, Snapshot};
use termvault_store::Stored;
use tokio::sync::OnceCell;
use tower::ServiceExt;

/// A repository by its encoded path, at one of its versions.
#[derive(Clone)]
pub struct Container {
    pub repo: String,
    pub version: Option<String>,
}

/// Where a path holds an id that may be any text.
pub enum Place {
    Versions(Container),
    Concepts(Container),
    Mappings(Container),
    /// With the encoded path of the attributes.
    Keys(String),
}

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    Id(&'a str),
    StartingWith(&'a str),
}

impl Wanted<'_> {
    fn matches(self, id: &str) -> bool {
        match self {
            Self::Id(wanted) => id == wanted,
            Self::StartingWith(start) => id.starts_with(start),
        }
    }
}

pub struct Lookup<'a> {
    app: &'a App,
    router: &'a Router,
    pub request: &'a Parts,
    snapshot: OnceCell<Snapshot>,
}

impl<'a> Lookup<'a> {
    pub fn new(app: &'a App, router: &'a Router, request: &'a Parts) -> Self {
        Self { app, router, request, snapshot: OnceCell::new() }
    }

    /// False for a place that the caller may not read. The request itself is then refused.
    pub async fn holds(&self, place: &Place, wanted: Wanted<'_>) -> Result<bool> {
        match place {
            Place::Keys(path) => {
                let attributes: Object =
                    serde_json::from_slice(&self.read(path).await?.unwrap_or_default()).unwrap_or_default();
                Ok(attributes.keys().any(|key| wanted.matches(key)))
            }
            Place::Versions(container) => {
                let Some((snapshot, repo)) = self.open(container).await? else { return Ok(false) };
                Ok(snapshot.versions(&repo).iter().any(|version| wanted.matches(&version.id)))
            }
            Place::Concepts(container) => self.holds_content::<Concept>(container, wanted).await,
            Place::Mappings(container) => self.holds_content::<Mapping>(container, wanted).await,
        }
    }

    async fn holds_content<T: Stored + Content>(&self, container: &Container, wanted: Wanted<'_>) -> Result<bool> {
        let Some((snapshot, repo)) = self.open(container).await? else { return Ok(false) };
        if let Wanted::Id(id) = wanted
            && repo.is_source()
        {
            return Ok(snapshot.source(&repo).await?.get::<T>(id).await?.is_some());
        }
        let contents = snapshot.contents(&repo).await?;
        match wanted {
            Wanted::Id(id) => Ok(!contents.with_code::<T>(id)?.is_empty()),
            Wanted::StartingWith(start) => contents.has_id_with_question_mark::<T>(start),
        }
    }

    async fn open(&self, container: &Container) -> Result<Option<(&Snapshot, Repository)>> {
        let open = async || Snapshot::open(&self.app.store, &credentials::read(&self.request.headers)?, None).await;
        let snapshot = self.snapshot.get_or_try_init(open).await?;
        let path = match container.repo.strip_prefix("/user/") {
            Some(rest) => format!("/users/{}/{rest}", snapshot.user()?.url.id),
            None => container.repo.clone(),
        };
        let repo = RepoPath::parse(&path).and_then(|path| snapshot.repo(&path.repo, container.version.as_deref()).ok());
        Ok(repo.map(|repo| (snapshot, repo)))
    }

    /// The body of the API's reply to a `GET` of this path, unless it is refused.
    pub async fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let mut request =
            Request::get(path).extension(self.app.clone()).body(Body::empty()).map_err(Error::internal)?;
        let credential = self.request.headers.get(header::AUTHORIZATION);
        request.headers_mut().extend(credential.map(|value| (header::AUTHORIZATION, value.clone())));
        let Ok(response) = self.router.clone().oneshot(request).await;
        if let Some(fault) = response.extensions().get::<Error>().filter(|error| error.is_fault()) {
            return Err(fault.clone());
        }
        let is_found = response.status() == StatusCode::OK;
        let body = axum::body::to_bytes(response.into_body(), usize::MAX).await.map_err(Error::internal)?;
        Ok(is_found.then(|| body.into()))
    }
}
