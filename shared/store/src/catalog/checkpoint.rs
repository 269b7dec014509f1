//! Checkpoints: a ledger's catalog in the blob store, so that a new process need not replay the whole log.
//!
//! A checkpoint is a series of values: a header, the files of concepts and those of mappings with their masks, and then
//! for each kind the rows that no file holds, in runs, ended by an empty run. One that cannot be read, or that the log
//! does not vouch for, is ignored.

use std::{sync::Arc, time::Instant};

use serde::{Deserialize, Serialize};
use termvault_model::{Concept, Counts, Error, Mapping, Result, Row, Seq, Time};

use super::{Basis, Catalog, Layer, Set};
use crate::{
    Ledger, Stored, for_each_kind,
    search::Bits,
    segment::{FileContents, Files, Segment, SegmentFile, read_value, write_value},
};

/// Postcard does not describe itself: raise this whenever a stored type changes, or what a derivation stores.
const LAYOUT: u32 = 4;
const RUN_ROWS: usize = 4096;
/// So many bytes are decoded in about a millisecond.
const QUICK_BYTES: usize = 64 << 10;

/// The folder that holds a folder for each ledger, named by its number.
pub const CHECKPOINTS: &str = "checkpoints";

/// A ledger has one checkpoint that follows its head, and one for each commit that a version reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Newest,
    At(Seq),
}

impl Slot {
    fn name(self) -> String {
        match self {
            Self::Newest => format!("catalog-{LAYOUT}"),
            Self::At(seq) => format!("catalog-{LAYOUT}-at-{seq}"),
        }
    }

    /// `None` for a segment's file, and for a checkpoint of another layout.
    pub(super) fn of_path(path: &str) -> Option<Self> {
        let name = path.rsplit('/').next()?;
        let seq = name.rsplit('-').next()?.parse().ok()?;
        [Self::Newest, Self::At(seq)].into_iter().find(|slot| slot.name() == name)
    }
}

pub(super) struct Checkpoint {
    pub(super) catalog: Catalog,
    /// Files that earlier checkpoints in its slot named, each with when it was dropped.
    pub(super) dropped: Vec<(u64, Time)>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    id: u64,
    seq: Seq,
    /// That of the commit `seq`.
    token: String,
    counts: Counts,
    dropped: Vec<(u64, Time)>,
}

/// A file, with the words of its mask.
type MaskedFile = (Arc<FileContents>, Vec<usize>);

impl Ledger<'_> {
    pub(super) fn checkpoint_folder(&self) -> String {
        format!("{CHECKPOINTS}/{}", self.id)
    }

    pub(super) fn checkpoint_path(&self, slot: Slot) -> String {
        format!("{}/{}", self.checkpoint_folder(), slot.name())
    }

    /// With their files, and those of earlier layouts too.
    pub(crate) async fn delete_checkpoints(&self) -> Result<()> {
        self.store.blobs.delete_folder(&self.checkpoint_folder()).await
    }

    pub(super) async fn write_checkpoint(
        &self,
        slot: Slot,
        catalog: &Catalog,
        dropped: Vec<(u64, Time)>,
    ) -> Result<()> {
        let token = self.commit_token(catalog.seq).await?.unwrap_or_default();
        let id = catalog.basis.map_or(0, |basis| basis.id);
        let header = Header { id, seq: catalog.seq, token, counts: catalog.counts, dropped };
        let own = catalog.clone();
        let bytes = crate::compute(true, move || encode(&header, &own)).await??;
        self.store.blobs.put(&self.checkpoint_path(slot), bytes.into()).await
    }

    /// `generation` is the one that was current before this call.
    pub(super) async fn read_checkpoint(&self, slot: Slot, generation: u64) -> Result<Option<Checkpoint>> {
        let Some(bytes) = self.store.blobs.get(&self.checkpoint_path(slot)).await? else { return Ok(None) };
        let (files, ledger) = (self.store.files(), self.id);
        let open = move |contents| SegmentFile::new(Files::clone(&files), ledger, contents);
        let decoded = crate::compute(bytes.len() > QUICK_BYTES, move || decode(&bytes, &open)).await?;
        let ignored = |error: &Error| tracing::warn!(ledger = ledger.get(), %error, "a checkpoint is ignored");
        let Ok((header, catalog)) = decoded.inspect_err(ignored) else { return Ok(None) };
        // A table that was restored may have the same numbers for other commits.
        let is_vouched_for = self.commit_token(header.seq).await? == Some(header.token);
        Ok(is_vouched_for.then(|| Checkpoint { catalog: Catalog { generation, ..catalog }, dropped: header.dropped }))
    }
}

fn encode(header: &Header, catalog: &Catalog) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write_value(&mut bytes, header)?;
    write_value(&mut bytes, &masked_files(&catalog.concepts))?;
    write_value(&mut bytes, &masked_files(&catalog.mappings))?;
    for_each_kind!(T => {
        let rows: Vec<&Row<T>> = T::set(catalog).rows_in_memory().collect();
        for run in rows.chunks(RUN_ROWS).chain([&[][..]]) {
            write_value(&mut bytes, &run)?;
        }
    });
    Ok(bytes)
}

fn masked_files<T: Stored>(set: &Set<T>) -> Vec<MaskedFile> {
    let masked_file =
        |layer: &Layer<T>| Some((layer.segment.file()?.contents.clone(), layer.masked.as_slice().to_vec()));
    set.layers().iter().filter_map(masked_file).collect()
}

fn decode(mut bytes: &[u8], open: &dyn Fn(Arc<FileContents>) -> SegmentFile) -> Result<(Header, Catalog)> {
    let header: Header = read_value(&mut bytes)?;
    let mut catalog = Catalog {
        seq: header.seq,
        basis: Some(Basis { id: header.id, seq: header.seq, read: Instant::now() }),
        counts: header.counts,
        concepts: set_of_files::<Concept>(read_value(&mut bytes)?, open),
        mappings: set_of_files::<Mapping>(read_value(&mut bytes)?, open),
        ..Catalog::default()
    };
    for_each_kind!(T => {
        let mut rows: Vec<Row<T>> = Vec::new();
        while let Some(run) = Some(read_value::<Vec<Row<T>>>(&mut bytes)?).filter(|run| !run.is_empty()) {
            rows.extend(run);
        }
        T::set_mut(&mut catalog).add(rows);
    });
    Ok((header, catalog))
}

fn set_of_files<T: Stored>(files: Vec<MaskedFile>, open: &dyn Fn(Arc<FileContents>) -> SegmentFile) -> Set<T> {
    let layer = |(contents, words): MaskedFile| {
        let segment = Segment::in_file(open(contents));
        let masked = Bits::with_capacity_and_blocks(segment.places().min(words.len() * usize::BITS as usize), words);
        Layer::new(Arc::new(segment), masked)
    };
    Set::of_layers(files.into_iter().map(layer).collect())
}
