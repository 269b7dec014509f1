//! Finds a request's route, and adds what every response has.

use std::{collections::BTreeMap, sync::Arc, time::Instant};

use axum::{
    Router,
    body::Body,
    extract::{DefaultBodyLimit, Extension, Request},
    response::{IntoResponse, Response},
    routing::any,
};
use http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, header};
use termvault_import::write::FileFormat;
use termvault_model::{Error, ErrorKind, Result, input::quoted};
use termvault_service::Snapshot;
use termvault_store::RetryPolicy;
use tower::ServiceExt;
use tower_http::{
    CompressionLevel,
    catch_panic::CatchPanicLayer,
    compression::{
        CompressionLayer,
        predicate::{NotForContentType, Predicate, SizeAbove},
    },
    cors::{AllowHeaders, Any, CorsLayer},
};
use tracing::Instrument;

use crate::{App, Family, Reply, Route, call::SentPath, credentials, etag, pipeline};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");
pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// The handlers of one path.
#[derive(Default)]
struct Endpoint {
    template: String,
    handlers: Vec<(Method, Arc<Route>)>,
    /// The routes that have a word in place of its last placeholder, each with its own path.
    yielding: Vec<(String, Arc<Route>)>,
}

/// A request that has an `App` among its extensions is served with that one, such as one with its own deadline.
pub fn router(app: App, families: &[Family]) -> Router {
    let app = App { store: app.store.with_policy(RetryPolicy::REQUEST), ..app };
    let mut endpoints: BTreeMap<String, Endpoint> = BTreeMap::new();
    for route in families.iter().flat_map(|family| (family.routes)()).map(Arc::new) {
        for path in route.paths() {
            let path = without_slash(&path);
            if let Some((placeholder, (above, _))) = route.yields_to.zip(path.rsplit_once('/')) {
                endpoints
                    .entry(format!("{above}/{placeholder}"))
                    .or_default()
                    .yielding
                    .push((path.into(), route.clone()));
                continue;
            }
            let handlers = route.methods.iter().map(|method| (method.clone(), route.clone()));
            endpoints.entry(path.into()).or_default().handlers.extend(handlers);
        }
    }
    let mut routes = Router::new();
    for (template, endpoint) in endpoints {
        let endpoint = Arc::new(Endpoint { template: template.clone(), ..endpoint });
        let handle = move |Extension(app), request| async move { respond(endpoint.handle(app, request).await) };
        routes = routes.route(&template, any(handle));
    }
    let unknown = |request: Request| async move { respond(Err(unknown_path(request.uri().path()))) };
    let routes = routes.fallback(unknown);
    // Compressing a small reply would cost more time than it saves.
    let is_worth_it = SizeAbove::new(48 * 1024)
        .and(NotForContentType::const_new(FileFormat::Zip.media_type()))
        .and(NotForContentType::const_new(FileFormat::Xlsx.media_type()));
    let panicked = |_| respond(Err(Error::internal("A handler panicked.")));
    // Any page may call the API: no cookie gives any right, so a page can do only what its own token allows.
    let cors = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods(Any)
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers(Any);
    let families: Arc<[Family]> = families.into();
    Router::new()
        .fallback(move |request| enter(app, families, routes, request))
        .layer(DefaultBodyLimit::disable())
        .layer(CatchPanicLayer::custom(panicked))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(is_worth_it))
        .layer(cors)
}

pub fn unknown_path(path: &str) -> Error {
    Error::not_found(format!("There is no route {}.", quoted(path)))
}

fn without_slash(path: &str) -> &str {
    path.strip_suffix('/').filter(|rest| !rest.is_empty()).unwrap_or(path)
}

fn respond(result: Result<Reply>) -> Response {
    result.unwrap_or_else(|error| Reply::error(&error)).into_response()
}

/// What every request goes through: its id, its path's one spelling, and a line in the log.
async fn enter(app: App, families: Arc<[Family]>, routes: Router, mut request: Request) -> Response {
    let app = request.extensions_mut().get_or_insert(app).clone();
    let is_plain = |id: &&HeaderValue| id.len() <= 128 && id.as_bytes().iter().all(u8::is_ascii_graphic);
    let given = request.headers().get(REQUEST_ID).filter(is_plain).and_then(|id| id.to_str().ok());
    let id = given.map_or_else(termvault_store::random_token, String::from);
    let method = request.method().clone();
    let path = request.uri().path().to_owned();
    let known_tags = etag::known_to(request.headers());
    let started = Instant::now();
    let span = tracing::info_span!("request", request_id = id);
    let answer = async {
        let mut response = match normalize(&app, &mut request).await {
            Ok(()) => routes.oneshot(request).await.into_response(),
            Err(error) => respond(Err(error)),
        };
        for reshape_error in families.iter().filter_map(|family| family.reshape_error) {
            reshape_error(&path, &mut response);
        }
        if method == Method::GET || method == Method::HEAD {
            response = etag::tag(response, &known_tags).await;
        }
        let status = response.status().as_u16();
        let millis = started.elapsed().as_secs_f64() * 1e3;
        // A download's path is its credential.
        let path = if path.starts_with("/downloads/") { "/downloads/" } else { &path };
        tracing::info!(request_id = id, %method, path, status, millis, "answered");
        response
    };
    let mut response = answer.instrument(span).await;
    let headers = response.headers_mut();
    place_location_below(app.path_prefix(), headers);
    headers.extend(HeaderValue::try_from(id).map(|id| (REQUEST_ID, id)));
    headers.insert("x-ocl-api-version", HeaderValue::from_static(VERSION));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if response.status() == StatusCode::REQUEST_TIMEOUT {
        response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    if method == Method::HEAD { response.map(|_| Body::empty()) } else { response }
}

/// Handlers give a `Location` from the API's root, which need not be the host's.
fn place_location_below(prefix: &str, headers: &mut HeaderMap) {
    if let Some(location) = headers.get_mut(header::LOCATION)
        && location.as_bytes().starts_with(b"/")
        && let Ok(placed) = HeaderValue::from_bytes(&[prefix.as_bytes(), location.as_bytes()].concat())
    {
        *location = placed;
    }
}

async fn normalize(app: &App, request: &mut Request) -> Result<()> {
    let sent = request.uri().path().to_owned();
    let mut path = without_slash(&sent).replace("/%24", "/$");
    if let Some(rest) = path.strip_prefix("/user").filter(|rest| rest.is_empty() || rest.starts_with('/')) {
        let snapshot = Snapshot::open(&app.store, &credentials::read(request.headers())?, None).await?;
        path = format!("/users/{}{rest}", snapshot.user()?.url.id);
    }
    let uri = request.uri().query().map_or_else(|| path.clone(), |query| format!("{path}?{query}"));
    *request.uri_mut() = uri.parse().map_err(|_| Error::invalid("detail", "The URL is not valid."))?;
    request.extensions_mut().insert(SentPath(sent));
    Ok(())
}

impl Endpoint {
    async fn handle(&self, app: App, request: Request) -> Result<Reply> {
        let method = if request.method() == Method::HEAD { &Method::GET } else { request.method() };
        let own = self.handlers.iter().find(|(own, _)| own == method);
        let last_word = request.uri().path().rsplit('/').next();
        let is_meant = |(path, route): &&(String, Arc<Route>)| {
            path.rsplit('/').next() == last_word && route.methods.contains(method)
        };
        if let Some((path, route)) = self.yielding.iter().find(is_meant) {
            let (parts, body) = request.into_parts();
            if let Some((_, own)) = own {
                let by_id = Request::from_parts(parts.clone(), Body::empty());
                match pipeline::run(app.clone(), own.clone(), self.template.clone(), by_id).await {
                    Err(error) if !error.is_fault() => {}
                    outcome => return outcome,
                }
            }
            return pipeline::run(app, route.clone(), path.clone(), Request::from_parts(parts, body)).await;
        }
        let Some((_, route)) = own else {
            let allowed = self.handlers.iter().map(|(method, _)| method.as_str()).collect::<Vec<_>>().join(", ");
            let refusal = Error::new(
                ErrorKind::NotAllowed,
                format!("This path takes {allowed}, and not {}.", quoted(method.as_str())),
            );
            return Ok(Reply::error(&refusal).header("allow", allowed));
        };
        pipeline::run(app, route.clone(), self.template.clone(), request).await
    }
}
