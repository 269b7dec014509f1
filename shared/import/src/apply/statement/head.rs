//! What a statement does to HEAD: it takes the export's items, loses those of earlier exports, and keeps its own.

use termvault_model::{
    Concept, Error, Kind, Mapping, Provenance, Reference, Result, Row, action::Effect, input::quoted,
};
use termvault_service::{Draft, imported::came_from_export};
use termvault_store::{Catalog, catalog::ByParent};

use super::{StatementPlanner, StatementStep, kinds::Stateable};
use crate::{
    batch::Fingerprints,
    notes::Notes,
    statement::{
        Stated, key_of,
        progress::{HeadRule, Stage, Written},
    },
};

fn no_draft() -> Error {
    Error::internal("The step has no draft.")
}

impl StatementPlanner {
    /// `None` if the item must wait for the next step.
    pub(super) async fn write_to_head<T: Stateable>(
        &mut self,
        work: &mut StatementStep,
        stated: &Stated<T>,
    ) -> Result<Option<Effect>> {
        let Some(draft) = work.draft_of(&self.target, work.progress.repo).await? else { return Ok(None) };
        let different = draft.read::<T>(&stated.body.key())?.filter(|old| !old.says_the_same(&stated.body));
        match different {
            Some(_) if work.progress.head == HeadRule::Gains => {
                work.progress.exact_at = None;
                return Ok(Some(Effect::Exists));
            }
            Some(old) if old.provenance != Provenance::Imported => self.make_room(work, &old, &stated.body).await?,
            _ => {}
        }
        let draft = work.draft.as_mut().ok_or_else(no_draft)?;
        draft.take_exported(stated.body.clone(), stated.comment.clone()).await.map(Some)
    }

    /// Deals with what was made or edited here under an id that the export gives to something else.
    async fn make_room<T: Stateable>(&mut self, work: &mut StatementStep, old: &Row<T>, new: &T) -> Result<()> {
        let last_export = work.snapshot.last_export(&work.repo).await?;
        let is_own = work.repo.row.imported.is_some() && !came_from_export(old, last_export.as_deref())?;
        // Both servers number their mappings alike, so one that was made here soon meets another's id.
        if is_own
            && let Some((old, new)) = old.as_mapping().zip(new.as_mapping())
            && !(old.map_type == new.map_type && old.from.is_same(&new.from) && old.to.is_same(&new.to))
        {
            let keys = self.keys(&work.task).await?;
            let draft = work.draft.as_mut().ok_or_else(no_draft)?;
            let id = draft.move_mapping(old, |id| !keys.has(key_of::<Mapping>(id))).await?;
            let headline = "Mappings that were made here have new ids, because the export gives theirs to others";
            work.note(headline, || format!("{} is now {}", quoted(&old.id), quoted(&id)));
            return Ok(());
        }
        work.note("The export replaced in HEAD what was made or edited here. The history keeps it", || old.described());
        Ok(())
    }

    pub(super) async fn prune(&mut self, work: &mut StatementStep) -> Result<()> {
        if work.progress.head != HeadRule::Stays {
            let mut draft = self.target.draft(&work.snapshot, work.progress.repo).await?;
            let has_more = draft.rows() > self.manifest.own_items();
            if has_more && work.progress.head == HeadRule::Follows && !work.progress.is_repeated {
                let last_export = work.snapshot.last_export(&work.repo).await?;
                let keys = self.keys(&work.task).await?;
                let mut pruning = Pruning { draft: &mut draft, keys: &keys, notes: &mut work.task.progress.notes };
                pruning.run::<Mapping>(last_export.as_deref())?;
                pruning.run::<Concept>(last_export.as_deref())?;
                pruning.run::<Reference>(last_export.as_deref())?;
            }
            let counts = draft.counts();
            let has_no_more = draft.rows() == self.manifest.own_items();
            work.draft = Some(draft);
            work.follow_draft();
            if work.is_full() {
                return Ok(());
            }
            let exact_at = work.progress.exact_at.filter(|_| has_no_more);
            work.progress.written = exact_at.map(|at| Written { side_ledger: None, at, counts });
        }
        let needs_side =
            work.progress.written.is_none() && self.manifest.heading.version.is_some() && !self.is_dry_run();
        work.progress.stage = if needs_side { Stage::Side } else { Stage::Link };
        Ok(())
    }

    pub(super) async fn link(&mut self, work: &mut StatementStep) -> Result<()> {
        let progress = &work.progress;
        let takes_copies = progress.head == HeadRule::Follows && !progress.is_repeated && !progress.copies.is_empty();
        // The list is made once more after its last step, since a step that lost a race has taken items from it.
        if self.unlinked.is_empty() && takes_copies && !self.is_dry_run() {
            self.unlinked = work.snapshot.references_to_the_rest(&work.repo, &progress.copies).await?;
        }
        if self.unlinked.is_empty() || !takes_copies {
            work.progress.stage = Stage::Close;
            return Ok(());
        }
        let mut draft = self.target.draft(&work.snapshot, progress.repo).await?;
        while !draft.is_full()
            && let Some(reference) = self.unlinked.pop()
        {
            let headline =
                "HEAD has a reference of its own to each item that the export's references do not reach here";
            work.note(headline, || reference.expression.to_string());
            draft.take_exported(reference, None).await?;
        }
        work.draft = Some(draft);
        Ok(())
    }
}

struct Pruning<'a> {
    draft: &'a mut Draft,
    keys: &'a Fingerprints,
    notes: &'a mut Notes,
}

impl Pruning<'_> {
    /// Drops items of one kind until the draft is full.
    fn run<T: Stateable>(&mut self, last_export: Option<&Catalog>) -> Result<()> {
        let base = self.draft.base().clone();
        for row in base.set::<T>().scan() {
            let row = row?;
            if self.draft.is_full() {
                break;
            }
            if self.keys.has(key_of::<T>(&row.key())) || !came_from_export(&row, last_export)? {
                continue;
            }
            self.draft.drop_exported::<T>(&row.key())?;
            if row.provenance == Provenance::Edited {
                self.notes.add("HEAD lost what was edited here and is not in this export", || row.described());
            }
            if T::KIND == Kind::Concept {
                self.note_own_children(&base, &row.key(), last_export)?;
            }
        }
        Ok(())
    }

    fn note_own_children(&mut self, base: &Catalog, parent: &str, last_export: Option<&Catalog>) -> Result<()> {
        for child in base.concepts.look_up::<ByParent>(&[parent])? {
            if !came_from_export(&child, last_export)? {
                self.notes
                    .add("Concepts that were made here have a parent that this export lacks", || quoted(&child.id));
            }
        }
        Ok(())
    }
}
