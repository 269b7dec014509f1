//! A zip with one file, `export.json`, written chunk by chunk.
//!
//! Each chunk is deflated on its own. So chunks are compressed side by side, and a worker that runs out of time can
//! leave the rest to another, which a zip library's one stream would not allow.

use std::{
    fs::File,
    io::{self, Seek, SeekFrom, Write},
    time::Instant,
};

use crc32fast::Hasher;
use flate2::{Compression, write::DeflateEncoder};
use futures::{StreamExt, stream};
use termvault_model::{Error, Result, Time};
use termvault_service::{Snapshot, exports::ArchiveProgress};

use super::document::{Chunk, Document};

const NAME: &[u8] = b"export.json";
/// The local header has room for the sizes of zip64, should they be needed.
const HEADER_BYTES: u64 = 30 + NAME.len() as u64 + 20;
/// An empty last block of a deflate stream.
const LAST_BLOCK: [u8; 2] = [3, 0];
const CHUNKS_AT_ONCE: usize = 3;

pub(super) struct Archive {
    pub(super) file: File,
    pub(super) progress: ArchiveProgress,
}

/// A chunk's compressed bytes, and the CRC-32 and length of its text.
pub(super) struct Deflated(Vec<u8>, u32, u64);

type Chunks = stream::BoxStream<'static, Result<Deflated>>;

fn deflate(text: &[u8]) -> io::Result<Deflated> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(text)?;
    Ok(Deflated(encoder.flush_finish()?, crc32fast::hash(text), text.len() as u64))
}

impl Archive {
    pub(super) fn new() -> Result<Self> {
        let mut file = tempfile::tempfile().map_err(Error::internal)?;
        file.write_all(&[0; HEADER_BYTES as usize]).map_err(Error::internal)?;
        Ok(Self { file, progress: ArchiveProgress::default() })
    }

    fn append(&mut self, Deflated(bytes, crc, length): Deflated) -> io::Result<()> {
        let mut whole = Hasher::new_with_initial(self.progress.crc);
        whole.combine(&Hasher::new_with_initial_len(crc, length));
        self.progress = ArchiveProgress {
            chunks: self.progress.chunks + 1,
            crc: whole.finalize(),
            bytes: self.progress.bytes + length,
        };
        self.file.seek(SeekFrom::End(0))?;
        self.file.write_all(&bytes)
    }

    pub(super) fn text(&mut self, text: &[u8]) -> Result<()> {
        deflate(text).and_then(|deflated| self.append(deflated)).map_err(Error::internal)
    }

    /// The chunks that it does not have yet. A few are worked on at once, ahead of their use.
    pub(super) fn chunks_left(&self, snapshot: &Snapshot, document: Document) -> Chunks {
        let snapshot = snapshot.clone();
        let runtime = tokio::runtime::Handle::current();
        let start = move |chunk: Chunk| {
            let snapshot = snapshot.clone();
            let runtime = runtime.clone();
            tokio::task::spawn_blocking(move || {
                deflate(&runtime.block_on(chunk.render(&snapshot))?).map_err(Error::internal)
            })
        };
        let left = stream::iter(document.0.into_iter().skip(self.progress.chunks));
        left.map(start).buffered(CHUNKS_AT_ONCE).map(|joined| joined.map_err(Error::internal)?).boxed()
    }

    /// False if the deadline came before the end.
    pub(super) async fn fill(&mut self, chunks: &mut Chunks, deadline: Option<Instant>) -> Result<bool> {
        while let Some(deflated) = chunks.next().await {
            self.append(deflated?).map_err(Error::internal)?;
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn finish(mut self) -> Result<File> {
        self.close().map_err(Error::internal).map(|()| self.file)
    }

    fn close(&mut self) -> io::Result<()> {
        let end = self.file.seek(SeekFrom::End(0))? + LAST_BLOCK.len() as u64;
        let sizes = [self.progress.bytes, end - HEADER_BYTES];
        let short = |size: u64| u32::try_from(size).unwrap_or(u32::MAX);
        if short(end) == u32::MAX {
            return Err(io::Error::other("An export is at most 4 GB when it is compressed."));
        }
        let is_large = short(sizes[0]) == u32::MAX;
        let now = jiff::tz::TimeZone::UTC.to_datetime(Time::now().timestamp());
        let [year, month, day, hour, minute] =
            [now.year() - 1980, now.month().into(), now.day().into(), now.hour().into(), now.minute().into()]
                .map(|part| part as u16);
        // Version needed, flags, deflate, time and date; CRC and sizes; the lengths of the name and the extra field.
        let mut entry: Vec<u8> =
            [if is_large { 45 } else { 20 }, 0, 8, hour << 11 | minute << 5, year << 9 | month << 5 | day]
                .map(u16::to_le_bytes)
                .concat();
        entry.extend(
            [self.progress.crc, if is_large { u32::MAX } else { short(sizes[1]) }, short(sizes[0])]
                .map(u32::to_le_bytes)
                .concat(),
        );
        entry.extend([NAME.len() as u16, 20].map(u16::to_le_bytes).concat());
        // The extra field is zip64's, or else one of the same length that means nothing.
        let extra = [
            &[if is_large { 1 } else { 0xd935_u16 }, 16].map(u16::to_le_bytes).concat()[..],
            &sizes.map(u64::to_le_bytes).concat(),
        ]
        .concat();
        let directory = [b"PK\x01\x02\x2d\x00", &entry[..], &[0; 14], NAME, &extra].concat();
        let closing = [
            &b"PK\x05\x06\0\0\0\0\x01\0\x01\0"[..],
            &[directory.len() as u32, short(end)].map(u32::to_le_bytes).concat(),
            &[0; 2],
        ]
        .concat();
        self.file.write_all(&[&LAST_BLOCK[..], &directory, &closing].concat())?;
        self.file.rewind()?;
        self.file.write_all(&[b"PK\x03\x04", &entry[..], NAME, &extra].concat())
    }
}
