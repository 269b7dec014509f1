//! Follows the references of one request to add them, for the checks and warnings that need to know what they bring.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use termvault_model::{Concept, LedgerNumber, Number, Reference, Result, Seq, cascade::Cascade};

use crate::{
    Found, Repository, Right, Snapshot,
    collections::{Readers, ReferenceTarget, Selection},
    heavy,
    work::Work,
};

/// A walk that ends within so many concepts and mappings is quicker than a move to another thread.
const SHORT_WALK: usize = 500;

/// A ledger and one of its commits, with the rule of a cascade in it.
type WalkKey = ((LedgerNumber, Seq), Arc<Cascade>);

pub(super) struct Evaluation<'a> {
    pub(super) collection: &'a Repository,
    /// For the request as a whole.
    pub(super) work: Work,
    /// Made when the first reference has to be followed.
    readers: Option<Readers>,
    /// The concepts that the request's cascades have brought so far, with all that lies beyond them.
    passed: HashMap<WalkKey, Arc<HashSet<Number<Concept>>>>,
}

/// What a reference brings that no earlier cascade of the request has.
#[derive(Default)]
pub(super) struct Newcomers {
    pub(super) selection: Selection,
    /// Set if the walk went as far as it could, so that later ones may stop where they meet it.
    key: Option<WalkKey>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(collection: &'a Repository) -> Self {
        Self { collection, work: Work::of_request(), readers: None, passed: HashMap::default() }
    }

    /// What it points at in the sources that the caller may read.
    pub(super) async fn targets(&mut self, snapshot: &Snapshot, reference: &Reference) -> Result<Vec<ReferenceTarget>> {
        let readers = match self.readers.take() {
            Some(readers) => readers,
            None => snapshot.readers_of_copies(self.collection, &self.collection.settings().copies).await?,
        };
        let readers = self.readers.insert(readers);
        for origin in reference.origins() {
            readers.look_up(snapshot, self.collection, origin).await?;
        }
        let mut targets = readers.targets_of(reference).await?;
        targets.retain(|target| snapshot.may(Right::Read, &target.part.source.repo.row));
        Ok(targets)
    }

    /// All that the reference brings.
    pub(super) async fn select(&mut self, snapshot: &Snapshot, reference: &Reference) -> Result<Selection> {
        let mut selection = Selection::default();
        for target in self.targets(snapshot, reference).await? {
            selection.append(self.follow(snapshot, target, Arc::default()).await?);
        }
        Ok(selection)
    }

    pub(super) async fn newcomers(&mut self, snapshot: &Snapshot, reference: &Reference) -> Result<Newcomers> {
        if reference.reads_collection() {
            return Ok(Newcomers { selection: self.select(snapshot, reference).await?, key: None });
        }
        let Some(target) = self.targets(snapshot, reference).await?.pop() else { return Ok(Newcomers::default()) };
        let rule = reference.cascade.clone().filter(|rule| rule.levels.is_none() && reference.revision.is_none());
        let key = rule.map(|rule| (target.part.source.state(), rule));
        let passed = key.as_ref().and_then(|key| self.passed.get(key)).cloned().unwrap_or_default();
        Ok(Newcomers { selection: self.follow(snapshot, target, passed).await?, key })
    }

    /// Notes that the collection has taken them.
    pub(super) fn accept(&mut self, newcomers: Newcomers) {
        if let Some(key) = newcomers.key {
            let passed = Arc::make_mut(self.passed.entry(key).or_default());
            passed.extend(newcomers.selection.concepts.iter().map(|found| found.row.number));
        }
    }

    async fn follow(
        &self,
        snapshot: &Snapshot,
        target: ReferenceTarget,
        passed: Arc<HashSet<Number<Concept>>>,
    ) -> Result<Selection> {
        let is_passed = move |found: &Found<Concept>| Ok(passed.contains(&found.row.number));
        if target.is_single()
            && let Ok(selection) = target.select(snapshot, &is_passed, SHORT_WALK, &self.work)
        {
            return Ok(selection);
        }
        let work = self.work.clone();
        let snapshot = snapshot.clone();
        heavy::run(move || target.select(&snapshot, &is_passed, usize::MAX, &work)).await?
    }
}
