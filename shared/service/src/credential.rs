//! Who a request is from: what it presents, and what that proves in each state of the directory.

use termvault_model::{Error, ErrorKind, Owner, OwnerNumber, Result, Row, owner::Password};
use termvault_store::{Catalog, Item, Key, keys};

use crate::{accounts::Grant, directory};

/// What a caller presents.
#[derive(Clone)]
pub enum Credential {
    Anonymous,
    Token(String),
    Password {
        username: String,
        password: Password,
    },
    /// A user who asked earlier, as a task's submitter did. Once deactivated, they have the rights of nobody.
    Submitter(OwnerNumber),
}

/// A credential in the form that is checked again whenever a snapshot is brought up to date.
#[derive(Clone)]
pub(crate) enum Proof {
    Nobody,
    /// The key of the token's item.
    Token(Key),
    /// A password that was right in this epoch of the account.
    Login(Grant),
    Submitter(OwnerNumber),
}

impl Proof {
    /// The item that must be read to check it.
    pub(crate) fn key(&self) -> Option<Key> {
        match self {
            Self::Token(key) => Some(key.clone()),
            _ => None,
        }
    }

    /// A password proves nothing until it has been checked.
    pub(crate) fn of(credential: &Credential) -> Self {
        match credential {
            Credential::Anonymous | Credential::Password { .. } => Self::Nobody,
            Credential::Token(token) => Self::Token(keys::token(token)),
            Credential::Submitter(user) => Self::Submitter(*user),
        }
    }

    /// The caller. `item` is what is stored under `key`.
    pub(crate) fn caller(&self, directory: &Catalog, item: Option<&Item>) -> Result<Option<Row<Owner>>> {
        let granted =
            |grant: &Grant| active_user(directory, grant.user).filter(|user| user.account.epoch == grant.epoch);
        let (user, refusal) = match self {
            Self::Nobody => return Ok(None),
            Self::Submitter(user) => return Ok(active_user(directory, *user)),
            Self::Token(_) => {
                let grant = item.map(Item::json::<Grant>).transpose()?;
                (grant.as_ref().and_then(granted), "This token is not valid, or was revoked. Log in again.")
            }
            Self::Login(grant) => (granted(grant), "This password has just been changed, or the account deactivated."),
        };
        user.map(Some).ok_or_else(|| Error::new(ErrorKind::Unauthenticated, refusal))
    }
}

pub(crate) fn active_user(directory: &Catalog, number: OwnerNumber) -> Option<Row<Owner>> {
    directory::by_number(&directory.owners, number).filter(|user| user.is_active()).cloned()
}
