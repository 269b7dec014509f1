//! The commands that talk to a running server.

pub(crate) mod export;
pub(crate) mod import;
pub(crate) mod pull;
mod task;

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use reqwest::{Method, RequestBuilder, Response, StatusCode};
use serde_json::Value;
use termvault_service::accounts;

#[derive(clap::Args)]
pub(crate) struct Server {
    /// The server's address
    #[arg(long, env = "TERMVAULT_URL", default_value = "http://127.0.0.1:8000")]
    url: String,
    /// Your API token
    #[arg(long, env = "TERMVAULT_TOKEN", hide_env_values = true, allow_hyphen_values = true)]
    token: Option<String>,
}

pub(crate) struct Client {
    http: reqwest::Client,
    base: String,
    token: String,
}

/// Users' text, such that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

impl Server {
    fn connect(&self) -> Result<Client> {
        let token = self.token.clone().or_else(|| std::env::var("TERMVAULT_ADMIN_TOKEN").ok()).unwrap_or_default();
        let token = token.trim();
        ensure!(!token.is_empty(), "Give your token with --token, or in TERMVAULT_TOKEN.");
        accounts::check_token(token)?;
        let http = reqwest::Client::builder()
            .connect_timeout(Duration::from_secs(10))
            .read_timeout(Duration::from_secs(600))
            .build()?;
        let scheme = if self.url.contains("://") { "" } else { "http://" };
        let base = format!("{scheme}{}", self.url.trim_end_matches('/'));
        Ok(Client { http, base, token: token.into() })
    }
}

impl Client {
    fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http
            .request(method, format!("{}{path}", self.base))
            .header("authorization", format!("Token {}", self.token))
    }

    async fn reply_to(&self, request: RequestBuilder) -> Result<Response> {
        let reply = request.send().await.map_err(reqwest::Error::without_url);
        reply.with_context(|| format!("{} cannot be reached", self.base))
    }

    /// Sends a request, and turns a refusal into an error that gives the server's reason.
    async fn send(&self, request: RequestBuilder) -> Result<Response> {
        let reply = self.reply_to(request).await?;
        let status = reply.status();
        if status.is_success() {
            return Ok(reply);
        }
        let body: Value = reply.json().await.unwrap_or_default();
        bail!("The server answered {status}. {}", reason_in(&body))
    }

    /// Whether there is nothing at a path. What the caller may not read is there.
    async fn lacks(&self, path: &str) -> Result<bool> {
        let status = self.reply_to(self.request(Method::GET, path)).await?.status();
        if status.is_success() || matches!(status, StatusCode::NOT_FOUND | StatusCode::FORBIDDEN) {
            return Ok(status == StatusCode::NOT_FOUND);
        }
        bail!("The server answered {status} for {path}.")
    }

    /// A read that outlasts a restart of the server, or a spell of throttling.
    async fn patiently(&self, path: &str, query: &[(&str, &str)]) -> Result<Response> {
        for _ in 0..30 {
            match self.request(Method::GET, path).query(query).send().await {
                Ok(reply) if reply.status().is_success() => return Ok(reply),
                Ok(reply) if reply.status().is_client_error() && reply.status() != 429 => break,
                _ => tokio::time::sleep(Duration::from_secs(1)).await,
            }
        }
        self.send(self.request(Method::GET, path).query(query)).await
    }
}

/// The reason that the body of a refusal gives.
fn reason_in(body: &Value) -> String {
    match ["exception", "cause", "detail"].iter().find_map(|field| body[field].as_str()) {
        Some(reason) => reason.into(),
        None if body.is_object() => body.to_string(),
        None => String::new(),
    }
}

async fn save(mut reply: Response, file: &mut impl std::io::Write) -> Result<()> {
    while let Some(piece) = reply.chunk().await? {
        file.write_all(&piece)?;
    }
    Ok(file.flush()?)
}
