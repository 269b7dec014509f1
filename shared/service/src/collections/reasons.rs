//! Which references bring each concept and mapping of a collection, and how much each reference brings.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{Number, Reference, RepoNumber, limits};

/// The numbers of some references. All that they bring together shares one list.
pub(super) type ReferenceList = Arc<[Number<Reference>]>;

#[derive(Default)]
pub(crate) struct Reasons {
    /// By the number of the concept or mapping.
    pub(super) lists: HashMap<u32, Vec<ReferenceList>>,
    pub(super) tallies: Vec<Tally>,
}

pub(super) struct Tally {
    pub(super) reference: Number<Reference>,
    /// The source that it reads, or `None` for a copy.
    pub(super) source: Option<RepoNumber>,
    /// How many concepts and how many mappings it brings.
    pub(super) counts: [usize; 2],
}

impl Reasons {
    /// The references that bring the concept or mapping with this number, up to the limit.
    pub(crate) fn references_of<T>(&self, number: Number<T>) -> Vec<Number<Reference>> {
        let all = self.lists.get(&number.get()).into_iter().flatten().flat_map(|list| list.iter().copied());
        let mut references: Vec<Number<Reference>> = all.take(limits::NAMED_REFERENCES).collect();
        references.sort_unstable();
        references
    }

    /// The counts of the references that read a copy, or a source that passes the test.
    pub(crate) fn counts(&self, is_shown: impl Fn(RepoNumber) -> bool) -> HashMap<Number<Reference>, [usize; 2]> {
        let shown = self.tallies.iter().filter(|tally| tally.counts != [0, 0] && tally.source.is_none_or(&is_shown));
        shown.map(|tally| (tally.reference, tally.counts)).collect()
    }
}
