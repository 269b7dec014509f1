//! Stores a file and queues its import.

use std::{
    fs::File,
    io::{Read, Seek},
};

use http::Method;
use serde_json::json;
use sha2::{Digest, Sha256};
use termvault_http::{Answer, Call, Reply};
use termvault_import::{
    Task,
    read::{self, Options, ReadError},
    task::{Origin, Settings},
};
use termvault_model::{Error, ErrorKind, Mnemonic, Result, input::quoted, query::Params};

use super::{body::Submission, results, target};

/// A longer name of a file is cut.
const FILE_NAME_CHARS: usize = 255;

pub(super) fn refusal(error: ReadError) -> Error {
    match error {
        ReadError::Refused(cause) if cause == read::too_large() => Error::new(ErrorKind::TooLarge, cause),
        ReadError::Refused(cause) => Error::invalid("detail", cause),
        ReadError::Io(error) => Error::internal(error),
    }
}

pub(crate) async fn submit(call: Call) -> Result<Reply> {
    call.snapshot.user()?;
    match queue(&call).await {
        Ok(answer) => Ok(answer.into()),
        Err(error) if error.is_fault() => Err(error),
        // OCL's clients look for the cause under `exception`.
        Err(error) => {
            let mut body = error.to_json();
            body["exception"] = error.reason().into();
            Ok(Reply::json(body).status(error.status()))
        }
    }
}

fn settings(call: &Call, params: &Params) -> Result<Settings> {
    let queue = call.segment("queue").or(params.get("queue").map(Into::into));
    Ok(Settings {
        queue: queue
            .map(|name| Mnemonic::parse(&name).map_err(|message| Error::invalid("queue", message)))
            .transpose()?,
        update_if_exists: params.optional_flag("update_if_exists")?.unwrap_or(true),
        test_mode: params.flag("test_mode")?,
        options: Options::from_params(params.iter()).map_err(refusal)?,
        file_name: params.get("file_name").map(|name| name.chars().take(FILE_NAME_CHARS).collect()),
    })
}

pub(super) async fn origin(call: &Call, params: &Params) -> Result<Option<Origin>> {
    if let Some(url) = params.get("file_url") {
        call.app.fetcher.check(url).map_err(|message| Error::invalid("file_url", message))?;
        return Ok(Some(Origin::Url(url.into())));
    }
    let Some(id) = params.get("upload") else { return Ok(None) };
    let path = upload_path(call, id)?;
    if id.len() != 32
        || !id.bytes().all(|byte| byte.is_ascii_hexdigit())
        || call.app.store.blobs.size(&path).await?.is_none()
    {
        return Err(Error::invalid("upload", format!("You have uploaded nothing as {}.", quoted(id))));
    }
    Ok(Some(Origin::Blob(path)))
}

async fn queue(call: &Call) -> Result<Answer> {
    settings(call, &call.params)?;
    let Submission { mut files, fields, .. } = Submission::receive(call).await?;
    let params: Params = call.params.iter().map(|(name, value)| (name.into(), value.into())).chain(fields).collect();
    if files.len() + ["file_url", "upload"].iter().filter_map(|name| params.get(name)).count() != 1 {
        return Err(Error::invalid(
            "detail",
            "Send a file that is not empty as the body, or exactly one of file, data and file_url.",
        ));
    }
    let mut settings = settings(call, &params)?;
    let (store, has_key, given) = (&call.app.store, call.header("idempotency-key").is_some(), params.encoded());
    let inspect = move || {
        let mut digest = Sha256::new_with_prefix(given);
        if let Some(file) = files.first_mut() {
            read::check(file).map_err(refusal)?;
            if has_key {
                hash(file, &mut digest).map_err(Error::internal)?;
            }
        }
        Ok::<_, Error>((files.pop(), digest.finalize()))
    };
    let (file, digest) = tokio::task::spawn_blocking(inspect).await.map_err(Error::internal)??;
    let ticket = call.ticket(&digest)?;
    if let Some(ticket) = &ticket
        && let Some(answer) = ticket.first_answer(store).await?
    {
        return Ok(answer);
    }
    target::settle(&call.snapshot, &mut settings.options)?;
    let mut task = Task::new(call.snapshot.user()?, settings, origin(call, &params).await?);
    if let Some(file) = file {
        store.blobs.put_file(&task.file_path(), file).await?;
    }
    let answer = Answer {
        location: Some(format!("/tasks/{}/", task.id)),
        ..Answer::new(202, Some(results::task(&task).into()))
    };
    let Some(ticket) = ticket else { return task.submit(store, None).await.map(|_| answer) };
    if task.submit(store, Some(ticket.record(store, &answer).await?)).await? {
        return Ok(answer);
    }
    store.blobs.delete(&task.file_path()).await?;
    ticket
        .first_answer(store)
        .await?
        .ok_or_else(|| Error::new(ErrorKind::Unavailable, "The key has just expired. Try again."))
}

fn hash(file: &mut File, digest: &mut Sha256) -> std::io::Result<()> {
    let mut buffer = vec![0; 1 << 16];
    file.rewind()?;
    while let length @ 1.. = file.read(&mut buffer)? {
        digest.update(&buffer[..length]);
    }
    Ok(())
}

fn upload_path(call: &Call, id: &str) -> Result<String> {
    Ok(format!("uploads/{}/{id}", call.snapshot.user()?.number))
}

/// Where the server takes a file of any size itself, the URL is `null`.
pub(crate) async fn upload(call: Call) -> Result<Reply> {
    let id = termvault_store::random_token();
    let url = call.app.store.blobs.signed_url(Method::PUT, &upload_path(&call, &id)?).await?;
    Ok(Reply::json(json!({"upload": id, "url": url})).status(201))
}
