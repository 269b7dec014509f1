//! A collection's expansion. It is worked out once for all who ask at the same time, and kept for those who ask later.

use std::sync::Arc;

use futures::{
    FutureExt,
    future::{BoxFuture, Shared},
};
use parking_lot::Mutex;
use termvault_model::{
    Error, ErrorKind, LedgerNumber, Reference, Result, Seq, Text, collection::Pin, imported::SourceCopy,
};
use termvault_store::{Catalog, Set};

use super::members::{Definition, Expansion, Share};
use crate::{Contents, Moment, Repository, Right, Snapshot, SourcePart, heavy};

/// How many expansions are kept for one state of the references.
const KEPT: usize = 3;

/// All that an expansion depends on, beside the references.
#[derive(Clone, PartialEq)]
struct Basis {
    sources: Vec<PinnedSource>,
    copies: Vec<SourceCopy>,
    /// A version that came from an export holds all of its copies, whatever its references say.
    is_imported: bool,
    /// In a version of format 1, the newer state of a concept wins even if it is unreleased.
    is_format_1: bool,
}

/// A pin, with those of its source's settings that decide what references bring.
#[derive(Clone, PartialEq)]
struct PinnedSource {
    pin: Pin,
    canonical_url: Option<Text>,
    side_ledgers: Vec<(LedgerNumber, Seq)>,
}

/// An expansion that is done or under way.
type SharedExpansion = Shared<BoxFuture<'static, Result<Arc<Expansion>>>>;

/// Newest first.
#[derive(Default)]
struct RecentExpansions(Mutex<Vec<(Basis, SharedExpansion)>>);

impl Basis {
    /// Leaves out the pins of deleted sources.
    fn of(collection: &Repository, pins: Vec<Pin>, moment: &Moment) -> Self {
        let with_settings = |pin: Pin| {
            let source = moment.repo(pin.source)?;
            let canonical_url = source.row.canonical_url().map(Text::from);
            Some(PinnedSource { pin, canonical_url, side_ledgers: moment.side_ledgers(&source) })
        };
        Self {
            sources: pins.into_iter().filter_map(with_settings).collect(),
            copies: collection.settings().copies.clone(),
            is_imported: collection.version.as_ref().is_some_and(|version| version.is_imported),
            is_format_1: collection.stored_version().is_some_and(|version| version.heads.is_none()),
        }
    }
}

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
        let catalog = self.catalog_of(collection).await?;
        let pins = self.pins_of(collection, &catalog).await?;
        self.expand_at(collection, &catalog, pins, &|source| self.may(Right::Read, &source.row)).await
    }

    /// Like `contents`, but a collection past the limit on work counts as empty. This is for the replies that its
    /// owner needs to repair it, and for those that cover many collections.
    pub async fn contents_or_none(&self, repo: &Repository) -> Result<Contents> {
        match self.contents(repo).await {
            Err(error) if error.kind == ErrorKind::Conflict => Ok(Contents::default()),
            outcome => outcome,
        }
    }

    /// The collection with these references, read at these pins, as far as its sources pass the test.
    pub(crate) async fn expand_at(
        &self,
        collection: &Repository,
        catalog: &Catalog,
        pins: Vec<Pin>,
        is_shown: &(dyn Fn(&Repository) -> bool + Sync),
    ) -> Result<Contents> {
        let moment = self.moment(collection.stored_version().filter(|_| !pins.is_empty())).await?;
        // A dry run's commits have numbers that real ones will have too.
        let is_real = pins.iter().all(|pin| self.pending(pin.source).is_none());
        let basis = Basis::of(collection, pins, &moment);
        let start = |basis| self.start_expanding(collection, &catalog.references, basis, &moment);
        let job = if is_real {
            catalog.references.memo().get(RecentExpansions::default).job(basis, start)
        } else {
            start(basis)
        };
        let expansion = job.await?;
        let parts = expansion.shares.iter().filter_map(|share| self.part_of(share, collection, &moment, is_shown));
        Ok(Contents { parts: parts.collect(), repo: Some(collection.clone()), reasons: expansion.reasons.clone() })
    }

    fn part_of(
        &self,
        share: &Share,
        collection: &Repository,
        moment: &Moment,
        is_shown: &dyn Fn(&Repository) -> bool,
    ) -> Option<SourcePart> {
        let source = match share.source {
            Some(number) => {
                let repo = moment.repo(number).filter(is_shown)?;
                moment.whole_part(&repo, share.ledger, share.whole.clone()).source
            }
            None => {
                let copy = collection.settings().copies.iter().find(|copy| copy.ledger == share.ledger)?;
                Arc::new(self.copied_source(collection, copy).with_catalog(share.whole.clone()))
            }
        };
        Some(SourcePart { source, held: share.held.clone(), collection: Some(collection.url.id.clone()) })
    }

    /// The job is a task of its own, so that it goes on for the others when the first to ask hangs up.
    fn start_expanding(
        &self,
        collection: &Repository,
        references: &Set<Reference>,
        basis: Basis,
        moment: &Moment,
    ) -> SharedExpansion {
        let snapshot = self.clone();
        let collection = collection.clone();
        let references = references.clone();
        let moment = moment.clone();
        let task = tokio::spawn(async move {
            let definition = snapshot.definition(&collection, &references, &basis, &moment).await?;
            heavy::run(|| definition.expand().map(Arc::new)).await?
        });
        task.map(|joined| joined.map_err(Error::internal)?).boxed().shared()
    }

    /// Reads all that working out the expansion needs.
    async fn definition(
        &self,
        collection: &Repository,
        references: &Set<Reference>,
        basis: &Basis,
        moment: &Moment,
    ) -> Result<Definition> {
        let mut readers = self.readers_of_copies(collection).await?;
        for source in &basis.sources {
            readers.add(self, moment, &source.pin).await?;
        }
        let (including, excluding) = references.iter().partition(|reference| reference.include);
        let mut inclusions = readers.targets(including).await?;
        let exclusions = if basis.is_imported { Vec::new() } else { readers.targets(excluding).await? };
        if basis.is_format_1 {
            inclusions.iter_mut().for_each(|(_, target)| target.is_unreleased = false);
        }
        Ok(Definition { readers, inclusions, exclusions, holds_all_copies: basis.is_imported })
    }
}
