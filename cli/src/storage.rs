//! Which store a command works on: a local folder, or AWS.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use termvault_store::{
    Store,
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
    pub(crate) fn folder(&self) -> Option<PathBuf> {
        let is_aws = std::env::var_os(TABLE_SETTING).is_some_and(|name| !name.is_empty());
        self.data.clone().or((!is_aws).then(|| DEFAULT_FOLDER.into()))
    }

    /// Creates a folder if need be, and keeps other servers out of it.
    pub(crate) async fn open_alone(&self) -> Result<(Store, Option<Local>)> {
        let Some(folder) = self.folder() else { return Ok((Store::aws(&aws_config().await?).await?, None)) };
        let local = Local::open(&folder)?;
        Ok((local.store().await?, Some(local)))
    }

    /// A store that exists already, and that a server may be using.
    pub(crate) async fn open_beside_server(&self) -> Result<Store> {
        let Some(folder) = self.folder() else { return Ok(Store::aws(&aws_config().await?).await?) };
        ensure!(Local::exists(&folder), "There is no store in {}. Name its folder with --data.", folder.display());
        Ok(Local::open_unlocked(&folder)?.store().await?)
    }
}
