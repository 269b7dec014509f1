//! Lists of every kind of resource: searched, filtered, counted, ordered and paged by one piece of code.

mod attributes;
mod facets;
mod fields;
mod filter;
mod joins;
mod kinds;
mod lineage;
mod order;
pub(crate) mod picking;
mod properties;
mod recipe;
mod text;

use std::sync::Arc;

pub use attributes::attribute_names;
pub use facets::Facet;
pub use fields::{Field, Listed};
pub(crate) use kinds::{BOTH_PLACES, TO_PLACE};
use termvault_model::{
    Result, Row,
    query::{Query, Window},
};
use termvault_store::{
    Catalog, Set, Stored,
    catalog::Layer,
    search::{Bits, Matcher},
    segment::{ReadAhead, Segment, key_hash},
};

use crate::{Contents, Found, Repository, Snapshot, Source, SourcePart, heavy};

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
    /// The source whose file is being written, which has no part.
    writing: Option<Repository>,
}

/// Where a listed row is. It takes little memory, however large the row is.
pub struct Located<T> {
    source: Arc<Source>,
    segment: Arc<Segment<T>>,
    place: usize,
}

impl<T> Clone for Located<T> {
    fn clone(&self) -> Self {
        Self { source: self.source.clone(), segment: self.segment.clone(), place: self.place }
    }
}

impl<T: Stored> Located<T> {
    /// It may block, as may `read_all`.
    pub fn read(&self) -> Result<Found<T>> {
        Ok(Found { source: self.source.clone(), row: self.segment.row(self.place)? })
    }

    pub fn read_all(located: &[Self]) -> Result<Vec<Found<T>>> {
        let mut ahead = ReadAhead::default();
        located.iter().for_each(|row| ahead.row(&row.segment, row.place));
        ahead.fetch();
        located.iter().map(Self::read).collect()
    }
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
    /// The same for each filter on a property.
    passing_properties: Vec<Bits>,
}

impl<I> Listing<I> {
    /// A page of items that are in their order already.
    pub fn of(items: Vec<I>, window: Window) -> Self {
        Self { total: items.len(), items: window.of(items), scores: None, facets: Vec::new() }
    }

    fn with_items<J>(self, items: Vec<J>) -> Listing<J> {
        Listing { total: self.total, items, scores: self.scores, facets: self.facets }
    }

    pub fn map<J>(self, convert: impl FnMut(I) -> J) -> Listing<J> {
        let Self { total, items, scores, facets } = self;
        Listing { total, items: items.into_iter().map(convert).collect(), scores, facets }
    }
}

impl Snapshot {
    /// Lists owners, repositories, versions or references. The set holds only what the caller may see.
    pub async fn list<T: Listed>(&self, set: Set<T>, request: Request) -> Result<Listing<Row<T>>> {
        let row_sets =
            [RowsInContext { set, context: RowContext { snapshot: self.clone(), part: None, writing: None } }];
        let list = move || {
            let listing = run(&row_sets, &request)?;
            let rows =
                listing.items.iter().map(|(_, layer, place)| layer.segment.row(*place)).collect::<Result<_>>()?;
            Ok(listing.with_items(rows))
        };
        heavy::run(list).await?
    }

    pub async fn list_contents<T: Listed>(&self, contents: &Contents, request: Request) -> Result<Listing<Found<T>>> {
        let list = self.locating(contents, request);
        heavy::run(move || {
            list().and_then(|listing| Located::read_all(&listing.items).map(|rows| listing.with_items(rows)))
        })
        .await?
    }

    /// The same without reading the rows, for a window that may hold a whole source.
    pub async fn locate_contents<T: Listed>(
        &self,
        contents: &Contents,
        request: Request,
    ) -> Result<Listing<Located<T>>> {
        heavy::run(self.locating(contents, request)).await?
    }

    /// The work of a list. It reads files and may build indexes, which takes too long for a thread that serves others.
    fn locating<T: Listed>(
        &self,
        contents: &Contents,
        request: Request,
    ) -> impl FnOnce() -> Result<Listing<Located<T>>> + use<T> {
        let row_set = |part: &SourcePart| RowsInContext {
            set: part.held.set::<T>().clone(),
            context: RowContext { snapshot: self.clone(), part: Some(part.clone()), writing: None },
        };
        let row_sets: Vec<_> = contents.parts.iter().map(row_set).collect();
        let sources: Vec<_> = contents.parts.iter().map(|part| part.source.clone()).collect();
        let fixed_facets: &[&str] = match &contents.repo {
            Some(repo) if repo.is_source() => &["source", "owner", "ownerType", "collection"],
            Some(_) => &["collection"],
            None => &[],
        };
        move || {
            let mut listing = run(&row_sets, &request)?;
            listing.facets.retain(|facet| !fixed_facets.contains(&facet.name.as_str()));
            Ok(listing.map(|(row_set, layer, place)| Located {
                source: sources[row_set].clone(),
                segment: layer.segment.clone(),
                place,
            }))
        }
    }
}

impl RowContext {
    /// For writing a ledger's files. With its source, they hold the order of display names too.
    pub(crate) fn for_files(snapshot: Snapshot, source: Option<Repository>) -> Self {
        Self { snapshot, part: None, writing: source }
    }

    fn held(&self) -> Option<&Arc<Catalog>> {
        self.part.as_ref().map(|part| &part.held)
    }

    fn source(&self) -> Option<&Repository> {
        self.part.as_ref().map(|part| &part.source.repo).or(self.writing.as_ref())
    }
}

/// Each item is the index of its set of rows, its layer and its place.
fn run<'a, T: Listed>(
    row_sets: &'a [RowsInContext<T>],
    request: &Request,
) -> Result<Listing<(usize, &'a Layer<T>, usize)>> {
    let Request { query, window, facets } = request;
    let order = order::Order::<T>::read(query, row_sets.len())?;
    let choices = filter::choices::<T>(query)?;
    let matcher = query.text.as_ref().map(|text| Matcher::new(text, false)).transpose()?;
    let mut runs: Vec<Candidates<T>> = Vec::new();
    for (row_set, RowsInContext { set, context }) in row_sets.iter().enumerate() {
        runs.extend(set.layers().iter().map(|layer| Candidates {
            row_set,
            context,
            layer,
            rows: layer.live_rows(),
            scores: Vec::new(),
            passing: Vec::new(),
            passing_properties: Vec::new(),
        }));
    }
    read_ahead(&runs, request, &order, &choices, matcher.as_ref());
    if let Some(matcher) = &matcher {
        text::search(&mut runs, matcher)?;
    }
    attributes::narrow(&mut runs, &query.extras)?;
    runs.iter_mut().try_for_each(|run| filter::by_time(run, query))?;
    filter::note_passing(&mut runs, &choices)?;
    runs.iter_mut().try_for_each(|run| properties::note_passing(run, &query.properties))?;
    let mut counted = facets::count(&runs, &choices, *facets)?;
    if facets.is_all() {
        counted.extend(properties::facets(&runs, &query.properties)?);
    }
    runs.iter_mut().try_for_each(|run| filter::by_fields(run, query.include_retired))?;
    let page = order.page(&runs, *window)?;
    let best = || runs.iter().flat_map(|run| run.rows.ones().map(|place| run.scores[place])).max().unwrap_or(0);
    Ok(Listing {
        total: runs.iter().map(|run| run.rows.count_ones(..)).sum(),
        scores: matcher.map(|_| (page.iter().map(|(run, place)| runs[*run].scores[*place]).collect(), best())),
        items: page.iter().map(|(run, place)| (runs[*run].row_set, runs[*run].layer, *place)).collect(),
        facets: counted,
    })
}

/// Fetches in one round trip what the steps of a list will read of distant files.
fn read_ahead<T: Listed>(
    runs: &[Candidates<T>],
    request: &Request,
    order: &order::Order<T>,
    choices: &filter::Choices<T>,
    matcher: Option<&Matcher>,
) {
    let mut ahead = ReadAhead::default();
    for run in runs.iter().filter(|run| run.context.held().is_some_and(|held| held.has_distant_files())) {
        let segment = &run.layer.segment;
        ahead.part(segment, &filter::hidden_rows());
        order.read_ahead(run, &mut ahead);
        if let Some(matcher) = matcher {
            matcher.read_ahead(&mut ahead, segment);
            T::read_ahead_for_links(run.context, matcher, &mut ahead);
        }
        request
            .query
            .extras
            .iter()
            .for_each(|filter| ahead.shard(segment, &attributes::Attributes, key_hash(&filter.path)));
        let fields = choices.iter().map(|(field, _)| *field).chain(facets::wanted_fields(request.facets));
        fields.for_each(|field| field.read_ahead(segment, run.context, &mut ahead));
    }
    ahead.fetch();
}
