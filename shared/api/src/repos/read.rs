//! Reads a repository or a version, with its content if that is asked for.

use std::sync::Arc;

use http::StatusCode;
use schemars::{JsonSchema, SchemaGenerator};
use serde::{Deserialize, Serialize};
use termvault_http::{Call, Reply, ReplyDescription, Respond, reply::ZIP};
use termvault_model::{Concept, Error, Reference, Result, Row, limits};
use termvault_service::{Found, Repository, Right, Snapshot};

use super::versions::build_of;
use crate::{
    content::{
        embedded::{self, ContentParams, WithContent},
        shown::Shown,
    },
    wire::{ConceptReply, Form, ReferenceReply, RepoOrVersion, RepoReply, Totals, VersionReply},
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RepoParams {
    /// Adds how much it holds.
    include_summary: bool,
    /// Adds the concept that a source names as its `hierarchy_root_url`.
    include_hierarchy_root: bool,
    /// Adds a collection's references.
    include_references: bool,
    content: ContentParams,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Whole{T}")]
struct Whole<T> {
    #[serde(flatten)]
    head: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    hierarchy_root: Option<Option<ConceptReply>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    references: Option<Vec<ReferenceReply>>,
}

pub(crate) struct RepoDocument(Reply);

impl Respond for RepoDocument {
    fn respond(self) -> Result<Reply> {
        Ok(self.0)
    }

    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![
            ReplyDescription::json::<WithContent<Whole<VersionReply>>>(StatusCode::OK, schemas),
            ReplyDescription::json::<WithContent<Whole<RepoReply>>>(StatusCode::OK, schemas),
            ReplyDescription::file(ZIP),
        ]
    }
}

pub(crate) async fn read(call: Call, params: RepoParams) -> Result<RepoDocument> {
    let snapshot = &call.snapshot;
    let repo = call.repo(Right::Read)?;
    let mut head = if repo.version.is_some() {
        let is_processing = build_of(&call, &repo).await?.is_some();
        RepoOrVersion::Version(Box::new(VersionReply::new(snapshot, &repo, Form::Detail, is_processing)))
    } else {
        let reply = RepoReply::counted(snapshot, &repo).await?;
        let is_named = call.raw_segment("version").is_some();
        RepoOrVersion::Repo(Box::new(if is_named { reply.named_as_version() } else { reply }))
    };
    head.set_summary(Totals::if_wanted(params.include_summary, snapshot, &repo).await?);
    let mut whole = Whole { head, hierarchy_root: None, references: None };
    if params.include_hierarchy_root && repo.is_source() {
        whole.hierarchy_root = Some(hierarchy_root(snapshot, &repo).await?);
    }
    if params.include_references && !repo.is_source() {
        whole.references = Some(references(snapshot, &repo).await?);
    }
    embedded::write(&call, &params.content, &repo, &whole).await.map(RepoDocument)
}

async fn hierarchy_root(snapshot: &Snapshot, repo: &Repository) -> Result<Option<ConceptReply>> {
    let Some(code) = &repo.settings().hierarchy_root else { return Ok(None) };
    let source = Arc::new(snapshot.source(repo).await?);
    let root = Vec::from_iter(source.get(code).await?.map(|row| Found { source: source.clone(), row }));
    Ok(Concept::show(snapshot, &root, Form::Detail).await?.pop())
}

async fn references(snapshot: &Snapshot, collection: &Repository) -> Result<Vec<ReferenceReply>> {
    let visible = snapshot.visible_references(collection).await?;
    if visible.len() > limits::EMBEDDED_REFERENCES {
        let message =
            format!("A reply embeds at most {} references. Read references/ in pages.", limits::EMBEDDED_REFERENCES);
        return Err(Error::invalid("includeReferences", message));
    }
    let counts = snapshot.contents_or_none(collection).await?.reference_counts();
    let reply = |row: &Row<Reference>| {
        ReferenceReply::new(collection, row, counts.get(&row.number).copied().unwrap_or_default(), Form::List)
    };
    Ok(visible.iter().rev().map(reply).collect())
}
