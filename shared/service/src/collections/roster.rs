//! A collection's concepts or mappings while they are put together. Each is there once, whichever states and copies
//! of its source it comes from.
//!
//! Of each source, the first state that is taken in bulk is kept as masks. Everything else is kept row by row.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use termvault_model::{Code, Content, LedgerNumber, Number, Reference, Result, Row, Seq};
use termvault_store::{Set, Stored};

use super::{Reasons, reasons::ReferenceList};
use crate::{Found, Source, SourcePart, work::Work};

/// A ledger, and one of its commits.
pub(super) type LedgerState = (LedgerNumber, Seq);

struct Member<T> {
    found: Found<T>,
    is_unreleased: bool,
    reasons: Vec<ReferenceList>,
}

/// One state of a source, as masks over its segments.
struct Masked<T> {
    source: Arc<Source>,
    whole: Set<T>,
    /// What no exclusion takes away.
    allowed: Set<T>,
    /// What no inclusion in bulk brings.
    not_brought: Set<T>,
}

/// What the collection takes from one state.
pub(super) struct Taken<T> {
    pub(super) in_bulk: Set<T>,
    pub(super) rows: Vec<Row<T>>,
}

pub(super) struct Roster<'a, T> {
    /// For each ledger, a number that all those of one source's URL share.
    families: &'a HashMap<LedgerNumber, usize>,
    included: HashMap<(usize, Code), Member<T>>,
    excluded: HashSet<(usize, Code)>,
    masked: HashMap<usize, Masked<T>>,
}

impl<T> Default for Taken<T> {
    fn default() -> Self {
        Self { in_bulk: Set::default(), rows: Vec::new() }
    }
}

/// Of two states of a resource, the source's wins over a copy's, a release's over one that no reference asked for by
/// name, and then the newer.
fn rank<T>(Found { source, row }: &Found<T>, is_unreleased: bool) -> impl Ord + use<T> {
    let in_own_ledger = (source.ledger == source.repo.number()).then_some(row.seq);
    (source.copied_in.is_none(), !is_unreleased, in_own_ledger, row.updated.at, source.state())
}

/// All exclusions must come before the first inclusion.
impl<'a, T: Stored + Content> Roster<'a, T> {
    pub(super) fn new(families: &'a HashMap<LedgerNumber, usize>) -> Self {
        Self { families, included: HashMap::default(), excluded: HashSet::default(), masked: HashMap::default() }
    }

    fn family(&self, source: &Source) -> usize {
        self.families.get(&source.ledger).copied().unwrap_or_default()
    }

    fn key(&self, found: &Found<T>) -> (usize, Code) {
        (self.family(&found.source), found.row.code().clone())
    }

    /// Keeps this state of its source as masks, unless another has come first.
    pub(super) fn prefer(&mut self, part: &SourcePart) {
        let whole = part.whole().held.set::<T>().clone();
        let masked = Masked { source: part.source.clone(), allowed: whole.clone(), not_brought: whole.clone(), whole };
        self.masked.entry(self.family(&part.source)).or_insert(masked);
    }

    /// The rows of a set that the masks can stand for, and the others.
    fn split(&self, part: &SourcePart, set: &Set<T>, work: &Work) -> Result<(Set<T>, Vec<Found<T>>)> {
        let masked =
            self.masked.get(&self.family(&part.source)).filter(|masked| masked.source.state() == part.source.state());
        let rest = masked.map_or_else(|| set.clone(), |masked| set.apart_from(&masked.whole));
        work.count_rows(rest.len())?;
        Ok((set.apart_from(&rest), rest.scan().map(|row| Ok(part.found(&row?))).collect::<Result<_>>()?))
    }

    pub(super) fn exclude(&mut self, items: &[Found<T>]) -> Result<()> {
        for found in items {
            let key = self.key(found);
            if let Some(masked) = self.masked.get_mut(&key.0) {
                masked.allowed.remove(&key.1)?;
            }
            self.excluded.insert(key);
        }
        Ok(())
    }

    pub(super) fn exclude_set(&mut self, part: &SourcePart, set: &Set<T>, work: &Work) -> Result<()> {
        let (in_bulk, rows) = self.split(part, set, work)?;
        if let Some(masked) = self.masked.get_mut(&self.family(&part.source)) {
            masked.allowed = masked.allowed.apart_from(&in_bulk);
        }
        self.exclude(&rows)
    }

    fn is_excluded(&self, key: &(usize, Code)) -> Result<bool> {
        match self.masked.get(&key.0).filter(|masked| masked.allowed.len() < masked.whole.len()) {
            _ if self.excluded.contains(key) => Ok(true),
            Some(masked) => Ok(masked.whole.contains(&key.1)? && !masked.allowed.contains(&key.1)?),
            None => Ok(false),
        }
    }

    pub(super) fn count_staying(&self, items: &[Found<T>]) -> Result<usize> {
        if self.excluded.is_empty() && self.masked.is_empty() {
            return Ok(items.len());
        }
        items.iter().map(|found| self.is_excluded(&self.key(found)).map(|is_excluded| usize::from(!is_excluded))).sum()
    }

    pub(super) fn include(&mut self, items: Vec<Found<T>>, is_unreleased: bool, references: &[Number<Reference>]) {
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

    /// Returns how many of them stay.
    pub(super) fn include_set(&mut self, part: &SourcePart, set: &Set<T>, work: &Work) -> Result<usize> {
        let (in_bulk, rows) = self.split(part, set, work)?;
        let mut staying = self.count_staying(&rows)?;
        self.include(rows, false, &[]);
        if let Some(masked) = self.masked.get_mut(&self.family(&part.source)) {
            staying += in_bulk.shared_with(&masked.allowed).len();
            masked.not_brought = masked.not_brought.apart_from(&in_bulk);
        }
        Ok(staying)
    }

    /// What stays, by the state that it comes from.
    pub(super) fn finish(mut self, reasons: &mut Reasons) -> Result<HashMap<LedgerState, Taken<T>>> {
        let mut taken: HashMap<LedgerState, Taken<T>> = HashMap::default();
        for masked in self.masked.values() {
            taken.entry(masked.source.state()).or_default().in_bulk = masked.allowed.apart_from(&masked.not_brought);
        }
        for (key, member) in std::mem::take(&mut self.included) {
            if self.is_excluded(&key)? {
                continue;
            }
            if let Some(Masked { source, .. }) = self.masked.get(&key.0) {
                let in_bulk = &mut taken.entry(source.state()).or_default().in_bulk;
                let rival = in_bulk.read(&key.1)?.map(|row| Found { source: source.clone(), row });
                match rival {
                    Some(rival) if rank(&rival, false) >= rank(&member.found, member.is_unreleased) => {
                        reasons.lists.insert(rival.row.number.get(), member.reasons);
                        continue;
                    }
                    Some(_) => _ = in_bulk.remove(&key.1)?,
                    None => {}
                }
            }
            reasons.lists.insert(member.found.row.number.get(), member.reasons);
            taken.entry(member.found.source.state()).or_default().rows.push(member.found.row);
        }
        Ok(taken)
    }
}
