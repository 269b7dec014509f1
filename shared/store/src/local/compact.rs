//! Makes what was deleted leave the files of a data folder. SQLite only marks it as free.

use std::{path::Path, time::Duration};

use walkdir::{DirEntry, WalkDir};

use super::{
    engine::TableReply,
    folder::{FILES_FOLDER, TABLE_FILE},
};

/// For how long another program that reads the file is waited for.
const PATIENCE: Duration = Duration::from_secs(60);
/// Nobody is still writing a file that has not changed for this long.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// Writes the table's file anew, empties its write-ahead log, and removes half-written files. It runs on the engine's
/// thread, so the table's own connection is idle meanwhile.
pub(super) fn compact(folder: &Path) -> TableReply {
    let failed = |cause: &dyn std::fmt::Display| {
        let message = format!("What was purged may still be in the files of {}: {cause}", folder.display());
        TableReply { status: 500, body: serde_json::Value::from(message).to_string().into_bytes() }
    };
    for entry in WalkDir::new(folder.join(FILES_FOLDER)).into_iter().flatten().filter(is_abandoned) {
        if let Err(error) = std::fs::remove_file(entry.path()) {
            return failed(&error);
        }
    }
    match rewrite_table(&folder.join(TABLE_FILE)) {
        Ok(true) => TableReply::empty(),
        Ok(false) => failed(&"another program keeps the table busy. Run the purge again."),
        Err(error) => failed(&error),
    }
}

/// A blob is written under its name, `#` and a number, and then renamed. No list of blobs shows such a file.
fn is_abandoned(entry: &DirEntry) -> bool {
    let is_partial = entry.file_type().is_file() && entry.file_name().to_string_lossy().contains('#');
    let idle = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
    is_partial && idle().is_some_and(|idle| idle > ABANDONED_AFTER)
}

/// False if the write-ahead log could not be emptied.
fn rewrite_table(file: &Path) -> rusqlite::Result<bool> {
    let connection = rusqlite::Connection::open(file)?;
    connection.busy_timeout(PATIENCE)?;
    connection.execute_batch("VACUUM")?;
    let was_blocked: bool = connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))?;
    Ok(!was_blocked)
}
