//! Logging in and out, and tokens.

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::{Call, Empty, NoContent, NoParams, Rendered};
use termvault_model::{
    Result,
    input::{Fields, Object, require_all},
    owner::Password,
};
use termvault_service::accounts;

#[derive(JsonSchema)]
pub(crate) struct Login {
    username: String,
    #[schemars(with = "String")]
    password: Password,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Token")]
pub(crate) struct TokenReply {
    token: String,
}

impl Login {
    fn read(body: &Object) -> Result<Self> {
        let mut fields = Fields::new(body);
        let username = fields.text("username");
        let password = fields.text("password");
        fields.finish(())?;
        require_all(&[("username", username.is_some()), ("password", password.is_some())])?;
        Ok(Self { username: username.unwrap_or_default().into(), password: Password(password.unwrap_or_default()) })
    }
}

fn with_token(token: String) -> Result<Rendered<TokenReply>> {
    Ok(Rendered::of(&TokenReply { token })?.map(|reply| reply.header("cache-control", "no-store")))
}

pub(crate) async fn log_in(call: Call, _: NoParams) -> Result<Rendered<TokenReply>> {
    let Login { username, password } = Login::read(&call.object()?)?;
    with_token(accounts::log_in(&call.snapshot, &username, password).await?)
}

pub(crate) async fn log_out(call: Call, _: NoParams) -> Result<NoContent> {
    accounts::revoke_token(&call.app.store, &call.token()?).await?;
    Ok(Empty)
}

/// Tokens are stored hashed, so the only one that can be shown is the one that was sent.
pub(crate) async fn token(call: Call, _: NoParams) -> Result<Rendered<TokenReply>> {
    with_token(call.token()?)
}

pub(crate) async fn new_token(call: Call, _: NoParams) -> Result<Rendered<TokenReply>> {
    with_token(accounts::issue_token(&call.app.store, call.snapshot.user()?).await?)
}
