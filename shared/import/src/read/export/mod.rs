//! An export as import lines: its owner, its repository, the content from oldest to newest, and the version.

mod fields;
mod items;
mod lines;
mod spool;
mod stream;

use std::io::Read;

use termvault_model::RepoUrl;

use self::lines::Lines;
use super::Options;
use crate::read::{
    error::{ReadError, refused},
    lines::{Emit, Format, Summary},
};

/// `None` if the text is no export.
pub(super) fn read(text: impl Read, options: &Options, emit: Emit) -> Result<Option<Summary>, ReadError> {
    let Some(mut spool) = stream::spool_from(text)? else { return Ok(None) };
    if options.into.is_some() {
        return refused("An export names its own repository, so it takes no option into. The option owner moves it.");
    }
    let Some((from, _)) = RepoUrl::parse_versioned(spool.text("url")) else {
        return refused("The export's url is not that of a source or collection.");
    };
    let to = RepoUrl { owner: options.owner.clone().unwrap_or_else(|| from.owner.clone()), ..from.clone() };
    let mut notes = std::mem::take(&mut spool.notes);
    let lines = Lines::new(&spool, from, to, options, &mut notes);
    let digest = if options.sign_exports { lines.digest()? } else { None };
    lines.emit(digest, &mut notes, emit)?;
    Ok(Some(Summary::new(Format::Export, notes.into_warnings().collect())))
}
