//! The JSON of an export, as a series of chunks that can be rendered one at a time and in any process.

use crc32fast::Hasher;
use futures::future::BoxFuture;
use serde::Serialize;
use termvault_model::{
    Concept, Error, Mapping, Reference, Resource, Result, Revision, Row,
    query::{Query, Window},
};
use termvault_service::{
    Contents, Repository, Snapshot,
    exports::ExportContents,
    heavy,
    listing::{Facets, Located, Request},
};

use crate::{
    content::{embedded::left_open, shown::Shown},
    wire::{Form, ReferenceReply, VersionReply},
};

const CHUNK_ITEMS: usize = 500;
/// A chunk is rendered in memory, so it ends early once its items weigh this much.
const CHUNK_BYTES: usize = 1 << 20;

pub(crate) enum Chunk {
    Text(String),
    /// With whether it goes on a list that an earlier chunk began.
    Items(Box<dyn Items>, bool),
}

pub(crate) trait Items: Send + Sync {
    /// The items as JSON, each after a comma.
    fn render<'a>(&'a self, snapshot: &'a Snapshot) -> BoxFuture<'a, Result<Vec<u8>>>;

    /// Feeds the hasher with which revisions these are.
    fn identify(&self, hasher: &mut Hasher);
}

fn after_commas(items: impl IntoIterator<Item = impl Serialize>) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for item in items {
        text.push(b',');
        serde_json::to_writer(&mut text, &item).map_err(Error::internal)?;
    }
    Ok(text)
}

fn identify<T>(row: &Revision<T>, hasher: &mut Hasher) {
    hasher.update(&row.number.get().to_le_bytes());
    hasher.update(&row.seq.to_le_bytes());
}

/// Concepts or mappings, which are read only when their turn comes.
struct Content<T> {
    items: Vec<Located<T>>,
    revisions: Hasher,
}

impl<T: Shown> Items for Content<T> {
    fn render<'a>(&'a self, snapshot: &'a Snapshot) -> BoxFuture<'a, Result<Vec<u8>>> {
        Box::pin(async { after_commas(T::show(snapshot, &Located::read_all(&self.items)?, Form::Detail).await?) })
    }

    fn identify(&self, hasher: &mut Hasher) {
        hasher.combine(&self.revisions);
    }
}

/// Reads the items a chunk's worth at a time, to learn their weights and revisions.
fn content_chunks<T: Shown>(mut rest: &[Located<T>]) -> Result<Vec<Box<dyn Items>>> {
    let mut chunks: Vec<Box<dyn Items>> = Vec::new();
    while !rest.is_empty() {
        let mut revisions = Hasher::new();
        let (mut length, mut bytes) = (0, 0);
        while length < rest.len().min(CHUNK_ITEMS) && bytes < CHUNK_BYTES {
            let row = rest[length].read()?.row;
            identify(&row, &mut revisions);
            (length, bytes) = (length + 1, bytes + row.weight());
        }
        let (items, after) = rest.split_at(length);
        chunks.push(Box::new(Content { items: items.to_vec(), revisions }));
        rest = after;
    }
    Ok(chunks)
}

impl Items for (Repository, Vec<(Row<Reference>, [usize; 2])>) {
    fn render<'a>(&'a self, _: &'a Snapshot) -> BoxFuture<'a, Result<Vec<u8>>> {
        Box::pin(async {
            after_commas(self.1.iter().map(|(row, counts)| ReferenceReply::new(&self.0, row, *counts, Form::Detail)))
        })
    }

    fn identify(&self, hasher: &mut Hasher) {
        self.1.iter().for_each(|(row, _)| identify(row, hasher));
    }
}

fn reference_chunks(repo: &Repository, mut rest: &[(Row<Reference>, [usize; 2])]) -> Vec<Box<dyn Items>> {
    let mut chunks: Vec<Box<dyn Items>> = Vec::new();
    while !rest.is_empty() {
        let mut bytes = 0;
        let has_room = |(row, _): &&(Row<Reference>, _)| {
            let before = bytes;
            bytes += row.weight();
            before < CHUNK_BYTES
        };
        let (items, after) = rest.split_at(rest.iter().take(CHUNK_ITEMS).take_while(has_room).count());
        chunks.push(Box::new((repo.clone(), items.to_vec())));
        rest = after;
    }
    chunks
}

impl Chunk {
    pub(crate) async fn render(&self, snapshot: &Snapshot) -> Result<Vec<u8>> {
        match self {
            Self::Text(text) => Ok(text.clone().into_bytes()),
            Self::Items(items, continues) => Ok(items.render(snapshot).await?.split_off(usize::from(!continues))),
        }
    }
}

#[derive(Default)]
pub(crate) struct Document(pub(crate) Vec<Chunk>);

impl Document {
    fn text(&mut self, text: impl Into<String>) {
        self.0.push(Chunk::Text(text.into()));
    }

    fn items(&mut self, field: &str, chunks: Vec<Box<dyn Items>>) {
        self.text(format!(",\"{field}\":["));
        self.0.extend(chunks.into_iter().enumerate().map(|(index, items)| Chunk::Items(items, index > 0)));
        self.text("]");
    }

    /// A checksum of which items lie in which chunk. A run may go on from another's chunks only if theirs agree.
    pub(super) fn layout(&self) -> u32 {
        let mut hasher = Hasher::new();
        for chunk in &self.0 {
            if let Chunk::Items(items, _) = chunk {
                items.identify(&mut hasher);
            }
            hasher.update(b";");
        }
        hasher.finalize()
    }

    async fn content<T: Shown>(&mut self, snapshot: &Snapshot, contents: &Contents, query: &Query) -> Result<()> {
        let request = Request { query: query.clone(), window: Window::ALL, facets: Facets::Only(&[]) };
        let listing = snapshot.locate_contents::<T>(contents, request).await?;
        self.items(T::CONTENT.segment(), heavy::run(move || content_chunks(&listing.items)).await??);
        Ok(())
    }

    /// A version's export, but for the closing field and brace.
    pub(crate) async fn export(snapshot: &Snapshot, whole: &ExportContents) -> Result<Self> {
        let ExportContents { repo, contents, references, .. } = whole;
        let mut document = Self::default();
        document.text(left_open(&VersionReply::new(snapshot, repo, Form::Detail, false))?);
        let query = Query { include_retired: true, ..Query::default() };
        document.content::<Concept>(snapshot, contents, &query).await?;
        if !repo.is_source() {
            document.items("references", reference_chunks(repo, references));
        }
        document.content::<Mapping>(snapshot, contents, &query).await?;
        Ok(document)
    }
}
