//! Looks up the concepts at the ends of mappings.
//!
//! An end in the mapping's own source is read in the state that the mapping was read in. An end of a copied mapping is
//! looked for in the collection's other copies. Any other is read at HEAD of its source, if the caller may read that.
//! For a mapping that is read in a version, this is HEAD as it stood when the version was made.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use futures::future::try_join_all;
use termvault_model::{
    Code, Concept, LedgerNumber, Mapping, Result, Row, Seq, VersionNumber,
    collection::System,
    mapping::{End, Place},
};

use crate::{Found, Moment, Repository, Right, Snapshot, Source};

/// Beyond so many codes of one source, loading its catalog is cheaper than asking for each.
const POINT_READS: usize = 64;

/// A ledger and one of its commits, with the number of the version that it is read in.
type LedgerAtCommit = ((LedgerNumber, Seq), Option<VersionNumber>);

fn reading(source: &Source) -> LedgerAtCommit {
    (source.state(), source.within.as_ref().map(|version| version.number))
}

/// What is known of the ends of some mappings.
#[derive(Default)]
pub struct Ends {
    /// For the state that a mapping was read in, where each other place leads.
    places: HashMap<LedgerAtCommit, HashMap<Place, Option<Arc<Source>>>>,
    concepts: HashMap<(LedgerAtCommit, Code), Row<Concept>>,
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
            _ => self.places.get(&reading(home))?.get(&end.place)?.as_ref(),
        }
    }

    pub fn concept(&self, end: &End, home: &Arc<Source>) -> Option<Found<Concept>> {
        Some(Found { source: self.source(end, home)?.clone(), row: self.of(end, home).concept?.clone() })
    }

    pub fn of<'a>(&'a self, end: &End, home: &'a Arc<Source>) -> Resolved<'a> {
        let source = self.source(end, home);
        let concept = source.and_then(|source| self.concepts.get(&(reading(source), end.code.clone())));
        Resolved { source: source.map(|source| &source.repo), concept }
    }
}

/// The URL of a place outside the mapping's own source.
fn system_at(place: &Place) -> Option<System> {
    match place {
        Place::Repo(url) | Place::System(url) => Some(System { url: url.as_ref().into(), version: None }),
        Place::Home | Place::Unknown => None,
    }
}

impl Snapshot {
    /// The source that an end of a mapping of `home` lies in today.
    pub fn source_at_end(&self, end: &End, home: &Repository) -> Option<Repository> {
        match &end.place {
            Place::Home => Some(home.clone()),
            Place::Repo(_) => self.repo_for(Right::Read, &end.repo(&home.url)?).ok(),
            Place::System(url) => self.by_canonical_url(url).into_iter().find(Repository::is_source),
            Place::Unknown => None,
        }
    }

    /// The source that an end lay in at the moment in which its mapping is read.
    fn source_at_moment(&self, end: &End, home: &Source, moment: &Moment) -> Option<Repository> {
        if home.within.is_none() {
            return self.source_at_end(end, &home.repo);
        }
        let source = moment.source_named(&system_at(&end.place)?, home.repo.row.owner)?;
        self.may(Right::Read, &source.row).then_some(source)
    }

    /// The copy that an end of a copied mapping lies in.
    fn copy_at_end(&self, end: &End, home: &Source) -> Option<Source> {
        let collection = home.copied_in.as_ref()?;
        let url = end.repo(&home.repo.url)?;
        let copy = collection.settings().copies.iter().find(|copy| copy.url == url)?;
        Some(self.copied_source(collection, copy))
    }

    /// Finds the source of each end, and no concepts.
    pub async fn places(&self, mappings: &[Found<Mapping>]) -> Result<Ends> {
        let mut homes: HashMap<LedgerAtCommit, (&Arc<Source>, HashMap<&Place, &End>)> = HashMap::default();
        for Found { source: home, row } in mappings {
            for end in [&row.from, &row.to].into_iter().filter(|end| end.place != Place::Home) {
                let (_, outside) = homes.entry(reading(home)).or_insert_with(|| (home, HashMap::default()));
                outside.insert(&end.place, end);
            }
        }
        let mut ends = Ends::default();
        for (key, (home, outside)) in homes {
            ends.places.insert(key, self.sources_of(home, outside.into_values().collect()).await?);
        }
        Ok(ends)
    }

    /// Where each of these ends of mappings of `home` leads.
    async fn sources_of(&self, home: &Arc<Source>, ends: Vec<&End>) -> Result<HashMap<Place, Option<Arc<Source>>>> {
        let moment = self.moment(home.within.as_ref()).await?;
        let mut sources = HashMap::default();
        let mut others = Vec::new();
        for end in ends {
            let copy = self.copy_at_end(end, home);
            if copy.is_none() {
                others.extend(self.source_at_moment(end, home, &moment).map(|repo| (&end.place, repo)));
            }
            sources.insert(end.place.clone(), copy.map(Arc::new));
        }
        if home.within.as_ref().is_none_or(|version| version.heads.is_none()) {
            self.read_heads(&others.iter().map(|(_, repo)| repo.number()).collect::<Vec<_>>()).await?;
        }
        for (place, repo) in others {
            let source = match repo.number() == home.repo.number() {
                true => home.clone(),
                false => Arc::new(moment.head_of(&repo).await?.read_in(home.within.clone())),
            };
            sources.insert(place.clone(), Some(source));
        }
        Ok(sources)
    }

    pub async fn ends(&self, mappings: &[Found<Mapping>]) -> Result<Ends> {
        let mut ends = self.places(mappings).await?;
        let mut wanted: HashMap<LedgerAtCommit, (Arc<Source>, HashSet<&Code>)> = HashMap::default();
        for Found { source: home, row } in mappings {
            for end in [&row.from, &row.to] {
                if let Some(source) = ends.source(end, home).filter(|source| source.seq > 0) {
                    let (_, codes) =
                        wanted.entry(reading(source)).or_insert_with(|| (source.clone(), HashSet::default()));
                    codes.insert(&end.code);
                }
            }
        }
        for (key, (mut source, codes)) in wanted {
            if source.catalog.is_none() && codes.len() > POINT_READS {
                source = Arc::new(self.loaded(Source::clone(&source)).await?);
            }
            if let Some(catalog) = &source.catalog {
                catalog.concepts.read_ahead(codes.iter().map(|code| code.as_str().into()));
            }
            let reads: Vec<_> = codes.into_iter().map(|code| source.get::<Concept>(code)).collect();
            let rows = try_join_all(reads).await?.into_iter().flatten();
            ends.concepts.extend(rows.map(|row| ((key, row.id.clone()), row)));
        }
        Ok(ends)
    }
}
