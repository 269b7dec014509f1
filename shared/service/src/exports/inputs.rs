//! What goes into an export, and the record of it that decides later who may have the file.

use std::collections::BTreeSet;

use foldhash::HashSet;
use serde::{Deserialize, Serialize};
use termvault_model::{Access, Mapping, Reference, RepoNumber, Result, Row, Seq, collection::Pin};
use termvault_store::Catalog;

use super::Export;
use crate::{
    Contents, Found, Repository, Snapshot, heavy,
    reference_access::{Disclosure, Disclosures},
};

/// What a build was made from. Its zip and the files that are converted from that share it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Inputs {
    /// The commit of the directory that the worker saw.
    pub(super) directory: Seq,
    /// The sources and collections whose content or references it holds. Its reader needs access to each.
    held: BTreeSet<RepoNumber>,
    /// The other sources whose names show at the ends of its mappings. Each was public.
    at_ends: BTreeSet<RepoNumber>,
    /// A checksum of which items lie in which chunk.
    layout: u32,
}

/// All that an export is to hold.
pub struct ExportContents {
    pub repo: Repository,
    pub contents: Contents,
    /// Newest first, each with how many concepts and mappings it brings.
    pub references: Vec<(Row<Reference>, [usize; 2])>,
    directory: Seq,
    held: BTreeSet<RepoNumber>,
    at_ends: BTreeSet<RepoNumber>,
}

impl Inputs {
    pub(super) fn give_the_same_file_as(&self, other: &Self) -> bool {
        self.held == other.held && self.at_ends == other.at_ends && self.layout == other.layout
    }

    /// False once a source is gone, or one at the end of a mapping has become private.
    pub(super) fn still_hold(&self, snapshot: &Snapshot) -> bool {
        let access = |number: &RepoNumber| snapshot.repo_by_number(*number).map(|source| source.row.access);
        self.held.iter().all(|number| access(number).is_some())
            && self.at_ends.iter().all(|number| access(number).is_some_and(|access| access != Access::None))
    }

    pub(super) fn are_open_to(&self, snapshot: &Snapshot) -> bool {
        self.held.iter().all(|number| snapshot.may_read_source(*number))
    }
}

impl ExportContents {
    pub fn inputs(&self, layout: u32) -> Inputs {
        Inputs { directory: self.directory, held: self.held.clone(), at_ends: self.at_ends.clone(), layout }
    }

    /// Takes the references, but for those to a deleted source, which leave the export with its content.
    fn add_references(&mut self, snapshot: &Snapshot, catalog: &Catalog) {
        let counts = self.contents.reference_counts();
        let mut disclosures = Disclosures::new(snapshot, &self.repo);
        for row in catalog.references.iter() {
            let disclosed = disclosures.of(row);
            if disclosed.contains(&Disclosure::DeletedSource) {
                continue;
            }
            self.held.extend(disclosed.into_iter().filter_map(Disclosure::repo));
            self.references.push((row.clone(), counts.get(&row.number).copied().unwrap_or_default()));
        }
        self.references.sort_by_key(|(row, _)| std::cmp::Reverse(row.position()));
    }
}

/// One mapping of each part for each pair of places that its mappings lead from and to.
fn sample_mappings(contents: &Contents) -> Result<Vec<Found<Mapping>>> {
    let mut samples = Vec::new();
    for part in &contents.parts {
        let mut seen = HashSet::default();
        for row in part.held.mappings.scan() {
            let row = row?;
            samples.extend(seen.insert((row.from.place.clone(), row.to.place.clone())).then(|| part.found(&row)));
        }
    }
    Ok(samples)
}

impl Snapshot {
    /// `None` once the version is deleted. The mappings' ends are looked up with this snapshot's rights.
    pub async fn export_contents(&self, export: &Export) -> Result<Option<ExportContents>> {
        let Some((repo, version)) = self.exported(export) else { return Ok(None) };
        let catalog = self.catalog_of(&repo).await?;
        let contents = match repo.is_source() {
            true => self.contents(&repo).await?,
            false => self.expand_showing(&repo, &|_| true).await?,
        };
        let sources = contents.parts.iter().filter(|part| part.source.copied_in.is_none());
        let mut held: BTreeSet<RepoNumber> = sources.map(|part| part.source.repo.number()).collect();
        let pins = self.shown_expansion(&repo).and_then(|shown| shown.version).unwrap_or(version).pins.clone();
        let inner = Pin::with_nested(&pins).into_iter().filter(|pin| pin.inner.is_some());
        held.extend(inner.filter_map(|pin| self.repo_by_number(pin.source)).map(|inner| inner.number()));
        let at_ends = &self.sources_at_ends(&contents).await? - &held;
        let directory = self.directory.seq;
        let mut whole = ExportContents { repo, contents, references: Vec::new(), directory, held, at_ends };
        let snapshot = self.clone();
        heavy::run(move || {
            whole.add_references(&snapshot, &catalog);
            Some(whole)
        })
        .await
    }

    /// The sources of this server that the mappings' ends resolve to. A collection's copies are none of them.
    async fn sources_at_ends(&self, contents: &Contents) -> Result<BTreeSet<RepoNumber>> {
        let contents = contents.clone();
        let samples = heavy::run(move || sample_mappings(&contents)).await??;
        let ends = self.ends(&samples).await?;
        let mut numbers = BTreeSet::new();
        for Found { source, row } in &samples {
            let sources = [&row.from, &row.to].into_iter().filter_map(|end| ends.of(end, source).source);
            numbers.extend(sources.map(Repository::number));
        }
        numbers.retain(|number| self.repo_by_number(*number).is_some());
        Ok(numbers)
    }
}
