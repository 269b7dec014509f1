//! HEAD as a version, what a new version notes of other sources, and the lock that `immutable` puts on a collection.

use std::{collections::BTreeSet, sync::Arc};

use termvault_model::{
    Error, Reference, RepoKind, RepoNumber, Result, Revision, Row, Seq, Version, VersionId,
    collection::{Pin, System},
    expansion::Expanding,
};

use crate::{
    Repository, Right, Snapshot,
    listing::{BOTH_PLACES, TO_PLACE},
};

/// The heads of so many sources are read in one call, which is quicker than finding out where the mappings lead.
const FEW_SOURCES: usize = 100;

impl Repository {
    /// Gives a version that is not stored the repository's own number and stamps.
    pub fn as_row(&self, body: Version) -> Row<Version> {
        let first = Revision::first(self.number().of_head(), self.row.seq, self.row.created.clone(), body);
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
            version.pins = self.pins_of(repo, &catalog.references).await?;
        }
        Ok(version)
    }

    /// The version that is meant where none is named and HEAD will not do: the newest release, or else the newest.
    pub fn default_version(&self, repo: &Repository) -> Option<&Row<Version>> {
        self.newest_release(repo).or_else(|| self.versions(repo).first().copied())
    }

    /// The repository as the caller may read it now, fixed for good, and still under the id `HEAD`.
    pub(crate) async fn freeze_for_good(&self, repo: &Repository) -> Result<Version> {
        let version = Version { expanding: Expanding::default(), ..self.freeze(repo).await? };
        self.fixed_for_good(repo, version).await
    }

    /// Drops the sources that the caller may not read, and notes where mappings may lead.
    pub(crate) async fn fixed_for_good(&self, repo: &Repository, mut version: Version) -> Result<Version> {
        // A collection stays, since it may be one that takes content away.
        Pin::retain_nested(&mut version.pins, &|pin| pin.inner.is_some() || self.may_read_source(pin.source));
        if !repo.is_source() {
            let unsaved = Version { id: VersionId::head(), ..version.clone() };
            self.require_expandable(&repo.at(Some(repo.as_row(unsaved)))).await?;
        }
        version.heads = Some(self.heads_for(repo, &version).await?);
        Ok(version)
    }

    /// A version cannot be repaired, so none is made of a collection that is past the limit on work.
    async fn require_expandable(&self, collection: &Repository) -> Result<()> {
        let catalog = self.catalog_of(collection).await?;
        let is_plain = |reference: &Reference| {
            reference.code.is_some() && reference.cascade.is_none() && reference.selector.is_none()
        };
        if !catalog.references.iter().all(|reference| is_plain(reference)) {
            self.expand(collection).await?;
        }
        Ok(())
    }

    /// The last commit of each other source that a new version's mappings may lead to, and that the caller may read.
    pub(crate) async fn heads_for(&self, repo: &Repository, version: &Version) -> Result<Vec<(RepoNumber, Seq)>> {
        let readable =
            self.directory.repos.iter().filter(|row| row.kind == RepoKind::Source && self.may(Right::Read, row));
        let mut sources: Vec<RepoNumber> = readable.map(|row| row.number).take(FEW_SOURCES + 1).collect();
        if sources.len() > FEW_SOURCES {
            let unsaved = repo.as_row(Version { id: VersionId::head(), ..version.clone() });
            sources = self.mapped_sources(&repo.at(Some(unsaved))).await?;
        }
        sources.retain(|source| *source != repo.number());
        sources.sort_unstable();
        sources.dedup();
        self.read_heads(&sources).await?;
        let mut heads = Vec::new();
        for source in sources {
            let seq = self.head(source).await?.seq;
            heads.extend((seq > 0).then_some((source, seq)));
        }
        Ok(heads)
    }

    /// The sources that a source's mappings lead to and that the caller may read, which may include itself.
    pub async fn targets_of_mappings(&self, source: &Repository) -> Result<Vec<Repository>> {
        let catalog = self.catalog_of(source).await?;
        let mut places = BTreeSet::new();
        for layer in catalog.mappings.layers() {
            let live = layer.live_rows();
            layer
                .segment
                .part(&TO_PLACE)?
                .for_each(|url, rows| places.extend((rows.count_among(&live) > 0).then(|| url.to_owned())))?;
        }
        let target = |url: String| match url.as_str() {
            "" => Some(source.at(None)),
            url => self.source_named(&System { url: url.into(), version: None }, source.row.owner),
        };
        let mut targets: Vec<Repository> = places.into_iter().filter_map(target).collect();
        targets.retain(|target| self.may(Right::Read, &target.row));
        targets.sort_by(|a, b| a.url.cmp(&b.url));
        targets.dedup_by_key(|target| target.number());
        Ok(targets)
    }

    /// The sources at either end of the repository's mappings that the caller may read. One may come more than once.
    async fn mapped_sources(&self, repo: &Repository) -> Result<Vec<RepoNumber>> {
        let mut numbers = Vec::new();
        for part in self.contents(repo).await?.parts {
            for layer in part.held.mappings.layers() {
                layer.segment.part(&BOTH_PLACES)?.for_each(|url, _| {
                    let source =
                        self.source_named(&System { url: url.into(), version: None }, part.source.repo.row.owner);
                    numbers.extend(
                        source.filter(|source| self.may(Right::Read, &source.row)).map(|source| source.number()),
                    );
                })?;
            }
        }
        Ok(numbers)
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
