//! The revisions of a concept or mapping, and the versions that hold one.

use termvault_model::{RepoKind, Result, Revision, Seq, input::Object};
use termvault_service::{Found, Repository, Snapshot, listing::Listing};

use super::{Shown, locate::locate};
use crate::{
    http::{Call, Reply},
    wire::{self, put},
};

/// Sets what a revision shows in a history and not elsewhere.
pub(super) fn mark<T>(object: &mut Object, row: &Revision<T>, newest: Seq) {
    put!(object, {"is_latest_version": row.seq == newest, "update_comment": row.comment.as_deref()});
    // The release holds one revision only. Whether it is an earlier one is not looked up.
    if row.seq != newest {
        put!(object, {"latest_source_version": serde_json::Value::Null});
    }
}

pub(crate) async fn history<T: Shown>(call: Call) -> Result<Reply> {
    let Found { source, row: newest } = locate::<T>(&call).await?.current;
    let rows = source.history(&newest).await?;
    let released = rows.iter().find_map(|row| Some((row.seq, source.release_holding(row.seq)?)));
    let listing = Listing::of(rows, call.window()?).map(|row| Found { source: source.clone(), row });
    let mut items = T::show(&call.snapshot, &listing.items, call.form()?).await?;
    for (item, Found { row, .. }) in items.iter_mut().zip(&listing.items) {
        mark(item, row, newest.seq);
        put!(item, {"latest_source_version": released.filter(|(seq, _)| *seq == row.seq).map(|(_, id)| id)});
    }
    call.page(listing.with(items))
}

pub(super) async fn source_versions<T: Shown>(
    snapshot: &Snapshot,
    Found { source, row }: &Found<T>,
) -> Result<Vec<Repository>> {
    let mut holders = Vec::new();
    for version in snapshot
        .versions(&source.repo)
        .into_iter()
        .filter(|version| version.ledger() != source.ledger || version.at >= row.seq)
    {
        let at = source.repo.at(Some(version.clone()));
        if snapshot.source(&at).await?.get::<T>(row.code()).await?.is_some_and(|held| held.version() == row.version()) {
            holders.push(at);
        }
    }
    Ok(holders)
}

/// The collection versions that the caller may read and that hold the resource, in `exactly` this revision or in any.
pub(super) async fn collection_versions<T: Shown>(
    snapshot: &Snapshot,
    found: &Found<T>,
    exactly: bool,
) -> Result<Vec<Repository>> {
    let collections: Vec<Repository> =
        snapshot.repos(RepoKind::Collection).iter().filter_map(|row| snapshot.handle(row)).collect();
    let mut holders = Vec::new();
    for collection in collections {
        for version in snapshot.versions(&collection) {
            let at = collection.at(Some(version.clone()));
            let is_it = |held: Found<T>| {
                held.row.number == found.row.number && (!exactly || held.row.version() == found.row.version())
            };
            let has_source = version.pins.iter().any(|pin| pin.source == found.source.repo.number())
                || version.frozen.copies.iter().any(|copy| copy.ledger == found.source.ledger);
            if has_source && snapshot.contents_or_none(&at).await?.with_code(found.row.code()).any(is_it) {
                holders.push(at);
            }
        }
    }
    Ok(holders)
}

pub(crate) async fn holders<T: Shown>(call: Call) -> Result<Reply> {
    let found = locate::<T>(&call).await?.found;
    let (holders, form) =
        (collection_versions(&call.snapshot, &found, call.raw_segment("revision").is_some()).await?, call.form()?);
    call.page(Listing::of(holders, call.window()?).map(|at| wire::version(&call.snapshot, &at, form, false)))
}
