//! Exports: a version as one JSON document in a zip, built by a worker, which also converts it to other formats.

mod archive;
mod conversion;
mod document;
mod files;
mod handlers;
mod replies;
pub(crate) mod routes;
pub(crate) mod waiting;
pub(crate) mod worker;
