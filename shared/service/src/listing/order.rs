//! Orders the rows and cuts out a page. Ties go by number, so that paging is stable.

use std::{cmp::Ordering, sync::Arc};

use termvault_model::{
    Error, Result, Revision, Time,
    input::{quoted, same_word},
    query::{Query, Window},
};
use termvault_store::{
    search::{Numbers, NumbersOf, SortKeys},
    segment::{Derivation, ReadAhead, Segment, SegmentWriter},
};

use super::{
    Candidates, RowContext,
    fields::{FieldValue, Listed, SortKey, SortValues},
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

/// One key's values for the rows of one run.
enum RunValues<'a> {
    Scores(&'a [u32]),
    Numbers(Arc<Numbers>),
    Keys(Arc<SortKeys>),
    Same(FieldValue),
}

/// One key's value for one row, which can be compared with that of a row of another run.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Number(u64),
    Key(Vec<u8>),
}

/// A row that may be on the page.
struct Contender {
    run: usize,
    place: usize,
    values: Vec<Value>,
    number: u64,
}

pub(super) fn time_as_number(time: Time) -> u64 {
    (time.0 ^ i64::MIN).cast_unsigned()
}

pub(super) const fn update_times<T>() -> NumbersOf<T> {
    NumbersOf { name: "last_update", number: |row| time_as_number(row.updated.at) }
}

fn numbers<T>() -> NumbersOf<T> {
    NumbersOf { name: "number", number: |row| row.number.get().into() }
}

fn turned(order: Ordering, descending: bool) -> Ordering {
    if descending { order.reverse() } else { order }
}

impl<T: Listed> Order<T> {
    const COMMIT: &'static SortKey<T> = &SortKey::numeric("commit", |row| row.seq);
    const UPDATED: &'static SortKey<T> = &SortKey { name: "last_update", values: SortValues::Numbers(update_times()) };
    const CREATED: &'static SortKey<T> = &SortKey::numeric("created_on", |row| time_as_number(row.created.at));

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

    /// Stores all that any order reads.
    pub(super) fn add_parts(file: &mut SegmentWriter<T>, context: &RowContext) -> Result<()> {
        file.add(&numbers())?;
        for sort in [Self::UPDATED, Self::CREATED, Self::COMMIT].into_iter().chain(T::SORTS) {
            match &sort.values {
                SortValues::Numbers(numbers) => file.add(numbers)?,
                _ => KeysOf::of(sort, context).into_iter().try_for_each(|keys| file.add(&keys))?,
            }
        }
        Ok(())
    }

    pub(super) fn read_ahead<'a>(&self, run: &Candidates<'a, T>, ahead: &mut ReadAhead<'a>) {
        if self.is_natural {
            return;
        }
        let segment = &run.layer.segment;
        ahead.part(segment, &numbers());
        for (by, _) in &self.keys {
            match by {
                By::Key(SortKey { values: SortValues::Numbers(numbers), .. }) => ahead.part(segment, numbers),
                By::Key(sort) => KeysOf::of(sort, run.context).into_iter().for_each(|keys| ahead.part(segment, &keys)),
                By::Score => {}
            }
        }
    }

    /// Equal matches come oldest first, which for an imported dictionary is the order of its file.
    fn ties_descend(&self) -> bool {
        matches!(self.keys.last(), Some((By::Key(_), true)))
    }

    /// The places of the run's first `count` rows, in any order.
    fn shortlist(&self, run: &Candidates<T>, values: &[RunValues], numbers: &Numbers, count: usize) -> Vec<usize> {
        // The first key decides nearly always, so it is read once for each row, and so that lower comes first.
        let is_descending = self.keys[0].1;
        let lead = |place: usize| if is_descending { !values[0].rank(place) } else { values[0].rank(place) };
        let compare = |(a_lead, a): &(u64, usize), (b_lead, b): &(u64, usize)| {
            a_lead.cmp(b_lead).then_with(|| {
                let keys = values.iter().zip(&self.keys).skip(1);
                let mut orders =
                    keys.map(|(values, (_, descending))| turned(values.rank(*a).cmp(&values.rank(*b)), *descending));
                let tie = || turned(numbers.at(*a).cmp(&numbers.at(*b)), self.ties_descend());
                orders.find(|order| order.is_ne()).unwrap_or_else(tie)
            })
        };
        let mut best: Vec<(u64, usize)> = Vec::new();
        // No row from this one on can be among the first.
        let mut bar: Option<(u64, usize)> = None;
        let consider = |place: usize| {
            let row = (lead(place), place);
            if bar.is_none_or(|bar| compare(&row, &bar).is_lt()) {
                best.push(row);
            }
            if best.len() > count.saturating_mul(2).saturating_add(64) {
                bar = Some(*best.select_nth_unstable_by(count, compare).1);
                best.truncate(count);
            }
        };
        // Rows stand in the order of their times, so this meets the winners of the usual orders early.
        if self.ties_descend() {
            run.rows.ones().rev().for_each(consider)
        } else {
            run.rows.ones().for_each(consider)
        }
        if best.len() > count {
            best.select_nth_unstable_by(count, compare);
            best.truncate(count);
        }
        best.into_iter().map(|(_, place)| place).collect()
    }

    fn contenders(&self, index: usize, run: &Candidates<T>, count: usize) -> Result<Vec<Contender>> {
        let values = self.keys.iter().map(|(by, _)| by.values(run)).collect::<Result<Vec<_>>>()?;
        let numbers = run.layer.segment.part(&numbers())?;
        let places = self.shortlist(run, &values, &numbers, count);
        let contender =
            |place: &usize| Contender { run: index, place: *place, values: Vec::new(), number: numbers.at(*place) };
        let mut contenders: Vec<Contender> = places.iter().map(contender).collect();
        for values in &values {
            contenders.iter_mut().zip(values.of(&places)?).for_each(|(contender, value)| contender.values.push(value));
        }
        Ok(contenders)
    }

    /// The page's rows, each as a run and a place in it.
    pub(super) fn page(&self, runs: &[Candidates<T>], window: Window) -> Result<Vec<(usize, usize)>> {
        let follows = |pair: &[Candidates<T>]| {
            let [earlier, later] = [&pair[0], &pair[1]].map(|run| run.layer.segment.span());
            earlier.zip(later).is_some_and(|([_, last], [first, _])| last < first)
        };
        if window.limit == 0 || (self.is_natural && runs.windows(2).all(follows)) {
            return Ok(natural_page(runs, window));
        }
        let mut rows = Vec::new();
        for (index, run) in runs.iter().enumerate().filter(|(_, run)| !run.rows.is_clear()) {
            rows.extend(self.contenders(index, run, window.end())?);
        }
        let end = window.end().min(rows.len());
        if window.offset >= end {
            return Ok(Vec::new());
        }
        let compare = |a: &Contender, b: &Contender| {
            let keys = a.values.iter().zip(&b.values).zip(&self.keys);
            let mut orders = keys.map(|((a, b), (_, descending))| turned(a.cmp(b), *descending));
            orders.find(|order| order.is_ne()).unwrap_or_else(|| turned(a.number.cmp(&b.number), self.ties_descend()))
        };
        rows.select_nth_unstable_by(end - 1, compare);
        rows[..end].select_nth_unstable_by(window.offset, compare);
        rows[window.offset..end].sort_unstable_by(compare);
        Ok(rows[window.offset..end].iter().map(|row| (row.run, row.place)).collect())
    }
}

/// Costs about the same for the last page as for the first.
fn natural_page<T>(runs: &[Candidates<T>], window: Window) -> Vec<(usize, usize)> {
    let mut page = Vec::new();
    let mut skip = window.offset;
    for (index, run) in runs.iter().enumerate().rev() {
        let count = run.rows.count_ones(..);
        if skip < count {
            let wanted = window.limit - page.len();
            page.extend(run.rows.ones().rev().skip(skip).take(wanted).map(|place| (index, place)));
        }
        skip = skip.saturating_sub(count);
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

    fn values<'a>(&self, run: &'a Candidates<T>) -> Result<RunValues<'a>> {
        let Self::Key(sort) = self else { return Ok(RunValues::Scores(&run.scores)) };
        let segment = &run.layer.segment;
        Ok(match (&sort.values, KeysOf::of(sort, run.context)) {
            (_, Some(keys)) => RunValues::Keys(segment.part(&keys)?),
            (SortValues::Numbers(numbers), _) => RunValues::Numbers(segment.part(numbers)?),
            (SortValues::OfSource(show), _) => {
                RunValues::Same(FieldValue::folded(&show("", run.context).unwrap_or_default()))
            }
            _ => RunValues::Same(FieldValue::folded("")),
        })
    }
}

impl RunValues<'_> {
    /// Orders the rows of the run.
    fn rank(&self, place: usize) -> u64 {
        match self {
            Self::Scores(scores) => scores[place].into(),
            Self::Numbers(numbers) => numbers.at(place),
            Self::Keys(keys) => keys.ranks.at(place),
            Self::Same(_) => 0,
        }
    }

    fn of(&self, places: &[usize]) -> Result<Vec<Value>> {
        Ok(match self {
            Self::Keys(keys) => keys.of(places)?.into_iter().map(Value::Key).collect(),
            Self::Same(value) => places.iter().map(|_| Value::Key(value.0.clone())).collect(),
            Self::Scores(_) | Self::Numbers(_) => places.iter().map(|place| Value::Number(self.rank(*place))).collect(),
        })
    }
}

/// The derivation of a sort key that is no number.
struct KeysOf<'a, T> {
    name: String,
    key: fn(&Revision<T>, &RowContext) -> FieldValue,
    context: &'a RowContext,
}

impl<'a, T> KeysOf<'a, T> {
    /// `None` if the key needs none, or the locales that it needs are not known.
    fn of(sort: &SortKey<T>, context: &'a RowContext) -> Option<Self> {
        let (name, key) = match sort.values {
            SortValues::Keys(key) => (sort.name.into(), key),
            SortValues::LocalizedKeys(key) => {
                let settings = context.source()?.settings();
                (format!("{} {} {}", sort.name, settings.default_locale, settings.supported_locales.join(",")), key)
            }
            SortValues::Numbers(_) | SortValues::OfSource(_) => return None,
        };
        Some(Self { name, key, context })
    }
}

impl<T: Listed> Derivation<T> for KeysOf<'_, T> {
    type Part = SortKeys;

    fn name(&self) -> &str {
        &self.name
    }

    fn build(&self, segment: &Segment<T>, _: usize) -> Result<Vec<Vec<u8>>> {
        let mut keys = Vec::with_capacity(segment.places());
        segment.for_each(|_, row| keys.push((self.key)(row, self.context).0))?;
        Ok(vec![SortKeys::build(&keys)?])
    }
}
