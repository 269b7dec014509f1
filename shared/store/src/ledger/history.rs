//! Reads a resource's revisions one after another, so that a long history is never in memory at once.

use termvault_model::{Result, Row};

use crate::{Change, Ledger, Stored, keys};

impl Ledger<'_> {
    /// Tells `newest` and each revision before it. An earlier resource with the same key is no part of its history,
    /// nor is a revision whose place a renewal has taken.
    pub async fn each_revision<T: Stored>(
        &self,
        newest: &Row<T>,
        mut visit: impl FnMut(&Row<T>) -> Result<()>,
    ) -> Result<()> {
        let range = keys::revisions(self.id, T::KIND, &newest.key(), newest.seq).reversed();
        let mut after = None;
        let mut is_renewed = false;
        loop {
            let page = self.store.table.query_page(&range, after.as_ref()).await?;
            for item in &page.items {
                match item.json::<Change<T>>()?.row() {
                    Some(row) if row.number == newest.number => {
                        if !is_renewed {
                            visit(row)?;
                        }
                        is_renewed = row.renewal.is_some();
                    }
                    _ => return Ok(()),
                }
            }
            after = page.next;
            if after.is_none() {
                return Ok(());
            }
        }
    }
}
