//! `termvault pull`: copies the versions that a server lacks from another, through that one's export routes.

mod address;
mod download;
mod plan;
mod remote;

use std::{fs::File, io::Write, time::Duration};

use anyhow::{Context, Result, ensure};
use reqwest::{Method, StatusCode};
use serde_json::{Value, json};
use termvault_model::{OwnerKind, OwnerUrl, input::Object};

use self::{address::Address, download::Download, plan::Versions, remote::Remote};
use super::{
    Client, Server,
    task::{self, TaskReply},
};
use crate::loading::{
    counted,
    order::RepoVersion,
    progress, say,
    table::{Ending, Row, Table},
};

const ORGANIZATION_FIELDS: [&str; 7] =
    ["name", "website", "company", "location", "description", "extras", "public_access"];
const LONGEST_IMPORT: Duration = Duration::from_secs(6 * 3600);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// An organization, user, source, collection or version in the other server's API
    #[arg(value_name = "URL")]
    from: String,
    /// Your API token on the other server. It is sent nowhere else
    #[arg(
        long,
        value_name = "TOKEN",
        env = "TERMVAULT_FROM_TOKEN",
        hide_env_values = true,
        allow_hyphen_values = true
    )]
    from_token: Option<String>,
    /// Which versions to copy. The default is all
    #[arg(long, value_name = "WHICH")]
    versions: Option<Versions>,
    #[command(flatten)]
    server: Server,
}

/// Whether all that was asked for is at the target now.
pub(crate) async fn run(arguments: Arguments) -> Result<bool> {
    let address = Address::parse(&arguments.from)?;
    ensure!(
        address.version.is_none() || arguments.versions.is_none(),
        "The URL names one version. Leave out --versions, or give the URL of the source or collection."
    );
    let remote = Remote::new(address.base.clone(), arguments.from_token.as_deref())?;
    let target = arguments.server.connect()?;
    // A wrong address or token is found here once, and not after each download.
    target.send(target.request(Method::GET, "/user/")).await.context("The target cannot be used")?;

    let plan = plan::make(&remote, &target, &address, arguments.versions.unwrap_or_default()).await?;
    let mut table = Table::default();
    let needs_owner = address.repo.is_none() || !plan.missing.is_empty();
    let owner = address.owner.to_string();
    if needs_owner && address.owner.kind == OwnerKind::Organization && target.lacks(&owner).await? {
        let row = copy_organization(&remote, &target, &address.owner).await;
        table.add(&owner, row.with_context(|| format!("{owner} was not copied"))?);
    }
    for (index, version) in plan.missing.iter().enumerate() {
        progress::announce("Version", index, plan.missing.len(), &version.url());
        let row = copy_version(&remote, &target, version).await;
        table.add(&version.url(), row.unwrap_or_else(|cause| Row::failed(version.url(), &cause)));
    }
    if plan.missing.is_empty() && plan.left_out.is_empty() && plan.present == 0 {
        say!("{owner} has no source or collection that you may read.");
    }
    for row in plan.left_out {
        table.add(&row.label.clone(), row);
    }
    if plan.present > 0 {
        say!("Already here: {}.", counted(plan.present, "version"));
    }
    let is_clean = table.finish()?;
    if table.is_up_to_date() {
        say!("All is up to date.");
    }
    Ok(is_clean)
}

/// If this fails, nothing else is copied: an export would make the organization, without its details and public.
async fn copy_organization(remote: &Remote, target: &Client, owner: &OwnerUrl) -> Result<Row> {
    let mut line = json!({"type": "Organization", "id": owner.id, "name": owner.id, "__action": "CREATE_IF_ABSENT"});
    let mut warnings = Vec::new();
    let reply = remote.get(&remote.url(&owner.to_string())).await?;
    // A private organization may own a public source.
    if matches!(reply.status(), StatusCode::FORBIDDEN | StatusCode::NOT_FOUND) {
        warnings.push(format!("It was created with its id alone, because {}", remote.refusal(reply).await));
    } else {
        let mut details: Object = remote.json(reply).await?;
        for name in ORGANIZATION_FIELDS {
            if let Some(value) = details.remove(name).filter(|value| *value != Value::Null) {
                line[name] = value;
            }
        }
    }
    let mut file = tempfile::tempfile()?;
    file.write_all(line.to_string().as_bytes())?;
    let task = import(target, file).await?;
    task.check()?;
    ensure!(task.failed_lines() == 0, "The target refused it. Create it there, and pull again.");
    let mut row = task.into_row(owner.to_string());
    row.warnings.extend(warnings);
    Ok(row)
}

async fn copy_version(remote: &Remote, target: &Client, version: &RepoVersion) -> Result<Row> {
    match download::export(remote, version).await? {
        Download::Export(file) => Ok(import(target, file).await?.into_row(version.url())),
        Download::HeadRefused(answer) => {
            let reason =
                format!("Only its owners may export HEAD, so it needs a version or an owner's token. {answer}");
            Ok(Row::new(version.url(), Ending::NotCopied(reason)))
        }
    }
}

async fn import(target: &Client, file: File) -> Result<TaskReply> {
    let id = task::submit(target, &[("update_if_exists", "true")], file).await?;
    let hours = LONGEST_IMPORT.as_secs() / 3600;
    let followed = tokio::time::timeout(LONGEST_IMPORT, task::follow(target, &id)).await;
    let task = followed.with_context(|| format!("The task {id} goes on, but has not ended in {hours} hours"))??;
    task::print_failed_lines(target, &task).await?;
    Ok(task)
}
