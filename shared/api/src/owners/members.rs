//! Who belongs to which organization.

use termvault_http::{Call, Empty, List, NoContent, NoParams};
use termvault_model::{Action, Error, Owner, OwnerKind, OwnerUrl, Result};

use super::profiles::{OwnerListParams, listed};
use crate::{
    wire::OwnerReply,
    writes::{self, Done},
};

/// The parameters that only page through a list.
const PLAIN_LIST: [&str; 6] = ["page", "limit", "offset", "brief", "verbose", "format"];

pub(crate) async fn orgs(call: Call, params: OwnerListParams) -> Result<List<OwnerReply>> {
    let user = call.snapshot.owner(&call.owner_url()?)?;
    listed(&call, &params, |org| org.members.contains(&user.number) && is_listed(&call, user)).await
}

/// The members of an organization are as public as it is. Their profiles are for those who are logged in, and so is
/// any search, filter or order, which would tell of those.
pub(crate) async fn list(call: Call, params: OwnerListParams) -> Result<List<OwnerReply>> {
    let asks_for_names_only = call.params.iter().all(|(name, _)| PLAIN_LIST.contains(&name));
    if !asks_for_names_only || call.header_flag("includefacets") {
        call.snapshot.user()?;
    }
    let org = call.snapshot.owner(&call.owner_url()?)?;
    listed(&call, &params, |user| org.members.contains(&user.number)).await
}

pub(crate) async fn test(call: Call, _: NoParams) -> Result<NoContent> {
    let org = call.snapshot.owner(&call.owner_url()?)?;
    let id = call.id("member")?;
    let outsider = Error::not_found(format!("{id} is not a member of {}.", org.url.id));
    match call.snapshot.owner(&OwnerUrl { kind: OwnerKind::User, id }) {
        Ok(user) if org.members.contains(&user.number) && is_listed(&call, user) => Ok(Empty),
        _ => Err(outsider),
    }
}

/// A deactivated user is a member in the eyes of admins only.
fn is_listed(call: &Call, user: &Owner) -> bool {
    user.is_active() || call.snapshot.is_admin()
}

pub(crate) async fn add(call: Call, _: NoParams) -> Result<Done> {
    writes::perform(&call, Action::Membership { org: call.id("org")?, user: call.id("member")?, is_member: true }).await
}

pub(crate) async fn remove(call: Call, _: NoParams) -> Result<Done> {
    writes::perform(&call, Action::Membership { org: call.id("org")?, user: call.id("member")?, is_member: false })
        .await
}
