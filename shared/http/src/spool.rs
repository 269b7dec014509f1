//! A JSON reply that is written piece by piece. A large one goes through a temporary file, so it takes little memory.

use std::{fs::File, io::Write};

use serde::Serialize;
use sha2::Digest;
use termvault_model::{Error, Result, limits};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use crate::{
    Reply,
    budget::check_page_content,
    etag::BodyDigest,
    reply::{JSON, ZIP},
};

/// So much text is kept in memory. Most replies are smaller, and need no file.
const BUFFER_BYTES: usize = 2 * 1024 * 1024;

enum Overflow {
    NotNeeded,
    File(File),
    Zip(Box<ZipWriter<File>>),
}

pub struct Spool {
    buffer: Vec<u8>,
    overflow: Overflow,
    /// Of what has left the buffer.
    digest: BodyDigest,
    written: usize,
    /// What `written` was when other requests last had a turn.
    paused_at: usize,
    /// What the items that were announced hold.
    content: usize,
    is_list_empty: bool,
}

impl Spool {
    pub fn new(is_zipped: bool) -> Result<Self> {
        let overflow = if is_zipped { Overflow::Zip(Box::new(start_zip()?)) } else { Overflow::NotNeeded };
        Ok(Self {
            buffer: Vec::new(),
            overflow,
            digest: BodyDigest::default(),
            written: 0,
            paused_at: 0,
            content: 0,
            is_list_empty: true,
        })
    }

    /// Announces items that hold so many bytes, so that too many are refused before any is rendered.
    pub fn expect_content(&mut self, bytes: usize) -> Result<()> {
        self.content += bytes;
        match self.overflow {
            Overflow::Zip(_) => check_zipped(self.content),
            _ => check_page_content(self.content),
        }
    }

    pub fn text(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
        self.written += text.len();
    }

    pub fn json(&mut self, value: &impl Serialize) -> Result<()> {
        let before = self.buffer.len();
        serde_json::to_writer(&mut self.buffer, value).map_err(Error::internal)?;
        self.written += self.buffer.len() - before;
        match self.overflow {
            Overflow::Zip(_) => check_zipped(self.written)?,
            _ => check_plain(self.written)?,
        }
        if self.buffer.len() > BUFFER_BYTES {
            self.empty_buffer().map_err(Error::internal)?;
        }
        Ok(())
    }

    pub fn open_list(&mut self) {
        self.text("[");
        self.is_list_empty = true;
    }

    /// Adds an item to the list that was opened last.
    pub fn item(&mut self, item: &impl Serialize) -> Result<()> {
        if !std::mem::take(&mut self.is_list_empty) {
            self.text(",");
        }
        self.json(item)
    }

    /// Now and then gives other heavy requests a turn. It is also where the work ends if the client has hung up.
    pub async fn pause(&mut self) {
        if self.written - self.paused_at > BUFFER_BYTES {
            self.paused_at = self.written;
            tokio::task::yield_now().await;
        }
    }

    fn empty_buffer(&mut self) -> std::io::Result<()> {
        match &mut self.overflow {
            Overflow::NotNeeded => {
                self.overflow = Overflow::File(tempfile::tempfile()?);
                return self.empty_buffer();
            }
            Overflow::File(file) => file.write_all(&self.buffer)?,
            Overflow::Zip(zip) => zip.write_all(&self.buffer)?,
        }
        self.digest.0.update(&self.buffer);
        self.buffer.clear();
        Ok(())
    }

    pub fn into_reply(mut self) -> Result<Reply> {
        if !matches!(self.overflow, Overflow::NotNeeded) {
            self.empty_buffer().map_err(Error::internal)?;
        }
        let reply = match self.overflow {
            Overflow::NotNeeded => return Ok(Reply::new(JSON, self.buffer)),
            Overflow::File(file) => Reply::file(JSON, file)?,
            Overflow::Zip(zip) => Reply::file(ZIP, zip.finish().map_err(Error::internal)?)?.attachment("export.zip"),
        };
        Ok(reply.with_digest(self.digest))
    }
}

fn start_zip() -> Result<ZipWriter<File>> {
    let mut zip = ZipWriter::new(tempfile::tempfile().map_err(Error::internal)?);
    let options =
        SimpleFileOptions::default().compression_method(CompressionMethod::Deflated).compression_level(Some(2));
    zip.start_file("export.json", options).map_err(Error::internal)?;
    Ok(zip)
}

fn check_plain(bytes: usize) -> Result<()> {
    if bytes <= limits::PAGE_BYTES {
        return Ok(());
    }
    let message = format!(
        "A page has at most {} MB. Ask for fewer items with limit, or for an export.",
        limits::PAGE_BYTES >> 20
    );
    Err(Error::invalid("limit", message))
}

fn check_zipped(bytes: usize) -> Result<()> {
    if bytes <= limits::ZIPPED_BYTES {
        return Ok(());
    }
    let message = format!(
        "A zipped list has at most {} MB before it is compressed. Filter it, or ask for pages or for an export.",
        limits::ZIPPED_BYTES >> 20
    );
    Err(Error::invalid("Compress", message))
}
