//! The workers' jobs on checkpoints.

use std::{sync::Arc, time::Instant};

use termvault_model::{LedgerNumber, Result, Seq};
use termvault_store::{Job, Store, catalog::Target};

use crate::{Snapshot, listing::RowContext};

/// Writes the checkpoint for a commit, or else for the head. Past the deadline it leaves the rest to another run.
pub async fn write(store: &Store, ledger: LedgerNumber, at: Option<Seq>, deadline: Instant) -> Result<()> {
    let snapshot = Snapshot::anonymous(store).await?;
    let directory = &snapshot.directory;
    let in_side_ledger = || {
        let version = directory.versions.iter().find(|version| version.side_ledger == Some(ledger))?;
        Some(snapshot.repo_by_number(version.repo)?.at(Some(version.clone())))
    };
    let source = snapshot.repo_by_number(ledger).or_else(in_side_ledger);
    let recipe = Arc::new(RowContext::for_files(snapshot, source));
    if store.ledger(ledger).checkpoint(at.map_or(Target::Head, Target::Commit), recipe, deadline).await? {
        return Ok(());
    }
    store.enqueue(&[Job::Checkpoint { ledger, at }]).await
}

/// Does without a file that is missing or damaged. A version's checkpoint is asked for again when it is next needed.
pub async fn replace_file(store: &Store, ledger: LedgerNumber, file: u64, deadline: Instant) -> Result<()> {
    if store.ledger(ledger).forget_file(file).await? {
        return write(store, ledger, None, deadline).await;
    }
    Ok(())
}
