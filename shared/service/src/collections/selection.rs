//! What one reference points at in one source, and the rows that it comes to.

use std::sync::Arc;

use termvault_model::{Concept, Mapping, Result, cascade::Cascade};
use termvault_store::{Set, Stored};

use super::bulk::{Bulk, Sets};
use crate::{
    Contents, Found, Snapshot, SourcePart,
    cascade::{ReachedConcept, Walk},
    work::Work,
};

#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) concepts: Vec<Found<Concept>>,
    pub(crate) mappings: Vec<Found<Mapping>>,
}

impl Selection {
    pub(crate) fn len(&self) -> usize {
        self.concepts.len() + self.mappings.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.concepts.extend(other.concepts);
        self.mappings.extend(other.mappings);
    }
}

impl FromIterator<ReachedConcept> for Selection {
    fn from_iter<I: IntoIterator<Item = ReachedConcept>>(steps: I) -> Self {
        let mut selection = Self::default();
        for step in steps {
            selection.concepts.push(step.concept);
            selection.mappings.extend(step.mappings);
        }
        selection
    }
}

/// What a reference points at, before any filter is applied or any cascade followed.
#[derive(Clone)]
pub(crate) struct ReferenceTarget {
    pub(crate) part: SourcePart,
    /// Whether the part is HEAD, and was asked only because the newest release has nothing for the reference.
    pub(super) is_unreleased: bool,
    pub(super) items: SelectedItems,
}

#[derive(Clone)]
pub(super) enum SelectedItems {
    Bulk(Arc<Bulk>),
    Concept(Found<Concept>),
    Mapping(Found<Mapping>),
    Cascade(Found<Concept>, Arc<Cascade>),
    /// A cascade from every concept that passes some filters.
    BulkCascade(Arc<Bulk>, Arc<Cascade>),
}

impl ReferenceTarget {
    pub(super) fn everything_in(part: &SourcePart) -> Self {
        Self { part: part.clone(), is_unreleased: false, items: SelectedItems::Bulk(Arc::new(Bulk::everything())) }
    }

    pub(super) fn is_bulk(&self) -> bool {
        matches!(self.items, SelectedItems::Bulk(_))
    }

    /// Whether it is known to start from one concept or mapping.
    pub(crate) fn is_single(&self) -> bool {
        !matches!(self.items, SelectedItems::Bulk(_) | SelectedItems::BulkCascade(..))
    }

    /// What it selects, if that can be told without reading rows.
    pub(super) fn sets(&self, snapshot: &Snapshot, work: &Work) -> Result<Option<Sets>> {
        let SelectedItems::Bulk(bulk) = &self.items else { return Ok(None) };
        bulk.sets(snapshot, &self.part, work).map(Some)
    }

    /// All that the reference selects, less the concepts to `omit` and what a cascade reaches only through them.
    pub(crate) fn select(
        &self,
        snapshot: &Snapshot,
        omit: &dyn Fn(&Found<Concept>) -> Result<bool>,
        limit: usize,
        work: &Work,
    ) -> Result<Selection> {
        let walk = |starts: Vec<Found<Concept>>, rule: &Cascade| {
            let walk = Walk { contents: &Contents::of_part(&self.part.whole()), rule, omit, limit, work };
            Ok(walk.steps_from(starts)?.into_iter().collect())
        };
        match &self.items {
            SelectedItems::Bulk(bulk) => {
                let sets = bulk.sets(snapshot, &self.part, work)?;
                Ok(Selection { concepts: self.rows(&sets.concepts, work)?, mappings: self.rows(&sets.mappings, work)? })
            }
            SelectedItems::Concept(concept) => Ok(Selection { concepts: vec![concept.clone()], mappings: Vec::new() }),
            SelectedItems::Mapping(mapping) => Ok(Selection { concepts: Vec::new(), mappings: vec![mapping.clone()] }),
            SelectedItems::Cascade(start, rule) => walk(Vec::from_iter((!omit(start)?).then(|| start.clone())), rule),
            SelectedItems::BulkCascade(bulk, rule) => {
                walk(self.rows(&bulk.sets(snapshot, &self.part, work)?.concepts, work)?, rule)
            }
        }
    }

    fn rows<T: Stored>(&self, set: &Set<T>, work: &Work) -> Result<Vec<Found<T>>> {
        work.count_rows(set.len())?;
        set.scan().map(|row| Ok(self.part.found(&row?))).collect()
    }
}
