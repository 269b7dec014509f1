//! Puts together what a collection's references include, less what they exclude. There is no I/O here.

use std::{collections::BTreeMap, sync::Arc};

use foldhash::{HashMap, HashSet};
use termvault_model::{
    Code, Concept, Content, LedgerNumber, Mapping, Number, Reference, RepoNumber, RepoUrl, Result, Row, Seq,
};
use termvault_store::{Catalog, Stored};

use super::{
    Readers, Reasons, ReferenceTarget, Selection, all_selected,
    gather::{ReferenceGroup, grouped},
    reach::Reach,
    reasons::{ReferenceList, Tally},
};
use crate::{Found, SourcePart, work::Work};

/// A ledger, and one of its commits.
type LedgerState = (LedgerNumber, Seq);

/// What the collection takes from one state.
pub(super) struct Share {
    /// The source's number, or `None` for a copy.
    pub(super) source: Option<RepoNumber>,
    pub(super) ledger: LedgerNumber,
    pub(super) whole: Arc<Catalog>,
    pub(super) held: Arc<Catalog>,
}

/// The same for every caller. Private sources are left out when it is handed to one.
pub(super) struct Expansion {
    pub(super) shares: Vec<Share>,
    pub(super) reasons: Arc<Reasons>,
}

/// A collection's references by number, each with what it points at.
pub(super) struct Definition {
    pub(super) readers: Readers,
    pub(super) inclusions: Vec<(Number<Reference>, ReferenceTarget)>,
    pub(super) exclusions: Vec<(Number<Reference>, ReferenceTarget)>,
    /// Whether it holds all of its copies, whatever its references say.
    pub(super) holds_all_copies: bool,
}

struct Member<T> {
    found: Found<T>,
    is_unreleased: bool,
    reasons: Vec<ReferenceList>,
}

/// The collection's concepts or mappings. Each is there once, whichever states and copies of its source it comes from.
struct Members<'a, T> {
    /// For each ledger, a number that all those of one source's URL share.
    families: &'a HashMap<LedgerNumber, usize>,
    included: HashMap<(usize, Code), Member<T>>,
    excluded: HashSet<(usize, Code)>,
}

/// Of two states of a resource, the source's wins over a copy's, a release's over one that no reference asked for by
/// name, and then the newer.
fn rank<T>(Found { source, row }: &Found<T>, is_unreleased: bool) -> impl Ord + use<T> {
    let in_own_ledger = (source.ledger == source.repo.number()).then_some(row.seq);
    (source.copied_in.is_none(), !is_unreleased, in_own_ledger, row.updated.at, source.state())
}

impl<'a, T: Stored + Content> Members<'a, T> {
    fn new(families: &'a HashMap<LedgerNumber, usize>) -> Self {
        Self { families, included: HashMap::default(), excluded: HashSet::default() }
    }

    fn key(&self, found: &Found<T>) -> (usize, Code) {
        (self.families.get(&found.source.ledger).copied().unwrap_or_default(), found.row.code().clone())
    }

    fn include(&mut self, items: Vec<Found<T>>, is_unreleased: bool, references: &[Number<Reference>]) {
        if items.is_empty() {
            return;
        }
        let list = ReferenceList::from(references);
        for found in items {
            let key = self.key(&found);
            let new = || Member { found: found.clone(), is_unreleased, reasons: Vec::with_capacity(1) };
            let member = self.included.entry(key).or_insert_with(new);
            member.reasons.push(list.clone());
            if rank(&found, is_unreleased) > rank(&member.found, member.is_unreleased) {
                member.found = found;
                member.is_unreleased = is_unreleased;
            }
        }
    }

    fn exclude(&mut self, items: &[Found<T>]) {
        for found in items {
            self.excluded.insert(self.key(found));
        }
    }

    fn count_staying(&self, items: &[Found<T>]) -> usize {
        if self.excluded.is_empty() {
            return items.len();
        }
        items.iter().filter(|found| !self.excluded.contains(&self.key(found))).count()
    }

    /// The rows that stay, by the state that they come from.
    fn finish(self, reasons: &mut Reasons) -> HashMap<LedgerState, Vec<Row<T>>> {
        let mut rows: HashMap<LedgerState, Vec<Row<T>>> = HashMap::default();
        for (key, member) in self.included {
            if !self.excluded.contains(&key) {
                reasons.lists.insert(member.found.row.number.get(), member.reasons);
                rows.entry(member.found.source.state()).or_default().push(member.found.row);
            }
        }
        rows
    }
}

/// An expansion while it is put together.
struct Assembly<'a> {
    concepts: Members<'a, Concept>,
    mappings: Members<'a, Mapping>,
    reasons: Reasons,
    work: Work,
}

impl Assembly<'_> {
    fn count_staying(&self, selection: &Selection) -> [usize; 2] {
        [self.concepts.count_staying(&selection.concepts), self.mappings.count_staying(&selection.mappings)]
    }

    /// The exclusions must be known by now, because they do not count among what a reference brings.
    fn include(&mut self, group: ReferenceGroup) -> Result<()> {
        match group {
            ReferenceGroup::Plain(reference, target) => {
                let selection = target.select(&|_| Ok(false), usize::MAX, &self.work)?;
                let counts = self.count_staying(&selection);
                self.reasons.tallies.push(Tally { reference, source: source_number(&target.part), counts });
                self.concepts.include(selection.concepts, target.is_unreleased, &[reference]);
                self.mappings.include(selection.mappings, target.is_unreleased, &[reference]);
            }
            ReferenceGroup::Cascading(group) => {
                let reach = Reach::of(&group, |selection| self.count_staying(selection), &self.work)?;
                let source = source_number(&group.part);
                let tallies = reach.counts.into_iter().map(|(reference, counts)| Tally { reference, source, counts });
                self.reasons.tallies.extend(tallies);
                for cluster in reach.clusters {
                    self.work.count_rows(cluster.selection.len())?;
                    self.concepts.include(cluster.selection.concepts, group.is_unreleased, &cluster.reached_by);
                    self.mappings.include(cluster.selection.mappings, group.is_unreleased, &cluster.passed_by);
                }
            }
        }
        Ok(())
    }

    fn finish(mut self, readers: &Readers) -> Result<Expansion> {
        let mut concepts = self.concepts.finish(&mut self.reasons);
        let mut mappings = self.mappings.finish(&mut self.reasons);
        let states: BTreeMap<LedgerState, &SourcePart> =
            readers.parts().map(|part| (part.source.state(), part)).collect();
        let mut shares = Vec::new();
        for (state, part) in states {
            let whole = part.held.clone();
            let held = whole
                .selecting(concepts.remove(&state).unwrap_or_default(), mappings.remove(&state).unwrap_or_default())?;
            if !held.concepts.is_empty() || !held.mappings.is_empty() {
                let ledger = part.source.ledger;
                shares.push(Share { source: source_number(part), ledger, whole, held: Arc::new(held) });
            }
        }
        Ok(Expansion { shares, reasons: Arc::new(self.reasons) })
    }
}

impl Definition {
    pub(super) fn expand(self) -> Result<Expansion> {
        let families = families(&self.readers);
        let mut assembly = Assembly {
            concepts: Members::new(&families),
            mappings: Members::new(&families),
            reasons: Reasons::default(),
            work: Work::of_collection(),
        };
        for selection in all_selected(self.exclusions, &assembly.work)? {
            assembly.concepts.exclude(&selection.concepts);
            assembly.mappings.exclude(&selection.mappings);
        }
        for copy in self.readers.copies.iter().filter(|_| self.holds_all_copies) {
            let everything = Selection::all_of(copy, None)?;
            assembly.concepts.include(everything.concepts, false, &[]);
            assembly.mappings.include(everything.mappings, false, &[]);
        }
        for group in grouped(self.inclusions)? {
            assembly.include(group)?;
        }
        assembly.finish(&self.readers)
    }
}

/// `None` for a copy.
fn source_number(part: &SourcePart) -> Option<RepoNumber> {
    part.source.copied_in.is_none().then(|| part.source.repo.number())
}

fn families(readers: &Readers) -> HashMap<LedgerNumber, usize> {
    let mut by_url: HashMap<&RepoUrl, usize> = HashMap::default();
    let mut families = HashMap::default();
    for part in readers.parts() {
        let next = by_url.len();
        families.insert(part.source.ledger, *by_url.entry(&part.source.repo.url).or_insert(next));
    }
    families
}
