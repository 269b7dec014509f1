//! The versions of sources and collections.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use termvault_http::ListItem;
use termvault_model::{Revision, Row, Version, VersionId};
use termvault_service::{Repository, Snapshot};

use super::{
    Form, RepoReply, Totals,
    repo::{ActiveCounts, RepoFields},
    shared::Stamps,
};

/// A version of a source or a collection, which may be HEAD.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Version")]
pub(crate) struct VersionReply {
    #[serde(flatten)]
    fields: RepoFields,
    pub(crate) version_url: String,
    previous_version_url: Option<String>,
    released: bool,
    retired: bool,
    /// Whether its export is being built.
    is_processing: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    autoexpand: Option<bool>,
    #[serde(flatten)]
    detail: Option<VersionDetail>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) summary: Option<Totals>,
}

#[derive(Serialize, JsonSchema)]
struct VersionDetail {
    #[serde(flatten)]
    counts: Option<ActiveCounts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source_url: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    collection_url: Option<String>,
    root_version_url: Option<String>,
    parent_version_url: Option<String>,
    _ocl_processing: bool,
    external_exports: Vec<Value>,
    /// The source as it stood.
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<Box<RepoReply>>,
    /// The collection as it stood.
    #[serde(skip_serializing_if = "Option::is_none")]
    collection: Option<Box<RepoReply>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum RepoOrVersion {
    Version(Box<VersionReply>),
    Repo(Box<RepoReply>),
}

/// A repository's versions, newest first.
struct Lineage<'a> {
    repo: &'a Repository,
    all: Vec<&'a Row<Version>>,
}

impl Lineage<'_> {
    /// `None` unless such a version exists.
    fn url_of(&self, id: Option<&VersionId>) -> Option<String> {
        id.filter(|id| self.all.iter().any(|other| other.id == **id)).map(|id| self.repo.url.version(id))
    }

    /// The one that it names, or else the one before it, or else the repository.
    fn previous_url(&self, version: &Row<Version>) -> String {
        let before = self.all.iter().skip_while(|other| other.number != version.number).nth(1);
        let url = self.url_of(version.follows.as_ref()).or(self.url_of(before.map(|before| &before.id)));
        url.unwrap_or_else(|| self.repo.url.to_string())
    }
}

impl VersionReply {
    pub(crate) fn new(snapshot: &Snapshot, at: &Repository, form: Form, is_processing: bool) -> Self {
        let stored = at.stored_version();
        let lineage = Lineage { repo: at, all: snapshot.versions(at) };
        Self {
            fields: fields_of(at, form),
            version_url: at.version_url(),
            previous_version_url: stored.map(|version| lineage.previous_url(version)),
            released: stored.is_some_and(|version| version.released),
            retired: stored.is_some_and(|version| version.retired),
            is_processing,
            autoexpand: (!at.is_source()).then(|| !at.expanding().lacks_automatic),
            detail: (form == Form::Detail).then(|| VersionDetail::new(&lineage, is_processing)),
            summary: None,
        }
    }
}

/// The repository's fields, with the version's own id and stamps.
fn fields_of(at: &Repository, form: Form) -> RepoFields {
    let mut fields = RepoFields::new(at, form);
    fields.identity.r#type.push_str(" Version");
    fields.identity.id = at.version_id().into();
    let Some(version) = at.stored_version() else { return fields };
    fields.created_at = version.created.at.to_string();
    fields.updated_at = version.updated.at.to_string();
    if let Some(detail) = &mut fields.detail {
        detail.stamps = Stamps::of(version);
        detail.uuid = version.number.to_string();
    }
    fields
}

/// The repository as it stood. Later edits of HEAD must not show in it.
fn frozen(at: &Repository) -> Repository {
    let updated = match at.stored_version() {
        // A version of format 1, which has no `heads`, showed HEAD's stamp. It does so until HEAD is edited again.
        Some(version) if version.heads.is_some() || version.created.at < at.row.updated.at => &version.created,
        _ => &at.row.updated,
    };
    let row = Revision { body: at.settings().clone(), updated: updated.clone(), ..Revision::clone(&at.row) };
    Repository { row: Arc::new(row), ..at.at(None) }
}

impl VersionDetail {
    fn new(lineage: &Lineage, is_processing: bool) -> Self {
        let at = lineage.repo;
        let is_source = at.is_source();
        let as_it_stood = || Box::new(RepoReply::new(&frozen(at), Form::Detail));
        Self {
            counts: at.version.as_ref().filter(|_| is_source).map(|version| version.counts.into()),
            source_url: is_source.then(|| at.url.to_string()),
            collection_url: (!is_source).then(|| at.url.to_string()),
            root_version_url: lineage.url_of(lineage.all.last().map(|first| &first.id)),
            parent_version_url: lineage.url_of(at.stored_version().and_then(|version| version.parent.as_ref())),
            _ocl_processing: is_processing,
            external_exports: Vec::new(),
            source: is_source.then(as_it_stood),
            collection: (!is_source).then(as_it_stood),
        }
    }
}

impl ListItem for VersionReply {
    fn shown_id(&self) -> Option<&str> {
        Some(&self.fields.identity.id)
    }

    fn shown_name(&self) -> Option<&str> {
        Some(&self.fields.identity.name)
    }
}

impl RepoOrVersion {
    pub(crate) fn listed(snapshot: &Snapshot, repo: &Repository) -> Self {
        match repo.version {
            Some(_) => Self::Version(Box::new(VersionReply::new(snapshot, repo, Form::List, false))),
            None => Self::Repo(Box::new(RepoReply::new(repo, Form::List))),
        }
    }

    pub(crate) fn set_summary(&mut self, summary: Option<Totals>) {
        match self {
            Self::Version(version) => version.summary = summary,
            Self::Repo(repo) => repo.summary = summary,
        }
    }
}
