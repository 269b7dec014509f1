//! HEAD as a version, and the lock that `immutable` puts on a collection.

use std::sync::Arc;

use termvault_model::{Error, Result, Revision, Row, Version};

use crate::{Repository, Snapshot};

impl Repository {
    /// Gives a version that is not stored the repository's own number and stamps.
    pub fn as_row(&self, body: Version) -> Row<Version> {
        let first = Revision::first(self.number(), self.row.seq, self.row.created.clone(), body);
        Arc::new(Revision { updated: self.row.updated.clone(), ..first })
    }
}

impl Snapshot {
    /// The repository as it stands, under the id `HEAD`.
    pub async fn freeze(&self, repo: &Repository) -> Result<Version> {
        let mut version = Version::head(repo.number(), &repo.row);
        if repo.is_source() {
            (version.at, version.counts) = self.head(repo.number()).await.map(|head| (head.seq, head.counts))?;
        } else {
            let catalog = self.catalog(repo.number()).await?;
            (version.at, version.counts) = (catalog.seq, catalog.counts);
            version.pins = self.pins_of(repo, &catalog).await?;
        }
        Ok(version)
    }

    /// An immutable collection can be filled until it has a version. From then on its definition stands.
    pub(crate) fn require_mutable(&self, repo: &Repository) -> Result<()> {
        if repo.row.details.flag("immutable") == Some(true) && !self.versions(repo).is_empty() {
            let message =
                format!("{} is immutable and has a version, so it takes no new references or versions.", repo.url);
            return Err(Error::invalid("immutable", message));
        }
        Ok(())
    }
}
