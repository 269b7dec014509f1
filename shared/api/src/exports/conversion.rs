//! An export in a format other than its zip. The worker makes the file when it is first asked for.
//!
//! A conversion has no record in the table. It is done when its file, or a note of why there can be none, lies beside
//! the zip. Until then each request sends the worker a message, so a message that is lost needs no sweep.

use std::{fs::File, time::Instant};

use termvault_import::write::{FileFormat, WriteError, convert};
use termvault_model::{Error, Result};
use termvault_service::{Snapshot, exports::Export};
use termvault_store::{Job, Store};

use super::files::{file_path, store_file};

const TOO_SLOW: &str = "This export is too large to be converted within one run of the server's worker. \
    Download the zip, or use termvault export, which converts it on your own machine.";

pub(super) struct Conversion<'a> {
    pub(super) store: &'a Store,
    pub(super) export: &'a Export,
    pub(super) format: FileFormat,
}

fn refusal_path(export: &Export, format: FileFormat) -> String {
    format!("{}.refused", file_path(export, format))
}

/// Every file that a finished build may have: its zip, and what was made of that.
pub(super) fn paths_of(export: &Export) -> Vec<String> {
    let files = FileFormat::ALL.into_iter().map(|format| file_path(export, format));
    let converted = FileFormat::ALL.into_iter().filter(|format| *format != FileFormat::Zip);
    files.chain(converted.map(|format| refusal_path(export, format))).collect()
}

pub(super) async fn delete_files(store: &Store, export: &Export) -> Result<()> {
    for path in paths_of(export) {
        store.blobs.delete(&path).await?;
    }
    Ok(())
}

fn convert_to_file(mut zip: File, format: FileFormat, deadline: Instant) -> Result<File, WriteError> {
    let file = tempfile::tempfile()?;
    convert(&mut zip, format, &file, Some(deadline))?;
    Ok(file)
}

impl Conversion<'_> {
    async fn has_file(&self) -> Result<bool> {
        Ok(self.store.blobs.size(&file_path(self.export, self.format)).await?.is_some())
    }

    async fn refusal(&self) -> Result<Option<String>> {
        let note = self.store.blobs.get(&refusal_path(self.export, self.format)).await?;
        Ok(note.map(|note| String::from_utf8_lossy(&note).into_owned()))
    }

    /// Whether the file is there. It is an error if the export cannot be had in this format.
    pub(super) async fn is_ready(&self) -> Result<bool> {
        if self.has_file().await? {
            return Ok(true);
        }
        self.refusal().await?.map_or(Ok(false), |cause| Err(Error::invalid("format", cause)))
    }

    /// Messages about one file share a group, so they are handled in turn and all but the first find the work done.
    pub(super) async fn queue(&self) -> Result<()> {
        let Export { repo, version, .. } = *self.export;
        self.store.enqueue(&[Job::Convert { repo, version, format: self.format.name().into() }]).await
    }

    /// A conversion cannot be handed over half done, so one that reaches the deadline is refused.
    pub(super) async fn run(&self, deadline: Instant) -> Result<()> {
        if self.has_file().await? || self.refusal().await?.is_some() {
            return Ok(());
        }
        let snapshot = Snapshot::anonymous(self.store).await?;
        let Some((repo, _)) = snapshot.exported(self.export) else { return Ok(()) };
        // A record whose zip is gone is forgotten, so that the next request builds the export anew.
        let Some(zip) = self.store.blobs.get_file(&self.export.path()).await? else {
            return self.export.forget(self.store).await;
        };
        let format = self.format;
        match tokio::task::spawn_blocking(move || convert_to_file(zip, format, deadline))
            .await
            .map_err(Error::internal)?
        {
            Ok(file) => store_file(self.store, &repo, self.export, format, file).await?,
            Err(WriteError::Refused(cause)) => self.refuse(cause).await?,
            Err(WriteError::OutOfTime) => self.refuse(TOO_SLOW.into()).await?,
            Err(WriteError::Io(cause)) => return Err(Error::internal(cause)),
        }
        // Whoever deleted or replaced the export meanwhile could not yet see the new file.
        let current = Export::read(self.store, self.export.repo, self.export.version).await?;
        if current.is_none_or(|current| current.build != self.export.build) {
            delete_files(self.store, self.export).await?;
        }
        Ok(())
    }

    async fn refuse(&self, cause: String) -> Result<()> {
        self.store.blobs.put(&refusal_path(self.export, self.format), cause.into()).await
    }
}
