//! Lists and makes versions, and tells whether one is being exported.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Created, Empty, List, NoParams, PlainText, SearchedListParams};
use termvault_model::{
    Action, Result, Row, Version,
    action::{Edit, Mode},
    version::VersionPatch,
};
use termvault_service::{Repository, Right, exports::Export};

use crate::{
    exports::waiting::after_short_wait,
    wire::{Totals, VersionReply},
    writes,
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct VersionListParams {
    searched: SearchedListParams<Version>,
    /// Lists only those whose export is being built, or only the others.
    processing: Option<bool>,
    /// Adds how much each holds.
    include_summary: bool,
}

pub(crate) async fn list(call: Call, params: VersionListParams) -> Result<List<VersionReply>> {
    let repo = call.repo(Right::Read)?;
    let head = repo.as_row(Version::head(repo.number(), &repo.row));
    listed(&call, &params, &repo, call.snapshot.versions(&repo).into_iter().cloned().chain([head]).collect()).await
}

/// A version's parent is the one that it names as such, or else the one before it.
pub(crate) async fn children(call: Call, params: VersionListParams) -> Result<List<VersionReply>> {
    let repo = call.repo(Right::Read)?;
    let all = call.snapshot.versions(&repo);
    let mut children = Vec::new();
    for (index, version) in all.iter().enumerate() {
        let before = all.get(index + 1).map(|before| &before.id);
        let parent = version.parent.as_ref().or(version.follows.as_ref()).or(before);
        if parent.is_some_and(|id| id.as_str() == repo.version_id()) {
            children.push(Row::clone(version));
        }
    }
    listed(&call, &params, &repo, children).await
}

async fn listed(
    call: &Call,
    params: &VersionListParams,
    repo: &Repository,
    mut versions: Vec<Row<Version>>,
) -> Result<List<VersionReply>> {
    let snapshot = &call.snapshot;
    let building = snapshot.building(repo).await?;
    let is_processing = |version: &Row<Version>| building.iter().any(|export| export.version == version.number);
    if let Some(wanted) = params.processing {
        versions.retain(|version| is_processing(version) == wanted);
    }
    let listing = snapshot.list(versions.into_iter().collect(), params.searched.request(call)?).await?;
    let mut page = params.searched.begin_page(call, &listing)?;
    for version in &listing.items {
        let at = repo.at(Some(version.clone()).filter(|version| !version.is_head()));
        let mut reply = VersionReply::new(snapshot, &at, params.searched.list.form(), is_processing(version));
        reply.summary = Totals::if_wanted(params.include_summary, snapshot, &at).await?;
        page.push(reply)?;
    }
    page.finish()
}

pub(crate) async fn create(call: Call, _: NoParams) -> Result<Created<VersionReply>> {
    let url = call.repo(Right::Administer)?.url;
    let patch = VersionPatch::read(&call.object()?)?;
    writes::create(&call, Action::Version(url, Edit::Save(Mode::Create, Box::new(patch)))).await
}

/// The version's export, while it is being built.
pub(super) async fn build_of(call: &Call, repo: &Repository) -> Result<Option<Export>> {
    Ok(call.snapshot.building(repo).await?.into_iter().find(|export| export.version == repo.version_number()))
}

pub(crate) async fn processing(call: Call, _: NoParams) -> Result<PlainText> {
    let repo = call.repo(Right::Read)?;
    let build = after_short_wait(&repo, || build_of(&call, &repo)).await?;
    Ok(PlainText(if build.is_some() { "True" } else { "False" }.into()))
}

pub(crate) async fn clear_processing(call: Call, _: NoParams) -> Result<Empty<200>> {
    if let Some(build) = build_of(&call, &call.repo(Right::Administer)?).await? {
        build.forget(&call.app.store).await?;
    }
    Ok(Empty)
}
