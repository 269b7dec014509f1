//! Lists of every kind of resource: searched, filtered, counted, ordered and paged by one piece of code.

mod attributes;
mod facets;
mod fields;
mod filter;
mod kinds;
mod order;
mod text;

use std::sync::Arc;

pub use facets::Facet;
pub use fields::{Field, Listed};
use termvault_model::{
    Result, Row,
    query::{Query, Window},
};
use termvault_store::{Catalog, Set, catalog::Layer, search::Bits};

use crate::{Contents, Found, Snapshot, SourcePart, heavy};

#[derive(Clone)]
pub struct Request {
    pub query: Query,
    pub window: Window,
    pub facets: Facets,
}

/// Which fields' values are to be counted.
#[derive(Clone, Copy)]
pub enum Facets {
    All,
    Only(&'static [&'static str]),
}

impl Facets {
    pub fn is_all(self) -> bool {
        matches!(self, Self::All)
    }
}

pub struct Listing<I> {
    pub total: usize,
    pub items: Vec<I>,
    /// For a search: the score of each item, and the best score of all.
    pub scores: Option<(Vec<u32>, u32)>,
    pub facets: Vec<Facet>,
}

/// What a row's fields may depend on, beside the row.
pub struct RowContext {
    snapshot: Snapshot,
    part: Option<SourcePart>,
}

struct RowsInContext<T> {
    set: Set<T>,
    context: RowContext,
}

/// The rows of one segment that are still in the running.
struct Candidates<'a, T> {
    row_set: usize,
    context: &'a RowContext,
    layer: &'a Layer<T>,
    rows: Bits,
    /// By place. Empty unless there is a search.
    scores: Vec<u32>,
    /// For each filter on a field, the rows that it lets through.
    passing: Vec<Bits>,
}

impl<I> Listing<I> {
    /// A page of items that are in their order already.
    pub fn of(items: Vec<I>, window: Window) -> Self {
        Self { total: items.len(), items: window.of(items), scores: None, facets: Vec::new() }
    }

    pub fn map<J>(self, convert: impl FnMut(I) -> J) -> Listing<J> {
        let Self { total, items, scores, facets } = self;
        Listing { total, items: items.into_iter().map(convert).collect(), scores, facets }
    }
}

impl Snapshot {
    /// Lists owners, repositories, versions or references. The set holds only what the caller may see.
    pub async fn list<T: Listed>(&self, set: Set<T>, request: Request) -> Result<Listing<Row<T>>> {
        let context = RowContext { snapshot: self.clone(), part: None };
        Ok(run_aside(vec![RowsInContext { set, context }], request).await?.map(|(_, row)| row))
    }

    pub async fn list_contents<T: Listed>(&self, contents: &Contents, request: Request) -> Result<Listing<Found<T>>> {
        let row_set = |part: &SourcePart| RowsInContext {
            set: part.held.set::<T>().clone(),
            context: RowContext { snapshot: self.clone(), part: Some(part.clone()) },
        };
        let mut listing = run_aside(contents.parts.iter().map(row_set).collect(), request).await?;
        if let Some(repo) = &contents.repo {
            let fixed: &[&str] =
                if repo.is_source() { &["source", "owner", "ownerType", "collection"] } else { &["collection"] };
            listing.facets.retain(|facet| !fixed.contains(&facet.name));
        }
        Ok(listing.map(|(row_set, row)| contents.parts[row_set].found(&row)))
    }
}

impl RowContext {
    fn held(&self) -> Option<&Arc<Catalog>> {
        self.part.as_ref().map(|part| &part.held)
    }
}

/// A first search builds indexes, which takes too long for a thread that serves other requests.
async fn run_aside<T: Listed>(row_sets: Vec<RowsInContext<T>>, request: Request) -> Result<Listing<(usize, Row<T>)>> {
    heavy::run(move || run(&row_sets, &request)).await?
}

fn run<T: Listed>(row_sets: &[RowsInContext<T>], request: &Request) -> Result<Listing<(usize, Row<T>)>> {
    let Request { query, window, facets } = request;
    let order = order::Order::<T>::read(query, row_sets.len())?;
    let choices = filter::choices::<T>(query)?;
    let mut runs: Vec<Candidates<T>> = Vec::new();
    for (row_set, RowsInContext { set, context }) in row_sets.iter().enumerate() {
        runs.extend(set.layers().iter().map(|layer| Candidates {
            row_set,
            context,
            layer,
            rows: Bits::live(layer),
            scores: Vec::new(),
            passing: Vec::new(),
        }));
    }
    if let Some(text) = &query.text {
        text::search(&mut runs, text)?;
    }
    attributes::narrow(&mut runs, &query.extras)?;
    for run in &mut runs {
        filter::by_time(run, query);
        run.passing = filter::passing(run, &choices);
    }
    let facets = facets::count(&runs, &choices, *facets);
    for run in &mut runs {
        filter::by_fields(run, query.include_retired);
    }
    let page = order.page(&runs, *window);
    let best = || runs.iter().flat_map(|run| run.rows.descending(0).map(|place| run.scores[place])).max().unwrap_or(0);
    Ok(Listing {
        total: runs.iter().map(|run| run.rows.count()).sum(),
        scores: query
            .text
            .as_ref()
            .map(|_| (page.iter().map(|(run, place)| runs[*run].scores[*place]).collect(), best())),
        items: page
            .iter()
            .map(|(run, place)| (runs[*run].row_set, runs[*run].layer.segment.rows()[*place].clone()))
            .collect(),
        facets,
    })
}
