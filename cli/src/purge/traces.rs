//! What repeats purged content outside the ledgers: exports, stored answers, imports, and a user's tokens.
//!
//! An answer or an import is tied to a resource if it names that resource's URL and is older than its deletion.

use std::{
    collections::{BTreeSet, HashMap},
    time::Duration,
};

use anyhow::Result;
use serde::Deserialize;
use termvault_import::{
    Task,
    task::{FileOrigin, PARTS_KEPT},
};
use termvault_model::{OwnerNumber, RepoNumber, Time, VersionNumber};
use termvault_service::answers;
use termvault_store::{
    Item, Key, Store,
    keys::{self, ItemOwner},
    ledger::purge::Purge,
};

use super::{PurgeReport, inventory::EXPORTS};

/// A concept's URL has so many slashes after its first.
const DEEPEST: usize = 6;
/// A task's id begins with the UUID that names its folder.
const UUID_CHARS: usize = 36;
const REPLIES: &str = "replies/";

#[derive(Default)]
pub(super) struct Deletions {
    /// The URL of each resource that goes, and when it was deleted.
    urls: HashMap<String, Time>,
    pub(super) users: BTreeSet<OwnerNumber>,
}

impl Deletions {
    pub(super) fn add(&mut self, url: Option<String>, at: Time) {
        if let Some(url) = url {
            let latest = self.urls.entry(url).or_insert(at);
            *latest = at.max(*latest);
        }
    }

    /// Whether a text that was written at this time names one of the resources, or something below one.
    fn are_named_in(&self, text: &str, written: Time) -> bool {
        let mut starts = text.match_indices("/orgs/").chain(text.match_indices("/users/"));
        starts.any(|(start, _)| {
            let rest = &text[start..];
            let mut urls = rest.match_indices('/').skip(1).take(DEEPEST).map(|(end, _)| &rest[..=end]);
            urls.any(|url| self.urls.get(url).is_some_and(|deleted| written <= *deleted))
        })
    }
}

/// When an item that expires after `kept` was written, rounded down to a second.
fn written(item: &Item, kept: Duration) -> Time {
    let seconds = item.expires.unwrap_or_default().saturating_sub_unsigned(kept.as_secs());
    Time(seconds.saturating_mul(1_000_000))
}

/// The file that holds an answer which was too large for its item.
fn file_of_answer(record: &str) -> Option<&str> {
    let rest = &record[record.find(&format!("\"{REPLIES}"))? + 1..];
    rest.split('"').next().filter(|path| path[REPLIES.len()..].bytes().all(|byte| byte.is_ascii_hexdigit()))
}

#[derive(Deserialize)]
struct Token {
    user: OwnerNumber,
}

#[derive(Default)]
pub(super) struct Traces {
    folders: Vec<String>,
    files: Vec<String>,
    items: Vec<Key>,
    tasks: BTreeSet<String>,
    answers: usize,
}

impl Traces {
    pub(super) async fn find(
        store: &Store,
        deletions: &Deletions,
        exports: Vec<(RepoNumber, VersionNumber)>,
        report: &mut PurgeReport,
    ) -> Result<Self> {
        let mut traces = Self::default();
        for (repo, version) in &exports {
            traces.items.extend([keys::export(*repo, *version), keys::open_export(*repo, *version)]);
            traces.folders.push(format!("{EXPORTS}/{repo}/{version}"));
        }
        traces.folders.extend(deletions.users.iter().map(|user| format!("uploads/{user}")));
        if !deletions.urls.is_empty() {
            traces.search_table(store, deletions).await?;
        }
        for id in traces.tasks.clone() {
            traces.add_task(store, &id, report).await?;
        }
        report.add_removed(exports.len(), "export");
        report.add_removed(traces.tasks.len(), "import task");
        report.add_removed(traces.answers, "stored answer");
        Ok(traces)
    }

    async fn search_table(&mut self, store: &Store, deletions: &Deletions) -> Result<()> {
        let mut after = None;
        loop {
            let page = store.table.scan_page_with_expired(after.as_ref()).await?;
            for item in &page.items {
                self.consider(store, item, deletions).await?;
            }
            let Some(next) = page.next else { return Ok(()) };
            after = Some(next);
        }
    }

    async fn consider(&mut self, store: &Store, item: &Item, deletions: &Deletions) -> Result<()> {
        let is_erased = |user: OwnerNumber| deletions.users.contains(&user);
        match keys::holder(&item.key) {
            Some(ItemOwner::Token) if is_erased(item.json::<Token>()?.user) => self.items.push(item.key.clone()),
            Some(ItemOwner::Lane { user }) if is_erased(user) => self.items.push(item.key.clone()),
            Some(ItemOwner::TaskList { user }) if is_erased(user) => _ = self.tasks.insert(item.json()?),
            Some(ItemOwner::TaskLines { id }) if deletions.are_named_in(&item.text()?, written(item, PARTS_KEPT)) => {
                self.tasks.insert(id.into());
            }
            Some(ItemOwner::TaskRecord { id }) => {
                let task: Task = item.json()?;
                if is_erased(task.user) || deletions.are_named_in(&item.text()?, task.created) {
                    self.tasks.insert(id.into());
                }
            }
            Some(ItemOwner::Answer { user }) => self.consider_answer(store, item, is_erased(user), deletions).await?,
            _ => {}
        }
        Ok(())
    }

    async fn consider_answer(
        &mut self,
        store: &Store,
        item: &Item,
        is_tied: bool,
        deletions: &Deletions,
    ) -> Result<()> {
        let record = item.text()?;
        let file = file_of_answer(&record);
        let large = match file {
            Some(path) => store.blobs.get(path).await?.unwrap_or_default(),
            None => Default::default(),
        };
        let texts = [record.clone(), String::from_utf8_lossy(&large)];
        // A record whose file is gone is what an interrupted purge left.
        let is_broken = file.is_some() && large.is_empty();
        if is_tied || is_broken || texts.iter().any(|text| deletions.are_named_in(text, written(item, answers::KEPT))) {
            self.answers += 1;
            self.files.extend(file.map(String::from));
            self.items.push(item.key.clone());
        }
        Ok(())
    }

    /// The outcomes and files of a task outlive its record, so there may be none.
    async fn add_task(&mut self, store: &Store, id: &str, report: &mut PurgeReport) -> Result<()> {
        let task = store.table.get(&keys::task(id)).await?.map(|item| item.json::<Task>()).transpose()?;
        if task.as_ref().is_some_and(|task| !task.is_finished()) {
            report.kept.push(format!("import task {id}: it is under way, and its files expire by themselves"));
            self.tasks.remove(id);
            return Ok(());
        }
        if let Some(FileOrigin::Blob(upload)) = task.map(|task| task.origin) {
            self.files.push(upload);
        }
        self.folders.extend(id.get(..UUID_CHARS).map(|uuid| format!("imports/{uuid}")));
        self.items.push(keys::task(id));
        Ok(())
    }

    /// Files go before the records that lead to them. What `is_part_of_task` tells is left for a sweep of the table.
    pub(super) async fn remove(&self, store: &Store, purge: &mut Purge<'_>) -> Result<()> {
        for file in &self.files {
            store.blobs.delete(file).await?;
        }
        for folder in &self.folders {
            store.blobs.delete_folder(folder).await?;
        }
        Ok(purge.delete(&self.items).await?)
    }

    pub(super) fn is_part_of_task(&self, item: &Item) -> Result<bool> {
        Ok(match keys::holder(&item.key) {
            Some(ItemOwner::TaskLines { id }) => self.tasks.contains(id),
            Some(ItemOwner::TaskList { .. }) => self.tasks.contains(&item.json::<String>()?),
            _ => false,
        })
    }
}
