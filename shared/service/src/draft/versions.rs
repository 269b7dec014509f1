//! Changes to the versions of a source or collection.

use termvault_model::{
    Error, ErrorKind, RepoUrl, Resource, Result, Row, Version, VersionId,
    action::{Edit, Effect},
    input::{quoted, required},
    version::VersionPatch,
};

use super::{Applied, Draft, Subject, save::SaveDecision};
use crate::{Repository, Right, exports::Export};

impl Draft {
    pub(super) async fn edit_version(
        &mut self,
        url: &RepoUrl,
        edit: &Edit<VersionPatch, VersionId>,
    ) -> Result<Applied> {
        let repo = self.snapshot.repo_for(Right::Administer, url)?;
        let existing = |id: &VersionId| {
            let is_head = || Error::new(ErrorKind::NotAllowed, format!("HEAD is the repository itself: use {url}"));
            self.snapshot.at_version(&repo, id)?.version.ok_or_else(is_head)
        };
        let version = match edit {
            Edit::Save(mode, patch) => {
                let id = required("id", patch.id.as_ref())?;
                Version::check_id(id)?;
                let taken =
                    |_: &_| Error::new(ErrorKind::Conflict, format!("{url} has a version {} already.", quoted(id)));
                match SaveDecision::of(*mode, existing(id), taken)? {
                    SaveDecision::Create => self.new_version(&repo, id, patch).await?,
                    SaveDecision::Update(old) => self.patched_version(&repo, &old, patch)?,
                    SaveDecision::Leave(old) => return Applied::new(Effect::Exists, Subject::Repo(repo.at(Some(old)))),
                }
            }
            Edit::Update(id, patch) => self.patched_version(&repo, &existing(id)?, patch)?,
            Edit::Extra(id, edit) => {
                let mut version = existing(id)?.body.clone();
                version.extras.edit(edit)?;
                version
            }
            Edit::Delete(id) => {
                let version = existing(id)?;
                let expansions = self.snapshot.named_expansions(&repo.at(Some(version.clone())));
                for row in expansions.into_iter().cloned().chain([version]).collect::<Vec<_>>() {
                    self.erase::<Version>(&row.key())?;
                }
                return Applied::new(Effect::Deleted, Subject::Nothing);
            }
        };
        let (effect, row) = self.save(version, None).await?;
        // An export holds its version's metadata, so an edit calls for a new one too.
        if effect != Effect::Unchanged {
            self.start_export(&repo, &row)?;
        }
        Applied::new(effect, Subject::Repo(repo.at(Some(row))))
    }

    pub(super) fn start_export(&mut self, repo: &Repository, version: &Row<Version>) -> Result<()> {
        let export = Export::of(repo, version);
        self.also.extend(export.starting()?);
        self.exports.push(export.job());
        Ok(())
    }

    async fn new_version(&self, repo: &Repository, id: &VersionId, patch: &VersionPatch) -> Result<Version> {
        self.snapshot.require_mutable(repo)?;
        self.refuse_named_expansion(patch.expansion_url.as_deref())?;
        let mut version = Version { id: id.clone(), ..self.snapshot.freeze_for_good(repo).await? };
        version.apply(patch)?;
        Ok(version)
    }

    fn patched_version(&self, repo: &Repository, old: &Row<Version>, patch: &VersionPatch) -> Result<Version> {
        let mut version = old.body.clone();
        version.apply(patch)?;
        self.choose_expansion(&repo.at(Some(old.clone())), patch.expansion_url.as_deref(), &mut version.expanding)?;
        if version.released && !old.released && !patch.details.names("revision_date") {
            version.details.set_text("revision_date", self.at.to_string());
        }
        Ok(version)
    }
}
