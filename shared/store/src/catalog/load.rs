//! Brings a catalog to a commit: forwards through the log, or backwards by undoing it.

use std::sync::Arc;

use termvault_model::{Error, Result, Seq};
use tracing::Instrument;

use super::{Catalog, checkpoint::Slot};
use crate::{Change, Changes, Job, Ledger, Stored, compute, for_each_kind};

/// A source's known state is brought to a commit through the log if that is at most so many commits away.
const NEAR_COMMITS: Seq = 8;
/// The same for a state whose checkpoint would have to be read whole.
const LONG_LOG: Seq = 256;
/// A version's state gets a checkpoint of its own if reaching it takes so many times the changes between two checkpoints.
const FAR_CHECKPOINTS: usize = 8;
/// So many changes are applied in about a millisecond.
const QUICK_CHANGES: usize = 256;

#[derive(Clone, Copy)]
struct Target {
    seq: Seq,
    later_will_do: bool,
}

/// A resident state that has come less than half the way saves too little.
fn checkpoint_beats_replay(known: &Catalog, wanted: Seq) -> bool {
    if known.is_resident() {
        return known.seq < wanted / 2 && known.seq + LONG_LOG < wanted;
    }
    known.seq.abs_diff(wanted) > NEAR_COMMITS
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

    async fn catalog(&self, target: Target) -> Result<Arc<Catalog>> {
        let catalog = match self.at_hand(target) {
            Some(catalog) => catalog,
            None => self.load_once(target).await?,
        };
        if self.cached().is_some_and(|newest| Arc::ptr_eq(&newest, &catalog)) {
            Box::pin(self.keep_up(&catalog)).await;
        }
        Ok(self
            .cached()
            .filter(|newest| newest.seq == catalog.seq && newest.generation == catalog.generation)
            .unwrap_or(catalog))
    }

    /// A load is a task of its own, so that it goes on for the other readers if the one who began it hangs up.
    async fn load_once(&self, target: Target) -> Result<Arc<Catalog>> {
        let turn = self.store.cache.locks(self.id).loading.lock_owned().await;
        let store = self.store.clone();
        let id = self.id;
        let load = async move {
            let catalog = store.ledger(id).load(target).await;
            drop(turn);
            catalog
        };
        tokio::spawn(load.in_current_span()).await.map_err(Error::internal)?
    }

    async fn load(&self, target: Target) -> Result<Arc<Catalog>> {
        let cache = &self.store.cache;
        loop {
            if let Some(catalog) = self.at_hand(target) {
                return Ok(catalog);
            }
            let generation = cache.generation();
            let start = self.best_start(target, generation).await?;
            if start.seq == target.seq || (start.seq > target.seq && target.later_will_do) {
                cache.keep(self.id, &start);
                return Ok(start);
            }
            let changes = match start.seq > target.seq {
                true => self.undoing(target.seq, start.seq).await,
                false => self.changes(start.seq, target.seq).await,
            };
            // A log that was rewritten meanwhile does not fit the state that it would be laid over.
            if start.seq > 0 && self.store.read_generation().await? != generation {
                continue;
            }
            let changes = changes?;
            let count = changes.len();
            let catalog = Arc::new(compute(count > QUICK_CHANGES, move || start.after(&changes, target.seq)).await??);
            cache.keep(self.id, &catalog);
            if !target.later_will_do && !catalog.is_resident() && count >= FAR_CHECKPOINTS * cache.pace.changes {
                self.ask_for(Job::Checkpoint { ledger: self.id, at: Some(target.seq) }).await;
            }
            return Ok(catalog);
        }
    }

    /// Of the states in the process, the checkpoints and the empty state, the one that is the fewest commits away.
    async fn best_start(&self, target: Target, generation: u64) -> Result<Arc<Catalog>> {
        let cache = &self.store.cache;
        let known = cache.nearest(self.id, target.seq);
        let wants_checkpoint = match &known {
            Some(known) => known.is_aged() || checkpoint_beats_replay(known, target.seq),
            None => target.seq > cache.pace.short_log,
        };
        let mut states = Vec::new();
        if wants_checkpoint {
            let own = async {
                if target.later_will_do { None } else { self.usable_checkpoint(Slot::At(target.seq), generation).await }
            };
            let (own, newest) = futures::join!(own, self.usable_checkpoint(Slot::Newest, generation));
            match &newest {
                Some(newest) if newest.seq > target.seq && target.later_will_do => return Ok(newest.clone()),
                Some(newest) => cache.keep_checkpoint(self.id, newest),
                // The replay may take longer than this request has.
                None if target.seq > LONG_LOG && known.is_none() => {
                    self.ask_for(Job::Checkpoint { ledger: self.id, at: None }).await
                }
                None => {}
            }
            states.extend(own.into_iter().chain(newest));
        }
        let empty = Arc::new(Catalog { generation, ..Catalog::default() });
        let states = states.into_iter().chain(known).chain([empty.clone()]);
        Ok(states.min_by_key(|state| state.seq.abs_diff(target.seq)).unwrap_or(empty))
    }

    async fn usable_checkpoint(&self, slot: Slot, generation: u64) -> Option<Arc<Catalog>> {
        let read = self.read_checkpoint(slot, generation).await;
        let read =
            read.inspect_err(|error| tracing::warn!(ledger = self.id.get(), %error, "a checkpoint was not read"));
        Some(Arc::new(read.ok()??.catalog))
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
