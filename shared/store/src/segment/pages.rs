//! Reads a file in a bucket by pages, and with as few round trips as it can. One of those takes as long as megabytes do.

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use bytes::Bytes;
use futures::{StreamExt, stream};
use tantivy::directory::OwnedBytes;
use termvault_model::Result;

use super::{
    Derivation, Segment, SegmentFile,
    lookup::ByKey,
    parts::{Piece, section_of},
    waiting::wait_for,
};
use crate::Stored;

const PAGE_BYTES: u64 = 64 * 1024;
/// The most pages that one read takes without being asked for them.
const MOST_PAGES_AHEAD: u64 = 64;
/// Reads that are further apart have nothing to do with each other.
const SAME_WORK: Duration = Duration::from_secs(1);
const READS_AT_ONCE: usize = 48;

/// Work that keeps coming back to a file, as a cascade does, gets more of it each time.
#[derive(Default)]
pub(super) struct Appetite {
    reads: u32,
    last: Option<Instant>,
}

impl Appetite {
    /// How many pages the next read should take at least.
    fn next(&mut self) -> u64 {
        let is_same_work = self.last.replace(Instant::now()).is_some_and(|last| last.elapsed() < SAME_WORK);
        self.reads = if is_same_work { self.reads.saturating_add(1) } else { 0 };
        2_u64.saturating_pow(self.reads).min(MOST_PAGES_AHEAD)
    }
}

fn pages_of(bytes: &Range<u64>) -> Range<u64> {
    bytes.start / PAGE_BYTES..bytes.end.div_ceil(PAGE_BYTES)
}

impl SegmentFile {
    fn bytes_of(&self, pages: &Range<u64>) -> Range<u64> {
        pages.start * PAGE_BYTES..self.contents.size.min(pages.end * PAGE_BYTES)
    }

    fn keep_pages(&self, first: u64, bytes: &[u8]) {
        for (page, number) in bytes.chunks(PAGE_BYTES as usize).zip(first..) {
            self.files.cache.keep(self.contents.id, Piece::Page(number), page.len(), Box::<[u8]>::from(page));
        }
    }

    fn read_from_cache(&self, range: &Range<u64>) -> Option<Vec<u8>> {
        let mut bytes = Vec::with_capacity((range.end - range.start) as usize);
        for number in pages_of(range) {
            let page = self.files.cache.get::<Box<[u8]>>(self.contents.id, Piece::Page(number))?;
            let start = number * PAGE_BYTES;
            bytes.extend(
                &page[range.start.saturating_sub(start) as usize..page.len().min((range.end - start) as usize)],
            );
        }
        Some(bytes)
    }

    pub(super) fn read_through_pages(&self, range: Range<u64>) -> Result<Option<OwnedBytes>> {
        if let Some(bytes) = self.read_from_cache(&range) {
            return Ok(Some(OwnedBytes::new(bytes)));
        }
        let (wanted, step) = (pages_of(&range), self.appetite.lock().next());
        let pages = wanted.start / step * step..wanted.end.next_multiple_of(step);
        let span = self.bytes_of(&pages);
        let Some(bytes) = self.read_directly(span.clone())? else { return Ok(None) };
        self.keep_pages(pages.start, &bytes);
        Ok(Some(OwnedBytes::new(
            bytes[(range.start - span.start) as usize..(range.end - span.start) as usize].to_vec(),
        )))
    }
}

/// Gathers what is about to be read of distant files, and fetches all of it at once. It changes no result.
#[derive(Default)]
pub struct ReadAhead<'a>(Vec<(&'a SegmentFile, Range<u64>)>);

impl<'a> ReadAhead<'a> {
    pub fn part<T: Stored>(&mut self, segment: &'a Segment<T>, derivation: &impl Derivation<T>) {
        self.shard(segment, derivation, 0);
    }

    pub fn shard<T: Stored>(&mut self, segment: &'a Segment<T>, derivation: &impl Derivation<T>, hash: u64) {
        let Some(file) = distant_file(segment).filter(|file| !file.misses.has(hash)) else { return };
        file.contents.shard_of(section_of(derivation), hash).into_iter().for_each(|range| self.frame(file, range));
    }

    /// For `places_of_key`.
    pub fn key<T: Stored>(&mut self, segment: &'a Segment<T>, hash: u64) {
        self.shard(segment, &ByKey, hash);
    }

    pub fn row<T: Stored>(&mut self, segment: &'a Segment<T>, place: usize) {
        if let Some(file) =
            distant_file(segment).filter(|file| !file.files.cache.has(file.contents.id, Piece::Row(place)))
        {
            self.frame(file, file.contents.block_of(place).0);
        }
    }

    fn frame(&mut self, file: &'a SegmentFile, range: Range<u64>) {
        let has = |piece| file.files.cache.has(file.contents.id, piece);
        if !range.is_empty() && !has(Piece::Frame(range.start)) && !pages_of(&range).all(|page| has(Piece::Page(page)))
        {
            self.0.push((file, pages_of(&range)));
        }
    }

    /// A read that fails is left to whoever needs its bytes. So is a lone one, which then reads ahead by itself.
    pub fn fetch(mut self) {
        if self.0.len() < 2 {
            return;
        }
        self.0.sort_unstable_by_key(|(file, pages)| (file.contents.id, pages.start));
        self.0.dedup_by(|(file, pages), (earlier_file, earlier)| {
            let joins = file.contents.id == earlier_file.contents.id && pages.start <= earlier.end;
            if joins {
                earlier.end = earlier.end.max(pages.end);
            }
            joins
        });
        let read = |(file, pages): &(&SegmentFile, Range<u64>)| {
            let (blobs, path, range) = (file.files.blobs.clone(), file.path.clone(), file.bytes_of(pages));
            async move { blobs.get_range(&path, range).await.ok().flatten() }
        };
        for wanted in self.0.chunks(4 * READS_AT_ONCE) {
            let reads: Vec<_> = wanted.iter().map(read).collect();
            let fetched: Vec<Option<Bytes>> =
                wait_for(stream::iter(reads).buffered(READS_AT_ONCE).collect()).unwrap_or_default();
            for ((file, pages), bytes) in wanted.iter().zip(fetched) {
                bytes.into_iter().for_each(|bytes| file.keep_pages(pages.start, &bytes));
            }
        }
    }
}

fn distant_file<T: Stored>(segment: &Segment<T>) -> Option<&SegmentFile> {
    segment.readable_file().filter(|file| file.is_distant())
}
