//! A draft: one ledger's state plus pending changes, which are committed as one unit or not at all.

mod cloning;
mod commit;
mod concepts;
mod content;
mod evaluation;
mod expansions;
mod founding;
mod imported;
mod mappings;
mod owners;
mod references;
mod registry;
mod repos;
mod save;
mod spelling;
mod versions;

use std::sync::Arc;

pub use cloning::Copies;
pub use commit::{ExpectedLedger, Sealed};
pub use imported::{FixedRevision, WrittenVersion};
pub use references::Addition;
use termvault_model::{
    Action, Code, Concept, Error, Kind, LabelKind, LedgerNumber, Mapping, Mnemonic, Number, Owner, RegistryEntry,
    Result, Row, Text, Time, action::Effect,
};
use termvault_store::{
    Catalog, DIRECTORY, Job, Resident, Stored, Write,
    catalog::ByNumber,
    ledger::{Counter, Priority, Writer},
};

use crate::{Repository, Right, Snapshot, collections::NameBook};

pub struct Draft {
    /// `None` in a rehearsal, and in a draft that is planned ahead.
    writer: Option<Writer>,
    is_rehearsal: bool,
    snapshot: Snapshot,
    ledger: LedgerNumber,
    base: Arc<Catalog>,
    now: Catalog,
    counters: [Counter; 4],
    /// Every write, in order. A key may come more than once.
    touched: Vec<(Kind, Text)>,
    /// How many writes replaced one that the draft had made itself.
    rewrites: usize,
    /// The length of all the keys in `touched`.
    key_bytes: usize,
    also: Vec<Write>,
    exports: Vec<Job>,
    /// The new sources whose first commits are in `also`.
    carried: Vec<ExpectedLedger>,
    author: Option<Mnemonic>,
    at: Time,
    /// Files may leave out what a request must give, and name parents before they exist.
    is_file: bool,
    names: Option<NameBook>,
}

/// A point that a draft can go back to.
pub struct Savepoint {
    now: Catalog,
    counters: [Counter; 4],
    lengths: [usize; 3],
    rewrites: usize,
}

/// What an action did.
pub struct Applied {
    pub effect: Effect,
    pub subject: Subject,
}

/// What an action was about, as it is afterwards.
pub enum Subject {
    Nothing,
    Owner(Row<Owner>),
    /// A repository, or one of its versions.
    Repo(Repository),
    Concept(Repository, Row<Concept>),
    Label(Repository, Row<Concept>, LabelKind, u32),
    Mapping(Repository, Row<Mapping>),
    References(Vec<Addition>),
    Expansion(Repository),
    Copies(Copies),
    RegistryEntry(Row<RegistryEntry>),
}

impl Applied {
    fn new(effect: Effect, subject: Subject) -> Result<Self> {
        Ok(Self { effect, subject })
    }

    /// The concept whose rules are still to be checked.
    pub fn concept(&self) -> Option<(&Repository, &Row<Concept>)> {
        match &self.subject {
            Subject::Concept(repo, row) | Subject::Label(repo, row, ..) => Some((repo, row)),
            _ => None,
        }
    }
}

impl Snapshot {
    /// The ledger that an action writes to.
    pub fn ledger_of(&self, action: &Action) -> Result<LedgerNumber> {
        self.user()?;
        action.content_of().map_or(Ok(DIRECTORY), |url| Ok(self.repo_for(Right::Edit, url)?.number()))
    }
}

impl Draft {
    /// Takes only the caller from `earlier`. The draft's own snapshot is read once it has the ledger's turn.
    pub async fn begin(earlier: &Snapshot, ledger: LedgerNumber, priority: Priority) -> Result<Self> {
        let (writer, snapshot) = earlier.take_turn(ledger, priority).await?;
        let draft = Self::on(&snapshot, ledger, writer.base.clone(), writer.head.counters);
        Ok(Self { writer: Some(writer), ..draft })
    }

    /// A draft that will not be committed, and so keeps no other writer waiting.
    pub async fn rehearse(snapshot: &Snapshot, ledger: LedgerNumber) -> Result<Self> {
        let base = if ledger == DIRECTORY { snapshot.directory.clone() } else { snapshot.catalog(ledger).await? };
        let counters = if ledger == DIRECTORY { Default::default() } else { snapshot.head(ledger).await?.counters };
        Ok(Self { is_rehearsal: true, ..Self::on(snapshot, ledger, base, counters) })
    }

    /// A draft on the state that a commit will leave, to be planned while that commit is on its way. It keeps no other
    /// writer waiting, and is lost if one gets in between. It must not be committed unless that commit was.
    pub fn ahead(snapshot: &Snapshot, ExpectedLedger { ledger, catalog, counters, carried }: ExpectedLedger) -> Self {
        let mut snapshot = snapshot.clone();
        carried.into_iter().for_each(|first| snapshot.assume(first.ledger, first.catalog, first.counters));
        snapshot.assume(ledger, catalog.clone(), counters);
        Self::on(&snapshot, ledger, catalog, counters)
    }

    fn on(snapshot: &Snapshot, ledger: LedgerNumber, base: Arc<Catalog>, counters: [Counter; 4]) -> Self {
        let mut snapshot = snapshot.clone();
        if ledger == DIRECTORY {
            snapshot.set_directory(base.clone());
        }
        let mut now = base.scratch();
        now.seq += 1;
        Self {
            writer: None,
            is_rehearsal: false,
            author: snapshot.caller().map(|user| user.url.id.clone()),
            snapshot,
            ledger,
            base,
            now,
            counters,
            touched: Vec::new(),
            rewrites: 0,
            key_bytes: 0,
            also: Vec::new(),
            exports: Vec::new(),
            carried: Vec::new(),
            at: Time::now(),
            is_file: false,
            names: None,
        }
    }

    pub fn for_file(self) -> Self {
        Self { is_file: true, ..self }
    }

    pub(crate) fn signed(self, author: Mnemonic) -> Self {
        Self { author: Some(author), ..self }
    }

    pub fn ledger(&self) -> LedgerNumber {
        self.ledger
    }

    /// The caller and the directory. For the draft's own content use `view`.
    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// Everything as it would be after the commit.
    pub fn view(&self) -> Snapshot {
        let state = if self.touched.is_empty() { self.base.clone() } else { Arc::new(self.now.clone()) };
        let mut view = self.snapshot.clone();
        view.assume(self.ledger, state, self.counters);
        view
    }

    /// A resource of the draft's ledger, as it is by now.
    pub fn read<T: Stored>(&self, key: &str) -> Result<Option<Row<T>>> {
        self.now.set::<T>().read(key)
    }

    /// The same for a kind that is in memory.
    pub fn get<T: Resident>(&self, key: &str) -> Option<&Row<T>> {
        self.now.set::<T>().get(key)
    }

    pub fn concept_by_number(&self, number: Number<Concept>) -> Result<Option<Row<Concept>>> {
        Ok(self.now.concepts.look_up::<ByNumber>(&[&number.to_string()])?.pop())
    }

    /// Applies an action, whole or not at all, and checks every rule.
    pub async fn apply(&mut self, action: &Action) -> Result<Applied> {
        let mark = self.mark();
        let applied = self.apply_unchecked(action).await?;
        let checked = applied.concept().map_or(Ok(()), |(repo, row)| self.check_concept(repo, row));
        checked.inspect_err(|_| self.undo(mark)).map(|()| applied)
    }

    /// Leaves out the rules for a concept as a whole, so that a later action can complete it. See `check_concept`.
    pub async fn apply_unchecked(&mut self, action: &Action) -> Result<Applied> {
        let mark = self.mark();
        self.dispatch(action).await.inspect_err(|_| self.undo(mark))
    }

    async fn dispatch(&mut self, action: &Action) -> Result<Applied> {
        self.snapshot.user()?;
        let repo = action.content_of().map(|url| self.snapshot.repo_for(Right::Edit, url)).transpose()?;
        if repo.as_ref().map_or(DIRECTORY, Repository::number) != self.ledger {
            return Err(Error::invalid("detail", "One write changes one repository only."));
        }
        match (action, repo) {
            (Action::Owner(kind, edit), _) => self.edit_owner(*kind, edit).await,
            (Action::Reactivate(user), _) => self.reactivate_user(user).await,
            (Action::Erase(user), _) => self.erase_user(user),
            (Action::Membership { org, user, is_member }, _) => self.set_member(org, user, *is_member).await,
            (Action::Repo(owner, kind, edit), _) => self.edit_repo(owner, *kind, edit).await,
            (Action::Version(url, edit), _) => self.edit_version(url, edit).await,
            (Action::Expansion(url, version, edit), _) => Box::pin(self.edit_expansion(url, version, edit)).await,
            (Action::Registry(owner, edit), _) => self.edit_registry(owner.as_ref(), edit).await,
            (Action::Clone(_, cloning), Some(repo)) if repo.is_source() => {
                Box::pin(self.clone_into(repo, cloning)).await
            }
            (Action::References(_, edit), Some(repo)) if !repo.is_source() => self.edit_references(&repo, edit).await,
            (Action::Concept(_, edit), Some(repo)) if repo.is_source() => self.edit_concept(repo, edit).await,
            (Action::Mapping(_, edit), Some(repo)) if repo.is_source() => self.edit_mapping(repo, edit).await,
            (Action::Label { concept, kind, edit, .. }, Some(repo)) if repo.is_source() => {
                self.edit_label(repo, concept, *kind, edit).await
            }
            _ => Err(Error::invalid("detail", "A source holds concepts and mappings, and a collection references.")),
        }
    }

    pub fn mark(&self) -> Savepoint {
        let lengths = [self.touched.len(), self.also.len(), self.exports.len()];
        Savepoint { now: self.now.clone(), counters: self.counters, lengths, rewrites: self.rewrites }
    }

    pub fn undo(&mut self, mark: Savepoint) {
        let Savepoint { now, counters, lengths: [touched, also, exports], rewrites } = mark;
        if self.touched.len() > touched {
            self.names = None;
        }
        (self.now, self.counters, self.rewrites) = (now, counters, rewrites);
        self.key_bytes -= self.touched.drain(touched..).map(|(_, key)| key.len()).sum::<usize>();
        self.also.truncate(also);
        self.exports.truncate(exports);
        self.show_directory();
    }

    /// Whether something that the draft had written before the mark was written again after it. A commit holds one
    /// revision of each resource, so the earlier write would leave no trace in the history.
    pub fn overwrote_since(&self, mark: &Savepoint) -> bool {
        self.rewrites > mark.rewrites && mark.lengths[0] > 0
    }

    /// Whether the commit has reached a good size: large enough to be efficient, and soon over for whoever waits.
    pub fn is_full(&self) -> bool {
        // One item lists the children that a parent gains in a commit, so long ids fill it sooner.
        self.touched.len() >= 1000 || self.also.len() >= 64 || self.key_bytes >= 150 * 1024
    }

    /// The parents of a concept that do not exist.
    pub fn missing_parents<'c>(&self, concept: &'c Concept) -> Result<Vec<&'c Code>> {
        let mut missing = Vec::new();
        for parent in &concept.parents {
            missing.extend((!self.now.concepts.contains(parent)?).then_some(parent));
        }
        Ok(missing)
    }

    /// Adds a write to the commit's transaction. If its condition is false, the commit is refused.
    pub fn also(&mut self, write: Write) {
        self.also.push(write);
    }

    fn show_directory(&mut self) {
        if self.ledger == DIRECTORY {
            self.snapshot.set_directory(Arc::new(self.now.clone()));
        }
    }
}
