//! Writes a segment's file.

use std::{
    fs::File,
    io::{BufWriter, Write},
};

use termvault_model::{Error, Result, Row, Seq};

use super::{Derivation, FileContents, Segment, blocks::BlockBuilder, frame, lookup::ByKey, parts::section_of};
use crate::Stored;

pub struct SegmentWriter<T> {
    segment: Segment<T>,
    file: BufWriter<File>,
    contents: FileContents,
}

impl<T: Stored> SegmentWriter<T> {
    /// Begins with the rows and their keys. They must be all that is live at the commit `at` from the first to the last.
    pub(crate) fn new(rows: Vec<Row<T>>, at: Seq) -> Result<Self> {
        let segment = Segment::in_memory(rows);
        let contents = FileContents {
            id: rand::random(),
            at,
            span: segment.span().ok_or_else(|| Error::internal("A segment needs a row."))?,
            rows: segment.places(),
            row_bytes: segment.row_bytes(),
            size: 0,
            first_places: Vec::new(),
            blocks: vec![0],
            sections: Default::default(),
        };
        let file = BufWriter::with_capacity(1 << 18, tempfile::tempfile().map_err(Error::internal)?);
        let mut writer = Self { segment, file, contents };
        writer.add_rows()?;
        writer.add(&ByKey)?;
        Ok(writer)
    }

    fn add_rows(&mut self) -> Result<()> {
        let mut place = 0;
        while place < self.contents.rows {
            self.contents.first_places.push(place as u32);
            let mut block = BlockBuilder::default();
            while let Some(row) = self.segment.rows_in_memory().get(place).filter(|_| !block.is_full()) {
                block.add(row)?;
                place += 1;
            }
            let end = self.add_frame(&BlockBuilder::finish(block))?;
            self.contents.blocks.push(end);
        }
        Ok(())
    }

    /// Returns where it ends.
    fn add_frame(&mut self, content: &[u8]) -> Result<u64> {
        let frame = frame::pack(self.contents.id ^ self.contents.size, content);
        self.file.write_all(&frame).map_err(Error::internal)?;
        self.contents.size += frame.len() as u64;
        Ok(self.contents.size)
    }

    /// Stores a derivation's parts, unless the file has them already.
    pub fn add(&mut self, derivation: &impl Derivation<T>) -> Result<()> {
        let section = section_of(derivation);
        if self.contents.sections.contains_key(&section) {
            return Ok(());
        }
        let mut bounds = vec![self.contents.size];
        for shard in derivation.build(&self.segment, derivation.shards(self.contents.rows))? {
            bounds.push(self.add_frame(&shard)?);
        }
        self.contents.sections.insert(section, bounds);
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<(File, FileContents)> {
        Ok((self.file.into_inner().map_err(|error| Error::internal(error.into_error()))?, self.contents))
    }
}
