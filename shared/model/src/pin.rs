//! The states in which a collection reads the repositories that its references name.

use serde::{Deserialize, Serialize};

use crate::{
    LedgerNumber, OwnerUrl, RepoKind, RepoNumber, Seq, Text, VersionId,
    collection::{Binding, Origin, System},
    imported::SourceCopy,
};

/// The state of a repository that a collection reads for one `Origin`. Its settings at that time are in the
/// directory's history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pin {
    pub system: System,
    #[serde(default)]
    pub namespace: Option<OwnerUrl>,
    #[serde(default)]
    pub binding: Option<Binding>,
    /// The repository's number.
    pub source: RepoNumber,
    /// The version that `at` was taken from, which may be HEAD. `None` in format 1.
    #[serde(default)]
    pub version: Option<VersionId>,
    pub at: Seq,
    /// The side ledger that `at` is a commit of. `None` is the repository's own.
    #[serde(default)]
    pub side_ledger: Option<LedgerNumber>,
    /// Where to look for a concept or mapping that the source's newest release does not hold yet.
    pub unreleased: Option<Seq>,
    /// Set if the repository is a collection, whose references stand at `at`.
    #[serde(default)]
    pub inner: Option<Box<Composition>>,
    /// Whether it serves no reference, but an expansion that leaves out all that it holds.
    #[serde(default)]
    pub is_left_out: bool,
}

/// All that a collection's content follows from, beside its references.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Composition {
    pub pins: Vec<Pin>,
    pub copies: Vec<SourceCopy>,
    /// A version that came from an export holds all of its copies, whatever its references say.
    pub holds_all_copies: bool,
    pub narrowing: Narrowing,
}

/// What an expansion keeps of all that the references bring.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Narrowing {
    pub active_only: bool,
    /// Whole words that must be there.
    pub words: Option<Text>,
}

impl Pin {
    pub fn origin(&self) -> Origin {
        let kind = if self.inner.is_some() { RepoKind::Collection } else { RepoKind::Source };
        Origin { system: self.system.clone(), kind, namespace: self.namespace.clone(), binding: self.binding }
    }

    pub fn ledger(&self) -> LedgerNumber {
        self.side_ledger.unwrap_or(self.source)
    }

    /// The ledger and the commit of each state to read, in the order in which to look.
    pub fn states(&self) -> impl Iterator<Item = (LedgerNumber, Seq)> + use<> {
        [(self.ledger(), self.at)].into_iter().chain(self.unreleased.map(|seq| (self.source, seq)))
    }

    /// These pins, and those of the collections among them at any depth.
    pub fn with_nested(pins: &[Self]) -> Vec<&Self> {
        let mut all: Vec<&Self> = pins.iter().collect();
        let mut next = 0;
        while let Some(&pin) = all.get(next) {
            all.extend(pin.inner.iter().flat_map(|inner| &inner.pins));
            next += 1;
        }
        all
    }

    /// Drops the pins that fail the test, at any depth.
    pub fn retain_nested(pins: &mut Vec<Self>, keep: &dyn Fn(&Self) -> bool) {
        pins.retain(keep);
        pins.iter_mut().flat_map(|pin| &mut pin.inner).for_each(|inner| Self::retain_nested(&mut inner.pins, keep));
    }
}
