//! The routes of FHIR, at the root and below an owner.

use termvault_http::{Route, route};

use crate::{
    capabilities, code_system, concept_map, inputs,
    resource::{CodeSystems, ConceptMaps, Resource, ValueSets},
    search, value_set,
};

const SEARCH: &str = "Search FHIR resources";
const READ: &str = "Read a FHIR resource";
const NO_PARAMETERS: &str = r#"{"resourceType": "Parameters", "parameter": []}"#;

pub(crate) fn all() -> Vec<Route> {
    let mut routes = vec![route("GET /fhir/metadata/", "Read the capability statement", capabilities::read)];
    let reads = [
        route("GET <fhir>/CodeSystem/", SEARCH, search::search::<CodeSystems>),
        route("GET <fhir>/CodeSystem/{id}/", READ, search::read::<CodeSystems>),
        route("GET <fhir>/ConceptMap/", SEARCH, search::search::<ConceptMaps>),
        route("GET <fhir>/ConceptMap/{id}/", READ, search::read::<ConceptMaps>),
        route("GET <fhir>/ValueSet/", SEARCH, search::search::<ValueSets>),
        route("GET <fhir>/ValueSet/{id}/", READ, search::read::<ValueSets>),
    ];
    routes.extend(reads.map(Route::heavy));
    let operations = [
        route("GET,POST <fhir>/CodeSystem/[{id}/]$lookup/", "Look a code up", code_system::lookup),
        route("GET,POST <fhir>/CodeSystem/[{id}/]$validate-code/", "Check a code", code_system::validate),
        route("GET,POST <fhir>/CodeSystem/[{id}/]$subsumes/", "Relate two codes", code_system::subsumes),
        route("GET,POST <fhir>/ConceptMap/[{id}/]$translate/", "Translate a code", concept_map::translate),
        route(
            "GET,POST <fhir>/ValueSet/[{id}/]$validate-code/",
            "Check a code against a value set",
            value_set::validate,
        ),
        route("GET,POST <fhir>/ValueSet/[{id}/]$expand/", "Expand a value set", value_set::expand),
    ];
    routes.extend(operations.map(|route| route.adjusting(inputs::gather).body::<Resource>(NO_PARAMETERS)));
    routes
}
