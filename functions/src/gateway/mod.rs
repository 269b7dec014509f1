//! Serves the router behind any of AWS's front doors, within Lambda's limits.

mod door;
mod ids;
mod path;
mod reply;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant, SystemTime};

use axum::{
    Router,
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use door::{Arrival, Door};
use http::{HeaderValue, header, request::Parts};
use lambda_http::{Body, Request, RequestExt, service_fn};
use reply::LambdaReply;
use termvault_api::{App, REQUEST_ID, routes::Family};
use termvault_http::Reply;
use termvault_store::RetryPolicy;
use tower::ServiceExt;

use crate::Error;

/// The time that a request leaves itself to find out what became of a write, and to answer.
const MARGIN: Duration = Duration::from_secs(8);

struct Gateway {
    app: App,
    router: Router,
    /// `None` lets in every origin. The HTTP API holds pages to its own list, and the other doors leave that to us.
    allowed_origins: Option<Vec<String>>,
}

#[tokio::main]
pub async fn serve(families: &[Family]) -> Result<(), Error> {
    let app = crate::start(RetryPolicy::REQUEST).await?;
    let origins = std::env::var("TERMVAULT_ALLOWED_ORIGINS").ok();
    let gateway = Gateway::new(app, families, origins.as_deref());
    lambda_http::run(service_fn(|request| gateway.answer(request))).await
}

impl Gateway {
    fn new(app: App, families: &[Family], origins: Option<&str>) -> Self {
        let allowed_origins = origins.map(|origins| origins.split(',').map(|origin| origin.trim().into()).collect());
        Self { router: termvault_api::router(app.clone(), families), app, allowed_origins }
    }

    async fn answer(&self, request: Request) -> Result<LambdaReply, Error> {
        let arrival = Arrival::of(&request, &self.app).ok_or("The event is from no front door that is known.")?;
        let store = self.app.store.with_policy(policy_for(&request));
        let app = App { store, public_url: arrival.public_url.clone(), ..self.app.clone() };
        let (mut head, body) = request.into_parts();
        // Both then log the request under the same id.
        head.headers.extend(HeaderValue::try_from(&arrival.id).map(|id| (REQUEST_ID, id)));
        head.extensions.insert(app.clone());
        let is_origin_allowed = self.allows(head.headers.get(header::ORIGIN));
        let mut response = match self.route(&app, &arrival, head, body).await {
            Ok(response) => response,
            Err(refusal) => Reply::error(&refusal).header("x-request-id", &arrival.id).into_response(),
        };
        if !is_origin_allowed {
            response.headers_mut().remove(header::ACCESS_CONTROL_ALLOW_ORIGIN);
        }
        reply::fit(&app.store, arrival.door, response).await
    }

    /// `lambda_http` parses the path as part of a URL, which would end it at a `#`. So the URI is built anew.
    async fn route(
        &self,
        app: &App,
        arrival: &Arrival,
        mut head: Parts,
        body: Body,
    ) -> termvault_model::Result<Response> {
        let path = match arrival.door {
            Door::HttpApi => path::as_sent(&arrival.path, ids::Lookup::new(app, &self.router, &head)).await?,
            _ => arrival.path.clone(),
        };
        let uri = if arrival.query.is_empty() { path } else { format!("{path}?{}", arrival.query) };
        head.uri = uri.parse().map_err(|_| termvault_model::Error::invalid("detail", "The URL is not valid."))?;
        let body = match body {
            Body::Text(text) => text.into(),
            Body::Binary(bytes) => bytes.into(),
            _ => Bytes::new(),
        };
        Ok(self
            .router
            .clone()
            .oneshot(http::Request::from_parts(head, axum::body::Body::from(body)))
            .await
            .into_response())
    }

    /// As in the HTTP API's list, an entry may end in `*`.
    fn allows(&self, origin: Option<&HeaderValue>) -> bool {
        let Some((allowed, origin)) = self.allowed_origins.as_ref().zip(origin) else { return true };
        let origin = origin.to_str().unwrap_or_default();
        allowed.iter().any(|entry| entry.strip_suffix('*').map_or(entry == origin, |start| origin.starts_with(start)))
    }
}

fn policy_for(request: &Request) -> RetryPolicy {
    let Some(context) = request.lambda_context_ref() else { return RetryPolicy::REQUEST };
    let left = context.deadline().duration_since(SystemTime::now()).unwrap_or_default();
    RetryPolicy::REQUEST.until(Instant::now() + left - MARGIN.min(left / 2))
}
