//! The options `into` and `create`: they send a file's content to one repository, and make repositories that are absent.

use std::{collections::HashSet, ops::ControlFlow};

use serde_json::{Value, json};
use termvault_model::{Mnemonic, OwnerKind, RepoKind, RepoUrl, input::Object};

use super::{Create, Options};
use crate::{
    fingerprint::fingerprint,
    line,
    line::CREATE_IF_ABSENT,
    notes::Notes,
    read::lines::{Emit, Line},
};

/// The fields that may hold URLs within a line's own source.
const URL_FIELDS: [&str; 6] = [
    "parent_concept_urls",
    "parent_concept_url",
    "from_concept_url",
    "to_concept_url",
    "from_source_url",
    "to_source_url",
];

pub(super) struct Targeting<'a> {
    options: &'a Options,
    locale: Option<String>,
    /// The fingerprints of their URLs, since every line may name another repository.
    made: HashSet<u64>,
    notes: Notes,
}

fn belongs_in(object: &Object, kind: RepoKind) -> bool {
    match kind {
        RepoKind::Source => matches!(line::type_of(object), Some("Concept" | "Mapping" | "Source Version")),
        RepoKind::Collection => matches!(line::type_of(object), Some("Reference" | "Collection Version")),
    }
}

/// The repository of this kind that a line's content or version goes into.
pub(super) fn home_of(object: &Object, kind: RepoKind) -> Option<RepoUrl> {
    belongs_in(object, kind).then(|| line::repo_of(object, kind).ok())?
}

pub(super) fn repository_made_by(object: &Object) -> Option<RepoUrl> {
    let kind = match line::type_of(object)? {
        "Source" => RepoKind::Source,
        "Collection" => RepoKind::Collection,
        _ => return None,
    };
    let id = Mnemonic::parse(object.get("id")?.as_str()?).ok()?;
    Some(RepoUrl { owner: line::owner_of(object).ok()?, kind, id })
}

fn fingerprint_of(url: &RepoUrl) -> u64 {
    fingerprint(&[&url.to_string()])
}

fn move_urls(value: &mut Value, from: &str, to: &str) {
    match value {
        Value::Array(urls) => urls.iter_mut().for_each(|url| move_urls(url, from, to)),
        Value::String(url) if url.starts_with(from) => url.replace_range(..from.len(), to),
        _ => {}
    }
}

impl<'a> Targeting<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self { options, locale: options.locale(), made: HashSet::new(), notes: Notes::default() }
    }

    pub(super) fn pass(&mut self, mut line: Line, emit: Emit) -> ControlFlow<()> {
        if let Ok(object) = &mut line.value {
            if let Some(into) = self.options.into.as_ref().filter(|into| belongs_in(object, into.kind)) {
                self.redirect(line.number, object, into);
            }
            if self.options.create != Create::Nothing {
                for creation in self.creations_before(object) {
                    emit(Line { number: line.number, value: Ok(creation) })?;
                }
            }
        }
        emit(line)
    }

    fn redirect(&mut self, number: u64, object: &mut Object, into: &RepoUrl) {
        match line::repo_of(object, into.kind) {
            Ok(named) if named == *into => return,
            Ok(named) => {
                self.notes.add(&format!("Lines that name {named} went into {into}"), || format!("line {number}"));
                let from = named.to_string();
                let to = into.to_string();
                for field in URL_FIELDS {
                    object.get_mut(field).into_iter().for_each(|urls| move_urls(urls, &from, &to));
                }
            }
            Err(_) => {}
        }
        for field in ["owner_id", "source_url", "collection_url"] {
            object.shift_remove(field);
        }
        object.insert("owner".into(), into.owner.id.as_str().into());
        object.insert("owner_type".into(), into.owner.kind.name().into());
        object.insert(into.kind.noun().into(), into.id.as_str().into());
    }

    /// The lines that make the repository which `object` is the first to need.
    fn creations_before(&mut self, object: &Object) -> Vec<Object> {
        self.made.extend(repository_made_by(object).as_ref().map(fingerprint_of));
        let home = home_of(object, RepoKind::Source).or_else(|| home_of(object, RepoKind::Collection));
        let Some(url) = home.filter(|url| self.made.insert(fingerprint_of(url))) else { return Vec::new() };
        let owner = url.owner.id.as_str();
        let mut lines = Vec::new();
        if self.options.create == Create::RepositoryAndOwner && url.owner.kind == OwnerKind::Organization {
            lines.push(json!({"type": "Organization", "__action": CREATE_IF_ABSENT, "id": owner, "name": owner}));
        }
        lines.push(json!({
            "type": url.kind.name(), "__action": CREATE_IF_ABSENT, "id": url.id.as_str(), "name": url.id.as_str(),
            "owner": owner, "owner_type": url.owner.kind.name(), "default_locale": self.locale.as_deref().unwrap_or("en"),
        }));
        lines.iter().filter_map(Value::as_object).cloned().collect()
    }

    pub(super) fn into_warnings(self) -> impl Iterator<Item = String> {
        self.notes.into_warnings()
    }
}
