//! Changes to users, organizations and memberships.

use termvault_model::{
    Error, ErrorKind, Mnemonic, Owner, OwnerKind, OwnerUrl, Resource, Result, Row,
    action::{Edit, Effect},
    input::{quoted, required},
    owner::{OwnerPatch, id_field},
};
use termvault_store::{Write, keys};

use super::{Applied, Draft, Subject, save::SaveDecision};
use crate::accounts;

impl Draft {
    fn find_owner(&self, kind: OwnerKind, id: &Mnemonic) -> Result<Row<Owner>> {
        self.snapshot.any_owner(&OwnerUrl { kind, id: id.clone() }).cloned()
    }

    /// An owner that the caller may change.
    fn own(&self, kind: OwnerKind, id: &Mnemonic) -> Result<Owner> {
        let owner = self.find_owner(kind, id)?;
        self.snapshot.require_acting_for(&owner)?;
        Ok(owner.body.clone())
    }

    /// Another user, for an admin. So the last admin cannot go.
    fn other_user(&self, id: &Mnemonic, deed: &str) -> Result<Row<Owner>> {
        if self.snapshot.user()?.url.id == *id {
            return Err(Error::new(ErrorKind::NotAllowed, format!("You cannot {deed} yourself. Ask another admin.")));
        }
        self.snapshot.require_admin(&format!("{deed} a user"))?;
        self.find_owner(OwnerKind::User, id)
    }

    pub(super) async fn edit_owner(&mut self, kind: OwnerKind, edit: &Edit<OwnerPatch>) -> Result<Applied> {
        match edit {
            Edit::Save(mode, patch) => {
                if kind == OwnerKind::User {
                    self.snapshot.require_admin("create a user")?;
                }
                let existing = required(id_field(kind), patch.id.as_ref()).and_then(|id| self.find_owner(kind, id));
                let duplicate = |old: &Row<Owner>| {
                    Error::invalid(
                        id_field(kind),
                        format!("The {} {} exists already.", kind.noun(), quoted(&old.url.id)),
                    )
                };
                match SaveDecision::of(*mode, existing, duplicate)? {
                    SaveDecision::Create => self.create_owner(kind, patch).await,
                    SaveDecision::Update(old) => self.update_owner(kind, &old.url.id, patch).await,
                    SaveDecision::Leave(old) => Applied::new(Effect::Exists, Subject::Owner(old)),
                }
            }
            Edit::Update(id, patch) => self.update_owner(kind, id, patch).await,
            Edit::Extra(id, edit) => {
                let mut owner = self.own(kind, id)?;
                owner.extras.edit(edit)?;
                self.save_owner(owner, &OwnerPatch::default()).await
            }
            Edit::Delete(id) if kind == OwnerKind::Organization => {
                self.erase::<Owner>(&self.own(kind, id)?.key())?;
                Applied::new(Effect::Deleted, Subject::Nothing)
            }
            Edit::Delete(id) => {
                let mut user = self.other_user(id, "deactivate")?.body.clone();
                if user.is_active() {
                    (user.account.deactivated, user.account.epoch) = (Some(self.at), user.account.epoch + 1);
                }
                self.save(user, None).await?;
                Applied::new(Effect::Deleted, Subject::Nothing)
            }
        }
    }

    async fn create_owner(&mut self, kind: OwnerKind, patch: &OwnerPatch) -> Result<Applied> {
        let mut owner = Owner::create(kind, patch)?;
        if kind == OwnerKind::Organization {
            owner.members.insert(self.snapshot.user()?.number);
        }
        self.save_owner(owner, patch).await
    }

    async fn update_owner(&mut self, kind: OwnerKind, id: &Mnemonic, patch: &OwnerPatch) -> Result<Applied> {
        let mut owner = self.own(kind, id)?;
        if patch.is_admin.is_some_and(|is_admin| is_admin != owner.account.is_admin) {
            self.snapshot.require_admin("change is_staff")?;
            self.other_user(id, "demote")?;
        }
        if patch.password.is_some() && owner.account.identity.is_some() {
            return Err(Error::invalid("password", "This account signs in through a provider, and takes no password."));
        }
        owner.apply(patch)?;
        owner.account.epoch += u32::from(patch.password.is_some());
        self.save_owner(owner, patch).await
    }

    async fn save_owner(&mut self, owner: Owner, patch: &OwnerPatch) -> Result<Applied> {
        if let Some(email) = &patch.email {
            let has_it = |other: &Row<Owner>| other.url != owner.url && other.account.email.eq_ignore_ascii_case(email);
            if self.now.owners.iter().any(has_it) {
                return Err(Error::invalid("email", format!("Another user has the address {}.", quoted(email))));
            }
        }
        let (effect, row) = self.save(owner, None).await?;
        if let Some(password) = &patch.password {
            password.check_strength()?;
            let hash = patch.password_hash.as_ref().ok_or_else(|| Error::internal("The password was not hashed."))?;
            self.also(accounts::password_write(&row, hash)?);
        }
        Applied::new(effect, Subject::Owner(row))
    }

    pub(super) async fn reactivate_user(&mut self, id: &Mnemonic) -> Result<Applied> {
        self.snapshot.require_admin("reactivate a user")?;
        let mut user = self.own(OwnerKind::User, id)?;
        user.account.deactivated = None;
        self.save_owner(user, &OwnerPatch::default()).await
    }

    pub(super) fn erase_user(&mut self, id: &Mnemonic) -> Result<Applied> {
        let user = self.other_user(id, "erase")?;
        self.erase::<Owner>(&user.key())?;
        self.also(Write::delete(keys::password(id, user.number)));
        self.also(Write::delete(keys::last_login(id, user.number)));
        Applied::new(Effect::Deleted, Subject::Nothing)
    }

    pub(super) async fn set_member(&mut self, org: &Mnemonic, user: &Mnemonic, is_member: bool) -> Result<Applied> {
        let mut org = self.own(OwnerKind::Organization, org)?;
        let user = self.find_owner(OwnerKind::User, user)?.number;
        org.members.retain(|member| *member != user);
        org.members.extend(is_member.then_some(user));
        self.save_owner(org, &OwnerPatch::default()).await
    }
}
