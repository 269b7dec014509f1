//! What an import must know before it writes an export: whether HEAD takes it, and how it stands to what is here.

use std::sync::Arc;

use foldhash::HashSet;
use serde::{Deserialize, Serialize};
use termvault_model::{
    Content, Error, Provenance, Reference, RepoNumber, RepoUrl, Resource, Result, Row, Time, VersionId,
    collection::System,
    imported::{ExportMark, SourceCopy},
};
use termvault_store::{Catalog, Stored};

use crate::{Found, Repository, Right, Snapshot, collections::all_selected, heavy, work::Work};

/// What an export says of itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Heading {
    pub url: RepoUrl,
    /// `None` for an export of HEAD.
    pub version: Option<VersionId>,
    /// When the version was made, if the export says.
    pub made: Option<Time>,
    /// The last change to anything in it, if the export says.
    pub changed: Option<Time>,
    /// When the repository was created on the server that the export came from.
    pub repo_created: Option<Time>,
    pub digest: String,
}

/// A version's id without its numbers, and those numbers.
fn shape_and_numbers(id: &str) -> (String, Vec<u64>) {
    let numbers = id.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
    (id.replace(|c: char| c.is_ascii_digit(), ""), numbers.collect())
}

impl Snapshot {
    /// The repository that an import began with, while the caller may still administer it.
    pub fn import_target(&self, url: &RepoUrl, number: RepoNumber) -> Result<Repository> {
        let repo = self.repo_for(Right::Administer, url)?;
        if repo.number() == number { Ok(repo) } else { Err(Error::not_found(format!("{url} was deleted meanwhile."))) }
    }

    /// An export without a date is as new as its import, unless its id says that it comes before one that is here.
    pub fn mark_of(&self, heading: &Heading, repo: &Repository) -> ExportMark {
        let now = Time::now();
        let before_later_ids = || {
            let (shape, numbers) = shape_and_numbers(heading.version.as_deref()?);
            let later = self.versions(repo).into_iter().filter(|version| {
                let (own_shape, own_numbers) = shape_and_numbers(&version.id);
                version.is_imported && own_shape == shape && own_numbers > numbers
            });
            later.map(|version| Time(version.created.at.0 - 1)).min()
        };
        let made = heading.made.or_else(before_later_ids).unwrap_or(now).min(now);
        ExportMark { made, changed: heading.changed.unwrap_or(made).min(now), digest: heading.digest.as_str().into() }
    }

    /// The state of the version that HEAD last took. Its resources count as brought by that export, even those that
    /// were here before and needed no change.
    pub async fn last_export(&self, repo: &Repository) -> Result<Option<Arc<Catalog>>> {
        let mut versions = self.versions(repo).into_iter();
        match versions.find(|version| version.is_imported && version.frozen.imported == repo.row.imported) {
            Some(version) => self.catalog_of(&repo.at(Some(version.clone()))).await.map(Some),
            None => Ok(None),
        }
    }

    /// A reference to each concept and mapping of the copies that none of HEAD's references brings. OCL can reach
    /// content in ways that this server cannot, and without these references HEAD would lack it.
    pub async fn references_to_the_rest(
        &self,
        collection: &Repository,
        copies: &[SourceCopy],
    ) -> Result<Vec<Reference>> {
        let readers = self.readers_of_copies(&collection.at(None), copies).await?;
        let catalog = self.catalog(collection.number()).await?;
        let targets =
            readers.targets(catalog.references.iter().filter(|reference| reference.include).collect()).await?;
        let mut brought = HashSet::default();
        let snapshot = self.clone();
        for selection in heavy::run(move || all_selected(&snapshot, targets, &Work::of_collection())).await?? {
            brought.extend(selection.concepts.iter().map(|found| found.row.number.get()));
            brought.extend(selection.mappings.iter().map(|found| found.row.number.get()));
        }
        let mut references = Vec::new();
        for copy in &readers.copies {
            for row in copy.held.concepts.scan() {
                references.extend(reference_unless_in(&brought, &copy.found(&row?)));
            }
            for row in copy.held.mappings.scan() {
                references.extend(reference_unless_in(&brought, &copy.found(&row?)));
            }
        }
        references.retain(|reference| catalog.references.get(&reference.key()).is_none());
        Ok(references)
    }
}

fn reference_unless_in<T: Content>(brought: &HashSet<u32>, found: &Found<T>) -> Option<Reference> {
    if brought.contains(&found.row.number.get()) {
        return None;
    }
    let system = System { url: found.source.repo.url.to_string().into(), version: None };
    Reference::new(system, Some(T::CONTENT), Some(found.row.code().clone()), None).ok()
}

/// Whether HEAD is to take the export.
pub fn is_newest(heading: &Heading, mark: &ExportMark, repo: &Repository) -> bool {
    match (&heading.version, &repo.row.imported) {
        // A version of this very repository is no newer than its HEAD.
        (Some(_), _) if heading.repo_created == Some(repo.row.created.at) => false,
        (_, None) => true,
        (Some(_), Some(last)) => mark.made >= last.made,
        (None, Some(last)) => mark.changed >= last.changed,
    }
}

/// Whether an export brought this resource of HEAD. `last` is what `Snapshot::last_export` gives.
pub fn came_from_export<T: Stored>(row: &Row<T>, last: Option<&Catalog>) -> Result<bool> {
    match last {
        _ if row.provenance != Provenance::Local => Ok(true),
        Some(last) => Ok(last.set::<T>().read(&row.key())?.is_some_and(|held| held.number == row.number)),
        None => Ok(false),
    }
}
