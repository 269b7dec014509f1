//! Which concept or mapping a code means, when it is not spelled as the stored id is.
//!
//! An id that is stored in exactly the given spelling always wins, so whatever an export or an earlier release stored
//! stays reachable. Anything new gets the clean spelling.

use termvault_model::{
    Code, Concept, Content, Error, Result, Row,
    lookalike::{clean, is_clean, spelled_out},
    mapping::{End, Place},
    url::decode,
};
use termvault_store::{Stored, catalog::ByCleanId};

use super::Draft;
use crate::{Repository, source::missing};

impl Draft {
    /// What the id in a body names. An id in a path is exact, so that a repeated deletion cannot hit a look-alike.
    pub(super) fn require_named<T: Stored + Content>(&self, source: &Repository, id: &str) -> Result<Row<T>> {
        self.named(id)?.ok_or_else(|| missing::<T>(source, id))
    }

    fn named<T: Stored + Content>(&self, id: &str) -> Result<Option<Row<T>>> {
        match self.read(id)? {
            None if !is_clean(id) => self.read(&clean(id)),
            exact => Ok(exact),
        }
    }

    /// A stored resource whose id looks like this one, and is not clean. No edit makes such an id, so it is looked for
    /// in the state before the draft, whose index is built already.
    fn unclean_twin<T: Stored + Content>(&self, id: &str) -> Result<Option<Row<T>>> {
        let twins = self.base.set::<T>().look_up::<ByCleanId>(&[&clean(id)])?;
        twins.iter().find_map(|twin| self.read(twin.code()).transpose()).transpose()
    }

    /// The id that a new resource is stored under.
    pub(super) fn new_id<T: Stored + Content>(&self, source: &Repository, given: &Code) -> Result<Code> {
        let id = given.cleaned().map_err(|message| Error::invalid("id", message))?;
        match self.unclean_twin::<T>(&id)? {
            None => Ok(id),
            Some(twin) => Err(Error::duplicate(format!(
                "{} has a {} {} already, whose id looks the same as {}. To change it, spell its id as it is stored.",
                source.url,
                T::CONTENT.noun(),
                spelled_out(twin.code()),
                spelled_out(given),
            ))),
        }
    }

    /// OCL's URLs hold an id encoded twice. A code that names no concept is read that way, if it then names one.
    pub(super) fn respell(&self, code: &mut Code) -> Result<()> {
        if code.contains('%')
            && !self.now.concepts.contains(code)?
            && let Some(concept) = self.named::<Concept>(&decode(code))?
        {
            code.clone_from(&concept.id);
        }
        Ok(())
    }

    /// The id of the concept of this source that a code means. One that is yet to come will have the clean spelling.
    fn own_concept_id(&self, code: &Code) -> Result<Code> {
        let named = self.named::<Concept>(code)?;
        Ok(match if named.is_some() { named } else { self.unclean_twin(code)? } {
            Some(concept) => concept.id.clone(),
            None => code.cleaned().unwrap_or_else(|_| code.clone()),
        })
    }

    /// Spells the parents as their ids are spelled, and keeps each once.
    pub(super) fn respell_parents(&self, parents: &mut Vec<Code>, before: &[Code]) -> Result<()> {
        for mut parent in std::mem::take(parents) {
            self.respell(&mut parent)?;
            if !before.contains(&parent) {
                parent = self.own_concept_id(&parent)?;
            }
            if !parents.contains(&parent) {
                parents.push(parent);
            }
        }
        Ok(())
    }

    /// Spells both ends as their concepts' ids are spelled, and tells whether that changed one.
    pub(super) async fn meet_ends(&self, source: &Repository, [from, to]: [&mut End; 2]) -> Result<bool> {
        let changed_from = self.meet_end(source, from).await?;
        Ok(self.meet_end(source, to).await? || changed_from)
    }

    /// Spells an end as its concept's id is spelled, and tells whether that changed it.
    pub(super) async fn meet_end(&self, source: &Repository, end: &mut End) -> Result<bool> {
        let code = match end.place {
            Place::Home => self.own_concept_id(&end.code)?,
            _ if is_clean(&end.code) || Box::pin(self.is_stored_elsewhere(source, end)).await? => return Ok(false),
            _ => end.code.cleaned().unwrap_or_else(|_| end.code.clone()),
        };
        let is_changed = code != end.code;
        end.code = code;
        Ok(is_changed)
    }

    /// Whether the other source that an end lies in has a concept with exactly its code.
    async fn is_stored_elsewhere(&self, source: &Repository, end: &End) -> Result<bool> {
        let Some(other) = self.snapshot.source_at_end(end, source) else { return Ok(false) };
        Ok(self.snapshot.source(&other).await?.get::<Concept>(&end.code).await?.is_some())
    }
}
