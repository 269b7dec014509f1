//! What a repository remembers of the exports that it came from.

use serde::{Deserialize, Serialize};

use crate::{Counts, LedgerNumber, Number, RepoUrl, Seq, Text, Time};

/// Tells one export from another, and which of two is the newer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExportMark {
    /// When the version was made. For an export of HEAD, the same as `changed`.
    pub made: Time,
    /// The last change to anything in it.
    pub changed: Time,
    /// Of its lines.
    pub digest: Text,
}

/// The concepts and mappings of one source, as a collection's export embedded them. They have a ledger of their own,
/// which is written once and belongs to the collection.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourceCopy {
    /// The source's URL on the server that the export came from.
    pub url: RepoUrl,
    pub ledger: LedgerNumber,
    pub at: Seq,
    pub counts: Counts,
    /// The locales in which the export showed the concepts' names, the source's default one first.
    pub locales: Vec<Text>,
}

/// Far above any commit, and low enough that a number on top of it is exact in JavaScript.
const SIDE_VERSIONS: u64 = 1_000_000_000_000;

/// The `version` of a concept or mapping that only this side ledger holds. It differs from every commit of the source,
/// because OpenMRS takes an equal `version_url` for equal content.
pub fn version_in_side_ledger(ledger: LedgerNumber) -> u64 {
    SIDE_VERSIONS + u64::from(ledger.get())
}

/// The side ledger that such a `version` names.
pub fn side_ledger_of(version: u64) -> Option<LedgerNumber> {
    version.checked_sub(SIDE_VERSIONS)?.try_into().ok().map(Number::new)
}
