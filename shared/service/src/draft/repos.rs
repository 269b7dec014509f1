//! Changes to sources and collections.

use termvault_model::{
    Error, Mnemonic, OwnerUrl, Repo, RepoKind, RepoUrl, Resource, Result, Row,
    action::{Edit, Effect},
    input::{quoted, required},
    repo::{ClaimOrder, RepoPatch},
};

use super::{Applied, Draft, Subject, save::SaveDecision};
use crate::{Repository, Right};

impl Draft {
    pub(super) async fn edit_repo(
        &mut self,
        owner: &OwnerUrl,
        kind: RepoKind,
        edit: &Edit<RepoPatch>,
    ) -> Result<Applied> {
        let url = |id: &Mnemonic| RepoUrl { owner: owner.clone(), kind, id: id.clone() };
        let own = |id: &Mnemonic| self.snapshot.repo_for(Right::Administer, &url(id)).map(|repo| repo.row.body.clone());
        let patched = |mut repo: Repo, patch: &RepoPatch| {
            repo.apply(patch)?;
            self.choose_expansion(
                &self.snapshot.any_repo(&url(&repo.id))?,
                patch.expansion_url.as_deref(),
                &mut repo.expanding,
            )?;
            Ok::<_, Error>(self.with_default_locale(repo, patch))
        };
        let repo = match edit {
            Edit::Save(mode, patch) => {
                let owner = self.snapshot.any_owner(owner)?;
                self.snapshot.require_acting_for(owner)?;
                let existing = required("id", patch.id.as_ref()).and_then(|id| self.snapshot.any_repo(&url(id)));
                let taken = |old: &Repo| {
                    Error::duplicate(format!("{} has a {} {} already.", owner.url, old.kind.noun(), quoted(&old.id)))
                };
                match SaveDecision::of(*mode, existing, |old| taken(&old.row))? {
                    SaveDecision::Create => {
                        self.refuse_named_expansion(patch.expansion_url.as_deref())?;
                        self.with_default_locale(Repo::create(owner.number, kind, patch)?, patch)
                    }
                    SaveDecision::Update(old) => patched(old.row.body.clone(), patch)?,
                    SaveDecision::Leave(old) => return Applied::new(Effect::Exists, Subject::Repo(old)),
                }
            }
            Edit::Update(id, patch) => patched(own(id)?, patch)?,
            Edit::Extra(id, edit) => {
                let mut repo = own(id)?;
                repo.extras.edit(edit)?;
                repo
            }
            Edit::Delete(id) => {
                let repo = own(id)?;
                self.erase::<Repo>(&repo.key())?;
                return Applied::new(Effect::Deleted, Subject::Nothing);
            }
        };
        let (effect, row) = self.save_repo(repo).await?;
        Applied::new(effect, Subject::Repo(Repository { url: url(&row.id), row, version: None }))
    }

    /// As in OCL, the default locale that a request gives is always among the supported ones.
    fn with_default_locale(&self, mut repo: Repo, patch: &RepoPatch) -> Repo {
        let names_locales = patch.default_locale.is_some() || patch.supported_locales.is_some();
        if names_locales && !self.is_file && !repo.supported_locales.contains(&repo.default_locale) {
            repo.supported_locales.insert(0, repo.default_locale.clone());
        }
        repo
    }

    /// Saves settings that may hold a new canonical URL. A claim keeps its place for as long as its URL stays.
    pub(super) async fn save_repo(&mut self, mut repo: Repo) -> Result<(Effect, Row<Repo>)> {
        let same_claim = self.get::<Repo>(&repo.key()).filter(|old| old.claimed_url() == repo.claimed_url());
        repo.claimed = match same_claim {
            Some(old) => old.claimed,
            None => repo.claimed_url().map(|_| ClaimOrder { commit: self.now.seq, write: self.touched.len() }),
        };
        self.save(repo, None).await
    }
}
