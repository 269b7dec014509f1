//! A collection's expansion. It is worked out once for all who ask at the same time, and kept for those who ask later.

use std::sync::Arc;

use futures::{
    FutureExt,
    future::{BoxFuture, Shared},
};
use parking_lot::Mutex;
use termvault_model::{
    Error, ErrorKind, LedgerNumber, Number, Reference, RepoNumber, Result, Revision, Row, Seq, Text,
    collection::{Composition, Pin},
};
use termvault_store::Set;

use super::{
    ReferenceTarget,
    members::{Definition, Expansion, Share},
};
use crate::{Contents, Moment, Repository, Right, Snapshot, SourcePart, heavy};

/// How many expansions are kept for one state of the references.
const KEPT: usize = 3;

type IsShown<'a> = &'a (dyn Fn(&Repository) -> bool + Sync);

/// How one reader sees a collection and those within it.
#[derive(Clone)]
pub(super) struct View {
    pub(super) snapshot: Snapshot,
    pub(super) moment: Moment,
    /// The inner collections that are closed to the reader.
    pub(super) hidden: Vec<RepoNumber>,
}

/// All that an expansion depends on, beside the references.
#[derive(Clone, PartialEq)]
struct Basis {
    composition: Composition,
    /// For each pin at any depth. `None` for a repository that has been deleted.
    settings: Vec<Option<PinnedSettings>>,
    /// In a version of format 1, the newer state of a concept wins even if it is unreleased.
    is_format_1: bool,
}

/// Those of a repository's settings that decide what references bring.
#[derive(Clone, PartialEq)]
struct PinnedSettings {
    canonical_url: Option<Text>,
    side_ledgers: Vec<(LedgerNumber, Seq)>,
    is_hidden: bool,
}

/// An expansion that is done or under way.
type SharedExpansion = Shared<BoxFuture<'static, Result<Arc<Expansion>>>>;

/// Newest first.
#[derive(Default)]
struct RecentExpansions(Mutex<Vec<(Basis, SharedExpansion)>>);

impl RecentExpansions {
    /// A refusal is kept like a result. A fault of the server is not, since the next try may work. Nor is a result
    /// whose files may soon be gone.
    fn job(&self, basis: Basis, start: impl FnOnce(Basis) -> SharedExpansion) -> SharedExpansion {
        let mut jobs = self.0.lock();
        jobs.retain(|(_, job)| match job.peek() {
            Some(Ok(expansion)) => !expansion.shares.iter().any(|share| share.whole.is_aged()),
            Some(Err(error)) => !error.is_fault(),
            None => true,
        });
        if let Some((_, job)) = jobs.iter().find(|(own, _)| *own == basis) {
            return job.clone();
        }
        let job = start(basis.clone());
        jobs.insert(0, (basis, job.clone()));
        jobs.truncate(KEPT);
        job
    }
}

impl Snapshot {
    pub(crate) async fn expand(&self, collection: &Repository) -> Result<Contents> {
        self.expand_showing(collection, &|repo| self.may(Right::Read, &repo.row)).await
    }

    /// Like `contents`, but a collection past the limit on work counts as empty. This is for the replies that its
    /// owner needs to repair it, and for those that cover many collections.
    pub async fn contents_or_none(&self, repo: &Repository) -> Result<Contents> {
        match self.contents(repo).await {
            Err(error) if error.kind == ErrorKind::Conflict => Ok(Contents::default()),
            outcome => outcome,
        }
    }

    /// The collection's default expansion, as far as its sources and inner collections pass the test.
    pub(crate) async fn expand_showing(&self, collection: &Repository, is_shown: IsShown<'_>) -> Result<Contents> {
        let repo = Some(collection.clone());
        let Some(shown) = self.shown_expansion(collection) else { return Ok(Contents { repo, ..Contents::default() }) };
        let references = self.catalog_of(&shown).await?.references.clone();
        let composition = shown.composition(self.pins_of(&shown, &references).await?);
        Ok(Contents { repo, ..self.compose(&shown, references, &composition, is_shown).await? })
    }

    /// What one reference would bring to the collection on its own, or what an exclusion takes away.
    pub async fn contents_of_reference(&self, collection: &Repository, reference: &Row<Reference>) -> Result<Contents> {
        let body = Reference { include: true, ..reference.body.clone() };
        let alone: Set<Reference> = [Arc::new(Revision { body, ..Revision::clone(reference) })].into_iter().collect();
        let mut pins = self.pins_of(collection, &alone).await?;
        pins.retain(|pin| reference.origins().any(|origin| origin == pin.origin()));
        let composition = Composition { pins, copies: collection.settings().copies.clone(), ..Composition::default() };
        self.compose(collection, alone, &composition, &|repo| self.may(Right::Read, &repo.row)).await
    }

    async fn compose(
        &self,
        collection: &Repository,
        references: Set<Reference>,
        composition: &Composition,
        is_shown: IsShown<'_>,
    ) -> Result<Contents> {
        let moment = self.moment(collection.stored_version().filter(|_| !composition.pins.is_empty())).await?;
        let is_format_1 = collection.stored_version().is_some_and(|version| version.heads.is_none());
        let view = View::new(self, moment, &composition.pins, is_shown);
        let mut contents = view.contents(collection, references, composition, is_format_1).await?;
        contents.parts.retain(|part| part.source.copied_in.is_some() || is_shown(&part.source.repo));
        Ok(contents)
    }
}

impl View {
    pub(super) fn new(snapshot: &Snapshot, moment: Moment, pins: &[Pin], is_shown: IsShown<'_>) -> Self {
        let inner = Pin::with_nested(pins).into_iter().filter(|pin| pin.inner.is_some());
        let closed = inner.filter(|pin| moment.repo(pin.source).is_some_and(|repo| !is_shown(&repo)));
        Self { hidden: closed.map(|pin| pin.source).collect(), snapshot: snapshot.clone(), moment }
    }

    /// Private sources are part of it. It is boxed because it calls itself for each inner collection.
    pub(super) fn contents<'a>(
        &'a self,
        collection: &'a Repository,
        references: Set<Reference>,
        composition: &'a Composition,
        is_format_1: bool,
    ) -> BoxFuture<'a, Result<Contents>> {
        Box::pin(async move {
            let pins = Pin::with_nested(&composition.pins);
            // A dry run's commits have numbers that real ones will have too.
            let is_real = pins.iter().all(|pin| self.snapshot.pending(pin.source).is_none());
            let settings = pins.iter().map(|pin| self.settings_of(pin)).collect();
            let basis = Basis { composition: composition.clone(), settings, is_format_1 };
            let start = |basis| self.start_expanding(collection, &references, basis);
            let job =
                if is_real { references.memo().get(RecentExpansions::default).job(basis, start) } else { start(basis) };
            let expansion = job.await?;
            let parts = expansion.shares.iter().filter_map(|share| self.part_of(share, collection, composition));
            Ok(Contents { parts: parts.collect(), repo: Some(collection.clone()), reasons: expansion.reasons.clone() })
        })
    }

    fn settings_of(&self, pin: &Pin) -> Option<PinnedSettings> {
        let repo = self.moment.repo(pin.source)?;
        Some(PinnedSettings {
            canonical_url: repo.row.canonical_url().map(Text::from),
            side_ledgers: self.moment.side_ledgers(&repo),
            is_hidden: self.hidden.contains(&pin.source),
        })
    }

    fn part_of(&self, share: &Share, collection: &Repository, composition: &Composition) -> Option<SourcePart> {
        let source = match share.source {
            Some(number) => {
                self.moment.whole_part(&self.moment.repo(number)?, share.ledger, share.whole.clone()).source
            }
            None => {
                let pins = Pin::with_nested(&composition.pins);
                let of_inner = pins.iter().flat_map(|pin| &pin.inner).flat_map(|inner| &inner.copies);
                let copy = composition.copies.iter().chain(of_inner).find(|copy| copy.ledger == share.ledger)?;
                Arc::new(self.snapshot.copied_source(collection, copy).with_catalog(share.whole.clone()))
            }
        };
        Some(SourcePart { source, held: share.held.clone(), collection: Some(collection.url.id.clone()) })
    }

    /// The job is a task of its own, so that it goes on for the others when the first to ask hangs up.
    fn start_expanding(&self, collection: &Repository, references: &Set<Reference>, basis: Basis) -> SharedExpansion {
        let view = self.clone();
        let collection = collection.clone();
        let references = references.clone();
        let task = tokio::spawn(async move {
            let definition = view.definition(&collection, &references, basis).await?;
            heavy::run(|| definition.expand().map(Arc::new)).await?
        });
        task.map(|joined| joined.map_err(Error::internal)?).boxed().shared()
    }

    /// Reads all that working out the expansion needs.
    async fn definition(
        &self,
        collection: &Repository,
        references: &Set<Reference>,
        basis: Basis,
    ) -> Result<Definition> {
        let Composition { pins, copies, holds_all_copies, narrowing } = basis.composition;
        let mut readers = self.snapshot.readers_of_copies(collection, &copies).await?;
        for pin in &pins {
            readers.add(self, pin).await?;
        }
        let (including, excluding) = references.iter().partition(|reference| reference.include);
        let mut inclusions = readers.targets(including).await?;
        let mut exclusions = if holds_all_copies { Vec::new() } else { readers.targets(excluding).await? };
        exclusions.extend(readers.left_out.iter().map(|part| (Number::new(0), ReferenceTarget::everything_in(part))));
        if basis.is_format_1 {
            inclusions.iter_mut().for_each(|(_, target)| target.is_unreleased = false);
        }
        Ok(Definition { snapshot: self.snapshot.clone(), readers, inclusions, exclusions, holds_all_copies, narrowing })
    }
}
