//! Sorts references into groups that can be followed together. All that cascade by one rule in one state of a source
//! share a walk, so a concept is looked up once however many of them reach it.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{Concept, LedgerNumber, Number, Reference, Result, Row, Seq, cascade::Cascade};

use super::{Readers, ReferenceTarget, Selection, selection::SelectedItems};
use crate::{
    Contents, Found, Snapshot, SourcePart,
    cascade::{ReachedConcept, Walk},
    work::Work,
};

pub(super) enum ReferenceGroup {
    /// A reference that shares no walk, by its number.
    Plain(Number<Reference>, ReferenceTarget),
    Cascading(Cascading),
}

pub(super) struct Cascading {
    pub(super) part: SourcePart,
    pub(super) is_unreleased: bool,
    pub(super) rule: Arc<Cascade>,
    /// Each reference's number, and the concept that it starts at.
    pub(super) starts: Vec<(Number<Reference>, Found<Concept>)>,
}

/// What the references of one `Cascading` have in common.
#[derive(PartialEq, Eq, Hash)]
struct CascadeCache {
    state: (LedgerNumber, Seq),
    is_unreleased: bool,
    rule: Arc<Cascade>,
    /// An earlier revision of a concept takes the present one's place in its walk, which no other start can share.
    earlier_revision: Option<(Number<Concept>, u64)>,
}

impl Cascading {
    pub(super) fn walk(&self, work: &Work) -> Result<Vec<ReachedConcept>> {
        let contents = Contents::of_part(&self.part);
        let walk = Walk { contents: &contents, rule: &self.rule, omit: &|_| Ok(false), limit: usize::MAX, work };
        walk.steps_from(self.starts.iter().map(|(_, start)| start.clone()))
    }
}

impl Readers {
    /// What each reference points at. The order is the same in every process, and so is all that follows from it.
    pub(crate) async fn targets(
        &self,
        mut references: Vec<&Row<Reference>>,
    ) -> Result<Vec<(Number<Reference>, ReferenceTarget)>> {
        references.sort_by_key(|reference| reference.position());
        let mut targets = Vec::with_capacity(references.len());
        for reference in references {
            tokio::task::coop::consume_budget().await;
            targets
                .extend(self.targets_of_stored(reference).await?.into_iter().map(|target| (reference.number, target)));
        }
        Ok(targets)
    }
}

pub(super) fn grouped(targets: Vec<(Number<Reference>, ReferenceTarget)>) -> Result<Vec<ReferenceGroup>> {
    let mut groups = Vec::new();
    let mut places: HashMap<CascadeCache, usize> = HashMap::default();
    for (reference, target) in targets {
        let ReferenceTarget { part, is_unreleased, items: SelectedItems::Cascade(start, rule) } = target else {
            groups.push(ReferenceGroup::Plain(reference, target));
            continue;
        };
        let is_current =
            part.held.concepts.read(&start.row.id)?.is_some_and(|row| row.version() == start.row.version());
        let earlier_revision = (!is_current).then(|| (start.row.number, start.row.version()));
        let shared = CascadeCache { state: part.source.state(), is_unreleased, rule: rule.clone(), earlier_revision };
        let place = *places.entry(shared).or_insert(groups.len());
        match groups.get_mut(place) {
            Some(ReferenceGroup::Cascading(group)) => group.starts.push((reference, start)),
            _ => groups.push(ReferenceGroup::Cascading(Cascading {
                part,
                is_unreleased,
                rule,
                starts: vec![(reference, start)],
            })),
        }
    }
    Ok(groups)
}

/// All that the references select, without telling which selects what.
pub(crate) fn all_selected(
    snapshot: &Snapshot,
    targets: Vec<(Number<Reference>, ReferenceTarget)>,
    work: &Work,
) -> Result<Vec<Selection>> {
    let select = |group| match group {
        ReferenceGroup::Plain(_, target) => target.select(snapshot, &|_| Ok(false), usize::MAX, work),
        ReferenceGroup::Cascading(group) => Ok(group.walk(work)?.into_iter().collect()),
    };
    grouped(targets)?.into_iter().map(select).collect()
}
