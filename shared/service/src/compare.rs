//! What differs between two states of a repository. For a source, a short run of changes is read from the log, so
//! that the cost follows the change.

use std::{collections::BTreeSet, sync::Arc};

use foldhash::HashMap;
use termvault_model::{
    Code, Concept, Counts, Error, Mapping, RepoUrl, Result, Seq, checksum, checksum::Checksums, exported::Exported,
};
use termvault_store::{Changes, Stored, ledger::Difference};

use crate::{Contents, Found, Repository, Snapshot, Source, SourcePart, heavy};

/// Past so many commits or changes, the two states are compared whole. Their catalogs are shared with other requests,
/// while a log that is read belongs to one request and has no bound.
const LOGGED_COMMITS: Seq = 4096;
const LOGGED_CHANGES: usize = 10_000;
/// The log is read so many commits at a time, to notice in time that it is long.
const COMMITS_AT_ONCE: Seq = 32;
/// For more concepts than this, loading the catalog is cheaper than asking for each.
const POINT_READS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Category {
    New,
    Removed,
    Retired,
    /// The meaning changed: the smart checksums differ.
    Major,
    Minor,
}

pub struct Changed<T> {
    pub category: Category,
    pub before: Option<Found<T>>,
    /// For what was removed, its last state.
    pub now: Found<T>,
}

pub struct Comparison {
    /// The older state first, each with what it holds.
    pub sides: [(Repository, Counts); 2],
    pub concepts: Vec<Changed<Concept>>,
    pub mappings: Vec<Changed<Mapping>>,
}

type Pair<T> = [Option<Found<T>>; 2];

struct Pairs {
    concepts: Vec<Pair<Concept>>,
    mappings: Vec<Pair<Mapping>>,
}

/// What changed, of a resource whose two states differ or whose children do.
fn changed<T: termvault_model::Content>(
    [before, after]: Pair<T>,
    smart: impl Fn(&Found<T>) -> Checksums,
) -> Option<Changed<T>> {
    let is_active = |side: &Option<Found<T>>| side.as_ref().is_some_and(|found| !found.row.is_retired());
    let category = match (&before, &after) {
        _ if !is_active(&before) && !is_active(&after) => return None,
        (None, _) => Category::New,
        (_, None) => Category::Removed,
        _ if !is_active(&after) => Category::Retired,
        (Some(before), Some(after)) if smart(before).smart != smart(after).smart => Category::Major,
        _ => Category::Minor,
    };
    Some(Changed { category, now: after.or(before.clone())?, before })
}

fn differs<T: Exported>(pair: &Pair<T>) -> bool {
    match pair {
        [Some(before), Some(after)] => !before.row.says_the_same(&after.row),
        [before, after] => before.is_some() || after.is_some(),
    }
}

/// The parts of each source of a collection. A source's own part has no URL, so that it pairs with any other source's.
fn parts_by_source(contents: &Contents) -> HashMap<Option<&RepoUrl>, Vec<&SourcePart>> {
    let is_collection = contents.repo.as_ref().is_some_and(|repo| !repo.is_source());
    let mut parts: HashMap<_, Vec<_>> = HashMap::default();
    for part in &contents.parts {
        parts.entry(is_collection.then_some(&part.source.repo.url)).or_default().push(part);
    }
    parts
}

fn find_in<T: Stored>(parts: &[&SourcePart], key: &str) -> Result<Option<Found<T>>> {
    let read = |part: &&SourcePart| Ok(part.held.set::<T>().read(key)?.map(|row| part.found(&row)));
    parts.iter().map(read).find_map(Result::transpose).transpose()
}

/// Visits the rows of these parts, but for those that the others hold in the same segment, and which thus cannot differ.
fn for_each_apart<T: Stored>(
    parts: &[&SourcePart],
    others: &[&SourcePart],
    mut visit: impl FnMut(Found<T>) -> Result<()>,
) -> Result<()> {
    for part in parts {
        let own = others.iter().fold(part.held.set::<T>().clone(), |own, other| own.apart_from(other.held.set()));
        own.scan().try_for_each(|row| visit(part.found(&row?)))?;
    }
    Ok(())
}

fn code_of<T: termvault_model::Content>([before, after]: &Pair<T>) -> Option<&Code> {
    before.as_ref().or(after.as_ref()).map(|found| found.row.code())
}

/// The pairs that differ: of two collections by their source and id, or of two sources by id.
fn paired<T: Stored + Exported + termvault_model::Content>(sides: &[Contents; 2]) -> Result<Vec<Pair<T>>> {
    let [older, newer] = sides.each_ref().map(parts_by_source);
    let sources: BTreeSet<_> = older.keys().chain(newer.keys()).collect();
    let mut pairs = Vec::new();
    for source in sources {
        let [older, newer] = [&older, &newer].map(|parts| parts.get(source).map_or(&[][..], Vec::as_slice));
        let start = pairs.len();
        for_each_apart::<T>(older, newer, |before| {
            let after = find_in(newer, before.row.code())?;
            pairs.extend(Some([Some(before), after]).filter(differs));
            Ok(())
        })?;
        for_each_apart::<T>(newer, older, |after| {
            pairs.extend(find_in::<T>(older, after.row.code())?.is_none().then_some([None, Some(after)]));
            Ok(())
        })?;
        pairs[start..].sort_by(|one, other| code_of(one).cmp(&code_of(other)));
    }
    Ok(pairs)
}

/// The concepts that gained or lost a child, and did not change themselves.
fn parents_affected(concepts: &[Pair<Concept>]) -> BTreeSet<Code> {
    let mut parents = BTreeSet::new();
    for pair in concepts {
        let [old, new]: [BTreeSet<&Code>; 2] =
            pair.each_ref().map(|side| side.iter().flat_map(|found| &found.row.parents).collect());
        parents.extend(old.symmetric_difference(&new).map(|code| (*code).clone()));
    }
    for code in concepts.iter().filter_map(code_of) {
        parents.remove(code);
    }
    parents
}

fn pairs_of<T: Exported>(sources: &[Arc<Source>; 2], differences: Vec<Difference<T>>) -> Vec<Pair<T>> {
    let found = |side: usize, row| Found { source: sources[side].clone(), row };
    let pair = |Difference { before, after, .. }| [before.map(|row| found(0, row)), after.map(|row| found(1, row))];
    differences.into_iter().map(pair).filter(differs).collect()
}

fn classified(sides: [(Repository, Counts); 2], Pairs { concepts, mappings }: Pairs) -> Comparison {
    let of_concept = |found: &Found<Concept>| checksum::of_concept(&found.row, &found.source.repo.url, &[]);
    let of_mapping = |found: &Found<Mapping>| checksum::of_mapping(&found.row, &found.source.repo.url);
    Comparison {
        sides,
        concepts: concepts.into_iter().filter_map(|pair| changed(pair, of_concept)).collect(),
        mappings: mappings.into_iter().filter_map(|pair| changed(pair, of_mapping)).collect(),
    }
}

impl Snapshot {
    pub async fn compare(&self, one: &Repository, other: &Repository) -> Result<Comparison> {
        self.user()?;
        if one.url.kind != other.url.kind {
            return Err(Error::invalid(
                "version2",
                "Compare a source with a source, and a collection with a collection.",
            ));
        }
        let mut repos = [one, other];
        repos.sort_by_key(|repo| {
            repo.version.as_ref().map_or((true, None), |version| (false, Some(version.created.at)))
        });
        let pairs = if one.is_source() && one.ledger() == other.ledger() {
            repos.sort_by_key(|repo| repo.version.as_ref().map_or(Seq::MAX, |version| version.at));
            self.pairs_in_one_ledger(repos).await?
        } else {
            self.pairs_from_catalogs(repos).await?
        };
        let [older, newer] = repos;
        let sides = [(older.clone(), self.counts(older).await?), (newer.clone(), self.counts(newer).await?)];
        heavy::run(move || classified(sides, pairs)).await
    }

    /// The source, ready to be asked for so many concepts.
    pub async fn source_for_reads(&self, repo: &Repository, reads: usize) -> Result<Arc<Source>> {
        let source = self.source(repo).await?;
        Ok(Arc::new(if reads > POINT_READS { self.loaded(source).await? } else { source }))
    }

    async fn pairs_from_catalogs(&self, [older, newer]: [&Repository; 2]) -> Result<Pairs> {
        let sides = [self.contents(older).await?, self.contents(newer).await?];
        heavy::run(move || Ok(Pairs { concepts: paired(&sides)?, mappings: paired(&sides)? })).await?
    }

    async fn pairs_in_one_ledger(&self, repos: [&Repository; 2]) -> Result<Pairs> {
        let pairs = match self.pairs_from_log(repos).await? {
            Some(pairs) => pairs,
            None => self.pairs_from_catalogs(repos).await?,
        };
        // A concept's standard checksum covers its children, so gaining or losing one is a minor change.
        let (parents, mut pairs) = heavy::run(move || (parents_affected(&pairs.concepts), pairs)).await?;
        let source = self.source_for_reads(repos[1], parents.len()).await?;
        for parent in parents {
            let found = source.get::<Concept>(&parent).await?.map(|row| Found { source: source.clone(), row });
            pairs.concepts.push([found.clone(), found]);
        }
        heavy::run(move || {
            pairs.concepts.sort_by(|one, other| code_of(one).cmp(&code_of(other)));
            pairs
        })
        .await
    }

    /// `None` if the log between the two is long.
    async fn pairs_from_log(&self, [older, newer]: [&Repository; 2]) -> Result<Option<Pairs>> {
        let sources = [Arc::new(self.source(older).await?), Arc::new(self.source(newer).await?)];
        let last = sources[1].seq;
        let mut read_to = sources[0].seq;
        if last.saturating_sub(read_to) > LOGGED_COMMITS {
            return Ok(None);
        }
        let ledger = self.store.ledger(older.ledger());
        let mut changes = Changes::default();
        while read_to < last {
            let next = last.min(read_to + COMMITS_AT_ONCE);
            let more = ledger.changes(read_to, next).await?;
            if changes.len() + more.len() > LOGGED_CHANGES {
                return Ok(None);
            }
            changes.concepts.extend(more.concepts);
            changes.mappings.extend(more.mappings);
            read_to = next;
        }
        Ok(Some(Pairs {
            concepts: pairs_of(&sources, ledger.differences_of(&changes.concepts).await?),
            mappings: pairs_of(&sources, ledger.differences_of(&changes.mappings).await?),
        }))
    }
}
