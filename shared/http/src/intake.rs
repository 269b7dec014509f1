//! Receives a request's body, whole, before anything is read or decided for it.
//!
//! A large body waits on disk while it arrives, so a slow client holds no memory. It is loaded only when there is room.

use std::{
    fs::File,
    io::{self, Read, Seek},
    time::Duration,
};

use axum::body::Body;
use bytes::Bytes;
use futures::TryStreamExt;
use http::{HeaderMap, header};
use termvault_import::read::{MAX_FILE_BYTES, too_large};
use termvault_model::{Error, ErrorKind, Result, limits};
use tokio::{
    io::{AsyncWriteExt, BufWriter},
    sync::{Semaphore, SemaphorePermit},
    time::{Instant, timeout, timeout_at},
};

/// Up to this size a body is kept in memory, and its request runs on the async threads.
const SMALL_BYTES: usize = 64 * 1024;
/// A body gets one more second for every so many bytes that have come.
const SLOWEST_BYTES_A_SECOND: u64 = 4 * 1024;
/// The bytes of all large bodies that are being worked on. Parsed, they take up to thirty times as much.
static ROOM: Semaphore = Semaphore::const_new(limits::BODY_BYTES);
const LONGEST_WAIT_FOR_ROOM: Duration = Duration::from_secs(20);

/// What a route takes as its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intake {
    /// A username and a password, at most.
    Login,
    Json,
    /// JSON that says one write, whose answer is stored under the request's `Idempotency-Key`.
    Write,
    /// As `Write`, and it may hold a password.
    AccountWrite,
    /// An import file, which stays on disk. Only a user may send one.
    File,
}

pub(crate) enum Received {
    Bytes(Bytes),
    File { file: File, size: usize },
}

pub fn cut_off(cause: impl std::fmt::Display) -> Error {
    Error::invalid("detail", format!("The body could not be read: {cause}."))
}

pub fn disk(error: io::Error) -> Error {
    Error::new(ErrorKind::Unavailable, "The body could not be stored. Try again shortly.").caused_by(error)
}

impl Intake {
    fn check_size(self, bytes: u64) -> Result<()> {
        let message = match self {
            Self::Login if bytes > limits::LOGIN_BYTES as u64 => {
                format!("This request's body has at most {} KB.", limits::LOGIN_BYTES >> 10)
            }
            Self::Json | Self::Write | Self::AccountWrite if bytes > limits::BODY_BYTES as u64 => {
                format!("A request's body has at most {} MB.", limits::BODY_BYTES >> 20)
            }
            // A form has some fields beside its file.
            Self::File if bytes > MAX_FILE_BYTES + (1 << 20) => too_large(),
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::TooLarge, message))
    }

    /// `patience` is the longest pause, and the time that even the shortest body gets.
    pub(crate) async fn receive(self, headers: &HeaderMap, body: Body, patience: Duration) -> Result<Received> {
        let declared = headers.get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
        self.check_size(declared.unwrap_or(0))?;
        let started = Instant::now();
        let mut pieces = body.into_data_stream();
        let mut start = Vec::new();
        let mut spool = None;
        let mut size = 0;
        loop {
            let earned = Duration::from_secs(size as u64 / SLOWEST_BYTES_A_SECOND);
            let deadline = (started + earned).min(Instant::now()) + patience;
            let next = timeout_at(deadline, pieces.try_next()).await.map_err(|_| too_slow(patience))?;
            let Some(piece) = next.map_err(cut_off)? else { break };
            size += piece.len();
            self.check_size(size as u64)?;
            match &mut spool {
                None if size <= SMALL_BYTES => start.extend_from_slice(&piece),
                None => {
                    let file = tokio::fs::File::from_std(tempfile::tempfile().map_err(disk)?);
                    let file = spool.insert(BufWriter::with_capacity(SMALL_BYTES, file));
                    file.write_all(&std::mem::take(&mut start)).await.map_err(disk)?;
                    file.write_all(&piece).await.map_err(disk)?;
                }
                Some(file) => file.write_all(&piece).await.map_err(disk)?,
            }
        }
        let Some(mut file) = spool else { return Ok(Received::Bytes(start.into())) };
        file.flush().await.map_err(disk)?;
        let mut file = file.into_inner().into_std().await;
        file.rewind().map_err(disk)?;
        Ok(Received::File { file, size })
    }
}

fn too_slow(patience: Duration) -> Error {
    let seconds = patience.as_secs();
    let rate = SLOWEST_BYTES_A_SECOND >> 10;
    let message =
        format!("The body came too slowly. It may pause for {seconds} s, and must average {rate} KB a second.");
    Error::new(ErrorKind::TooSlow, message)
}

/// Waits until a large body can be worked on. The room is its own for as long as the permit lives.
pub(crate) async fn load(mut file: File, size: usize) -> Result<(Bytes, SemaphorePermit<'static>)> {
    let busy =
        |_| Error::new(ErrorKind::Unavailable, "The server is busy with other large requests. Try again shortly.");
    let waiting = timeout(LONGEST_WAIT_FOR_ROOM, ROOM.acquire_many(size as u32));
    let permit = waiting.await.map_err(busy)?.map_err(Error::internal)?;
    let read = move || {
        let mut bytes = Vec::with_capacity(size);
        file.read_to_end(&mut bytes).map(|_| bytes)
    };
    let bytes = tokio::task::spawn_blocking(read).await.map_err(Error::internal)?.map_err(disk)?;
    Ok((bytes.into(), permit))
}
