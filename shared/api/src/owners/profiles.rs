//! Lists, creates, reads, changes and deletes users and organizations.

use termvault_http::{Call, Reply};
use termvault_model::{
    Action, Owner, OwnerKind, OwnerUrl, Result, Row,
    action::{Edit, Mode},
    owner::OwnerPatch,
};
use termvault_service::{Snapshot, accounts};

use crate::{
    wire::{self, Form},
    writes::{self, Shape, Write},
};

pub(crate) async fn list(call: Call) -> Result<Reply> {
    let kind = call.owner_kind();
    if kind == OwnerKind::User {
        call.snapshot.user()?;
    }
    listed(&call, |owner| owner.url.kind == kind).await
}

/// Answers with the owners that pass the test and that the caller may see.
pub(super) async fn listed(call: &Call, wanted: impl Fn(&Row<Owner>) -> bool) -> Result<Reply> {
    let (snapshot, params) = (&call.snapshot, &call.params);
    // Who changed a user tells who is an admin.
    if params.get("updatedBy").is_some() && call.owner_kind() == OwnerKind::User {
        snapshot.require_admin("filter users by updatedBy")?;
    }
    let with_inactive = params.flag("includeInactive")? && snapshot.is_admin();
    let (since, before) = (params.time("dateJoinedSince")?, params.time("dateJoinedBefore")?);
    let is_in_time = |owner: &Row<Owner>| {
        since.is_none_or(|at| owner.created.at >= at) && before.is_none_or(|at| owner.created.at < at)
    };
    let is_shown =
        |owner: &Row<Owner>| snapshot.may_see(owner) && (with_inactive || owner.is_active()) && is_in_time(owner);
    let owners = snapshot.directory.owners.filtered(|owner| wanted(owner) && is_shown(owner));
    let form = call.form()?;
    call.page_of(snapshot.list(owners, call.list_request()?).await?, |owner| wire::owner(snapshot, &owner, form))
}

async fn read_patch(call: &Call) -> Result<OwnerPatch> {
    let mut patch = OwnerPatch::read(call.owner_kind(), &call.object()?)?;
    // The draft refuses a weak one, in its turn among the other rules.
    if let Some(password) = patch.password.as_ref().filter(|password| password.check_strength().is_ok()) {
        patch.password_hash = Some(accounts::hash_password(password).await?);
    }
    Ok(patch)
}

pub(crate) async fn create(call: Call) -> Result<Reply> {
    let kind = call.owner_kind();
    if kind == OwnerKind::User {
        call.snapshot.require_admin("create a user")?;
    }
    call.snapshot.user()?;
    let patch = read_patch(&call).await?;
    let user = patch.id.clone().filter(|_| kind == OwnerKind::User).map(|id| OwnerUrl { kind, id });
    let action = Action::Owner(kind, Edit::Save(Mode::Create, Box::new(patch)));
    let (mut answer, is_repeat) =
        writes::submit(&call, &Write { action, shape: Shape::Created, params: call.params.clone() }).await?;
    // The token is added afterwards, so that it is never stored with the answer.
    if let (Some(user), Some(body), 201, false) = (user, &mut answer.body, answer.status, is_repeat) {
        let after = Snapshot::anonymous(&call.app.store).await?;
        body["token"] = accounts::issue_token(&call.app.store, after.owner(&user)?).await?.into();
    }
    Ok(answer.into())
}

pub(crate) async fn read(call: Call) -> Result<Reply> {
    Ok(Reply::json(wire::owner(&call.snapshot, call.snapshot.profile(&call.owner_url()?)?, Form::Detail)))
}

/// The owner in the path, which the caller must be allowed to change.
pub(crate) fn own(call: &Call) -> Result<OwnerUrl> {
    call.snapshot.user()?;
    let url = call.owner_url()?;
    call.snapshot.require_acting_for(call.snapshot.owner(&url)?).map(|()| url)
}

pub(crate) async fn update(call: Call) -> Result<Reply> {
    let OwnerUrl { kind, id } = own(&call)?;
    let patch = read_patch(&call).await?;
    writes::apply(&call, Action::Owner(kind, Edit::Update(id, Box::new(patch))), Shape::Current).await
}

pub(crate) async fn delete(call: Call) -> Result<Reply> {
    let OwnerUrl { kind, id } = call.owner_url()?;
    let is_erasure = kind == OwnerKind::User && call.params.flag("hardDelete")?;
    writes::apply(
        &call,
        if is_erasure { Action::Erase(id) } else { Action::Owner(kind, Edit::Delete(id)) },
        Shape::Nothing,
    )
    .await
}

pub(crate) async fn reactivate(call: Call) -> Result<Reply> {
    writes::apply(&call, Action::Reactivate(call.id("user")?), Shape::Nothing).await
}

pub(crate) async fn extras(call: Call) -> Result<Reply> {
    writes::reply_with_extras(&call, &call.snapshot.profile(&call.owner_url()?)?.extras)
}

pub(crate) async fn edit_extra(call: Call) -> Result<Reply> {
    let OwnerUrl { kind, id } = own(&call)?;
    let (edit, shape) = writes::requested_extra_edit(&call)?;
    writes::apply(&call, Action::Owner(kind, Edit::Extra(id, edit)), shape).await
}
