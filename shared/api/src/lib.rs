//! OCL's API, as REST and GraphQL, and the jobs that queue messages stand for. `routes` gathers it with FHIR and the console.

mod about;
mod attributes;
mod collections;
mod content;
mod exports;
pub mod graphql;
mod imports;
pub mod jobs;
mod owners;
mod repos;
pub mod routes;
mod wire;
mod writes;

pub use termvault_http::{App, REQUEST_ID, VERSION, router};
