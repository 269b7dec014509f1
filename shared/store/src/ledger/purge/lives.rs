//! Finds the resources that a ledger once held and holds no more.

use foldhash::HashMap;
use termvault_model::{Kind, Provenance, Result, Row, Seq, Text, Time};

use crate::{Change, Changes, Item, Ledger, Stored, for_each_kind, keys};

/// A resource from its first revision to the commit that erased it, or that gave its key to another.
#[derive(Clone, Debug)]
pub struct Life {
    pub kind: Kind,
    pub key: Text,
    /// `None` if an interrupted purge has left only the erasure.
    pub number: Option<u32>,
    pub first: Seq,
    /// The first commit that lacks it.
    pub end: Seq,
    /// When it ended, or the earliest time at which it is known to have been gone.
    pub gone_by: Time,
    /// Whether an interrupted purge has begun to remove it.
    pub is_half_purged: bool,
}

impl Life {
    pub fn is_there_at(&self, seq: Seq) -> bool {
        (self.first..self.end).contains(&seq)
    }
}

/// Holds the keys of one ledger, and none of its content.
struct LedgerKeys {
    dated_since: Time,
    /// The number and the first commit of each resource that is there.
    present: HashMap<(Kind, Text), (u32, Seq)>,
    ended: Vec<Life>,
    /// For so many of `ended`, the log has given a time.
    dated: usize,
}

impl LedgerKeys {
    fn add<T: Stored>(&mut self, change: &Change<T>, seq: Seq) {
        let place = (T::KIND, Text::from(change.key()));
        let before = self.present.remove(&place);
        let life = |gone_by| Life {
            kind: T::KIND,
            key: place.1.clone(),
            number: before.map(|(number, _)| number),
            first: before.map_or(seq, |(_, first)| first),
            end: seq,
            gone_by,
            is_half_purged: change.previous().is_none(),
        };
        match change {
            Change::Erase { at, .. } => {
                self.ended.push(life(at.unwrap_or(self.dated_since)));
                at.iter().for_each(|at| self.note_time(*at));
            }
            Change::Put(row) => {
                let same = before.filter(|(number, _)| *number == row.number.get());
                if before.is_some() && same.is_none() {
                    self.ended.push(life(Time::now()));
                }
                self.present.insert(place, same.unwrap_or((row.number.get(), seq)));
                // What an export brought may bear the time of another server.
                if row.provenance != Provenance::Imported {
                    self.note_time(row.updated.at);
                }
            }
        }
    }

    /// All that has ended so far was gone at this time.
    fn note_time(&mut self, at: Time) {
        for life in &mut self.ended[self.dated..] {
            life.gone_by = life.gone_by.min(at);
        }
        self.dated = self.ended.len();
    }
}

/// The change on a line of the log, if it holds one.
pub(super) fn changes_on(part: &Item, line: &str) -> Result<Changes> {
    let mut changes = Changes::default();
    let mut chars = line.chars();
    if let Some(letter) = chars.next().filter(|letter| !matches!(letter, '#' | 'K')) {
        changes.push_json(letter, chars.as_str()).map_err(|error| part.key.damaged(error))?;
    }
    Ok(changes)
}

pub(super) fn seq_of(item: &Item) -> Result<Seq> {
    keys::seq_of(&item.key).ok_or_else(|| item.key.damaged("its key names no commit"))
}

impl Ledger<'_> {
    /// The lives that have ended up to the commit `last`, in the order in which they did.
    pub async fn ended_lives(&self, last: Seq, dated_since: Time) -> Result<Vec<Life>> {
        let mut survey = LedgerKeys { dated_since, present: HashMap::default(), ended: Vec::new(), dated: 0 };
        self.read_log(last, |changes, seq| {
            for_each_kind!(T => { T::changes(changes).iter().for_each(|change| survey.add(change, seq)) });
        })
        .await?;
        Ok(survey.ended)
    }

    /// Shows each change up to the commit `last`, with its commit. It holds only a page of the log at a time.
    pub async fn read_log(&self, last: Seq, mut visit: impl FnMut(&Changes, Seq)) -> Result<()> {
        let range = keys::log(self.id, 0, last);
        let mut after = None;
        loop {
            let page = self.store.table.query_page(&range, after.as_ref()).await?;
            for part in &page.items {
                let seq = seq_of(part)?;
                for line in part.text()?.lines() {
                    visit(&changes_on(part, line)?, seq);
                }
            }
            let Some(next) = page.next else { return Ok(()) };
            after = Some(next);
        }
    }

    /// The last revision of the life that is still stored.
    pub async fn last_of<T: Stored>(&self, life: &Life) -> Result<Option<Row<T>>> {
        let row = self.get::<T>(&life.key, life.end - 1).await?;
        Ok(row.filter(|row| Some(row.number.get()) == life.number))
    }
}
