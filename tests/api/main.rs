//! Black-box tests over HTTP. They are one binary, because linking each on its own would take minutes.
#![expect(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod access;
mod bad_input;
mod basic_auth;
mod budgets;
mod canonical_urls;
mod changelogs;
mod collections;
mod command_line;
mod concept_versions;
mod concepts;
mod crashes;
mod delivery;
mod documents;
mod downloads;
mod exports;
mod faults;
mod fhir;
mod import_warnings;
mod imports;
mod lookalike_ids;
mod model;
mod model_of_rights;
mod move_in;
mod mutation;
mod owners;
mod pipeline;
mod plain_lists;
mod pressure;
mod privacy;
mod pull;
mod search;
mod sources;
mod spec_differences;
mod storage;
mod support;
