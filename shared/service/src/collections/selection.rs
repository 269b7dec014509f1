//! What one reference points at: in its source, or else in the collection's copy of that source.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{
    Concept, ContentKind, Mapping, Provenance, Reference, Result, Revision,
    cascade::Cascade,
    collection::{Origin, Pin},
    url::decode,
};
use termvault_store::Stored;

use crate::{
    Contents, Found, Moment, Repository, Snapshot, SourcePart,
    cascade::{ReachedConcept, Walk},
    work::Work,
};

#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) concepts: Vec<Found<Concept>>,
    pub(crate) mappings: Vec<Found<Mapping>>,
}

impl Selection {
    pub(crate) fn len(&self) -> usize {
        self.concepts.len() + self.mappings.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Everything of a kind, or of both.
    pub(crate) fn all_of(part: &SourcePart, kind: Option<ContentKind>) -> Result<Self> {
        fn all<T: Stored>(part: &SourcePart, is_wanted: bool) -> Result<Vec<Found<T>>> {
            if is_wanted {
                part.held.set::<T>().scan().map(|row| Ok(part.found(&row?))).collect()
            } else {
                Ok(Vec::new())
            }
        }
        Ok(Self {
            concepts: all(part, kind != Some(ContentKind::Mapping))?,
            mappings: all(part, kind != Some(ContentKind::Concept))?,
        })
    }
}

impl FromIterator<ReachedConcept> for Selection {
    fn from_iter<I: IntoIterator<Item = ReachedConcept>>(steps: I) -> Self {
        let mut selection = Self::default();
        for step in steps {
            selection.concepts.push(step.concept);
            selection.mappings.extend(step.mappings);
        }
        selection
    }
}

/// What a reference points at, before any cascade is followed.
#[derive(Clone)]
pub(crate) struct ReferenceTarget {
    pub(crate) part: SourcePart,
    /// Whether the part is HEAD, and was asked only because the newest release has nothing for the reference.
    pub(super) is_unreleased: bool,
    pub(super) items: SelectedItems,
}

#[derive(Clone)]
pub(super) enum SelectedItems {
    All(Option<ContentKind>),
    Concept(Found<Concept>),
    Mapping(Found<Mapping>),
    Cascade(Found<Concept>, Arc<Cascade>),
}

impl ReferenceTarget {
    /// All that the reference selects, less the concepts to `omit` and what a cascade reaches only through them.
    pub(crate) fn select(
        &self,
        omit: &dyn Fn(&Found<Concept>) -> Result<bool>,
        limit: usize,
        work: &Work,
    ) -> Result<Selection> {
        match &self.items {
            SelectedItems::All(kind) => {
                let selection = Selection::all_of(&self.part, *kind)?;
                work.count_rows(selection.len())?;
                Ok(selection)
            }
            SelectedItems::Concept(concept) => Ok(Selection { concepts: vec![concept.clone()], mappings: Vec::new() }),
            SelectedItems::Mapping(mapping) => Ok(Selection { concepts: Vec::new(), mappings: vec![mapping.clone()] }),
            SelectedItems::Cascade(start, rule) => {
                let walk = Walk { contents: &Contents::of_part(&self.part), rule, omit, limit, work };
                Ok(walk.steps_from((!omit(start)?).then(|| start.clone()))?.into_iter().collect())
            }
        }
    }

    pub(crate) fn is_whole_source(&self) -> bool {
        matches!(self.items, SelectedItems::All(_))
    }
}

/// The states that a collection's references are read in.
#[derive(Default)]
pub(crate) struct Readers {
    /// For each origin, in the order in which to look. Empty if it leads to no source.
    sources: HashMap<Origin, Vec<SourcePart>>,
    pub(crate) copies: Vec<SourcePart>,
}

impl Snapshot {
    /// Readers of the collection's copies, and as yet of no source.
    pub(crate) async fn readers_of_copies(&self, collection: &Repository) -> Result<Readers> {
        let mut readers = Readers::default();
        for copy in &collection.settings().copies {
            let source = self.loaded(self.copied_source(collection, copy)).await?;
            let held = source.catalog.clone().unwrap_or_default();
            readers.copies.push(SourcePart { source: Arc::new(source), held, collection: None });
        }
        Ok(readers)
    }
}

impl Readers {
    /// Adds the states of a pin, unless its source has been deleted.
    pub(crate) async fn add(&mut self, snapshot: &Snapshot, moment: &Moment, pin: &Pin) -> Result<()> {
        let Some(source) = moment.repo(pin.source) else { return Ok(()) };
        let mut states = Vec::new();
        for (ledger, seq) in pin.states() {
            states.push(moment.whole_part(&source, ledger, snapshot.catalog_at(ledger, seq).await?));
        }
        self.sources.insert(pin.origin(), states);
        Ok(())
    }

    /// Adds the states that an origin leads to today, unless it has been looked up.
    pub(crate) async fn look_up(&mut self, snapshot: &Snapshot, collection: &Repository, origin: Origin) -> Result<()> {
        if self.sources.contains_key(&origin) {
            return Ok(());
        }
        let pin = snapshot.pin(collection, &origin).await?;
        self.sources.insert(origin, Vec::new());
        match pin {
            Some(pin) => self.add(snapshot, &snapshot.present(), &pin).await,
            None => Ok(()),
        }
    }

    /// Every state of a source, and then every copy.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &SourcePart> {
        self.sources.values().flatten().chain(&self.copies)
    }

    /// What a stored reference of the collection points at.
    pub(crate) async fn target_of_stored(&self, reference: &Revision<Reference>) -> Result<Option<ReferenceTarget>> {
        if reference.provenance == Provenance::Local || reference.revision.is_none() {
            return self.target(reference).await;
        }
        // The number is the other server's. The copy holds the state that the export gave for it.
        self.target_in_copies(&Reference { revision: None, ..reference.body.clone() }).await
    }

    /// What the reference points at in the first state that has anything for it.
    pub(crate) async fn target(&self, reference: &Reference) -> Result<Option<ReferenceTarget>> {
        let states = self.sources.get(&reference.origin()).map_or(&[][..], Vec::as_slice);
        // Only a single concept or mapping is looked for beyond the newest release.
        let asked = if reference.code.is_some() { states.len() } else { 1 };
        for (index, part) in states.iter().enumerate().take(asked) {
            if let Some(items) = items_in(part, reference).await? {
                return Ok(Some(ReferenceTarget { part: part.clone(), is_unreleased: index > 0, items }));
            }
        }
        self.target_in_copies(reference).await
    }

    /// An export does not say which source has a canonical URL, so for such a system every copy is asked.
    async fn target_in_copies(&self, reference: &Reference) -> Result<Option<ReferenceTarget>> {
        let url = reference.system.relative();
        for copy in &self.copies {
            let is_meant = url.as_ref().map_or(reference.code.is_some(), |url| *url == copy.source.repo.url);
            if is_meant && let Some(items) = items_in(copy, reference).await? {
                return Ok(Some(ReferenceTarget { part: copy.clone(), is_unreleased: false, items }));
            }
        }
        Ok(None)
    }
}

async fn items_in(part: &SourcePart, reference: &Reference) -> Result<Option<SelectedItems>> {
    if reference.is_opaque {
        return Ok(None);
    }
    let Some(code) = &reference.code else {
        let has_concepts = reference.kind != Some(ContentKind::Mapping) && !part.held.concepts.is_empty();
        let has_mappings = reference.kind != Some(ContentKind::Concept) && !part.held.mappings.is_empty();
        return Ok((has_concepts || has_mappings).then_some(SelectedItems::All(reference.kind)));
    };
    if reference.kind == Some(ContentKind::Mapping) {
        return Ok(one(part, code, reference.revision).await?.map(SelectedItems::Mapping));
    }
    Ok(one(part, code, reference.revision).await?.map(|concept| match &reference.cascade {
        Some(rule) => SelectedItems::Cascade(concept, rule.clone()),
        None => SelectedItems::Concept(concept),
    }))
}

/// OCL's expressions hold a code encoded twice, so that spelling is tried too.
async fn one<T: Stored>(part: &SourcePart, code: &str, version: Option<u64>) -> Result<Option<Found<T>>> {
    let set = part.held.set::<T>();
    let exact = set.read(code)?;
    let Some(current) = (if exact.is_some() { exact } else { set.read(&decode(code))? }) else { return Ok(None) };
    let row = match version {
        Some(version) => part.source.revision(&current, version).await?,
        None => Some(current),
    };
    Ok(row.map(|row| part.found(&row)))
}
