//! Reads that need no catalog, and so cost the same whatever the size of the repository.

use std::collections::BTreeSet;

use foldhash::HashMap;
use termvault_model::{Code, Result, Row, Seq, Text};

use super::log::ChildrenChange;
use crate::{Change, Item, Key, Ledger, Stored, keys, table::Range};

/// One resource at two commits between which it was written.
#[derive(Clone, Debug)]
pub struct Difference<T> {
    pub key: Text,
    pub before: Option<Row<T>>,
    pub after: Option<Row<T>>,
}

fn row_of<T: Stored>(item: &Item) -> Result<Option<Row<T>>> {
    Ok(item.json::<Change<T>>()?.row().cloned())
}

impl Ledger<'_> {
    /// The resource as it was at the commit `seq`.
    pub async fn get<T: Stored>(&self, key: &str, seq: Seq) -> Result<Option<Row<T>>> {
        let range = keys::revisions(self.id, T::KIND, key, seq).reversed().limit(1);
        let (newest, of_last_commit) = self.query_and_get(&range, &keys::revision(self.id, T::KIND, key, seq)).await?;
        of_last_commit.as_ref().or(newest.first()).map_or(Ok(None), row_of)
    }

    /// A query can miss an item of a transaction whose head has been seen, and `GetItem` cannot. So the item that the
    /// last commit may have written is asked for by its key too, and returned if the query missed it.
    async fn query_and_get(&self, range: &Range, key: &Key) -> Result<(Vec<Item>, Option<Item>)> {
        let (items, item) = futures::try_join!(self.store.table.query(range), self.store.table.get(key))?;
        let missed = item.filter(|_| items.iter().all(|found| found.key != *key));
        Ok((items, missed))
    }

    /// Every revision up to the commit `seq`, newest first. An earlier resource with the same key is no part of it.
    pub async fn history<T: Stored>(&self, key: &str, seq: Seq) -> Result<Vec<Row<T>>> {
        let mut rows: Vec<Row<T>> = Vec::new();
        let range = keys::revisions(self.id, T::KIND, key, seq).reversed();
        let (items, of_last_commit) = self.query_and_get(&range, &keys::revision(self.id, T::KIND, key, seq)).await?;
        for item in of_last_commit.into_iter().chain(items) {
            match row_of::<T>(&item)? {
                Some(row) if rows.first().is_none_or(|newest| newest.number == row.number) => rows.push(row),
                _ => break,
            }
        }
        Ok(rows)
    }

    /// The codes of a concept's children at the commit `seq`, in order.
    pub async fn children(&self, parent: &str, seq: Seq) -> Result<Vec<Code>> {
        let mut children = BTreeSet::new();
        let range = keys::children_changes(self.id, parent, seq);
        let (items, of_last_commit) = self.query_and_get(&range, &keys::children_change(self.id, parent, seq)).await?;
        for item in items.into_iter().chain(of_last_commit) {
            let change: ChildrenChange = item.json()?;
            for child in &change.removed {
                children.remove(child);
            }
            children.extend(change.added);
        }
        Ok(children.into_iter().collect())
    }

    /// For each resource that a run of the log's `changes` wrote, its state before them and after.
    pub async fn differences_of<T: Stored>(&self, changes: &[Change<T>]) -> Result<Vec<Difference<T>>> {
        let mut differences = Vec::new();
        let mut places = HashMap::default();
        let mut wanted = Vec::new();
        let mut wanted_for = Vec::new();
        for change in changes {
            let place = *places.entry(change.key()).or_insert(differences.len());
            if place == differences.len() {
                differences.push(Difference { key: change.key().into(), before: None, after: None });
                if let Some(previous) = change.previous() {
                    wanted.push(keys::revision(self.id, T::KIND, &change.key(), previous));
                    wanted_for.push(place);
                }
            }
            differences[place].after = change.row().cloned();
        }
        let found = self.store.table.get_many(&wanted).await?;
        for ((item, key), place) in found.iter().zip(&wanted).zip(wanted_for) {
            differences[place].before = row_of(item.as_ref().ok_or_else(|| key.damaged("it is missing"))?)?;
        }
        Ok(differences)
    }
}
