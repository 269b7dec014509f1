//! Finds how far a ledger's commits are whole, and winds it back to there.
//!
//! The commit protocol tears nothing. A point-in-time restore of the table can, since it may hold a part of a transaction.

use std::collections::{BTreeMap, BTreeSet};

use termvault_model::{Code, Error, Result, Seq};

use super::{Head, LogSoFar};
use crate::{Catalog, Key, Ledger, Stored, TransactionOutcome, Write, for_each_kind, keys, random_token};

/// The items that the log lists are looked up so many at a time.
const KEYS_AT_ONCE: usize = 1000;

#[derive(Default)]
pub(crate) struct Survey {
    pub(crate) last_whole: Seq,
    /// The items that commits before the last whole one lack. Their log entries can supply them.
    pub(crate) lacking: BTreeMap<Seq, BTreeSet<Key>>,
    /// The highest number of any resource in the log.
    pub(crate) highest_number: u32,
}

/// The items that whole log entries list, and that have yet to be looked up.
#[derive(Default)]
struct Listed {
    revisions: Vec<Key>,
    children: BTreeMap<Key, Code>,
}

impl Ledger<'_> {
    /// Reads the log a page at a time, up to its first gap.
    pub(crate) async fn survey(&self, head: &Head) -> Result<Survey> {
        let mut survey = Survey::default();
        let mut lacking_children = BTreeMap::new();
        let mut backoff = self.store.table.policy.for_settling();
        while survey.last_whole < head.seq {
            let before = survey.last_whole;
            self.walk_log(head.seq, &mut survey, &mut lacking_children).await?;
            if survey.last_whole > before {
                backoff = self.store.table.policy.for_settling();
            } else if backoff.pause().await.is_err() {
                break;
            }
        }
        self.add_lacking_children(&mut survey, lacking_children).await?;
        while survey.lacking.remove(&survey.last_whole).is_some() {
            survey.last_whole -= 1;
        }
        Ok(survey)
    }

    async fn walk_log(&self, last: Seq, survey: &mut Survey, lacking_children: &mut BTreeMap<Key, Code>) -> Result<()> {
        let range = keys::log(self.id, survey.last_whole + 1, last);
        let mut entry = LogSoFar::default();
        let mut listed = Listed::default();
        let mut after = None;
        loop {
            let page = self.store.table.query_page(&range, after.as_ref()).await?;
            after = page.next;
            for part in &page.items {
                let seq = survey.last_whole + 1;
                if keys::seq_of(&part.key) != Some(seq) {
                    after = None;
                    break;
                }
                entry.add(part)?;
                if entry.whole == 1 {
                    self.list(std::mem::take(&mut entry), seq, &mut listed, survey);
                    survey.last_whole = seq;
                }
            }
            if after.is_none() || listed.revisions.len() >= KEYS_AT_ONCE {
                let Listed { revisions, mut children } = std::mem::take(&mut listed);
                self.absent(revisions).await?.into_iter().for_each(|key| survey.note_lacking(key));
                let absent = self.absent(children.keys().cloned().collect()).await?;
                lacking_children.extend(absent.iter().filter_map(|key| children.remove_entry(key)));
            }
            if after.is_none() {
                return Ok(());
            }
        }
    }

    fn list(&self, entry: LogSoFar, seq: Seq, listed: &mut Listed, survey: &mut Survey) {
        listed.revisions.extend(self.revision_keys(&entry.changes, seq));
        listed
            .children
            .extend(entry.parents.into_iter().map(|code| (keys::children_change(self.id, &code, seq), code)));
        for_each_kind!(T => {
            let numbers = T::changes(&entry.changes).iter().filter_map(|change| Some(change.row()?.number.get()));
            survey.highest_number = numbers.fold(survey.highest_number, u32::max);
        });
    }

    async fn absent(&self, wanted: Vec<Key>) -> Result<Vec<Key>> {
        let mut absent = Vec::new();
        for wanted in wanted.chunks(KEYS_AT_ONCE) {
            let found = self.store.table.get_many(wanted).await?;
            absent.extend(wanted.iter().zip(found).filter(|(_, item)| item.is_none()).map(|(key, _)| key.clone()));
        }
        Ok(absent)
    }

    /// A purge removes such items too, but only in pairs that leave the parent's children as they are.
    async fn add_lacking_children(&self, survey: &mut Survey, lacking: BTreeMap<Key, Code>) -> Result<()> {
        if lacking.is_empty() {
            return Ok(());
        }
        let concepts: Vec<_> = self.replayed(survey.last_whole).await?.concepts.scan().collect::<Result<_>>()?;
        for (key, parent) in lacking {
            let children = concepts.iter().filter(|row| row.parents.contains(&parent));
            let expected: BTreeSet<&Code> = children.map(|row| &row.id).collect();
            if !self.children(&parent, survey.last_whole).await?.iter().eq(expected) {
                survey.note_lacking(key);
            }
        }
        Ok(())
    }

    /// The state at a commit, from the log alone. Caches and checkpoints may be of later commits, beyond a gap.
    pub(crate) async fn replayed(&self, seq: Seq) -> Result<Catalog> {
        Catalog::default().after(&self.changes(0, seq).await?, seq)
    }

    /// Writes the items that earlier commits lack, and makes the last whole commit the head.
    pub(crate) async fn wind_back(&self, head: &Head, survey: &Survey) -> Result<()> {
        let mut catalog = Catalog::default();
        for (&seq, lacking) in &survey.lacking {
            catalog = catalog.after(&self.changes(catalog.seq, seq - 1).await?, seq - 1)?;
            let items = self.items(&catalog, &self.changes(seq - 1, seq).await?, "")?;
            let writes: Vec<Write> =
                items.into_iter().filter(|item| lacking.contains(&item.key)).map(Write::put).collect();
            self.store.table.write_each(&writes).await?;
        }
        catalog = catalog.after(&self.changes(catalog.seq, survey.last_whole).await?, survey.last_whole)?;
        let wound =
            Head { tag: Some(random_token()), generation: head.generation, ..Head::unsaved(&catalog, head.counters) };
        match self.store.table.transact(&[self.swap_head(head, &wound)?]).await? {
            TransactionOutcome::Done => Ok(()),
            TransactionOutcome::Refused { .. } => {
                Err(Error::internal("Something writes to this store. Stop it, and repair the store again."))
            }
        }
    }
}

impl Survey {
    fn note_lacking(&mut self, key: Key) {
        self.lacking.entry(keys::seq_of(&key).unwrap_or_default()).or_default().insert(key);
    }
}
