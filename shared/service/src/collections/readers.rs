//! Finds what a reference points at: in its source, in another collection, or else in the collection's copy of a source.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{
    Concept, ContentKind, Mapping, Provenance, Reference, Result, Revision,
    collection::{Origin, Pin},
    imported::SourceCopy,
    url::decode,
};
use termvault_store::{Catalog, Stored};

use super::{ReferenceTarget, bulk::Bulk, expansion::View, selection::SelectedItems};
use crate::{Found, Repository, Snapshot, SourcePart};

/// The states that a collection's references are read in.
#[derive(Default)]
pub(crate) struct Readers {
    /// For each origin, in the order in which to look. Empty if it leads to no source.
    sources: HashMap<Origin, Vec<SourcePart>>,
    collections: HashMap<Origin, InnerCollection>,
    pub(crate) copies: Vec<SourcePart>,
    /// What an expansion's parameters leave out.
    pub(super) left_out: Vec<SourcePart>,
}

struct InnerCollection {
    parts: Vec<SourcePart>,
    /// What a private collection holds is private too. It then brings nothing, but still takes away.
    is_hidden: bool,
}

impl Snapshot {
    /// Readers of a collection's copies, and as yet of no source.
    pub(crate) async fn readers_of_copies(&self, collection: &Repository, copies: &[SourceCopy]) -> Result<Readers> {
        let mut readers = Readers::default();
        for copy in copies {
            let source = self.loaded(self.copied_source(collection, copy)).await?;
            let held = source.catalog.clone().unwrap_or_default();
            readers.copies.push(SourcePart { source: Arc::new(source), held, collection: None });
        }
        Ok(readers)
    }
}

impl Readers {
    /// Adds the states of a pin, unless its repository has been deleted.
    pub(super) async fn add(&mut self, view: &View, pin: &Pin) -> Result<()> {
        let Some(repo) = view.moment.repo(pin.source) else { return Ok(()) };
        if let Some(composition) = &pin.inner {
            let references = view.snapshot.catalog_at(pin.ledger(), pin.at).await?.references.clone();
            let parts = view.contents(&repo, references, composition, false).await?.parts;
            if pin.is_left_out {
                self.left_out.extend(parts);
            } else {
                self.collections
                    .insert(pin.origin(), InnerCollection { parts, is_hidden: view.hidden.contains(&pin.source) });
            }
            return Ok(());
        }
        let mut states = Vec::new();
        for (ledger, seq) in pin.states() {
            states.push(view.moment.whole_part(&repo, ledger, view.snapshot.catalog_at(ledger, seq).await?));
        }
        self.sources.insert(pin.origin(), states);
        Ok(())
    }

    /// Adds the states that an origin leads to today, unless it has been looked up.
    pub(crate) async fn look_up(&mut self, snapshot: &Snapshot, collection: &Repository, origin: Origin) -> Result<()> {
        if self.sources.contains_key(&origin) {
            return Ok(());
        }
        let pins = Vec::from_iter(snapshot.pin(collection, &origin, origin.system.version.as_ref()).await?);
        self.sources.insert(origin, Vec::new());
        let view = View::new(snapshot, snapshot.present(), &pins, &|repo| snapshot.may_read_source(repo.number()));
        match pins.first() {
            Some(pin) => self.add(&view, pin).await,
            None => Ok(()),
        }
    }

    /// Every state of a source, and every copy.
    pub(super) fn parts(&self) -> impl Iterator<Item = &SourcePart> {
        let inner = self.collections.values().flat_map(|inner| &inner.parts);
        inner.chain(&self.left_out).chain(self.sources.values().flatten()).chain(&self.copies)
    }

    /// What a stored reference of the collection points at.
    pub(super) async fn targets_of_stored(&self, reference: &Revision<Reference>) -> Result<Vec<ReferenceTarget>> {
        if reference.provenance == Provenance::Local || reference.revision.is_none() {
            return self.targets_of(reference).await;
        }
        // The number is the other server's. The copy holds the state that the export gave for it.
        Ok(Vec::from_iter(self.target_in_copies(&Reference { revision: None, ..reference.body.clone() }).await?))
    }

    /// What the reference points at in each part of its collection, or in the first state of its source that has
    /// anything for it.
    pub(crate) async fn targets_of(&self, reference: &Reference) -> Result<Vec<ReferenceTarget>> {
        if reference.reads_collection() {
            let mut targets = Vec::new();
            for part in self.parts_of_inner(&reference.origin(), reference) {
                targets.extend(self.target_in(part, reference).await?);
            }
            return Ok(targets);
        }
        let states = self.sources.get(&reference.origin()).map_or(&[][..], Vec::as_slice);
        // Only a single concept or mapping is looked for beyond the newest release.
        let asked = if reference.code.is_some() { states.len() } else { 1 };
        for (index, part) in states.iter().enumerate().take(asked) {
            if let Some(target) = self.target_in(part, reference).await? {
                return Ok(vec![ReferenceTarget { is_unreleased: index > 0, ..target }]);
            }
        }
        Ok(Vec::from_iter(self.target_in_copies(reference).await?))
    }

    fn parts_of_inner(&self, origin: &Origin, reference: &Reference) -> &[SourcePart] {
        let inner = self.collections.get(origin).filter(|inner| !(inner.is_hidden && reference.include));
        inner.map_or(&[], |inner| &inner.parts)
    }

    /// An export does not say which source has a canonical URL, so for such a system every copy is asked.
    async fn target_in_copies(&self, reference: &Reference) -> Result<Option<ReferenceTarget>> {
        let url = reference.system.relative();
        for copy in &self.copies {
            let is_meant = url.as_ref().map_or(reference.code.is_some(), |url| *url == copy.source.repo.url);
            if is_meant && let Some(target) = self.target_in(copy, reference).await? {
                return Ok(Some(target));
            }
        }
        Ok(None)
    }

    async fn target_in(&self, part: &SourcePart, reference: &Reference) -> Result<Option<ReferenceTarget>> {
        let of_this_source = |origin: Origin| -> Vec<Arc<Catalog>> {
            let parts = self.parts_of_inner(&origin, reference).iter();
            parts
                .filter(|other| other.source.repo.url == part.source.repo.url)
                .map(|other| other.held.clone())
                .collect()
        };
        let within = reference.narrowing_origins().map(of_this_source).collect();
        let items = items_in(part, reference, within).await?;
        // A cascade leaves what an inner collection holds of the source.
        let part = if matches!(items, Some(SelectedItems::Cascade(..))) { part.whole() } else { part.clone() };
        Ok(items.map(|items| ReferenceTarget { part, is_unreleased: false, items }))
    }
}

async fn items_in(
    part: &SourcePart,
    reference: &Reference,
    within: Vec<Vec<Arc<Catalog>>>,
) -> Result<Option<SelectedItems>> {
    if reference.is_opaque {
        return Ok(None);
    }
    let Some(code) = &reference.code else {
        let has_concepts = reference.kind != Some(ContentKind::Mapping) && !part.held.concepts.is_empty();
        let has_mappings = reference.kind != Some(ContentKind::Concept) && !part.held.mappings.is_empty();
        let bulk = Arc::new(Bulk { kind: reference.kind, filters: reference.filters().to_vec(), within });
        return Ok((has_concepts || has_mappings).then(|| match &reference.cascade {
            Some(rule) => SelectedItems::BulkCascade(bulk, rule.clone()),
            None => SelectedItems::Bulk(bulk),
        }));
    };
    if reference.kind == Some(ContentKind::Mapping) {
        return Ok(one::<Mapping>(part, code, reference.revision, &within).await?.map(SelectedItems::Mapping));
    }
    Ok(one::<Concept>(part, code, reference.revision, &within).await?.map(|concept| match &reference.cascade {
        Some(rule) => SelectedItems::Cascade(concept, rule.clone()),
        None => SelectedItems::Concept(concept),
    }))
}

/// OCL's expressions hold a code encoded twice, so that spelling is tried too.
async fn one<T: Stored>(
    part: &SourcePart,
    code: &str,
    version: Option<u64>,
    within: &[Vec<Arc<Catalog>>],
) -> Result<Option<Found<T>>> {
    let set = part.held.set::<T>();
    let exact = set.read(code)?;
    let Some(current) = (if exact.is_some() { exact } else { set.read(&decode(code))? }) else { return Ok(None) };
    for catalogs in within {
        let holding: Result<Vec<bool>> = catalogs.iter().map(|held| held.set::<T>().contains(&current.key())).collect();
        if !holding?.contains(&true) {
            return Ok(None);
        }
    }
    let row = match version {
        Some(version) => part.source.revision(&current, version).await?,
        None => Some(current),
    };
    Ok(row.map(|row| part.found(&row)))
}
