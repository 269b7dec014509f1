//! Concepts and mappings, in sources and in collections.

mod cascade;
mod cloning;
pub(crate) mod embedded;
mod history;
mod labels;
pub(crate) mod list;
mod locate;
mod pages;
mod read;
mod relatives;
pub(crate) mod routes;
pub(crate) mod shown;
pub(crate) mod write;
