//! Which repository a canonical URL means: by the URL registries, and else by who claimed it first.

use termvault_model::{
    Access, OwnerNumber, OwnerUrl, RegistryEntry, Repo, RepoKind, Row, VersionId, collection::System,
};
use termvault_store::catalog::ByCanonicalUrl;

use crate::{Repository, Right, Snapshot};

#[derive(Default)]
pub struct Meaning<'a> {
    pub repo: Option<Repository>,
    /// The entry that decided it, which may lead nowhere.
    pub entry: Option<&'a Row<RegistryEntry>>,
}

impl Snapshot {
    /// The entry for a URL in an owner's registry, or else in the server's.
    pub fn registry_entry(&self, owner: Option<OwnerNumber>, url: &str) -> Option<&Row<RegistryEntry>> {
        self.directory.registry.get(&RegistryEntry::key_of(owner, url))
    }

    /// Where an entry leads, if the caller may read that.
    pub fn registered(&self, entry: &RegistryEntry) -> Option<Repository> {
        self.by_canonical_url(&entry.url).into_iter().find(|repo| Some(repo.row.owner) == entry.namespace)
    }

    /// The repositories that claim a canonical URL and that the caller may read, the first claim first. A private claim
    /// does not count for outsiders, who could otherwise tell that it exists.
    pub fn by_canonical_url(&self, url: &str) -> Vec<Repository> {
        self.claiming(url).into_iter().filter(|repo| self.may(Right::Read, &repo.row)).collect()
    }

    /// Only HEAD's settings make a claim, and the server's registry may put one owner's first.
    fn claiming(&self, url: &str) -> Vec<Repository> {
        let bare = url.trim_end_matches('/');
        let find = |url: &str| self.directory.repos.find::<ByCanonicalUrl>(&[url]);
        let registered = self.registry_entry(None, url).and_then(|entry| entry.namespace);
        let mut rows = [find(bare), find(&format!("{bare}/"))].concat();
        rows.sort_by_key(|row| (Some(row.owner) != registered, row.claimed, row.created.at, row.number));
        rows.into_iter().filter_map(|row| self.handle(row)).collect()
    }

    /// In this order: the namespace's registry, its own claim, that of `own`, the server's registry, the first claim.
    fn choose(
        &self,
        url: &str,
        claims: &[Repository],
        namespace: Option<OwnerNumber>,
        own: Option<OwnerNumber>,
    ) -> Meaning<'_> {
        let claim_of = |owner: OwnerNumber| claims.iter().find(|repo| repo.row.owner == owner).cloned();
        let by_registry = |owner: Option<OwnerNumber>| {
            let entry = self.registry_entry(owner, url)?;
            Some(Meaning { repo: claim_of(entry.namespace?), entry: Some(entry) })
        };
        let by_claim = || namespace.into_iter().chain(own).find_map(claim_of);
        namespace
            .and_then(|namespace| by_registry(Some(namespace)))
            .or_else(|| by_claim().map(|repo| Meaning { repo: Some(repo), entry: None }))
            .or_else(|| by_registry(None))
            .unwrap_or_else(|| Meaning { repo: claims.first().cloned(), entry: None })
    }

    /// The repository that a URL means in a collection or source of `owner`. The answer is the same for every caller.
    pub(crate) fn repo_named(
        &self,
        system: &System,
        kind: RepoKind,
        namespace: Option<&OwnerUrl>,
        owner: OwnerNumber,
    ) -> Option<Repository> {
        if let Some(url) = system.relative() {
            return self.any_repo(&url).ok();
        }
        let mut claims = self.claiming(&system.url);
        claims.retain(|repo| repo.url.kind == kind && self.is_open_to(owner, &repo.row));
        let namespace = namespace.and_then(|url| self.any_owner(url).ok()).map(|owner| owner.number);
        self.choose(&system.url, &claims, namespace, Some(owner)).repo
    }

    pub(crate) fn source_named(&self, system: &System, owner: OwnerNumber) -> Option<Repository> {
        self.repo_named(system, RepoKind::Source, None, owner)
    }

    /// Whether the repository is public, or belongs to this owner or to an organization of theirs.
    fn is_open_to(&self, owner: OwnerNumber, repo: &Repo) -> bool {
        let is_member = || self.owner_by_number(repo.owner).is_some_and(|org| org.members.contains(&owner));
        repo.access != Access::None || repo.owner == owner || is_member()
    }

    /// What `$resolveReference` finds: the named version, or else the newest release, or else HEAD.
    pub fn resolve(&self, system: &System, namespace: Option<&OwnerUrl>) -> Meaning<'_> {
        let Meaning { repo, entry } = match system.relative() {
            Some(url) => Meaning { repo: self.repo_for(Right::Read, &url).ok(), entry: None },
            None => {
                let namespace = namespace.and_then(|url| self.owner(url).ok()).map(|owner| owner.number);
                self.choose(&system.url, &self.by_canonical_url(&system.url), namespace, None)
            }
        };
        let at_version = |repo: Repository| match system.version.as_ref().map(VersionId::as_str) {
            Some(version) => self.at_version(&repo, version).ok(),
            None => Some(repo.at(self.newest_release(&repo).cloned())),
        };
        Meaning { repo: repo.and_then(at_version), entry }
    }
}
