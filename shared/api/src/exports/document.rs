//! The JSON of an export, as a series of chunks that can be rendered one at a time and in any process.

use termvault_model::{
    Concept, Error, Mapping, Result,
    input::Object,
    query::{Query, Window},
};
use termvault_service::{
    Contents, Found, Repository, Snapshot,
    listing::{Facets, Request},
};

use crate::{
    content::{Shown, pages::batches},
    wire::{self, Form},
};

const CHUNK_ITEMS: usize = 500;

pub(crate) enum Chunk {
    Text(String),
    /// With whether it goes on a list that an earlier chunk began.
    Items(Box<dyn Items>, bool),
}

pub(crate) trait Items: Send + Sync {
    fn render<'a>(&'a self, snapshot: &'a Snapshot) -> futures::future::BoxFuture<'a, Result<Vec<Object>>>;
}

impl<T: Shown> Items for (Vec<Found<T>>, Form) {
    fn render<'a>(&'a self, snapshot: &'a Snapshot) -> futures::future::BoxFuture<'a, Result<Vec<Object>>> {
        Box::pin(T::show(snapshot, &self.0, self.1))
    }
}

impl Items for (Repository, Vec<(termvault_model::Row<termvault_model::Reference>, [usize; 2])>) {
    fn render<'a>(&'a self, _: &'a Snapshot) -> futures::future::BoxFuture<'a, Result<Vec<Object>>> {
        Box::pin(async {
            Ok(self.1.iter().map(|(row, counts)| wire::reference(&self.0, row, *counts, Form::Detail)).collect())
        })
    }
}

impl Chunk {
    pub(crate) async fn render(&self, snapshot: &Snapshot) -> Result<Vec<u8>> {
        let (items, continues) = match self {
            Self::Text(text) => return Ok(text.clone().into_bytes()),
            Self::Items(items, continues) => (items.render(snapshot).await?, *continues),
        };
        let mut text = Vec::new();
        for (index, item) in items.into_iter().enumerate() {
            text.extend((continues || index > 0).then_some(b','));
            serde_json::to_writer(&mut text, &item).map_err(Error::internal)?;
        }
        Ok(text)
    }
}

#[derive(Default)]
pub(crate) struct Document(pub(crate) Vec<Chunk>);

impl Document {
    /// An object that is left open for more fields.
    fn opening(head: Object) -> Self {
        let mut text = serde_json::Value::from(head).to_string();
        text.pop();
        Self(vec![Chunk::Text(text)])
    }

    fn text(&mut self, text: impl Into<String>) {
        self.0.push(Chunk::Text(text.into()));
    }

    fn items<I: Clone, C: Items + 'static>(&mut self, field: Option<&str>, items: &[I], chunk: impl Fn(Vec<I>) -> C) {
        self.text(field.map_or("[".into(), |field| format!(",\"{field}\":[")));
        self.0.extend(
            items
                .chunks(CHUNK_ITEMS)
                .enumerate()
                .map(|(index, items)| Chunk::Items(Box::new(chunk(items.to_vec())), index > 0)),
        );
        self.text("]");
    }

    async fn content<T: Shown>(&mut self, snapshot: &Snapshot, contents: &Contents, query: &Query) -> Result<()> {
        let request = Request { query: query.clone(), window: Window::ALL, facets: Facets::Only(&[]) };
        let listing = snapshot.list_contents::<T>(contents, request).await?;
        self.text(format!(",\"{}\":[", T::CONTENT.segment()));
        for (index, items) in batches(&listing.items, CHUNK_ITEMS).enumerate() {
            self.0.push(Chunk::Items(Box::new((items.to_vec(), Form::Detail)), index > 0));
        }
        self.text("]");
        Ok(())
    }

    /// A version's export, but for the closing field and brace.
    pub(crate) async fn export(snapshot: &Snapshot, repo: &Repository, contents: &Contents) -> Result<Self> {
        let mut document = Self::opening(wire::version(snapshot, repo, Form::Detail, false));
        let query = Query { include_retired: true, ..Query::default() };
        document.content::<Concept>(snapshot, contents, &query).await?;
        if !repo.is_source() {
            let (catalog, counts) = (snapshot.catalog_of(repo).await?, contents.reference_counts());
            let mut references: Vec<_> = catalog
                .references
                .iter()
                .map(|row| (row.clone(), counts.get(&row.number).copied().unwrap_or_default()))
                .collect();
            references.sort_by_key(|(row, _)| std::cmp::Reverse(row.position()));
            document.items(Some("references"), &references, |items| (repo.clone(), items));
        }
        document.content::<Mapping>(snapshot, contents, &query).await?;
        Ok(document)
    }
}
