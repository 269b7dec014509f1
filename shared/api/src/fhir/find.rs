//! Finds the version of a repository that a FHIR request means: the one that it names, or else the newest.

use termvault_model::{Error, ErrorKind, RepoUrl, Result, input::quoted};
use termvault_service::{Repository, Right};

use super::{Type, resource::id_of};
use crate::http::Call;

/// The repositories below the request's path that the caller may read, oldest first.
pub(super) fn in_scope(call: &Call, kind: Type) -> Result<Vec<Repository>> {
    let owner =
        call.has_owner().then(|| call.snapshot.owner(&call.owner_url()?).map(|owner| owner.number)).transpose()?;
    let rows = call.snapshot.repos(kind.repo_kind());
    let mut repos: Vec<_> = rows
        .iter()
        .filter(|row| owner.is_none_or(|owner| row.owner == owner))
        .filter_map(|row| call.snapshot.handle(row))
        .collect();
    repos.sort_by_key(|repo| (repo.row.created.at, repo.number()));
    Ok(repos)
}

pub(super) fn at_version(call: &Call, repo: &Repository, version: Option<&str>) -> Result<Repository> {
    let Some(id) = version else {
        let unversioned =
            || Error::not_found(format!("{} has no version yet. Make one, or ask for version=HEAD.", repo.url));
        return Ok(repo.at(Some(call.snapshot.default_version(repo).ok_or_else(unversioned)?.clone())));
    };
    call.snapshot.at_version(repo, id)
}

/// Whether a canonical or relative URL, without a version, names the repository.
pub(super) fn is_named(repo: &Repository, url: &str) -> bool {
    let same = |own: &str| own.trim_end_matches('/') == url.trim_end_matches('/');
    let as_fhir = |kind: &Type| same(&format!("{}{}/{}", repo.url.owner, kind.name(), repo.url.id));
    [repo.row.canonical_url(), super::resource::details(repo).text("canonical_url")].into_iter().flatten().any(same)
        || (url.starts_with('/') && (same(&repo.url.to_string()) || Type::ALL.iter().any(as_fhir)))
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
            in_scope(call, kind)?.into_iter().filter(|repo| is_named(repo, url)).collect()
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
