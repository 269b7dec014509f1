//! Black-box tests over HTTP. They are one binary, because linking each on its own would take minutes.
#![expect(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod access;
mod bad_input;
mod basic_auth;
mod collections;
mod command_line;
mod concepts;
mod crashes;
mod delivery;
mod documents;
mod downloads;
mod exports;
mod faults;
mod fhir;
mod fhir_fuzz;
mod import_memory;
mod import_parents;
mod import_warnings;
mod imports;
mod lookalike_ids;
mod model;
mod move_in;
mod mutation;
mod owners;
mod plain_lists;
mod pull;
mod search;
mod sources;
mod spec_differences;
mod storage;
mod support;
mod worker_crashes;
