//! Which store a command works on: a local folder, or AWS.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use termvault_store::{
    RetryPolicy, Store,
    aws::{TABLE_SETTING, aws_config},
    local::Local,
};

const DEFAULT_FOLDER: &str = "termvault-data";

#[derive(clap::Args)]
pub(crate) struct Location {
    /// The data folder [default: termvault-data, or AWS when TERMVAULT_TABLE is set]
    #[arg(long, value_name = "DIR", env = "TERMVAULT_DATA")]
    data: Option<PathBuf>,
}

impl Location {
    /// `None` for AWS.
    fn folder(&self) -> Option<PathBuf> {
        let is_aws = std::env::var_os(TABLE_SETTING).is_some_and(|name| !name.is_empty());
        self.data.clone().or((!is_aws).then(|| DEFAULT_FOLDER.into()))
    }

    pub(crate) fn require_store(&self) -> Result<()> {
        let Some(folder) = self.folder() else { return Ok(()) };
        ensure!(Local::exists(&folder), "There is no store in {}. Name its folder with --data.", folder.display());
        Ok(())
    }

    /// Creates a folder if need be, and lets commands in through this process.
    pub(crate) async fn open_as_server(&self) -> Result<(Store, Option<Local>)> {
        self.open_with(Local::open_as_server).await
    }

    /// Creates a folder if need be, and keeps every other process out of it.
    pub(crate) async fn open_alone(&self) -> Result<(Store, Option<Local>)> {
        self.open_with(Local::open).await
    }

    /// A store that exists already, and that a server may be using.
    pub(crate) async fn open_beside_server(&self) -> Result<(Store, Option<Local>)> {
        self.require_store()?;
        self.open_with(Local::open_beside_server).await
    }

    async fn open_with(&self, open: fn(&Path) -> termvault_model::Result<Local>) -> Result<(Store, Option<Local>)> {
        let Some(folder) = self.folder() else {
            return Ok((Store::aws(&aws_config().await?, RetryPolicy::COMMAND).await?, None));
        };
        let local = open(&folder)?;
        Ok((local.store().await?, Some(local)))
    }
}
