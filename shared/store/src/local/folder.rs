//! A data folder, and the locks by which one process at a time opens its table.
//!
//! Whoever has the table open holds `lock`. A command holds `turn` as well, and a server only while it starts. So
//! whoever has the turn and finds `lock` taken has met a running server, and anybody else waits.

use std::{
    fs::{File, TryLockError},
    path::Path,
    sync::Arc,
};

use dynoxide::Database;
use object_store::local::LocalFileSystem;
use parking_lot::Mutex;
use termvault_model::{Error, Result};

use crate::Blobs;

pub(super) const TABLE_FILE: &str = "table.sqlite";
pub(super) const FILES_FOLDER: &str = "files";

pub(super) struct FolderLock {
    _table: File,
    turn: Mutex<Option<File>>,
}

impl FolderLock {
    /// `None` if a server is using the folder. It blocks while a command is.
    pub(super) fn take(folder: &Path) -> Result<Option<Self>> {
        std::fs::create_dir_all(folder).map_err(|error| unusable(folder, error))?;
        let turn = File::create(folder.join("turn")).map_err(|error| unusable(folder, error))?;
        if !try_lock(&turn, folder)? {
            tracing::warn!(folder = %folder.display(), "waiting for another termvault command to end");
            turn.lock().map_err(|error| unusable(folder, error))?;
        }
        let table = File::create(folder.join("lock")).map_err(|error| unusable(folder, error))?;
        Ok(try_lock(&table, folder)?.then(|| Self { _table: table, turn: Mutex::new(Some(turn)) }))
    }

    /// Says that the holder is a server, which commands can now reach.
    pub(super) fn give_up_turn(&self) {
        self.turn.lock().take();
    }
}

fn try_lock(file: &File, folder: &Path) -> Result<bool> {
    match file.try_lock() {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(unusable(folder, error)),
    }
}

pub(super) fn open_table(folder: &Path) -> Result<Database> {
    let table = folder.join(TABLE_FILE);
    let table = table.to_str().ok_or_else(|| unusable(folder, "its name is not valid Unicode."))?;
    Database::new(table).map_err(|error| unusable(folder, error))
}

pub(super) fn open_files(folder: &Path) -> Result<Blobs> {
    let files = folder.join(FILES_FOLDER);
    std::fs::create_dir_all(&files).map_err(|error| unusable(folder, error))?;
    let store = LocalFileSystem::new_with_prefix(&files).map_err(|error| unusable(folder, error))?;
    Ok(Blobs::new(Arc::new(store.with_fsync(true).with_automatic_cleanup(true)), Some(files)))
}

pub(super) fn unusable(folder: &Path, cause: impl std::fmt::Display) -> Error {
    Error::internal(format!("The data folder {} cannot be opened: {cause}", folder.display()))
}
