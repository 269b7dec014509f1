//! Takes lives out of a log, and their revisions with them.
//!
//! The log is rewritten from its end. So a life's ending is cut loose first, and what is left of the life is always its
//! beginning, also for a reader who goes through the log meanwhile.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{Code, Error, Kind, LedgerNumber, Result, Revision, Seq};

use super::{
    Life, Purge,
    lives::{changes_on, seq_of},
};
use crate::{Change, Item, Stored, Write, change::letter, for_each_kind, keys, table::TRANSACTION_ITEMS};

/// A transaction holds 4 MB. Past this much there is still room for one more revision and the log's part.
const STEP_BYTES: usize = 3 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Revisions,
    Erasures,
}

struct Rewriting<'a> {
    ledger: LedgerNumber,
    pass: Pass,
    lives: HashMap<(Kind, &'a str), Vec<&'a Life>>,
}

/// What takes the place of a line, and the write that keeps its revision equal to it.
struct Replacement {
    line: Option<String>,
    revision: Option<Write>,
}

impl Rewriting<'_> {
    fn edit_line(&self, part: &Item, line: &str) -> Result<Option<Replacement>> {
        // Such a line only helps to clear away a staged commit.
        if let Some(json) = line.strip_prefix('K') {
            let parent: Code = serde_json::from_str(json).map_err(|error| part.key.damaged(error))?;
            let is_purged = self.lives.contains_key(&(Kind::Concept, parent.as_str()));
            return Ok(is_purged.then_some(Replacement { line: None, revision: None }));
        }
        let changes = changes_on(part, line)?;
        for_each_kind!(T => {
            if let Some(change) = T::changes(&changes).first() {
                return self.edit_change(change, seq_of(part)?);
            }
        });
        Ok(None)
    }

    fn edit_change<T: Stored>(&self, change: &Change<T>, seq: Seq) -> Result<Option<Replacement>> {
        let rest = self.what_is_left(change, seq);
        let key = keys::revision(self.ledger, T::KIND, &change.key(), seq);
        let Some(rest) = rest else { return Ok(Some(Replacement { line: None, revision: Some(Write::delete(key)) })) };
        if rest == *change {
            return Ok(None);
        }
        let json = serde_json::to_string(&rest).map_err(Error::internal)?;
        let line = format!("{}{json}", letter(T::KIND));
        Ok(Some(Replacement { line: Some(line), revision: Some(Write::put(Item::from_text(key, json))) }))
    }

    fn what_is_left<T: Stored>(&self, change: &Change<T>, seq: Seq) -> Option<Change<T>> {
        let key = change.key();
        let lives = self.lives.get(&(T::KIND, key.as_ref())).map_or(&[][..], Vec::as_slice);
        let ends_a_life = lives.iter().any(|life| life.end == seq);
        let own_life = lives.iter().find(|life| life.is_there_at(seq));
        let erasure = |previous, at| Some(Change::Erase { key: key.as_ref().into(), previous, at });
        match (change, own_life) {
            (Change::Erase { .. }, _) if ends_a_life && self.pass == Pass::Erasures => None,
            (Change::Erase { at, .. }, _) if ends_a_life => erasure(0, *at),
            // This first revision took the key of another resource, which must still end here.
            (Change::Put(row), Some(_)) if ends_a_life => erasure(0, Some(row.updated.at)),
            (Change::Put(row), Some(life)) if seq == life.first => erasure(row.previous?, Some(row.updated.at)),
            (Change::Put(_), Some(_)) => None,
            (Change::Put(row), None) if ends_a_life => {
                Some(Change::Put(Arc::new(Revision { previous: None, ..Revision::clone(row) })))
            }
            _ => Some(change.clone()),
        }
    }
}

impl Purge<'_> {
    pub(super) async fn rewrite_log(&mut self, ledger: LedgerNumber, lives: &[Life], pass: Pass) -> Result<()> {
        let mut rewriting = Rewriting { ledger, pass, lives: HashMap::default() };
        for life in lives {
            rewriting.lives.entry((life.kind, life.key.as_str())).or_default().push(life);
        }
        let first = lives.iter().map(|life| life.first).min().unwrap_or_default();
        let last = lives.iter().map(|life| life.end).max().unwrap_or_default();
        let range = keys::log(ledger, first, last).reversed();
        let mut after = None;
        loop {
            let page = self.store.table.query_page(&range, after.as_ref()).await?;
            for part in &page.items {
                self.rewrite_part(&rewriting, part).await?;
            }
            let Some(next) = page.next else { return Ok(()) };
            after = Some(next);
        }
    }

    /// Each step stores the part together with the revisions of the lines that it has changed.
    async fn rewrite_part(&mut self, rewriting: &Rewriting<'_>, part: &Item) -> Result<()> {
        let mut lines: Vec<Option<String>> = part.text()?.lines().map(|line| Some(line.into())).collect();
        let mut revisions: Vec<Write> = Vec::new();
        let mut is_stored = true;
        for index in 0..lines.len() {
            let Some(edit) = rewriting.edit_line(part, lines[index].as_deref().unwrap_or_default())? else { continue };
            lines[index] = edit.line;
            revisions.extend(edit.revision);
            is_stored = revisions.len() + 2 == TRANSACTION_ITEMS
                || revisions.iter().map(Write::size).sum::<usize>() > STEP_BYTES;
            if is_stored {
                self.store_part(part, &lines, std::mem::take(&mut revisions)).await?;
            }
        }
        if is_stored { Ok(()) } else { self.store_part(part, &lines, revisions).await }
    }

    async fn store_part(&mut self, part: &Item, lines: &[Option<String>], mut writes: Vec<Write>) -> Result<()> {
        let text = lines.iter().flatten().flat_map(|line| [line, "\n"]).collect();
        let mut item = Item::from_text(part.key.clone(), text);
        item.tag.clone_from(&part.tag);
        writes.push(Write::put(item));
        self.write(writes).await
    }
}
