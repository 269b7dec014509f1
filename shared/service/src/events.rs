//! What has happened to owners, repositories and versions lately. It is read from the directory's log.

use std::collections::BTreeSet;

use foldhash::HashMap;
use termvault_model::{
    Access, Mnemonic, Owner, OwnerKind, OwnerNumber, OwnerUrl, RepoNumber, Result, Revision, Row, Seq, Time, Version,
    VersionNumber, limits,
};
use termvault_store::{Change, Changes, DIRECTORY, Store, Stored};
use tokio::sync::Mutex;

use crate::{Repository, Right, Snapshot, directory::by_number};

/// An import may create many repositories in one commit.
const MOST_EVENTS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Created,
    Released,
    Joined,
}

/// It holds numbers and no names, so what it is about is looked up as it is now, and may be gone.
#[derive(Clone)]
struct Record {
    seq: Seq,
    at: Time,
    by: Mnemonic,
    kind: EventKind,
    about: About,
}

#[derive(Clone, Copy)]
enum About {
    User(OwnerNumber),
    Member { org: OwnerNumber, user: OwnerNumber },
    Org(OwnerNumber),
    Repo(RepoNumber),
    Version(VersionNumber),
}

pub struct Event {
    pub seq: Seq,
    pub at: Time,
    pub kind: EventKind,
    pub actor: Row<Owner>,
    /// The user who joined, or else the actor.
    pub user: Row<Owner>,
    /// Set if an organization was created or joined.
    pub org: Option<Row<Owner>>,
    /// Set if a repository or a version was created or released.
    pub repo: Option<Repository>,
}

/// What a process has read of the log, oldest first.
#[derive(Default)]
struct Timeline {
    read_to: Seq,
    records: Vec<Record>,
}

/// Each new revision with the one before it.
async fn transitions<T: Stored>(store: &Store, changes: &[Change<T>]) -> Result<Vec<(Option<Row<T>>, Row<T>)>> {
    let mut last: HashMap<u32, Row<T>> = HashMap::default();
    let mut pairs = Vec::new();
    for row in changes.iter().filter_map(Change::row) {
        let before = match (last.insert(row.number.get(), row.clone()), row.previous) {
            (None, Some(previous)) => store.ledger(DIRECTORY).get(&row.key(), previous).await?,
            (before, _) => before,
        };
        pairs.push((before.filter(|before| before.number == row.number), row.clone()));
    }
    Ok(pairs)
}

impl Record {
    fn of<T>(row: &Revision<T>, kind: EventKind, about: About) -> Self {
        Self { seq: row.seq, at: row.updated.at, by: row.updated.by.clone(), kind, about }
    }

    async fn all_in(store: &Store, changes: &Changes) -> Result<Vec<Self>> {
        let mut records = Vec::new();
        for (before, row) in transitions(store, &changes.owners).await? {
            match (before.map(|before| before.members.clone()), row.url.kind) {
                (None, OwnerKind::User) => records.push(Self::of(&row, EventKind::Joined, About::User(row.number))),
                (None, OwnerKind::Organization) => {
                    records.push(Self::of(&row, EventKind::Created, About::Org(row.number)))
                }
                (Some(members), _) => {
                    let joined = |user: &OwnerNumber| About::Member { org: row.number, user: *user };
                    let new: BTreeSet<_> = &row.members - &members;
                    records.extend(new.iter().map(|user| Self::of(&row, EventKind::Joined, joined(user))));
                }
            }
        }
        let new_repos = changes.repos.iter().filter_map(Change::row).filter(|row| row.previous.is_none());
        records.extend(new_repos.map(|row| Self::of(row, EventKind::Created, About::Repo(row.number))));
        for (before, row) in transitions::<Version>(store, &changes.versions).await? {
            let is_released = row.released && before.as_ref().is_none_or(|before| !before.released);
            let kinds = [before.is_none().then_some(EventKind::Created), is_released.then_some(EventKind::Released)];
            let kinds = kinds.into_iter().flatten().filter(|_| row.expansion.is_none());
            records.extend(kinds.map(|kind| Self::of(&row, kind, About::Version(row.number))));
        }
        records.sort_by_key(|record| record.seq);
        Ok(records)
    }
}

impl Event {
    /// The organization or the owner of the repository that it is about.
    pub fn owner(&self) -> Option<OwnerNumber> {
        self.org.as_ref().map(|org| org.number).or(self.repo.as_ref().map(|repo| repo.row.owner))
    }

    pub fn is_public(&self) -> bool {
        let access = self.org.as_ref().map(|org| org.access).or(self.repo.as_ref().map(|repo| repo.row.access));
        access != Some(Access::None)
    }
}

impl Snapshot {
    /// Newest first. Those about what is gone, or about what the caller may not read, are left out.
    pub async fn events(&self) -> Result<Vec<Event>> {
        let last = self.directory.seq;
        let first = last.saturating_sub(limits::EVENT_COMMITS);
        let timeline = self.store.memo().get(Mutex::<Timeline>::default);
        let mut timeline = timeline.lock().await;
        let ledger = self.store.ledger(DIRECTORY);
        let mut log = ledger.log_between(timeline.read_to.max(first), last);
        while let Some((changes, seq)) = log.next().await? {
            let records = Record::all_in(&self.store, &changes).await?;
            timeline.records.extend(records);
            timeline.read_to = seq;
            let surplus = timeline.records.len().saturating_sub(MOST_EVENTS);
            timeline.records.drain(..surplus);
        }
        let recent = timeline.records.iter().rev().filter(|record| (first + 1..=last).contains(&record.seq));
        Ok(recent.filter_map(|record| self.event(record)).collect())
    }

    fn event(&self, record: &Record) -> Option<Event> {
        let visible =
            |number| self.owner_by_number(number).filter(|owner| owner.is_active() && self.may_see(owner)).cloned();
        let readable = |number| self.repo_by_number(number).filter(|repo| self.may(Right::Read, &repo.row));
        let actor = match record.about {
            // Who created a user would tell who is an admin.
            About::User(user) => visible(user)?,
            _ => {
                let named = self.any_owner(&OwnerUrl { kind: OwnerKind::User, id: record.by.clone() }).ok();
                // A later user of the same name is somebody else.
                visible(named.filter(|user| user.created.at <= record.at)?.number)?
            }
        };
        let event = Event {
            seq: record.seq,
            at: record.at,
            kind: record.kind,
            user: actor.clone(),
            actor,
            org: None,
            repo: None,
        };
        Some(match record.about {
            About::User(_) => event,
            About::Member { org, user } => Event { org: Some(visible(org)?), user: visible(user)?, ..event },
            About::Org(org) => Event { org: Some(visible(org)?), ..event },
            About::Repo(repo) => Event { repo: Some(readable(repo)?), ..event },
            About::Version(number) => {
                let version = by_number(&self.directory.versions, number)?;
                Event { repo: Some(readable(version.repo)?.at(Some(version.clone()))), ..event }
            }
        })
    }
}
