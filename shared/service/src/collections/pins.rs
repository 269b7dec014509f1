//! Where a collection's references lead: to which repository, and to which states of it.

use std::collections::BTreeSet;

use futures::future::BoxFuture;
use termvault_model::{
    Access, Error, ErrorKind, OwnerNumber, Reference, RepoNumber, Result, VersionId,
    collection::{Binding, Composition, Origin, Pin},
    limits,
};
use termvault_store::Set;

use crate::{Repository, Snapshot};

/// The way down from a collection to those within it.
struct Descent {
    path: Vec<RepoNumber>,
    /// How many inner collections have been met. One that is met twice counts twice.
    met: usize,
}

impl Descent {
    fn from(collection: &Repository) -> Self {
        Self { path: vec![collection.number()], met: 0 }
    }

    /// Notes so many collections, of which the deepest stands so far below the end of the path.
    fn meet(&mut self, count: usize, depth: usize) -> Result<()> {
        self.met += count;
        if self.met <= limits::NESTED_COLLECTIONS && self.path.len() - 1 + depth <= limits::COLLECTION_DEPTH {
            return Ok(());
        }
        let message = format!(
            "A collection reads at most {} other collections, at most {} deep. Remove some references to them.",
            limits::NESTED_COLLECTIONS,
            limits::COLLECTION_DEPTH
        );
        Err(Error::new(ErrorKind::Conflict, message))
    }
}

fn depth_of(pins: &[Pin]) -> usize {
    pins.iter().flat_map(|pin| &pin.inner).map(|inner| 1 + depth_of(&inner.pins)).max().unwrap_or(0)
}

impl Repository {
    pub(crate) fn binding(&self) -> Binding {
        Binding { source: self.number(), owner: self.row.owner }
    }

    pub(super) fn composition(&self, pins: Vec<Pin>) -> Composition {
        Composition {
            pins,
            copies: self.settings().copies.clone(),
            holds_all_copies: self.version.as_ref().is_some_and(|version| version.is_imported),
            narrowing: self.named_expansion().map(|named| named.narrowing.clone()).unwrap_or_default(),
        }
    }
}

pub(super) fn origins_of(references: &Set<Reference>) -> std::sync::Arc<BTreeSet<Origin>> {
    references.memo().get(|| references.iter().filter(|row| !row.is_opaque).flat_map(|row| row.origins()).collect())
}

impl Snapshot {
    /// The states of the repositories that these references lead to. A version has them frozen.
    pub async fn pins_of(&self, collection: &Repository, references: &Set<Reference>) -> Result<Vec<Pin>> {
        match &collection.version {
            Some(version) => Ok(version.pins.clone()),
            None => self.pins_below(collection, references, &mut Descent::from(collection)).await,
        }
    }

    async fn pins_below(
        &self,
        collection: &Repository,
        references: &Set<Reference>,
        descent: &mut Descent,
    ) -> Result<Vec<Pin>> {
        let origins = origins_of(references);
        let sources = origins.iter().filter_map(|origin| self.source_of_origin(origin, collection.row.owner));
        let numbers: Vec<RepoNumber> = sources.map(|source| source.number()).collect();
        self.read_heads(&numbers).await?;
        let mut pins = Vec::new();
        for origin in origins.iter() {
            pins.extend(self.pin_below(collection, origin, origin.system.version.as_ref(), descent).await?);
        }
        Ok(pins)
    }

    /// The repository that a reference in a collection of `owner` reads today. A bound reference follows its URL to
    /// another only if the first one's owner or the collection's owns that, so no stranger can redirect it.
    pub(crate) fn source_of_origin(&self, origin: &Origin, owner: OwnerNumber) -> Option<Repository> {
        let named = self.repo_named(&origin.system, origin.kind, origin.namespace.as_ref(), owner);
        let Some(binding) = origin.binding else { return named };
        let is_trusted = |source: &Repository| [binding.owner, owner].contains(&source.row.owner);
        named.filter(is_trusted).or_else(|| self.repo_by_number(binding.source))
    }

    /// Where references lead today: to this version, or else the newest release, or else HEAD.
    pub(crate) async fn pin(
        &self,
        collection: &Repository,
        origin: &Origin,
        version: Option<&VersionId>,
    ) -> Result<Option<Pin>> {
        self.pin_below(collection, origin, version, &mut Descent::from(collection)).await
    }

    async fn pin_below(
        &self,
        collection: &Repository,
        origin: &Origin,
        version: Option<&VersionId>,
        descent: &mut Descent,
    ) -> Result<Option<Pin>> {
        let Some(repo) = self.source_of_origin(origin, collection.row.owner) else { return Ok(None) };
        // Another owner's private source must not hide the copy from those who may read the collection.
        let is_closed = repo.row.access == Access::None && repo.row.owner != collection.row.owner;
        if is_closed && collection.settings().copies.iter().any(|copy| copy.url == repo.url) {
            return Ok(None);
        }
        let repo = match version.map(|id| self.at_version(&repo, id)) {
            Some(Ok(at_version)) => at_version,
            Some(Err(_)) => return Ok(None),
            None => repo.at(self.newest_release(&repo).cloned()),
        };
        let Origin { system, namespace, binding, .. } = origin.clone();
        let pin = Pin {
            system,
            namespace,
            binding,
            source: repo.number(),
            version: Some(repo.version.as_ref().map_or_else(VersionId::head, |version| version.id.clone())),
            at: 0,
            side_ledger: None,
            unreleased: None,
            inner: None,
            is_left_out: false,
        };
        if !repo.is_source() {
            return self.pin_collection(repo, pin, descent).await.map(Some);
        }
        let head = self.head(repo.number()).await?.seq;
        let at = repo.version.as_ref().map_or(head, |version| version.at);
        let side_ledger = repo.version.as_ref().and_then(|version| version.side_ledger);
        let unreleased = (version.is_none() && (head > at || side_ledger.is_some())).then_some(head);
        Ok(Some(Pin { at, side_ledger, unreleased, ..pin }))
    }

    /// A cycle is refused when it is added, but two writes at once or a deleted release can still close one. The
    /// collection that is met again then brings nothing.
    fn pin_collection<'a>(
        &'a self,
        inner: Repository,
        pin: Pin,
        descent: &'a mut Descent,
    ) -> BoxFuture<'a, Result<Pin>> {
        Box::pin(async move {
            descent.meet(1, 1)?;
            let shown = self.shown_expansion(&inner);
            let is_cycle = |shown: &Repository| shown.version.is_none() && descent.path.contains(&shown.number());
            let Some(shown) = shown.filter(|shown| !is_cycle(shown)) else {
                return Ok(Pin { inner: Some(Box::default()), ..pin });
            };
            let (at, pins) = match &shown.version {
                Some(version) => {
                    let count = Pin::with_nested(&version.pins).iter().filter(|pin| pin.inner.is_some()).count();
                    descent.meet(count, 1 + depth_of(&version.pins))?;
                    (version.at, version.pins.clone())
                }
                None => {
                    let catalog = self.catalog(shown.number()).await?;
                    descent.path.push(shown.number());
                    let pins = self.pins_below(&shown, &catalog.references, descent).await?;
                    descent.path.pop();
                    (catalog.seq, pins)
                }
            };
            let side_ledger = shown.version.as_ref().and_then(|version| version.side_ledger);
            Ok(Pin { at, side_ledger, inner: Some(Box::new(shown.composition(pins))), ..pin })
        })
    }

    /// Refuses an inner collection that holds the outer one, now or once its HEAD is released.
    pub(crate) async fn refuse_cycle(&self, collection: &Repository, origin: &Origin) -> Result<()> {
        let named = origin.system.version.as_ref();
        let head = VersionId::head();
        for version in [named, named.or(Some(&head))] {
            let pins = Vec::from_iter(self.pin(collection, origin, version).await?);
            if Pin::with_nested(&pins).iter().any(|pin| pin.source == collection.number()) {
                let message =
                    format!("This would make a cycle: {} leads back to {}.", origin.system.url, collection.url);
                return Err(Error::invalid("detail", message));
            }
        }
        Ok(())
    }

    /// The version that a pin was taken from. `None` if that is gone, or if the caller may not read it.
    pub fn version_of_pin(&self, pin: &Pin) -> Option<Repository> {
        let repo = self.repo_by_number(pin.source).filter(|repo| self.may_read_source(repo.number()))?;
        if let Some(id) = pin.version.as_ref().or(pin.system.version.as_ref()) {
            return self.at_version(&repo, id).ok();
        }
        let mut releases = self.versions(&repo).into_iter().filter(|version| version.released);
        Some(repo.at(releases.find(|version| (version.ledger(), version.at) == (pin.ledger(), pin.at)).cloned()))
    }
}
