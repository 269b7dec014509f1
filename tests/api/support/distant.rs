//! A server that treats its table as it would DynamoDB. It is called without a socket, so the clock may be paused.

use std::time::Duration;

use axum::{Router, body::Body, http::Request};
use termvault_api::{App, routes};
use termvault_store::{RetryPolicy, local::Local};
use tokio::time::Instant;
use tower::ServiceExt;

use super::{ADMIN_TOKEN, Reply, Value};

pub struct Distant {
    pub app: App,
    router: Router,
}

impl Distant {
    pub async fn on(local: &Local) -> Self {
        let app = App::from_env(local.distant_store().await.unwrap().with_policy(RetryPolicy::REQUEST));
        Self { router: termvault_api::router(app.clone(), routes::ALL), app }
    }

    /// As the admin, with an `Idempotency-Key` if one is given.
    pub async fn send(&self, method: &str, path: &str, key: Option<&str>, body: impl Into<Body>) -> Reply {
        let request =
            Request::builder().method(method).uri(path).header("authorization", format!("Token {ADMIN_TOKEN}"));
        let request = key.iter().fold(request, |request, key| request.header("idempotency-key", *key));
        let started = Instant::now();
        let Ok(response) = self.router.clone().oneshot(request.body(body.into()).unwrap()).await;
        let (head, body) = response.into_parts();
        let bytes = axum::body::to_bytes(body, usize::MAX).await.unwrap().to_vec();
        let json = serde_json::from_slice(&bytes).unwrap_or_default();
        Reply { status: head.status.as_u16(), headers: head.headers, bytes, json, took: started.elapsed() }
    }

    pub async fn get(&self, path: &str) -> Reply {
        self.send("GET", path, None, Body::empty()).await
    }

    pub async fn post(&self, path: &str, body: &Value) -> Reply {
        self.send("POST", path, None, body.to_string()).await
    }

    /// The finished task. Workers must be running.
    pub async fn import(&self, file: impl Into<Body>) -> Value {
        let mut task = self.send("POST", "/importers/bulk-import/", None, file).await.is(202);
        let path = format!("/tasks/{}/", task["task"].as_str().unwrap());
        while task["finished_at"].is_null() {
            tokio::time::sleep(Duration::from_millis(250)).await;
            task = self.get(&path).await.is(200);
        }
        task
    }
}
