//! Orders the rows and cuts out a page. Ties go by number, so that paging is stable.

use std::{cmp::Ordering, sync::Arc};

use termvault_model::{
    Error, Number, Result,
    input::{quoted, same_word},
    query::{Query, Window},
};

use super::{
    Candidates,
    fields::{FieldValue, Listed, SortKey},
};

enum By<T: 'static> {
    Score,
    Key(&'static SortKey<T>),
}

pub(super) struct Order<T: 'static> {
    /// Each with whether it descends.
    keys: Vec<(By<T>, bool)>,
    /// Whether it is the order in which one ledger's segments hold their rows, backwards.
    is_natural: bool,
}

/// One key's values for the rows of one run, by place.
enum SortValues<'a> {
    Scores(&'a [u32]),
    Keys(Arc<Vec<FieldValue>>),
}

impl<T: Listed> Order<T> {
    const COMMIT: &'static SortKey<T> = &SortKey { name: "commit", key: |row, _| FieldValue::Number(row.seq as i64) };
    const UPDATED: &'static SortKey<T> =
        &SortKey { name: "last_update", key: |row, _| FieldValue::Number(row.updated.at.0) };
    const CREATED: &'static SortKey<T> =
        &SortKey { name: "created_on", key: |row, _| FieldValue::Number(row.created.at.0) };

    pub(super) fn read(query: &Query, row_sets: usize) -> Result<Self> {
        let known = || T::SORTS.iter().chain([Self::UPDATED, Self::CREATED]);
        let mut keys = Vec::new();
        for sort in &query.sort {
            let is = |names: &[&str]| names.iter().any(|name| same_word(&sort.key, name));
            if is(&["score", "best_match", "relevance"]) {
                // The best match comes first under either spelling. Only `score` can be turned round.
                keys.extend(query.text.as_ref().map(|_| (By::Score, sort.descending || !is(&["score"]))));
                continue;
            }
            let alias = [
                (is(&["updated_on", "updated_at"]), Self::UPDATED),
                (is(&["created_at", "date_joined"]), Self::CREATED),
            ];
            let key = known().find(|key| is(&[key.name])).or(alias.iter().find(|(is, _)| *is).map(|(_, key)| *key));
            let unknown = || {
                let names: Vec<&str> = known().map(|key| key.name).collect();
                Error::invalid(
                    sort.parameter,
                    format!("Cannot sort by {}. Use best_match, {}.", quoted(&sort.key), names.join(", ")),
                )
            };
            keys.push((By::Key(key.ok_or_else(unknown)?), sort.descending));
        }
        // A key that comes again can break no tie, and would only lengthen each comparison.
        let mut seen = foldhash::HashSet::default();
        keys.retain(|(by, _)| seen.insert(by.name()));
        let is_natural = keys.is_empty() && query.text.is_none() && !T::BY_CREATION && row_sets == 1;
        match query.text {
            _ if !keys.is_empty() => {}
            Some(_) => keys.push((By::Score, true)),
            None if is_natural => keys.push((By::Key(Self::COMMIT), true)),
            None => keys.push((By::Key(if T::BY_CREATION { Self::CREATED } else { Self::UPDATED }), true)),
        }
        Ok(Self { keys, is_natural })
    }

    /// Places of the run among which are its first `count`. With one key, that takes no comparing of rows.
    fn shortlist(&self, run: &Candidates<T>, count: usize) -> Vec<u32> {
        let all = || run.rows.descending(0).map(|place| place as u32);
        match self.keys.as_slice() {
            _ if run.rows.count() / 2 <= count => all().collect(),
            [(By::Score, true)] => {
                let numbers = numbers(run);
                let rank = |place: u32| {
                    (u64::from(!run.scores[place as usize]) << 32 | u64::from(numbers[place as usize].get()), place)
                };
                let mut ranked: Vec<(u64, u32)> = all().map(rank).collect();
                ranked.select_nth_unstable(count).0.iter().map(|(_, place)| *place).collect()
            }
            [(By::Key(sort), descending)] => {
                let keys = keys(sort, run);
                let numbers = numbers(run);
                let sorted = run.layer.segment.memo.named(&memo_name(sort, run), || {
                    let mut places: Vec<u32> = (0..keys.len() as u32).collect();
                    places.sort_unstable_by_key(|place| (&keys[*place as usize], numbers[*place as usize]));
                    places
                });
                let listed = sorted.iter().copied().filter(|place| run.rows.contains(*place as usize));
                if *descending { listed.rev().take(count).collect() } else { listed.take(count).collect() }
            }
            _ => all().collect(),
        }
    }

    /// The page's rows, each as a run and a place in it.
    pub(super) fn page(&self, runs: &[Candidates<T>], window: Window) -> Vec<(usize, usize)> {
        let span = |run: &Candidates<T>| {
            let rows = run.layer.segment.rows();
            (rows.first().map(|row| row.position()), rows.last().map(|row| row.position()))
        };
        if self.is_natural && runs.windows(2).all(|pair| span(&pair[0]).1 < span(&pair[1]).0) {
            return natural_page(runs, window);
        }
        let mut rows: Vec<(u32, u32)> = Vec::new();
        for (run, index) in runs.iter().zip(0..) {
            rows.extend(self.shortlist(run, window.end()).into_iter().map(|place| (index, place)));
        }
        let end = window.end().min(rows.len());
        if window.offset >= end {
            return Vec::new();
        }
        let values: Vec<Vec<SortValues>> =
            self.keys.iter().map(|(by, _)| runs.iter().map(|run| by.values(run)).collect()).collect();
        let numbers: Vec<_> = runs.iter().map(numbers).collect();
        // Equal matches come oldest first, which for an imported dictionary is the order of its file.
        let newest_first = matches!(self.keys.last(), Some((By::Key(_), true)));
        let compare = |a: &(u32, u32), b: &(u32, u32)| {
            let [(a_run, a_place), (b_run, b_place)] = [a, b].map(|(run, place)| (*run as usize, *place as usize));
            let turned = |order: Ordering, descending: bool| if descending { order.reverse() } else { order };
            let mut orders =
                values.iter().zip(&self.keys).map(|(values, (_, descending))| match (&values[a_run], &values[b_run]) {
                    (SortValues::Scores(a), SortValues::Scores(b)) => turned(a[a_place].cmp(&b[b_place]), *descending),
                    (SortValues::Keys(a), SortValues::Keys(b)) => turned(a[a_place].cmp(&b[b_place]), *descending),
                    _ => Ordering::Equal,
                });
            let tie = || turned(numbers[a_run][a_place].cmp(&numbers[b_run][b_place]), newest_first);
            orders.find(|order| order.is_ne()).unwrap_or_else(tie)
        };
        rows.select_nth_unstable_by(end - 1, compare);
        rows[..end].select_nth_unstable_by(window.offset, compare);
        rows[window.offset..end].sort_unstable_by(compare);
        rows[window.offset..end].iter().map(|(run, place)| (*run as usize, *place as usize)).collect()
    }
}

/// Costs about the same for the last page as for the first.
fn natural_page<T>(runs: &[Candidates<T>], window: Window) -> Vec<(usize, usize)> {
    let mut page = Vec::new();
    let mut skip = window.offset;
    for (index, run) in runs.iter().enumerate().rev() {
        let wanted = window.limit - page.len();
        page.extend(run.rows.descending(skip).take(wanted).map(|place| (index, place)));
        skip = skip.saturating_sub(run.rows.count());
    }
    page
}

impl<T: Listed> By<T> {
    fn name(&self) -> &'static str {
        match self {
            Self::Score => "score",
            Self::Key(sort) => sort.name,
        }
    }

    fn values<'a>(&self, run: &'a Candidates<T>) -> SortValues<'a> {
        match self {
            Self::Score => SortValues::Scores(&run.scores),
            Self::Key(sort) => SortValues::Keys(keys(sort, run)),
        }
    }
}

/// A display name depends on the source's locales.
fn memo_name<T>(sort: &SortKey<T>, run: &Candidates<T>) -> String {
    let settings = run.context.part.as_ref().map(|part| part.source.repo.settings());
    format!("{} {:?}", sort.name, settings.map(|repo| (&repo.default_locale, &repo.supported_locales)))
}

fn keys<T: Listed>(sort: &SortKey<T>, run: &Candidates<T>) -> Arc<Vec<FieldValue>> {
    let segment = &run.layer.segment;
    segment
        .memo
        .named(&memo_name(sort, run), || segment.rows().iter().map(|row| (sort.key)(row, run.context)).collect())
}

fn numbers<T: Listed>(run: &Candidates<T>) -> Arc<Vec<Number<T>>> {
    run.layer.segment.memo.named("numbers", || run.layer.segment.rows().iter().map(|row| row.number).collect())
}
