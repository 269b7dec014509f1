//! Of several exports of one repository that are imported at once, only the newest may write to HEAD.
//!
//! It holds the repository's claim, and each of its commits is conditioned on that.

use serde::{Deserialize, Serialize};
use termvault_model::{Error, Result, Time};
use termvault_store::{Expect, Item, Write, keys};

use super::{StatementPlanner, StatementStep};
use crate::{Task, statement::progress::HeadRule, task::PARTS_KEPT};

#[derive(Serialize, Deserialize)]
struct Claim {
    task: String,
    made: Time,
}

impl StatementPlanner {
    /// Takes the claim with the step, unless the import of a newer export is under way. False in that case.
    pub(super) async fn take_claim(&self, work: &mut StatementStep) -> Result<bool> {
        if self.is_dry_run() {
            return Ok(true);
        }
        let store = &self.target.store;
        let key = keys::import_claim(work.progress.repo);
        let held = store.table.get(&key).await?;
        if let Some(Claim { task, made }) = held.as_ref().map(Item::json).transpose()?
            && made > work.progress.mark.made
            && Task::read(store, &task).await?.is_some_and(|task| !task.is_finished())
        {
            return Ok(false);
        }
        let claim = Item::new(key, &Claim { task: work.task.id.clone(), made: work.progress.mark.made })?;
        let claim = claim.with_new_tag().expiring(Time::now().after(PARTS_KEPT));
        work.others.push(Write::Put(claim, Expect::unchanged(held.as_ref())));
        Ok(true)
    }

    /// Conditions the step on the claim, or leaves HEAD to the import that has taken it.
    pub(super) async fn hold_claim(&self, work: &mut StatementStep) -> Result<()> {
        if self.is_dry_run() || work.progress.head == HeadRule::Stays {
            return Ok(());
        }
        let key = keys::import_claim(work.progress.repo);
        let held = self.target.store.table.get(&key).await?;
        if held.as_ref().map(Item::json::<Claim>).transpose()?.is_some_and(|claim| claim.task == work.task.id) {
            work.others.push(Write::Check(key, Expect::unchanged(held.as_ref())));
            return Ok(());
        }
        if self.manifest.heading.version.is_none() {
            return Err(Error::invalid("detail", "A newer export of this repository is being imported."));
        }
        work.progress.head = HeadRule::Stays;
        work.progress.exact_at = None;
        Ok(())
    }
}
