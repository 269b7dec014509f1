//! Names the children whose parent the file promised and did not deliver.
//!
//! A child may come before its parent, and is then stored in good faith. Only the end of the file shows whether the
//! parent's line went through.

use termvault_model::{RepoNumber, Result, input::quoted};
use termvault_service::{Right, Snapshot};

use crate::{
    Task,
    batch::{Fingerprints, concept_fingerprint},
};

/// It keeps a task's record small.
const MOST_SOURCES: usize = 1000;
const ORPHANS: &str = "Some concepts have a parent that does not exist, because its line failed or stored nothing. \
                       Import the parent to complete them";
const UNCHECKED: &str = "Children come before their parents in more than 1,000 sources. In the others, it was not \
                         checked that the parents were stored";

/// Remembers that a child was stored in this source before its parent.
pub(super) fn watch(task: &mut Task, source: RepoNumber, line: u64) {
    let watched = &mut task.progress.awaiting_parents;
    if watched.contains(&source) {
        return;
    }
    if watched.len() < MOST_SOURCES {
        watched.push(source);
    } else {
        task.progress.notes.add(UNCHECKED, || format!("line {line}"));
    }
}

/// `end` is the state that the file leaves, and `defined` are the concepts that it has a line for.
pub(super) async fn note(task: &mut Task, end: &Snapshot, defined: &Fingerprints) -> Result<()> {
    for number in std::mem::take(&mut task.progress.awaiting_parents) {
        let Some(source) = end.repo_by_number(number).filter(|repo| end.may(Right::Read, &repo.row)) else { continue };
        let catalog = end.catalog_of(&source).await?;
        for child in catalog.concepts.scan() {
            let child = child?;
            for parent in child.parents.iter().filter(|parent| defined.has(concept_fingerprint(&source.url, parent))) {
                if catalog.concepts.contains(parent)? {
                    continue;
                }
                let example = || format!("{} below {} in {}", quoted(&child.id), quoted(parent), source.url);
                task.progress.notes.add(ORPHANS, example);
            }
        }
    }
    Ok(())
}
