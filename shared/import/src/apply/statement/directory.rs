//! The first and the last step of a statement, which write to the directory.

use termvault_model::{
    Counts, Error, ErrorKind, Result, Row, Version, action::Effect, imported::SourceCopy, input::quoted,
    version::VersionPatch,
};
use termvault_service::{Repository, Snapshot, draft::WrittenVersion, imported::is_newest};
use termvault_store::DIRECTORY;

use super::{StatementPlanner, StatementStep};
use crate::{
    Task,
    outcome::Report,
    results::PendingResults,
    statement::{
        StatedItem,
        progress::{HeadRule, Stage, StatementProgress, Written},
    },
    task::State,
};

/// The refusal of an export whose version exists with other content.
pub(super) fn differs(version: &Repository, difference: &str) -> Error {
    let message = format!(
        "{} exists, and differs from this export: {difference}. Import it under another id, with --as-version.",
        version.version_url()
    );
    Error::new(ErrorKind::Conflict, message)
}

pub(super) fn version_deleted() -> Error {
    Error::not_found("The version was deleted meanwhile.")
}

impl StatementPlanner {
    /// The version of the export's id, if the repository has one.
    pub(super) fn existing(&self, snapshot: &Snapshot, repo: &Repository) -> Option<Repository> {
        snapshot.at_version(repo, self.manifest.heading.version.as_deref()?).ok()
    }

    fn is_of_this_file(&self, version: &Row<Version>) -> bool {
        let mark = version.frozen.imported.as_ref();
        version.is_imported && mark.is_some_and(|mark| mark.digest == self.manifest.heading.digest)
    }

    pub(super) async fn open(&mut self, task: Task, snapshot: Snapshot) -> Result<StatementStep> {
        let settings = self.settings(&task).await?;
        let heading = &self.manifest.heading.clone();
        let mut draft = self.target.draft(&snapshot, DIRECTORY).await?;
        let owner_effect = draft.ensure_owner(&heading.url.owner).await?;
        let (mut repo_effect, repo) = draft.ensure_repo(&heading.url, &settings).await?;
        let snapshot = draft.snapshot().clone();
        let progress = StatementProgress {
            stage: Stage::Lines,
            repo: repo.number(),
            mark: snapshot.mark_of(heading, &repo),
            head: HeadRule::Stays,
            is_comparing: false,
            is_repeated: false,
            exact_at: None,
            written: None,
            copies: Vec::new(),
            side_cursor: (0, 0),
        };
        let mut work = StatementStep { task, progress, snapshot, repo, draft: None, others: Vec::new() };
        if let Some(version) = self.existing(&work.snapshot, &work.repo) {
            self.begin_comparing(&mut work, &version).await?;
        } else {
            draft.require_open_to_exports(&work.repo)?;
            self.decide_on_head(&mut work, repo_effect == Effect::Created).await?;
            let needed = if work.progress.is_repeated { Vec::new() } else { self.manifest.copies.clone() };
            for (url, locales) in needed {
                let ledger = draft.new_ledger().await?;
                work.progress.copies.push(SourceCopy { url, ledger, at: 0, counts: Counts::default(), locales });
            }
        }
        if work.progress.head == HeadRule::Follows && repo_effect != Effect::Created {
            let (effect, access) = draft.take_settings(&work.repo, &settings).await?;
            repo_effect = effect;
            if let Some(wider) = settings.access.filter(|wanted| *wanted != access) {
                let warning =
                    format!("The export's public_access is {}. It stays {} here.", wider.name(), access.name());
                work.task.warnings.push(warning);
            }
        }
        self.report_opening(&mut work, owner_effect, repo_effect).await?;
        Ok(StatementStep { draft: Some(draft), ..work })
    }

    async fn begin_comparing(&self, work: &mut StatementStep, version: &Repository) -> Result<()> {
        work.progress.is_comparing = true;
        work.progress.is_repeated = version.version.as_ref().is_some_and(|version| self.is_of_this_file(version));
        if work.progress.is_repeated {
            return Ok(());
        }
        let parts = work.snapshot.contents(version).await?.parts;
        let held = [
            ("concepts", parts.iter().map(|part| part.held.concepts.len()).sum(), self.manifest.concepts),
            ("mappings", parts.iter().map(|part| part.held.mappings.len()).sum(), self.manifest.mappings),
            ("references", work.snapshot.catalog_of(version).await?.references.len(), self.manifest.references),
        ];
        match held.into_iter().find(|(_, here, stated): &(_, usize, u64)| *here as u64 != *stated) {
            Some((kind, here, stated)) => {
                Err(differs(version, &format!("it has {here} {kind}, and the export {stated}")))
            }
            None => Ok(()),
        }
    }

    async fn decide_on_head(&self, work: &mut StatementStep, is_new: bool) -> Result<()> {
        let heading = &self.manifest.heading;
        if !(is_new || is_newest(heading, &work.progress.mark, &work.repo)) || !self.take_claim(work).await? {
            if heading.version.is_none() {
                let message = "HEAD holds a newer export than this one. Import it as a version, with --as-version.";
                return Err(Error::new(ErrorKind::Conflict, message));
            }
            return Ok(());
        }
        let progress = &mut work.progress;
        progress.head = if work.task.settings.update_if_exists || is_new { HeadRule::Follows } else { HeadRule::Gains };
        progress.exact_at = Some(work.snapshot.head(progress.repo).await?.seq);
        if let Some(last) = work.repo.row.imported.as_ref().filter(|last| last.digest == heading.digest) {
            progress.is_repeated = true;
            progress.mark.clone_from(last);
            progress.copies.clone_from(&work.repo.row.copies);
        }
        Ok(())
    }

    /// Reports on the lines of the owner and the repository.
    async fn report_opening(&mut self, work: &mut StatementStep, owner: Effect, repo: Effect) -> Result<()> {
        let url = &self.manifest.heading.url;
        let lines = self.batches.get(&self.target.store, &work.task, 0).await?;
        let mut sheet = PendingResults::new(&work.task)?;
        for line in lines.iter() {
            let (effect, kind, id, url) = match line.item {
                StatedItem::Owner => (owner, url.owner.kind.name(), &url.owner.id, url.owner.to_string()),
                StatedItem::Repo(_) => (repo, url.kind.name(), &url.id, url.to_string()),
                _ => break,
            };
            let named = Report { kind: Some(kind.into()), id: Some(id.to_string()), ..Report::of(line.number, effect) };
            sheet.add(&mut work.task, Report { url: Some(url), ..named })?;
        }
        work.others.push(sheet.into_write(&work.task));
        Ok(())
    }

    pub(super) async fn close(&mut self, work: &mut StatementStep) -> Result<()> {
        let settings = self.settings(&work.task).await?;
        let lines = self.batches.get(&self.target.store, &work.task, work.batches() - 1).await?;
        let mut draft = self.target.draft(&work.snapshot, DIRECTORY).await?;
        let repo = draft.snapshot().import_target(&work.repo.url, work.progress.repo)?;
        let StatementProgress { mark, copies, head, .. } = &work.progress.clone();
        if *head == HeadRule::Follows || (*head == HeadRule::Gains && repo.row.imported.is_none()) {
            draft.mark_head(&repo, mark, copies).await?;
        }
        if let Some((number, StatedItem::Version(patch))) = lines.last().map(|line| (line.number, &line.item)) {
            let effect = match (self.existing(draft.snapshot(), &repo), work.progress.written) {
                (Some(version), _) => self.accept_existing(work, &version, patch)?,
                (None, _) if work.progress.is_comparing => return Err(version_deleted()),
                (None, _) if self.is_dry_run() => Effect::Created,
                (None, None) => return Err(Error::internal("The version's content has not been written.")),
                (None, Some(Written { side_ledger, at, counts })) => {
                    let written = WrittenVersion { settings: &settings, patch, mark, side_ledger, at, counts, copies };
                    draft.add_imported_version(&repo, written).await?;
                    Effect::Created
                }
            };
            let mut sheet = PendingResults::new(&work.task)?;
            let report = Report {
                kind: Some(format!("{} Version", repo.url.kind.name())),
                id: patch.id.as_ref().map(ToString::to_string),
                url: Some(self.manifest.version_url()),
                ..Report::of(number, effect)
            };
            sheet.add(&mut work.task, report)?;
            work.others.push(sheet.into_write(&work.task));
        }
        work.task.finish(State::Success, None);
        work.draft = Some(draft);
        Ok(())
    }

    /// A version that holds the same content is left as it is, with a warning if it is described otherwise.
    fn accept_existing(&self, work: &mut StatementStep, existing: &Repository, patch: &VersionPatch) -> Result<Effect> {
        let Some(version) = &existing.version else { return Err(Error::internal("HEAD is no version.")) };
        if !work.progress.is_comparing && !self.is_of_this_file(version) {
            return Err(differs(existing, "it was made while the export was being imported"));
        }
        let mut as_stated = version.body.clone();
        as_stated.apply(patch)?;
        if as_stated != version.body {
            work.task.warnings.push(format!(
                "The version {} has this content already. Its description, attributes or flags differ from the \
                 export's, and stay as they are.",
                quoted(&version.id)
            ));
        }
        Ok(Effect::Unchanged)
    }
}
