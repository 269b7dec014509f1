//! How a version is stored. Its own details and attributes start as its repository's, which it holds too, so only
//! their differences are written. Otherwise a repository of half the largest size could have no version.

use serde::{Deserialize, Serialize};

use crate::{
    Counts, Extras, LedgerNumber, Repo, RepoNumber, Seq, Text, Version, VersionId,
    collection::Pin,
    details::{Detail, Details},
    expansion::{Expanding, NamedExpansion},
};

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredVersion {
    repo: RepoNumber,
    id: VersionId,
    at: Seq,
    #[serde(default)]
    side_ledger: Option<LedgerNumber>,
    #[serde(default)]
    is_imported: bool,
    pins: Vec<Pin>,
    #[serde(default)]
    heads: Option<Vec<(RepoNumber, Seq)>>,
    counts: Counts,
    released: bool,
    retired: bool,
    follows: Option<VersionId>,
    parent: Option<VersionId>,
    frozen: Repo,
    /// Format 1 holds them whole. `None` stands for those of `frozen`, with `detail_changes`.
    details: Option<Details>,
    #[serde(default)]
    detail_changes: Vec<(Text, Option<Detail>)>,
    /// `None` stands for those of `frozen`, with `extra_changes`.
    extras: Option<Extras>,
    #[serde(default)]
    extra_changes: ExtraChanges,
    #[serde(default)]
    expanding: Expanding,
    #[serde(default)]
    expansion: Option<Box<NamedExpansion>>,
}

#[derive(Default, Serialize, Deserialize)]
struct ExtraChanges {
    removed: Vec<String>,
    set: Extras,
}

impl ExtraChanges {
    /// `None` if the changes would be longer than `own`, or would not give its order of keys.
    fn between(base: &Extras, own: &Extras) -> Option<Self> {
        if base.as_json() == own.as_json() {
            return Some(Self::default());
        }
        let before = base.to_object();
        let mut after = own.to_object();
        let removed: Vec<String> = before.keys().filter(|key| !after.contains_key(*key)).cloned().collect();
        after.retain(|key, value| before.get(key) != Some(value));
        let changes = Self { removed, set: Extras::new(&after) };
        let is_exact = changes.applied_to(base).as_json() == own.as_json();
        (is_exact && changes.bytes() < own.as_json().len()).then_some(changes)
    }

    fn bytes(&self) -> usize {
        self.removed.iter().map(|key| key.len() + r#""","#.len()).sum::<usize>() + self.set.as_json().len()
    }

    fn applied_to(&self, base: &Extras) -> Extras {
        if self.removed.is_empty() && self.set.is_empty() {
            return base.clone();
        }
        let removed: std::collections::HashSet<&String> = self.removed.iter().collect();
        let mut object = base.to_object();
        object.retain(|key, _| !removed.contains(key));
        object.extend(self.set.to_object());
        Extras::new(&object)
    }
}

impl From<Version> for StoredVersion {
    fn from(version: Version) -> Self {
        let extra_changes = ExtraChanges::between(&version.frozen.extras, &version.extras);
        Self {
            repo: version.repo,
            id: version.id,
            at: version.at,
            side_ledger: version.side_ledger,
            is_imported: version.is_imported,
            pins: version.pins,
            heads: version.heads,
            counts: version.counts,
            released: version.released,
            retired: version.retired,
            follows: version.follows,
            parent: version.parent,
            details: None,
            detail_changes: version.details.changes_from(&version.frozen.details),
            extras: extra_changes.is_none().then_some(version.extras),
            extra_changes: extra_changes.unwrap_or_default(),
            frozen: version.frozen,
            expanding: version.expanding,
            expansion: version.expansion,
        }
    }
}

impl From<StoredVersion> for Version {
    fn from(stored: StoredVersion) -> Self {
        Self {
            repo: stored.repo,
            id: stored.id,
            at: stored.at,
            side_ledger: stored.side_ledger,
            is_imported: stored.is_imported,
            pins: stored.pins,
            heads: stored.heads,
            counts: stored.counts,
            released: stored.released,
            retired: stored.retired,
            follows: stored.follows,
            parent: stored.parent,
            details: stored.details.unwrap_or_else(|| stored.frozen.details.with_changes(stored.detail_changes)),
            extras: stored.extras.unwrap_or_else(|| stored.extra_changes.applied_to(&stored.frozen.extras)),
            frozen: stored.frozen,
            expanding: stored.expanding,
            expansion: stored.expansion,
        }
    }
}
