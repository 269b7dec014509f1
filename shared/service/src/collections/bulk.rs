//! References without a code. What they bring is worked out as masks over their source's segments, and no row is read.

use std::sync::Arc;

use termvault_model::{Concept, ContentKind, Mapping, Result, filter::Filter};
use termvault_store::{Catalog, Set, Stored};

use crate::{Snapshot, SourcePart, listing::picking::Picker, work::Work};

/// What such a reference asks of one source.
pub(super) struct Bulk {
    /// `None` is both kinds.
    pub(super) kind: Option<ContentKind>,
    pub(super) filters: Vec<Filter>,
    /// For each collection that narrows it, what that holds of the source.
    pub(super) within: Vec<Vec<Arc<Catalog>>>,
}

#[derive(Clone, Default)]
pub(super) struct Sets {
    pub(super) concepts: Set<Concept>,
    pub(super) mappings: Set<Mapping>,
}

impl Bulk {
    pub(super) fn everything() -> Self {
        Self { kind: None, filters: Vec::new(), within: Vec::new() }
    }

    pub(super) fn sets(&self, snapshot: &Snapshot, part: &SourcePart, work: &Work) -> Result<Sets> {
        let picker = Picker::new(snapshot, part);
        let mut sets = Sets::default();
        if self.kind != Some(ContentKind::Mapping) {
            sets.concepts = self.of_kind(part, work, |set, filter| picker.concepts(set, filter))?;
        }
        if self.kind != Some(ContentKind::Concept) {
            sets.mappings = self.of_kind(part, work, |set, filter| picker.mappings(set, filter))?;
        }
        Ok(sets)
    }

    fn of_kind<T: Stored>(
        &self,
        part: &SourcePart,
        work: &Work,
        passing: impl Fn(&Set<T>, &Filter) -> Result<Set<T>>,
    ) -> Result<Set<T>> {
        let whole = part.whole().held.set::<T>().clone();
        work.count_steps(whole.len() * (1 + self.filters.len() + self.within.len()))?;
        let mut set = part.held.set::<T>().clone();
        for filter in &self.filters {
            set = passing(&set, filter)?;
        }
        for catalogs in &self.within {
            let mut outside = set.clone();
            for catalog in catalogs {
                outside = without_keys_of(outside, catalog.set(), &whole, work)?;
            }
            set = set.apart_from(&outside);
        }
        Ok(set)
    }
}

/// Takes from a set what another has under the same keys, in whichever state. `whole` is the first one's source.
fn without_keys_of<T: Stored>(set: Set<T>, other: &Set<T>, whole: &Set<T>, work: &Work) -> Result<Set<T>> {
    let mut rest = set.apart_from(other);
    let in_other_segments = if set.apart_from(whole).is_empty() { other.apart_from(whole) } else { other.clone() };
    work.count_rows(in_other_segments.len())?;
    for row in in_other_segments.scan() {
        rest.remove(&row?.key())?;
    }
    Ok(rest)
}
