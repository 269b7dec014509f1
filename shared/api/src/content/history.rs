//! The revisions of a concept or mapping, and the versions that hold one.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, List, ListParams, budget::check_page_content};
use termvault_model::{ContentKind, Error, RepoKind, Result, Revision, Row, Seq, collection::Pin, query::Window};
use termvault_service::{Found, Repository, Snapshot, listing::Listing};

use super::{
    locate::{LocateParams, locate},
    pages::batches,
    shown::Shown,
};
use crate::wire::{ContentReply, Relations, VersionReply};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct HistoryParams {
    list: ListParams,
    locate: LocateParams,
    holders: HolderParams,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct HolderParams {
    /// Adds the versions of its source that hold it.
    include_source_versions: bool,
    /// Adds the versions of collections that hold it.
    include_collection_versions: bool,
}

impl HolderParams {
    pub(super) fn asks_for_any(self) -> bool {
        self.include_source_versions || self.include_collection_versions
    }

    /// As in OCL, both lists are there if either is asked for.
    pub(super) async fn fill<T: Shown>(
        self,
        snapshot: &Snapshot,
        found: &Found<T>,
        relations: &mut Relations,
    ) -> Result<()> {
        let urls = |versions: Vec<Repository>| versions.iter().map(Repository::version_url).collect();
        let in_source = if self.include_source_versions { source_versions(snapshot, found).await? } else { Vec::new() };
        relations.source_versions = Some(urls(in_source));
        let in_collections = if self.include_collection_versions {
            collection_versions(snapshot, found, true).await?
        } else {
            Vec::new()
        };
        relations.collection_versions = Some(urls(in_collections));
        Ok(())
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
async fn revisions<T: Shown>(
    call: &Call,
    newest: &Found<T>,
    window: Window,
) -> Result<(Listing<Found<T>>, Option<Seq>)> {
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

pub(crate) async fn history<T: Shown>(call: Call, params: HistoryParams) -> Result<List<T::Reply>> {
    let newest = locate::<T>(&call, &params.locate).await?.current;
    let (listing, released) = revisions(&call, &newest, params.list.window(&call)?).await?;
    let mut page = params.list.begin_page(&call, &listing)?;
    for batch in batches(&listing.items, T::BATCH_ITEMS) {
        let replies = T::show(&call.snapshot, batch, params.list.form()).await?;
        for (mut reply, found @ Found { source, row }) in replies.into_iter().zip(batch) {
            if params.holders.asks_for_any() {
                params.holders.fill(&call.snapshot, found, reply.relations_mut()).await?;
            }
            let release = source.release_holding(row.written_at()).filter(|_| released == Some(row.seq));
            reply.content_mut().place_in_history(row, newest.row.seq).latest_source_version = release.map(String::from);
            page.push(reply)?;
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

async fn source_versions<T: Shown>(snapshot: &Snapshot, Found { source, row }: &Found<T>) -> Result<Vec<Repository>> {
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
async fn collection_versions<T: Shown>(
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
            let has_source = version.expanding.default.is_some()
                || Pin::with_nested(&version.pins).iter().any(|pin| pin.source == found.source.repo.number())
                || version.states().iter().any(|(ledger, _)| *ledger == found.source.ledger);
            if has_source && snapshot.contents_or_none(&at).await?.with_code(found.row.code())?.into_iter().any(is_it) {
                holders.push(at);
            }
        }
    }
    Ok(holders)
}

pub(crate) async fn holders<T: Shown>(call: Call, params: ListParams) -> Result<List<VersionReply>> {
    let found = locate::<T>(&call, &LocateParams::default()).await?.found;
    let holders = collection_versions(&call.snapshot, &found, call.raw_segment("revision").is_some()).await?;
    let listing = Listing::of(holders, params.window(&call)?);
    let replies = listing.items.iter().map(|at| VersionReply::new(&call.snapshot, at, params.form(), false));
    params.begin_page(&call, &listing)?.finish_with(replies)
}
