//! The one form of every write. A REST call, an action of a mutation and an import line all become an `Action`.

use schemars::JsonSchema;

use crate::{
    Code, Error, ExtraEdit, LabelKind, Mnemonic, OwnerKind, OwnerUrl, RepoKind, RepoUrl, Result, Text, VersionId,
    cloning::Cloning,
    collection::ReferenceEdit,
    concept::ConceptPatch,
    expansion::ExpansionEdit,
    input::{Fields, Object, quoted},
    label::LabelPatch,
    mapping::MappingPatch,
    owner::OwnerPatch,
    registry::RegistryEdit,
    repo::RepoPatch,
    version::VersionPatch,
};

#[derive(Clone, Debug)]
pub enum Action {
    Owner(OwnerKind, Edit<OwnerPatch>),
    /// Lets a deactivated user in again.
    Reactivate(Mnemonic),
    /// Removes a user for good, where `Edit::Delete` only deactivates.
    Erase(Mnemonic),
    Membership {
        org: Mnemonic,
        user: Mnemonic,
        is_member: bool,
    },
    Repo(OwnerUrl, RepoKind, Edit<RepoPatch>),
    Version(RepoUrl, Edit<VersionPatch, VersionId>),
    Concept(RepoUrl, Box<ContentEdit<ConceptPatch>>),
    Label {
        source: RepoUrl,
        concept: Code,
        kind: LabelKind,
        edit: LabelEdit,
    },
    Mapping(RepoUrl, Box<ContentEdit<MappingPatch>>),
    References(RepoUrl, ReferenceEdit),
    /// Of a collection's version, which may be HEAD.
    Expansion(RepoUrl, VersionId, ExpansionEdit),
    /// Into this source.
    Clone(RepoUrl, Box<Cloning>),
    /// In an owner's URL registry, or else in the server's.
    Registry(Option<OwnerUrl>, RegistryEdit),
}

impl Action {
    /// The repository whose content it changes.
    pub fn content_of(&self) -> Option<&RepoUrl> {
        match self {
            Self::Concept(url, _)
            | Self::Label { source: url, .. }
            | Self::Mapping(url, _)
            | Self::References(url, _)
            | Self::Clone(url, _) => Some(url),
            _ => None,
        }
    }
}

/// How a patch meets a resource that may exist already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Fails if it exists.
    Create,
    /// Fails if it does not.
    Update,
    CreateOrUpdate,
    /// Leaves it alone if it exists.
    CreateIfAbsent,
}

/// A change to an owner, a repository or a version.
#[derive(Clone, Debug)]
pub enum Edit<P, Id = Mnemonic> {
    /// The patch holds the id.
    Save(Mode, Box<P>),
    Update(Id, Box<P>),
    Extra(Id, ExtraEdit),
    Delete(Id),
}

/// A change to a concept or a mapping.
#[derive(Clone, Debug)]
pub enum ContentEdit<P> {
    /// The patch holds the id, or else the source assigns one.
    Save(Mode, P),
    Update(Code, P),
    Extra(Code, ExtraEdit),
    Retire(Code, Reason),
    /// Retires what the patch identifies. Finding it retired already is no error, so that a file can be run again.
    RetireMatching(P),
    Reactivate(Code, Reason),
    /// Removes it from HEAD and frees its id.
    Erase(Code),
}

#[derive(Clone, Debug)]
pub enum LabelEdit {
    /// With the comment for the concept's history, as `Update` has.
    Add(LabelPatch, Option<Text>),
    Update(Text, LabelPatch, Option<Text>),
    Retire(Text, Reason),
}

impl LabelEdit {
    pub fn add(kind: LabelKind, body: &Object) -> Result<Self> {
        let comment = Reason::read(body)?.comment;
        Ok(Self::Add(LabelPatch::read_whole(kind, body)?, comment))
    }

    pub fn update(kind: LabelKind, id: &str, body: &Object) -> Result<Self> {
        let comment = Reason::read(body)?.comment;
        Ok(Self::Update(id.into(), LabelPatch::read(kind, body)?, comment))
    }

    pub fn retire(id: &str, body: &Object) -> Result<Self> {
        Ok(Self::Retire(id.into(), Reason::read(body)?))
    }
}

/// Why something is retired or reactivated.
#[derive(Clone, Debug, Default, JsonSchema)]
pub struct Reason {
    #[schemars(rename = "update_comment", with = "Option<String>")]
    pub comment: Option<Text>,
    #[schemars(with = "Option<String>")]
    pub retire_reason: Option<Text>,
}

impl Reason {
    pub fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let reason = Self { comment: read_comment(&mut fields), retire_reason: fields.text("retire_reason") };
        fields.finish(reason)
    }
}

pub(crate) fn read_comment(fields: &mut Fields) -> Option<Text> {
    fields.text("update_comment").or_else(|| fields.text("comment"))
}

/// An update may repeat the id, but not change it.
pub(crate) fn keep_id(field: &str, current: &str, given: Option<&str>) -> Result<()> {
    match given {
        Some(given) if given != current && crate::lookalike::clean(given) != current => Err(Error::invalid(
            field,
            format!("An id cannot change, here from {} to {}.", quoted(current), quoted(given)),
        )),
        _ => Ok(()),
    }
}

/// What an action did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Created,
    Updated,
    /// The update would have changed nothing, so there is no new revision.
    Unchanged,
    /// `Mode::CreateIfAbsent` found it there.
    Exists,
    /// Retired, deactivated or erased.
    Deleted,
}
