//! `$changelog`: each concept and mapping that differs between two versions. A mapping stands under its concept.
//!
//! The reply is written to a file entry by entry, so a long one takes no more memory than its outline.

mod entries;
mod json;
mod markdown;
mod outline;

use std::{
    collections::HashSet,
    fs::File,
    io::{self, BufWriter, Write},
};

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Rendered, Reply, reply::JSON};
use termvault_model::{Concept, Error, ErrorKind, Result, limits::CHANGELOG_BYTES, mapping::Place};
use termvault_service::{Found, Snapshot, compare::Comparison, heavy};

use self::{json::ChangelogReply, outline::Outline};
use super::compare::{CompareParams, requested};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ChangelogParams {
    compare: CompareParams,
    /// `markdown` adds the changelog as text.
    output: Option<Output>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Output {
    Markdown,
    Json,
}

pub(crate) async fn changelog(call: Call, params: ChangelogParams) -> Result<Rendered<ChangelogReply<'static>>> {
    let (comparison, verbosity) = requested(&call, &params.compare).await?;
    let unchanged = unchanged_starts(&call.snapshot, &comparison).await?;
    let file = heavy::run(move || {
        let outline = Outline::of(&comparison, &unchanged);
        write_to_file(&ChangelogReply::new(&comparison, &outline, verbosity, params.output == Some(Output::Markdown)))
    });
    Ok(Reply::file(JSON, file.await??)?.into())
}

/// The concepts that did not change, but that a changed mapping starts at.
async fn unchanged_starts(snapshot: &Snapshot, comparison: &Comparison) -> Result<Vec<Found<Concept>>> {
    let changed = comparison.concepts.iter().map(|change| &change.now);
    let mut seen: HashSet<_> = changed.map(|found| outline::key(comparison, found, &found.row.id)).collect();
    let mut wanted = Vec::new();
    for mapping in comparison.mappings.iter().map(|change| &change.now) {
        // The list can be long, and other requests get their turn meanwhile.
        tokio::task::coop::consume_budget().await;
        let from = &mapping.row.from;
        if from.place == Place::Home && seen.insert(outline::key(comparison, mapping, &from.code)) {
            wanted.push(mapping);
        }
    }
    let newer = &comparison.sides[1].0;
    let newer = if newer.is_source() { Some(snapshot.source_for_reads(newer, wanted.len()).await?) } else { None };
    let mut concepts = Vec::new();
    for mapping in wanted {
        tokio::task::coop::consume_budget().await;
        let source = newer.as_ref().unwrap_or(&mapping.source);
        let row = source.get::<Concept>(&mapping.row.from.code).await?;
        concepts.extend(row.map(|row| Found { source: source.clone(), row }));
    }
    Ok(concepts)
}

/// A file that takes only so many bytes.
struct Capped<'a> {
    file: &'a File,
    room: usize,
}

impl Write for Capped<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room = self.room.checked_sub(bytes.len()).ok_or(io::ErrorKind::FileTooLarge)?;
        self.file.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn write_to_file(changelog: &ChangelogReply) -> Result<File> {
    let file = tempfile::tempfile().map_err(Error::internal)?;
    let mut writer = BufWriter::with_capacity(1 << 16, Capped { file: &file, room: CHANGELOG_BYTES });
    let written = serde_json::to_writer(&mut writer, changelog).map_err(io::Error::from).and_then(|()| writer.flush());
    drop(writer);
    match written {
        Ok(()) => Ok(file),
        Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Err(too_long()),
        Err(error) => Err(Error::internal(error)),
    }
}

fn too_long() -> Error {
    let message = format!(
        "A changelog has at most {} MB. Compare versions that lie closer, or ask for a lower verbosity.",
        CHANGELOG_BYTES >> 20
    );
    Error::new(ErrorKind::TooLarge, message)
}
