//! Lists, creates, reads, changes and deletes users and organizations.

use std::collections::HashSet;

use http::StatusCode;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Answer, Call, Created, Json, List, NoParams, Rendered, Reply, SearchedListParams};
use termvault_model::{
    Action, Error, ExtraEdit, Extras, Owner, OwnerKind, OwnerUrl, Result, Row, Time,
    action::{Edit, Mode},
    input::Object,
    owner::OwnerPatch,
    query::TimeParam,
};
use termvault_service::{Snapshot, accounts};
use termvault_store::Set;

use crate::{
    attributes::HasAttributes,
    wire::{Form, OwnerExtras, OwnerReply},
    writes::{self, Done, RestWrite, WriteReply},
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct OwnerListParams {
    searched: SearchedListParams<Owner>,
    /// Lists deactivated users too, for an admin.
    include_inactive: bool,
    date_joined_since: Option<TimeParam>,
    date_joined_before: Option<TimeParam>,
    /// For an admin.
    last_login_since: Option<TimeParam>,
    /// For an admin.
    last_login_before: Option<TimeParam>,
    updated_by: Option<String>,
    extras: OwnerExtras,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct DeleteUserParams {
    /// Removes the user for good, and frees the name.
    hard_delete: bool,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct NewUser {
    #[serde(flatten)]
    #[schemars(with = "OwnerReply")]
    user: Object,
    /// The user's first token. A request that is repeated does not get it again.
    #[serde(skip_serializing_if = "Option::is_none")]
    token: Option<String>,
}

/// The user or organization in the path.
pub(crate) struct Profile;

pub(crate) async fn list_orgs(call: Call, params: OwnerListParams) -> Result<List<OwnerReply>> {
    listed(&call, &params, |owner| owner.url.kind == OwnerKind::Organization).await
}

pub(crate) async fn list_users(call: Call, params: OwnerListParams) -> Result<List<OwnerReply>> {
    call.snapshot.user()?;
    listed(&call, &params, |owner| owner.url.kind == OwnerKind::User).await
}

/// Answers with the owners that pass the test and that the caller may see.
pub(super) async fn listed(
    call: &Call,
    params: &OwnerListParams,
    wanted: impl Fn(&Row<Owner>) -> bool,
) -> Result<List<OwnerReply>> {
    let snapshot = &call.snapshot;
    // Who changed a user tells who is an admin.
    if params.updated_by.is_some() && call.owner_kind() == OwnerKind::User {
        snapshot.require_admin("filter users by updatedBy")?;
    }
    let owners = snapshot.directory.owners.filtered(|owner| wanted(owner) && params.admit(snapshot, owner));
    let listing = snapshot.list(params.by_last_login(snapshot, owners).await?, params.searched.request(call)?).await?;
    // A user's profile is for those who are logged in.
    let is_closed = snapshot.caller().is_none() && listing.items.iter().any(|owner| owner.url.kind == OwnerKind::User);
    let form = if is_closed { Form::List } else { params.searched.list.form() };
    let replies = OwnerReply::all(snapshot, &listing.items, form, params.extras).await?;
    params.searched.begin_page(call, &listing)?.finish_with(replies)
}

impl OwnerListParams {
    async fn by_last_login(&self, snapshot: &Snapshot, owners: Set<Owner>) -> Result<Set<Owner>> {
        if self.last_login_since.or(self.last_login_before).is_none() {
            return Ok(owners);
        }
        snapshot.require_admin("filter users by their last login")?;
        let rows: Vec<&Row<Owner>> = owners.iter().collect();
        let is_within = |at: Time| {
            self.last_login_since.is_none_or(|since| at >= since.0)
                && self.last_login_before.is_none_or(|before| at < before.0)
        };
        let logins = rows.iter().zip(accounts::last_logins(&snapshot.store, &rows).await?);
        let wanted: HashSet<_> =
            logins.filter(|(_, at)| at.is_some_and(is_within)).map(|(row, _)| row.number).collect();
        Ok(owners.filtered(|owner| wanted.contains(&owner.number)))
    }

    fn admit(&self, snapshot: &Snapshot, owner: &Row<Owner>) -> bool {
        snapshot.may_see(owner)
            && (owner.is_active() || (self.include_inactive && snapshot.is_admin()))
            && self.date_joined_since.is_none_or(|since| owner.created.at >= since.0)
            && self.date_joined_before.is_none_or(|before| owner.created.at < before.0)
    }
}

async fn read_patch(call: &Call, kind: OwnerKind) -> Result<Box<OwnerPatch>> {
    let mut patch = OwnerPatch::read(kind, &call.object()?)?;
    // The draft refuses a weak one, in its turn among the other rules.
    if let Some(password) = patch.password.as_ref().filter(|password| password.check_strength().is_ok()) {
        patch.password_hash = Some(accounts::hash_password(password).await?);
    }
    Ok(Box::new(patch))
}

pub(crate) async fn create_org(call: Call, _: NoParams) -> Result<Created<OwnerReply>> {
    call.snapshot.user()?;
    let patch = read_patch(&call, OwnerKind::Organization).await?;
    writes::create(&call, Action::Owner(OwnerKind::Organization, Edit::Save(Mode::Create, patch))).await
}

pub(crate) async fn create_user(call: Call, _: NoParams) -> Result<Created<NewUser>> {
    call.snapshot.require_admin("create a user")?;
    let patch = read_patch(&call, OwnerKind::User).await?;
    let url = patch.id.clone().map(|id| OwnerUrl { kind: OwnerKind::User, id });
    let action = Action::Owner(OwnerKind::User, Edit::Save(Mode::Create, patch));
    let (mut answer, is_repeat) = RestWrite::new(action, WriteReply::Created).submit(&call).await?;
    // The token is added afterwards, so that it is never stored with the answer.
    if let (Some(url), Some(body), StatusCode::CREATED, false) = (url, &answer.body, answer.status(), is_repeat) {
        let after = Snapshot::anonymous(&call.app.store).await?;
        let token = Some(accounts::issue_token(&call.app.store, after.owner(&url)?).await?);
        let user = serde_json::from_str(body.get()).map_err(Error::internal)?;
        answer.body = Answer::new(StatusCode::CREATED, &NewUser { user, token })?.body;
    }
    Ok(Reply::from(answer).into())
}

pub(crate) async fn read(call: Call, extras: OwnerExtras) -> Result<Json<OwnerReply>> {
    OwnerReply::whole(&call.snapshot, call.snapshot.profile(&call.owner_url()?)?, extras).await.map(Json)
}

/// The owner in the path, which the caller must be allowed to change.
pub(crate) fn own(call: &Call) -> Result<OwnerUrl> {
    call.snapshot.user()?;
    let url = call.owner_url()?;
    call.snapshot.require_acting_for(call.snapshot.owner(&url)?).map(|()| url)
}

pub(crate) async fn update(call: Call, _: NoParams) -> Result<Rendered<OwnerReply>> {
    let OwnerUrl { kind, id } = own(&call)?;
    let patch = read_patch(&call, kind).await?;
    writes::update(&call, Action::Owner(kind, Edit::Update(id, patch))).await
}

pub(crate) async fn delete_org(call: Call, _: NoParams) -> Result<Done> {
    writes::perform(&call, Action::Owner(OwnerKind::Organization, Edit::Delete(call.id("org")?))).await
}

pub(crate) async fn delete_user(call: Call, params: DeleteUserParams) -> Result<Done> {
    let id = call.id("user")?;
    let action = if params.hard_delete { Action::Erase(id) } else { Action::Owner(OwnerKind::User, Edit::Delete(id)) };
    writes::perform(&call, action).await
}

pub(crate) async fn reactivate(call: Call, _: NoParams) -> Result<Done> {
    writes::perform(&call, Action::Reactivate(call.id("user")?)).await
}

pub(crate) async fn toggle_admin(call: Call, _: NoParams) -> Result<Done> {
    call.snapshot.require_admin("change is_staff")?;
    let user = call.snapshot.owner(&call.owner_url()?)?;
    let patch = OwnerPatch { is_admin: Some(!user.account.is_admin), ..OwnerPatch::default() };
    writes::perform(&call, Action::Owner(OwnerKind::User, Edit::Update(user.url.id.clone(), Box::new(patch)))).await
}

impl HasAttributes for Profile {
    type Params = NoParams;

    async fn attributes(call: &Call, _: NoParams) -> Result<Extras> {
        Ok(call.snapshot.profile(&call.owner_url()?)?.extras.clone())
    }

    async fn editor(call: &Call) -> Result<impl FnOnce(ExtraEdit) -> Action + Send> {
        let OwnerUrl { kind, id } = own(call)?;
        Ok(move |edit| Action::Owner(kind, Edit::Extra(id, edit)))
    }
}
