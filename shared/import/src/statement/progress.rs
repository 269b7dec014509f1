//! How far the import of a statement is, as its task records it.

use serde::{Deserialize, Serialize};
use termvault_model::{
    Counts, LedgerNumber, RepoNumber, Seq,
    imported::{ExportMark, SourceCopy},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Stage {
    Lines,
    Prune,
    Side,
    Link,
    Close,
}

/// What becomes of HEAD.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum HeadRule {
    /// It takes the export, and loses what earlier ones brought and this one lacks.
    Follows,
    /// It takes only what it lacks, as `update_if_exists=false` asks.
    Gains,
    Stays,
}

/// A state that holds the statement's own items and nothing else.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Written {
    pub(crate) side_ledger: Option<LedgerNumber>,
    pub(crate) at: Seq,
    pub(crate) counts: Counts,
}

/// What the opening step decided, and how far the others are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StatementProgress {
    pub(crate) stage: Stage,
    pub(crate) repo: RepoNumber,
    pub(crate) mark: ExportMark,
    pub(crate) head: HeadRule,
    /// Whether the version exists, so that the file is only compared with it.
    pub(crate) is_comparing: bool,
    /// Whether this very file has been imported before. Its copies are then there already.
    pub(crate) is_repeated: bool,
    /// HEAD's last commit, for as long as only this task has written to it and it holds each item so far as stated.
    pub(crate) exact_at: Option<Seq>,
    pub(crate) written: Option<Written>,
    pub(crate) copies: Vec<SourceCopy>,
    /// The batch and the place in it of the next line for the `Side` stage.
    pub(crate) side_cursor: (u64, usize),
}
