//! Users and organizations.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use termvault_http::ListItem;
use termvault_model::{
    Access, Owner, OwnerKind, RepoKind, Result, Row,
    owner::{OwnerId, detail_tables},
    schema::OwnerDetails,
};
use termvault_service::{Snapshot, accounts};

use super::{
    Attributes, Form,
    shared::{Stamps, owned, take_text},
};

/// What a request may ask to have in a user's reply.
#[derive(Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct OwnerExtras {
    /// Adds the user's organizations.
    include_subscribed_orgs: bool,
    /// This and the next three add an empty list each.
    include_auth_groups: bool,
    include_pins: bool,
    include_following: bool,
    include_followers: bool,
}

#[derive(Default, Serialize, JsonSchema)]
struct Included {
    #[serde(skip_serializing_if = "Option::is_none")]
    subscribed_orgs: Option<Vec<OwnerReply>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    auth_groups: Option<Vec<Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pins: Option<Vec<Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    following: Option<Vec<Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    followers: Option<Vec<Value>>,
}

/// A user or an organization.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Owner")]
pub(crate) struct OwnerReply {
    r#type: &'static str,
    #[serde(flatten)]
    id: OwnerId,
    name: String,
    pub(crate) url: String,
    company: Option<String>,
    logo_url: Option<String>,
    #[serde(flatten)]
    detail: Option<OwnerDetail>,
    #[serde(flatten)]
    organization: Option<OrganizationFields>,
    #[serde(flatten)]
    user: Option<UserFields>,
    #[serde(flatten)]
    account: Option<AccountFields>,
    #[serde(flatten)]
    included: Included,
}

#[derive(Serialize, JsonSchema)]
struct OwnerDetail {
    #[serde(flatten)]
    details: OwnerDetails,
    #[serde(flatten)]
    stamps: Stamps,
    uuid: String,
    extras: Attributes,
    sources_url: String,
    public_sources: usize,
    /// How many of them the caller may read.
    sources: usize,
    collections_url: String,
    public_collections: usize,
    /// How many of them the caller may read.
    collections: usize,
}

#[derive(Serialize, JsonSchema)]
struct OrganizationFields {
    public_access: &'static str,
    members: usize,
    members_url: String,
}

#[derive(Serialize, JsonSchema)]
struct UserFields {
    orgs: usize,
    owned_orgs: usize,
    organizations_url: String,
    verified: bool,
    /// `verified` or `deactivated`.
    status: &'static str,
    deactivated_at: Option<String>,
    date_joined: String,
    /// `null` to all but the user and admins.
    last_login: Option<String>,
    bookmarks: usize,
}

/// What only the user and admins see.
#[derive(Serialize, JsonSchema)]
struct AccountFields {
    email: String,
    is_staff: bool,
    is_superuser: bool,
}

impl OwnerReply {
    pub(crate) fn new(snapshot: &Snapshot, row: &Row<Owner>, form: Form) -> Self {
        let mut reply = Self {
            r#type: row.url.kind.name(),
            id: OwnerId::of(&row.url),
            name: row.name.to_string(),
            url: row.url.to_string(),
            company: owned(row.details.text("company")),
            logo_url: owned(row.details.text("logo_url")),
            detail: None,
            organization: None,
            user: None,
            account: None,
            included: Included::default(),
        };
        if form == Form::Detail {
            reply.add_detail(snapshot, row);
        }
        reply
    }

    /// With all that is asked for, and with what is stored apart from the directory.
    pub(crate) async fn all(
        snapshot: &Snapshot,
        rows: &[Row<Owner>],
        form: Form,
        extras: OwnerExtras,
    ) -> Result<Vec<Self>> {
        let mut replies: Vec<Self> =
            rows.iter().map(|row| Self::new(snapshot, row, form).including(snapshot, row, extras)).collect();
        let (users, own): (Vec<_>, Vec<_>) =
            rows.iter().zip(&mut replies).filter(|(_, reply)| reply.account.is_some()).unzip();
        for (reply, at) in own.into_iter().zip(accounts::last_logins(&snapshot.store, &users).await?) {
            reply.user.iter_mut().for_each(|user| user.last_login = at.map(|at| at.to_string()));
        }
        Ok(replies)
    }

    pub(crate) async fn whole(snapshot: &Snapshot, row: &Row<Owner>, extras: OwnerExtras) -> Result<Self> {
        Ok(Self::all(snapshot, std::slice::from_ref(row), Form::Detail, extras).await?.remove(0))
    }

    fn including(self, snapshot: &Snapshot, row: &Row<Owner>, extras: OwnerExtras) -> Self {
        let orgs =
            || snapshot.orgs_of(row.number).into_iter().map(|org| Self::new(snapshot, org, Form::List)).collect();
        let included = Included {
            subscribed_orgs: (extras.include_subscribed_orgs && row.url.kind == OwnerKind::User).then(orgs),
            auth_groups: extras.include_auth_groups.then(Vec::new),
            pins: extras.include_pins.then(Vec::new),
            following: extras.include_following.then(Vec::new),
            followers: extras.include_followers.then(Vec::new),
        };
        Self { included, ..self }
    }

    fn add_detail(&mut self, snapshot: &Snapshot, row: &Row<Owner>) {
        let mut detail = OwnerDetail::new(snapshot, row);
        // In detail these show as they are stored, even if they are empty.
        self.company = take_text(&mut detail.details.0, "company");
        self.logo_url = take_text(&mut detail.details.0, "logo_url");
        if row.url.kind == OwnerKind::Organization {
            self.organization = Some(OrganizationFields::new(snapshot, row));
        } else {
            detail.details.0["first_name"] = Value::from(row.details.text("first_name").unwrap_or(&row.name));
            self.user = Some(UserFields::new(snapshot, row));
            self.account = snapshot.acts_for(row.number).then(|| AccountFields::of(row));
        }
        if self.user.is_some() && self.account.is_none() {
            // Only an admin creates or edits another user, so these would tell who is one.
            detail.stamps.created_by = None;
            detail.stamps.updated_by = None;
        }
        self.detail = Some(detail);
    }
}

impl OwnerDetail {
    fn new(snapshot: &Snapshot, row: &Row<Owner>) -> Self {
        let repos = snapshot.repos_of(row.number);
        let of_kind = |kind: RepoKind| repos.iter().filter(move |repo| repo.kind == kind);
        let public = |kind: RepoKind| of_kind(kind).filter(|repo| repo.access != Access::None).count();
        Self {
            details: OwnerDetails(row.details.to_object(&detail_tables(row.url.kind))),
            stamps: Stamps::of(row),
            uuid: row.number.to_string(),
            extras: Attributes(row.extras.clone()),
            sources_url: format!("{}sources/", row.url),
            public_sources: public(RepoKind::Source),
            sources: of_kind(RepoKind::Source).count(),
            collections_url: format!("{}collections/", row.url),
            public_collections: public(RepoKind::Collection),
            collections: of_kind(RepoKind::Collection).count(),
        }
    }
}

impl OrganizationFields {
    fn new(snapshot: &Snapshot, org: &Owner) -> Self {
        Self {
            public_access: org.access.name(),
            members: org.members.iter().filter(|member| snapshot.owner_by_number(**member).is_some()).count(),
            members_url: format!("{}members/", org.url),
        }
    }
}

impl UserFields {
    fn new(snapshot: &Snapshot, user: &Row<Owner>) -> Self {
        let orgs = snapshot.orgs_of(user.number);
        Self {
            orgs: orgs.len(),
            owned_orgs: orgs.iter().filter(|org| org.created.by == user.url.id).count(),
            organizations_url: format!("{}orgs/", user.url),
            verified: true,
            status: if user.is_active() { "verified" } else { "deactivated" },
            deactivated_at: user.account.deactivated.map(|at| at.to_string()),
            date_joined: user.created.at.to_string(),
            last_login: None,
            bookmarks: 0,
        }
    }
}

impl AccountFields {
    fn of(user: &Owner) -> Self {
        let is_admin = user.account.is_admin;
        Self { email: user.account.email.to_string(), is_staff: is_admin, is_superuser: is_admin }
    }
}

impl ListItem for OwnerReply {
    fn shown_id(&self) -> Option<&str> {
        self.id.of_organization()
    }

    fn shown_name(&self) -> Option<&str> {
        Some(&self.name)
    }
}
