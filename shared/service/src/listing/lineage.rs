//! Follows a source's hierarchy by the hashes of codes, which reads no row on the way down.

use foldhash::{HashMap, HashSet};
use termvault_model::{Concept, Result};
use termvault_store::{Set, search::ColumnOf, segment::key_hash};

use super::joins;

pub(super) const PARENTS: ColumnOf<Concept> =
    ColumnOf { name: "parents", values: |row, emit| row.parents.iter().for_each(|parent| emit(parent)) };

/// The children of each concept that has any.
pub(super) struct Lineage(HashMap<u64, Vec<u64>>);

impl Lineage {
    pub(super) fn of(concepts: &Set<Concept>) -> Result<Self> {
        let mut children: HashMap<u64, Vec<u64>> = HashMap::default();
        for layer in concepts.layers() {
            let keys = layer.segment.part(&joins::key_hashes())?;
            layer.segment.part(&PARENTS)?.for_each(|parent, places| {
                let own = children.entry(key_hash(parent)).or_default();
                places.for_each(|place| own.extend(layer.is_live(place).then(|| keys.at(place))));
            })?;
        }
        children.retain(|_, children| !children.is_empty());
        Ok(Self(children))
    }

    pub(super) fn children(&self, parent: u64) -> &[u64] {
        self.0.get(&parent).map_or(&[], Vec::as_slice)
    }

    pub(super) fn parents(&self) -> HashSet<u64> {
        self.0.keys().copied().collect()
    }

    pub(super) fn descendants(&self, top: u64) -> HashSet<u64> {
        let mut found = HashSet::default();
        let mut waiting = vec![top];
        while let Some(parent) = waiting.pop() {
            waiting.extend(self.children(parent).iter().filter(|child| found.insert(**child)));
        }
        found
    }
}

/// A concept and all that stand above it.
pub(super) fn with_ancestors(concepts: &Set<Concept>, code: &str) -> Result<HashSet<u64>> {
    let mut found = HashSet::default();
    let mut waiting = vec![code.to_owned()];
    while let Some(code) = waiting.pop() {
        if found.insert(key_hash(&code)) {
            waiting.extend(concepts.read(&code)?.iter().flat_map(|row| &row.parents).map(ToString::to_string));
        }
    }
    Ok(found)
}
