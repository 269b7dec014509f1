//! A worker's part: moves what a catalog holds in memory into files, merges small files, and writes the checkpoint.
//!
//! It only ever goes forwards from an earlier checkpoint. So each file holds a run of positions, and holds all of it.

use std::{sync::Arc, time::Instant};

use termvault_model::{Concept, Error, Mapping, Result, Row, Seq, Time};

use super::{
    Basis, Catalog, Layer, Pace, Set,
    checkpoint::{Checkpoint, Slot},
    indexes::{add_concept_indexes, add_mapping_indexes},
    set::MERGE_RATIO,
};
use crate::{
    Ledger, Stored, compute,
    search::{Bits, Searchable, Wholes, Words},
    segment::{Segment, SegmentFile, SegmentWriter, file_path, weight_of},
};

/// Adds to a new file what the layers above the store derive from its rows.
pub trait Recipe: Send + Sync + 'static {
    fn for_concepts(&self, file: &mut SegmentWriter<Concept>) -> Result<()>;
    fn for_mappings(&self, file: &mut SegmentWriter<Mapping>) -> Result<()>;
}

/// What a checkpoint is to be of.
#[derive(Clone, Copy)]
pub enum Target {
    Head,
    /// The state that a version reads.
    Commit(Seq),
}

/// Consecutive rows that are to be one file.
struct Group<T> {
    layers: Vec<Layer<T>>,
    bytes: usize,
}

impl<T: Stored> Group<T> {
    fn of(layer: Layer<T>) -> Self {
        Self { bytes: layer.live_bytes(), layers: vec![layer] }
    }

    /// The file that holds its rows already, unless that is lost or mostly masked.
    fn sound_file(&self) -> Option<&Layer<T>> {
        let [layer] = &self.layers[..] else { return None };
        (layer.is_file() && !layer.segment.has_lost_its_file() && 2 * layer.live >= layer.segment.places())
            .then_some(layer)
    }
}

/// The files that a set should have, and the rows that are too few for one.
fn plan<T: Stored>(set: &Set<T>, pace: Pace) -> (Vec<Group<T>>, Vec<Row<T>>) {
    let mut layers: Vec<Layer<T>> =
        set.layers().iter().filter(|layer| layer.is_file() && layer.live > 0).cloned().collect();
    let mut rest: Vec<Row<T>> = set.rows_in_memory().cloned().collect();
    if rest.len() >= pace.file_rows {
        layers.extend(in_equal_parts(std::mem::take(&mut rest), pace.file_bytes).into_iter().map(Layer::in_memory));
    }
    let mut groups: Vec<Group<T>> = Vec::new();
    for mut group in layers.into_iter().map(Group::of) {
        while let Some(mut before) = groups
            .pop_if(|before| group.bytes * MERGE_RATIO >= before.bytes && before.bytes + group.bytes <= pace.file_bytes)
        {
            before.layers.append(&mut group.layers);
            group = Group { layers: before.layers, bytes: before.bytes + group.bytes };
        }
        groups.push(group);
    }
    (groups, rest)
}

fn in_equal_parts<T: Stored>(mut rows: Vec<Row<T>>, most_bytes: usize) -> Vec<Vec<Row<T>>> {
    rows.sort_by_key(|row| row.position());
    let total: usize = rows.iter().map(|row| weight_of(row)).sum();
    let mut parts = vec![Vec::new(); total.div_ceil(most_bytes)];
    let mut bytes = 0;
    for row in rows {
        let part = bytes * parts.len() / total;
        bytes += weight_of(&row);
        parts[part].push(row);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

impl Ledger<'_> {
    /// Whether bulk work should stop to write files. Past 1 it should wait for them too.
    pub fn files_due(&self) -> usize {
        self.cached().map_or(0, |catalog| catalog.bytes_in_memory() / self.store.cache.pace.flush_bytes())
    }

    /// False if the deadline came first. What it has written by then is kept for the next run.
    pub async fn checkpoint(&self, target: Target, recipe: Arc<dyn Recipe>, deadline: Instant) -> Result<bool> {
        let _turn = self.store.cache.locks(self.id).saving.lock_owned().await;
        let generation = self.store.read_generation().await?;
        let outcome = self.checkpoint_in(generation, target, recipe, deadline).await;
        // A purge may have removed the checkpoints meanwhile, and these could hold what it purged.
        if self.store.read_generation().await? != generation {
            return self.delete_checkpoints().await.map(|()| true);
        }
        outcome
    }

    async fn checkpoint_in(
        &self,
        generation: u64,
        target: Target,
        recipe: Arc<dyn Recipe>,
        deadline: Instant,
    ) -> Result<bool> {
        let cached = self.cached();
        let head = self.head().await?.seq;
        let last = if let Target::Commit(seq) = target { seq } else { head };
        if last == 0 || last > head {
            return Ok(true);
        }
        let mut newest = self.read_checkpoint(Slot::Newest, generation).await?;
        let start = match newest.as_ref().filter(|newest| newest.catalog.seq <= last) {
            Some(newest) => Some(newest.catalog.clone()),
            None => self.last_checkpoint_up_to(last, generation).await?,
        };
        let mut catalog = start.unwrap_or(Catalog { generation, ..Catalog::default() });
        // What the process holds spares it reading the log.
        if let Some(cached) = cached.filter(|cached| cached.seq <= last && cached.can_stand_on(&catalog)) {
            catalog = compute(true, move || cached.standing_on(&catalog)).await??;
        }
        let mut log = self.log_between(catalog.seq, last);
        while let Some((changes, seq)) = log.next().await? {
            catalog = compute(true, move || catalog.after(&changes, seq)).await??;
            if seq < last && catalog.bytes_in_memory() >= self.store.cache.pace.flush_bytes() {
                catalog = self.with_files(&catalog, &recipe).await?;
                let is_kept = self.keep_as_newest(&catalog, &mut newest).await?;
                if Instant::now() >= deadline {
                    if !is_kept {
                        self.write_checkpoint(Slot::At(seq), &catalog, Vec::new()).await?;
                    }
                    return Ok(false);
                }
            }
        }
        if catalog.saved_seq() < last {
            catalog = self.with_files(&catalog, &recipe).await?;
        }
        self.keep_as_newest(&catalog, &mut newest).await?;
        if let Target::Commit(seq) = target {
            self.write_checkpoint(Slot::At(seq), &catalog, Vec::new()).await?;
        }
        Ok(true)
    }

    /// Of those that versions read.
    async fn last_checkpoint_up_to(&self, last: Seq, generation: u64) -> Result<Option<Catalog>> {
        let blobs = self.store.blobs.list(&self.checkpoint_folder()).await?;
        let slots = blobs.iter().filter_map(|blob| Slot::of_path(&blob.path));
        let seqs = slots.filter_map(|slot| if let Slot::At(seq) = slot { Some(seq) } else { None });
        let Some(seq) = seqs.filter(|seq| *seq <= last).max() else { return Ok(None) };
        Ok(self.read_checkpoint(Slot::At(seq), generation).await?.map(|checkpoint| checkpoint.catalog))
    }

    /// False if `newest` is no earlier.
    async fn keep_as_newest(&self, catalog: &Catalog, newest: &mut Option<Checkpoint>) -> Result<bool> {
        if let Some(newest) = newest.as_ref().filter(|newest| newest.catalog.seq >= catalog.seq) {
            self.adopt(Arc::new(newest.catalog.clone())).await?;
            return Ok(false);
        }
        let mut dropped = Vec::new();
        if let Some(before) = newest.take() {
            let is_dropped = |id: &u64| catalog.files().all(|file| file.contents.id != *id);
            let ids = before.catalog.files().map(|file| file.contents.id).filter(is_dropped);
            dropped = before.dropped.into_iter().chain(ids.map(|id| (id, Time::now()))).collect();
        }
        let grace = self.store.cache.pace.grace;
        let expired = dropped.extract_if(.., |(_, since)| since.after(grace) <= Time::now()).count();
        self.write_checkpoint(Slot::Newest, catalog, dropped.clone()).await?;
        self.adopt(Arc::new(catalog.clone())).await?;
        *newest = Some(Checkpoint { catalog: catalog.clone(), dropped });
        if expired > 0 {
            self.collect_files(|_| true).await?;
        }
        Ok(true)
    }

    /// The same state as a new checkpoint holds it.
    async fn with_files(&self, catalog: &Catalog, recipe: &Arc<dyn Recipe>) -> Result<Catalog> {
        let [for_concepts, for_mappings] = [recipe.clone(), recipe.clone()];
        let fill = move |file: &mut _| for_concepts.for_concepts(file).and_then(|()| add_concept_indexes(file));
        let concepts = self.set_with_files(&catalog.concepts, catalog.seq, fill).await?;
        let fill = move |file: &mut _| for_mappings.for_mappings(file).and_then(|()| add_mapping_indexes(file));
        let mappings = self.set_with_files(&catalog.mappings, catalog.seq, fill).await?;
        let basis = Some(Basis { id: rand::random(), seq: catalog.seq, read: Instant::now() });
        Ok(Catalog { concepts, mappings, basis, unsaved: 0, ..catalog.clone() })
    }

    async fn set_with_files<T: Searchable>(
        &self,
        set: &Set<T>,
        at: Seq,
        fill: impl Fn(&mut SegmentWriter<T>) -> Result<()> + Clone + Send + 'static,
    ) -> Result<Set<T>> {
        let (own, pace) = (set.clone(), self.store.cache.pace);
        let (groups, rest) = compute(true, move || plan(&own, pace)).await?;
        let mut layers = Vec::new();
        for group in groups {
            if let Some(layer) = group.sound_file() {
                layers.push(layer.clone());
                continue;
            }
            let fill = fill.clone();
            let write = move || {
                let mut file =
                    SegmentWriter::new(group.layers.iter().flat_map(Layer::scan).collect::<Result<_>>()?, at)?;
                fill(&mut file)?;
                file.add(&Words)?;
                file.add(&Wholes)?;
                file.finish()
            };
            let (file, contents) = tokio::task::spawn_blocking(write).await.map_err(Error::internal)??;
            self.store.blobs.put_file(&file_path(self.id, contents.id), file).await?;
            let file = SegmentFile::new(self.store.files(), self.id, Arc::new(contents));
            layers.push(Layer::new(Arc::new(Segment::in_file(file)), Bits::new()));
        }
        Ok(Set::of_layers(layers).with(rest))
    }
}

impl Catalog {
    fn bytes_in_memory(&self) -> usize {
        self.concepts.bytes_in_memory() + self.mappings.bytes_in_memory()
    }
}
