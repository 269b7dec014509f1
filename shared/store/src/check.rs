//! Verifies what the rest of the code takes for granted about a store. It only reads, and may run beside a server.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use termvault_model::{Code, Number, Provenance, RepoNumber, Resource, Result, Seq};

use crate::{
    Catalog, Change, Changes, DIRECTORY, Head, Ledger, Store, Stored, census::ledgers_in, for_each_kind, keys,
    segment::file_path,
};

#[derive(Debug, Default)]
pub struct Findings {
    pub ledgers: usize,
    pub commits: u64,
    pub revisions: usize,
    pub problems: Vec<String>,
    /// Whether they are of the kind that a repair mends. Nothing else is then looked for.
    pub is_torn: bool,
    /// What that repair would drop.
    pub losses: Vec<String>,
}

impl Store {
    pub async fn check(&self) -> Result<Findings> {
        let repair = self.plan_repair().await?;
        let problems = repair.problems();
        if !problems.is_empty() {
            return Ok(Findings { problems, is_torn: true, losses: repair.losses(), ..Findings::default() });
        }
        let heads = self.heads().await?;
        let last = heads.get(&DIRECTORY).map_or(0, |head| head.seq);
        let repos = ledgers_in(&self.ledger(DIRECTORY).changes(0, last).await?);
        let mut findings = Findings::default();
        let mut numbers = HashMap::default();
        for (id, head) in &heads {
            let mut audit = Audit {
                ledger: self.ledger(*id),
                repo: repos.get(id).copied().unwrap_or(DIRECTORY),
                head,
                numbers: &mut numbers,
                problems: Vec::new(),
            };
            match audit.run().await {
                Ok(revisions) => findings.revisions += revisions,
                Err(error) => audit.problems.push(error.to_string()),
            }
            findings.ledgers += 1;
            findings.commits += head.seq;
            findings.problems.extend(audit.problems.into_iter().map(|problem| format!("Ledger {id}: {problem}")));
        }
        if self.table.get(&keys::restoring()).await?.is_some() {
            findings.problems.push("A restore stopped before it had asked for the exports. Run it again.".into());
        }
        Ok(findings)
    }
}

struct Audit<'a> {
    ledger: Ledger<'a>,
    /// A resource has the same number in its repository's side ledgers.
    repo: RepoNumber,
    head: &'a Head,
    /// Whose each number is.
    numbers: &'a mut HashMap<u32, (RepoNumber, String)>,
    problems: Vec<String>,
}

impl Audit<'_> {
    /// Replays the whole log, and holds everything else against it.
    async fn run(&mut self) -> Result<usize> {
        let log = self.ledger.changes(0, self.head.seq).await?;
        let replayed = Catalog::default().after(&log, self.head.seq)?;
        if replayed.counts != self.head.counts {
            self.problems.push(format!("The head counts {:?}, and the log {:?}.", self.head.counts, replayed.counts));
        }
        for file in self.ledger.unsound_files().await? {
            let path = file_path(self.ledger.id, file);
            self.problems.push(format!("The file {path} is missing or damaged. Nothing is lost: it is written anew when it is next read, or after check --repair."));
        }
        let served = self.ledger.catalog_at(self.head.seq).await?;
        for_each_kind!(T => {
            self.revisions::<T>(&log).await?;
            let set = replayed.set::<T>();
            let other = served.set::<T>();
            if !set.says_the_same(other, |one, other| one == other)? {
                self.problems.push(format!("The checkpoint and the log disagree on the resources of kind {:?}.", T::KIND));
            }
        });
        self.hierarchy(&replayed).await?;
        Ok(log.len())
    }

    /// Each change follows the one before it, and has a revision that says the same.
    async fn revisions<T: Stored>(&mut self, log: &Changes) -> Result<()> {
        let mut current: HashMap<String, (Seq, Number<T>)> = HashMap::default();
        for change in T::changes(log) {
            let key = change.key().into_owned();
            let before = current.remove(&key);
            // A purge first cuts the link to a resource that has ended, and then removes its revisions.
            let is_cut =
                change.previous().is_none() && change.row().map(|row| row.number) != before.map(|(_, number)| number);
            if change.previous() != before.map(|(seq, _)| seq) && !is_cut {
                self.problems.push(format!("A change to {key} does not follow the one before it."));
            }
            let Some(row) = change.row() else { continue };
            let owner = (self.repo, format!("{:?} {key}", T::KIND));
            if self.numbers.insert(row.number.get(), owner.clone()).is_some_and(|other| other != owner) {
                self.problems.push(format!("The number {} of {key} is another's too.", row.number));
            }
            current.insert(key, (row.seq, row.number));
        }
        let rows: Vec<_> = T::changes(log).iter().filter_map(Change::row).collect();
        for rows in rows.chunks(1000) {
            let wanted: Vec<_> =
                rows.iter().map(|row| keys::revision(self.ledger.id, T::KIND, &row.key(), row.seq)).collect();
            for (row, item) in rows.iter().zip(self.ledger.store.table.get_many(&wanted).await?) {
                if item.map(|item| item.json::<Change<T>>()).transpose()?.as_ref().and_then(Change::row) != Some(row) {
                    self.problems.push(format!(
                        "Revision {} of {} is missing, or differs from the log.",
                        row.seq,
                        row.key()
                    ));
                }
            }
        }
        Ok(())
    }

    /// The stored children agree with the parents, and no concept is its own ancestor.
    async fn hierarchy(&mut self, catalog: &Catalog) -> Result<()> {
        let concepts: Vec<_> = catalog.concepts.scan().collect::<Result<_>>()?;
        let mut children: BTreeMap<&Code, BTreeSet<&Code>> = BTreeMap::new();
        for row in concepts.iter() {
            row.parents.iter().for_each(|parent| _ = children.entry(parent).or_default().insert(&row.id));
        }
        for (parent, expected) in &children {
            if !self.ledger.children(parent, self.head.seq).await?.iter().eq(expected.iter().copied()) {
                self.problems
                    .push(format!("The stored children of {parent} are not those that name it as their parent."));
            }
        }
        // An export may bring a cycle, and is then warned of.
        if concepts.iter().any(|row| row.provenance != Provenance::Local && !row.parents.is_empty()) {
            return Ok(());
        }
        // Links are taken away from the top down. What remains is a cycle.
        let mut above: HashMap<&Code, usize> = concepts.iter().map(|row| (&row.id, row.parents.len())).collect();
        let mut free: Vec<&Code> =
            children.keys().copied().filter(|code| above.get(code).is_none_or(|count| *count == 0)).collect();
        while let Some(parent) = free.pop() {
            for child in children.remove(parent).unwrap_or_default() {
                let count = above.entry(child).or_insert(1);
                *count -= 1;
                free.extend((*count == 0).then_some(child));
            }
        }
        self.problems
            .extend(children.keys().next().map(|code| format!("The hierarchy has a cycle at or above {code}.")));
        Ok(())
    }
}
