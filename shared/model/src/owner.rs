//! Users and organizations.

use std::{borrow::Cow, collections::BTreeSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Error, Extras, Kind, Mnemonic, OwnerKind, OwnerNumber, OwnerUrl, Resource, Result, Text, Time,
    details::{DetailFields, Details, DetailsPatch, Shape},
    input::{Fields, Object, assign, choice_of, quoted, require_all, required},
};

/// What the public may do with an organization or a repository.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Access {
    #[default]
    View,
    Edit,
    None,
}

impl Access {
    pub fn name(self) -> &'static str {
        match self {
            Self::View => "View",
            Self::Edit => "Edit",
            Self::None => "None",
        }
    }

    pub fn read(fields: &mut Fields) -> Option<Self> {
        let choices = [Self::View, Self::Edit, Self::None].map(|access| (access.name(), access));
        fields.optional("public_access", |value| choice_of(value, &choices))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Owner {
    pub url: OwnerUrl,
    pub name: Text,
    pub access: Access,
    pub details: Details,
    pub extras: Extras,
    /// An organization's members, by number, so that a new user of an old name inherits nothing.
    pub members: BTreeSet<OwnerNumber>,
    /// A user's. The password and tokens are stored apart, and never reach a log entry or a checkpoint.
    pub account: Account,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Account {
    pub email: Text,
    pub is_admin: bool,
    pub deactivated: Option<Time>,
    /// Tokens carry the epoch that they were issued in. Raising it revokes them all.
    pub epoch: u32,
    /// Set if an OpenID Connect provider made the account. It then has no password.
    #[serde(default)]
    pub identity: Option<Identity>,
}

/// How a provider knows a person. Neither a name nor an email address does that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub issuer: Text,
    pub subject: Text,
}

const SHARED: &DetailFields =
    &[("company", Shape::Text), ("website", Shape::Text), ("location", Shape::Text), ("logo_url", Shape::Text)];
const ORGANIZATION: &DetailFields = &[("description", Shape::Text), ("text", Shape::Text)];
const USER: &DetailFields = &[
    ("first_name", Shape::Text),
    ("last_name", Shape::TextOr("")),
    ("preferred_locale", Shape::Text),
    ("bio", Shape::Text),
];

pub fn detail_tables(kind: OwnerKind) -> [&'static DetailFields; 2] {
    [SHARED, if kind == OwnerKind::User { USER } else { ORGANIZATION }]
}

impl Resource for Owner {
    const KIND: Kind = Kind::Owner;

    fn key(&self) -> Cow<'_, str> {
        self.url.to_string().into()
    }
}

/// A password as it was sent. It never shows in a log.
#[derive(Clone)]
pub struct Password(pub Text);

impl std::fmt::Debug for Password {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Password")
    }
}

impl Password {
    pub fn check_strength(&self) -> Result<()> {
        let message = match self.0.chars().count() {
            ..8 => "A password has at least 8 characters.",
            1025.. => "A password has at most 1024 characters.",
            _ if self.0.chars().all(|c| c.is_ascii_digit()) => "A password cannot be digits only.",
            _ => return Ok(()),
        };
        Err(Error::invalid("password", message))
    }
}

/// A new user or organization, or a change to one. A field that is left out stays as it is.
#[derive(Clone, Debug, Default, JsonSchema)]
pub struct OwnerPatch {
    #[schemars(flatten, with = "OwnerId")]
    pub id: Option<Mnemonic>,
    #[schemars(with = "Option<String>")]
    pub name: Option<Text>,
    #[schemars(rename = "public_access")]
    pub access: Option<Access>,
    #[schemars(flatten, with = "crate::schema::OwnerDetails")]
    pub details: DetailsPatch,
    pub extras: Option<Extras>,
    #[schemars(with = "Option<String>")]
    pub email: Option<Text>,
    #[schemars(with = "Option<String>")]
    pub password: Option<Password>,
    /// The password's hash, if it was worked out ahead of the write.
    #[schemars(skip)]
    pub password_hash: Option<String>,
    #[schemars(rename = "is_staff")]
    pub is_admin: Option<bool>,
    /// Whether the user's name is to be made of the first and the last name, as they are afterwards.
    #[schemars(skip)]
    pub joins_names: bool,
}

#[derive(Serialize, JsonSchema)]
pub struct OwnerId {
    /// An organization's.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<Mnemonic>,
    /// A user's.
    #[serde(skip_serializing_if = "Option::is_none")]
    username: Option<Mnemonic>,
}

impl OwnerId {
    pub fn of(url: &OwnerUrl) -> Self {
        let id_if = |kind| (url.kind == kind).then(|| url.id.clone());
        Self { id: id_if(OwnerKind::Organization), username: id_if(OwnerKind::User) }
    }

    pub fn of_organization(&self) -> Option<&str> {
        self.id.as_deref()
    }
}

/// The field that holds an owner's id.
pub fn id_field(kind: OwnerKind) -> &'static str {
    if kind == OwnerKind::User { "username" } else { "id" }
}

impl OwnerPatch {
    pub fn read(kind: OwnerKind, object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let mut patch = Self {
            id: fields.mnemonic(id_field(kind)),
            name: fields.filled("name"),
            details: DetailsPatch::read(&mut fields, &detail_tables(kind)),
            extras: Extras::read(&mut fields),
            ..Self::default()
        };
        if kind == OwnerKind::Organization {
            patch.access = Access::read(&mut fields);
            return fields.finish(patch);
        }
        patch.is_admin = fields.flag("is_staff");
        patch.password = fields.filled("password").map(Password);
        patch.email = fields.text("email");
        if let Some(email) = patch.email.as_ref().filter(|email| !is_email(email)) {
            fields.fail("email", format!("{} is not an email address.", quoted(email)));
        }
        patch.joins_names =
            patch.name.is_none() && ["first_name", "last_name"].iter().any(|part| patch.details.names(part));
        fields.finish(patch)
    }
}

pub fn is_email(text: &str) -> bool {
    !text.contains(char::is_whitespace) && text.split_once('@').is_some_and(|(a, b)| !a.is_empty() && !b.is_empty())
}

impl Owner {
    pub fn create(kind: OwnerKind, patch: &OwnerPatch) -> Result<Self> {
        let is_org = kind == OwnerKind::Organization;
        require_all(&[
            (id_field(kind), patch.id.is_some()),
            ("name", !is_org || patch.name.is_some()),
            ("email", is_org || patch.email.is_some()),
            ("password", is_org || patch.password.is_some()),
        ])?;
        let id = required(id_field(kind), patch.id.clone())?;
        if !is_org {
            Self::check_username(&id)?;
        }
        let mut owner = Self::named(OwnerUrl { kind, id });
        owner.apply(patch)?;
        Ok(owner)
    }

    pub fn check_username(id: &str) -> Result<()> {
        if matches!(id, "login" | "logout" | "api-token") {
            return Err(Error::invalid("username", format!("{} is the name of a route. Choose another.", quoted(id))));
        }
        Ok(())
    }

    /// An owner with nothing but its id.
    pub fn named(url: OwnerUrl) -> Self {
        Self {
            name: url.id.as_str().into(),
            url,
            access: Access::View,
            details: Details::default(),
            extras: Extras::default(),
            members: BTreeSet::new(),
            account: Account::default(),
        }
    }

    pub fn apply(&mut self, patch: &OwnerPatch) -> Result<()> {
        crate::action::keep_id(id_field(self.url.kind), &self.url.id, patch.id.as_deref())?;
        assign(&mut self.name, &patch.name);
        assign(&mut self.access, &patch.access);
        assign(&mut self.extras, &patch.extras);
        assign(&mut self.account.email, &patch.email);
        assign(&mut self.account.is_admin, &patch.is_admin);
        self.details.apply(&patch.details);
        if let Some(first) = self.details.text("first_name").filter(|_| patch.joins_names) {
            self.name = format!("{first} {}", self.details.text("last_name").unwrap_or_default()).trim().into();
        }
        Ok(())
    }

    pub fn is_active(&self) -> bool {
        self.account.deactivated.is_none()
    }
}
