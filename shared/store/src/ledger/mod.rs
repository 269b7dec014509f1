//! A ledger: a numbered series of commits, each whole or absent.
//!
//! Every repository has one, named by its number. One more, the directory, holds owners, repositories and versions.
//! Side ledgers hold what an export states and HEAD does not. Each is written once, by the import of that export.

mod commit;
mod generation;
mod head;
mod history;
mod log;
pub mod purge;
mod read;
mod staging;
mod survey;

pub use commit::{Commit, CommitOutcome, Priority, Writer};
pub use head::{Counter, Head};
pub(crate) use log::LogSoFar;
pub use read::Difference;
pub(crate) use survey::Survey;
use termvault_model::LedgerNumber;

use crate::Store;

pub const DIRECTORY: LedgerNumber = LedgerNumber::new(0);

#[derive(Clone, Copy)]
pub struct Ledger<'a> {
    pub(crate) store: &'a Store,
    pub id: LedgerNumber,
}
