//! What an import line asks for, as the same `Action` that a request would make.

use serde_json::Value;
use termvault_model::{
    Action, Error, Mnemonic, OwnerKind, OwnerUrl, RepoKind, RepoUrl, Result, VersionId,
    action::{ContentEdit, Edit, Mode},
    collection::{ReferenceEdit, ReferenceOptions},
    concept::ConceptPatch,
    input::{Fields, Object, choice_of, quoted, require_all, required, same_word, text_of},
    mapping::MappingPatch,
    owner::OwnerPatch,
    repo::RepoPatch,
    version::VersionPatch,
};

/// What a line's `type` may be.
pub(crate) const TYPES: [&str; 11] = [
    "Organization",
    "Source",
    "Collection",
    "Concept",
    "Mapping",
    "External Mapping",
    "Reference",
    "Source Version",
    "Collection Version",
    "Concept Copy",
    "Mapping Copy",
];

/// Beyond OCL's directives: leaves a resource alone if it exists. An export's owner needs it.
pub(crate) const CREATE_IF_ABSENT: &str = "CREATE_IF_ABSENT";
/// Beyond OCL's fields: marks a concept's line whose names, descriptions and attributes join those that it has.
pub(crate) const PARTIAL: &str = "__partial";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Directive {
    Save(Mode),
    Delete,
    DeleteIfExists,
    Skip,
}

/// Whether a field's value says nothing.
pub(crate) fn is_blank(value: &Value) -> bool {
    match value {
        Value::Null => true,
        Value::String(text) => text.is_empty(),
        Value::Array(items) => items.is_empty(),
        Value::Object(fields) => fields.is_empty(),
        Value::Bool(_) | Value::Number(_) => false,
    }
}

pub(crate) fn type_of(line: &Object) -> Option<&'static str> {
    type_named(line.get("type").or_else(|| line.get("resource_type"))?.as_str()?)
        .map(|name| name.trim_start_matches("External "))
}

pub(crate) fn directive(line: &Object, update_if_exists: bool) -> Result<Directive> {
    let default = Directive::Save(if update_if_exists { Mode::CreateOrUpdate } else { Mode::CreateIfAbsent });
    let choices = [
        ("CREATE_OR_UPDATE", default),
        ("CREATE", Directive::Save(Mode::Create)),
        ("UPDATE", Directive::Save(Mode::Update)),
        ("DELETE", Directive::Delete),
        ("DELETE_IF_EXISTS", Directive::DeleteIfExists),
        ("SKIP", Directive::Skip),
        (CREATE_IF_ABSENT, Directive::Save(Mode::CreateIfAbsent)),
    ];
    // Only a statement can store a collection's copy of a concept or mapping.
    if type_of(line).is_some_and(|name| name.ends_with(" Copy")) {
        return Ok(Directive::Skip);
    }
    let mut fields = Fields::new(line);
    let given = fields.optional("__action", |value| choice_of(value, &choices));
    fields.finish(given.unwrap_or(default))
}

pub(crate) fn owner_of(line: &Object) -> Result<OwnerUrl> {
    let mut fields = Fields::new(line);
    let id = fields.mnemonic("owner").or_else(|| fields.mnemonic("owner_id"));
    let kind =
        fields.optional("owner_type", |value| parse_owner_kind(&text_of(value)?)).unwrap_or(OwnerKind::Organization);
    Ok(OwnerUrl { kind, id: required("owner", fields.finish(id)?)? })
}

/// The repository that a line's content or version belongs to: by `source_url` or `collection_url`, or by owner and id.
pub(crate) fn repo_of(line: &Object, kind: RepoKind) -> Result<RepoUrl> {
    let mut fields = Fields::new(line);
    let parse = |value: &Value| {
        let text = text_of(value)?;
        let url = RepoUrl::parse_versioned(&text)
            .filter(|(url, version)| url.kind == kind && version.as_deref().is_none_or(|id| id == "HEAD"));
        url.map(|(url, _)| url).ok_or_else(|| format!("{} is not the URL of a {}.", quoted(&text), kind.noun()))
    };
    match fields.mnemonic(kind.noun()) {
        Some(id) if line.contains_key("owner") || line.contains_key("owner_id") => {
            Ok(RepoUrl { owner: owner_of(line)?, kind, id })
        }
        id => {
            let url = fields.optional(if kind == RepoKind::Source { "source_url" } else { "collection_url" }, parse);
            let url = fields.finish(url)?;
            require_all(&[
                ("owner", url.is_some() || line.contains_key("owner")),
                (kind.noun(), url.is_some() || id.is_some()),
            ])?;
            required("owner", url)
        }
    }
}

pub(crate) fn concept_patch(line: &Object) -> Result<ConceptPatch> {
    let mut fields = Fields::new(line);
    let is_partial = fields.flag(PARTIAL).unwrap_or(false);
    let patch = fields.finish(ConceptPatch::read(line)?)?;
    Ok(if is_partial { ConceptPatch { is_partial, ..patch } } else { patch.replacing() })
}

/// `mode` is `None` for a deletion.
pub(crate) fn action(line: &Object, mode: Option<Mode>) -> Result<Action> {
    fn edit<P, Id>(
        line: &Object,
        mode: Option<Mode>,
        parse_id: fn(&str) -> Result<Id, String>,
        read: impl FnOnce() -> Result<P>,
    ) -> Result<Edit<P, Id>> {
        let Some(mode) = mode else {
            let mut fields = Fields::new(line);
            let id = fields.optional("id", |value| parse_id(text_of(value)?.trim()));
            return Ok(Edit::Delete(required("id", fields.finish(id)?)?));
        };
        Ok(Edit::Save(mode, Box::new(read()?)))
    }
    fn content<P>(mode: Option<Mode>, patch: P) -> Box<ContentEdit<P>> {
        Box::new(match mode {
            Some(mode) => ContentEdit::Save(mode, patch),
            None => ContentEdit::RetireMatching(patch),
        })
    }
    let repo = |kind| {
        Ok(Action::Repo(owner_of(line)?, kind, edit(line, mode, Mnemonic::parse, || RepoPatch::read(kind, line))?))
    };
    let version = |kind| {
        Ok(Action::Version(repo_of(line, kind)?, edit(line, mode, VersionId::parse, || VersionPatch::read(line))?))
    };
    match type_of(line) {
        Some("Organization") => Ok(Action::Owner(
            OwnerKind::Organization,
            edit(line, mode, Mnemonic::parse, || OwnerPatch::read(OwnerKind::Organization, line))?,
        )),
        Some("Source") => repo(RepoKind::Source),
        Some("Collection") => repo(RepoKind::Collection),
        Some("Source Version") => version(RepoKind::Source),
        Some("Collection Version") => version(RepoKind::Collection),
        Some("Concept") => Ok(Action::Concept(repo_of(line, RepoKind::Source)?, content(mode, concept_patch(line)?))),
        Some("Mapping") => Ok(Action::Mapping(
            repo_of(line, RepoKind::Source)?,
            content(mode, MappingPatch::read(line)?.following_concept_urls()),
        )),
        Some(_) => {
            let edit = if mode.is_some() {
                ReferenceEdit::add(&Value::Object(line.clone()), &ReferenceOptions::default())
            } else {
                ReferenceEdit::remove(line)
            };
            Ok(Action::References(repo_of(line, RepoKind::Collection)?, edit?))
        }
        None => {
            let given =
                text_of(required("type", line.get("type").filter(|value| !value.is_null()))?).unwrap_or_default();
            let known =
                "Organization, Source, Collection, Concept, Mapping, Reference, Source Version or Collection Version";
            Err(Error::invalid("type", format!("Expected {known}, not {}.", quoted(&given))))
        }
    }
}

pub(crate) fn type_named(text: &str) -> Option<&'static str> {
    let text = if same_word(text.trim(), "Organisation") { "Organization" } else { text.trim() };
    TYPES.into_iter().find(|name| same_word(text, name))
}

pub(crate) fn parse_owner_kind(text: &str) -> Result<OwnerKind, String> {
    let kinds = [OwnerKind::Organization, OwnerKind::User].map(|kind| (kind.name(), kind));
    choice_of(&text.to_lowercase().replace("organisation", "organization").into(), &kinds)
}
