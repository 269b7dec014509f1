//! Compares the two servers' lists, to find the versions that are to be copied.

use std::collections::{BTreeSet, HashSet};

use anyhow::{Context, Result, anyhow};
use serde::Deserialize;
use termvault_model::{
    Mnemonic, OwnerUrl, RepoKind, RepoUrl, Time,
    url::decode,
    version::{HEAD, LATEST},
};

use super::{address::Address, remote::Remote};
use crate::{
    client::Client,
    loading::{
        order::{self, RepoVersion},
        table::{Ending, Row},
    },
};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(super) enum Versions {
    /// Every version, or HEAD where there is none
    #[default]
    All,
    /// Every released version
    Released,
    /// The newest released version
    Latest,
}

#[derive(Default)]
pub(super) struct PullPlan {
    /// In the order of their import.
    pub(super) missing: Vec<RepoVersion>,
    /// How many of the chosen versions the target has.
    pub(super) present: u64,
    /// The repositories of which nothing will be copied, each with the reason.
    pub(super) left_out: Vec<Row>,
}

#[derive(Deserialize)]
struct ListedRepo {
    id: String,
}

#[derive(Deserialize)]
struct ListedVersion {
    id: String,
    released: Option<bool>,
    created_on: Option<String>,
    created_at: Option<String>,
}

impl ListedVersion {
    fn is_released(&self) -> bool {
        self.released == Some(true)
    }

    fn created(&self) -> Option<Time> {
        Time::parse(self.created_on.as_ref().or(self.created_at.as_ref())?)
    }

    fn of(&self, repo: &RepoUrl) -> RepoVersion {
        RepoVersion { repo: repo.clone(), id: self.id.clone(), created: self.created() }
    }
}

pub(super) async fn make(remote: &Remote, target: &Client, address: &Address, versions: Versions) -> Result<PullPlan> {
    let mut plan = PullPlan::default();
    if let Some(repo) = &address.repo {
        let chosen = match address.version.as_deref() {
            None => matching(remote, repo, versions).await?,
            Some(id) => vec![named(remote, repo, id).await?],
        };
        plan.add(target, repo, chosen).await?;
    } else {
        for repo in plan.repos_of(remote, &address.owner).await? {
            let added = async { plan.add(target, &repo, matching(remote, &repo, versions).await?).await }.await;
            if let Err(cause) = added {
                plan.left_out.push(Row::failed(repo.to_string(), &cause));
            }
        }
    }
    order::sort(&mut plan.missing, |version| Some(version));
    Ok(plan)
}

impl PullPlan {
    /// Only ids are taken from the lists, so that the other server cannot name a repository of another owner.
    async fn repos_of(&mut self, remote: &Remote, owner: &OwnerUrl) -> Result<BTreeSet<RepoUrl>> {
        let mut repos = BTreeSet::new();
        for kind in [RepoKind::Source, RepoKind::Collection] {
            let path = format!("{owner}{}/", kind.segment());
            for listed in remote.list::<ListedRepo>(&path).await? {
                match Mnemonic::parse(&listed.id) {
                    Ok(id) => _ = repos.insert(RepoUrl { owner: owner.clone(), kind, id }),
                    Err(cause) => self.left_out.push(Row::failed(format!("{path}{}/", listed.id), &anyhow!(cause))),
                }
            }
        }
        Ok(repos)
    }

    async fn add(&mut self, target: &Client, repo: &RepoUrl, chosen: Vec<RepoVersion>) -> Result<()> {
        if chosen.is_empty() {
            self.left_out.push(Row::new(repo.to_string(), Ending::Skipped("It has no released version.".into())));
            return Ok(());
        }
        let held = version_ids_at(target, repo).await.context("The target's versions cannot be listed")?;
        for version in chosen {
            // HEAD changes under its name, so only its export tells whether the copy is current.
            if !version.is_head() && held.contains(&version.id) {
                self.present += 1;
            } else {
                self.missing.push(version);
            }
        }
        Ok(())
    }
}

/// Newest first, without HEAD. A version that was made between two pages shifts another into both.
async fn listed_versions(remote: &Remote, repo: &RepoUrl) -> Result<Vec<ListedVersion>> {
    let mut listed: Vec<ListedVersion> = remote.list(&format!("{repo}versions/")).await?;
    let mut seen = HashSet::new();
    listed.retain(|version| version.id != HEAD && seen.insert(version.id.clone()));
    Ok(listed)
}

async fn matching(remote: &Remote, repo: &RepoUrl, versions: Versions) -> Result<Vec<RepoVersion>> {
    let listed = listed_versions(remote, repo).await?;
    let released = listed.iter().filter(|version| version.is_released());
    let chosen: Vec<&ListedVersion> = match versions {
        Versions::All if listed.is_empty() => return Ok(vec![RepoVersion::head(repo.clone())]),
        Versions::All => listed.iter().collect(),
        Versions::Released => released.collect(),
        // Of equal dates the last one wins, which after reversing is the first in the list.
        Versions::Latest => released.rev().max_by_key(|version| version.created()).into_iter().collect(),
    };
    Ok(chosen.into_iter().map(|version| version.of(repo)).collect())
}

/// The version that a URL names. OCL's own links encode an id twice.
async fn named(remote: &Remote, repo: &RepoUrl, id: &str) -> Result<RepoVersion> {
    if id == LATEST {
        let latest = matching(remote, repo, Versions::Latest).await?.pop();
        return latest.with_context(|| format!("{repo} has no released version on the other server."));
    }
    let listed = listed_versions(remote, repo).await?;
    if id == HEAD {
        return Ok(RepoVersion::head(repo.clone()));
    }
    let with_id = |id: &str| listed.iter().find(|version| version.id == id);
    let found = with_id(id).or_else(|| with_id(&decode(id)));
    Ok(found.with_context(|| format!("{repo} has no version {id} on the other server."))?.of(repo))
}

async fn version_ids_at(target: &Client, repo: &RepoUrl) -> Result<HashSet<String>> {
    let mut ids = HashSet::new();
    if target.lacks(&repo.to_string()).await? {
        return Ok(ids);
    }
    for page in 1_u32.. {
        let query = [("limit", "1000"), ("page", &page.to_string())];
        let reply = target.patiently(&format!("{repo}versions/"), &query).await?;
        let is_last = !reply.headers().contains_key("next");
        ids.extend(reply.json::<Vec<ListedVersion>>().await?.into_iter().map(|version| version.id));
        if is_last {
            break;
        }
    }
    Ok(ids)
}
