//! The concepts and mappings that a source, a collection or the whole server offers a caller.

use std::{cmp::Ordering, sync::Arc};

use foldhash::{HashMap, HashSet};
use futures::{StreamExt, TryStreamExt, stream};
use termvault_model::{
    Concept, Content, Counts, Error, ErrorKind, LedgerNumber, Mapping, Mnemonic, Number, Reference, RepoKind,
    RepoNumber, Result, Row,
    input::quoted,
    mapping::{End, Place},
};
use termvault_store::{
    Catalog, Stored,
    catalog::{ByFrom, ByTo, UpToQuestionMark},
};

use crate::{Repository, Snapshot, Source, collections::Reasons, source::missing};

/// A load mostly waits for the table or the bucket.
const LOADS_AT_ONCE: usize = 32;

/// What is offered of one source.
#[derive(Clone)]
pub struct SourcePart {
    pub source: Arc<Source>,
    pub held: Arc<Catalog>,
    /// The collection that it is read through.
    pub collection: Option<Mnemonic>,
}

#[derive(Clone, Default)]
pub struct Contents {
    pub parts: Vec<SourcePart>,
    /// `None` for the whole server.
    pub repo: Option<Repository>,
    pub(crate) reasons: Arc<Reasons>,
}

/// A concept or mapping, with the source that it is from.
pub struct Found<T> {
    pub source: Arc<Source>,
    pub row: Row<T>,
}

impl<T> Clone for Found<T> {
    fn clone(&self) -> Self {
        Self { source: self.source.clone(), row: self.row.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Outgoing,
    Incoming,
}

impl Direction {
    /// The end at the concept, and the other one.
    pub fn ends(self, mapping: &Mapping) -> (&End, &End) {
        if self == Self::Outgoing { (&mapping.from, &mapping.to) } else { (&mapping.to, &mapping.from) }
    }
}

impl SourcePart {
    pub fn found<T>(&self, row: &Row<T>) -> Found<T> {
        Found { source: self.source.clone(), row: row.clone() }
    }

    /// All of the source's state, of which a collection may hold only some.
    pub(crate) fn whole(&self) -> Self {
        Self { held: self.source.catalog.clone().unwrap_or_default(), ..self.clone() }
    }
}

impl Snapshot {
    pub async fn contents(&self, repo: &Repository) -> Result<Contents> {
        if !repo.is_source() {
            return self.expand(repo).await;
        }
        let part = self.whole_part(repo, repo.ledger(), self.catalog_of(repo).await?);
        Ok(Contents { parts: vec![part], repo: Some(repo.clone()), reasons: Arc::default() })
    }

    pub(crate) fn whole_part(&self, repo: &Repository, ledger: LedgerNumber, catalog: Arc<Catalog>) -> SourcePart {
        SourcePart {
            source: Arc::new(self.source_with(repo, ledger, catalog.clone())),
            held: catalog,
            collection: None,
        }
    }

    /// HEAD of every source that the caller may read and that passes the test.
    pub async fn all_contents(&self, wanted: impl Fn(&Repository) -> bool) -> Result<Contents> {
        let sources = self.repos(RepoKind::Source);
        self.contents_of_all(sources.iter().filter_map(|row| self.handle(row)).filter(wanted).collect()).await
    }

    /// Each of these sources, at HEAD or at its version.
    pub async fn contents_of_all(&self, sources: Vec<Repository>) -> Result<Contents> {
        let at_head = sources.iter().filter(|source| source.version.is_none());
        self.read_heads(&at_head.map(Repository::number).collect::<Vec<_>>()).await?;
        let load =
            |repo: Repository| async move { Ok(self.whole_part(&repo, repo.ledger(), self.catalog_of(&repo).await?)) };
        let parts: Result<Vec<SourcePart>> =
            stream::iter(sources).map(load).buffered(LOADS_AT_ONCE).try_collect().await;
        Ok(Contents { parts: parts?, ..Contents::default() })
    }

    /// HEAD of the collections that the caller may read and that have one of these ids, in lower case.
    pub async fn collected(&self, ids: &[String]) -> Result<Contents> {
        let collections = self.repos(RepoKind::Collection).filtered(|row| ids.contains(&row.id.to_lowercase()));
        let mut parts = Vec::new();
        for collection in collections.iter().filter_map(|row| self.handle(row)).collect::<Vec<_>>() {
            parts.extend(self.expand(&collection).await?.parts);
        }
        Ok(Contents { parts, ..Contents::default() })
    }

    /// What a source holds, or what a collection offers this caller. One past the limit on work offers nothing.
    pub async fn counts(&self, repo: &Repository) -> Result<Counts> {
        let own = match &repo.version {
            Some(version) => version.counts,
            None => self.head(repo.number()).await?.counts,
        };
        if repo.is_source() {
            return Ok(own);
        }
        let parts = self.contents_or_none(repo).await?.parts;
        let sum = |count: fn(Counts) -> u64| parts.iter().map(|part| count(part.held.counts)).sum();
        Ok(Counts { concepts: sum(|counts| counts.concepts), mappings: sum(|counts| counts.mappings), ..own })
    }
}

/// Whether an end of a mapping of `home` lies in `source`. A copy has the URL of its source, and counts as that.
fn lies_in(end: &End, home: &Repository, source: &Repository) -> bool {
    match &end.place {
        Place::Home => home.url == source.url,
        Place::Repo(_) => end.repo(&home.url).as_ref() == Some(&source.url),
        Place::System(url) => source.settings().canonical_url() == Some(url),
        Place::Unknown => false,
    }
}

impl Found<Mapping> {
    /// Whether it starts in `source`, or ends there if the direction is incoming.
    pub(crate) fn has_end_in(&self, source: &Repository, direction: Direction) -> bool {
        lies_in(direction.ends(&self.row).0, &self.source.repo, source)
    }

    pub(crate) fn by_type_and_weight(&self, other: &Self) -> Ordering {
        let weight = |found: &Self| found.row.sort_weight.unwrap_or(f64::INFINITY);
        let by_type = self.row.map_type.cmp(&other.row.map_type);
        by_type.then(weight(self).total_cmp(&weight(other))).then(self.row.number.cmp(&other.row.number))
    }
}

impl Contents {
    pub(crate) fn of_part(part: &SourcePart) -> Self {
        Self { parts: vec![part.clone()], ..Self::default() }
    }

    /// The collection's references that bring a concept or mapping, up to the limit.
    pub fn references_of<T: Stored>(&self, found: &Found<T>) -> Result<Vec<Number<Reference>>> {
        self.reasons.references_of(found)
    }

    /// For each reference that brings anything, how many concepts and how many mappings.
    pub fn reference_counts(&self) -> HashMap<Number<Reference>, [usize; 2]> {
        let shown: HashSet<RepoNumber> = self.parts.iter().map(|part| part.source.repo.number()).collect();
        self.reasons.counts(|source| shown.contains(&source))
    }

    /// Only the concept that each source names as the root of its hierarchy.
    pub fn hierarchy_roots(mut self) -> Result<Self> {
        for part in &mut self.parts {
            let root = part.source.repo.settings().hierarchy_root.as_ref();
            let root = root.map(|code| part.held.concepts.read(code)).transpose()?.flatten();
            let concepts = root.into_iter().collect();
            part.held = Arc::new(part.held.holding(concepts, part.held.mappings.clone(), Counts::default()));
        }
        Ok(self)
    }

    /// Those with this code, one at most from each source.
    pub fn with_code<T: Stored>(&self, code: &str) -> Result<Vec<Found<T>>> {
        let read = |part: &SourcePart| Ok(part.held.set::<T>().read(code)?.map(|row| part.found(&row)));
        self.parts.iter().map(read).filter_map(Result::transpose).collect()
    }

    /// Whether an id begins with this text, whose only question mark ends it.
    pub fn has_id_with_question_mark<T: Stored + Content>(&self, start: &str) -> Result<bool> {
        for part in &self.parts {
            if !part.held.set::<T>().look_up::<UpToQuestionMark>(&[start])?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The one with this code. Where several sources have the code, `uri` must start with the URL of one.
    pub fn one<T: Stored + Content>(&self, repo: &Repository, code: &str, uri: Option<&str>) -> Result<Found<T>> {
        let uri = uri.map(|uri| format!("{}/", uri.trim_end_matches('/')));
        let is_meant =
            |found: &Found<T>| uri.as_ref().is_none_or(|uri| uri.starts_with(&found.source.repo.url.to_string()));
        match &self.with_code(code)?.into_iter().filter(is_meant).collect::<Vec<_>>()[..] {
            [] => Err(missing::<T>(repo, code)),
            [found] => Ok(found.clone()),
            [first, ..] => {
                let message = format!("Several sources give this collection the id {}.", quoted(code));
                Err(Error::new(
                    ErrorKind::Conflict,
                    format!("{message} Name one, as in ?uri={}", first.source.repo.url),
                ))
            }
        }
    }

    /// The concept of `source` with this code.
    pub fn concept_in(&self, source: &Repository, code: &str) -> Result<Option<Found<Concept>>> {
        self.first_concept(code, |part| part.url == source.url)
    }

    /// The concept at one end of a mapping of `home`.
    pub fn concept_at(&self, end: &End, home: &Repository) -> Result<Option<Found<Concept>>> {
        self.first_concept(&end.code, |part| lies_in(end, home, part))
    }

    fn first_concept(&self, code: &str, is_source: impl Fn(&Repository) -> bool) -> Result<Option<Found<Concept>>> {
        for part in self.parts.iter().filter(|part| is_source(&part.source.repo)) {
            if let Some(row) = part.held.concepts.read(code)? {
                return Ok(Some(part.found(&row)));
            }
        }
        Ok(None)
    }

    /// The mappings that start or end at a concept, retired ones too, by type and sort weight.
    pub fn mappings_of(
        &self,
        source: &Repository,
        code: &str,
        directions: &[Direction],
    ) -> Result<Vec<Found<Mapping>>> {
        let mut found = Vec::new();
        for &direction in directions {
            let candidates = self.mappings_with_code(code, direction)?.into_iter();
            found.extend(candidates.filter(|mapping| mapping.has_end_in(source, direction)));
        }
        found.sort_by(Found::by_type_and_weight);
        found.dedup_by_key(|found| found.row.number);
        Ok(found)
    }

    /// The mappings that start or end at this code, in whichever source.
    pub fn mappings_with_code(&self, code: &str, direction: Direction) -> Result<Vec<Found<Mapping>>> {
        let mut found = Vec::new();
        for part in &self.parts {
            let rows = match direction {
                Direction::Outgoing => part.held.mappings.look_up::<ByFrom>(&[code])?,
                Direction::Incoming => part.held.mappings.look_up::<ByTo>(&[code])?,
            };
            found.extend(rows.iter().map(|row| part.found(row)));
        }
        Ok(found)
    }
}
