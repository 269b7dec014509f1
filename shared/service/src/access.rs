//! Who may do what. Every read and write asks here.

use termvault_model::{Access, Error, Owner, OwnerKind, OwnerNumber, Repo, Result, Row};

use crate::{Repository, Snapshot};

/// What a caller wants to do with a repository.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Right {
    Read,
    /// Change its concepts, mappings or references.
    Edit,
    /// Change its settings and versions, or delete it.
    Administer,
}

impl Snapshot {
    pub fn caller(&self) -> Option<&Row<Owner>> {
        self.caller.as_ref()
    }

    /// The caller, who must be logged in.
    pub fn user(&self) -> Result<&Row<Owner>> {
        self.caller().ok_or_else(Error::unauthenticated)
    }

    pub fn is_admin(&self) -> bool {
        self.caller().is_some_and(|user| user.account.is_admin)
    }

    /// 401 for an anonymous caller, who may only need to log in, and 403 for any other.
    pub fn refusal(&self, cause: impl Into<String>) -> Error {
        if self.caller.is_some() { Error::forbidden(cause) } else { Error::unauthenticated() }
    }

    pub fn require_admin(&self, deed: &str) -> Result<()> {
        if self.is_admin() { Ok(()) } else { Err(self.refusal(format!("Only an admin may {deed}."))) }
    }

    /// Whether the caller is this user, a member of this organization, or an admin.
    pub fn acts_for(&self, owner: OwnerNumber) -> bool {
        self.caller().is_some_and(|user| {
            let is_member = || self.owner_by_number(owner).is_some_and(|org| org.members.contains(&user.number));
            user.account.is_admin || user.number == owner || is_member()
        })
    }

    pub fn require_acting_for(&self, owner: &Row<Owner>) -> Result<()> {
        match owner.url.kind {
            _ if self.acts_for(owner.number) => Ok(()),
            OwnerKind::User => Err(self.refusal(format!("Only {} may do this.", owner.url.id))),
            OwnerKind::Organization => Err(self.refusal(format!("Only the members of {} may do this.", owner.url.id))),
        }
    }

    pub fn may_see(&self, owner: &Row<Owner>) -> bool {
        owner.access != Access::None || self.acts_for(owner.number)
    }

    pub fn may(&self, right: Right, repo: &Repo) -> bool {
        match (right, repo.access) {
            (Right::Read, Access::View | Access::Edit) => true,
            (Right::Edit, Access::Edit) => self.caller.is_some(),
            _ => self.acts_for(repo.owner),
        }
    }

    /// HEAD's `public_access` decides, for its versions too.
    pub fn require(&self, right: Right, repo: &Repository) -> Result<()> {
        let deed = match right {
            _ if self.may(right, &repo.row) => return Ok(()),
            Right::Read => "read",
            Right::Edit => "edit",
            Right::Administer => "administer",
        };
        Err(self.refusal(format!("Only its owners may {deed} {}.", repo.url)))
    }
}
