//! A segment's text index. Each name, code or description is one tantivy document, so that a match knows its name.

use std::{path::Path, sync::Arc};

use tantivy::{
    Directory, Index, IndexSettings, InvertedIndexReader, SegmentReader, TantivyDocument,
    directory::{OwnedBytes, RamDirectory},
    schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions},
};
use termvault_model::{Error, Result, query::text};

use super::{Numbers, join, split};
use crate::{
    Stored,
    segment::{Derivation, Lookup, LookupBuilder, Part, Segment, entry_hash},
};

pub(super) const TERMS: Field = Field::from_field_id(0);
/// In a value of `Wholes`, it says that the rest is the place of a row with that external id.
const EXTERNAL_ID: usize = 1 << 31;

/// What a text is to its resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Code,
    /// It is a UUID as a rule, so it is found only whole. Its pieces would be noise.
    ExternalId,
    /// With a weight from 1 to 4.
    Name(u8),
    /// Running text. A match in it ranks below any other.
    Note,
}

pub trait Searchable: Stored {
    fn texts(&self, emit: &mut dyn FnMut(Role, &str));
}

/// A text of a row.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) place: usize,
    pub(super) role: Role,
    pub(super) words: u8,
}

impl Entry {
    fn packed(self) -> u64 {
        let role = match self.role {
            Role::Code | Role::ExternalId => 0,
            Role::Name(weight) => weight,
            Role::Note => 5,
        };
        (self.place as u64) << 11 | u64::from(role) << 8 | u64::from(self.words)
    }

    fn unpacked(number: u64) -> Self {
        let role = match (number >> 8) as u8 & 7 {
            0 => Role::Code,
            5 => Role::Note,
            weight => Role::Name(weight),
        };
        Self { place: (number >> 11) as usize, role, words: number as u8 }
    }
}

pub(crate) struct TextIndex {
    pub(super) terms: Arc<InvertedIndexReader>,
    /// By tantivy's document number.
    entries: Numbers,
    bytes: usize,
}

impl TextIndex {
    fn new(index: &Index, entries: OwnedBytes, bytes: usize) -> Result<Self> {
        let open = || match index.searchable_segments()?.first() {
            Some(segment) => SegmentReader::open(segment)?.inverted_index(TERMS),
            None => Ok(Arc::new(InvertedIndexReader::empty(IndexRecordOption::Basic))),
        };
        Ok(Self { terms: open().map_err(Error::internal)?, entries: Numbers::open(entries)?, bytes })
    }

    pub(super) fn documents(&self) -> usize {
        self.entries.count()
    }

    pub(super) fn entry(&self, document: usize) -> Entry {
        Entry::unpacked(self.entries.at(document))
    }
}

/// It is tantivy's files by their names, and then the entries.
impl Part for TextIndex {
    const KIND: &'static str = "text";

    fn open(bytes: OwnedBytes) -> Result<Self> {
        let (files, entries) = split(&bytes)?;
        let directory = RamDirectory::create();
        for (name, content) in postcard::from_bytes::<Vec<(&str, &[u8])>>(&files).map_err(Error::internal)? {
            directory.atomic_write(Path::new(name), content).map_err(Error::internal)?;
        }
        // The directory has copied its files, and a slice of the entries would keep the first copy alive.
        Self::new(&Index::open(directory).map_err(Error::internal)?, OwnedBytes::new(entries.to_vec()), bytes.len())
    }

    fn weight(&self) -> usize {
        self.bytes
    }
}

/// Finds entries by their words.
pub(crate) struct Words;

impl Words {
    /// The index, and the bytes of its entries.
    fn index<T: Searchable>(segment: &Segment<T>, directory: RamDirectory) -> Result<(Index, Vec<u8>)> {
        let indexing = TextFieldIndexing::default().set_tokenizer("whitespace").set_fieldnorms(false);
        let mut schema = Schema::builder();
        schema.add_text_field("terms", TextOptions::default().set_indexing_options(indexing));
        let settings = IndexSettings { docstore_compress_dedicated_thread: false, ..IndexSettings::default() };
        // This only sizes the first hash table, so that the index of one edit is quick to build.
        let budget = (segment.places() * 256).max(128 << 10);
        let builder = Index::builder().schema(schema.build()).settings(settings);
        let mut writer =
            builder.single_segment_index_writer::<TantivyDocument>(directory, budget).map_err(Error::internal)?;
        let mut entries = Vec::new();
        let mut spaced = String::new();
        let mut failure = None;
        segment.for_each(|place, row| {
            row.texts(&mut |role, original| {
                if role == Role::ExternalId {
                    return;
                }
                spaced.clear();
                let words = text::terms(&text::fold(original), |term| spaced.extend([term, " "]));
                entries.push(Entry { place, role, words: words.try_into().unwrap_or(u8::MAX) }.packed());
                let mut document = TantivyDocument::with_capacity(spaced.len() + 8);
                document.add_text(TERMS, &spaced);
                if let Err(error) = writer.add_document(document) {
                    failure = Some(error);
                }
            });
        })?;
        let index = failure.map_or_else(|| writer.finalize(), Err).map_err(Error::internal)?;
        Ok((index, Numbers::build(&entries)?))
    }
}

impl<T: Searchable> Derivation<T> for Words {
    type Part = TextIndex;

    fn name(&self) -> &str {
        "words"
    }

    fn build(&self, segment: &Segment<T>, _: usize) -> Result<Vec<Vec<u8>>> {
        let directory = RamDirectory::create();
        let (index, entries) = Self::index(segment, directory.clone())?;
        let mut files = Vec::new();
        for path in index.directory().list_managed_files() {
            files.push((path.to_string_lossy().into_owned(), directory.atomic_read(&path).map_err(Error::internal)?));
        }
        Ok(vec![join(postcard::to_stdvec(&files).map_err(Error::internal)?, &entries)])
    }

    fn derive(&self, segment: &Segment<T>) -> Result<TextIndex> {
        let directory = RamDirectory::create();
        let (index, entries) = Self::index(segment, directory.clone())?;
        let bytes = directory.total_mem_usage() + entries.len();
        TextIndex::new(&index, OwnedBytes::new(entries), bytes)
    }
}

/// Finds codes, names and external ids by their whole text.
pub(crate) struct Wholes;

pub(super) enum Whole {
    Document(usize),
    /// With the row's place.
    ExternalId(usize),
}

impl Wholes {
    pub(super) fn hash(folded: &str) -> u64 {
        entry_hash("whole", &[folded])
    }

    pub(super) fn equal_to<T: Searchable>(segment: &Segment<T>, hash: u64) -> Result<impl Iterator<Item = Whole>> {
        let whole = |value: usize| value.checked_sub(EXTERNAL_ID).map_or(Whole::Document(value), Whole::ExternalId);
        Ok(segment.values_of(&Self, hash)?.into_iter().map(whole))
    }
}

impl<T: Searchable> Derivation<T> for Wholes {
    type Part = Lookup;

    fn name(&self) -> &str {
        "whole"
    }

    fn shards(&self, rows: usize) -> usize {
        LookupBuilder::shards_for(4 * rows)
    }

    /// It counts the documents as `Words` does.
    fn build(&self, segment: &Segment<T>, shards: usize) -> Result<Vec<Vec<u8>>> {
        let mut lookup = LookupBuilder::new(shards);
        let mut document = 0;
        segment.for_each(|place, row| {
            row.texts(&mut |role, original| {
                if role != Role::Note {
                    let value = if role == Role::ExternalId { EXTERNAL_ID + place } else { document };
                    lookup.add(Self::hash(&text::fold(original)), value);
                }
                document += usize::from(role != Role::ExternalId);
            });
        })?;
        Ok(lookup.finish())
    }
}
