//! The URL registry: which owner's repository a canonical URL means. The server has one, and so has each owner.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Extras, Kind, Number, OwnerNumber, OwnerUrl, Resource, Result, Text,
    collection::System,
    input::{Fields, Nullable, Object, quoted, text_of},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RegistryEntry {
    /// Whose registry it is in. `None` is the server's.
    pub owner: Option<OwnerNumber>,
    pub url: Text,
    pub name: Option<Text>,
    /// The owner whose repository is meant. It is a number, so that a new owner of an old name inherits nothing.
    pub namespace: Option<OwnerNumber>,
    pub extras: Extras,
}

#[derive(Clone, Debug)]
pub enum RegistryEdit {
    Create(RegistryPatch),
    Update(Number<RegistryEntry>, RegistryPatch),
    Delete(Number<RegistryEntry>),
}

/// A new entry, or a change to one. A field that is left out stays as it is.
#[derive(Clone, Debug, JsonSchema)]
pub struct RegistryPatch {
    #[schemars(with = "Option<String>")]
    pub url: Option<Text>,
    #[schemars(with = "Option<String>")]
    pub name: Nullable<Text>,
    #[schemars(with = "Option<String>")]
    pub namespace: Nullable<OwnerUrl>,
    pub extras: Option<Extras>,
}

impl RegistryEntry {
    /// A final slash makes no difference.
    pub fn key_of(owner: Option<OwnerNumber>, url: &str) -> String {
        format!("{}/{}", owner.map_or(0, Number::get), url.trim_end_matches('/'))
    }
}

impl Resource for RegistryEntry {
    const KIND: Kind = Kind::RegistryEntry;

    fn key(&self) -> Cow<'_, str> {
        Self::key_of(self.owner, &self.url).into()
    }
}

fn canonical_url(text: &str) -> Result<Text, String> {
    match System::parse(text)? {
        System { url, version: None } if !url.starts_with('/') => Ok(url),
        _ => Err(format!("{} is not a canonical URL without a version.", quoted(text))),
    }
}

impl RegistryPatch {
    pub fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let patch = Self {
            url: fields.optional("url", |value| canonical_url(&text_of(value)?)),
            name: fields.nullable("name", text_of),
            namespace: fields
                .nullable("namespace", |value| OwnerUrl::parse_namespace(&text_of(value)?))
                .map(Option::flatten),
            extras: Extras::read(&mut fields),
        };
        fields.finish(patch)
    }
}
