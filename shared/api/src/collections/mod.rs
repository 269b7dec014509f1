//! What only collections have: references, and the expansions that they make.

pub(crate) mod expansions;
mod preview;
pub(crate) mod references;
pub(crate) mod routes;
