//! The items of one commit, and the log that is read back from them.
//!
//! A log entry is one or more parts, tagged with the commit's random token. A part is lines of text, each a letter and
//! JSON: `#` the number of parts, `K` a concept whose children changed, and a kind's letter for a change.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use termvault_model::{Code, Error, Resource, Result, Seq, input::quoted};

use crate::{Catalog, Changes, Item, Key, Ledger, Stored, change::letter, for_each_kind, keys};

/// With one more line, of the largest resource, a part could pass DynamoDB's 400 KB, so that line starts the next.
const PART_BYTES: usize = 360 * 1024;
/// So much of the log is parsed in about a millisecond.
const QUICK_BYTES: usize = 16 * 1024;
/// What a portion of the log should hold, and the most commits that it spans.
const PORTION_CHANGES: u64 = 8000;
const PORTION_COMMITS: Seq = 64;

/// How one commit changed a concept's children. With these, reading one concept needs no catalog.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct ChildrenChange {
    pub(super) added: Vec<Code>,
    pub(super) removed: Vec<Code>,
}

/// What has been read of the log.
#[derive(Default)]
pub(crate) struct LogSoFar {
    pub(crate) changes: Changes,
    pub(super) parents: Vec<Code>,
    /// How many commits had every part.
    pub(super) whole: u64,
    /// The commit being read, and how many of its parts have been.
    current: (Option<Seq>, usize),
}

impl LogSoFar {
    pub(crate) fn add(&mut self, part: &Item) -> Result<()> {
        let seq = keys::seq_of(&part.key);
        self.current = (seq, if self.current.0 == seq { self.current.1 + 1 } else { 1 });
        for line in part.text()?.lines() {
            let mut chars = line.chars();
            let read = match (chars.next().unwrap_or_default(), chars.as_str()) {
                ('#', parts) => {
                    self.whole += u64::from(parts.parse() == Ok(self.current.1));
                    Ok(())
                }
                ('K', json) => serde_json::from_str(json).map(|code| self.parents.push(code)).map_err(Error::internal),
                (letter, json) => self.changes.push_json(letter, json),
            };
            read.map_err(|error| part.key.damaged(error))?;
        }
        Ok(())
    }
}

impl Ledger<'_> {
    /// Every item of the commit that follows `base`. The log comes first, since it lists the others.
    pub(super) fn items(&self, base: &Catalog, changes: &Changes, token: &str) -> Result<Vec<Item>> {
        let seq = base.seq + 1;
        let mut parts = vec![String::new()];
        let mut others = Vec::with_capacity(changes.len());
        let mut log = |letter: char, json: &str| match parts.last_mut() {
            Some(part) if part.len() + json.len() < PART_BYTES => {
                part.extend([letter.encode_utf8(&mut [0; 4]), json, "\n"])
            }
            _ => parts.push(format!("{letter}{json}\n")),
        };
        for_each_kind!(T => {
            for change in T::changes(changes) {
                let json = serde_json::to_string(change).map_err(Error::internal)?;
                log(letter(T::KIND), &json);
                others.push(Item::from_text(keys::revision(self.id, T::KIND, &change.key(), seq), json));
            }
        });
        for (parent, change) in children_changes(base, changes)? {
            log('K', &serde_json::to_string(&parent).map_err(Error::internal)?);
            let item = Item::new(keys::children_change(self.id, &parent, seq), &change)?;
            if item.size() > PART_BYTES {
                return Err(too_many_children(&parent));
            }
            others.push(item);
        }
        let part = |(index, lines): (usize, &String)| {
            Item::from_text(keys::log_part(self.id, seq, index), format!("#{}\n{lines}", parts.len())).with_tag(token)
        };
        Ok(parts.iter().enumerate().map(part).chain(others).collect())
    }

    /// All that the commits after `earlier`, up to `later`, changed, in order.
    pub async fn changes(&self, earlier: Seq, later: Seq) -> Result<Changes> {
        if later <= earlier {
            return Ok(Changes::default());
        }
        let range = keys::log(self.id, earlier + 1, later);
        let mut backoff = self.store.table.policy.for_settling();
        loop {
            let mut reading = LogSoFar::default();
            let mut after = None;
            loop {
                let page = self.store.table.query_page(&range, after.as_ref()).await?;
                let is_long = page.items.iter().map(Item::size).sum::<usize>() > QUICK_BYTES;
                let parse = move || page.items.iter().try_for_each(|part| reading.add(part)).map(|()| reading);
                reading = crate::compute(is_long, parse).await??;
                after = page.next;
                if after.is_none() {
                    break;
                }
            }
            if reading.whole == later - earlier {
                return Ok(reading.changes);
            }
            // DynamoDB applies a transaction item by item, so the head can show a moment before its log entry does.
            if backoff.pause().await.is_err() {
                let gap = format!("The log of ledger {} has a gap before commit {later}.", self.id);
                return Err(Error::internal(format!("{gap} termvault check --repair mends that.")));
            }
        }
    }

    /// The same changes in portions, for a log that may be too long to be held at once.
    pub fn log_between(&self, earlier: Seq, later: Seq) -> LogPortions<'_> {
        LogPortions { ledger: *self, read_to: earlier, last: later, commits: 8 }
    }

    /// The token of the commit `seq`, or of the staged commit that would become it.
    pub async fn commit_token(&self, seq: Seq) -> Result<Option<String>> {
        Ok(self.store.table.get(&keys::log_part(self.id, seq, 0)).await?.and_then(|part| part.tag))
    }

    /// The keys that a staged commit at `seq` may have written. The log comes last, since it lists the others.
    pub(super) async fn staged_keys(&self, seq: Seq) -> Result<Vec<Key>> {
        let parts = self.store.table.query(&keys::log(self.id, seq, seq)).await?;
        let mut reading = LogSoFar::default();
        parts.iter().try_for_each(|part| reading.add(part))?;
        let mut staged: Vec<Key> =
            reading.parents.iter().map(|code| keys::children_change(self.id, code, seq)).collect();
        staged.extend(self.revision_keys(&reading.changes, seq));
        staged.extend(parts.into_iter().map(|part| part.key));
        Ok(staged)
    }

    /// The keys of the revisions that the commit `seq` writes for these changes.
    pub(super) fn revision_keys(&self, changes: &Changes, seq: Seq) -> Vec<Key> {
        let mut revisions = Vec::with_capacity(changes.len());
        for_each_kind!(T => {
            revisions.extend(T::changes(changes).iter().map(|change| keys::revision(self.id, T::KIND, &change.key(), seq)));
        });
        revisions
    }
}

pub struct LogPortions<'a> {
    ledger: Ledger<'a>,
    read_to: Seq,
    last: Seq,
    /// How many the next portion has. It follows the size of the commits.
    commits: Seq,
}

impl LogPortions<'_> {
    /// The next changes, and the commit that they lead to.
    pub async fn next(&mut self) -> Result<Option<(Changes, Seq)>> {
        if self.read_to >= self.last {
            return Ok(None);
        }
        let end = self.last.min(self.read_to + self.commits);
        let changes = self.ledger.changes(self.read_to, end).await?;
        self.read_to = end;
        self.commits = (self.commits * PORTION_CHANGES / (changes.len() as u64 + 1)).clamp(1, PORTION_COMMITS);
        Ok(Some((changes, end)))
    }
}

fn too_many_children(parent: &Code) -> Error {
    let message = format!(
        "The ids of the children that {} gains or loses in one request have at most {} KB. Send them in parts.",
        quoted(parent),
        PART_BYTES / 1024
    );
    Error::invalid("detail", message)
}

fn children_changes(base: &Catalog, changes: &Changes) -> Result<BTreeMap<Code, ChildrenChange>> {
    let mut by_parent: BTreeMap<Code, ChildrenChange> = BTreeMap::new();
    for change in &changes.concepts {
        let old = if change.previous().is_some() { base.concepts.read(&change.key())? } else { None };
        let old = old.as_ref();
        let new = change.row();
        for (concept, other, is_added) in [(new, old, true), (old, new, false)] {
            let Some(concept) = concept else { continue };
            for parent in
                concept.parents.iter().filter(|parent| other.is_none_or(|other| !other.parents.contains(parent)))
            {
                let entry = by_parent.entry(parent.clone()).or_default();
                (if is_added { &mut entry.added } else { &mut entry.removed }).push(concept.id.clone());
            }
        }
    }
    Ok(by_parent)
}
