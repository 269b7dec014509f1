//! Sources and collections, and their versions.

mod changelog;
mod compare;
mod definitions;
mod distribution;
mod hierarchy;
mod list;
mod read;
mod resolve;
pub(crate) mod routes;
mod summary;
mod versions;
mod write;
