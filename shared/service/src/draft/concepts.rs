//! Changes to concepts, their names and their descriptions, and the rules for a concept as a whole.

use foldhash::HashSet;
use termvault_model::{
    Code, Concept, Content, Error, ErrorKind, Label, LabelKind, Result, Row,
    action::{ContentEdit, Effect, LabelEdit, Mode},
    concept::ConceptPatch,
    input::{quoted, require_all, required},
    mapping::NestedMapping,
    repo::AutoField,
};
use termvault_store::catalog::ByParent;

use super::{Applied, Draft, Subject, content::taken, save::SaveDecision};
use crate::{Repository, Right, rules};

const PARENTS: &str = "parent_concept_urls";

impl Draft {
    pub(super) async fn edit_concept(
        &mut self,
        source: Repository,
        edit: &ContentEdit<ConceptPatch>,
    ) -> Result<Applied> {
        let existing =
            |patch: &ConceptPatch| self.require_named::<Concept>(&source, required("id", patch.id.as_ref())?);
        let (effect, row) = match edit {
            ContentEdit::Save(mode, patch) => {
                match SaveDecision::of(*mode, existing(patch), |row| taken(&source, row))? {
                    SaveDecision::Create => self.write_concept(&source, None, patch).await?,
                    SaveDecision::Update(old) => self.write_concept(&source, Some(old), patch).await?,
                    SaveDecision::Leave(old) => (Effect::Exists, old),
                }
            }
            ContentEdit::Update(code, patch) => {
                self.write_concept(&source, Some(self.require(&source, code)?), patch).await?
            }
            ContentEdit::RetireMatching(patch) => {
                let mut concept = existing(patch)?.body.clone();
                concept.set_retired(true, patch.retire_reason.clone().flatten().or(concept.retire_reason.clone()));
                let (effect, row) = self.save(concept, patch.comment.clone()).await?;
                (if effect == Effect::Unchanged { effect } else { Effect::Deleted }, row)
            }
            ContentEdit::Erase(code) => {
                self.snapshot.require(Right::Administer, &source)?;
                if let Some(child) = self.now.concepts.look_up::<ByParent>(&[code])?.first() {
                    let message =
                        format!("{} is the parent of {}. Move its children first.", quoted(code), quoted(&child.id));
                    return Err(Error::new(ErrorKind::Conflict, message));
                }
                self.erase_content::<Concept>(&source, code).await?;
                return Applied::new(Effect::Deleted, Subject::Nothing);
            }
            amendment => {
                let (concept, comment) = self.amended::<Concept, _>(&source, amendment)?;
                self.save(concept, comment).await?
            }
        };
        Applied::new(effect, Subject::Concept(source, row))
    }

    async fn write_concept(
        &mut self,
        source: &Repository,
        old: Option<Row<Concept>>,
        patch: &ConceptPatch,
    ) -> Result<(Effect, Row<Concept>)> {
        let completed = patch.is_partial.then(|| patch.completed(old.as_ref().map(|old| &old.body)));
        let patch = completed.as_ref().unwrap_or(patch);
        let (number, mut concept) = match &old {
            Some(old) => (old.number, old.body.clone()),
            None => {
                // A line without an id would make another concept each time that its file is run.
                let assigns_ids = source.row.auto_id(AutoField::ConceptId).scheme.is_some();
                require_all(&[
                    ("id", patch.id.is_some() || assigns_ids || !self.is_file),
                    ("concept_class", patch.class.is_some()),
                    ("datatype", patch.datatype.is_some() || self.is_file),
                ])?;
                let (number, id) = self.identify::<Concept>(source, patch.id.as_ref()).await?;
                (number, Concept::empty(id))
            }
        };
        let known_labels = concept.last_label;
        concept.apply(patch, &source.row, &source.url)?;
        if !self.is_file {
            concept.trim_new_texts(old.as_ref().map(|old| &old.body));
        }
        let old_parents = old.as_ref().map_or(&[][..], |old| &old.parents);
        self.respell_parents(&mut concept.parents, old_parents)?;
        concept.external_id =
            self.external_id(source, concept.external_id.take(), old.as_ref().map(|old| &old.body))?;
        self.name_new_labels(source, &mut concept, known_labels)?;
        self.check_parents(&concept, old_parents)?;
        let (mut effect, row) = self.save_as(number, concept, patch.comment.clone())?;
        for (index, mapping) in patch.mappings.iter().enumerate() {
            let nested = |error: Error| match error.kind {
                _ if error.is_fault() => error,
                kind => Error::invalid("mappings", format!("Item {}: {error}", index + 1)).with_kind(kind),
            };
            let nested = self.write_nested(source, &row.id, mapping).await.map_err(nested)?;
            if effect == Effect::Unchanged && nested != Effect::Unchanged {
                effect = Effect::Updated;
            }
        }
        // If only its mappings have changed, the comment has no revision to stand on yet.
        if effect == Effect::Updated && patch.comment.is_some() {
            self.add_to_history(&row.id, patch.comment.clone())?;
        }
        Ok((effect, self.read(&row.id)?.unwrap_or(row)))
    }

    async fn write_nested(&mut self, source: &Repository, concept: &Code, nested: &NestedMapping) -> Result<Effect> {
        let patch = nested.of_concept(&source.url, concept);
        if !nested.is_retiring {
            return Ok(self.save_mapping(source, Mode::CreateOrUpdate, &patch).await?.0);
        }
        let (effect, mapping) = self.retire_matching(source, &patch).await?;
        mapping.require_touching(concept)?;
        Ok(effect)
    }

    /// Gives external ids to the names and descriptions that are new, if the source asks for that.
    pub(super) fn name_new_labels(&mut self, source: &Repository, concept: &mut Concept, known: u32) -> Result<()> {
        for kind in LabelKind::BOTH {
            let is_bare =
                |label: &&mut Label| label.id > known && label.external_id.as_deref().is_none_or(str::is_empty);
            for label in concept.labels_mut(kind).iter_mut().filter(is_bare) {
                let id = self.auto_id(&source.row, kind.auto_field(), |_, _| Ok(false))?;
                label.external_id = id.map(|id| id.as_str().into()).or(label.external_id.take());
            }
        }
        Ok(())
    }

    fn check_parents(&self, concept: &Concept, before: &[Code]) -> Result<()> {
        let mut above: Vec<Code> = concept.parents.iter().filter(|parent| !before.contains(parent)).cloned().collect();
        for parent in above.iter().filter(|_| !self.is_file) {
            if !self.now.concepts.contains(parent)? {
                return Err(Error::invalid(PARENTS, format!("This source has no concept {}.", quoted(parent))));
            }
        }
        // Without children it can only be its own parent, so a file in any order needs no long walks.
        let has_children = !above.is_empty() && !self.now.concepts.look_up::<ByParent>(&[&concept.id])?.is_empty();
        let mut seen = HashSet::default();
        while let Some(ancestor) = above.pop() {
            if ancestor == concept.id {
                return Err(Error::invalid(PARENTS, format!("{} would be its own ancestor.", quoted(&ancestor))));
            }
            if has_children
                && seen.insert(ancestor.clone())
                && let Some(row) = self.read::<Concept>(&ancestor)?
            {
                above.extend_from_slice(&row.parents);
            }
        }
        Ok(())
    }

    pub(super) async fn edit_label(
        &mut self,
        source: Repository,
        code: &Code,
        kind: LabelKind,
        edit: &LabelEdit,
    ) -> Result<Applied> {
        let old = self.require::<Concept>(&source, code)?;
        let mut concept = old.body.clone();
        let known_labels = concept.last_label;
        let (index, comment) = match edit {
            LabelEdit::Add(patch, comment) => {
                let label = Label::new(concept.next_label_id(), patch);
                concept.labels_mut(kind).push(label);
                (concept.labels(kind).len() - 1, comment.clone())
            }
            LabelEdit::Update(id, patch, comment) => {
                let index = concept.label_index(kind, id)?;
                concept.labels_mut(kind)[index].apply(patch);
                (index, comment.clone())
            }
            LabelEdit::Retire(id, reason) => {
                let index = concept.label_index(kind, id)?;
                let label = &mut concept.labels_mut(kind)[index];
                (label.retired, label.retire_reason) = (true, reason.retire_reason.clone());
                (index, reason.comment.clone())
            }
        };
        concept.trim_new_texts(Some(&old));
        self.name_new_labels(&source, &mut concept, known_labels)?;
        let id = concept.labels(kind)[index].id;
        let (effect, row) = self.save(concept, comment).await?;
        Applied::new(effect, Subject::Label(source, row, kind, id))
    }

    /// The rules for a concept as a whole. A state that the draft has not made is not its business.
    pub fn check_concept(&self, source: &Repository, concept: &Row<Concept>) -> Result<()> {
        if concept.seq != self.now.seq {
            return Ok(());
        }
        let before = self.base.concepts.read(&concept.id)?.filter(|old| old.number == concept.number);
        if before.as_ref().is_some_and(|old| old.body == concept.body) {
            return Ok(());
        }
        let faults_of = |state: &Concept| rules::concept_faults(state, &source.row, &self.now);
        rules::refuse_new_faults(&concept.body, before.as_deref(), faults_of)
    }
}
