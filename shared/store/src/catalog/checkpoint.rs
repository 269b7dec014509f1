//! Checkpoints: a ledger's catalog in the blob store, so that a new process need not replay the whole log.
//!
//! A checkpoint is a series of frames, each a length and LZ4-compressed postcard: a header, then for each kind its
//! rows in runs, ended by an empty run. One that cannot be read, or that the log does not vouch for, is ignored.

use std::sync::Arc;

use serde::{Serialize, de::DeserializeOwned};
use termvault_model::{Error, Result, Row, Seq};

use super::Catalog;
use crate::{Ledger, Stored, for_each_kind};

/// Postcard does not describe itself: raise this whenever a stored type changes.
const LAYOUT: u32 = 3;
const RUN_ROWS: usize = 4096;
/// A new checkpoint is due when one row in so many has changed.
const CHANGED_FRACTION: usize = 16;
/// The folder that holds a folder for each ledger, named by its number.
pub const CHECKPOINTS: &str = "checkpoints";

impl Ledger<'_> {
    fn checkpoint_path(&self) -> String {
        format!("{CHECKPOINTS}/{}/catalog-{LAYOUT}", self.id)
    }

    /// Those of earlier layouts too.
    pub(crate) async fn delete_checkpoints(&self) -> Result<()> {
        self.store.blobs.delete_folder(&format!("{CHECKPOINTS}/{}", self.id)).await
    }

    /// After a read, the newest catalog at hand may be an early version's, which must not replace a later checkpoint.
    pub(super) async fn checkpoint_if_at_head(&self) {
        if let Some(catalog) = self.store.cache.unsaved(self.id, CHANGED_FRACTION)
            && self.head().await.is_ok_and(|head| head.seq == catalog.seq)
        {
            self.checkpoint().await;
        }
    }

    /// Writes a checkpoint if enough has changed since the last. A failure costs only time, so it is just logged.
    pub async fn checkpoint(&self) {
        self.checkpoint_after(CHANGED_FRACTION).await;
    }

    /// While an import goes on, checkpoints come ever more rarely, so that their cost follows the import's size.
    pub async fn checkpoint_during_bulk(&self, is_over: bool) {
        self.checkpoint_after(if is_over { CHANGED_FRACTION } else { 2 }).await;
    }

    async fn checkpoint_after(&self, fraction: usize) {
        let Some(catalog) = self.store.cache.take_unsaved(self.id, fraction) else { return };
        if let Err(error) = self.write_checkpoint(catalog).await {
            tracing::warn!(ledger = self.id.get(), %error, "a checkpoint was not written");
        }
    }

    async fn write_checkpoint(&self, catalog: Arc<Catalog>) -> Result<()> {
        let generation = catalog.generation;
        let token = self.commit_token(catalog.seq).await?.unwrap_or_default();
        let bytes = tokio::task::spawn_blocking(move || encode(&catalog, &token)).await.map_err(Error::internal)??;
        self.store.blobs.put(&self.checkpoint_path(), bytes.into()).await?;
        // A purge may have removed the checkpoints meanwhile, and this one could hold what it purged.
        if self.store.read_generation().await? != generation {
            self.delete_checkpoints().await?;
        }
        Ok(())
    }

    pub(super) async fn read_checkpoint(&self) -> Result<Option<Catalog>> {
        let read = async {
            let Some(bytes) = self.store.blobs.get(&self.checkpoint_path()).await? else { return Ok(None) };
            tokio::task::spawn_blocking(move || decode(&bytes)).await.map_err(Error::internal)?.map(Some)
        };
        let read =
            read.await.inspect_err(|error| tracing::warn!(ledger = self.id.get(), %error, "a checkpoint is ignored"));
        let Ok(Some((catalog, token))) = read else { return Ok(None) };
        // A table that was restored may have the same numbers for other commits.
        Ok((self.commit_token(catalog.seq).await? == Some(token)).then_some(catalog))
    }
}

fn encode(catalog: &Catalog, token: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write_frame(&mut bytes, &(catalog.seq, token))?;
    for_each_kind!(T => {
        let rows: Vec<&Row<T>> = T::set(catalog).iter().collect();
        for run in rows.chunks(RUN_ROWS).chain([&[][..]]) {
            write_frame(&mut bytes, &run)?;
        }
    });
    Ok(bytes)
}

fn decode(mut bytes: &[u8]) -> Result<(Catalog, String)> {
    let (seq, token): (Seq, String) = read_frame(&mut bytes)?;
    let mut catalog = Catalog { seq, ..Catalog::default() };
    for_each_kind!(T => {
        let mut rows: Vec<Row<T>> = Vec::new();
        while let Some(run) = Some(read_frame::<Vec<Row<T>>>(&mut bytes)?).filter(|run| !run.is_empty()) {
            rows.extend(run);
        }
        catalog.add(rows);
    });
    Ok((catalog, token))
}

/// The check finds damage that would still decode.
fn check_of(bytes: &[u8]) -> [u8; 4] {
    crc32fast::hash(bytes).to_le_bytes()
}

fn write_frame(bytes: &mut Vec<u8>, value: &impl Serialize) -> Result<()> {
    let packed = lz4_flex::compress_prepend_size(&postcard::to_stdvec(value).map_err(Error::internal)?);
    bytes.extend(u32::try_from(packed.len()).map_err(Error::internal)?.to_le_bytes());
    bytes.extend(check_of(&packed));
    bytes.extend(packed);
    Ok(())
}

fn read_frame<T: DeserializeOwned>(bytes: &mut &[u8]) -> Result<T> {
    let mut take = || {
        let (length, rest) = bytes.split_first_chunk::<4>()?;
        let (check, rest) = rest.split_first_chunk::<4>()?;
        let (packed, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        *bytes = rest;
        (check_of(packed) == *check).then_some(packed)
    };
    let packed = take().ok_or_else(|| Error::internal("it is cut short or damaged"))?;
    postcard::from_bytes(&lz4_flex::decompress_size_prepended(packed).map_err(Error::internal)?)
        .map_err(Error::internal)
}
