//! Commits that are too large for one transaction.
//!
//! The writer takes a lease on the head, writes its items beyond the head's `seq`, where no reader looks, and flips the
//! head. Every step is conditioned on the lease's tag, so clocks decide only who waits, never what is stored.

use std::{collections::BTreeSet, time::Duration};

use termvault_model::{Result, Time};

use super::Head;
use crate::{
    Key, Ledger, TransactionOutcome, Write, random_token,
    table::{TRANSACTION_ITEMS, fitting},
};

/// Each step renews it.
const NEAR_LEASE: Duration = Duration::from_secs(3);
/// It outlasts a step that is throttled or that times out twice, and an editor still outwaits it after a crash.
const DISTANT_LEASE: Duration = Duration::from_secs(8);

impl Ledger<'_> {
    /// `last` is the flip of the head from `head` to `next`, and the writes that go with it.
    pub(super) async fn commit_staged(
        &self,
        head: &Head,
        next: &Head,
        mut items: Vec<Write>,
        mut last: Vec<Write>,
    ) -> Result<TransactionOutcome> {
        let leased = Head { tag: Some(random_token()), ..head.clone() };
        last[0] = self.swap_head(&leased, next)?;
        // What would leave the last step nearly empty goes with the flip instead. The first step takes the lease.
        let rest = items.len() % (TRANSACTION_ITEMS - 1);
        if rest < items.len() && fitting(last.iter().chain(&items[items.len() - rest..])) == last.len() + rest {
            last.extend(items.split_off(items.len() - rest));
        }
        let outcome = match self.write_leased(head, &leased, &items).await {
            Ok(TransactionOutcome::Done) => self.store.table.transact(&last).await,
            stopped => stopped,
        };
        // If the flip did happen the lease is gone, and this does nothing.
        let resolving = self.store.with_policy(self.store.table.policy.for_resolving());
        if outcome != Ok(TransactionOutcome::Done)
            && let Err(error) = resolving.ledger(self.id).clear_staged(&leased).await
        {
            tracing::warn!(ledger = self.id.get(), %error, "a staged commit is left for the next writer to clear");
        }
        outcome
    }

    /// Whether clearing the commit that is staged beyond `head` would remove all these items.
    pub(crate) async fn is_staged(&self, head: &Head, items: &[Key]) -> Result<bool> {
        let staged: BTreeSet<Key> = self.staged_keys(head.seq + 1).await?.into_iter().collect();
        Ok(items.iter().all(|key| staged.contains(key)))
    }

    /// Takes over the lease of `head`, removes what was staged under it, and lets it go. Another may get there first.
    pub(super) async fn clear_staged(&self, head: &Head) -> Result<()> {
        let leased = Head { tag: Some(random_token()), ..head.clone() };
        if self.write_leased(head, &leased, &[]).await? != TransactionOutcome::Done {
            return Ok(());
        }
        let deletes: Vec<Write> = self.staged_keys(head.seq + 1).await?.into_iter().map(Write::delete).collect();
        if self.write_leased(&leased, &leased, &deletes).await? == TransactionOutcome::Done {
            let free = Head { lease: None, tag: Some(random_token()), ..head.clone() };
            let _ = self.store.table.transact(&[self.swap_head(&leased, &free)?]).await?;
        }
        Ok(())
    }

    /// Replaces `head` by `leased`, and makes the writes in order for as long as the lease is ours.
    async fn write_leased(&self, head: &Head, leased: &Head, mut writes: &[Write]) -> Result<TransactionOutcome> {
        let lease = if self.store.table.is_distant() { DISTANT_LEASE } else { NEAR_LEASE };
        let mut expected = head;
        loop {
            let renewed = Head { lease: Some(Time::now().after(lease)), ..leased.clone() };
            let mut step = vec![self.swap_head(expected, &renewed)?];
            let (now, later) = writes.split_at(fitting(step.iter().chain(writes)) - 1);
            step.extend_from_slice(now);
            let outcome = self.store.table.transact(&step).await?;
            if outcome != TransactionOutcome::Done || later.is_empty() {
                return Ok(outcome);
            }
            (expected, writes) = (leased, later);
        }
    }
}
