//! Narrows the runs by custom attributes, within a limit on the text that is compared.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{
    Error, Result, limits,
    query::{ExtraFilter, Patterns, flatten},
};
use termvault_store::search::{Bits, Column};

use super::{Candidates, fields::Listed};

/// A filter that is ready for many values.
struct Prepared<'a> {
    path: &'a str,
    wanted: Option<Patterns<'a>>,
    unwanted: Option<Patterns<'a>>,
}

impl<'a> Prepared<'a> {
    fn new(filter: &'a ExtraFilter) -> Self {
        Self {
            path: &filter.path,
            wanted: (!filter.wanted.is_empty()).then(|| Patterns::new(&filter.wanted)),
            unwanted: (!filter.unwanted.is_empty()).then(|| Patterns::new(&filter.unwanted)),
        }
    }

    fn passes(&self) -> usize {
        self.wanted.iter().chain(&self.unwanted).map(Patterns::passes).sum()
    }
}

pub(super) fn narrow<T: Listed>(runs: &mut [Candidates<T>], filters: &[ExtraFilter]) -> Result<()> {
    let filters: Vec<Prepared> = filters.iter().map(Prepared::new).collect();
    check_work(runs, &filters)?;
    for run in runs {
        for filter in &filters {
            if let Some(wanted) = &filter.wanted {
                run.rows.intersect(&matching(run, filter.path, wanted));
            }
            if let Some(unwanted) = &filter.unwanted {
                run.rows.subtract(&matching(run, filter.path, unwanted));
            }
        }
    }
    Ok(())
}

fn check_work<T: Listed>(runs: &[Candidates<T>], filters: &[Prepared]) -> Result<()> {
    if filters.iter().map(Prepared::passes).sum::<usize>() <= limits::FILTER_PASSES_ALWAYS {
        return Ok(());
    }
    let mut bytes = 0;
    for run in runs {
        let columns = columns(run);
        for filter in filters {
            bytes += filter.passes() * columns.get(filter.path).map_or(0, Column::bytes);
        }
    }
    if bytes <= limits::FILTERED_BYTES {
        return Ok(());
    }
    let message = format!(
        "These filters would compare too much text, and the limit is {} MB. Each value with a * reads all of the \
         attribute's values once more. Use fewer of them: {} are always allowed.",
        limits::FILTERED_BYTES >> 20,
        limits::FILTER_PASSES_ALWAYS
    );
    Err(Error::invalid("extras", message))
}

/// A column for each path of the attributes in the run's segment.
fn columns<T: Listed>(run: &Candidates<T>) -> Arc<HashMap<String, Column>> {
    let segment = &run.layer.segment;
    segment.memo.get(|| {
        let mut columns: HashMap<String, Column> = HashMap::default();
        for (place, row) in segment.rows().iter().enumerate() {
            if let Some(extras) = row.attributes() {
                flatten(extras, &mut |path, value| columns.entry(path.into()).or_default().add(place, value));
            }
        }
        columns
    })
}

fn matching<T: Listed>(run: &Candidates<T>, path: &str, patterns: &Patterns) -> Bits {
    let mut found = Bits::none(run.layer.segment.rows().len());
    if let Some(column) = columns(run).get(path) {
        column.mark(&mut found, |value| patterns.matches(value));
    }
    found
}
