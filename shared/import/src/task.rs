//! The record of an import. It is the truth: queue messages only say that it is worth a look.
//!
//! Tasks wait in lanes. A named queue is one lane, and a task of the standard queue has a lane to itself.

use std::{collections::BTreeMap, time::Duration};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_model::{Error, Mnemonic, Owner, OwnerNumber, RepoNumber, RepoUrl, Result, Row, Time, input::quoted};
use termvault_service::Snapshot;
use termvault_store::{Expect, Item, Job, Store, TransactionOutcome, Write, keys};

use crate::{
    ExportSummary,
    apply::StatementProgress,
    notes::Notes,
    outcome::Outcome,
    read::{ColumnReading, Options, lines::Format},
    signatures::Signatures,
    statement::Manifest,
};

/// For how long a finished task can be read.
pub const KEPT: Duration = Duration::from_secs(7 * 24 * 3600);
/// What belongs to a task is written before it finishes, and must outlive it.
pub const PARTS_KEPT: Duration = Duration::from_secs(14 * 24 * 3600);
pub const STANDARD_QUEUE: &str = "standard";
/// How many batches of lines one message stands for.
const MESSAGE_BATCHES: u64 = 50;
/// A list shows so many of the newest tasks.
const LISTED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum State {
    Pending,
    Started,
    Success,
    Failure,
    Revoked,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum FileOrigin {
    Blob(String),
    Url(String),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ImportSettings {
    pub queue: Option<Mnemonic>,
    pub update_if_exists: bool,
    pub test_mode: bool,
    pub options: Options,
    #[serde(default)]
    pub file_name: Option<String>,
}

/// What the splitter found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Split {
    pub lines: u64,
    pub batches: u64,
    pub format: Format,
    /// How each column of a table was read.
    #[serde(default)]
    pub columns: Vec<ColumnReading>,
    /// Whether it has several lines about one resource.
    #[serde(default)]
    pub(crate) has_repeats: bool,
    /// Set if the file states what a version holds.
    #[serde(default)]
    pub(crate) statement: Option<Box<Manifest>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Progress {
    pub processed: u64,
    /// The next line: its batch, and its place there.
    pub(crate) batch: u64,
    pub(crate) offset: usize,
    /// How often the cursor has been stored. Some steps of a statement pass no line.
    #[serde(default)]
    pub(crate) steps: u64,
    /// The number that the last line with an outcome has in the file.
    #[serde(default)]
    pub(crate) last_line: Option<u64>,
    /// The sources in which a child was stored before its parent.
    #[serde(default)]
    pub(crate) awaiting_parents: Vec<RepoNumber>,
    /// The last row of a table whose concept failed. Its mappings fail with it.
    pub(crate) failed_row: Option<u64>,
    /// The lines would undo one another and leave all as it is, so none is written.
    #[serde(default)]
    pub(crate) is_settled: bool,
    /// How far the import of a statement is.
    #[serde(default)]
    pub(crate) statement: Option<StatementProgress>,
    /// They join the task's warnings when it finishes.
    #[serde(default)]
    pub(crate) notes: Notes,
    /// The first repositories that lines failed for, since they do not exist.
    #[serde(default)]
    pub missing: Vec<RepoUrl>,
    pub outcomes: BTreeMap<Outcome, u64>,
    /// By the spec's action type, and then by status.
    pub statuses: BTreeMap<String, BTreeMap<u16, u64>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    pub id: String,
    pub user: OwnerNumber,
    pub username: Mnemonic,
    pub settings: ImportSettings,
    pub origin: FileOrigin,
    pub state: State,
    pub created: Time,
    pub started: Option<Time>,
    pub finished: Option<Time>,
    touched: Time,
    turn: u64,
    /// How many batches a splitter that ran out of time has stored.
    pub(crate) stored_batches: u64,
    pub split: Option<Split>,
    pub progress: Progress,
    #[serde(default)]
    pub(crate) signatures: Signatures,
    pub warnings: Vec<String>,
    /// Why it failed, or why the last try did.
    pub error: Option<String>,
    #[serde(skip)]
    tag: Option<String>,
}

fn missing(id: &str) -> Error {
    Error::not_found(format!(
        "You have no task {}. A finished task is kept for {} days.",
        quoted(id),
        KEPT.as_secs() / 86_400
    ))
}

impl Task {
    /// A task that is not stored yet. Without an origin, its file is to be put at `file_path`.
    pub fn new(user: &Row<Owner>, settings: ImportSettings, origin: Option<FileOrigin>) -> Self {
        let uuid = uuid::Uuid::new_v4();
        Self {
            id: format!("{uuid}-{}~{}", user.url.id, settings.queue.as_deref().unwrap_or(STANDARD_QUEUE)),
            user: user.number,
            username: user.url.id.clone(),
            settings,
            origin: origin.unwrap_or_else(|| FileOrigin::Blob(format!("imports/{uuid}/file"))),
            state: State::Pending,
            created: Time::now(),
            started: None,
            finished: None,
            touched: Time::now(),
            turn: 0,
            stored_batches: 0,
            split: None,
            progress: Progress::default(),
            signatures: Signatures::default(),
            warnings: Vec::new(),
            error: None,
            tag: None,
        }
    }

    fn uuid(&self) -> &str {
        self.id.get(..36).unwrap_or(&self.id)
    }

    pub(crate) fn folder(&self) -> String {
        format!("imports/{}", self.uuid())
    }

    pub fn file_path(&self) -> String {
        format!("{}/file", self.folder())
    }

    pub fn queue(&self) -> &str {
        self.settings.queue.as_deref().unwrap_or(STANDARD_QUEUE)
    }

    fn lane(&self) -> String {
        self.settings.queue.as_ref().map_or_else(|| self.uuid().into(), |queue| format!("{}/{queue}", self.user))
    }

    pub(crate) fn manifest(&self) -> Option<&Manifest> {
        self.split.as_ref()?.statement.as_deref()
    }

    /// What the file holds, if it is an export and has been read.
    pub fn export(&self) -> Option<ExportSummary> {
        self.manifest().map(Manifest::summary)
    }

    /// Whether a message for the batches up to `last` has anything left to do. A statement's has, until the end.
    pub(crate) fn has_work_up_to(&self, last: u64) -> bool {
        !self.is_finished() && (self.progress.batch <= last || self.manifest().is_some())
    }

    pub fn is_finished(&self) -> bool {
        self.finished.is_some()
    }

    /// Stores the task at the end of its lane, and queues it. False if the condition of `also` was false.
    pub async fn submit(&mut self, store: &Store, also: Option<Write>) -> Result<bool> {
        let mut backoff = store.table.race_backoff();
        loop {
            let mut writes = Vec::new();
            if self.settings.queue.is_some() {
                let last = store.table.get(&keys::last_turn(&self.lane())).await?;
                self.turn = last.as_ref().map_or(Ok(0), Item::json::<u64>)? + 1;
                let turn = Item::new(keys::last_turn(&self.lane()), &self.turn)?.with_new_tag();
                writes.push(Write::Put(turn, Expect::unchanged(last.as_ref())));
            }
            self.tag = None;
            writes.splice(..0, self.writes()?);
            writes.push(Write::put(Item::new(keys::open_task(&self.lane(), self.turn), &self.id)?));
            for user in [Some(self.user), None] {
                let listed = Item::new(keys::listed_task(user, self.created, self.uuid()), &self.id)?;
                writes.push(Write::put(listed.expiring(self.created.after(PARTS_KEPT))));
            }
            writes.extend(also.clone());
            match store.table.transact(&writes).await? {
                TransactionOutcome::Done => break,
                // A worker may have moved the task on since a try whose reply was lost.
                TransactionOutcome::Refused { failed, .. } if failed.contains(&0) => break,
                TransactionOutcome::Refused { failed, .. }
                    if also.is_some() && failed.contains(&(writes.len() - 1)) =>
                {
                    return Ok(false);
                }
                TransactionOutcome::Refused { .. } => backoff.pause().await?,
            }
        }
        if let Err(error) = self.wake(store).await {
            tracing::warn!(task = self.id, %error, "a task waits for the sweep to queue it");
        }
        Ok(true)
    }

    pub(crate) async fn read(store: &Store, id: &str) -> Result<Option<Self>> {
        store.table.get(&keys::task(id)).await?.as_ref().map(Self::from_item).transpose()
    }

    fn from_item(item: &Item) -> Result<Self> {
        Ok(Self { tag: item.tag.clone(), ..item.json()? })
    }

    /// A task's record as a backup holds it, and the folder of its files. The cursor of one that was running when the
    /// backup began does not match the backup's content, so there it has failed.
    pub fn for_backup(item: &Item, begun: Time) -> Result<(Item, String)> {
        let mut task = Self::from_item(item)?;
        if task.finished.is_none_or(|at| at >= begun) {
            task.progress = Progress::default();
            task.finish(
                State::Failure,
                Some("The import was under way when the backup was made. Send the file again.".into()),
            );
        }
        Ok((task.item()?, task.folder()))
    }

    /// When the task in this record last wrote anything.
    pub fn last_touched(item: &Item) -> Result<Time> {
        Ok(Self::from_item(item)?.touched)
    }

    /// The writes that make a record say that a repair may have dropped commits of its import. An unfinished task ends,
    /// since its cursor may be ahead of what is stored.
    pub fn doubting(item: &Item) -> Result<Vec<Write>> {
        const DOUBT: &str = "The store was repaired, and may have lost lines of this import. Send the file again.";
        let mut task = Self::from_item(item)?;
        if !task.is_finished() {
            task.finish(State::Failure, Some(DOUBT.into()));
        } else if !task.warnings.iter().any(|warning| warning == DOUBT) {
            task.warnings.push(DOUBT.into());
        }
        Ok(vec![Write::put(task.item()?), Write::delete(keys::open_task(&task.lane(), task.turn))])
    }

    /// A task of the caller's. An admin reads anybody's.
    pub async fn find(snapshot: &Snapshot, id: &str) -> Result<Self> {
        let user = snapshot.user()?.number;
        let task = if id.len() > 1000 { None } else { Self::read(&snapshot.store, id).await? };
        task.filter(|task| task.user == user || snapshot.is_admin()).ok_or_else(|| missing(id))
    }

    /// Newest first: a user's, or for an admin everybody's.
    pub async fn list(snapshot: &Snapshot, user: Option<OwnerNumber>, queue: Option<&str>) -> Result<Vec<Self>> {
        if user != Some(snapshot.user()?.number) {
            snapshot.require_admin("list the tasks of others")?;
        }
        let table = &snapshot.store.table;
        let mut wanted = Vec::new();
        let range = keys::listed_tasks(user).reversed();
        for item in table.query(&if queue.is_some() { range } else { range.limit(LISTED) }).await? {
            let id: String = item.json()?;
            let is_in_queue = queue.is_none_or(|queue| id.rsplit('~').next() == Some(queue));
            wanted.extend((is_in_queue && wanted.len() < LISTED).then(|| keys::task(&id)));
        }
        table.get_many(&wanted).await?.iter().flatten().map(Self::from_item).collect()
    }

    fn item(&self) -> Result<Item> {
        let item = Item::new(keys::task(&self.id), self)?.with_new_tag();
        Ok(self.finished.into_iter().fold(item, |item, at| item.expiring(at.after(KEPT))))
    }

    /// The writes that store the task as it is now, provided that nobody else has changed it. The record comes first.
    pub(crate) fn writes(&mut self) -> Result<Vec<Write>> {
        self.touched = Time::now();
        let item = self.item()?;
        let expect = Expect::tag_or_absent(std::mem::replace(&mut self.tag, item.tag.clone()).as_deref());
        let closing = self.finished.map(|_| Write::delete(keys::open_task(&self.lane(), self.turn)));
        Ok([Write::Put(item, expect)].into_iter().chain(closing).collect())
    }

    pub(crate) fn finish(&mut self, state: State, error: Option<String>) {
        self.signatures = Signatures::default();
        self.warnings.extend(std::mem::take(&mut self.progress.notes).into_warnings());
        (self.state, self.finished, self.error) =
            (state, Some(Time::now()), error.map(|text| text.chars().take(2000).collect()));
    }

    /// Changes an unfinished task, whoever else is at it, and returns it as it then is.
    pub(crate) async fn update(store: &Store, id: &str, change: impl Fn(&mut Self)) -> Result<Option<Self>> {
        let mut backoff = store.table.race_backoff();
        loop {
            let Some(mut task) = Self::read(store, id).await? else { return Ok(None) };
            if !task.is_finished() {
                change(&mut task);
                if store.table.transact(&task.writes()?).await? != TransactionOutcome::Done {
                    backoff.pause().await?;
                    continue;
                }
            }
            task.wake_next(store).await?;
            return Ok(Some(task));
        }
    }

    /// Stops a task. A commit that is on its way is refused, so the task's counts are what was applied.
    pub async fn cancel(snapshot: &Snapshot, id: &str) -> Result<Self> {
        let was_finished = Self::find(snapshot, id).await?.is_finished();
        let task = Self::update(&snapshot.store, id, |task| task.finish(State::Revoked, None)).await?;
        let task = task.filter(|task| !was_finished && task.state == State::Revoked);
        task.ok_or_else(|| Error::invalid("detail", "This task has finished, so there is nothing to cancel."))
    }

    pub(crate) async fn is_first_in_lane(&self, store: &Store) -> Result<bool> {
        Ok(self.settings.queue.is_none() || self.first_in_lane(store).await?.is_none_or(|id| id == self.id))
    }

    async fn first_in_lane(&self, store: &Store) -> Result<Option<String>> {
        store.table.query(&keys::open_tasks_in(&self.lane()).limit(1)).await?.first().map(Item::json).transpose()
    }

    /// Once this task has finished, queues the one that waited for it.
    pub(crate) async fn wake_next(&self, store: &Store) -> Result<()> {
        if self.is_finished()
            && self.settings.queue.is_some()
            && let Some(id) = self.first_in_lane(store).await?
            && let Some(next) = Self::read(store, &id).await?.filter(|next| next.split.is_some())
        {
            next.wake(store).await?;
        }
        Ok(())
    }

    pub(crate) fn job_up_to(&self, last_batch: u64) -> Job {
        Job::Apply { task: self.id.clone(), last_batch }
    }

    /// Queues all the work that is left. A dry run keeps its state in memory, and a statement's lines may be gone
    /// through twice, so each of those is one piece of work.
    pub(crate) async fn wake(&self, store: &Store) -> Result<()> {
        match &self.split {
            _ if self.is_finished() => Ok(()),
            None => store.enqueue(&[Job::Split { task: self.id.clone() }]).await,
            Some(split) => {
                let is_one_piece = self.settings.test_mode || split.statement.is_some();
                let ends_message = |last: &u64| {
                    last + 1 == split.batches || (!is_one_piece && (last + 1).is_multiple_of(MESSAGE_BATCHES))
                };
                let first = self.progress.batch.min(split.batches.saturating_sub(1));
                let jobs: Vec<Job> =
                    (first..split.batches).filter(ends_message).map(|last| self.job_up_to(last)).collect();
                store.enqueue(&jobs).await
            }
        }
    }

    /// Notes why a worker failed, for the day that the message is given up.
    pub async fn note_fault(store: &Store, id: &str, fault: &Error) -> Result<()> {
        let cause: String = fault.for_client().to_string().chars().take(2000).collect();
        Self::update(store, id, |task| task.error = Some(cause.clone())).await.map(drop)
    }

    /// Ends a task whose job has failed too often, unless that job's work has been done since. A job to split the
    /// file has no `last_batch`.
    pub async fn give_up(store: &Store, id: &str, last_batch: Option<u64>) -> Result<()> {
        let fail = |task: &mut Self| {
            let work_remains = match last_batch {
                None => task.split.is_none(),
                Some(last) => task.has_work_up_to(last),
            };
            if work_remains {
                let cause = task
                    .error
                    .take()
                    .unwrap_or("The worker stopped without a word, perhaps out of memory or time.".into());
                task.finish(State::Failure, Some(format!("The import was given up after several tries. {cause}")));
            }
        };
        Self::update(store, id, fail).await.map(drop)
    }

    pub(crate) async fn unfinished(store: &Store) -> Result<Vec<Self>> {
        let mut tasks = Vec::new();
        for item in store.table.query(&keys::open_tasks()).await? {
            tasks.extend(Self::read(store, &item.json::<String>()?).await?);
        }
        Ok(tasks)
    }

    /// Queues again the tasks that could be running and have shown no progress for this long.
    pub async fn sweep(store: &Store, idle: Duration) -> Result<()> {
        for task in Self::unfinished(store).await? {
            if task.touched.after(idle) <= Time::now() && (task.split.is_none() || task.is_first_in_lane(store).await?)
            {
                task.wake(store).await?;
            }
        }
        Ok(())
    }
}
