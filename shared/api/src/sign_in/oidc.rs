//! The way to an OpenID Connect provider and back.
//!
//! What the way back needs waits in a cookie. So starting a sign-in writes nothing, and only the browser that started
//! one can finish it.

use std::time::Duration;

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Call, sign_in::Provider};
use termvault_model::{Error, ErrorKind, Result, input::quoted};
use termvault_service::accounts::identities;

use super::{
    pages::{self, ForBrowser},
    provider::{Connection, Secrets},
    returning::ReturnParams,
};

const COOKIE: &str = "termvault-sign-in";
const COOKIE_SECONDS: u32 = 600;
/// After this, the provider is asked again whether the person may still come in, and in which groups they are.
const TOKEN_LASTS: Duration = Duration::from_secs(12 * 3600);

#[derive(Serialize, Deserialize)]
struct Pending {
    secrets: Secrets,
    back: ReturnParams,
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct CallbackParams {
    code: Option<String>,
    state: Option<String>,
    error: Option<String>,
    error_description: Option<String>,
}

fn provider(call: &Call) -> Result<&Provider> {
    call.app.sign_in.provider.as_ref().ok_or_else(|| Error::not_found("This server has no single sign-on."))
}

async fn connect(call: &Call) -> Result<Connection<'_>> {
    Connection::open(provider(call)?, format!("{}/users/oidc/callback/", call.base_url())).await
}

/// Over https the name has a prefix with which a browser takes the cookie from this very host only.
fn cookie_name(call: &Call) -> String {
    if call.base_url().starts_with("https:") { format!("__Host-{COOKIE}") } else { COOKIE.into() }
}

fn cookie(call: &Call, value: &str, seconds: u32) -> String {
    let secure = if call.base_url().starts_with("https:") { "; Secure" } else { "" };
    format!("{}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}", cookie_name(call))
}

fn pending(call: &Call) -> Option<Pending> {
    let start = format!("{}=", cookie_name(call));
    let headers = call.parts.headers.get_all("cookie").iter().filter_map(|header| header.to_str().ok());
    let value =
        headers.flat_map(|header| header.split([';', ','])).find_map(|pair| pair.trim().strip_prefix(&start))?;
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(value).ok()?).ok()
}

pub(super) async fn start(call: Call, back: ReturnParams) -> Result<ForBrowser> {
    provider(&call)?;
    back.check(&call)?;
    let (url, secrets) = connect(&call).await?.authorization();
    let value = BASE64_URL_SAFE_NO_PAD.encode(serde_json::to_vec(&Pending { secrets, back }).map_err(Error::internal)?);
    Ok(ForBrowser(pages::redirect(url).header("set-cookie", cookie(&call, &value, COOKIE_SECONDS))))
}

pub(super) async fn callback(call: Call, params: CallbackParams) -> Result<ForBrowser> {
    provider(&call)?;
    let refusal = |message: String| Error::new(ErrorKind::Invalid, message);
    let pending = pending(&call).filter(|pending| params.state.as_ref() == Some(&pending.secrets.state));
    let Pending { secrets, back } = pending
        .ok_or_else(|| refusal("This sign-in began in another browser or tab, or too long ago. Start again.".into()))?;
    let back = back.check(&call)?;
    let cause = params.error_description.or(params.error).unwrap_or("no code".into());
    let code = params.code.ok_or_else(|| refusal(format!("The provider answered: {}.", quoted(&cause))))?;
    let person = connect(&call).await?.person(code, secrets).await?;
    let user = identities::sign_in(&call.app.store, &person).await?;
    let reply = pages::redirect(back.with_code(&call, &user, TOKEN_LASTS).await?);
    Ok(ForBrowser(reply.header("set-cookie", cookie(&call, "", 0))))
}
