//! Finds what a point-in-time restore has torn, and mends it.

use std::collections::{BTreeMap, BTreeSet};

use termvault_model::{
    Error, LedgerNumber, Repo, Resource, Result, Revision, Row, Seq, Time, Version, imported::SourceCopy,
};

use crate::{
    Catalog, Change, Changes, DIRECTORY, Head, Item, Key, Store, Stored, Write,
    census::ledgers_in,
    for_each_kind,
    keys::{self, BackupRole},
    ledger::{LogSoFar, Priority, Survey},
};

/// What a store needs to be whole again. Finding that out only reads, and may be done beside a server.
pub struct Repair {
    ledgers: Vec<SurveyedLedger>,
    /// Versions that name a commit that is dropped or missing.
    versions: Vec<Row<Version>>,
    /// Collections with a copy of a source that does.
    collections: Vec<Row<Repo>>,
    /// Set if the counter of numbers is behind.
    next_number: Option<u32>,
    last_commits: BTreeMap<LedgerNumber, Seq>,
    directory: Catalog,
}

struct SurveyedLedger {
    id: LedgerNumber,
    head: Head,
    survey: Survey,
    /// The items beyond the last whole commit.
    beyond: Vec<Key>,
    /// The resources that they change, each with its commit.
    changed: BTreeSet<(Seq, String)>,
}

impl SurveyedLedger {
    fn is_torn(&self) -> bool {
        self.survey.last_whole < self.head.seq || !self.survey.lacking.is_empty() || !self.beyond.is_empty()
    }

    fn add_beyond(&mut self, item: Item, seq: Seq) -> Result<()> {
        let mut read = LogSoFar::default();
        match keys::letter_of_revision(&item.key) {
            Some(letter) => read.changes.push_json(letter, &item.text()?)?,
            None if item.key.pk == keys::log_part(self.id, seq, 0).pk => read.add(&item)?,
            None => {}
        }
        for_each_kind!(T => {
            let noun = format!("{:?}", T::KIND).to_lowercase();
            self.changed.extend(T::changes(&read.changes).iter().map(|change| (seq, format!("{noun} {}", change.key()))));
        });
        self.beyond.push(item.key);
        Ok(())
    }
}

impl Store {
    /// Reads every log, and the whole table once.
    pub async fn plan_repair(&self) -> Result<Repair> {
        let directory = self.survey_ledger(DIRECTORY, self.ledger(DIRECTORY).head().await?).await?;
        let log = self.ledger(DIRECTORY).changes(0, directory.survey.last_whole).await?;
        let catalog = Catalog::default().after(&log, directory.survey.last_whole)?;
        let mut ledgers = BTreeMap::from([(DIRECTORY, directory)]);
        for (id, head) in self.heads_of(ledgers_in(&log).into_keys().collect()).await? {
            ledgers.insert(id, self.survey_ledger(id, head).await?);
        }
        let highest_ledger = self.find_items_beyond(&mut ledgers, &catalog.ledgers_in_use()).await?;
        let highest = ledgers.values().map(|ledger| ledger.survey.highest_number).fold(highest_ledger, u32::max);
        let next: u32 = self.table.get(&keys::numbers()).await?.map_or(Ok(1), |item| item.json())?;

        let mut repair = Repair {
            last_commits: ledgers.iter().map(|(id, ledger)| (*id, ledger.survey.last_whole)).collect(),
            ledgers: ledgers.into_values().filter(SurveyedLedger::is_torn).collect(),
            versions: Vec::new(),
            collections: Vec::new(),
            next_number: (highest >= next).then_some(highest + 1),
            directory: catalog,
        };
        let is_broken = |version: &&Row<Version>| version.states().into_iter().any(|named| !repair.keeps(named));
        repair.versions = repair.directory.living_versions().filter(is_broken).cloned().collect();
        let is_broken = |repo: &&Row<Repo>| repo.copies.iter().any(|copy| !repair.keeps_copy(copy));
        repair.collections = repair.directory.living_repos().filter(is_broken).cloned().collect();
        Ok(repair)
    }

    async fn survey_ledger(&self, id: LedgerNumber, head: Head) -> Result<SurveyedLedger> {
        let survey = self.ledger(id).survey(&head).await?;
        Ok(SurveyedLedger { id, head, survey, beyond: Vec::new(), changed: BTreeSet::new() })
    }

    /// Such an item would come to light with the next commit of its number. Returns the highest number of any ledger.
    async fn find_items_beyond(
        &self,
        ledgers: &mut BTreeMap<LedgerNumber, SurveyedLedger>,
        in_use: &BTreeSet<LedgerNumber>,
    ) -> Result<u32> {
        let mut highest = 0;
        let mut after = None;
        loop {
            let page = self.table.scan_page(after.as_ref()).await?;
            for item in page.items {
                let BackupRole::Commit { ledger, seq } = keys::role(&item.key) else { continue };
                highest = highest.max(ledger.get());
                // A purge removes a ledger's head before its items.
                let ledger = ledgers.get_mut(&ledger).filter(|own| in_use.contains(&own.id) || own.head.seq > 0);
                if let Some(ledger) = ledger.filter(|own| seq > own.survey.last_whole) {
                    ledger.add_beyond(item, seq)?;
                }
            }
            after = page.next;
            if after.is_none() {
                break;
            }
        }
        // What lies beyond a sound head is no damage if a writer has been at work, or has a lease that covers it.
        for ledger in ledgers.values_mut().filter(|own| own.survey.last_whole == own.head.seq && !own.beyond.is_empty())
        {
            let own = self.ledger(ledger.id);
            let is_staged = ledger.head.lease.is_some() && own.is_staged(&ledger.head, &ledger.beyond).await?;
            if is_staged || !own.head().await?.is_same(&ledger.head) {
                ledger.beyond.clear();
                ledger.changed.clear();
            }
        }
        Ok(highest)
    }
}

impl Repair {
    fn keeps(&self, (ledger, seq): (LedgerNumber, Seq)) -> bool {
        self.last_commits.get(&ledger).is_some_and(|last| seq <= *last)
    }

    fn keeps_copy(&self, copy: &SourceCopy) -> bool {
        self.keeps((copy.ledger, copy.at))
    }

    /// Whether it drops something that a client may have been told was stored.
    pub fn drops_anything(&self) -> bool {
        let is_cut = |ledger: &SurveyedLedger| ledger.survey.last_whole < ledger.head.seq || !ledger.beyond.is_empty();
        self.ledgers.iter().any(is_cut) || !self.versions.is_empty() || !self.collections.is_empty()
    }

    /// What is wrong, a line for each part of the store. It is empty if the store is whole.
    pub fn problems(&self) -> Vec<String> {
        let mut problems = Vec::new();
        for ledger in &self.ledgers {
            let name = self.name_of(ledger.id);
            let last = ledger.survey.last_whole;
            if last < ledger.head.seq || !ledger.beyond.is_empty() {
                problems.push(format!("{name} is torn after commit {last}."));
            }
            problems.extend(ledger.survey.lacking.keys().map(|seq| format!("{name} lacks items of commit {seq}.")));
        }
        let broken = self.versions.iter().map(|version| self.name_of_version(version));
        let broken = broken.chain(self.collections.iter().map(|repo| self.name_of(repo.number)));
        problems.extend(broken.map(|name| format!("{name} names a commit that is torn or missing.")));
        problems.extend(self.next_number.map(|next| format!("The number {} would be given out again.", next - 1)));
        problems
    }

    /// What `apply` drops, a line for each thing.
    pub fn losses(&self) -> Vec<String> {
        let mut losses = Vec::new();
        for ledger in &self.ledgers {
            let name = self.name_of(ledger.id);
            losses
                .extend(ledger.changed.iter().map(|(seq, what)| format!("{name}, commit {seq}: the change to {what}")));
            let known: BTreeSet<Seq> = ledger.changed.iter().map(|(seq, _)| *seq).collect();
            let unknown = (ledger.survey.last_whole + 1..=ledger.head.seq).filter(|seq| !known.contains(seq));
            losses.extend(unknown.map(|seq| format!("{name}, commit {seq}: no trace tells what it changed")));
        }
        losses.extend(self.versions.iter().map(|version| self.name_of_version(version)));
        for repo in &self.collections {
            let lost = repo.copies.iter().filter(|copy| !self.keeps_copy(copy));
            losses.extend(lost.map(|copy| format!("{}: its copy of {}", self.name_of(repo.number), copy.url)));
        }
        losses
    }

    fn name_of(&self, ledger: LedgerNumber) -> String {
        let repo = self.directory.repos.iter().find(|repo| repo.number == ledger);
        let owner = repo.and_then(|repo| self.directory.owners.iter().find(|owner| owner.number == repo.owner));
        match repo.zip(owner) {
            Some((repo, owner)) => format!("{}{}s/{}/", owner.url, repo.kind.noun(), repo.id),
            None if ledger == DIRECTORY => "The directory".into(),
            None => format!("Ledger {ledger}"),
        }
    }

    fn name_of_version(&self, version: &Version) -> String {
        format!("The version {} of {}", version.id, self.name_of(version.repo))
    }

    /// Nothing else may write meanwhile. If it is interrupted, the next plan has what is left.
    pub async fn apply(&self, store: &Store) -> Result<()> {
        if let Some(next) = self.next_number {
            store.table.write_all(&[Write::put(Item::new(keys::numbers(), &next)?.with_new_tag())]).await?;
        }
        for ledger in &self.ledgers {
            store.ledger(ledger.id).wind_back(&ledger.head, &ledger.survey).await?;
            // An export of HEAD is known by its commit's number, which another commit will now take.
            let stale = ledger.beyond.iter().cloned().chain([keys::export(ledger.id, ledger.id.of_head())]);
            store.table.write_each(&stale.map(Write::delete).collect::<Vec<_>>()).await?;
        }
        for ledger in self.last_commits.keys().map(|id| store.ledger(*id)) {
            for file in ledger.unsound_files().await? {
                ledger.forget_file(file).await?;
            }
        }
        store.replace_generation().await?;
        self.mend_directory(store).await
    }

    /// A new commit takes away what is broken. Winding the directory back would take all that came after it too.
    async fn mend_directory(&self, store: &Store) -> Result<()> {
        let directory = store.ledger(DIRECTORY);
        let writer = directory.begin(Priority::Interactive, &[]).await?;
        let without_lost_copies = |row: &Row<Repo>| {
            let mut next = Revision { seq: writer.head.seq + 1, previous: Some(row.seq), ..Revision::clone(row) };
            next.body.copies.retain(|copy| self.keeps_copy(copy));
            Change::Put(next.into())
        };
        let changes = Changes {
            repos: self.collections.iter().map(without_lost_copies).collect(),
            versions: self.versions.iter().map(|row| Change::erasing(row, Time::now())).collect(),
            ..Changes::default()
        };
        let commit = directory.prepare(&writer.base, &changes, writer.head.counters)?;
        if !writer.commit(commit, Vec::new()).await?.is_committed() {
            return Err(Error::internal("Something writes to this store. Stop it, and repair the store again."));
        }
        Ok(())
    }
}
