//! Decides which erased concepts and mappings of the remaining sources go.

use std::collections::BTreeMap;

use anyhow::Result;
use termvault_model::{ContentKind, Kind, LedgerNumber};
use termvault_store::{Store, ledger::purge::Life};

use super::{
    Deadline, PurgeReport,
    directory::{Fates, StayingSource},
    inventory::Inventory,
    mapped::{self, Mapped},
    report::counted,
    traces::Deletions,
};

/// So many ids are named of those that stay for one reason.
const NAMED: usize = 5;

pub(super) async fn decide(
    store: &Store,
    inventory: &Inventory,
    fates: &Fates,
    deadline: Deadline,
    deletions: &mut Deletions,
    report: &mut PurgeReport,
) -> Result<BTreeMap<LedgerNumber, Vec<Life>>> {
    let mut due = BTreeMap::new();
    for ledger in fates.sources.keys() {
        let Some(last) = inventory.ledgers.get(ledger) else { continue };
        let ended = store.ledger(*ledger).ended_lives(*last, deadline.dated_since).await?;
        let (old, recent): (Vec<Life>, Vec<Life>) = ended.into_iter().partition(|life| deadline.is_past(life));
        report.too_recent += recent.len();
        due.insert(*ledger, old);
    }
    let mapped = mapped::concepts(store, fates, &due).await?;
    let mut by_ledger = BTreeMap::new();
    for (ledger, StayingSource { url, .. }) in &fates.sources {
        let mut going = Vec::new();
        let mut kept: BTreeMap<String, Vec<Life>> = BTreeMap::new();
        for life in due.remove(ledger).unwrap_or_default() {
            if let Some(reason) = reason_to_keep(&life, *ledger, inventory, fates, &mapped) {
                kept.entry(reason).or_default().push(life);
            } else {
                let kind = if life.kind == Kind::Concept { ContentKind::Concept } else { ContentKind::Mapping };
                deletions.add(url.as_ref().map(|url| url.content(kind, &life.key)), life.gone_by);
                going.push(life);
            }
        }
        let source = url.as_ref().map_or("a deleted source".into(), ToString::to_string);
        for (reason, lives) in kept {
            report.kept.push(format!("{} of {source} ({}): {reason}", described(&lives), some_ids(&lives)));
        }
        if !going.is_empty() {
            report.removed.push(format!("{} of {source}", described(&going)));
            by_ledger.insert(*ledger, going);
        }
    }
    Ok(by_ledger)
}

/// A version needs the whole of each state that it names: its cascades and the names in its mappings come from there.
fn reason_to_keep(
    life: &Life,
    ledger: LedgerNumber,
    inventory: &Inventory,
    fates: &Fates,
    mapped: &Mapped,
) -> Option<String> {
    if life.is_half_purged {
        return None;
    }
    if let Some((_, version)) = fates.held.get(&ledger).and_then(|held| held.range(life.first..life.end).next()) {
        return Some(format!("{} is read from a state that holds them", version.url));
    }
    if let Some(version) = mapped.get(&(ledger, life.key.clone(), life.end)).filter(|_| life.kind == Kind::Concept) {
        return Some(format!("a mapping in {version} shows their names"));
    }
    let is_during_import = inventory.importing_since.is_some_and(|since| life.gone_by >= since);
    is_during_import.then(|| "an export is being imported, and its version may hold them".into())
}

fn described(lives: &[Life]) -> String {
    let concepts = lives.iter().filter(|life| life.kind == Kind::Concept).count();
    let counts = [(concepts, "concept"), (lives.len() - concepts, "mapping")];
    let parts = counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(count, noun));
    parts.collect::<Vec<_>>().join(" and ")
}

fn some_ids(lives: &[Life]) -> String {
    let ids = lives.iter().take(NAMED).map(|life| life.key.as_str());
    ids.chain((lives.len() > NAMED).then_some("…")).collect::<Vec<_>>().join(", ")
}
