//! The routes below `extras/`, which every kind of resource has.

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use termvault_http::{Call, Json, NoParams, Rendered};
use termvault_model::{Action, ExtraEdit, Extras, Result};

use crate::{
    wire::{AttributeReply, Attributes},
    writes::{self, Done, RestWrite},
};

/// The body that sets an attribute.
pub(crate) const EXAMPLE: &str = r#"{"key": "any JSON value"}"#;

/// A kind of resource, as a path names it.
pub(crate) trait HasAttributes: 'static {
    /// What a read needs beside the path.
    type Params: DeserializeOwned + JsonSchema + Send;

    fn attributes(call: &Call, params: Self::Params) -> impl Future<Output = Result<Extras>> + Send;

    /// What turns an edit into an action on the resource, if the caller may change that.
    fn editor(call: &Call) -> impl Future<Output = Result<impl FnOnce(ExtraEdit) -> Action + Send>> + Send;
}

fn name(call: &Call) -> String {
    call.segment("key").unwrap_or_default().into_owned()
}

pub(crate) async fn list<T: HasAttributes>(call: Call, params: T::Params) -> Result<Json<Attributes>> {
    Ok(Json(Attributes(T::attributes(&call, params).await?)))
}

pub(crate) async fn read<T: HasAttributes>(call: Call, params: T::Params) -> Result<Json<AttributeReply>> {
    let name = name(&call);
    Ok(Json(AttributeReply::new(&name, T::attributes(&call, params).await?.get(&name)?)))
}

pub(crate) async fn set<T: HasAttributes>(call: Call, _: NoParams) -> Result<Rendered<AttributeReply>> {
    let action = T::editor(&call).await?;
    RestWrite::of_attribute(&name(&call), &call.object()?, action)?.reply(&call).await
}

pub(crate) async fn delete<T: HasAttributes>(call: Call, _: NoParams) -> Result<Done> {
    let action = T::editor(&call).await?;
    // A body that cannot be read is refused, although nothing in it is used.
    call.object()?;
    writes::perform(&call, action(ExtraEdit::delete(&name(&call)))).await
}
