//! Puts together what a collection's references include, less what they exclude. It reads only segments' files.

use std::{collections::BTreeMap, sync::Arc};

use foldhash::HashMap;
use termvault_model::{
    Concept, Counts, LedgerNumber, Mapping, Number, Reference, RepoNumber, RepoUrl, Result, collection::Narrowing,
};
use termvault_store::{Catalog, Set};

use super::{
    Readers, Reasons, ReferenceTarget, Selection,
    bulk::Sets,
    gather::{ReferenceGroup, grouped},
    reach::Reach,
    reasons::{BroughtInBulk, Tally},
    roster::{LedgerState, Roster, Taken},
};
use crate::{
    Snapshot, SourcePart,
    listing::{Listed, picking},
    work::Work,
};

/// What the collection takes from one state.
pub(super) struct Share {
    /// The source's number, or `None` for a copy.
    pub(super) source: Option<RepoNumber>,
    pub(super) ledger: LedgerNumber,
    pub(super) whole: Arc<Catalog>,
    pub(super) held: Arc<Catalog>,
}

/// Private sources are left out when it is handed to a caller.
pub(super) struct Expansion {
    pub(super) shares: Vec<Share>,
    pub(super) reasons: Arc<Reasons>,
}

/// A collection's references by number, each with what it points at. One may point into several sources.
pub(super) struct Definition {
    pub(super) snapshot: Snapshot,
    pub(super) readers: Readers,
    pub(super) inclusions: Vec<(Number<Reference>, ReferenceTarget)>,
    pub(super) exclusions: Vec<(Number<Reference>, ReferenceTarget)>,
    /// Whether it holds all of its copies, whatever its references say.
    pub(super) holds_all_copies: bool,
    pub(super) narrowing: Narrowing,
}

/// An expansion while it is put together.
struct Assembly<'a> {
    snapshot: &'a Snapshot,
    concepts: Roster<'a, Concept>,
    mappings: Roster<'a, Mapping>,
    reasons: Reasons,
    work: Work,
}

impl Assembly<'_> {
    fn count_staying(&self, selection: &Selection) -> Result<[usize; 2]> {
        Ok([self.concepts.count_staying(&selection.concepts)?, self.mappings.count_staying(&selection.mappings)?])
    }

    fn exclude(&mut self, group: ReferenceGroup) -> Result<()> {
        let selection = match group {
            ReferenceGroup::Plain(_, target) if let Some(sets) = target.sets(self.snapshot, &self.work)? => {
                self.concepts.exclude_set(&target.part, &sets.concepts, &self.work)?;
                return self.mappings.exclude_set(&target.part, &sets.mappings, &self.work);
            }
            ReferenceGroup::Plain(_, target) => target.select(self.snapshot, &|_| Ok(false), usize::MAX, &self.work)?,
            ReferenceGroup::Cascading(group) => group.walk(&self.work)?.into_iter().collect(),
        };
        self.concepts.exclude(&selection.concepts)?;
        self.mappings.exclude(&selection.mappings)
    }

    fn include_sets(&mut self, part: &SourcePart, sets: &Sets) -> Result<[usize; 2]> {
        let concepts = self.concepts.include_set(part, &sets.concepts, &self.work)?;
        Ok([concepts, self.mappings.include_set(part, &sets.mappings, &self.work)?])
    }

    /// The exclusions must be known by now, because they do not count among what a reference brings.
    fn include(&mut self, group: ReferenceGroup) -> Result<()> {
        match group {
            ReferenceGroup::Plain(reference, target) if let Some(sets) = target.sets(self.snapshot, &self.work)? => {
                let counts = self.include_sets(&target.part, &sets)?;
                self.reasons.tallies.push(Tally { reference, source: source_number(&target.part), counts });
                let brought = Catalog::default().holding(sets.concepts, sets.mappings, Counts::default());
                self.reasons.in_bulk.push(BroughtInBulk {
                    reference,
                    url: target.part.source.repo.url.clone(),
                    brought,
                });
            }
            ReferenceGroup::Plain(reference, target) => {
                let selection = target.select(self.snapshot, &|_| Ok(false), usize::MAX, &self.work)?;
                let counts = self.count_staying(&selection)?;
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

    fn finish(mut self, readers: &Readers, narrowing: &Narrowing) -> Result<Expansion> {
        let mut concepts = self.concepts.finish(&mut self.reasons)?;
        let mut mappings = self.mappings.finish(&mut self.reasons)?;
        let states: BTreeMap<LedgerState, &SourcePart> =
            readers.parts().map(|part| (part.source.state(), part)).collect();
        let mut shares = Vec::new();
        for (state, part) in states {
            let whole = part.whole().held;
            let (concepts, active_concepts) = held(concepts.remove(&state).unwrap_or_default(), &whole, narrowing)?;
            let (mappings, active_mappings) = held(mappings.remove(&state).unwrap_or_default(), &whole, narrowing)?;
            if !concepts.is_empty() || !mappings.is_empty() {
                let counts = Counts { concepts: active_concepts, mappings: active_mappings, ..Counts::default() };
                let held = Arc::new(whole.holding(concepts, mappings, counts));
                shares.push(Share { source: source_number(part), ledger: part.source.ledger, whole, held });
            }
        }
        Ok(Expansion { shares, reasons: Arc::new(self.reasons) })
    }
}

/// What is taken from a state as one set, and how many of those are not retired.
fn held<T: Listed>(taken: Taken<T>, whole: &Catalog, narrowing: &Narrowing) -> Result<(Set<T>, u64)> {
    let mut set = taken.in_bulk.joined(&whole.set::<T>().selecting(taken.rows)?);
    if let Some(words) = &narrowing.words {
        set = picking::with_words(&set, words, false)?;
    }
    let active = picking::unretired(&set)?;
    let count = active.len() as u64;
    Ok((if narrowing.active_only { active } else { set }, count))
}

impl Definition {
    pub(super) fn expand(self) -> Result<Expansion> {
        let families = families(&self.readers);
        let mut assembly = Assembly {
            snapshot: &self.snapshot,
            concepts: Roster::new(&families),
            mappings: Roster::new(&families),
            reasons: Reasons::default(),
            work: Work::of_collection(),
        };
        let whole_copies: Vec<&SourcePart> = self.readers.copies.iter().filter(|_| self.holds_all_copies).collect();
        let in_bulk = self.inclusions.iter().chain(&self.exclusions).filter(|(_, target)| target.is_bulk());
        for part in whole_copies.iter().copied().chain(in_bulk.map(|(_, target)| &target.part)) {
            assembly.concepts.prefer(part);
            assembly.mappings.prefer(part);
        }
        for group in grouped(self.exclusions)? {
            assembly.exclude(group)?;
        }
        for copy in whole_copies {
            let everything = Sets { concepts: copy.held.concepts.clone(), mappings: copy.held.mappings.clone() };
            assembly.include_sets(copy, &everything)?;
        }
        for group in grouped(self.inclusions)? {
            assembly.include(group)?;
        }
        assembly.finish(&self.readers, &self.narrowing)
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
