//! Follows the references of one request to add them, for the checks and warnings that need to know what they bring.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use termvault_model::{Concept, LedgerNumber, Number, Reference, Result, Seq, cascade::Cascade};

use crate::{
    Repository, Snapshot,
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

    pub(super) async fn target(
        &mut self,
        snapshot: &Snapshot,
        reference: &Reference,
    ) -> Result<Option<ReferenceTarget>> {
        let readers = match self.readers.take() {
            Some(readers) => readers,
            None => snapshot.readers_of_copies(self.collection).await?,
        };
        let readers = self.readers.insert(readers);
        readers.look_up(snapshot, self.collection, reference.origin()).await?;
        readers.target(reference).await
    }

    /// All that the reference brings.
    pub(super) async fn select(&mut self, snapshot: &Snapshot, reference: &Reference) -> Result<Selection> {
        match self.target(snapshot, reference).await? {
            Some(target) => self.follow(target, Arc::default()).await,
            None => Ok(Selection::default()),
        }
    }

    pub(super) async fn newcomers(&mut self, snapshot: &Snapshot, reference: &Reference) -> Result<Newcomers> {
        let Some(target) = self.target(snapshot, reference).await? else { return Ok(Newcomers::default()) };
        let rule = reference.cascade.clone().filter(|rule| rule.levels.is_none() && reference.revision.is_none());
        let key = rule.map(|rule| (target.part.source.state(), rule));
        let passed = key.as_ref().and_then(|key| self.passed.get(key)).cloned().unwrap_or_default();
        Ok(Newcomers { selection: self.follow(target, passed).await?, key })
    }

    /// Notes that the collection has taken them.
    pub(super) fn accept(&mut self, newcomers: Newcomers) {
        if let Some(key) = newcomers.key {
            let passed = Arc::make_mut(self.passed.entry(key).or_default());
            passed.extend(newcomers.selection.concepts.iter().map(|found| found.row.number));
        }
    }

    async fn follow(&self, target: ReferenceTarget, passed: Arc<HashSet<Number<Concept>>>) -> Result<Selection> {
        if !target.is_whole_source()
            && let Ok(selection) =
                target.select(&|found| Ok(passed.contains(&found.row.number)), SHORT_WALK, &self.work)
        {
            return Ok(selection);
        }
        let work = self.work.clone();
        heavy::run(move || target.select(&|found| Ok(passed.contains(&found.row.number)), usize::MAX, &work)).await?
    }
}
