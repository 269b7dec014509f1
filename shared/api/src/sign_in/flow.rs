//! The password form, the exchange of a code, and signing out.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Call, NoParams, Rendered};
use termvault_model::{
    Error, Result,
    input::{Fields, require_all},
    owner::Password,
};
use termvault_service::accounts::{self, codes};
use url::Url;

use super::{
    pages::{self, ForBrowser},
    returning::{ReturnParams, address, allowed},
};

/// A browser keeps the token, so unlike one from `POST /users/login/` it does not last for ever.
const TOKEN_LASTS: Duration = Duration::from_secs(30 * 24 * 3600);

#[derive(JsonSchema)]
pub(super) struct PasswordForm {
    username: String,
    #[schemars(with = "String")]
    password: Password,
    #[schemars(flatten)]
    back: ReturnParams,
}

#[derive(JsonSchema)]
#[schemars(rename = "CodeExchange")]
pub(super) struct Exchange {
    code: String,
    redirect_uri: String,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct AccessToken {
    access_token: String,
    token_type: &'static str,
    /// In seconds.
    expires_in: u64,
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct SignOutParams {
    /// The `id_token` that came with the code.
    id_token_hint: Option<String>,
    post_logout_redirect_uri: Option<String>,
}

pub(super) async fn form(call: Call, params: ReturnParams) -> Result<ForBrowser> {
    Ok(ForBrowser(pages::form(&call, &params.check(&call)?, "", None)))
}

impl PasswordForm {
    fn read(call: &Call) -> Result<Self> {
        let body = call.object()?;
        let mut fields = Fields::new(&body);
        let [redirect_uri, state] = ["redirect_uri", "state"].map(|name| fields.text(name).map(String::from));
        let username = fields.text("username").unwrap_or_default().trim().into();
        let password = Password(fields.text("password").unwrap_or_default());
        fields.finish(Self { username, password, back: ReturnParams { redirect_uri, state } })
    }
}

pub(super) async fn password(call: Call, _: NoParams) -> Result<ForBrowser> {
    let PasswordForm { username, password, back } = PasswordForm::read(&call)?;
    let back = back.check(&call)?;
    Ok(ForBrowser(match accounts::check_password(&call.snapshot, &username, &password).await {
        Ok(user) => pages::redirect(back.with_code(&call, &user, TOKEN_LASTS).await?),
        Err(fault) if fault.is_fault() => return Err(fault),
        Err(error) => pages::form(&call, &back, &username, Some(&error)),
    }))
}

impl Exchange {
    fn read(call: &Call) -> Result<Self> {
        let body = call.object()?;
        let mut fields = Fields::new(&body);
        let [code, redirect_uri] = ["code", "redirect_uri"].map(|name| fields.text(name).map(String::from));
        require_all(&[("code", code.is_some()), ("redirect_uri", redirect_uri.is_some())])?;
        fields.finish(Self { code: code.unwrap_or_default(), redirect_uri: redirect_uri.unwrap_or_default() })
    }
}

/// TermBrowser sends a client's id and secret too. Both stand in its public page, so they would prove nothing.
pub(super) async fn exchange(call: Call, _: NoParams) -> Result<Rendered<AccessToken>> {
    let Exchange { code, redirect_uri } = Exchange::read(&call)?;
    let url = Url::parse(&redirect_uri).map_err(|_| Error::invalid("redirect_uri", "This is not a URL."))?;
    let (access_token, lasts) = codes::exchange(&call.snapshot, &code, &address(&url)).await?;
    let token = AccessToken { access_token, token_type: "Bearer", expires_in: lasts.as_secs() };
    Ok(Rendered::of(&token)?.map(|reply| reply.header("cache-control", "no-store")))
}

pub(super) async fn sign_out(call: Call, params: SignOutParams) -> Result<ForBrowser> {
    if let Some(session) = &params.id_token_hint {
        codes::end_session(&call.app.store, session).await?;
    }
    let back = params.post_logout_redirect_uri.and_then(|url| allowed(&call, &url));
    Ok(ForBrowser(back.map_or_else(pages::signed_out, |url| pages::redirect(url.into()))))
}
