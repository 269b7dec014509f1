//! The stage that goes through a statement's concepts, mappings and references, and tells what became of each.

use std::sync::Arc;

use termvault_model::{Error, RepoUrl, Result, action::Effect, imported::version_in_side_ledger};
use termvault_service::{Contents, Repository, draft::FixedRevision};
use termvault_store::Catalog;

use super::{
    StatementPlanner, StatementStep,
    directory::{differs, version_deleted},
    kinds::Stateable,
};
use crate::{
    outcome::Report,
    results::PendingResults,
    statement::{
        Stated, StatedItem,
        progress::{HeadRule, Stage},
    },
};

/// The version that the file is compared with.
struct Existing {
    version: Repository,
    contents: Contents,
    own: Arc<Catalog>,
}

impl Existing {
    fn require<T: Stateable>(&self, stated: &Stated<T>) -> Result<()> {
        let key = stated.body.key();
        let held = match &stated.copy_of {
            None => self.own.set::<T>().read(&key)?,
            Some(url) => self
                .contents
                .with_code::<T>(&key)?
                .into_iter()
                .find(|found| found.source.repo.url == *url)
                .map(|found| found.row),
        };
        if held.is_some_and(|held| held.says_the_same(&stated.body)) {
            return Ok(());
        }
        Err(differs(&self.version, &format!("the {} is not the same", stated.body.described())))
    }
}

impl StatementPlanner {
    pub(super) async fn lines(&mut self, work: &mut StatementStep) -> Result<()> {
        let lines = self.batches.get(&self.target.store, &work.task, work.task.progress.batch).await?;
        let existing = self.compared_version(work).await?;
        let existing = existing.as_ref();
        let mut sheet = PendingResults::new(&work.task)?;
        let first = work.task.progress.offset;
        let mut is_at_version = false;
        for line in &lines[first..] {
            let report = match &line.item {
                StatedItem::Concept(stated) => self.line(work, stated, existing).await?,
                StatedItem::Mapping(stated) => self.line(work, stated, existing).await?,
                StatedItem::Reference(stated) => self.line(work, stated, existing).await?,
                StatedItem::Owner | StatedItem::Repo(_) | StatedItem::Version(_) => {
                    is_at_version = true;
                    break;
                }
            };
            let Some(report) = report else { break };
            sheet.add(&mut work.task, Report { line: line.number, ..report })?;
            if sheet.is_full() || work.is_full() {
                break;
            }
        }
        work.follow_draft();
        if work.task.progress.offset > first {
            work.others.push(sheet.into_write(&work.task));
        }
        let cursor = &mut work.task.progress;
        if cursor.offset == lines.len() {
            (cursor.batch, cursor.offset) = (cursor.batch + 1, 0);
        }
        if is_at_version || work.task.progress.batch == work.batches() {
            work.progress.stage = if work.progress.is_comparing { Stage::Close } else { Stage::Prune };
        }
        Ok(())
    }

    async fn compared_version(&self, work: &StatementStep) -> Result<Option<Existing>> {
        if !work.progress.is_comparing || work.progress.is_repeated {
            return Ok(None);
        }
        let version = self.existing(&work.snapshot, &work.repo).ok_or_else(version_deleted)?;
        let contents = work.snapshot.contents(&version).await?;
        let own = work.snapshot.catalog_of(&version).await?;
        Ok(Some(Existing { version, contents, own }))
    }

    /// `None` if the line must wait for the next step.
    async fn line<T: Stateable>(
        &mut self,
        work: &mut StatementStep,
        stated: &Stated<T>,
        existing: Option<&Existing>,
    ) -> Result<Option<Report>> {
        let mut message = None;
        let effect = match &stated.copy_of {
            _ if work.progress.is_comparing => {
                existing.map(|existing| existing.require(stated)).transpose()?;
                Some(Effect::Unchanged)
            }
            Some(source) => self.write_copy(work, source, stated).await?,
            // The `Side` stage writes it.
            None if work.progress.head == HeadRule::Stays => Some(Effect::Created),
            None => {
                let effect = self.write_to_head(work, stated).await?;
                if matches!(effect, Some(Effect::Created | Effect::Updated)) {
                    message = work.note_fault(&stated.body, &work.repo.row.clone())?;
                }
                effect
            }
        };
        Ok(effect.map(|effect| Report {
            kind: Some(T::NAME.into()),
            id: Some(stated.body.label().into()),
            url: Some(stated.body.url(&work.repo.url)),
            message,
            ..Report::of(0, effect)
        }))
    }

    async fn write_copy<T: Stateable>(
        &self,
        work: &mut StatementStep,
        source: &RepoUrl,
        stated: &Stated<T>,
    ) -> Result<Option<Effect>> {
        if work.progress.is_repeated {
            return Ok(Some(Effect::Unchanged));
        }
        if self.is_dry_run() {
            return Ok(Some(Effect::Created));
        }
        let copy = work.progress.copies.iter().find(|copy| copy.url == *source);
        let ledger = copy.ok_or_else(|| Error::internal("A copy has no ledger."))?.ledger;
        let revision = FixedRevision {
            body: stated.body.clone(),
            comment: stated.comment.clone(),
            number: None,
            shown_version: stated.version.unwrap_or(version_in_side_ledger(ledger)),
            at: work.progress.mark.made,
        };
        let Some(draft) = work.draft_of(&self.target, ledger).await? else { return Ok(None) };
        draft.put_fixed(revision).await.map(|()| Some(Effect::Created))
    }
}
