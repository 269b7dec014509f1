//! Where a browser returns after a sign-in. A code goes only to the console, or to an address that the operator named.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::Call;
use termvault_model::{
    Error, Owner, Result, Row,
    input::{quoted, required},
    url::encode,
};
use termvault_service::accounts::codes;
use url::Url;

/// Both together must fit a cookie.
const LONGEST_ADDRESS: usize = 1500;
const LONGEST_STATE: usize = 500;

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub(super) struct ReturnParams {
    /// The web application's address.
    pub(super) redirect_uri: Option<String>,
    /// It comes back unchanged.
    pub(super) state: Option<String>,
}

pub(super) struct Return {
    pub(super) url: Url,
    pub(super) state: String,
}

/// `None` unless it is an address that may get a code.
pub(super) fn allowed(call: &Call, text: &str) -> Option<Url> {
    let url = Url::parse(text).ok().filter(|url| url.username().is_empty() && url.password().is_none())?;
    // A proxy may decode these, and then see another path.
    if ["%2f", "%5c", "%25", ";"].iter().any(|sign| url.path().to_lowercase().contains(sign)) {
        return None;
    }
    let is_within = |base: &Url| {
        let below = url.path().strip_prefix(base.path().trim_end_matches('/'));
        base.origin() == url.origin() && below.is_some_and(|below| below.is_empty() || below.starts_with('/'))
    };
    let is_console = address(&url) == format!("{}/console", call.base_url());
    (is_console || call.app.sign_in.redirect_uris.iter().any(is_within)).then_some(url)
}

/// What a code is tied to. TermBrowser leaves the query string out when it exchanges one.
pub(super) fn address(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path().trim_end_matches('/'))
}

impl ReturnParams {
    pub(super) fn check(&self, call: &Call) -> Result<Return> {
        let text = required("redirect_uri", self.redirect_uri.as_deref())?;
        let state = self.state.clone().unwrap_or_default();
        if text.len() > LONGEST_ADDRESS || state.len() > LONGEST_STATE {
            let message = format!("It has at most {LONGEST_ADDRESS} bytes, and the state {LONGEST_STATE}.");
            return Err(Error::invalid("redirect_uri", message));
        }
        let url = allowed(call, text).ok_or_else(|| {
            let message = format!("{} is not among this server's TERMVAULT_REDIRECT_URIS.", quoted(text));
            Error::invalid("redirect_uri", message)
        })?;
        Ok(Return { url, state })
    }
}

impl Return {
    pub(super) fn query(&self) -> String {
        format!("redirect_uri={}&state={}", encode(self.url.as_str()), encode(&self.state))
    }

    /// The address with a new code for this user. TermBrowser needs the state first.
    pub(super) async fn with_code(mut self, call: &Call, user: &Row<Owner>, token_lasts: Duration) -> Result<String> {
        let codes::Issued { code, session } =
            codes::issue(&call.app.store, user, &address(&self.url), token_lasts).await?;
        self.url.set_fragment(Some(&format!("state={}&code={code}&id_token={session}", encode(&self.state))));
        Ok(self.url.into())
    }
}
