//! Takes purged concepts out of the record of their parents' children.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use termvault_model::{Code, Concept, Kind, LedgerNumber, Result, Seq};

use super::{Life, Purge, lives::seq_of};
use crate::{Change, Item, Write, keys, ledger::log::ChildrenChange};

impl Purge<'_> {
    /// The parents are known from the revisions, so this comes before those go.
    pub(super) async fn forget_children(&mut self, ledger: LedgerNumber, lives: &[Life]) -> Result<()> {
        let mut by_parent: BTreeMap<Code, Vec<&Life>> = BTreeMap::new();
        for life in lives.iter().filter(|life| life.kind == Kind::Concept) {
            for parent in self.parents_during(ledger, life).await? {
                by_parent.entry(parent).or_default().push(life);
            }
        }
        for (parent, children) in by_parent {
            self.forget_children_of(ledger, &parent, &children).await?;
        }
        Ok(())
    }

    async fn parents_during(&self, ledger: LedgerNumber, life: &Life) -> Result<BTreeSet<Code>> {
        let range = keys::revisions(ledger, Kind::Concept, &life.key, life.end - 1);
        let mut parents = BTreeSet::new();
        let mut after = None;
        loop {
            let page = self.store.table.query_page(&range, after.as_ref()).await?;
            for item in &page.items {
                parents.extend(item.json::<Change<Concept>>()?.row().iter().flat_map(|row| row.parents.clone()));
            }
            let Some(next) = page.next else { return Ok(parents) };
            after = Some(next);
        }
    }

    /// A child's coming and its going are removed in one transaction, so it never seems to have stayed.
    async fn forget_children_of(&mut self, ledger: LedgerNumber, parent: &str, lives: &[&Life]) -> Result<()> {
        let last = lives.iter().map(|life| life.end).max().unwrap_or_default();
        let mut changes: BTreeMap<Seq, ChildrenChange> = BTreeMap::new();
        for item in self.store.table.query(&keys::children_changes(ledger, parent, last)).await? {
            changes.insert(seq_of(&item)?, item.json()?);
        }
        for (stay, children) in stays_within(&changes, lives) {
            let mut writes = Vec::new();
            for seq in stay {
                let change = changes.entry(seq).or_default();
                let list = if seq == stay[0] { &mut change.added } else { &mut change.removed };
                list.retain(|child| !children.contains(child));
                let key = keys::children_change(ledger, parent, seq);
                let is_empty = change.added.is_empty() && change.removed.is_empty();
                writes.push(if is_empty { Write::delete(key) } else { Write::put(Item::new(key, change)?) });
            }
            self.write(writes).await?;
        }
        Ok(())
    }
}

/// The children that came and went within one of the lives, by the commits at which they did.
fn stays_within(changes: &BTreeMap<Seq, ChildrenChange>, lives: &[&Life]) -> BTreeMap<[Seq; 2], BTreeSet<Code>> {
    let mut by_code: HashMap<&str, Vec<&Life>> = HashMap::default();
    for life in lives {
        by_code.entry(&life.key).or_default().push(life);
    }
    let mut arrivals: HashMap<&Code, Seq> = HashMap::default();
    let mut stays: BTreeMap<[Seq; 2], BTreeSet<Code>> = BTreeMap::new();
    for (seq, change) in changes {
        for child in &change.removed {
            let Some(came) = arrivals.remove(child) else { continue };
            let mut lives = by_code.get(child.as_str()).into_iter().flatten();
            if lives.any(|life| life.first <= came && *seq <= life.end) {
                stays.entry([came, *seq]).or_default().insert(child.clone());
            }
        }
        arrivals.extend(change.added.iter().map(|child| (child, *seq)));
    }
    stays
}
