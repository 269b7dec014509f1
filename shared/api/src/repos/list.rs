//! Lists repositories: everybody's, one owner's, or those of a user's organizations.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, List, SearchedListParams};
use termvault_model::{OwnerNumber, Repo, Result};
use termvault_store::Set;

use crate::wire::{Form, RepoReply, Totals};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RepoListParams {
    searched: SearchedListParams<Repo>,
    /// Adds how much each holds.
    include_summary: bool,
}

pub(crate) async fn all(call: Call, params: RepoListParams) -> Result<List<RepoReply>> {
    listed(&call, &params, call.snapshot.repos(call.repo_kind())).await
}

pub(crate) async fn of_owner(call: Call, params: RepoListParams) -> Result<List<RepoReply>> {
    let owner = call.snapshot.owner(&call.owner_url()?)?.number;
    listed(&call, &params, owned_by(&call, &[owner])).await
}

pub(crate) async fn of_orgs(call: Call, params: RepoListParams) -> Result<List<RepoReply>> {
    let user = call.snapshot.owner(&call.owner_url()?)?.number;
    let orgs: Vec<OwnerNumber> = call.snapshot.orgs_of(user).iter().map(|org| org.number).collect();
    listed(&call, &params, owned_by(&call, &orgs)).await
}

fn owned_by(call: &Call, owners: &[OwnerNumber]) -> Set<Repo> {
    call.snapshot.repos(call.repo_kind()).filtered(|repo| owners.contains(&repo.owner))
}

async fn listed(call: &Call, params: &RepoListParams, repos: Set<Repo>) -> Result<List<RepoReply>> {
    let snapshot = &call.snapshot;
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
