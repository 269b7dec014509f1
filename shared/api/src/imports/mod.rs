//! The routes of bulk import.

mod body;
pub(crate) mod preview;
mod results;
pub(crate) mod submit;
mod target;
pub(crate) mod tasks;
