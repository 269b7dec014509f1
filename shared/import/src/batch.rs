//! A task's files in the blob store: the file as it was sent, its lines in batches, and the concepts that it defines.

use std::hash::BuildHasher;

use bytes::Bytes;
use foldhash::quality::FixedState;
use serde_json::Value;
use termvault_model::{
    Error, ErrorKind, RepoKind, RepoUrl, Result,
    input::{Object, text_of},
    lookalike::clean,
};
use termvault_store::Store;

use crate::{Task, fingerprint::fingerprint, line, read::lines::Line, size::Size};

const LINES: usize = 2000;
const BYTES: usize = 4 << 20;
/// The apply worker holds two batches, and an item of a few bytes may take hundreds there.
const LIST_ITEMS: usize = 50_000;

/// Each line is its number, a tab, and then its object or, after `!`, what is wrong with it.
#[derive(Default)]
pub(crate) struct Batch {
    text: Vec<u8>,
    pub(crate) lines: usize,
    list_items: usize,
}

impl Batch {
    pub(crate) fn push(&mut self, line: &Line, size: Size) -> serde_json::Result<()> {
        self.text.extend(format!("{}\t{}", line.number, if line.value.is_ok() { "" } else { "!" }).as_bytes());
        match &line.value {
            Ok(object) => serde_json::to_writer(&mut self.text, object)?,
            Err(bad) => serde_json::to_writer(&mut self.text, bad)?,
        }
        self.text.push(b'\n');
        self.lines += 1;
        self.list_items += size.list_items;
        Ok(())
    }

    pub(crate) fn is_full(&self) -> bool {
        self.lines >= LINES || self.text.len() >= BYTES || self.list_items >= LIST_ITEMS
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.text.len() as u64
    }

    pub(crate) fn packed(&self) -> Bytes {
        lz4_flex::compress_prepend_size(&self.text).into()
    }

    pub(crate) fn path(task: &Task, index: u64) -> String {
        format!("{}/lines-{index}", task.folder())
    }

    pub(crate) async fn read(store: &Store, task: &Task, index: u64) -> Result<Self> {
        let path = Self::path(task, index);
        let missing = || Error::new(ErrorKind::Unavailable, format!("The import's file lines-{index} is missing."));
        let packed = store.blobs.get(&path).await?.ok_or_else(missing)?;
        let text = lz4_flex::decompress_size_prepended(&packed).map_err(Error::internal)?;
        Ok(Self { lines: text.iter().filter(|byte| **byte == b'\n').count(), text, list_items: 0 })
    }

    /// The index of the last batch that has been stored so far, and the number of its last line.
    pub(crate) async fn last_stored(store: &Store, task: &Task) -> Result<Option<(u64, u64)>> {
        let blobs = store.blobs.list(&task.folder()).await?;
        let indexes = blobs.iter().filter_map(|blob| blob.path.rsplit_once("/lines-")?.1.parse().ok());
        let Some(index) = indexes.max() else { return Ok(None) };
        let batch = Self::read(store, task, index).await?;
        let last_line = batch.lines_from(batch.lines.saturating_sub(1)).next().transpose()?;
        Ok(last_line.map(|line| (index, line.number)))
    }

    /// The lines from `offset` on, each parsed when it is reached.
    pub(crate) fn lines_from(&self, offset: usize) -> impl Iterator<Item = Result<Line>> {
        let parse = |text: &[u8]| {
            let (number, json) = str::from_utf8(text).ok()?.split_once('\t')?;
            let value = match json.strip_prefix('!') {
                Some(bad) => Err(serde_json::from_str(bad).ok()?),
                None => Ok(serde_json::from_str(json).ok()?),
            };
            Some(Line { number: number.parse().ok()?, value })
        };
        let lines = self.text.split(|byte| *byte == b'\n').take(self.lines).skip(offset);
        lines.map(move |text| parse(text).ok_or_else(|| Error::internal("A stored batch of lines is damaged.")))
    }
}

/// What a file's lines are about. A parent may come later in the file, but must come. A line takes 16 bytes here,
/// however many parents it names.
#[derive(Default)]
pub(crate) struct BatchRelatives {
    defined: Vec<u64>,
    names_parents: bool,
    subjects: Vec<u64>,
}

/// A set of fingerprints that the splitter leaves for the apply worker.
#[derive(Default)]
pub(crate) struct Fingerprints(Vec<u64>);

/// The names of such sets: the concepts of a file that may be parents, and the keys of a statement's own items.
pub(crate) const PARENTS: &str = "parents";
pub(crate) const KEYS: &str = "keys";

/// It is the same for all spellings of a code that look alike.
pub(crate) fn concept_fingerprint(source: &RepoUrl, code: &str) -> u64 {
    fingerprint(&[&source.concept(&clean(code))])
}

/// A hash of the fields that say which resource a line is about, in whichever order they stand.
fn subject(object: &Object) -> u64 {
    let names_it = |field: &str| {
        matches!(
            field,
            "type" | "id" | "owner" | "source" | "source_url" | "collection" | "collection_url" | "map_type"
        ) || field.starts_with("from_")
            || field.starts_with("to_")
    };
    let hash = |(field, value): (&String, &Value)| match value {
        Value::String(text) => FixedState::default().hash_one((field, clean(text))),
        other => FixedState::default().hash_one((field, other)),
    };
    object.iter().filter(|(field, _)| names_it(field)).fold(0, |all, entry| all ^ hash(entry))
}

impl BatchRelatives {
    pub(crate) fn learn(&mut self, object: &Object) {
        let kind = line::type_of(object);
        if kind != Some("Reference") {
            self.subjects.push(subject(object));
        }
        if kind != Some("Concept") {
            return;
        }
        if let (Ok(source), Some(Ok(id))) = (line::repo_of(object, RepoKind::Source), object.get("id").map(text_of)) {
            self.defined.push(concept_fingerprint(&source, &id));
        }
        self.names_parents |= object.contains_key("parent_concept_urls") || object.contains_key("parent_concept_url");
    }

    /// Whether several lines are about one resource.
    pub(crate) fn has_repeats(&mut self) -> bool {
        self.subjects.sort_unstable();
        self.subjects.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// The concepts that may be another's parent, sorted.
    pub(crate) fn into_parents(self) -> Vec<u64> {
        let mut parents = if self.names_parents { self.defined } else { Vec::new() };
        parents.sort_unstable();
        parents
    }
}

impl Fingerprints {
    pub(crate) async fn save(store: &Store, task: &Task, name: &str, sorted: Vec<u64>) -> Result<()> {
        let bytes = sorted.into_iter().flat_map(u64::to_le_bytes).collect();
        store.blobs.put(&format!("{}/{name}", task.folder()), bytes).await
    }

    /// `None` if the set was not stored.
    pub(crate) async fn read(store: &Store, task: &Task, name: &str) -> Result<Option<Self>> {
        let bytes = store.blobs.get(&format!("{}/{name}", task.folder())).await?;
        Ok(bytes.map(|bytes| Self(bytes.as_chunks::<8>().0.iter().copied().map(u64::from_le_bytes).collect())))
    }

    pub(crate) fn has(&self, fingerprint: u64) -> bool {
        self.0.binary_search(&fingerprint).is_ok()
    }
}
