//! The read side of FHIR R4. A source is a CodeSystem and a ConceptMap, and a collection is a ValueSet.

mod capabilities;
mod code_system;
mod concept_map;
mod find;
mod inputs;
mod outcome;
mod resource;
mod routes;
mod search;
mod value_set;

use termvault_http::Family;

pub const FHIR: Family =
    Family { name: "fhir", routes: routes::all, reshape_error: Some(outcome::as_operation_outcome) };
