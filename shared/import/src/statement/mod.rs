//! A file that states what a version holds, where any other file lists edits.
//!
//! An export is one. So are its lines as JSON Lines or CSV, for as long as nobody edits them: their repository's line
//! has a digest of them all. A statement is stored whole and as it is, or not at all.

mod item;
pub(crate) mod progress;
mod survey;

use std::collections::BTreeMap;

pub(crate) use item::{Stated, StatedItem, key_of};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub(crate) use survey::{StatementSurvey, Verdict};
use termvault_model::{RepoKind, RepoUrl, Text, Time, VersionId};
use termvault_service::imported::Heading;

/// The field of the repository's line that holds the `Preamble`.
pub(crate) const PREAMBLE: &str = "__export";
/// The field of a copy's line that holds the `version` that the other server gave it.
pub(crate) const COPIED_VERSION: &str = "__version";

/// What a statement says beyond its lines. The times are as in `Heading`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Preamble {
    pub(crate) made: Option<Time>,
    pub(crate) changed: Option<Time>,
    pub(crate) repo_created: Option<Time>,
    /// For each copied source, by URL, the locales that its names are shown in.
    pub(crate) locales: BTreeMap<String, Vec<Text>>,
    pub(crate) digest: Option<String>,
}

/// What a statement holds, as its task records it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(crate) heading: Heading,
    pub(crate) canonical_url: Option<Text>,
    pub(crate) concepts: u64,
    pub(crate) mappings: u64,
    pub(crate) references: u64,
    /// Each copied source, with the locales that its names are shown in.
    pub(crate) copies: Vec<(RepoUrl, Vec<Text>)>,
}

/// What a task tells of the export that it imports.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct ExportSummary {
    pub url: String,
    /// `None` for an export of HEAD.
    pub version: Option<VersionId>,
    pub version_url: String,
    pub concepts: u64,
    pub mappings: u64,
    pub references: u64,
}

impl Manifest {
    pub(crate) fn version_url(&self) -> String {
        let Heading { url, version, .. } = &self.heading;
        version.as_ref().map_or_else(|| url.to_string(), |id| url.version(id))
    }

    pub(crate) fn summary(&self) -> ExportSummary {
        ExportSummary {
            url: self.heading.url.to_string(),
            version: self.heading.version.clone(),
            version_url: self.version_url(),
            concepts: self.concepts,
            mappings: self.mappings,
            references: self.references,
        }
    }

    /// How many of its items belong in the repository's own ledger.
    pub(crate) fn own_items(&self) -> u64 {
        match self.heading.url.kind {
            RepoKind::Source => self.concepts + self.mappings,
            RepoKind::Collection => self.references,
        }
    }
}
