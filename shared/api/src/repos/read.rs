//! Reads a repository or a version, with its content if that is asked for.

use http::StatusCode;
use schemars::{JsonSchema, SchemaGenerator};
use serde::Deserialize;
use termvault_http::{Call, Reply, ReplyDescription, Respond, reply::ZIP};
use termvault_model::Result;
use termvault_service::Right;

use super::versions::build_of;
use crate::{
    content::embedded::{self, ContentParams, WithContent},
    wire::{Form, RepoOrVersion, RepoReply, Totals, VersionReply},
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RepoParams {
    /// Adds how much it holds.
    include_summary: bool,
    content: ContentParams,
}

pub(crate) struct RepoDocument(Reply);

impl Respond for RepoDocument {
    fn respond(self) -> Result<Reply> {
        Ok(self.0)
    }

    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![
            ReplyDescription::json::<WithContent<VersionReply>>(StatusCode::OK, schemas),
            ReplyDescription::json::<WithContent<RepoReply>>(StatusCode::OK, schemas),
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
    embedded::write(&call, &params.content, &repo, &head).await.map(RepoDocument)
}
