//! The order in which versions are imported: sources before collections, oldest first, and HEAD last.

use termvault_model::{RepoUrl, Time, url::encode, version::HEAD};

/// A version of a source or collection, as an export or another server describes it.
#[derive(Clone, Debug)]
pub(crate) struct RepoVersion {
    pub(crate) repo: RepoUrl,
    pub(crate) id: String,
    pub(crate) created: Option<Time>,
}

impl RepoVersion {
    pub(crate) fn head(repo: RepoUrl) -> Self {
        Self { repo, id: HEAD.into(), created: None }
    }

    pub(crate) fn is_head(&self) -> bool {
        self.id == HEAD
    }

    pub(crate) fn url(&self) -> String {
        if self.is_head() { self.repo.to_string() } else { format!("{}{}/", self.repo, encode(&self.id)) }
    }
}

/// Sorts the items that have a version among the places that they occupy. The others stay where they are.
pub(crate) fn sort<T>(items: &mut Vec<T>, version_of: impl Fn(&T) -> Option<&RepoVersion>) {
    let mut versions: Vec<(usize, &RepoVersion)> =
        items.iter().enumerate().filter_map(|(place, item)| Some((place, version_of(item)?))).collect();
    let group = |version: &RepoVersion| (version.repo.kind, version.is_head());
    versions
        .sort_by(|(_, a), (_, b)| group(a).cmp(&group(b)).then_with(|| alphanumeric_sort::compare_str(&a.id, &b.id)));
    // A date cannot be compared with a missing one, so a version without one keeps the place that its id gave it.
    sort_among(&mut versions, |(_, version)| Some((group(version), version.created?)));

    let mut ranks = vec![None; items.len()];
    for (rank, (place, _)) in versions.into_iter().enumerate() {
        ranks[place] = Some(rank);
    }
    let mut ranked: Vec<(Option<usize>, T)> = ranks.into_iter().zip(items.drain(..)).collect();
    sort_among(&mut ranked, |(rank, _)| *rank);
    items.extend(ranked.into_iter().map(|(_, item)| item));
}

/// A stable sort of the items that have a key, which leaves the others in their places.
fn sort_among<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> Option<K>) {
    let has_key: Vec<bool> = items.iter().map(|item| key(item).is_some()).collect();
    let (mut keyed, others): (Vec<T>, Vec<T>) = items.drain(..).partition(|item| key(item).is_some());
    keyed.sort_by_key(key);
    let mut keyed = keyed.into_iter();
    let mut others = others.into_iter();
    items.extend(has_key.into_iter().filter_map(|has_key| if has_key { keyed.next() } else { others.next() }));
}
