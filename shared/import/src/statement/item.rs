//! One line of a statement, as the resource that it states.

use serde_json::Value;
use termvault_model::{
    Concept, Error, Mapping, Reference, RepoKind, RepoUrl, Resource, Result, Text, Version,
    exported::{Home, read_concept, read_mapping, read_reference},
    input::{Fields, Object, number_of, required},
    repo::RepoPatch,
    version::VersionPatch,
};

use super::COPIED_VERSION;
use crate::{fingerprint::fingerprint, line};

#[derive(Clone, Debug)]
pub(crate) enum StatedItem {
    Owner,
    Repo(Box<RepoPatch>),
    Concept(Stated<Concept>),
    Mapping(Stated<Mapping>),
    Reference(Stated<Reference>),
    Version(Box<VersionPatch>),
}

#[derive(Clone, Debug)]
pub(crate) struct Stated<T> {
    pub(crate) body: T,
    pub(crate) comment: Option<Text>,
    /// For a collection's concept or mapping: its source.
    pub(crate) copy_of: Option<RepoUrl>,
    /// And the `version` that the other server gave it.
    pub(crate) version: Option<u64>,
}

impl<T: Resource> Stated<T> {
    fn new(line: &Object, body: T, copy_of: Option<RepoUrl>) -> Result<Self> {
        let mut fields = Fields::new(line);
        let comment = fields.text("update_comment");
        let version = fields.optional(COPIED_VERSION, |value| number_of(value, "a whole number"));
        fields.finish(Self { body, comment, copy_of, version })
    }
}

/// Tells a resource from all others in its ledger.
pub(crate) fn key_of<T: Resource>(key: &str) -> u64 {
    fingerprint(&[&(T::KIND as u8).to_string(), key])
}

/// A table gives a reference's expression as a list of one.
fn with_expression(line: &Object) -> Object {
    let mut line = line.clone();
    if let Some([only]) = line.get("data").and_then(|data| data["expressions"].as_array()).map(Vec::as_slice) {
        let only: Value = only.clone();
        line.entry("expression").or_insert(only);
    }
    line
}

impl StatedItem {
    /// `home` is the repository that the statement is about.
    pub(crate) fn read(line: &Object, home: Home) -> Result<Self> {
        let source = || line::repo_of(line, RepoKind::Source);
        match (line::type_of(line).unwrap_or_default(), home.url.kind) {
            ("Organization", _) => Ok(Self::Owner),
            (name, kind) if name == kind.name() => Ok(Self::Repo(Box::new(RepoPatch::read(kind, line)?))),
            ("Concept", RepoKind::Source) if source()? == *home.url => {
                Stated::new(line, read_concept(line, home.url)?, None).map(Self::Concept)
            }
            ("Mapping", RepoKind::Source) if source()? == *home.url => {
                Stated::new(line, read_mapping(line, home)?, None).map(Self::Mapping)
            }
            ("Concept Copy", RepoKind::Collection) => {
                let source = source()?;
                Stated::new(line, read_concept(line, &source)?, Some(source)).map(Self::Concept)
            }
            ("Mapping Copy", RepoKind::Collection) => {
                let source = source()?;
                let mapping = read_mapping(line, Home { url: &source, canonical_url: None })?;
                Stated::new(line, mapping, Some(source)).map(Self::Mapping)
            }
            ("Reference", RepoKind::Collection) if line::repo_of(line, RepoKind::Collection)? == *home.url => {
                Stated::new(line, read_reference(&with_expression(line))?, None).map(Self::Reference)
            }
            (name, kind) if name.ends_with(" Version") && line::repo_of(line, kind)? == *home.url => {
                let other_id = |error: Error| error.and("detail", "Give the version another id with --as-version.");
                let patch = VersionPatch::read(line).map_err(other_id)?;
                Version::check_id(required("id", patch.id.as_ref())?).map_err(other_id)?;
                Ok(Self::Version(Box::new(patch)))
            }
            _ => Err(Error::invalid("type", format!("This line is no part of {}.", home.url))),
        }
    }
}
