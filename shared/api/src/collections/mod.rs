//! What only collections have: references, and the expansion that they make.

pub(crate) mod expansions;
pub(crate) mod references;
pub(crate) mod routes;
