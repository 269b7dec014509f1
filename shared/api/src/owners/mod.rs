//! Users, organizations, their members, and logging in.

pub(crate) mod members;
pub(crate) mod profiles;
pub(crate) mod routes;
pub(crate) mod session;
