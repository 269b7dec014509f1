//! Lists repositories: everybody's, one owner's, or those of a user's organizations.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, List, SearchedListParams};
use termvault_model::{
    Concept, ContentKind, ContentUrl, Error, Mapping, OwnerNumber, Repo, RepoKind, Result, Row, query::expected,
};
use termvault_service::{Found, Right, Snapshot};
use termvault_store::{Set, Stored};

use crate::wire::{Form, RepoReply, Totals};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RepoListParams {
    searched: SearchedListParams<Repo>,
    /// Adds how much each holds.
    include_summary: bool,
    /// Lists only the collections that hold the concept or mapping with this URL.
    contains: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct MappedParams {
    list: RepoListParams,
    /// `false` lists the source itself too, if a mapping stays within it.
    exclude_self: Option<bool>,
}

pub(crate) async fn all(call: Call, params: RepoListParams) -> Result<List<RepoReply>> {
    listed(&call, &params, of_kind(&call, |_| true)).await
}

pub(crate) async fn of_owner(call: Call, params: RepoListParams) -> Result<List<RepoReply>> {
    let owner = call.snapshot.owner(&call.owner_url()?)?.number;
    listed(&call, &params, of_kind(&call, |repo| repo.owner == owner)).await
}

pub(crate) async fn of_orgs(call: Call, params: RepoListParams) -> Result<List<RepoReply>> {
    let user = call.snapshot.owner(&call.owner_url()?)?.number;
    let orgs: Vec<OwnerNumber> = call.snapshot.orgs_of(user).iter().map(|org| org.number).collect();
    listed(&call, &params, of_kind(&call, |repo| orgs.contains(&repo.owner))).await
}

pub(crate) async fn mapped(call: Call, params: MappedParams) -> Result<List<RepoReply>> {
    let source = call.repo(Right::Read)?;
    let targets = call.snapshot.targets_of_mappings(&source).await?;
    let is_wanted = |row: &Row<Repo>| {
        targets.iter().any(|target| target.number() == row.number)
            && (row.number != source.number() || params.exclude_self == Some(false))
    };
    listed(&call, &params.list, call.snapshot.repos_where(is_wanted)).await
}

/// The last word of the path is `sources`, `collections`, or `repos` for both.
fn of_kind(call: &Call, is_wanted: impl Fn(&Repo) -> bool) -> Set<Repo> {
    let kind = call.path().rsplit('/').next().and_then(RepoKind::from_segment);
    call.snapshot.repos_where(|repo| kind.is_none_or(|kind| repo.kind == kind) && is_wanted(repo))
}

async fn containing(snapshot: &Snapshot, repos: Set<Repo>, text: &str) -> Result<Set<Repo>> {
    let url = ContentUrl::parse(text)
        .ok_or_else(|| Error::invalid("contains", expected("a concept's or mapping's URL", text)))?;
    let collections: Vec<_> =
        repos.iter().filter_map(|row| snapshot.handle(row)).filter(|repo| !repo.is_source()).collect();
    snapshot.read_heads(&collections.iter().map(|collection| collection.number()).collect::<Vec<_>>()).await?;
    let mut holders = Vec::new();
    for collection in collections {
        let contents = snapshot.contents_or_none(&collection).await?;
        let holds = match url.kind {
            ContentKind::Concept => is_among::<Concept>(&url, &contents.with_code(&url.code)?),
            ContentKind::Mapping => is_among::<Mapping>(&url, &contents.with_code(&url.code)?),
        };
        holders.extend(holds.then_some(collection.number()));
    }
    Ok(repos.filtered(|row| holders.contains(&row.number)))
}

fn is_among<T: Stored>(url: &ContentUrl, held: &[Found<T>]) -> bool {
    held.iter()
        .any(|found| found.source.repo.url == url.repo && url.revision.is_none_or(|own| own == found.row.version()))
}

async fn listed(call: &Call, params: &RepoListParams, mut repos: Set<Repo>) -> Result<List<RepoReply>> {
    let snapshot = &call.snapshot;
    if let Some(url) = &params.contains {
        repos = containing(snapshot, repos, url).await?;
    }
    let listing = snapshot.list(repos, params.searched.request(call)?).await?;
    let form = params.searched.list.form();
    if form == Form::Detail || params.include_summary {
        snapshot.read_heads(&listing.items.iter().map(|row| row.number).collect::<Vec<_>>()).await?;
    }
    let mut page = params.searched.begin_page(call, &listing)?;
    for repo in listing.items.iter().filter_map(|row| snapshot.handle(row)) {
        let mut reply = match form {
            Form::Detail => RepoReply::counted(snapshot, &repo).await?,
            _ => RepoReply::new(&repo, form),
        };
        reply.summary = Totals::if_wanted(params.include_summary, snapshot, &repo).await?;
        page.push(reply)?;
    }
    page.finish()
}
