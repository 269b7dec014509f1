//! Finds the erased concepts that a version of another source maps to. Its mappings show their names.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;
use termvault_model::{Kind, LedgerNumber, RepoNumber, RepoUrl, Seq, Text, mapping::Place};
use termvault_store::{Change, Changes, Store, ledger::purge::Life};

use super::directory::{Fates, StayingSource};

/// For a concept's ledger, id and last commit, the URL of such a version.
pub(super) type Mapped = HashMap<(LedgerNumber, Text, Seq), String>;

fn leads_to(place: &Place, source: &StayingSource) -> bool {
    match place {
        Place::Repo(url) => RepoUrl::parse_versioned(url).is_some_and(|(url, _)| source.url == Some(url)),
        Place::System(url) => {
            source.canonical_url.as_ref().is_some_and(|own| own.trim_end_matches('/') == url.trim_end_matches('/'))
        }
        Place::Home | Place::Unknown => false,
    }
}

/// It errs towards keeping: any revision of a mapping up to the version counts.
pub(super) async fn concepts(store: &Store, fates: &Fates, due: &BTreeMap<LedgerNumber, Vec<Life>>) -> Result<Mapped> {
    let mut by_code: HashMap<&str, Vec<(LedgerNumber, &Life)>> = HashMap::new();
    for (ledger, lives) in due {
        for life in lives.iter().filter(|life| life.kind == Kind::Concept) {
            by_code.entry(&life.key).or_default().push((*ledger, life));
        }
    }
    let mut mapped = Mapped::new();
    for (ledger, holders) in fates.held.iter().filter(|_| !by_code.is_empty()) {
        let visit = |changes: &Changes, seq: Seq| {
            for end in changes.mappings.iter().filter_map(Change::row).flat_map(|row| [&row.from, &row.to]) {
                let is_there =
                    |source: &RepoNumber| fates.sources.get(source).is_some_and(|own| leads_to(&end.place, own));
                let lives = by_code.get(end.code.as_str()).into_iter().flatten();
                for (source, life) in lives.filter(|(source, _)| is_there(source)) {
                    let holder = holders.range(seq..).find(|(_, holder)| holder.made <= life.gone_by);
                    mapped
                        .extend(holder.map(|(_, holder)| ((*source, life.key.clone(), life.end), holder.url.clone())));
                }
            }
        };
        let last = holders.keys().next_back().copied().unwrap_or_default();
        store.ledger(*ledger).read_log(last, visit).await?;
    }
    Ok(mapped)
}
