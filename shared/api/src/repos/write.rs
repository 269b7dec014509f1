//! Creates, changes and deactivates repositories. Below a version's path, the same requests are about the version.

use termvault_http::{Call, Created, NoParams, Rendered};
use termvault_model::{
    Action, Error, ErrorKind, ExtraEdit, Extras, Result,
    action::{Edit, Mode},
    repo::RepoPatch,
    version::VersionPatch,
};
use termvault_service::{Repository, Right};

use crate::{
    attributes::HasAttributes,
    owners::profiles::own,
    wire::{RepoOrVersion, RepoReply},
    writes::{self, Done},
};

/// The repository or version in the path.
pub(crate) struct RepoInPath;

pub(crate) async fn create(call: Call, _: NoParams) -> Result<Created<RepoReply>> {
    let owner = own(&call)?;
    let kind = call.repo_kind();
    let patch = RepoPatch::read(kind, &call.object()?)?;
    writes::create(&call, Action::Repo(owner, kind, Edit::Save(Mode::Create, Box::new(patch)))).await
}

pub(crate) async fn update(call: Call, _: NoParams) -> Result<Rendered<RepoOrVersion>> {
    let Repository { url, version, .. } = call.repo(Right::Administer)?;
    let body = call.object()?;
    let action = match version {
        Some(version) => Action::Version(url, Edit::Update(version.id.clone(), Box::new(VersionPatch::read(&body)?))),
        None => Action::Repo(url.owner, url.kind, Edit::Update(url.id, Box::new(RepoPatch::read(url.kind, &body)?))),
    };
    writes::update(&call, action).await
}

pub(crate) async fn delete(call: Call, _: NoParams) -> Result<Done> {
    let Repository { url, version, .. } = call.repo(Right::Administer)?;
    let action = match (version, call.segment("version")) {
        (Some(version), Some(id)) if *version.id == *id => Action::Version(url, Edit::Delete(version.id.clone())),
        (_, Some(alias)) => {
            return Err(Error::new(
                ErrorKind::NotAllowed,
                format!("{alias} cannot be deleted. Name a version by its id."),
            ));
        }
        (_, None) => Action::Repo(url.owner, url.kind, Edit::Delete(url.id)),
    };
    writes::perform(&call, action).await
}

impl HasAttributes for RepoInPath {
    type Params = NoParams;

    async fn attributes(call: &Call, _: NoParams) -> Result<Extras> {
        Ok(call.repo(Right::Read)?.extras().clone())
    }

    async fn editor(call: &Call) -> Result<impl FnOnce(ExtraEdit) -> Action + Send> {
        let Repository { url, version, .. } = call.repo(Right::Administer)?;
        Ok(move |edit| match version {
            Some(version) => Action::Version(url, Edit::Extra(version.id.clone(), edit)),
            None => Action::Repo(url.owner, url.kind, Edit::Extra(url.id, edit)),
        })
    }
}
