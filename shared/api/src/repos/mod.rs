//! Sources and collections, and their versions.

pub(crate) mod changelog;
pub(crate) mod compare;
pub(crate) mod list;
pub(crate) mod read;
pub(crate) mod routes;
pub(crate) mod summary;
pub(crate) mod versions;
pub(crate) mod write;
