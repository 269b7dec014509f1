//! Turns a resource's new state into a revision, and hands out numbers and automatic ids.

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

use termvault_model::{
    Code, Concept, Error, Number, Provenance, Renewal, Repo, Result, Revision, Row, Stamp, Text,
    action::{Effect, Mode},
    limits,
    repo::{AutoField, Scheme},
};
use termvault_store::{Stored, ledger::Counter};

use super::Draft;

/// A dry run of a file takes its numbers from above the real ones, and so uses none of those up.
static REHEARSED: AtomicU32 = AtomicU32::new(0);

/// What is to be done with a patch, given whether its resource exists.
pub(super) enum SaveDecision<T> {
    Create,
    Update(T),
    Leave(T),
}

impl<T> SaveDecision<T> {
    pub(super) fn of(mode: Mode, existing: Result<T>, duplicate: impl FnOnce(&T) -> Error) -> Result<Self> {
        match (mode, existing) {
            (_, Err(fault)) if fault.is_fault() => Err(fault),
            (Mode::Create, Ok(existing)) => Err(duplicate(&existing)),
            (Mode::CreateIfAbsent, Ok(existing)) => Ok(Self::Leave(existing)),
            (_, Ok(existing)) => Ok(Self::Update(existing)),
            (Mode::Update, Err(missing)) => Err(missing),
            (_, Err(_)) => Ok(Self::Create),
        }
    }
}

struct Length(usize);

impl std::io::Write for Length {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

fn check_size(row: &impl serde::Serialize) -> Result<()> {
    let mut length = Length(0);
    serde_json::to_writer(&mut length, row).map_err(Error::internal)?;
    limits::check_resource(length.0)
}

impl Draft {
    pub(super) async fn next_number<T>(&self) -> Result<Number<T>> {
        if self.is_file && self.is_rehearsal {
            return Ok(Number::new(REHEARSED.fetch_add(1, Ordering::Relaxed) | 1 << 31));
        }
        self.snapshot.store.next_number().await
    }

    /// Writes a new revision, unless it would equal the current one.
    pub(crate) async fn save<T: Stored>(&mut self, body: T, comment: Option<Text>) -> Result<(Effect, Row<T>)> {
        let number = match self.read::<T>(&body.key())? {
            Some(current) => current.number,
            None => self.next_number().await?,
        };
        self.save_as(number, body, comment)
    }

    pub(super) fn save_as<T: Stored>(
        &mut self,
        number: Number<T>,
        body: T,
        comment: Option<Text>,
    ) -> Result<(Effect, Row<T>)> {
        let key: Text = body.key().into();
        let current = self.read::<T>(&key)?;
        let committed = self.base.set::<T>().read(&key)?;
        let row = match (&current, &committed) {
            (Some(current), _) if current.body == body => return Ok((Effect::Unchanged, current.clone())),
            (_, Some(committed)) if committed.number == number && committed.body == body => committed.clone(),
            _ => {
                let updated = self.stamp()?;
                let own = current.as_ref().filter(|current| current.seq == self.now.seq && current.renewal.is_none());
                Arc::new(Revision {
                    number,
                    seq: self.now.seq,
                    previous: committed.as_ref().map(|committed| committed.seq),
                    created: current.as_ref().map_or(&updated, |current| &current.created).clone(),
                    updated,
                    comment: comment.or_else(|| own?.comment.clone()),
                    provenance: current.as_ref().map_or(Provenance::Local, |current| current.provenance.after_edit()),
                    shown_version: None,
                    renewal: None,
                    body,
                })
            }
        };
        self.put(&row)?;
        Ok((if current.is_some() { Effect::Updated } else { Effect::Created }, row))
    }

    pub(super) fn put<T: Stored>(&mut self, row: &Row<T>) -> Result<()> {
        check_size(row)?;
        self.touch::<T>(row.key().into())?;
        self.now.put(row.clone())?;
        self.show_directory();
        Ok(())
    }

    /// Gives a concept a new version if the draft has changed anything, be it only the concept's mappings.
    pub fn revise(&mut self, code: &str, comment: Option<Text>) -> Result<Option<Row<Concept>>> {
        if self.changes()?.is_empty() {
            return self.read(code);
        }
        self.add_to_history(code, comment)
    }

    /// Sees to it that this commit has an entry in the concept's history, and that the comment is on it.
    pub(super) fn add_to_history(&mut self, code: &str, comment: Option<Text>) -> Result<Option<Row<Concept>>> {
        let Some(row) = self.read::<Concept>(code)? else { return Ok(None) };
        let is_own = row.seq == self.now.seq;
        if is_own && row.renewal.is_none() && (comment.is_none() || comment == row.comment) {
            return Ok(Some(row));
        }
        let row = Arc::new(Revision {
            seq: self.now.seq,
            previous: if is_own { row.previous } else { Some(row.seq) },
            updated: self.stamp()?,
            comment,
            renewal: None,
            ..(*row).clone()
        });
        // Without a comment it holds what was accepted before.
        if row.comment.is_some() {
            check_size(&row)?;
        }
        self.touch::<Concept>(code.into())?;
        self.now.put(row.clone())?;
        Ok(Some(row))
    }

    /// Gives a concept a new `version` and nothing else. As in OCL, its history gets no entry for a mapping's change.
    pub(super) fn renew(&mut self, code: &str) -> Result<()> {
        let Some(row) = self.read::<Concept>(code)?.filter(|row| row.seq != self.now.seq) else { return Ok(()) };
        let renewal = Renewal { seq: row.written_at(), previous: row.shown_previous() };
        let renewed =
            Revision { seq: self.now.seq, previous: Some(row.seq), renewal: Some(Box::new(renewal)), ..(*row).clone() };
        self.touch::<Concept>(code.into())?;
        self.now.put(Arc::new(renewed))
    }

    pub(super) fn stamp(&self) -> Result<Stamp> {
        Ok(Stamp { by: self.author.clone().ok_or_else(Error::unauthenticated)?, at: self.at })
    }

    pub(super) fn erase<T: Stored>(&mut self, key: &str) -> Result<()> {
        self.touch::<T>(key.into())?;
        self.now.remove::<T>(key)?;
        self.show_directory();
        Ok(())
    }

    fn touch<T: Stored>(&mut self, key: Text) -> Result<()> {
        let seq_of = |row: Row<T>| row.seq;
        self.rewrites += usize::from(self.read::<T>(&key)?.map(seq_of) != self.base.set::<T>().read(&key)?.map(seq_of));
        self.key_bytes += key.len();
        self.touched.push((T::KIND, key));
        Ok(())
    }

    /// The next free value of a field, if the source fills that field in.
    pub(super) fn auto_id(
        &mut self,
        source: &Repo,
        field: AutoField,
        is_taken: impl Fn(&Self, &str) -> Result<bool>,
    ) -> Result<Option<Code>> {
        let auto = source.auto_id(field);
        let counter = match (auto.scheme, self.counters.get(field as usize)) {
            (Some(Scheme::Uuid), _) => return Ok(Code::parse(&uuid::Uuid::new_v4().to_string()).ok()),
            (Some(_), Some(counter)) => *counter,
            _ => return Ok(None),
        };
        let mut free =
            if counter.start == auto.start_from { counter.next.max(auto.start_from) } else { auto.start_from };
        while is_taken(self, &Code::from(free))? {
            free += 1;
        }
        self.counters[field as usize] = Counter { start: auto.start_from, next: free + 1 };
        Ok(Some(free.into()))
    }
}
