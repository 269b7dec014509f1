//! Creates, changes and deactivates repositories. Below a version's path, the same requests are about the version.

use termvault_http::{Call, Reply};
use termvault_model::{
    Action, Error, ErrorKind, Result,
    action::{Edit, Mode},
    repo::RepoPatch,
    version::VersionPatch,
};
use termvault_service::{Repository, Right};

use crate::{
    owners::profiles::own,
    writes::{self, Shape},
};

pub(crate) async fn create(call: Call) -> Result<Reply> {
    let (owner, kind) = (own(&call)?, call.repo_kind());
    let patch = RepoPatch::read(kind, &call.object()?)?;
    writes::apply(&call, Action::Repo(owner, kind, Edit::Save(Mode::Create, Box::new(patch))), Shape::Created).await
}

pub(crate) async fn update(call: Call) -> Result<Reply> {
    let Repository { url, version, .. } = call.repo(Right::Administer)?;
    let body = call.object()?;
    let action = match version {
        Some(version) => Action::Version(url, Edit::Update(version.id.clone(), Box::new(VersionPatch::read(&body)?))),
        None => Action::Repo(url.owner, url.kind, Edit::Update(url.id, Box::new(RepoPatch::read(url.kind, &body)?))),
    };
    writes::apply(&call, action, Shape::Current).await
}

pub(crate) async fn delete(call: Call) -> Result<Reply> {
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
    writes::apply(&call, action, Shape::Nothing).await
}

pub(crate) async fn edit_extra(call: Call) -> Result<Reply> {
    let Repository { url, version, .. } = call.repo(Right::Administer)?;
    let (edit, shape) = writes::requested_extra_edit(&call)?;
    let action = match version {
        Some(version) => Action::Version(url, Edit::Extra(version.id.clone(), edit)),
        None => Action::Repo(url.owner, url.kind, Edit::Extra(url.id, edit)),
    };
    writes::apply(&call, action, shape).await
}
