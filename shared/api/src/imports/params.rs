//! What a submitter says beside the file: in the query string, or in the fields of a form or an envelope.

use schemars::JsonSchema;
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use termvault_http::Call;
use termvault_import::{
    read::{MAX_FILE_BYTES, OptionParams, Options, ReadError},
    task::{FileOrigin, ImportSettings},
};
use termvault_model::{Error, ErrorKind, Mnemonic, Result, input::quoted, query::Params};

/// A longer name of a file is cut.
const FILE_NAME_CHARS: usize = 255;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct SubmitParams {
    /// `false` leaves alone what exists.
    update_if_exists: Option<bool>,
    /// Tells the outcomes and writes nothing.
    test_mode: bool,
    /// The imports of one queue run one after another.
    queue: Option<String>,
    /// The name under which the task shows the file.
    file_name: Option<String>,
    pub(super) reading: ReadingParams,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ReadingParams {
    options: OptionParams,
    /// Where the server is to fetch the file.
    file_url: Option<String>,
    /// What `POST /importers/uploads/` called the file.
    upload: Option<String>,
}

/// A file's content within JSON. The file itself may be the body too, or the field `file` of a form.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "the content may be too large for a tree, so `Envelope` reads it as text")]
pub(crate) struct ImportEnvelope {
    /// A list of lines, or the file's text.
    data: Option<Value>,
    file_url: Option<String>,
}

pub(super) fn refusal(error: ReadError) -> Error {
    match error {
        ReadError::TooLarge => Error::new(ErrorKind::TooLarge, error.to_string()),
        ReadError::Refused(cause) => Error::invalid("detail", cause),
        ReadError::Io(error) => Error::internal(error),
    }
}

/// The query string with the body's fields after it, and the same as a `P`.
pub(super) fn with_fields<P: DeserializeOwned>(call: &Call, fields: Vec<(String, String)>) -> Result<(Params, P)> {
    let all: Params = call.params.iter().map(|(name, value)| (name.into(), value.into())).chain(fields).collect();
    all.decode().map(|params| (all.clone(), params))
}

pub(super) fn upload_path(call: &Call, id: &str) -> Result<String> {
    Ok(format!("uploads/{}/{id}", call.snapshot.user()?.number))
}

impl SubmitParams {
    pub(super) fn settings(&self, call: &Call) -> Result<ImportSettings> {
        let in_path = call.segment("queue");
        let queue = in_path.as_deref().or(self.queue.as_deref()).map(Mnemonic::parse).transpose();
        Ok(ImportSettings {
            queue: queue.map_err(|message| Error::invalid("queue", message))?,
            update_if_exists: self.update_if_exists.unwrap_or(true),
            test_mode: self.test_mode,
            options: self.reading.options()?,
            file_name: self.file_name.as_ref().map(|name| name.chars().take(FILE_NAME_CHARS).collect()),
        })
    }
}

impl ReadingParams {
    pub(super) fn options(&self) -> Result<Options> {
        Options::new(&self.options).map_err(refusal)
    }

    /// How many files it names that are not in the request.
    pub(super) fn named_files(&self) -> usize {
        self.file_url.iter().chain(&self.upload).count()
    }

    pub(super) async fn origin(&self, call: &Call) -> Result<Option<FileOrigin>> {
        if let Some(url) = &self.file_url {
            call.app.fetcher.check(url).map_err(|message| Error::invalid("file_url", message))?;
            return Ok(Some(FileOrigin::Url(url.clone())));
        }
        let Some(id) = &self.upload else { return Ok(None) };
        let path = upload_path(call, id)?;
        let is_token = id.len() == 32 && id.bytes().all(|byte| byte.is_ascii_hexdigit());
        let size = if is_token { call.app.store.blobs.size(&path).await? } else { None };
        match size {
            None => Err(Error::invalid("upload", format!("You have uploaded nothing as {}.", quoted(id)))),
            Some(..=MAX_FILE_BYTES) => Ok(Some(FileOrigin::Blob(path))),
            // A presigned URL cannot limit what is put there.
            Some(_) => call.app.store.blobs.delete(&path).await.and(Err(refusal(ReadError::TooLarge))),
        }
    }
}
