//! Makes, evaluates again and deletes a collection's expansions, and chooses the default one.

use termvault_model::{
    Error, RepoUrl, Resource, Result, Version, VersionId,
    action::Effect,
    expansion::{Expanding, ExpansionEdit, NewExpansion, is_automatic},
    input::quoted,
    limits,
    url::{RepoPath, decode},
    version::HEAD,
};

use super::{Applied, Draft, Subject};
use crate::{Repository, Right};

const FIELD: &str = "expansion_url";

/// The repository, the version and the name in an expansion's URL.
fn parse_url(text: &str) -> Option<(RepoUrl, String, String)> {
    let RepoPath { repo, version, rest } = RepoPath::parse(text)?;
    let ["expansions", name] = rest[..] else { return None };
    Some((repo, version.as_deref().unwrap_or(HEAD).into(), decode(name).into()))
}

impl Draft {
    pub(super) async fn edit_expansion(
        &mut self,
        url: &RepoUrl,
        id: &VersionId,
        edit: &ExpansionEdit,
    ) -> Result<Applied> {
        let version = self.snapshot.at_version(&self.snapshot.repo_for(Right::Administer, url)?, id)?;
        match edit {
            ExpansionEdit::Create(new) => self.create_expansion(&version, new).await,
            ExpansionEdit::Evaluate(name) => self.evaluate_again(&version, name).await,
            ExpansionEdit::Delete(name) => self.delete_expansion(&version, name).await,
        }
    }

    async fn create_expansion(&mut self, version: &Repository, new: &NewExpansion) -> Result<Applied> {
        if self.snapshot.at_expansion(version, &new.mnemonic).is_ok() {
            let message = format!("{} has an expansion {} already.", version.version_url(), quoted(&new.mnemonic));
            return Err(Error::invalid("mnemonic", &message).and("__all__", message));
        }
        if self.snapshot.named_expansions(version).len() >= limits::EXPANSIONS {
            return Err(Error::invalid("detail", format!("A version has at most {} expansions.", limits::EXPANSIONS)));
        }
        let mut evaluated = self.snapshot.evaluate(version, &new.mnemonic, &new.parameters).await?;
        evaluated.extras = new.extras.clone().unwrap_or_default();
        evaluated.details.set_text("canonical_url", new.canonical_url.clone().unwrap_or_default());
        let (effect, row) = self.save(evaluated, None).await?;
        Applied::new(effect, Subject::Expansion(version.at(Some(row))))
    }

    async fn evaluate_again(&mut self, version: &Repository, name: &VersionId) -> Result<Applied> {
        let expansion = self.snapshot.at_expansion(version, name)?;
        let Some((old, named)) = expansion.version.as_ref().zip(expansion.named_expansion()) else {
            if version.version.is_some() {
                let message = "A version's automatic expansion never changes. Make a named one, which reads the sources as they are now.";
                return Err(Error::invalid("detail", message));
            }
            return Applied::new(Effect::Unchanged, Subject::Nothing);
        };
        let evaluated = self.snapshot.evaluate(version, name, &named.parameters).await?;
        let (effect, _) =
            self.save(Version { details: old.details.clone(), extras: old.extras.clone(), ..evaluated }, None).await?;
        if effect != Effect::Unchanged && version.expansion_name().as_deref() == Some(name) {
            let default = Some((name.clone(), self.now.seq));
            self.save_expanding(version, Expanding { default, ..version.expanding().clone() }).await?;
        }
        Applied::new(effect, Subject::Nothing)
    }

    async fn delete_expansion(&mut self, version: &Repository, name: &VersionId) -> Result<Applied> {
        let expansion = self.snapshot.at_expansion(version, name)?;
        if version.expansion_name().as_deref() == Some(name) {
            let message = format!("This is the default expansion. Choose another with {FIELD} first.");
            return Err(Error::invalid("errors", &message).and("detail", message));
        }
        match expansion.version.as_ref().filter(|row| row.expansion.is_some()) {
            Some(row) => self.erase::<Version>(&row.key())?,
            None => {
                self.save_expanding(version, Expanding { lacks_automatic: true, ..version.expanding().clone() }).await?
            }
        }
        Applied::new(Effect::Deleted, Subject::Nothing)
    }

    async fn save_expanding(&mut self, of: &Repository, expanding: Expanding) -> Result<()> {
        let Some(version) = &of.version else {
            let mut repo = of.row.body.clone();
            repo.expanding = expanding;
            return self.save(repo, None).await.map(drop);
        };
        let (_, row) = self.save(Version { expanding, ..version.body.clone() }, None).await?;
        self.start_export(of, &row)
    }

    /// Makes the expansion at this URL the default. In a file the URL is another server's, and is passed over.
    pub(super) fn choose_expansion(&self, of: &Repository, url: Option<&str>, expanding: &mut Expanding) -> Result<()> {
        let Some(url) = url.filter(|_| !self.is_file) else { return Ok(()) };
        let own = parse_url(url).filter(|(repo, version, _)| *repo == of.url && version == of.version_id());
        let unknown = || Error::invalid(FIELD, format!("{} is no expansion of {}.", quoted(url), of.version_url()));
        let chosen = own.and_then(|(_, _, name)| self.snapshot.at_expansion(of, &name).ok()).ok_or_else(unknown)?;
        let row = chosen.version.as_ref().zip(chosen.named_expansion());
        expanding.default = row.map(|(row, named)| (named.name.clone(), row.seq));
        Ok(())
    }

    /// What is new has no named expansion yet. A client that copies a reply sends the URL of an automatic one.
    pub(super) fn refuse_named_expansion(&self, url: Option<&str>) -> Result<()> {
        match url.filter(|_| !self.is_file) {
            Some(url) if !parse_url(url).is_some_and(|(_, _, name)| is_automatic(&name)) => {
                Err(Error::invalid(FIELD, "Make the expansion afterwards, and then choose it."))
            }
            _ => Ok(()),
        }
    }
}
