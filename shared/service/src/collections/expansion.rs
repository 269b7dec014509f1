//! A collection's expansion: all that its references include, less what they exclude.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;
use termvault_model::{
    Code, Content, Number, Reference, RepoUrl, Result, Row, Seq,
    collection::{Pin, System},
    imported::SourceCopy,
};
use termvault_store::{Catalog, Set, Stored};

use super::{Readers, Selection};
use crate::{Contents, Found, Part, Repository, Right, Snapshot, Source, contents::Reasons};

/// How many expansions are kept for one state of the references.
const KEPT: usize = 3;

/// A ledger, and one of its commits.
type State = (Number, Seq);

/// All that an expansion depends on, beside the references.
#[derive(PartialEq)]
struct Basis {
    pins: Vec<Pin>,
    copies: Vec<SourceCopy>,
    /// A version that came from an export holds all of its copies, whatever its references say.
    is_imported: bool,
}

/// What the collection takes from one state.
struct Share {
    /// The source's number, or `None` for a copy.
    source: Option<Number>,
    ledger: Number,
    whole: Arc<Catalog>,
    held: Arc<Catalog>,
}

/// The same for every caller. Private sources are left out when it is handed to one.
struct Expansion {
    basis: Basis,
    shares: Vec<Share>,
    reasons: Arc<Reasons>,
}

#[derive(Default)]
struct Kept(Mutex<Vec<Arc<Expansion>>>);

struct Member<T> {
    found: Found<T>,
    /// The references that bring it.
    reasons: Vec<Number>,
}

/// The collection's concepts or mappings. Each is there once, whichever states and copies of its source it comes from.
struct Members<'a, T> {
    /// For each ledger, a number that all those of one source's URL share.
    families: &'a HashMap<Number, usize>,
    included: HashMap<(usize, Code), Member<T>>,
    excluded: HashSet<(usize, Code)>,
}

impl<'a, T: Stored + Content> Members<'a, T> {
    fn new(families: &'a HashMap<Number, usize>) -> Self {
        Self { families, included: HashMap::default(), excluded: HashSet::default() }
    }

    fn key(&self, found: &Found<T>) -> (usize, Code) {
        (self.families.get(&found.source.ledger).copied().unwrap_or_default(), found.row.code().clone())
    }

    /// Of two states of a resource, the source's wins over a copy's, and then the newer.
    fn include(&mut self, items: Vec<Found<T>>, reason: Option<Number>) {
        let rank = |Found { source, row }: &Found<T>| {
            let in_own_ledger = (source.ledger == source.repo.number()).then_some(row.seq);
            (source.copied_in.is_none(), in_own_ledger, row.updated.at, source.state())
        };
        for found in items {
            let key = self.key(&found);
            let member =
                self.included.entry(key).or_insert_with(|| Member { found: found.clone(), reasons: Vec::new() });
            member.reasons.extend(reason);
            if rank(&found) > rank(&member.found) {
                member.found = found;
            }
        }
    }

    fn exclude(&mut self, items: &[Found<T>]) {
        for found in items {
            self.excluded.insert(self.key(found));
        }
    }

    /// The rows that stay, by the state that they come from.
    fn finish(self, reasons: &mut Reasons) -> HashMap<State, Vec<Row<T>>> {
        let mut rows: HashMap<State, Vec<Row<T>>> = HashMap::default();
        for (key, Member { found, reasons: own }) in self.included {
            if !self.excluded.contains(&key) {
                reasons.insert(found.row.number, own);
                rows.entry(found.source.state()).or_default().push(found.row);
            }
        }
        rows
    }
}

/// These rows of a state as a set. A few are quickly indexed on their own, and many share the state's indexes.
fn set_of<T: Stored>(rows: Option<Vec<Row<T>>>, state: &Catalog) -> Set<T> {
    let rows = rows.unwrap_or_default();
    let whole = state.set::<T>();
    if rows.len() * 8 < whole.len() {
        return rows.into_iter().collect();
    }
    let is_current = |row: &Row<T>| whole.get(&row.key()).is_some_and(|current| current.version() == row.version());
    let (current, earlier): (Vec<_>, Vec<_>) = rows.into_iter().partition(is_current);
    let numbers: HashSet<Number> = current.iter().map(|row| row.number).collect();
    whole.filtered(|row| numbers.contains(&row.number)).with(earlier)
}

fn families(readers: &Readers) -> HashMap<Number, usize> {
    let mut by_url: HashMap<&RepoUrl, usize> = HashMap::default();
    let mut families = HashMap::default();
    for part in readers.parts() {
        let next = by_url.len();
        families.insert(part.source.ledger, *by_url.entry(&part.source.repo.url).or_insert(next));
    }
    families
}

impl Snapshot {
    /// The states of the sources that these references lead to. A version has them frozen.
    pub(crate) async fn pins_of(&self, collection: &Repository, catalog: &Catalog) -> Result<Vec<Pin>> {
        if let Some(version) = &collection.version {
            return Ok(version.pins.clone());
        }
        let systems = catalog.references.memo().get(|| {
            let references = catalog.references.iter().filter(|reference| !reference.is_opaque);
            let distinct: BTreeSet<&System> = references.map(|reference| &reference.system).collect();
            distinct.into_iter().cloned().collect::<Vec<System>>()
        });
        let sources = systems.iter().filter_map(|system| self.source_named(system, collection.row.owner));
        let numbers: Vec<Number> = sources.map(|source| source.number()).collect();
        self.read_heads(&numbers).await?;
        let mut pins = Vec::new();
        for system in systems.iter() {
            pins.extend(self.pin(collection, system).await?);
        }
        Ok(pins)
    }

    pub(crate) async fn expand(&self, collection: &Repository) -> Result<Contents> {
        let catalog = self.catalog_of(collection).await?;
        let pins = self.pins_of(collection, &catalog).await?;
        self.expand_at(collection, &catalog, pins, &|source| self.may(Right::Read, &source.row)).await
    }

    /// The collection with these references, read at these pins, as far as its sources pass the test.
    pub(crate) async fn expand_at(
        &self,
        collection: &Repository,
        catalog: &Catalog,
        mut pins: Vec<Pin>,
        is_shown: &(dyn Fn(&Repository) -> bool + Sync),
    ) -> Result<Contents> {
        pins.retain(|pin| self.repo_by_number(pin.source).is_some());
        // A dry run's commits have numbers that real ones will have too.
        let is_real = pins.iter().all(|pin| self.pending(pin.source).is_none());
        let is_imported = collection.version.as_ref().is_some_and(|version| version.is_imported);
        let basis = Basis { pins, copies: collection.settings().copies.clone(), is_imported };
        let kept = catalog.references.memo().get(Kept::default);
        let known = kept.0.lock().iter().find(|expansion| is_real && expansion.basis == basis).cloned();
        let expansion = match known {
            Some(expansion) => expansion,
            None => {
                let expansion = Arc::new(self.work_out(collection, &catalog.references, basis).await?);
                let mut kept = kept.0.lock();
                kept.splice(..0, is_real.then(|| expansion.clone()));
                kept.truncate(KEPT);
                expansion
            }
        };
        let part = |share: &Share| {
            Some(Part {
                source: Arc::new(self.source_of(share, collection, is_shown)?),
                held: share.held.clone(),
                collection: Some(collection.url.id.clone()),
            })
        };
        let parts = expansion.shares.iter().filter_map(part).collect();
        Ok(Contents { parts, repo: Some(collection.clone()), reasons: expansion.reasons.clone() })
    }

    fn source_of(
        &self,
        share: &Share,
        collection: &Repository,
        is_shown: &dyn Fn(&Repository) -> bool,
    ) -> Option<Source> {
        let Some(number) = share.source else {
            let copy = collection.settings().copies.iter().find(|copy| copy.ledger == share.ledger)?;
            return Some(self.copied_source(collection, copy).with_catalog(share.whole.clone()));
        };
        let source = self.repo_by_number(number).filter(is_shown)?;
        Some(self.source_with(&source, share.ledger, share.whole.clone()))
    }

    async fn work_out(&self, collection: &Repository, references: &Set<Reference>, basis: Basis) -> Result<Expansion> {
        let mut readers = self.readers_of_copies(collection).await?;
        for pin in &basis.pins {
            readers.add(self, pin).await?;
        }
        let families = families(&readers);
        let mut concepts = Members::new(&families);
        let mut mappings = Members::new(&families);
        for copy in readers.copies.iter().filter(|_| basis.is_imported) {
            let everything = Selection::all_of(copy, None);
            concepts.include(everything.concepts, None);
            mappings.include(everything.mappings, None);
        }
        for reference in references.iter().collect::<Vec<_>>() {
            let selection = readers.select_stored(reference).await?;
            if reference.include {
                concepts.include(selection.concepts, Some(reference.number));
                mappings.include(selection.mappings, Some(reference.number));
            } else if !basis.is_imported {
                concepts.exclude(&selection.concepts);
                mappings.exclude(&selection.mappings);
            }
        }
        let mut reasons = Reasons::default();
        let mut concepts = concepts.finish(&mut reasons);
        let mut mappings = mappings.finish(&mut reasons);
        let states: BTreeMap<State, &Part> = readers.parts().map(|part| (part.source.state(), part)).collect();
        let mut shares = Vec::new();
        for (state, Part { source, held: whole, .. }) in states {
            let held = Catalog::holding(set_of(concepts.remove(&state), whole), set_of(mappings.remove(&state), whole));
            if !held.concepts.is_empty() || !held.mappings.is_empty() {
                let number = source.copied_in.is_none().then(|| source.repo.number());
                shares.push(Share {
                    source: number,
                    ledger: source.ledger,
                    whole: whole.clone(),
                    held: Arc::new(held),
                });
            }
        }
        Ok(Expansion { basis, shares, reasons: Arc::new(reasons) })
    }
}
