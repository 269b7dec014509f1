//! Takes a submission in any of its forms: a raw file, a multipart or URL-encoded form, or a JSON envelope.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use axum::{
    body::Body,
    extract::{FromRequest, Multipart, Request},
};
use bytes::Bytes;
use futures::{Stream, StreamExt, TryStreamExt};
use termvault_http::{Call, cut_off, disk};
use termvault_import::read::{MAX_FILE_BYTES, too_large};
use termvault_model::{Error, ErrorKind, Result};
use termvault_service::heavy;
use tokio::{io::AsyncWriteExt, sync::Semaphore};
use tokio_util::io::ReaderStream;

use super::envelope::{self, Envelope};

const FIELD_BYTES: usize = 16_384;
const MOST_FIELDS: usize = 50;
/// The parser of a multipart form holds all that it reads while it looks for a boundary or for the end of headers.
const UNPARSED_BYTES: usize = 32 << 20;

/// Reading a submitted file within its request may take tens of megabytes, so one is read at a time.
static READING: Semaphore = Semaphore::const_new(1);

/// Runs work that reads a file's content, off the async threads.
pub(super) async fn read_alone<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    // The readers see whatever is sent, so a panic in one is the file's doing.
    heavy::run_under(&READING, work).await.map_err(|_| Error::invalid("detail", "The file is damaged."))
}

#[derive(Default)]
pub(super) struct Submission {
    pub(super) files: Vec<File>,
    /// `file_url`, `upload`, and options.
    pub(super) fields: Vec<(String, String)>,
    empty_files: usize,
}

fn is_content(name: &str) -> bool {
    matches!(name, "file" | "data")
}

async fn spool<E: std::fmt::Display>(pieces: impl Stream<Item = Result<Bytes, E>>) -> Result<File> {
    let mut pieces = std::pin::pin!(pieces);
    let mut size = 0;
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

/// The file as a body, which fails once `unparsed` has grown too large without being set back.
async fn metered(file: File, unparsed: Arc<AtomicUsize>) -> Body {
    let mut rest = ReaderStream::with_capacity(tokio::fs::File::from_std(file), 1 << 18);
    // The parser takes a form for incomplete if its start and its end both arrive while it looks for the first boundary.
    let first = rest.next().await;
    let pieces = futures::stream::iter(first).chain(rest);
    Body::from_stream(pieces.and_then(move |piece| {
        let is_lost = unparsed.fetch_add(piece.len(), Ordering::Relaxed) > UNPARSED_BYTES;
        std::future::ready(if is_lost {
            Err(io::Error::other("It has no boundary where one is due"))
        } else {
            Ok(piece)
        })
    }))
}

impl Submission {
    pub(super) async fn receive(call: &Call) -> Result<Self> {
        let mut file = call.file()?;
        if call.header("content-type").is_some_and(|kind| kind.starts_with("multipart/form-data")) {
            return Self::multipart(call, file).await;
        }
        let mut start = Vec::new();
        (&file).take(256).read_to_end(&mut start).and_then(|_| file.rewind()).map_err(disk)?;
        if call.is_form(&start) {
            return tokio::task::spawn_blocking(move || Self::form(file)).await.map_err(Error::internal)?;
        }
        if start.trim_ascii_start().first().is_some_and(|first| *first != b'{') {
            return Ok(Self { files: vec![file], ..Self::default() });
        }
        read_alone(move || Self::envelope_or_file(file, &start)).await?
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
        } else {
            self.empty_files += 1;
        }
        if self.files.len() > 1 || self.empty_files > MOST_FIELDS {
            Err(Error::invalid("detail", "Send one file at a time, as file or as data."))
        } else {
            Ok(())
        }
    }

    async fn multipart(call: &Call, file: File) -> Result<Self> {
        let unparsed = Arc::new(AtomicUsize::new(0));
        let body = metered(file, unparsed.clone()).await;
        let mut form =
            Multipart::from_request(Request::from_parts(call.parts.clone(), body), &()).await.map_err(cut_off)?;
        let mut submission = Self::default();
        let mut file_name = None;
        while let Some(mut field) = form.next_field().await.map_err(cut_off)? {
            let name = field.name().unwrap_or_default().to_owned();
            let mut value = Vec::new();
            if is_content(&name) {
                file_name = file_name.or(field.file_name().filter(|name| !name.is_empty()).map(String::from));
                submission.add_file(spool(field.inspect_ok(|_| unparsed.store(0, Ordering::Relaxed))).await?)?;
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
        let mut reader = BufReader::new(file);
        let mut submission = Self::default();
        while !reader.fill_buf().map_err(disk)?.is_empty() {
            let mut name = Vec::new();
            let mut value = Vec::new();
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

    fn envelope_or_file(file: File, start: &[u8]) -> Result<Self> {
        let is_too_large = file.metadata().map_err(disk)?.len() > envelope::MOST_BYTES;
        let opens_with_data = start
            .trim_ascii_start()
            .strip_prefix(b"{")
            .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\"data\""));
        let envelope = if is_too_large { None } else { Envelope::read(&file) };
        let Some(envelope) = envelope else {
            if is_too_large && opens_with_data && Envelope::may_be_cut(&file) {
                let most = envelope::MOST_BYTES >> 20;
                let message = format!("JSON with data has at most {most} MB. Send the file itself.");
                return Err(Error::new(ErrorKind::TooLarge, message));
            }
            return Ok(Self { files: vec![file], ..Self::default() });
        };
        let mut submission = Self::default();
        for (name, text) in envelope.into_fields() {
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
