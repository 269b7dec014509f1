//! A segment's text index. Each name, code or description is one tantivy document, so that a match knows its name.

use std::{hash::BuildHasher, sync::Arc};

use tantivy::{
    Index, IndexSettings, InvertedIndexReader, SegmentReader, TantivyDocument,
    directory::RamDirectory,
    schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions},
};
use termvault_model::{Error, Resource, Result, Row, query::text};

use crate::catalog::Segment;

/// What a text is to its resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Code,
    ExternalId,
    /// With a weight from 1 to 4.
    Name(u8),
    /// Running text. A match in it ranks below any other.
    Note,
}

pub trait Searchable: Resource {
    fn texts(&self, emit: &mut dyn FnMut(Role, &str));
}

pub(super) struct Entry {
    pub(super) place: u32,
    pub(super) role: Role,
    pub(super) words: u8,
}

pub(super) struct TextIndex {
    pub(super) terms: Arc<InvertedIndexReader>,
    /// By tantivy's document number.
    pub(super) entries: Vec<Entry>,
    /// The hash of each entry's whole text, with the entry's number, in order.
    wholes: Vec<(u64, u32)>,
}

fn hash(folded: &str) -> u64 {
    foldhash::quality::FixedState::default().hash_one(folded)
}

impl TextIndex {
    pub(super) fn of<T: Searchable>(segment: &Segment<T>) -> Result<Arc<Self>> {
        let built = segment.memo.get(|| Self::build(segment.rows()).map(Arc::new).map_err(Error::internal));
        (*built).clone()
    }

    fn build<T: Searchable>(rows: &[Row<T>]) -> tantivy::Result<Self> {
        let indexing = TextFieldIndexing::default().set_tokenizer("whitespace").set_fieldnorms(false);
        let mut schema = Schema::builder();
        let field = schema.add_text_field("terms", TextOptions::default().set_indexing_options(indexing));
        let settings = IndexSettings { docstore_compress_dedicated_thread: false, ..IndexSettings::default() };
        // This only sizes the first hash table, so that the index of one edit is quick to build.
        let budget = (rows.len() * 256).max(128 << 10);
        let builder = Index::builder().schema(schema.build()).settings(settings);
        let mut writer = builder.single_segment_index_writer::<TantivyDocument>(RamDirectory::create(), budget)?;
        let mut entries = Vec::new();
        let mut wholes = Vec::new();
        let mut spaced = String::new();
        let mut outcome = Ok(());
        for (row, place) in rows.iter().zip(0..) {
            row.texts(&mut |role, original| {
                let folded = text::fold(original);
                wholes.push((hash(&folded), entries.len() as u32));
                spaced.clear();
                // An external id is a UUID as a rule: it is found whole, and its pieces would only be noise.
                let searched = if role == Role::ExternalId { "" } else { &folded };
                let words = text::terms(searched, |term| spaced.extend([term, " "]));
                entries.push(Entry { place, role, words: words.try_into().unwrap_or(u8::MAX) });
                let mut document = TantivyDocument::with_capacity(spaced.len() + 8);
                document.add_text(field, &spaced);
                outcome = std::mem::replace(&mut outcome, Ok(())).and(writer.add_document(document));
            });
        }
        outcome?;
        wholes.sort_unstable();
        let terms = match writer.finalize()?.searchable_segments()?.first() {
            Some(segment) => SegmentReader::open(segment)?.inverted_index(field)?,
            None => Arc::new(InvertedIndexReader::empty(IndexRecordOption::Basic)),
        };
        Ok(Self { terms, entries, wholes })
    }

    /// The entries whose whole text is `folded`.
    pub(super) fn equal_to(&self, folded: &str) -> impl Iterator<Item = &Entry> {
        let wanted = hash(folded);
        let from = &self.wholes[self.wholes.partition_point(|(own, _)| *own < wanted)..];
        from.iter().take_while(move |(own, _)| *own == wanted).map(|(_, entry)| &self.entries[*entry as usize])
    }
}
