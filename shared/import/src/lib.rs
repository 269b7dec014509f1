//! Bulk import: file readers, and the pipeline that applies each line exactly once.
//!
//! A stored file is split into batches of lines. The task's record holds the cursor, and moves in the same
//! transaction as the changes and the outcomes of the lines that it passes.

pub mod apply;
mod batch;
mod checks;
pub mod crashes;
pub mod fetch;
mod fingerprint;
#[cfg(test)]
mod fuzzing;
mod line;
mod notes;
pub mod outcome;
pub mod read;
mod results;
mod signatures;
mod size;
pub mod split;
mod statement;
pub mod task;
pub mod write;

pub use statement::ExportSummary;
pub use task::Task;
