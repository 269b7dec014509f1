//! Reads many of a segment's rows in rising order, past the cache, which they would only flush.

use std::{ops::Range, sync::Arc};

use tantivy::directory::OwnedBytes;
use termvault_model::{Result, Row};

use super::{Segment, SegmentFile, blocks::Block};
use crate::Stored;

const NEAR_BYTES: u64 = 256 << 10;
const DISTANT_BYTES: u64 = 4 << 20;

pub(crate) struct Scan<'a, T> {
    segment: &'a Segment<T>,
    /// What was last read of the file.
    span: Range<u64>,
    bytes: OwnedBytes,
    /// The block that was last unpacked, with where it starts.
    block: Option<(u64, Block)>,
}

impl<'a, T: Stored> Scan<'a, T> {
    pub(crate) fn of(segment: &'a Segment<T>) -> Self {
        Self { segment, span: 0..0, bytes: OwnedBytes::empty(), block: None }
    }

    pub(crate) fn row(&mut self, place: usize) -> Result<Row<T>> {
        let segment = self.segment;
        let read = segment.try_file(|file| self.read(file, place))?;
        Ok(read.unwrap_or_else(|| segment.rows_in_memory()[place].clone()))
    }

    fn read(&mut self, file: &SegmentFile, place: usize) -> Result<Option<Row<T>>> {
        let (range, index) = file.contents.block_of(place);
        if range.start < self.span.start || range.end > self.span.end {
            let ahead = if file.is_distant() { DISTANT_BYTES } else { NEAR_BYTES };
            let rows_end = file.contents.blocks.last().copied().unwrap_or_default();
            let span = range.start..rows_end.min(range.end + ahead);
            let Some(bytes) = file.read_directly(span.clone())? else { return Ok(None) };
            (self.span, self.bytes) = (span, bytes);
        }
        if self.block.as_ref().is_none_or(|(start, _)| *start != range.start) {
            let frame =
                self.bytes.slice((range.start - self.span.start) as usize..(range.end - self.span.start) as usize);
            self.block = file.unpack(range.start, frame).map(|bytes| (range.start, Block(bytes)));
        }
        Ok(self.block.as_ref().and_then(|(_, block)| block.row(index)).map(Arc::new))
    }
}
