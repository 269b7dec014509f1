//! Lists and makes versions, and tells whether one is being exported.

use termvault_http::{Call, Reply};
use termvault_model::{
    Action, Result, Row, Version,
    action::{Edit, Mode},
    version::{HEAD, VersionPatch},
};
use termvault_service::{Repository, Right};

use super::summary;
use crate::{
    exports, wire,
    writes::{self, Shape},
};

pub(crate) async fn list(call: Call) -> Result<Reply> {
    let repo = call.repo(Right::Read)?;
    let head = repo.as_row(Version::head(repo.number(), &repo.row));
    listed(&call, &repo, call.snapshot.versions(&repo).into_iter().cloned().chain([head]).collect()).await
}

/// A version's parent is the one that it names as such, or else the one before it.
pub(crate) async fn children(call: Call) -> Result<Reply> {
    let repo = call.repo(Right::Read)?;
    let all = call.snapshot.versions(&repo);
    let is_child = |(index, version): &(usize, &&Row<Version>)| {
        let parent =
            version.parent.as_ref().or(version.follows.as_ref()).or(all.get(index + 1).map(|before| &before.id));
        parent.map(|id| id.as_str()) == Some(repo.version_id())
    };
    listed(&call, &repo, all.iter().enumerate().filter(is_child).map(|(_, version)| (*version).clone()).collect()).await
}

async fn listed(call: &Call, repo: &Repository, mut versions: Vec<Row<Version>>) -> Result<Reply> {
    let building = call.snapshot.building(repo).await?;
    let is_processing = |version: &Row<Version>| building.iter().any(|export| export.version == version.number);
    if let Some(wanted) = call.params.optional_flag("processing")? {
        versions.retain(|version| is_processing(version) == wanted);
    }
    let listing = call.snapshot.list(versions.into_iter().collect(), call.list_request()?).await?;
    let mut page = call.begin_page(&listing)?;
    for version in &listing.items {
        let at = repo.at(Some(version.clone()).filter(|version| version.id.as_str() != HEAD));
        let mut item = wire::version(&call.snapshot, &at, call.form()?, is_processing(version));
        summary::embed(call, &at, &mut item).await?;
        page.push(item)?;
    }
    page.finish()
}

pub(crate) async fn create(call: Call) -> Result<Reply> {
    let url = call.repo(Right::Administer)?.url;
    let patch = VersionPatch::read(&call.object()?)?;
    writes::apply(&call, Action::Version(url, Edit::Save(Mode::Create, Box::new(patch))), Shape::Created).await
}

async fn build_of(call: &Call, repo: &Repository) -> Result<Option<termvault_service::exports::Export>> {
    let number = repo.version.as_ref().map_or(repo.number(), |version| version.number);
    Ok(call.snapshot.building(repo).await?.into_iter().find(|export| export.version == number))
}

pub(crate) async fn processing(call: Call) -> Result<Reply> {
    let repo = call.repo(Right::Read)?;
    let build = exports::after_short_wait(&repo, || build_of(&call, &repo)).await?;
    Ok(Reply::text(if build.is_some() { "True" } else { "False" }))
}

pub(crate) async fn clear_processing(call: Call) -> Result<Reply> {
    if let Some(build) = build_of(&call, &call.repo(Right::Administer)?).await? {
        build.forget(&call.app.store).await?;
    }
    Ok(Reply::empty(200))
}
