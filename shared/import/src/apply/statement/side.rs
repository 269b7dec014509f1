//! The stage that gives a version a ledger of its own, because HEAD holds something else or more.

use termvault_model::{Repo, Result, imported::version_in_side_ledger};
use termvault_service::{Draft, draft::FixedRevision};
use termvault_store::Catalog;

use super::{StatementPlanner, StatementStep, kinds::Stateable};
use crate::statement::{
    Stated, StatedItem,
    progress::{HeadRule, Stage, Written},
};

impl StatementPlanner {
    /// Writes the next of the statement's own items to its side ledger.
    pub(super) async fn side(&mut self, work: &mut StatementStep) -> Result<()> {
        let (batch, mut offset) = work.progress.side_cursor;
        let settings = Repo::create(work.repo.row.owner, work.repo.url.kind, &*self.settings(&work.task).await?)?;
        let lines = self.batches.get(&self.target.store, &work.task, batch).await?;
        let head = work.snapshot.catalog_of(&work.repo).await?;
        let ledger = match work.progress.written.and_then(|written| written.side_ledger) {
            Some(ledger) => ledger,
            None => self.target.store.next_number().await?,
        };
        if work.draft_of(&self.target, ledger).await?.is_none() {
            return Ok(());
        }
        while offset < lines.len() && !work.is_full() {
            match &lines[offset].item {
                StatedItem::Concept(stated) => work.write_to_side(stated, &head, &settings).await?,
                StatedItem::Mapping(stated) => work.write_to_side(stated, &head, &settings).await?,
                StatedItem::Reference(stated) => work.write_to_side(stated, &head, &settings).await?,
                StatedItem::Owner | StatedItem::Repo(_) | StatedItem::Version(_) => {}
            }
            offset += 1;
        }
        let written =
            |draft: &Draft| Written { side_ledger: Some(ledger), at: draft.seq_afterwards(), counts: draft.counts() };
        work.progress.written = work.draft.as_ref().map(written);
        work.progress.side_cursor = if offset == lines.len() { (batch + 1, 0) } else { (batch, offset) };
        if work.progress.side_cursor.0 == work.batches() {
            work.progress.stage = Stage::Link;
        }
        Ok(())
    }
}

impl StatementStep {
    /// An item that HEAD has too keeps HEAD's number, and if it is the same also HEAD's `version` and time.
    async fn write_to_side<T: Stateable>(&mut self, stated: &Stated<T>, head: &Catalog, settings: &Repo) -> Result<()> {
        let Some(draft) = self.draft.as_mut().filter(|_| stated.copy_of.is_none()) else { return Ok(()) };
        let in_head = head.set::<T>().read(&stated.body.key())?;
        let in_head = in_head.as_ref();
        let same = in_head.filter(|row| row.says_the_same(&stated.body));
        let revision = FixedRevision {
            body: in_head.map_or_else(|| stated.body.clone(), |row| stated.body.clone().succeeding(row)),
            comment: stated.comment.clone(),
            number: in_head.map(|row| row.number),
            shown_version: same.map_or(version_in_side_ledger(draft.ledger()), |row| row.seq),
            at: same.map_or(self.progress.mark.made, |row| row.updated.at),
        };
        draft.put_fixed(revision).await?;
        if self.progress.head == HeadRule::Stays {
            self.note_fault(&stated.body, settings)?;
        }
        Ok(())
    }
}
