//! The types of the mutations.

use async_graphql::{Enum, InputObject, SimpleObject};
use serde::{Deserialize, Serialize};

use super::{concept::Concept, json::Json};

/// What an action writes for the id of the concept that an earlier action created.
pub(super) const PLACEHOLDERS: [&str; 3] = ["{newConceptId}", "%7BnewConceptId%7D", "$created.id"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum, Serialize, Deserialize)]
pub(super) enum HttpMethod {
    Post,
    Put,
    Patch,
    Delete,
}

impl HttpMethod {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Post => "POST",
            Self::Put => "PUT",
            Self::Patch => "PATCH",
            Self::Delete => "DELETE",
        }
    }
}

/// One REST request. `{newConceptId}` or `$created.id` stands for the id of the concept that the mutation creates.
#[derive(Clone, InputObject)]
pub(super) struct ConceptBulkActionInput {
    pub(super) uri: String,
    pub(super) method: HttpMethod,
    pub(super) body: Option<Json>,
}

#[derive(Default, SimpleObject, Serialize, Deserialize)]
pub(super) struct ConceptBulkActionsPayload {
    /// Whether every action succeeded. If not, nothing was stored.
    pub(super) ok: bool,
    /// The concept's number: the `id` argument of a later mutation.
    pub(super) concept_id: Option<u32>,
    pub(super) concept_uri: Option<String>,
    /// The concept as it is after the commit.
    pub(super) concept: Option<Concept>,
    pub(super) errors: Option<Vec<ConceptBulkActionError>>,
    pub(super) results: Option<Vec<ConceptBulkActionResult>>,
}

#[derive(SimpleObject, Serialize, Deserialize)]
pub(super) struct ConceptBulkActionError {
    pub(super) index: usize,
    pub(super) uri: String,
    pub(super) method: HttpMethod,
    pub(super) status_code: Option<u16>,
    pub(super) message: String,
    /// The body that REST would answer with: messages by field.
    pub(super) details: Option<Json>,
}

#[derive(SimpleObject, Serialize, Deserialize)]
pub(super) struct ConceptBulkActionResult {
    pub(super) index: usize,
    pub(super) uri: String,
    pub(super) method: HttpMethod,
    pub(super) status_code: u16,
    pub(super) response: Option<Json>,
}
