//! Finds owners, repositories and versions.

use compact_str::ToCompactString;
use termvault_model::{
    Error, Extras, Number, Owner, OwnerKind, OwnerNumber, OwnerUrl, Repo, RepoKind, RepoNumber, RepoUrl, Result, Row,
    Version, VersionNumber,
    details::Details,
    input::quoted,
    version::{HEAD, LATEST},
};
use termvault_store::{
    Catalog, Resident, Set,
    catalog::{ByNumber, ByParent, Index},
};

use crate::{Right, Snapshot};

/// A source or collection, at HEAD, at a version, or at a named expansion of either.
#[derive(Clone, Debug)]
pub struct Repository {
    pub url: RepoUrl,
    /// HEAD's record.
    pub row: Row<Repo>,
    pub version: Option<Row<Version>>,
}

impl Repository {
    pub fn number(&self) -> RepoNumber {
        self.row.number
    }

    /// The ledger that holds its content, or a collection's references.
    pub fn ledger(&self) -> RepoNumber {
        self.version.as_ref().map_or(self.number(), |version| version.ledger())
    }

    pub fn version_number(&self) -> VersionNumber {
        self.version.as_ref().map_or(self.number().of_head(), |version| version.number)
    }

    /// The settings as they stood at the version.
    pub fn settings(&self) -> &Repo {
        self.version.as_ref().map_or(&self.row.body, |version| &version.frozen)
    }

    /// A version has details and attributes of its own.
    pub fn details(&self) -> &Details {
        self.version.as_ref().map_or(&self.row.details, |version| &version.details)
    }

    pub fn extras(&self) -> &Extras {
        self.version.as_ref().map_or(&self.row.extras, |version| &version.extras)
    }

    pub fn version_id(&self) -> &str {
        let Some(version) = &self.version else { return HEAD };
        version.expansion.as_ref().map_or(&version.id, |named| &named.of_id)
    }

    pub fn version_url(&self) -> String {
        match self.version_id() {
            HEAD => self.url.to_string(),
            id => self.url.version(id),
        }
    }

    pub fn at(&self, version: Option<Row<Version>>) -> Self {
        Self { version, ..self.clone() }
    }

    pub fn is_source(&self) -> bool {
        self.url.kind == RepoKind::Source
    }
}

pub(crate) fn find<'a>(directory: &'a Catalog, url: &RepoUrl) -> Option<&'a Row<Repo>> {
    let owner = directory.owners.get(&url.owner.to_string())?;
    let with_key = |kind| directory.repos.get(&Repo::key_of(owner.number, kind, &url.id));
    with_key(Some(url.kind)).or_else(|| with_key(None).filter(|repo| repo.kind == url.kind))
}

pub(crate) fn by_number<T: Resident>(set: &Set<T>, number: Number<T>) -> Option<&Row<T>> {
    set.find::<ByNumber>(&[&number.get().to_compact_string()]).pop()
}

fn belonging_to<T: Resident, Parent>(set: &Set<T>, number: Number<Parent>) -> Vec<&Row<T>>
where
    ByParent: Index<T>,
{
    set.find::<ByParent>(&[&number.get().to_compact_string()])
}

impl Snapshot {
    /// Without asking whether the caller may see it.
    pub(crate) fn any_owner(&self, url: &OwnerUrl) -> Result<&Row<Owner>> {
        let missing = || Error::not_found(format!("There is no {} {}.", url.kind.noun(), quoted(&url.id)));
        self.directory.owners.get(&url.to_string()).ok_or_else(missing)
    }

    pub fn owner(&self, url: &OwnerUrl) -> Result<&Row<Owner>> {
        let owner = self.any_owner(url)?;
        if self.may_see(owner) { Ok(owner) } else { Err(self.refusal(format!("{url} is private."))) }
    }

    /// An owner's own record. A user's is for those who are logged in, and a deactivated one's for admins.
    pub fn profile(&self, url: &OwnerUrl) -> Result<&Row<Owner>> {
        if url.kind == OwnerKind::User {
            self.user()?;
        }
        let inactive = || Error::not_found(format!("The user {} is deactivated.", quoted(&url.id)));
        Some(self.owner(url)?).filter(|owner| owner.is_active() || self.is_admin()).ok_or_else(inactive)
    }

    pub fn owner_by_number(&self, number: OwnerNumber) -> Option<&Row<Owner>> {
        by_number(&self.directory.owners, number)
    }

    /// The organizations of a user that the caller may see.
    pub fn orgs_of(&self, user: OwnerNumber) -> Vec<&Row<Owner>> {
        belonging_to(&self.directory.owners, user).into_iter().filter(|org| self.may_see(org)).collect()
    }

    /// The repositories of an owner that the caller may read.
    pub fn repos_of(&self, owner: OwnerNumber) -> Vec<&Row<Repo>> {
        belonging_to(&self.directory.repos, owner).into_iter().filter(|repo| self.may(Right::Read, repo)).collect()
    }

    /// Every repository of a kind that the caller may read.
    pub fn repos(&self, kind: RepoKind) -> Set<Repo> {
        self.repos_where(|repo| repo.kind == kind)
    }

    /// The repositories that pass the test and that the caller may read.
    pub fn repos_where(&self, is_wanted: impl Fn(&Row<Repo>) -> bool) -> Set<Repo> {
        let is_listed = |repo: &Row<Repo>| self.may(Right::Read, repo) && self.owner_by_number(repo.owner).is_some();
        self.directory.repos.filtered(|repo| is_wanted(repo) && is_listed(repo))
    }

    /// `None` once its owner is deleted.
    pub fn handle(&self, row: &Row<Repo>) -> Option<Repository> {
        let url = RepoUrl { owner: self.owner_by_number(row.owner)?.url.clone(), kind: row.kind, id: row.id.clone() };
        Some(Repository { url, row: row.clone(), version: None })
    }

    /// Without asking whether the caller may read it.
    pub fn repo_by_number(&self, number: RepoNumber) -> Option<Repository> {
        self.handle(by_number(&self.directory.repos, number)?)
    }

    pub(crate) fn any_repo(&self, url: &RepoUrl) -> Result<Repository> {
        let missing = || Error::not_found(format!("There is no {} {url}.", url.kind.noun()));
        let row = find(&self.directory, url).ok_or_else(missing)?;
        Ok(Repository { url: url.clone(), row: row.clone(), version: None })
    }

    /// A repository at HEAD, for a caller who has this right on it.
    pub fn repo_for(&self, right: Right, url: &RepoUrl) -> Result<Repository> {
        if right != Right::Read {
            self.user()?;
        }
        let repo = self.any_repo(url)?;
        self.require(right, &repo)?;
        Ok(repo)
    }

    /// A repository to read. `version` may be `HEAD` or `latest`.
    pub fn repo(&self, url: &RepoUrl, version: Option<&str>) -> Result<Repository> {
        self.at_version(&self.repo_for(Right::Read, url)?, version.unwrap_or(HEAD))
    }

    pub fn at_version(&self, repo: &Repository, id: &str) -> Result<Repository> {
        let version = match id {
            HEAD => return Ok(repo.at(None)),
            LATEST => self.newest_release(repo).ok_or_else(|| format!("{} has no released version.", repo.url)),
            _ => {
                let version = self.directory.versions.get(&format!("{}/{}", repo.number(), id.trim()));
                let version = version.filter(|version| version.expansion.is_none());
                version.ok_or_else(|| format!("{} has no version {}.", repo.url, quoted(id)))
            }
        };
        Ok(repo.at(Some(version.map_err(Error::not_found)?.clone())))
    }

    /// Newest first.
    pub fn versions(&self, repo: &Repository) -> Vec<&Row<Version>> {
        let mut versions = belonging_to(&self.directory.versions, repo.number());
        versions.sort_by_key(|version| std::cmp::Reverse((version.created.at, version.number)));
        versions
    }

    /// A retired version is no longer meant to be used, so it is passed over.
    pub fn newest_release(&self, repo: &Repository) -> Option<&Row<Version>> {
        self.versions(repo).into_iter().find(|version| version.released && !version.retired)
    }
}
