//! What OCL's web applications ask for when they start.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use termvault_http::{Call, Json, NoParams};
use termvault_model::Result;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) struct Toggles {
    /// Lets people choose the language of the application.
    localization_toggle: bool,
    url_registry_in_resolve_reference_toggle: bool,
    semantic_search_toggle: bool,
    /// Whether the server has an OpenID Connect provider.
    single_sign_on_toggle: bool,
}

pub(crate) async fn toggles(call: Call, _: NoParams) -> Result<Json<Toggles>> {
    Ok(Json(Toggles {
        localization_toggle: true,
        url_registry_in_resolve_reference_toggle: true,
        semantic_search_toggle: false,
        single_sign_on_toggle: call.app.sign_in.provider.is_some(),
    }))
}

/// For what this server does not keep, and an application cannot do without.
pub(crate) async fn nothing(call: Call, _: NoParams) -> Result<Json<Vec<Value>>> {
    call.snapshot.owner(&call.owner_url()?).map(|_| Json(Vec::new()))
}
