//! Finds the version of a repository that a FHIR request means: the one that it names, or else the newest
//! release.

use termvault_http::Call;
use termvault_model::{Error, ErrorKind, OwnerNumber, RepoUrl, Result, input::quoted};
use termvault_service::{Repository, Right};

use super::resource::{Type, id_of};

fn scope_owner(call: &Call) -> Result<Option<OwnerNumber>> {
    call.has_owner().then(|| call.snapshot.owner(&call.owner_url()?).map(|owner| owner.number)).transpose()
}

/// The repositories below the request's path that the caller may read, oldest first.
pub(super) fn in_scope(call: &Call, kind: Type) -> Result<Vec<Repository>> {
    let owner = scope_owner(call)?;
    let rows = call.snapshot.repos(kind.repo_kind());
    let mut repos: Vec<_> = rows
        .iter()
        .filter(|row| owner.is_none_or(|owner| row.owner == owner))
        .filter_map(|row| call.snapshot.handle(row))
        .collect();
    repos.sort_by_key(|repo| (repo.row.created.at, repo.number()));
    Ok(repos)
}

/// Without `version`, an unreleased version is meant only while there is no release.
pub(super) fn at_version(call: &Call, repo: &Repository, version: Option<&str>) -> Result<Repository> {
    if let Some(id) = version {
        return call.snapshot.at_version(repo, id);
    }
    let unversioned =
        || Error::not_found(format!("{} has no version yet. Make one, or ask for version=HEAD.", repo.url));
    let newest = call.snapshot.default_version(repo);
    Ok(repo.at(Some(newest.ok_or_else(unversioned)?.clone())))
}

/// The repositories that a canonical URL belongs to below the request's path, the first claim first. They are those of
/// the first claimant's owner, who may spread the versions of one system over several.
fn first_claimants(call: &Call, kind: Type, url: &str) -> Result<Vec<Repository>> {
    let scope = scope_owner(call)?;
    let mut claimants = call.snapshot.by_canonical_url(url);
    claimants.retain(|repo| repo.url.kind == kind.repo_kind());
    let owner = scope.or(claimants.first().map(|first| first.row.owner));
    claimants.retain(|repo| Some(repo.row.owner) == owner);
    Ok(claimants)
}

/// Whether the repository or its version bears a URL that belongs to others. `holders` are those of that URL.
pub(super) fn is_later_claimant(repo: &Repository, url: &str, holders: &[Repository]) -> bool {
    !holders.is_empty() && is_named(repo, url) && holders.iter().all(|holder| holder.number() != repo.number())
}

/// The repositories that a URL belongs to. A URL of this server names what lies there, whoever claims it as canonical.
pub(super) fn holders(call: &Call, kind: Type, url: &str) -> Result<Vec<Repository>> {
    if url.starts_with('/') {
        let mut repos = in_scope(call, kind)?;
        repos.retain(|repo| lies_at(repo, url));
        if !repos.is_empty() {
            return Ok(repos);
        }
    }
    first_claimants(call, kind, url)
}

fn is_same_url(one: &str, other: &str) -> bool {
    one.trim_end_matches('/') == other.trim_end_matches('/')
}

/// Whether a relative URL is the repository's own, or that of one of its FHIR resources.
fn lies_at(repo: &Repository, url: &str) -> bool {
    let as_fhir = |kind: &Type| is_same_url(&format!("{}{}/{}", repo.url.owner, kind.name(), repo.url.id), url);
    url.starts_with('/') && (is_same_url(&repo.url.to_string(), url) || Type::ALL.iter().any(as_fhir))
}

/// Whether a canonical or relative URL, without a version, names the repository.
pub(super) fn is_named(repo: &Repository, url: &str) -> bool {
    let canonical = [repo.row.canonical_url(), repo.details().text("canonical_url")];
    canonical.into_iter().flatten().any(|own| is_same_url(own, url)) || lies_at(repo, url)
}

/// The resource in the path, or else the one at `url`, which may end in `|version`.
pub(super) fn resource(
    call: &Call,
    kind: Type,
    (field, url): (&str, Option<&str>),
    version: Option<&str>,
) -> Result<Repository> {
    let (url, version) = match url.and_then(|url| url.split_once('|')) {
        Some((url, own)) => (Some(url), Some(own)),
        None => (url, version),
    };
    let candidates: Vec<Repository> = match call.segment("id") {
        Some(id) => by_id(call, kind, &id)?,
        None => {
            let url = termvault_model::input::required(field, url)?;
            if let Some((relative, own)) =
                RepoUrl::parse_versioned(url).filter(|(relative, _)| relative.kind == kind.repo_kind())
            {
                return at_version(call, &call.snapshot.repo_for(Right::Read, &relative)?, own.as_deref().or(version));
            }
            holders(call, kind, url)?
        }
    };
    let versions: Vec<Result<Repository>> = candidates.iter().map(|repo| at_version(call, repo, version)).collect();
    let missing = || {
        Err(Error::not_found(format!(
            "There is no {} {}.",
            kind.name(),
            quoted(call.segment("id").as_deref().or(url).unwrap_or_default())
        )))
    };
    versions.into_iter().min_by_key(Result::is_err).unwrap_or_else(missing)
}

fn by_id(call: &Call, kind: Type, id: &str) -> Result<Vec<Repository>> {
    if call.has_owner() {
        match call
            .snapshot
            .repo_for(Right::Read, &RepoUrl { owner: call.owner_url()?, kind: kind.repo_kind(), id: call.id("id")? })
        {
            Err(error) if error.kind == ErrorKind::NotFound => {}
            found => return found.map(|repo| vec![repo]),
        }
    }
    match in_scope(call, kind)?
        .into_iter()
        .filter(|repo| repo.url.id.as_str() == id || id_of(repo) == id)
        .collect::<Vec<_>>()
    {
        several if several.len() > 1 => {
            let message = format!(
                "Several owners have a {0} {1}. Ask below one, as in {2}{0}/{id}.",
                kind.name(),
                quoted(id),
                several[0].url.owner
            );
            Err(Error::new(ErrorKind::Conflict, message))
        }
        found => Ok(found),
    }
}
