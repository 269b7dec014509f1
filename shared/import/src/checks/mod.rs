//! Warnings about lines that would import without an error, and yet lose something. They hold for every format.

mod ids;
mod keys;
mod known;
#[cfg(test)]
mod tests;

use self::{ids::IdCheck, keys::KeyCheck};
use crate::{line, read::lines::Line};

/// Looks at a file's lines in order. An export needs none of this, since its reader has warnings of its own.
pub struct LineChecks {
    keys: KeyCheck,
    ids: IdCheck,
}

impl LineChecks {
    /// `update_if_exists` is the import's option, which says which of two lines with one id wins.
    pub fn new(update_if_exists: bool) -> Self {
        Self { keys: KeyCheck::default(), ids: IdCheck::new(update_if_exists) }
    }

    pub fn learn(&mut self, line: &Line) {
        // A line that cannot be read, or has no known type, fails with a message of its own.
        let Ok(object) = &line.value else { return };
        let Some(kind) = line::type_of(object) else { return };
        self.keys.learn(line.number, kind, object);
        self.ids.learn(line.number, kind, object);
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.ids.into_warnings().chain(self.keys.into_warnings()).collect()
    }
}
