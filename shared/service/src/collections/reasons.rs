//! Which references bring each concept and mapping of a collection, and how much each reference brings.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{Number, Reference, RepoNumber, RepoUrl, Result, limits};
use termvault_store::{Catalog, Stored};

use crate::Found;

/// The numbers of some references. All that they bring together shares one list.
pub(super) type ReferenceList = Arc<[Number<Reference>]>;

#[derive(Default)]
pub(crate) struct Reasons {
    /// By the number of the concept or mapping.
    pub(super) lists: HashMap<u32, Vec<ReferenceList>>,
    pub(super) in_bulk: Vec<BroughtInBulk>,
    pub(super) tallies: Vec<Tally>,
}

/// What a reference without a code brings of one source.
pub(super) struct BroughtInBulk {
    pub(super) reference: Number<Reference>,
    pub(super) url: RepoUrl,
    pub(super) brought: Catalog,
}

pub(super) struct Tally {
    pub(super) reference: Number<Reference>,
    /// The source that it reads, or `None` for a copy.
    pub(super) source: Option<RepoNumber>,
    /// How many concepts and how many mappings it brings.
    pub(super) counts: [usize; 2],
}

impl Reasons {
    /// The references that bring a concept or mapping, up to the limit.
    pub(crate) fn references_of<T: Stored>(&self, Found { source, row }: &Found<T>) -> Result<Vec<Number<Reference>>> {
        let one_by_one = self.lists.get(&row.number.get()).into_iter().flatten().flat_map(|list| list.iter().copied());
        let mut references: Vec<Number<Reference>> = one_by_one.take(limits::NAMED_REFERENCES).collect();
        for bulk in self.in_bulk.iter().filter(|bulk| bulk.url == source.repo.url) {
            if references.len() < limits::NAMED_REFERENCES && bulk.brought.set::<T>().contains(&row.key())? {
                references.push(bulk.reference);
            }
        }
        references.sort_unstable();
        references.dedup();
        Ok(references)
    }

    /// The counts of the references that read a copy, or a source that passes the test.
    pub(crate) fn counts(&self, is_shown: impl Fn(RepoNumber) -> bool) -> HashMap<Number<Reference>, [usize; 2]> {
        let mut counts: HashMap<Number<Reference>, [usize; 2]> = HashMap::default();
        for tally in self.tallies.iter().filter(|tally| tally.counts != [0, 0] && tally.source.is_none_or(&is_shown)) {
            let sums = counts.entry(tally.reference).or_default();
            *sums = [sums[0] + tally.counts[0], sums[1] + tally.counts[1]];
        }
        counts
    }
}
