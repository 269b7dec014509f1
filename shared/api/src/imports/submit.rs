//! Stores a file and queues its import.

use std::{
    fs::File,
    io::{Read, Seek},
};

use http::{Method, StatusCode};
use schemars::JsonSchema;
use serde::Serialize;
use sha2::{Digest, Sha256};
use termvault_http::{Answer, Call, Created, NoParams, Rendered, Reply, reply::status_of};
use termvault_import::{Task, read};
use termvault_model::{Error, ErrorKind, ErrorReply, Result};
use termvault_service::answers::IdempotentWrite;
use termvault_store::Store;

use super::{
    body::Submission,
    params::{SubmitParams, refusal, upload_path, with_fields},
    target,
    task_reply::TaskReply,
};

#[derive(Serialize, JsonSchema)]
pub(crate) struct Upload {
    /// What to give as `upload`, once the file is there.
    upload: String,
    /// Where to `PUT` the file. It is `null` where the server takes a file of any size itself.
    url: Option<String>,
}

#[derive(Serialize)]
struct ImportRefusal {
    #[serde(flatten)]
    fields: ErrorReply,
    exception: String,
}

/// OCL's clients look for the cause under `exception`.
pub(crate) fn with_exception(error: Error) -> Result<Reply> {
    Ok(Reply::json(&ImportRefusal { fields: error.reply(), exception: error.reason() })?.status(status_of(&error)))
}

pub(crate) async fn submit(call: Call, in_query: SubmitParams) -> Result<Rendered<TaskReply, 202>> {
    // What is wrong with the query string is told before a large body is taken apart.
    in_query.settings(&call)?;
    Ok(Reply::from(queue(&call).await?).into())
}

async fn queue(call: &Call) -> Result<Answer> {
    let store = &call.app.store;
    let Submission { mut files, fields, .. } = Submission::receive(call).await?;
    let (given, params) = with_fields::<SubmitParams>(call, fields)?;
    if files.len() + params.reading.named_files() != 1 {
        let message = "Send a file that is not empty as the body, or exactly one of file, data and file_url.";
        return Err(Error::invalid("detail", message));
    }
    let mut settings = params.settings(call)?;
    let (file, idempotent_write) = inspect(call, files.pop(), given.encoded()).await?;
    if let Some(idempotent_write) = &idempotent_write
        && let Some(answer) = idempotent_write.first_answer(store).await?
    {
        return Ok(answer);
    }
    target::settle(&call.snapshot, &mut settings.options)?;
    let task = Task::new(call.snapshot.user()?, settings, params.reading.origin(call).await?);
    if let Some(file) = file {
        store.blobs.put_file(&task.file_path(), file).await?;
    }
    submit_once(store, task, idempotent_write).await
}

/// Checks what can be told of the file at a glance. An `Idempotency-Key` stands for the file and the parameters.
async fn inspect(
    call: &Call,
    mut file: Option<File>,
    params: String,
) -> Result<(Option<File>, Option<IdempotentWrite>)> {
    let has_key = call.header("idempotency-key").is_some();
    let work = move || {
        let mut digest = Sha256::new_with_prefix(params);
        if let Some(file) = &mut file {
            read::check(file).map_err(refusal)?;
            if has_key {
                hash(file, &mut digest).map_err(Error::internal)?;
            }
        }
        Ok::<_, Error>((file, digest.finalize()))
    };
    let (file, digest) = tokio::task::spawn_blocking(work).await.map_err(Error::internal)??;
    Ok((file, call.idempotent_write(&digest)?))
}

/// If another request with the same key got there first, the answer is that one's.
async fn submit_once(store: &Store, mut task: Task, idempotent_write: Option<IdempotentWrite>) -> Result<Answer> {
    let location = Some(format!("/tasks/{}/", task.id));
    let answer = Answer { location, ..Answer::new(StatusCode::ACCEPTED, &TaskReply::of(&task))? };
    let Some(idempotent_write) = idempotent_write else { return task.submit(store, None).await.map(|_| answer) };
    if task.submit(store, Some(idempotent_write.record(store, &answer).await?)).await? {
        return Ok(answer);
    }
    store.blobs.delete(&task.file_path()).await?;
    let first = idempotent_write.first_answer(store).await?;
    first.ok_or_else(|| Error::new(ErrorKind::Unavailable, "The key has just expired. Try again."))
}

fn hash(file: &mut File, digest: &mut Sha256) -> std::io::Result<()> {
    let mut buffer = vec![0; 1 << 16];
    file.rewind()?;
    while let length @ 1.. = file.read(&mut buffer)? {
        digest.update(&buffer[..length]);
    }
    Ok(())
}

pub(crate) async fn upload(call: Call, _: NoParams) -> Result<Created<Upload>> {
    let upload = termvault_store::random_token();
    let url = call.app.store.blobs.signed_url(Method::PUT, &upload_path(&call, &upload)?).await?;
    Created::of(&Upload { upload, url })
}
