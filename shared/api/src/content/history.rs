//! The revisions of a concept or mapping, and the versions that hold one.

use termvault_http::{Call, Reply, budget::check_page_content};
use termvault_model::{ContentKind, Error, RepoKind, Result, Revision, Row, Seq, input::Object};
use termvault_service::{Found, Repository, Snapshot, listing::Listing};

use super::{Shown, locate::locate, pages::batches};
use crate::wire::{self, put};

/// Sets what a revision shows in a history and not elsewhere.
pub(super) fn mark<T>(object: &mut Object, row: &Revision<T>, newest: Seq) {
    put!(object, {"is_latest_version": row.seq == newest, "update_comment": row.comment.as_deref()});
    // The release holds one revision only. Whether it is an earlier one is not looked up.
    if row.seq != newest {
        put!(object, {"latest_source_version": serde_json::Value::Null});
    }
}

pub(super) async fn count<T: Shown>(snapshot: &Snapshot, Found { source, row }: &Found<T>) -> Result<usize> {
    let mut count = 0;
    let visit = |_: &_| {
        count += 1;
        Ok(())
    };
    snapshot.store.ledger(source.ledger).each_revision(row, visit).await?;
    Ok(count)
}

/// The bytes of the URLs of a concept's children. Rendering reads them again for each revision.
async fn children_bytes<T: Shown>(Found { source, row }: &Found<T>) -> Result<usize> {
    if T::CONTENT != ContentKind::Concept {
        return Ok(0);
    }
    let children = source.children(row.code()).await?;
    Ok(children.iter().map(|child| source.repo.url.concept(child).len()).sum())
}

/// The revisions that are asked for, and the commit of the one that the newest release holds.
async fn revisions<T: Shown>(call: &Call, newest: &Found<T>) -> Result<(Listing<Found<T>>, Option<Seq>)> {
    let window = call.window()?;
    let source = &newest.source;
    let children = children_bytes(newest).await?;
    let mut listing = Listing::of(Vec::new(), window);
    let mut released = None;
    let mut bytes = 0;
    let visit = |row: &Row<T>| {
        released = released.or(source.release_holding(row.written_at()).map(|_| row.seq));
        if (window.offset..window.end()).contains(&listing.total) {
            // These rows are in no catalog, so they are new memory, in a zip too.
            bytes += children + serde_json::to_vec(row).map_err(Error::internal)?.len();
            check_page_content(bytes)?;
            listing.items.push(Found { source: source.clone(), row: row.clone() });
        }
        listing.total += 1;
        Ok(())
    };
    call.snapshot.store.ledger(source.ledger).each_revision(&newest.row, visit).await?;
    Ok((listing, released))
}

pub(crate) async fn history<T: Shown>(call: Call) -> Result<Reply> {
    let newest = locate::<T>(&call).await?.current;
    let form = call.form()?;
    let (listing, released) = revisions(&call, &newest).await?;
    let mut page = call.begin_page(&listing)?;
    for batch in batches(&listing.items, T::BATCH_ITEMS) {
        for (mut item, Found { source, row }) in T::show(&call.snapshot, batch, form).await?.into_iter().zip(batch) {
            mark(&mut item, row, newest.row.seq);
            let release = source.release_holding(row.written_at()).filter(|_| released == Some(row.seq));
            put!(item, {"latest_source_version": release});
            page.push(item)?;
        }
        page.body.pause().await;
    }
    page.finish()
}

/// Whether two revisions of one resource are one entry of its history, which a renewal does not change.
fn is_same_entry<T>(one: &Revision<T>, other: &Revision<T>) -> bool {
    let entry = |row: &Revision<T>| row.shown_version.map_or(row.written_at(), u64::from);
    one.version() == other.version() || entry(one) == entry(other)
}

pub(super) async fn source_versions<T: Shown>(
    snapshot: &Snapshot,
    Found { source, row }: &Found<T>,
) -> Result<Vec<Repository>> {
    let mut holders = Vec::new();
    for version in snapshot
        .versions(&source.repo)
        .into_iter()
        .filter(|version| version.ledger() != source.ledger || version.at >= row.written_at())
    {
        let at = source.repo.at(Some(version.clone()));
        if snapshot.source(&at).await?.get::<T>(row.code()).await?.is_some_and(|held| is_same_entry(&held, row)) {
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
                held.row.number == found.row.number && (!exactly || is_same_entry(&held.row, &found.row))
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
    call.page_of(Listing::of(holders, call.window()?), |at| wire::version(&call.snapshot, &at, form, false))
}
