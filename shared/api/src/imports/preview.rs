//! Tells how a file would be read, and writes nothing.

use std::fs::File;

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::{Call, Json};
use termvault_import::{
    read::{self, Create},
    task::FileOrigin,
};
use termvault_model::{Error, ErrorKind, RepoUrl, Result};

use super::{
    body::{Submission, read_alone},
    params::{ReadingParams, with_fields},
    target,
};

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Preview")]
pub(crate) struct PreviewReply {
    #[serde(flatten)]
    reading: read::Preview,
    /// The repositories that the file's first rows need, and that do not exist.
    missing: Vec<String>,
}

async fn file_of(call: &Call, params: &ReadingParams, sent: Option<File>) -> Result<File> {
    let uploaded = match params.origin(call).await? {
        Some(FileOrigin::Blob(path)) => call.app.store.blobs.get_file(&path).await?,
        _ => None,
    };
    sent.or(uploaded).ok_or_else(|| Error::invalid("detail", "Send a file that is not empty, as the body or as file."))
}

pub(crate) async fn preview(call: Call, _: ReadingParams) -> Result<Json<PreviewReply>> {
    call.snapshot.user()?;
    let Submission { mut files, fields, .. } = Submission::receive(&call).await?;
    let (_, params) = with_fields::<ReadingParams>(&call, fields)?;
    let mut options = params.options()?;
    let mut file = file_of(&call, &params, files.pop()).await?;
    // A missing target is told in `missing`.
    let denial = target::settle(&call.snapshot, &mut options).err().filter(|error| error.kind != ErrorKind::NotFound);
    options.create = Create::Nothing;
    let into = options.into.clone();
    let mut reading = read_alone(move || read::preview(&mut file, &options)).await?.map_err(Error::internal)?;
    reading.problem = reading.problem.or(denial.map(|error| error.reason()));
    let mut needed = reading.repositories.clone();
    needed.extend(into.filter(|into| !reading.repositories.contains(into)));
    let is_missing =
        |url: &&RepoUrl| call.snapshot.repo(url, None).is_err_and(|error| error.kind == ErrorKind::NotFound);
    let missing = needed.iter().filter(is_missing).map(ToString::to_string).collect();
    Ok(Json(PreviewReply { reading, missing }))
}
