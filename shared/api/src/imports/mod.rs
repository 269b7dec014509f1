//! The routes of bulk import.

mod body;
mod envelope;
mod line_results;
mod params;
mod preview;
mod results;
pub(crate) mod routes;
mod submit;
mod target;
mod task_reply;
mod tasks;
