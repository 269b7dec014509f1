//! Where a collection's references lead: to which source, and to which states of it.

use std::collections::BTreeSet;

use termvault_model::{
    Access, OwnerNumber, RepoNumber, Result,
    collection::{Binding, Origin, Pin},
};
use termvault_store::Catalog;

use crate::{Repository, Snapshot};

impl Repository {
    pub(crate) fn binding(&self) -> Binding {
        Binding { source: self.number(), owner: self.row.owner }
    }
}

impl Snapshot {
    /// The states of the sources that these references lead to. A version has them frozen.
    pub(crate) async fn pins_of(&self, collection: &Repository, catalog: &Catalog) -> Result<Vec<Pin>> {
        if let Some(version) = &collection.version {
            return Ok(version.pins.clone());
        }
        let origins = catalog.references.memo().get(|| {
            let references = catalog.references.iter().filter(|reference| !reference.is_opaque);
            references.map(|reference| reference.origin()).collect::<BTreeSet<Origin>>()
        });
        let sources = origins.iter().filter_map(|origin| self.source_of_origin(origin, collection.row.owner));
        let numbers: Vec<RepoNumber> = sources.map(|source| source.number()).collect();
        self.read_heads(&numbers).await?;
        let mut pins = Vec::new();
        for origin in origins.iter() {
            pins.extend(self.pin(collection, origin).await?);
        }
        Ok(pins)
    }

    /// The source that a reference in a collection of `owner` reads today. A bound reference follows its URL to
    /// another source only if the first one's owner or the collection's owns that, so no stranger can redirect it.
    pub(crate) fn source_of_origin(&self, origin: &Origin, owner: OwnerNumber) -> Option<Repository> {
        let named = self.source_named(&origin.system, owner);
        let Some(binding) = origin.binding else { return named };
        let is_trusted = |source: &Repository| [binding.owner, owner].contains(&source.row.owner);
        named.filter(is_trusted).or_else(|| self.repo_by_number(binding.source))
    }

    /// Where references lead today: to the version that they name, or else the newest release, or else HEAD.
    pub(super) async fn pin(&self, collection: &Repository, origin: &Origin) -> Result<Option<Pin>> {
        let Some(source) = self.source_of_origin(origin, collection.row.owner) else { return Ok(None) };
        // Another owner's private source must not hide the copy from those who may read the collection.
        let is_closed = source.row.access == Access::None && source.row.owner != collection.row.owner;
        if is_closed && collection.settings().copies.iter().any(|copy| copy.url == source.url) {
            return Ok(None);
        }
        let Origin { system, binding } = origin.clone();
        let version = match &system.version {
            Some(id) => match self.at_version(&source, id) {
                Ok(repo) => repo.version,
                Err(_) => return Ok(None),
            },
            None => self.newest_release(&source).cloned(),
        };
        let head = self.head(source.number()).await?.seq;
        let at = version.as_ref().map_or(head, |version| version.at);
        let side_ledger = version.and_then(|version| version.side_ledger);
        let unreleased = (system.version.is_none() && (head > at || side_ledger.is_some())).then_some(head);
        Ok(Some(Pin { system, binding, source: source.number(), at, side_ledger, unreleased }))
    }
}
