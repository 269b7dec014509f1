//! `termvault purge`: removes for good what was deleted.
//!
//! The logs are the evidence of what was deleted, so they are rewritten last. A purge that is run again after an
//! interruption thus finds all that is left.

mod content;
mod directory;
mod inventory;
mod mapped;
mod report;
mod traces;

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use anyhow::Result;
pub use report::PurgeReport;
use termvault_api::{App, jobs};
use termvault_model::{LedgerNumber, RepoNumber, Time, VersionNumber};
use termvault_store::{
    DIRECTORY, Item, Store,
    keys::{self, ItemOwner},
    ledger::purge::{self, Life, Purge},
};

use self::{
    directory::{Directory, Fates},
    inventory::Inventory,
    traces::{Deletions, Traces},
};
use crate::{client::printable, storage::Location};

const SECONDS_A_DAY: u64 = 24 * 3600;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Removes only what was deleted at least this long ago. 0 removes all
    #[arg(long, value_name = "DAYS", default_value_t = 30)]
    older_than: u32,
    /// Tells what would be removed, and changes nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    location: Location,
}

pub(crate) async fn run(Arguments { older_than, dry_run, location }: Arguments) -> Result<()> {
    let (store, local) = location.open_beside_server().await?;
    let age = Duration::from_secs(u64::from(older_than) * SECONDS_A_DAY);
    let report = if dry_run { rehearse(&store, age).await? } else { purge(&store, age).await? };
    if let Some(local) = local.filter(|_| !dry_run) {
        local.compact().await?;
    }
    for line in report.lines(dry_run) {
        println!("{}", printable(&line));
    }
    Ok(())
}

/// What `purge` would do.
pub async fn rehearse(store: &Store, age: Duration) -> Result<PurgeReport> {
    Ok(PurgePlan::make(store, Inventory::take(store).await?, age).await?.report)
}

/// Removes what was deleted at least `age` ago.
pub async fn purge(store: &Store, age: Duration) -> Result<PurgeReport> {
    let mut purge = Purge::begin(store).await?;
    let inventory = Inventory::take(store).await?;
    // A version that is being made could name a commit from before the inventory. It is now either there, or is
    // planned again at a later commit.
    store.begin_generation().await?;
    let PurgePlan { fates, mut lives, ledgers, traces, report } = PurgePlan::make(store, inventory, age).await?;

    traces.remove(store, &mut purge).await?;
    jobs::remove_old_files(&App::from_env(store.clone())).await?;
    let ended = fates.end_in_directory(store).await?;
    for ledger in &ledgers {
        purge.close_ledger(*ledger).await?;
    }
    let is_purged = |item: &Item| match keys::holder(&item.key) {
        Some(ItemOwner::Ledger(ledger)) => Ok(ledgers.contains(&ledger)),
        _ => traces.is_part_of_task(item),
    };
    inventory::sweep(store, &mut purge, is_purged).await?;
    lives.extend((!ended.is_empty()).then_some((DIRECTORY, ended)));
    purge.remove_lives(&lives).await?;
    Ok(report)
}

/// Tells what is old enough to go.
#[derive(Clone, Copy)]
struct Deadline {
    latest: Time,
    /// What `Ledger::ended_lives` needs.
    dated_since: Time,
}

impl Deadline {
    /// What an earlier purge has begun to remove is finished, whatever its age.
    fn is_past(self, life: &Life) -> bool {
        life.is_half_purged || life.gone_by <= self.latest
    }
}

struct PurgePlan {
    fates: Fates,
    /// The concepts and mappings that go, by their ledgers.
    lives: BTreeMap<LedgerNumber, Vec<Life>>,
    /// The ledgers that go whole.
    ledgers: BTreeSet<LedgerNumber>,
    traces: Traces,
    report: PurgeReport,
}

impl PurgePlan {
    async fn make(store: &Store, inventory: Inventory, age: Duration) -> Result<Self> {
        let dated_since = purge::dated_since(store).await?;
        let latest = Time(Time::now().0.saturating_sub(age.as_micros().try_into().unwrap_or(i64::MAX)));
        let deadline = Deadline { latest, dated_since };
        let mut report = PurgeReport::default();
        let mut deletions = Deletions::default();
        let directory = Directory::read(store, deadline).await?;
        let fates = directory.decide(&mut deletions, &mut report);
        let lives = content::decide(store, &inventory, &fates, deadline, &mut deletions, &mut report).await?;
        let ledgers = inventory.ledgers_to_remove(&fates, &mut report);
        // An export of HEAD can hold content of any source, and is built again when it is asked for.
        let head_exports_go = !lives.is_empty() || fates.removes_repos;
        let is_spent = |(repo, version): &(RepoNumber, VersionNumber)| {
            !fates.staying.contains(&version.get()) || (repo.of_head() == *version && head_exports_go)
        };
        let exports = inventory.exports.into_iter().filter(is_spent).collect();
        let traces = Traces::find(store, &deletions, exports, &mut report).await?;
        Ok(Self { fates, lives, ledgers, traces, report })
    }
}
