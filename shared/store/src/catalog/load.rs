//! Brings a catalog to a commit: forwards through the log, or backwards by undoing it.

use std::sync::Arc;

use termvault_model::{Error, Result, Seq};
use tracing::Instrument;

use super::Catalog;
use crate::{Change, Changes, Ledger, Stored, compute, for_each_kind};

/// Up to this many commits, replaying the log is quicker than asking for a checkpoint.
const SHORT_LOG: Seq = 8;
/// A known state is brought forward unless it is more than so many commits behind.
const LONG_LOG: Seq = 256;
/// So many changes are applied in about a millisecond.
const QUICK_CHANGES: usize = 256;

#[derive(Clone, Copy)]
struct Target {
    seq: Seq,
    later_will_do: bool,
}

/// `known` is 0 if the process has no state. One that has come less than half the way saves too little.
fn checkpoint_beats_replay(known: Seq, wanted: Seq) -> bool {
    let is_far_behind = known < wanted / 2 && known + LONG_LOG < wanted;
    wanted > SHORT_LOG && (known == 0 || is_far_behind)
}

impl Ledger<'_> {
    /// The catalog that the process holds, however old. It is good for guessing what a request will read.
    pub fn cached(&self) -> Option<Arc<Catalog>> {
        self.store.cache.newest(self.id)
    }

    /// The catalog at the commit `seq`, or at a later one if the process has got there already.
    pub async fn catalog_since(&self, seq: Seq) -> Result<Arc<Catalog>> {
        // A head only grows. One that stays behind what the process has seen belongs to a table that was put back.
        if let Some(known) = self.cached().filter(|known| known.seq > seq)
            && self.head().await?.seq < known.seq
        {
            tracing::warn!(ledger = self.id.get(), "the table has gone back in time, so every cache is dropped");
            self.store.replace_generation().await?;
        }
        self.catalog(Target { seq, later_will_do: true }).await
    }

    /// The catalog at exactly the commit `seq`.
    pub async fn catalog_at(&self, seq: Seq) -> Result<Arc<Catalog>> {
        self.catalog(Target { seq, later_will_do: false }).await
    }

    fn at_hand(&self, Target { seq, later_will_do }: Target) -> Option<Arc<Catalog>> {
        match later_will_do {
            true => self.cached().filter(|catalog| catalog.seq >= seq),
            false => self.store.cache.nearest(self.id, seq).filter(|catalog| catalog.seq == seq),
        }
    }

    /// A load is a task of its own, so that it goes on for the other readers if the one who began it hangs up.
    async fn catalog(&self, target: Target) -> Result<Arc<Catalog>> {
        if let Some(catalog) = self.at_hand(target) {
            return Ok(catalog);
        }
        let turn = self.store.cache.locks(self.id).loading.lock_owned().await;
        let store = self.store.clone();
        let id = self.id;
        let load = async move {
            let catalog = store.ledger(id).load(target).await;
            drop(turn);
            catalog
        };
        let catalog = tokio::spawn(load.in_current_span()).await.map_err(Error::internal)??;
        self.checkpoint_if_at_head().await;
        Ok(catalog)
    }

    async fn load(&self, target: Target) -> Result<Arc<Catalog>> {
        let cache = &self.store.cache;
        loop {
            let generation = cache.generation();
            if checkpoint_beats_replay(cache.nearest(self.id, target.seq).map_or(0, |known| known.seq), target.seq)
                && let Some(saved) = self.read_checkpoint().await?
            {
                cache.keep(self.id, &Arc::new(Catalog { generation, ..saved }), 0);
            }
            if let Some(catalog) = self.at_hand(target) {
                return Ok(catalog);
            }
            let known = cache.nearest(self.id, target.seq).filter(|known| known.seq.abs_diff(target.seq) <= target.seq);
            let start = known.unwrap_or_else(|| Arc::new(Catalog { generation, ..Catalog::default() }));
            let changes = match start.seq > target.seq {
                true => self.undoing(target.seq, start.seq).await,
                false => self.changes(start.seq, target.seq).await,
            };
            // A log that was rewritten meanwhile does not fit the state that it would be laid over.
            if start.seq != target.seq && self.store.read_generation().await? != generation {
                continue;
            }
            let changes = changes?;
            let count = changes.len();
            let catalog = Arc::new(compute(count > QUICK_CHANGES, move || start.after(&changes, target.seq)).await?);
            cache.keep(self.id, &catalog, count);
            return Ok(catalog);
        }
    }

    /// The changes that lead from the commit `later` back to `earlier`.
    async fn undoing(&self, earlier: Seq, later: Seq) -> Result<Changes> {
        let done = self.changes(earlier, later).await?;
        let mut undo = Changes::default();
        for_each_kind!(T => {
            for difference in self.differences_of(T::changes(&done)).await? {
                let erased = |key| Change::Erase { key, previous: later, at: None };
                T::changes_mut(&mut undo).push(difference.before.map_or(erased(difference.key), Change::Put));
            }
        });
        Ok(undo)
    }
}
