//! Narrows the runs to what a search finds, and scores it.

use rayon::prelude::*;
use termvault_model::Result;
use termvault_store::search::{Hits, Matcher, Tier};

use super::{Candidates, fields::Listed};

/// With fewer rows, waking other threads takes longer than the search.
const SHARED_ROWS: usize = 10_000;

/// `strict` is the matcher to try first.
pub(super) fn search<T: Listed>(runs: &mut [Candidates<T>], strict: &Matcher) -> Result<()> {
    if !score(runs, strict)? {
        score(runs, &Matcher::new(strict.query(), true)?)?;
    }
    Ok(())
}

/// Whether anything was found.
fn score<T: Listed>(runs: &mut [Candidates<T>], matcher: &Matcher) -> Result<bool> {
    let mut linked = Vec::with_capacity(runs.len());
    for runs in runs.chunk_by(|one, next| one.row_set == next.row_set) {
        let mut places = T::linked(runs[0].context, matcher, &runs.iter().map(|run| run.layer).collect::<Vec<_>>())?;
        places.resize(runs.len(), Vec::new());
        linked.extend(places);
    }
    let score_run = |(run, linked): (&mut Candidates<T>, Vec<usize>)| -> Result<()> {
        let mut hits = matcher.run(&run.layer.segment)?;
        linked.into_iter().for_each(|place| hits.add(place, Tier::Linked.score()));
        Hits { rows: run.rows, scores: run.scores } = hits;
        run.layer.keep_live(&mut run.rows);
        Ok(())
    };
    if runs.iter().map(|run| run.layer.segment.places()).sum::<usize>() < SHARED_ROWS {
        runs.iter_mut().zip(linked).try_for_each(score_run)?;
    } else {
        runs.par_iter_mut().zip(linked).try_for_each(score_run)?;
    }
    Ok(runs.iter().any(|run| !run.rows.is_clear()))
}
