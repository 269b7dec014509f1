//! What differs between two states of a repository. For a source it is read from the log, so its cost follows the change.

use std::{
    collections::{BTreeMap, btree_map::Entry},
    sync::Arc,
};

use termvault_model::{
    Code, Concept, Counts, Error, Mapping, RepoUrl, Result, Row, Seq, checksum, checksum::Checksums, exported::Exported,
};
use termvault_store::{Stored, ledger::Difference};

use crate::{Contents, Found, Repository, Snapshot};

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

/// Pairs the resources of two collections by their source and id, or those of two sources by id.
fn paired<T: Stored + Exported>(sides: &[Contents; 2]) -> Vec<Pair<T>> {
    let mut pairs: BTreeMap<(Option<RepoUrl>, String), Pair<T>> = BTreeMap::new();
    for (side, contents) in sides.iter().enumerate() {
        for part in &contents.parts {
            let source = contents.repo.as_ref().filter(|repo| !repo.is_source()).map(|_| &part.source.repo.url);
            for row in part.held.set::<T>().iter() {
                pairs.entry((source.cloned(), row.key().into_owned())).or_default()[side] = Some(part.found(row));
            }
        }
    }
    pairs.into_values().filter(differs).collect()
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
        let (concepts, mappings) = if one.is_source() && one.ledger() == other.ledger() {
            repos.sort_by_key(|repo| repo.version.as_ref().map_or(Seq::MAX, |version| version.at));
            self.logged(repos).await?
        } else {
            let sides = [self.contents(repos[0]).await?, self.contents(repos[1]).await?];
            (paired(&sides), paired(&sides))
        };
        let of_concept = |found: &Found<Concept>| checksum::of_concept(&found.row, &found.source.repo.url, &[]);
        let of_mapping = |found: &Found<Mapping>| checksum::of_mapping(&found.row, &found.source.repo.url);
        Ok(Comparison {
            sides: [(repos[0].clone(), self.counts(repos[0]).await?), (repos[1].clone(), self.counts(repos[1]).await?)],
            concepts: concepts.into_iter().filter_map(|pair| changed(pair, of_concept)).collect(),
            mappings: mappings.into_iter().filter_map(|pair| changed(pair, of_mapping)).collect(),
        })
    }

    async fn logged(&self, [older, newer]: [&Repository; 2]) -> Result<(Vec<Pair<Concept>>, Vec<Pair<Mapping>>)> {
        let sources = [Arc::new(self.source(older).await?), Arc::new(self.source(newer).await?)];
        fn pair<T>(sources: &[Arc<crate::Source>; 2], rows: [Option<Row<T>>; 2]) -> Pair<T> {
            let [before, after] = rows;
            [(0, before), (1, after)].map(|(side, row)| Some(Found { source: sources[side].clone(), row: row? }))
        }
        let ledger = self.store.ledger(older.ledger());
        let changes = ledger.changes(sources[0].seq, sources[1].seq).await?;
        let mut concepts: BTreeMap<Code, Pair<Concept>> = BTreeMap::new();
        let mut parents: Vec<Code> = Vec::new();
        for Difference { before, after, .. } in ledger.differences_of(&changes.concepts).await? {
            let [old, new] = [&before, &after].map(|row| row.as_ref().map_or(&[][..], |row| &row.parents));
            parents.extend(old.iter().chain(new).filter(|code| old.contains(code) != new.contains(code)).cloned());
            let code = before.as_ref().or(after.as_ref()).map(|row| row.id.clone());
            concepts.extend(code.zip(Some(pair(&sources, [before, after])).filter(differs)));
        }
        // A concept's standard checksum covers its children, so gaining or losing one is a minor change.
        for parent in parents {
            if let Entry::Vacant(entry) = concepts.entry(parent) {
                let row = sources[1].get::<Concept>(entry.key()).await?;
                entry.insert(pair(&sources, [row.clone(), row]));
            }
        }
        let mappings = ledger.differences_of(&changes.mappings).await?.into_iter();
        let mappings = mappings.map(|difference| pair(&sources, [difference.before, difference.after])).filter(differs);
        Ok((concepts.into_values().collect(), mappings.collect()))
    }
}
