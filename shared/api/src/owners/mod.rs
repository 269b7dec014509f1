//! Users, organizations, their members, and logging in.

mod events;
pub(crate) mod members;
pub(crate) mod profiles;
pub(crate) mod routes;
pub(crate) mod session;
mod web_clients;
