//! `termvault check`: verifies a store, and repairs one that a point-in-time restore has torn.

use std::time::Duration;

use anyhow::Result;
use termvault_import::Task;
use termvault_model::Time;
use termvault_service::answers;
use termvault_store::{
    Findings, Store, Write,
    keys::{self, BackupRole},
};

use crate::{client::printable, storage::Location};

/// DynamoDB restores each item as of some time within a minute of the one that was asked for.
const TORN_WINDOW: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Winds each torn repository back to its last whole commit, and says what that drops. Nothing else may be running
    #[arg(long)]
    repair: bool,
    #[command(flatten)]
    location: Location,
}

/// Whether the store is sound in the end.
pub(crate) async fn run(Arguments { repair: is_repair, location }: Arguments) -> Result<bool> {
    location.require_store()?;
    let (store, _) = if is_repair { location.open_alone().await? } else { location.open_beside_server().await? };
    if is_repair {
        repair(&store, |line| println!("{}", printable(&line))).await?;
    }
    let findings = store.check().await?;
    findings.problems.iter().for_each(|problem| println!("{}", printable(problem)));
    let problems = findings.problems.len();
    if findings.is_torn {
        findings.losses.iter().for_each(|loss| println!("A repair would drop: {}", printable(loss)));
        println!("{problems} problems. Stop the server, and run termvault check --repair.");
    } else {
        let Findings { ledgers, commits, revisions, .. } = findings;
        println!("{ledgers} ledgers, {commits} commits, {revisions} revisions: {problems} problems.");
    }
    Ok(problems == 0)
}

/// Tells each thing before it is dropped, so that an interrupted repair has told it too. Even if the store is whole, every
/// process that has cached any of it starts afresh.
pub async fn repair(store: &Store, mut tell: impl FnMut(String)) -> Result<()> {
    let repair = store.plan_repair().await?;
    repair.problems().into_iter().for_each(&mut tell);
    repair.losses().into_iter().for_each(|loss| tell(format!("Dropped: {loss}")));
    if repair.drops_anything() {
        doubt_last_records(store, &mut tell).await?;
    }
    Ok(repair.apply(store).await?)
}

/// An import's record and a stored answer are written with a commit, and must not vouch for one that is dropped.
async fn doubt_last_records(store: &Store, tell: &mut impl FnMut(String)) -> Result<()> {
    let mut records = Vec::new();
    let mut newest = Time(0);
    let mut after = None;
    loop {
        let page = store.table.scan_page(after.as_ref()).await?;
        for item in page.items {
            let written = match keys::role(&item.key) {
                BackupRole::Task => Task::last_touched(&item)?,
                BackupRole::Answer => answers::written_at(&item),
                _ => continue,
            };
            newest = newest.max(written);
            records.push((written, item));
        }
        records.retain(|(written, _)| written.after(TORN_WINDOW) >= newest);
        after = page.next;
        if after.is_none() {
            break;
        }
    }
    let (tasks, answers): (Vec<_>, Vec<_>) =
        records.into_iter().map(|(_, item)| item).partition(|item| keys::role(&item.key) == BackupRole::Task);
    for task in &tasks {
        store.table.write_all(&Task::doubting(task)?).await?;
    }
    let deletes: Vec<Write> = answers.into_iter().map(|answer| Write::delete(answer.key)).collect();
    store.table.write_each(&deletes).await?;
    tell(format!(
        "The last {} imports now say that they may have lost lines, and the last {} idempotency keys are forgotten.",
        tasks.len(),
        deletes.len()
    ));
    Ok(())
}
