//! What one reference selects: from its source, or else from the collection's copy of that source.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{
    Access, Concept, ContentKind, Mapping, Provenance, Reference, Result, Revision,
    cascade::Cascade,
    collection::{Pin, System},
    url::decode,
};
use termvault_store::Stored;

use crate::{Contents, Found, Part, Repository, Snapshot, cascade};

#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) concepts: Vec<Found<Concept>>,
    pub(crate) mappings: Vec<Found<Mapping>>,
}

impl Selection {
    pub(crate) fn is_empty(&self) -> bool {
        self.concepts.is_empty() && self.mappings.is_empty()
    }

    /// Everything of a kind, or of both.
    pub(crate) fn all_of(part: &Part, kind: Option<ContentKind>) -> Self {
        fn all<T: Stored>(part: &Part, is_wanted: bool) -> Vec<Found<T>> {
            if is_wanted { part.held.set::<T>().iter().map(|row| part.found(row)).collect() } else { Vec::new() }
        }
        Self {
            concepts: all(part, kind != Some(ContentKind::Mapping)),
            mappings: all(part, kind != Some(ContentKind::Concept)),
        }
    }
}

/// The states that a collection's references are read in.
#[derive(Default)]
pub(crate) struct Readers {
    /// For each system, in the order in which to look. Empty if it leads to no source.
    sources: HashMap<System, Vec<Part>>,
    pub(crate) copies: Vec<Part>,
}

impl Snapshot {
    /// Where a system leads today: to the version that it names, or else the newest release, or else HEAD.
    pub(crate) async fn pin(&self, collection: &Repository, system: &System) -> Result<Option<Pin>> {
        let Some(source) = self.source_named(system, collection.row.owner) else { return Ok(None) };
        // Another owner's private source must not hide the copy from those who may read the collection.
        let is_closed = source.row.access == Access::None && source.row.owner != collection.row.owner;
        if is_closed && collection.settings().copies.iter().any(|copy| copy.url == source.url) {
            return Ok(None);
        }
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
        Ok(Some(Pin { system: system.clone(), source: source.number(), at, side_ledger, unreleased }))
    }

    /// Readers of the collection's copies, and as yet of no source.
    pub(crate) async fn readers_of_copies(&self, collection: &Repository) -> Result<Readers> {
        let mut readers = Readers::default();
        for copy in &collection.settings().copies {
            let source = self.loaded(self.copied_source(collection, copy)).await?;
            let held = source.catalog.clone().unwrap_or_default();
            readers.copies.push(Part { source: Arc::new(source), held, collection: None });
        }
        Ok(readers)
    }
}

impl Readers {
    /// Adds the states of a pin, unless its source has been deleted.
    pub(crate) async fn add(&mut self, snapshot: &Snapshot, pin: &Pin) -> Result<()> {
        let Some(source) = snapshot.repo_by_number(pin.source) else { return Ok(()) };
        let mut states = Vec::new();
        for (ledger, seq) in pin.states() {
            states.push(snapshot.whole_part(&source, ledger, snapshot.catalog_at(ledger, seq).await?));
        }
        self.sources.insert(pin.system.clone(), states);
        Ok(())
    }

    /// Adds the states that a system leads to today, unless it has been looked up.
    pub(crate) async fn look_up(
        &mut self,
        snapshot: &Snapshot,
        collection: &Repository,
        system: &System,
    ) -> Result<()> {
        if self.sources.contains_key(system) {
            return Ok(());
        }
        self.sources.insert(system.clone(), Vec::new());
        match snapshot.pin(collection, system).await? {
            Some(pin) => self.add(snapshot, &pin).await,
            None => Ok(()),
        }
    }

    /// Every state of a source, and then every copy.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Part> {
        self.sources.values().flatten().chain(&self.copies)
    }

    /// An export does not say which source has a canonical URL, so for such a system every copy is asked.
    fn copies_for(&self, reference: &Reference) -> impl Iterator<Item = &Part> {
        let url = reference.system.relative();
        let names_a_code = reference.code.is_some();
        self.copies.iter().filter(move |copy| url.as_ref().map_or(names_a_code, |url| *url == copy.source.repo.url))
    }

    /// What a reference of the collection selects.
    pub(crate) async fn select_stored(&self, reference: &Revision<Reference>) -> Result<Selection> {
        if reference.provenance == Provenance::Local || reference.revision.is_none() {
            return self.select(reference).await;
        }
        // The number is the other server's. The copy holds the state that the export gave for it.
        let unpinned = Reference { revision: None, ..reference.body.clone() };
        select_from(self.copies_for(reference), &unpinned).await
    }

    pub(crate) async fn select(&self, reference: &Reference) -> Result<Selection> {
        let states = self.sources.get(&reference.system).map_or(&[][..], Vec::as_slice);
        // Only a single concept or mapping is looked for beyond the newest release.
        let states = states.iter().take(if reference.code.is_some() { states.len() } else { 1 });
        select_from(states.chain(self.copies_for(reference)), reference).await
    }
}

/// What the reference selects from the first of the parts that has anything for it.
async fn select_from<'a>(parts: impl Iterator<Item = &'a Part>, reference: &Reference) -> Result<Selection> {
    for part in parts.filter(|_| !reference.is_opaque) {
        let selection = select_in(part, reference).await?;
        if !selection.is_empty() {
            return Ok(selection);
        }
    }
    Ok(Selection::default())
}

async fn select_in(part: &Part, reference: &Reference) -> Result<Selection> {
    let Some(code) = &reference.code else { return Ok(Selection::all_of(part, reference.kind)) };
    if reference.kind == Some(ContentKind::Mapping) {
        let mappings = one(part, code, reference.revision).await?.into_iter().collect();
        return Ok(Selection { mappings, ..Selection::default() });
    }
    match (one(part, code, reference.revision).await?, &reference.cascade) {
        (Some(concept), Some(rule)) => cascaded(part, concept, rule),
        (concept, _) => Ok(Selection { concepts: concept.into_iter().collect(), ..Selection::default() }),
    }
}

fn cascaded(part: &Part, start: Found<Concept>, rule: &Cascade) -> Result<Selection> {
    let contents = Contents { parts: vec![part.clone()], ..Contents::default() };
    let mut selection = Selection::default();
    for step in cascade::walk(&contents, start, rule, &|_| false, usize::MAX)? {
        selection.concepts.push(step.concept);
        selection.mappings.extend(step.mappings);
    }
    Ok(selection)
}

/// OCL's expressions hold a code encoded twice, so that spelling is tried too.
async fn one<T: Stored>(part: &Part, code: &str, version: Option<u64>) -> Result<Option<Found<T>>> {
    let set = part.held.set::<T>();
    let Some(current) = set.get(code).or_else(|| set.get(&decode(code))) else { return Ok(None) };
    let row = match version {
        Some(version) => part.source.revision(current, version).await?,
        None => Some(current.clone()),
    };
    Ok(row.map(|row| part.found(&row)))
}
