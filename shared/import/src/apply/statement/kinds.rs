//! Concepts, mappings and references, as far as their import differs.

use termvault_model::{
    Concept, ContentKind, Error, Mapping, Reference, Repo, RepoUrl, Result, exported::Exported, input::quoted,
};
use termvault_service::Draft;
use termvault_store::Stored;

use super::StatementStep;

pub(super) trait Stateable: Stored + Exported {
    const NAME: &'static str;

    /// What a person knows it by.
    fn label(&self) -> &str;

    fn url(&self, repo: &RepoUrl) -> String;

    /// The first rule for new content that it breaks, once it is in the draft.
    fn fault(&self, _draft: &Draft, _source: &Repo) -> Result<Option<Error>> {
        Ok(None)
    }

    fn as_mapping(&self) -> Option<&Mapping> {
        None
    }

    fn described(&self) -> String {
        format!("{} {}", Self::NAME.to_lowercase(), quoted(self.label()))
    }
}

impl Stateable for Concept {
    const NAME: &'static str = "Concept";

    fn label(&self) -> &str {
        &self.id
    }

    fn url(&self, repo: &RepoUrl) -> String {
        repo.concept(&self.id)
    }

    fn fault(&self, draft: &Draft, source: &Repo) -> Result<Option<Error>> {
        draft.concept_fault(&self.id, source)
    }
}

impl Stateable for Mapping {
    const NAME: &'static str = "Mapping";

    fn label(&self) -> &str {
        &self.id
    }

    fn url(&self, repo: &RepoUrl) -> String {
        repo.content(ContentKind::Mapping, &self.id)
    }

    fn fault(&self, draft: &Draft, source: &Repo) -> Result<Option<Error>> {
        draft.mapping_fault(&self.id, source)
    }

    fn as_mapping(&self) -> Option<&Mapping> {
        Some(self)
    }
}

impl Stateable for Reference {
    const NAME: &'static str = "Reference";

    fn label(&self) -> &str {
        &self.expression
    }

    fn url(&self, repo: &RepoUrl) -> String {
        repo.to_string()
    }
}

impl StatementStep {
    /// Warns of a rule that an item in the step's draft breaks, and returns the rule.
    pub(super) fn note_fault<T: Stateable>(&mut self, body: &T, source: &Repo) -> Result<Option<String>> {
        let Some(draft) = &self.draft else { return Ok(None) };
        let Some(fault) = body.fault(draft, source)? else { return Ok(None) };
        let headline = format!("{}s break a rule for new content, and are stored as they are", T::NAME);
        self.note(&headline, || format!("{}: {fault}", quoted(body.label())));
        Ok(Some(fault.to_string()))
    }
}
