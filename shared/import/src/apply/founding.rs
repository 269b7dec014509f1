//! Plans a small new source together with its content, so that a file of many such sources takes few transactions.

use termvault_model::{Action, RepoKind, RepoUrl, Result, action::Edit};
use termvault_service::{Draft, Snapshot};

use super::{
    edits::{EditPlanner, Tally},
    report::Planned,
};

/// A line that saves a source, and the concepts and mappings of that source which follow it at once.
pub(super) struct Founding<'a> {
    url: RepoUrl,
    source: &'a Planned,
    content: &'a [Planned],
}

fn action_of(line: &Planned) -> Option<&Action> {
    line.action.as_ref().ok()?.as_ref()
}

impl<'a> Founding<'a> {
    /// The one that these lines start with.
    pub(super) fn at(lines: &'a [Planned]) -> Option<Self> {
        let (source, rest) = lines.split_first()?;
        let Action::Repo(owner, RepoKind::Source, Edit::Save(_, patch)) = action_of(source)? else { return None };
        let url = RepoUrl { owner: owner.clone(), kind: RepoKind::Source, id: patch.id.clone()? };
        let is_content = |line: &&Planned| matches!(action_of(line), Some(Action::Concept(own, _) | Action::Mapping(own, _)) if *own == url);
        let content = &rest[..rest.iter().take_while(is_content).count()];
        Some(Self { url, source, content })
    }

    /// Adds all its lines to a draft of the directory, or else none.
    pub(super) async fn plan(
        &self,
        planner: &mut EditPlanner,
        tally: &mut Tally,
        directory: &mut Option<Draft>,
    ) -> Result<bool> {
        let is_possible = |draft: &&Draft| {
            self.content.len() <= draft.room_for_first_rows() && draft.snapshot().repo(&self.url, None).is_err()
        };
        let Some(draft) = directory.as_ref().filter(is_possible) else { return Ok(false) };
        let (before, mark, snapshot) = (tally.clone(), draft.mark(), draft.snapshot().clone());
        if self.take_lines(planner, tally, &snapshot, directory).await? {
            return Ok(true);
        }
        *tally = before;
        if let Some(draft) = directory {
            draft.undo(mark);
        }
        Ok(false)
    }

    async fn take_lines(
        &self,
        planner: &mut EditPlanner,
        tally: &mut Tally,
        snapshot: &Snapshot,
        directory: &mut Option<Draft>,
    ) -> Result<bool> {
        let is_taken = planner.take(tally, snapshot, directory, self.source).await?;
        let Some(directory) = directory.as_mut().filter(|_| is_taken) else { return Ok(false) };
        let Ok(source) = directory.snapshot().repo(&self.url, None) else { return Ok(false) };
        let mut first = directory.first_of(source.number()).await?;
        let Some(with_source) = first.as_ref().map(|first| first.snapshot().clone()) else { return Ok(false) };
        for line in self.content {
            if tally.is_full() || !planner.take(tally, &with_source, &mut first, line).await? {
                return Ok(false);
            }
        }
        first.map_or(Ok(false), |first| directory.carry(first))
    }
}
