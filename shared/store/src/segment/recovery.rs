//! Gets the rows of a lost file from the log, and asks a worker for new files.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use termvault_model::{Error, ErrorKind, Result, Row, Text};

use super::{
    FileContents, SegmentFile, position_of,
    waiting::{blocking, wait_for},
};
use crate::{Job, Ledger, Store, Stored};

impl SegmentFile {
    pub(super) fn recover_into<T: Stored>(&self, rows: &OnceLock<Box<[Row<T>]>>) -> Result<()> {
        let _turn = blocking(|| self.recovering.lock());
        if rows.get().is_some() {
            return Ok(());
        }
        tracing::warn!(file = self.path, "a segment's file is missing or damaged, so its rows are read from the log");
        let (store, ledger, contents) = (Store::without_caches(&self.files), self.ledger, self.contents.clone());
        let recovery = async move {
            store.ledger(ledger).ask_for(Job::Replace { ledger, file: contents.id }).await;
            rows_from_log(store.ledger(ledger), contents).await
        };
        _ = rows.set(wait_for(recovery)??.into());
        Ok(())
    }
}

async fn rows_from_log<T: Stored>(ledger: Ledger<'_>, contents: Arc<FileContents>) -> Result<Vec<Row<T>>> {
    let [first, last] = contents.span;
    let mut live: HashMap<Text, Row<T>> = HashMap::default();
    let mut log = ledger.log_between(first.0.saturating_sub(1), contents.at);
    while let Some((changes, _)) = log.next().await? {
        for change in T::changes(&changes) {
            match change.row().filter(|row| (first..=last).contains(&position_of(row))) {
                Some(row) => live.insert(change.key().into(), row.clone()),
                None => live.remove(&*change.key()),
            };
        }
    }
    // Only a purge changes the log, and the next request will have heard of it.
    if live.len() != contents.rows {
        return Err(Error::new(ErrorKind::Unavailable, "The store was purged meanwhile. Try again shortly."));
    }
    let mut rows: Vec<Row<T>> = live.into_values().collect();
    rows.sort_unstable_by_key(|row| row.position());
    Ok(rows)
}
