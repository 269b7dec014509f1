//! What became of each line. The outcomes of one commit are one item, written in that commit.
//!
//! An item's first line says where its lines stand in the file. Each further line is a letter for the outcome, so that
//! pages can be counted without parsing, and then JSON.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_model::action::Effect;

pub use crate::results::LineResult;

pub(crate) const TEXT_BYTES: usize = 3200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Created,
    Updated,
    Unchanged,
    Deleted,
    /// It was there, and was left alone.
    Exists,
    Skipped,
    /// A required field is missing.
    Invalid,
    Failed,
    PermissionDenied,
    /// There was nothing to delete, or no such collection.
    NotFound,
}

impl Outcome {
    pub const ALL: [Self; 10] = [
        Self::Created,
        Self::Updated,
        Self::Unchanged,
        Self::Deleted,
        Self::Exists,
        Self::Skipped,
        Self::Invalid,
        Self::Failed,
        Self::PermissionDenied,
        Self::NotFound,
    ];

    pub fn name(self) -> &'static str {
        [
            "created",
            "updated",
            "unchanged",
            "deleted",
            "exists",
            "skipped",
            "invalid",
            "failed",
            "permission_denied",
            "not_found",
        ][self as usize]
    }

    pub fn is_failure(self) -> bool {
        self >= Self::Invalid
    }

    pub fn failures() -> Vec<Self> {
        Self::ALL.into_iter().filter(|outcome| outcome.is_failure()).collect()
    }

    pub(crate) fn letter(self) -> char {
        char::from(b'a' + self as u8)
    }
}

/// What became of one line.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Report {
    pub line: u64,
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub id: Option<String>,
    pub url: Option<String>,
    pub outcome: Outcome,
    /// As the spec calls it: `NEW`, `UPDATE`, `DELETE` or `SKIP`.
    pub action: String,
    /// What the same REST request would have been answered with.
    pub status: u16,
    pub message: Option<String>,
    /// Whether the line went through, and its message belongs among the task's warnings.
    #[serde(skip)]
    pub is_warning: bool,
}

impl Report {
    /// The report on a line that went through with this effect.
    pub(crate) fn of(line: u64, effect: Effect) -> Self {
        let (outcome, action, status) = match effect {
            Effect::Created => (Outcome::Created, "NEW", 201),
            Effect::Updated => (Outcome::Updated, "UPDATE", 200),
            Effect::Unchanged => (Outcome::Unchanged, "UPDATE", 200),
            Effect::Exists => (Outcome::Exists, "SKIP", 200),
            Effect::Deleted => (Outcome::Deleted, "DELETE", 204),
        };
        let action = action.into();
        Self { line, kind: None, id: None, url: None, outcome, action, status, message: None, is_warning: false }
    }
}
