//! The export worker.

use std::time::{Duration, Instant};

use termvault_import::write::FileFormat;
use termvault_model::{RepoNumber, Result, Time, VersionNumber, version::HEAD};
use termvault_service::{Snapshot, exports::Export};
use termvault_store::Store;

use super::{
    archive::Archive,
    conversion::{self, Conversion},
    document::Document,
    files::store_file,
};

/// How often a build looks whether it is still wanted.
const LOOK_UP_EVERY: Duration = Duration::from_millis(250);

pub(crate) async fn convert(
    store: &Store,
    repo: RepoNumber,
    version: VersionNumber,
    format: &str,
    deadline: Instant,
) -> Result<()> {
    let export = Export::read(store, repo, version).await?.filter(|export| !export.is_building());
    match export.zip(FileFormat::named(format)) {
        Some((export, format)) => Conversion { store, export: &export, format }.run(deadline).await,
        None => Ok(()),
    }
}

/// Past the deadline it stores what it has and leaves the rest to another.
pub(crate) async fn build_zip(
    store: &Store,
    repo: RepoNumber,
    version: VersionNumber,
    deadline: Instant,
) -> Result<()> {
    let Some(mut export) = Export::read(store, repo, version).await?.filter(Export::is_building) else { return Ok(()) };
    // As nobody: whoever downloads the export must learn nothing of private sources that its mappings lead to.
    let snapshot = Snapshot::anonymous(store).await?;
    let Some(whole) = snapshot.export_contents(&export).await? else { return export.forget(store).await };
    for part in whole.contents.parts.iter().filter(|_| whole.repo.version_id() != HEAD) {
        store.ledger(part.source.ledger).ask_for_checkpoint_at(part.source.seq).await?;
    }
    let document = Document::export(&snapshot, &whole).await?;
    if !export.begin_with(store, whole.inputs(document.layout())).await? {
        return Ok(());
    }
    let part_path = |export: &Export, chunks: usize| format!("{}.{chunks}", export.path());
    let earlier = match export.progress {
        Some(progress) => {
            store.blobs.get_file(&part_path(&export, progress.chunks)).await?.map(|file| Archive { file, progress })
        }
        None => None,
    };
    let mut archive = earlier.map_or_else(Archive::new, Ok)?;
    let mut chunks = archive.chunks_left(&snapshot, document);
    while !archive.fill(&mut chunks, Some(deadline.min(Instant::now() + LOOK_UP_EVERY))).await? {
        if Export::read(store, repo, version).await?.is_none_or(|wanted| wanted.build != export.build) {
            return Ok(());
        }
        if Instant::now() < deadline {
            continue;
        }
        store.blobs.put_file(&part_path(&export, archive.progress.chunks), archive.file).await?;
        export.progress = Some(archive.progress);
        return if export.save(store).await? { export.queue(store).await } else { Ok(()) };
    }
    archive
        .text(format!(",\"export_time\":\"{:.2}secs\"}}", Time::now().since(export.asked).as_secs_f64()).as_bytes())?;
    store_file(store, &whole.repo, &export, FileFormat::Zip, archive.finish()?).await?;
    export.finished = Some(Time::now());
    if export.save(store).await? {
        let kept = conversion::paths_of(&export);
        // Earlier builds, and the parts of this one. A build that was asked for meanwhile is newer than these.
        let is_spent = |blob: &termvault_store::BlobInfo| {
            !kept.contains(&blob.path) && (blob.path.starts_with(&export.path()) || blob.modified < export.asked)
        };
        for blob in store.blobs.list(&export.folder()).await?.into_iter().filter(is_spent) {
            store.blobs.delete(&blob.path).await?;
        }
    }
    Ok(())
}
