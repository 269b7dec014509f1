//! OCL's API, as REST and GraphQL, and the jobs that queue messages stand for. `routes` gathers it with FHIR and the console.

mod about;
mod attributes;
mod checksums;
mod collections;
mod content;
mod exports;
pub mod graphql;
mod imports;
pub mod jobs;
mod lookups;
mod owners;
mod registry;
mod repos;
pub mod routes;
mod sign_in;
mod wire;
mod writes;

pub use termvault_http::{App, REQUEST_ID, VERSION, router, sign_in::SignInSettings};
