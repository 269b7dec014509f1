//! Reads that need no catalog, and so cost the same whatever the size of the repository.

use std::collections::BTreeSet;

use foldhash::HashMap;
use termvault_model::{Code, Result, Row, Seq, Text};

use super::log::ChildrenChange;
use crate::{Change, Item, Ledger, Stored, keys};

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
        let newest = self.store.table.query(&keys::revisions(self.id, T::KIND, key, seq).reversed().limit(1)).await?;
        newest.first().map_or(Ok(None), row_of)
    }

    /// Every revision up to the commit `seq`, newest first. An earlier resource with the same key is no part of it.
    pub async fn history<T: Stored>(&self, key: &str, seq: Seq) -> Result<Vec<Row<T>>> {
        let mut rows: Vec<Row<T>> = Vec::new();
        for item in self.store.table.query(&keys::revisions(self.id, T::KIND, key, seq).reversed()).await? {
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
        for item in self.store.table.query(&keys::children_changes(self.id, parent, seq)).await? {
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
