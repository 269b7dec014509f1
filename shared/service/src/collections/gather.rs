//! Sorts references into groups that can be followed together. All that cascade by one rule in one state of a source
//! share a walk, so a concept is looked up once however many of them reach it.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{Concept, Number, Reference, Result, Row, Seq, cascade::Cascade};

use super::{Readers, Selection, Target, selection::Items};
use crate::{
    Contents, Found, Part,
    cascade::{Step, Walk},
    work::Work,
};

pub(super) enum Group {
    /// A reference without a cascade, by its number.
    Plain(Number, Target),
    Cascading(Cascading),
}

pub(super) struct Cascading {
    pub(super) part: Part,
    pub(super) is_unreleased: bool,
    pub(super) rule: Arc<Cascade>,
    /// Each reference's number, and the concept that it starts at.
    pub(super) starts: Vec<(Number, Found<Concept>)>,
}

/// What the references of one `Cascading` have in common.
#[derive(PartialEq, Eq, Hash)]
struct Shared {
    state: (Number, Seq),
    is_unreleased: bool,
    rule: Arc<Cascade>,
    /// An earlier revision of a concept takes the present one's place in its walk, which no other start can share.
    earlier_revision: Option<(Number, u64)>,
}

impl Cascading {
    pub(super) fn walk(&self, work: &Work) -> Result<Vec<Step>> {
        let contents = Contents::of_part(&self.part);
        let walk = Walk { contents: &contents, rule: &self.rule, omit: &|_| false, limit: usize::MAX, work };
        walk.steps_from(self.starts.iter().map(|(_, start)| start.clone()))
    }
}

impl Readers {
    /// What each reference points at. The order is the same in every process, and so is all that follows from it.
    pub(crate) async fn targets(&self, mut references: Vec<&Row<Reference>>) -> Result<Vec<(Number, Target)>> {
        references.sort_by_key(|reference| reference.position());
        let mut targets = Vec::with_capacity(references.len());
        for reference in references {
            tokio::task::coop::consume_budget().await;
            targets.extend(self.target_of_stored(reference).await?.map(|target| (reference.number, target)));
        }
        Ok(targets)
    }
}

pub(super) fn grouped(targets: Vec<(Number, Target)>) -> Vec<Group> {
    let mut groups = Vec::new();
    let mut places: HashMap<Shared, usize> = HashMap::default();
    for (reference, target) in targets {
        let Target { part, is_unreleased, items: Items::Cascade(start, rule) } = target else {
            groups.push(Group::Plain(reference, target));
            continue;
        };
        let is_current = part.held.concepts.get(&start.row.id).is_some_and(|row| row.version() == start.row.version());
        let earlier_revision = (!is_current).then(|| (start.row.number, start.row.version()));
        let shared = Shared { state: part.source.state(), is_unreleased, rule: rule.clone(), earlier_revision };
        let place = *places.entry(shared).or_insert(groups.len());
        match groups.get_mut(place) {
            Some(Group::Cascading(group)) => group.starts.push((reference, start)),
            _ => {
                groups.push(Group::Cascading(Cascading { part, is_unreleased, rule, starts: vec![(reference, start)] }))
            }
        }
    }
    groups
}

/// All that the references select, without telling which selects what.
pub(crate) fn all_selected(targets: Vec<(Number, Target)>, work: &Work) -> Result<Vec<Selection>> {
    let select = |group| match group {
        Group::Plain(_, target) => target.select(&|_| false, usize::MAX, work),
        Group::Cascading(group) => Ok(group.walk(work)?.into_iter().collect()),
    };
    grouped(targets).into_iter().map(select).collect()
}
