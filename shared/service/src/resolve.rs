//! Looks up the concepts at the ends of mappings.
//!
//! An end in the mapping's own source is read in the state that the mapping was read in. An end of a copied mapping is
//! looked for in the collection's other copies. Any other is read at HEAD of its source, if the caller may read that.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use futures::future::try_join_all;
use termvault_model::{
    Code, Concept, Mapping, Number, Result, Row, Seq,
    mapping::{End, Place},
};

use crate::{Found, Repository, Right, Snapshot, Source};

/// Beyond so many codes of one source, loading its catalog is cheaper than asking for each.
const POINT_READS: usize = 64;

type State = (Number, Seq);

/// What is known of the ends of some mappings.
#[derive(Default)]
pub struct Ends {
    /// For the state that a mapping was read in, where each other place leads.
    places: HashMap<State, HashMap<Place, Option<Arc<Source>>>>,
    concepts: HashMap<(State, Code), Row<Concept>>,
}

#[derive(Clone, Copy, Default)]
pub struct Resolved<'a> {
    pub source: Option<&'a Repository>,
    pub concept: Option<&'a Row<Concept>>,
}

impl Ends {
    fn source<'a>(&'a self, end: &End, home: &'a Arc<Source>) -> Option<&'a Arc<Source>> {
        match end.place {
            Place::Home => Some(home),
            _ => self.places.get(&home.state())?.get(&end.place)?.as_ref(),
        }
    }

    pub fn of<'a>(&'a self, end: &End, home: &'a Arc<Source>) -> Resolved<'a> {
        let source = self.source(end, home);
        let concept = source.and_then(|source| self.concepts.get(&(source.state(), end.code.clone())));
        Resolved { source: source.map(|source| &source.repo), concept }
    }
}

impl Snapshot {
    /// The source that an end of a mapping of `home` lies in.
    pub fn source_at_end(&self, end: &End, home: &Repository) -> Option<Repository> {
        match &end.place {
            Place::Home => Some(home.clone()),
            Place::Repo(_) => self.repo_for(Right::Read, &end.repo(&home.url)?).ok(),
            Place::System(url) => self.by_canonical_url(url).into_iter().find(Repository::is_source),
            Place::Unknown => None,
        }
    }

    /// The copy that an end of a copied mapping lies in.
    fn copy_at_end(&self, end: &End, home: &Source) -> Option<Source> {
        let collection = home.copied_in.as_ref()?;
        let url = end.repo(&home.repo.url)?;
        let copy = collection.settings().copies.iter().find(|copy| copy.url == url)?;
        Some(self.copied_source(collection, copy))
    }

    /// Finds the source of each end that lies outside its mapping's own.
    async fn places(&self, mappings: &[Found<Mapping>]) -> Result<Ends> {
        let mut ends = Ends::default();
        let mut at_head = Vec::new();
        for Found { source: home, row } in mappings {
            let places = ends.places.entry(home.state()).or_default();
            for end in [&row.from, &row.to] {
                if end.place == Place::Home || places.contains_key(&end.place) {
                    continue;
                }
                let copy = self.copy_at_end(end, home);
                if copy.is_none() {
                    at_head.extend(self.source_at_end(end, &home.repo).map(|repo| (home.state(), &end.place, repo)));
                }
                places.insert(end.place.clone(), copy.map(Arc::new));
            }
        }
        self.read_heads(&at_head.iter().map(|(.., repo)| repo.number()).collect::<Vec<_>>()).await?;
        for (home, place, repo) in at_head {
            let source = Arc::new(self.source(&repo).await?);
            ends.places.entry(home).or_default().insert(place.clone(), Some(source));
        }
        Ok(ends)
    }

    pub async fn ends(&self, mappings: &[Found<Mapping>]) -> Result<Ends> {
        let mut ends = self.places(mappings).await?;
        let mut wanted: HashMap<State, (Arc<Source>, HashSet<&Code>)> = HashMap::default();
        for Found { source: home, row } in mappings {
            for end in [&row.from, &row.to] {
                if let Some(source) = ends.source(end, home).filter(|source| source.seq > 0) {
                    let (_, codes) =
                        wanted.entry(source.state()).or_insert_with(|| (source.clone(), HashSet::default()));
                    codes.insert(&end.code);
                }
            }
        }
        for (state, (mut source, codes)) in wanted {
            if source.catalog.is_none() && codes.len() > POINT_READS {
                source = Arc::new(self.loaded(Source::clone(&source)).await?);
            }
            let reads: Vec<_> = codes.into_iter().map(|code| source.get::<Concept>(code)).collect();
            let rows = try_join_all(reads).await?.into_iter().flatten();
            ends.concepts.extend(rows.map(|row| ((state, row.id.clone()), row)));
        }
        Ok(ends)
    }
}
