//! Takes a submission in any of its forms: a raw file, a multipart or URL-encoded form, or a JSON envelope.

use std::{
    collections::HashMap,
    fs::File,
    io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write},
};

use axum::extract::{FromRequest, Multipart, Request};
use bytes::Bytes;
use futures::{Stream, TryStreamExt};
use serde::{Deserialize, de::IgnoredAny};
use serde_json::Value;
use termvault_import::read::{MAX_FILE_BYTES, too_large};
use termvault_model::{Error, ErrorKind, Result, input::Object};
use tokio::io::AsyncWriteExt;

use crate::http::{Call, cut_off};

/// A JSON envelope is parsed whole, unlike a file.
const ENVELOPE_BYTES: u64 = 32 << 20;
const FIELD_BYTES: usize = 16_384;
const MOST_FIELDS: usize = 50;

#[derive(Default)]
pub(super) struct Submission {
    pub(super) files: Vec<File>,
    /// `file_url`, `upload`, and options.
    pub(super) fields: Vec<(String, String)>,
}

fn disk(error: io::Error) -> Error {
    Error::new(ErrorKind::Unavailable, "The file could not be stored. Try again shortly.")
        .and("cause", error.to_string())
}

fn is_content(name: &str) -> bool {
    matches!(name, "file" | "data")
}

async fn spool<E: std::fmt::Display>(pieces: impl Stream<Item = Result<Bytes, E>>) -> Result<File> {
    let (mut pieces, mut size) = (std::pin::pin!(pieces), 0);
    let mut file =
        tokio::io::BufWriter::with_capacity(1 << 20, tokio::fs::File::from_std(tempfile::tempfile().map_err(disk)?));
    while let Some(piece) = pieces.try_next().await.map_err(cut_off)? {
        size += piece.len() as u64;
        if size > MAX_FILE_BYTES {
            return Err(Error::new(ErrorKind::TooLarge, too_large()));
        }
        file.write_all(&piece).await.map_err(disk)?;
    }
    file.flush().await.map_err(disk)?;
    Ok(file.into_inner().into_std().await)
}

impl Submission {
    pub(super) async fn receive(call: &Call) -> Result<Self> {
        if call.declares_more_than(MAX_FILE_BYTES + (1 << 20)) {
            return Err(Error::new(ErrorKind::TooLarge, too_large()));
        }
        if call.header("content-type").is_some_and(|kind| kind.starts_with("multipart/form-data")) {
            return Self::multipart(call).await;
        }
        let (mut file, mut start) = (spool(call.take_body().into_data_stream()).await?, Vec::new());
        file.rewind()
            .and_then(|()| (&file).take(256).read_to_end(&mut start))
            .and_then(|_| file.rewind())
            .map_err(disk)?;
        let is_form = call.is_form(&start);
        let unwrap = move || if is_form { Self::form(file) } else { Self::envelope_or_file(file, &start) };
        tokio::task::spawn_blocking(unwrap).await.map_err(Error::internal)?
    }

    fn add_field(&mut self, name: String, value: String) -> Result<()> {
        if value.len() > FIELD_BYTES || self.fields.len() == MOST_FIELDS {
            return Err(Error::invalid(
                "detail",
                format!("Beside the file, a form has at most {MOST_FIELDS} fields of {FIELD_BYTES} bytes."),
            ));
        }
        self.fields.push((name, value));
        Ok(())
    }

    fn add_file(&mut self, file: File) -> Result<()> {
        // A browser sends the form's empty fields too.
        if file.metadata().map_err(disk)?.len() > 0 {
            self.files.push(file);
        }
        if self.files.len() > 1 {
            Err(Error::invalid("detail", "Send one file at a time, as file or as data."))
        } else {
            Ok(())
        }
    }

    async fn multipart(call: &Call) -> Result<Self> {
        let mut form = Multipart::from_request(Request::from_parts(call.parts.clone(), call.take_body()), &())
            .await
            .map_err(cut_off)?;
        let mut submission = Self::default();
        let mut file_name = None;
        while let Some(mut field) = form.next_field().await.map_err(cut_off)? {
            let (name, mut value) = (field.name().unwrap_or_default().to_owned(), Vec::new());
            if is_content(&name) {
                file_name = file_name.or(field.file_name().filter(|name| !name.is_empty()).map(String::from));
                submission.add_file(spool(field).await?)?;
                continue;
            }
            while value.len() <= FIELD_BYTES
                && let Some(piece) = field.chunk().await.map_err(cut_off)?
            {
                value.extend(piece);
            }
            submission.add_field(name, String::from_utf8_lossy(&value).into_owned())?;
        }
        if call.params.get("file_name").is_none() && submission.fields.iter().all(|(name, _)| name != "file_name") {
            submission.fields.extend(file_name.map(|name| ("file_name".into(), name)));
        }
        Ok(submission)
    }

    fn form(file: File) -> Result<Self> {
        let (mut reader, mut submission) = (BufReader::new(file), Self::default());
        while !reader.fill_buf().map_err(disk)?.is_empty() {
            let (mut name, mut value) = (Vec::new(), Vec::new());
            reader.by_ref().take(FIELD_BYTES as u64).read_until(b'=', &mut name).map_err(disk)?;
            let name = String::from_utf8_lossy(&name).trim_end_matches('=').to_owned();
            if is_content(&name) {
                let mut content = BufWriter::new(tempfile::tempfile().map_err(disk)?);
                decode_value(&mut reader, &mut content).map_err(disk)?;
                submission.add_file(content.into_inner().map_err(|error| disk(error.into_error()))?)?;
            } else {
                decode_value(&mut reader.by_ref().take(4 * FIELD_BYTES as u64), &mut value).map_err(disk)?;
                submission.add_field(name, String::from_utf8_lossy(&value).into_owned())?;
            }
        }
        Ok(submission)
    }

    /// An envelope is one object with `data`, `file_url` or `upload`, and without the `type` that a line has.
    fn envelope_or_file(mut file: File, start: &[u8]) -> Result<Self> {
        let size = file.metadata().map_err(disk)?.len();
        let mut first = serde_json::Deserializer::from_reader(BufReader::new((&file).take(ENVELOPE_BYTES)));
        let keys = HashMap::<String, IgnoredAny>::deserialize(&mut first);
        let opens_with_data = start
            .trim_ascii_start()
            .strip_prefix(b"{")
            .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\"data\""));
        if keys.is_err() && opens_with_data && size > ENVELOPE_BYTES {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("JSON with data has at most {} MB. Send the file itself.", ENVELOPE_BYTES >> 20),
            ));
        }
        let is_envelope = keys.is_ok_and(|keys| {
            !keys.contains_key("type")
                && (keys.is_empty() || ["data", "file_url", "upload"].iter().any(|key| keys.contains_key(*key)))
        });
        if !is_envelope || first.end().is_err() {
            return Ok(Self { files: vec![file], fields: Vec::new() });
        }
        file.rewind().map_err(disk)?;
        let envelope: Object = serde_json::from_reader(BufReader::new(file)).map_err(cut_off)?;
        let mut submission = Self::default();
        for (name, value) in envelope.into_iter().filter(|(_, value)| !value.is_null()) {
            let text = if let Value::String(text) = value { text } else { value.to_string() };
            if is_content(&name) {
                let mut content = tempfile::tempfile().map_err(disk)?;
                content.write_all(text.as_bytes()).map_err(disk)?;
                submission.add_file(content)?;
            } else {
                submission.add_field(name, text)?;
            }
        }
        Ok(submission)
    }
}

/// Decodes a form's value, up to the next `&`, a piece at a time.
fn decode_value(reader: &mut impl BufRead, target: &mut impl Write) -> io::Result<()> {
    let mut piece = Vec::new();
    loop {
        let is_over = reader.by_ref().take(1 << 16).read_until(b'&', &mut piece)? == 0
            || piece.pop_if(|last| *last == b'&').is_some();
        // An escape that is cut in two waits for the next piece.
        let open =
            piece.iter().rev().take(2).position(|byte| *byte == b'%').filter(|_| !is_over).map_or(0, |back| back + 1);
        let whole: Vec<u8> =
            piece.drain(..piece.len() - open).map(|byte| if byte == b'+' { b' ' } else { byte }).collect();
        target.write_all(&percent_encoding::percent_decode(&whole).collect::<Vec<u8>>())?;
        if is_over {
            return Ok(());
        }
    }
}
