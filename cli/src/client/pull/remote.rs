//! The other server. Every request to it is made here, so this file alone decides who sees its token.

use std::{
    collections::HashSet,
    io::Write,
    time::{Duration, SystemTime},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use reqwest::{Method, Response, StatusCode, Url, redirect::Policy};
use serde::de::DeserializeOwned;
use serde_json::Value;
use termvault_service::accounts;

use crate::client::reason_in;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const LONGEST_SILENCE: Duration = Duration::from_secs(120);
/// A server that sends a byte now and then is never silent for long, so a whole request has a limit too.
const LONGEST_REQUEST: Duration = Duration::from_secs(3600);
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(600);
const MOST_TRIES: u32 = 7;
const MOST_REDIRECTS: usize = 5;
const MOST_PAGES: usize = 1000;
const PAGE_ITEMS: usize = 100;
const MOST_JSON_BYTES: u64 = 32 << 20;
const MOST_REASON_CHARS: usize = 500;

pub(super) struct Remote {
    http: reqwest::Client,
    base: Url,
    token: Option<String>,
}

impl Remote {
    pub(super) fn new(base: Url, token: Option<&str>) -> Result<Self> {
        let token = token.map(str::trim).filter(|token| !token.is_empty());
        token.map(accounts::check_token).transpose().context("--from-token cannot be used")?;
        let http = reqwest::Client::builder()
            .redirect(Policy::none())
            .user_agent(concat!("termvault/", env!("CARGO_PKG_VERSION")))
            .connect_timeout(CONNECT_TIMEOUT)
            .read_timeout(LONGEST_SILENCE)
            .timeout(LONGEST_REQUEST)
            .build()?;
        Ok(Self { http, base, token: token.map(String::from) })
    }

    /// The URL of one of the API's paths, which begin with a slash.
    pub(super) fn url(&self, path: &str) -> Url {
        let mut url = self.base.clone();
        url.set_path(&format!("{}{path}", self.base.path().trim_end_matches('/')));
        url
    }

    /// Whether the URL has the scheme, host and port that the token is for.
    fn is_own(&self, url: &Url) -> bool {
        url.origin() == self.base.origin()
    }

    /// One request, sent again for as long as the server is busy. A redirect is not followed.
    pub(super) async fn send(&self, method: Method, url: &Url) -> Result<Response> {
        let mut tries = 0;
        loop {
            let mut request = self.http.request(method.clone(), url.clone());
            if let Some(token) = self.token.as_ref().filter(|_| self.is_own(url)) {
                request = request.header("authorization", format!("Token {token}"));
            }
            let reply = request.send().await.map_err(reqwest::Error::without_url);
            let reply = reply.with_context(|| format!("{} cannot be reached", origin(url)))?;
            let status = reply.status();
            if !is_busy(status) {
                return Ok(reply);
            }
            let pause = retry_after(&reply).unwrap_or(Duration::from_secs(1 << tries));
            let seconds = pause.as_secs();
            tries += 1;
            ensure!(tries < MOST_TRIES, "{} answered {status} {tries} times in a row. Try again later.", origin(url));
            ensure!(
                pause <= LONGEST_RETRY_AFTER,
                "{} answered {status}, and asks for a wait of {seconds} seconds. Try again then.",
                origin(url)
            );
            eprintln!("{} answered {status}. Waiting {seconds} s.", origin(url));
            tokio::time::sleep(pause).await;
        }
    }

    /// The reply at the end of the redirects, which may lead to any host.
    pub(super) async fn get(&self, url: &Url) -> Result<Response> {
        let mut next = url.clone();
        for _ in 0..=MOST_REDIRECTS {
            let reply = self.send(Method::GET, &next).await?;
            if !reply.status().is_redirection() {
                return Ok(reply);
            }
            let target = header(&reply, "location").and_then(|location| next.join(location).ok());
            let target = target.filter(|target| matches!(target.scheme(), "http" | "https"));
            next = target.with_context(|| format!("{} redirects to no usable address.", origin(&next)))?;
        }
        bail!("{url} redirects more than {MOST_REDIRECTS} times.")
    }

    /// The JSON of a reply that must be a success.
    pub(super) async fn json<T: DeserializeOwned>(&self, reply: Response) -> Result<T> {
        let url = reply.url().clone();
        // Another host was asked without the token, and would leave out what is private without a word.
        ensure!(self.is_own(&url), "{} redirects to {}. Give that address.", origin(&self.base), origin(&url));
        if !reply.status().is_success() {
            return Err(self.refusal(reply).await);
        }
        let mut body = Vec::new();
        save_at_most(reply, &mut body, MOST_JSON_BYTES).await?;
        serde_json::from_slice(&body).with_context(|| format!("{url} does not answer as OCL's API does"))
    }

    /// The items of all the pages of a list.
    pub(super) async fn list<T: DeserializeOwned>(&self, path: &str) -> Result<Vec<T>> {
        let mut url = self.url(path);
        let mut query = format!("limit={PAGE_ITEMS}");
        let mut asked = HashSet::new();
        let mut items = Vec::new();
        while asked.len() < MOST_PAGES && asked.insert(query.clone()) {
            url.set_query(Some(&query));
            let reply = self.get(&url).await?;
            let next = header(&reply, "next").filter(|link| !matches!(*link, "" | "None")).map(String::from);
            items.extend(self.json::<Vec<T>>(reply).await?);
            let Some(next) = next else { return Ok(items) };
            // Behind a proxy, a link may name another scheme or host. Only its query is used, so the token can go along.
            query = next.split_once('?').unwrap_or_default().1.into();
        }
        bail!("The list at {path} has not ended after {} pages.", asked.len())
    }

    /// The error for a reply that was not hoped for, with the server's reason. A signed link is never shown.
    pub(super) async fn refusal(&self, reply: Response) -> anyhow::Error {
        let status = reply.status();
        let is_own = self.is_own(reply.url());
        let place = format!("{}{}", origin(reply.url()), if is_own { reply.url().path() } else { "" });
        let mut body = Vec::new();
        // The status is the cause, so a body that cannot be read only leaves the reason out.
        _ = save_at_most(reply, &mut body, MOST_JSON_BYTES).await;
        let body: Value = serde_json::from_slice(&body).unwrap_or_default();
        let reason: String = reason_in(&body).chars().take(MOST_REASON_CHARS).collect();
        let advice = match status {
            StatusCode::UNAUTHORIZED if is_own => "Give a valid token for that server with --from-token.",
            _ => "",
        };
        anyhow!("{place} answered {status}. {}", format!("{reason} {advice}").trim())
    }
}

pub(super) fn header<'a>(reply: &'a Response, name: &str) -> Option<&'a str> {
    reply.headers().get(name)?.to_str().ok()
}

/// Copies a reply's body, and gives up past the limit, whatever length the reply declares.
pub(super) async fn save_at_most(mut reply: Response, target: &mut impl Write, limit: u64) -> Result<()> {
    let host = origin(reply.url());
    let too_large = || format!("The reply of {host} is larger than the limit of {} MB.", limit >> 20);
    ensure!(reply.content_length().is_none_or(|length| length <= limit), too_large());
    let mut room = limit;
    loop {
        let piece = reply.chunk().await.map_err(reqwest::Error::without_url);
        let Some(piece) = piece.with_context(|| format!("The reply of {host} broke off"))? else { return Ok(()) };
        room = room.checked_sub(piece.len() as u64).with_context(too_large)?;
        target.write_all(&piece).context("The download cannot be stored")?;
    }
}

fn origin(url: &Url) -> String {
    url.origin().ascii_serialization()
}

fn is_busy(status: StatusCode) -> bool {
    matches!(
        status,
        StatusCode::TOO_MANY_REQUESTS
            | StatusCode::BAD_GATEWAY
            | StatusCode::SERVICE_UNAVAILABLE
            | StatusCode::GATEWAY_TIMEOUT
    )
}

/// The header holds a number of seconds, or a date.
fn retry_after(reply: &Response) -> Option<Duration> {
    let text = header(reply, "retry-after")?.trim();
    if let Ok(seconds) = text.parse() {
        return Some(Duration::from_secs(seconds));
    }
    Some(httpdate::parse_http_date(text).ok()?.duration_since(SystemTime::now()).unwrap_or_default())
}
