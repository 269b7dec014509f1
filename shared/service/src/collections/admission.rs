//! The checks on a new reference, which adding it and previewing it share.

use termvault_model::{
    ContentKind, Error, Reference, Result,
    collection::{NewReference, Pin},
    property::Property,
};

use crate::{Repository, Right, Snapshot, listing::picking};

impl Snapshot {
    /// The reference, bound to the repositories that its URLs mean now. The caller must be allowed to read those.
    pub async fn admit_reference(&self, collection: &Repository, new: &NewReference) -> Result<Reference> {
        let mut reference = new.reference.clone().map_err(|message| Error::invalid("detail", message))?;
        reference.namespace().map(|namespace| self.owner(namespace)).transpose()?;
        let mut repos = Vec::new();
        for origin in reference.origins().collect::<Vec<_>>() {
            let repo = self.repo_named(&origin.system, origin.kind, origin.namespace.as_ref(), collection.row.owner);
            if let Some(repo) = &repo {
                self.require(Right::Read, repo)?;
                if !repo.is_source() {
                    self.refuse_cycle(collection, &origin).await?;
                }
            }
            repos.push(repo);
        }
        reference.bind(repos.iter().map(|repo| repo.as_ref().map(Repository::binding)).collect());
        if !reference.filters().is_empty() {
            let defined = self.properties_for(collection, &reference).await?;
            let kind = reference.kind.unwrap_or(ContentKind::Concept);
            reference.filters().iter().try_for_each(|filter| picking::check(filter, kind, &defined))?;
        }
        Ok(reference)
    }

    /// The properties of every source that a reference reads, at HEAD and in the version that it reads.
    async fn properties_for(&self, collection: &Repository, reference: &Reference) -> Result<Vec<Property>> {
        let pins = Vec::from_iter(self.pin(collection, &reference.origin(), reference.system.version.as_ref()).await?);
        let pins = Pin::with_nested(&pins);
        let versions = pins.into_iter().filter_map(|pin| self.version_of_pin(pin));
        Ok(versions
            .flat_map(|repo| [Property::all_of(repo.details()), Property::all_of(&repo.row.details)].concat())
            .collect())
    }
}
