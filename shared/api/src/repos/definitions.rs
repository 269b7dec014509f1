//! The properties and filters that a source defines.

use serde_json::Value;
use termvault_http::{Call, Json, NoParams};
use termvault_model::{Result, property::filters_of};
use termvault_service::Right;

pub(crate) async fn properties(call: Call, _: NoParams) -> Result<Json<Vec<Value>>> {
    Ok(Json(call.repo(Right::Read)?.details().json("properties").as_array().cloned().unwrap_or_default()))
}

pub(crate) async fn filters(call: Call, _: NoParams) -> Result<Json<Vec<Value>>> {
    Ok(Json(filters_of(call.repo(Right::Read)?.details())))
}
