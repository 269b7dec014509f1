//! Lists repositories: everybody's, one owner's, or those of a user's organizations.

use termvault_http::{Call, Reply};
use termvault_model::{Number, Result};

use super::summary;
use crate::wire::{self, Form};

pub(crate) async fn list(call: Call) -> Result<Reply> {
    let snapshot = &call.snapshot;
    let mut repos = snapshot.repos(call.repo_kind());
    if call.has_owner() {
        let owner = snapshot.owner(&call.owner_url()?)?.number;
        let is_of_orgs = call.is_under("users") && call.is_under("orgs");
        let owners: Vec<Number> =
            if is_of_orgs { snapshot.orgs_of(owner).iter().map(|org| org.number).collect() } else { vec![owner] };
        repos = repos.filtered(|repo| owners.contains(&repo.owner));
    }
    let listing = snapshot.list(repos, call.list_request()?).await?;
    let (form, with_summary) = (call.form()?, call.params.flag("includeSummary")?);
    if form == Form::Detail || with_summary {
        snapshot.read_heads(&listing.items.iter().map(|row| row.number).collect::<Vec<_>>()).await?;
    }
    let mut page = call.begin_page(&listing)?;
    for repo in listing.items.iter().filter_map(|row| snapshot.handle(row)) {
        let mut item =
            if form == Form::Detail { wire::counted_repo(snapshot, &repo).await? } else { wire::repo(&repo, form) };
        summary::embed(&call, &repo, &mut item).await?;
        page.push(item)?;
    }
    page.finish()
}
