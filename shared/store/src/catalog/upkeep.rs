//! A request's part in checkpoints. It writes none: it asks a worker for one, and moves to its files once they are there.

use std::sync::Arc;

use termvault_model::{Result, Seq};

use super::{Catalog, Pace, checkpoint::Slot};
use crate::{Job, Ledger, compute};

/// A checkpoint of the directory or of references is written whole, so it is due when one row in so many has changed.
const CHANGED_FRACTION: usize = 16;

impl Catalog {
    /// After how many changes it should have a new checkpoint.
    pub(super) fn changes_per_checkpoint(&self, pace: Pace) -> usize {
        if self.is_resident() { pace.changes.max(self.rows() / CHANGED_FRACTION) } else { pace.changes }
    }

    pub(super) fn has_doubtful_files(&self) -> bool {
        self.is_aged() || self.concepts.has_lost_a_file() || self.mappings.has_lost_a_file()
    }
}

impl Ledger<'_> {
    /// The same state, on the files of the last checkpoint that the process has heard of.
    pub(crate) fn on_newest_files(&self, catalog: &Arc<Catalog>) -> Result<Arc<Catalog>> {
        match self.store.cache.newer_checkpoint(self.id, catalog) {
            Some(saved) => catalog.standing_on(&saved).map(Arc::new),
            None => Ok(catalog.clone()),
        }
    }

    /// Makes the process's newest catalog stand on a checkpoint, or replaces it if the checkpoint is ahead.
    pub(super) async fn adopt(&self, saved: Arc<Catalog>) -> Result<()> {
        self.store.cache.keep_checkpoint(self.id, &saved);
        self.move_to_newest_files().await
    }

    async fn move_to_newest_files(&self) -> Result<()> {
        let Some(newest) = self.cached() else { return Ok(()) };
        if let Some(saved) = self.store.cache.newer_checkpoint(self.id, &newest) {
            let moved = compute(true, move || newest.standing_on(&saved)).await??;
            self.store.cache.keep(self.id, &Arc::new(moved));
        }
        Ok(())
    }

    /// Sees to the newest catalog's checkpoint, for the requests that follow.
    pub(super) async fn keep_up(&self, catalog: &Catalog) {
        let cache = &self.store.cache;
        if catalog.unsaved < cache.pace.changes && !catalog.has_doubtful_files() {
            return;
        }
        let look = async {
            if !catalog.is_resident()
                && cache.take_turn_to_look(self.id)
                && let Some(checkpoint) = self.read_checkpoint(Slot::Newest, catalog.generation).await?
            {
                cache.keep_checkpoint(self.id, &Arc::new(checkpoint.catalog));
            }
            self.move_to_newest_files().await
        };
        if let Err(error) = look.await {
            tracing::warn!(ledger = self.id.get(), %error, "a checkpoint was not read");
        }
        self.ask_for_checkpoint_if_due().await;
    }

    pub(crate) async fn ask_for_checkpoint_if_due(&self) {
        if self.store.cache.take_turn_to_ask(self.id) {
            self.ask_for(Job::Checkpoint { ledger: self.id, at: None }).await;
        }
    }

    /// For bulk work that has ended after so many changes to this ledger.
    pub async fn ask_for_checkpoint_after(&self, changes: usize) {
        let pace = self.store.cache.pace;
        if self
            .cached()
            .map_or(changes >= pace.changes, |catalog| catalog.unsaved >= catalog.changes_per_checkpoint(pace))
        {
            self.ask_for(Job::Checkpoint { ledger: self.id, at: None }).await;
        }
    }

    /// For a new version that reads this commit. While the newest checkpoint is not past it, they can share their files.
    pub async fn ask_for_checkpoint_at(&self, seq: Seq) -> Result<()> {
        let catalog = self.catalog_at(seq).await?;
        let is_large = !catalog.is_resident() && catalog.rows() >= self.store.cache.pace.changes;
        if is_large
            && catalog.saved_seq() <= seq
            && self.store.blobs.size(&self.checkpoint_path(Slot::At(seq))).await?.is_none()
        {
            self.ask_for(Job::Checkpoint { ledger: self.id, at: Some(seq) }).await;
        }
        Ok(())
    }

    /// A failure costs only time, so it is just logged.
    pub(crate) async fn ask_for(&self, job: Job) {
        if let Err(error) = self.store.enqueue(&[job]).await {
            tracing::warn!(ledger = self.id.get(), %error, "a checkpoint was not asked for");
        }
    }
}
