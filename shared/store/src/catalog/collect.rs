//! Removes the files and checkpoints that nothing needs, and finds those that are missing or damaged.

use std::collections::{BTreeMap, BTreeSet};

use termvault_model::{LedgerNumber, Result, Seq, Time};

use super::{
    CHECKPOINTS,
    checkpoint::{Checkpoint, Slot},
};
use crate::{BlobInfo, DIRECTORY, Job, Ledger, Store, compute, segment::file_path};

impl Ledger<'_> {
    /// Every checkpoint among these blobs, or `None` for one that cannot be used.
    async fn read_checkpoints<'b>(
        &self,
        blobs: &'b [BlobInfo],
    ) -> Result<Vec<(&'b BlobInfo, Slot, Option<Checkpoint>)>> {
        let mut checkpoints = Vec::new();
        for (blob, slot) in blobs.iter().filter_map(|blob| Some((blob, Slot::of_path(&blob.path)?))) {
            checkpoints.push((blob, slot, self.read_checkpoint(slot, self.store.cache.generation()).await?));
        }
        Ok(checkpoints)
    }

    /// `is_read` tells whether a version reads a commit. What is younger than the grace period stays in any case, since
    /// a worker may be about to name it.
    pub(super) async fn collect_files(&self, is_read: impl Fn(Seq) -> bool) -> Result<()> {
        let is_old = |since: Time| since.after(self.store.cache.pace.grace) <= Time::now();
        let blobs = self.store.blobs.list(&self.checkpoint_folder()).await?;
        let mut needed = BTreeSet::new();
        for (blob, slot, checkpoint) in self.read_checkpoints(&blobs).await? {
            let is_wanted = if let Slot::At(seq) = slot { is_read(seq) || !is_old(blob.modified) } else { true };
            let Some(Checkpoint { catalog, dropped }) = checkpoint else { continue };
            // The files of a checkpoint that goes now stay until the next time, for whoever has just read it.
            needed.extend(is_wanted.then(|| blob.path.clone()));
            let dropped = dropped.into_iter().filter(|(_, since)| !is_old(*since)).map(|(id, _)| id);
            needed.extend(catalog.files().map(|file| file.contents.id).chain(dropped).map(|id| file_path(self.id, id)));
        }
        for blob in blobs.iter().filter(|blob| !needed.contains(&blob.path) && is_old(blob.modified)) {
            self.store.blobs.delete(&blob.path).await?;
        }
        Ok(())
    }

    /// Deletes the checkpoints that name this file. False if there was none.
    pub async fn forget_file(&self, id: u64) -> Result<bool> {
        let blobs = self.store.blobs.list(&self.checkpoint_folder()).await?;
        let mut was_named = false;
        for (blob, _, checkpoint) in self.read_checkpoints(&blobs).await? {
            if checkpoint.is_some_and(|checkpoint| checkpoint.catalog.files().any(|file| file.contents.id == id)) {
                self.store.blobs.delete(&blob.path).await?;
                was_named = true;
            }
        }
        Ok(was_named)
    }

    /// Reads every file that a checkpoint names, and returns the ids of those that are missing or damaged.
    pub(crate) async fn unsound_files(&self) -> Result<BTreeSet<u64>> {
        let blobs = self.store.blobs.list(&self.checkpoint_folder()).await?;
        let checkpoints = self.read_checkpoints(&blobs).await?.into_iter().filter_map(|(_, _, checkpoint)| checkpoint);
        let catalogs: Vec<_> = checkpoints.map(|checkpoint| checkpoint.catalog).collect();
        let verify = move || {
            let files: BTreeMap<_, _> =
                catalogs.iter().flat_map(|catalog| catalog.files()).map(|file| (file.contents.id, file)).collect();
            let mut unsound = BTreeSet::new();
            for (id, file) in files {
                unsound.extend((!file.is_sound()?).then_some(id));
            }
            Ok(unsound)
        };
        compute(true, verify).await?
    }
}

impl Store {
    /// Collects every ledger's unused files, and asks for a checkpoint of each large ledger that has none. That is how a
    /// store gains its files after an upgrade or a restore.
    pub async fn tend_checkpoints(&self) -> Result<()> {
        let head = self.ledger(DIRECTORY).head().await?;
        self.follow_generation(&head);
        let directory = self.ledger(DIRECTORY).catalog_since(head.seq).await?;
        let in_use = directory.ledgers_in_use();
        let read: BTreeSet<_> = directory.living_versions().flat_map(|version| version.states()).collect();
        let mut folders: BTreeMap<LedgerNumber, Vec<BlobInfo>> = BTreeMap::new();
        for blob in self.blobs.list(CHECKPOINTS).await? {
            let ledger = blob.path.split('/').nth(1).and_then(|number| number.parse().ok());
            ledger.into_iter().zip([blob]).for_each(|(ledger, blob)| folders.entry(ledger).or_default().push(blob));
        }
        for (ledger, blobs) in &folders {
            if in_use.contains(ledger) {
                self.ledger(*ledger).collect_files(|seq| read.contains(&(*ledger, seq))).await?;
            } else if blobs.iter().all(|blob| blob.modified.after(self.cache.pace.grace) <= Time::now()) {
                self.ledger(*ledger).delete_checkpoints().await?;
            }
        }
        let is_newest = |blob: &BlobInfo| Slot::of_path(&blob.path) == Some(Slot::Newest);
        let lacking =
            in_use.into_iter().filter(|ledger| !folders.get(ledger).is_some_and(|blobs| blobs.iter().any(is_newest)));
        let mut jobs = Vec::new();
        for (ledger, head) in self.heads_of(lacking.collect()).await? {
            let rows = head.counts.concepts + head.counts.mappings + head.counts.references;
            jobs.extend(
                (rows.max(head.seq) >= self.cache.pace.changes as u64).then_some(Job::Checkpoint { ledger, at: None }),
            );
        }
        self.enqueue(&jobs).await
    }
}
