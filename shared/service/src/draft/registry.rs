//! Changes to the URL registries.

use termvault_model::{
    Error, Extras, Number, OwnerNumber, OwnerUrl, RegistryEntry, Resource, Result, Row,
    action::Effect,
    input::{assign, quoted, required},
    limits,
    registry::{RegistryEdit, RegistryPatch},
};

use super::{Applied, Draft, Subject};
use crate::{Snapshot, directory::by_number};

impl Snapshot {
    /// The owner of a registry that the caller may change. `None` is the server's registry, which is for admins.
    pub fn own_registry(&self, owner: Option<&OwnerUrl>) -> Result<Option<OwnerNumber>> {
        self.user()?;
        let Some(url) = owner else { return self.require_admin("change the server's URL registry").map(|()| None) };
        let owner = self.owner(url)?;
        self.require_acting_for(owner).map(|()| Some(owner.number))
    }

    pub fn entry_in(
        &self,
        registry: Option<OwnerNumber>,
        number: Number<RegistryEntry>,
    ) -> Result<&Row<RegistryEntry>> {
        let entry = by_number(&self.directory.registry, number).filter(|entry| entry.owner == registry);
        entry.ok_or_else(|| Error::not_found(format!("This registry has no entry {number}.")))
    }
}

impl Draft {
    pub(super) async fn edit_registry(&mut self, owner: Option<&OwnerUrl>, edit: &RegistryEdit) -> Result<Applied> {
        let owner = self.snapshot.own_registry(owner)?;
        match edit {
            RegistryEdit::Create(patch) => {
                if self.now.registry.iter().filter(|entry| entry.owner == owner).count() >= limits::REGISTRY_ENTRIES {
                    let message = format!("A registry has at most {} entries.", limits::REGISTRY_ENTRIES);
                    return Err(Error::invalid("detail", message));
                }
                let url = required("url", patch.url.clone())?;
                let entry = RegistryEntry { owner, url, name: None, namespace: None, extras: Extras::default() };
                self.save_entry(entry, None, patch).await
            }
            RegistryEdit::Update(number, patch) => {
                let old = self.snapshot.entry_in(owner, *number)?.clone();
                self.save_entry(old.body.clone(), Some(old), patch).await
            }
            RegistryEdit::Delete(number) => {
                let key = self.snapshot.entry_in(owner, *number)?.key().into_owned();
                self.erase::<RegistryEntry>(&key)?;
                Applied::new(Effect::Deleted, Subject::Nothing)
            }
        }
    }

    async fn save_entry(
        &mut self,
        mut entry: RegistryEntry,
        old: Option<Row<RegistryEntry>>,
        patch: &RegistryPatch,
    ) -> Result<Applied> {
        assign(&mut entry.url, &patch.url);
        assign(&mut entry.name, &patch.name);
        assign(&mut entry.extras, &patch.extras);
        if let Some(namespace) = &patch.namespace {
            let number_of = |url: &OwnerUrl| {
                let unknown =
                    || Error::invalid("namespace", format!("There is no {} {url} that you may see.", url.kind.noun()));
                self.snapshot.owner(url).map(|owner| owner.number).map_err(|_| unknown())
            };
            entry.namespace = namespace.as_ref().map(number_of).transpose()?;
        }
        let number = old.as_ref().map(|old| old.number);
        if self.get::<RegistryEntry>(&entry.key()).is_some_and(|other| Some(other.number) != number) {
            let message = format!("This registry has an entry for {} already.", quoted(&entry.url));
            return Err(Error::invalid("url", &message).and("non_fields_error", message));
        }
        let (effect, row) = match old {
            Some(old) if old.key() != entry.key() => {
                self.erase::<RegistryEntry>(&old.key())?;
                self.save_as(old.number, entry, None)?
            }
            _ => self.save(entry, None).await?,
        };
        Applied::new(effect, Subject::RegistryEntry(row))
    }
}
