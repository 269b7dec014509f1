//! Narrows the runs to what a search finds, and scores it.

use termvault_model::{Result, Text, query::text::TextQuery};
use termvault_store::search::{Bits, Matcher, Tier};

use super::{Candidates, fields::Listed};

pub(super) fn search<T: Listed>(runs: &mut [Candidates<T>], query: &TextQuery) -> Result<()> {
    if !score(runs, &Matcher::new(query, false)?)? {
        score(runs, &Matcher::new(query, true)?)?;
    }
    Ok(())
}

/// Whether anything was found.
fn score<T: Listed>(runs: &mut [Candidates<T>], matcher: &Matcher) -> Result<bool> {
    let mut linked: (Option<usize>, Vec<Text>) = (None, Vec::new());
    for run in runs.iter_mut() {
        if linked.0 != Some(run.row_set) {
            linked = (Some(run.row_set), T::linked(run.context, matcher)?);
        }
        let segment = &run.layer.segment;
        let direct = matcher.run(segment)?.into_iter().map(|(place, score)| (place as usize, score));
        let through_others = linked.1.iter().filter_map(|key| Some((segment.place_of(key)?, Tier::Linked.score())));
        (run.rows, run.scores) = (Bits::none(segment.rows().len()), vec![0; segment.rows().len()]);
        for (place, score) in direct.chain(through_others).filter(|(place, _)| run.layer.is_live(*place)) {
            run.rows.insert(place);
            run.scores[place] = run.scores[place].max(score);
        }
    }
    Ok(runs.iter().any(|run| run.rows.count() > 0))
}
