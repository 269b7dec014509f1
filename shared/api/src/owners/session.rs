//! Logging in and out, and tokens.

use serde_json::json;
use termvault_http::{Call, Reply};
use termvault_model::{
    Result,
    input::{Fields, require_all},
    owner::Password,
};
use termvault_service::accounts;

fn with_token(token: &str) -> Result<Reply> {
    Ok(Reply::json(json!({"token": token})).header("cache-control", "no-store"))
}

pub(crate) async fn log_in(call: Call) -> Result<Reply> {
    let body = call.object()?;
    let mut fields = Fields::new(&body);
    let given = (fields.text("username"), fields.text("password"));
    let (username, password) = fields.finish(given)?;
    require_all(&[("username", username.is_some()), ("password", password.is_some())])?;
    with_token(
        &accounts::log_in(&call.snapshot, &username.unwrap_or_default(), Password(password.unwrap_or_default()))
            .await?,
    )
}

pub(crate) async fn log_out(call: Call) -> Result<Reply> {
    accounts::revoke_token(&call.app.store, &call.token()?).await?;
    Ok(Reply::empty(204))
}

/// Tokens are stored hashed, so the only one that can be shown is the one that was sent.
pub(crate) async fn token(call: Call) -> Result<Reply> {
    with_token(&call.token()?)
}

pub(crate) async fn new_token(call: Call) -> Result<Reply> {
    with_token(&accounts::issue_token(&call.app.store, call.snapshot.user()?).await?)
}
