//! A ledger's head: the one item whose change makes a commit visible.

use serde::{Deserialize, Serialize};
use termvault_model::{Counts, LedgerNumber, Result, Seq, Time};

use crate::{Catalog, Expect, Item, Ledger, Write, keys};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Head {
    /// The last commit.
    pub seq: Seq,
    pub counts: Counts,
    /// For the fields that can be sequential, in the order of `AutoField::ALL`.
    pub counters: [Counter; 4],
    /// Until when a staged commit has the ledger to itself. While set, items may exist beyond `seq`.
    pub lease: Option<Time>,
    /// In the directory's head only: it changes when a restore or a purge makes all caches stale.
    #[serde(default)]
    pub generation: u64,
    #[serde(skip)]
    pub(super) tag: Option<String>,
}

/// Where the search for a free sequential id goes on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counter {
    /// The source's `start_from` when `next` was set. With another, the search starts there anew.
    pub start: u64,
    pub next: u64,
}

impl Head {
    /// The head that a state would have if it were committed.
    pub fn unsaved(catalog: &Catalog, counters: [Counter; 4]) -> Self {
        Self { seq: catalog.seq, counts: catalog.counts, counters, ..Self::default() }
    }

    /// Whether nothing was ever written to its ledger.
    pub fn is_absent(&self) -> bool {
        self.tag.is_none()
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.tag == other.tag
    }

    /// The head's item in a copy of the table that holds no staged commit.
    pub fn restored(&self, ledger: LedgerNumber) -> Result<Item> {
        Ok(Item::new(keys::head(ledger), &Self { lease: None, ..self.clone() })?.with_new_tag())
    }

    /// A ledger without a head is empty.
    pub fn from_item(item: Option<&Item>) -> Result<Self> {
        item.map_or(Ok(Self::default()), |item| Ok(Self { tag: item.tag.clone(), ..item.json()? }))
    }
}

impl Ledger<'_> {
    pub async fn head(&self) -> Result<Head> {
        Head::from_item(self.store.table.get(&keys::head(self.id)).await?.as_ref())
    }

    /// Replaces the head, provided that it is still `old`.
    pub(super) fn swap_head(&self, old: &Head, new: &Head) -> Result<Write> {
        let mut item = Item::new(keys::head(self.id), new)?;
        item.tag.clone_from(&new.tag);
        Ok(Write::Put(item, Expect::tag_or_absent(old.tag.as_deref())))
    }
}
