//! The routes of FHIR, at the root and below an owner.

use termvault_http::{Route, route};

use crate::handle;

pub(crate) fn all() -> Vec<Route> {
    let mut routes = vec![route("GET /fhir/metadata/", "Read the capability statement", handle)];
    let reads = [
        "GET /fhir/CodeSystem/[{id}/]",
        "GET /fhir/ConceptMap/[{id}/]",
        "GET /fhir/ValueSet/[{id}/]",
        "GET <owner>/CodeSystem/[{id}/]",
        "GET <owner>/ConceptMap/[{id}/]",
        "GET <owner>/ValueSet/[{id}/]",
    ];
    routes.extend(reads.map(|what| route(what, "Search or read FHIR resources", handle).params("fhirSearch").heavy()));
    let operations = [
        (
            ["GET,POST /fhir/CodeSystem/[{id}/]$lookup/", "GET,POST <owner>/CodeSystem/[{id}/]$lookup/"],
            "Look a code up",
            "system code version displayLanguage",
        ),
        (
            ["GET,POST /fhir/CodeSystem/[{id}/]$validate-code/", "GET,POST <owner>/CodeSystem/[{id}/]$validate-code/"],
            "Check a code",
            "url code version display",
        ),
        (
            ["GET,POST /fhir/CodeSystem/[{id}/]$subsumes/", "GET,POST <owner>/CodeSystem/[{id}/]$subsumes/"],
            "Relate two codes",
            "system codeA codeB version",
        ),
        (
            ["GET,POST /fhir/ConceptMap/[{id}/]$translate/", "GET,POST <owner>/ConceptMap/[{id}/]$translate/"],
            "Translate a code",
            "url system code targetsystem reverse",
        ),
        (
            ["GET,POST /fhir/ValueSet/[{id}/]$validate-code/", "GET,POST <owner>/ValueSet/[{id}/]$validate-code/"],
            "Check a code against a value set",
            "url system code display",
        ),
        (
            ["GET,POST /fhir/ValueSet/[{id}/]$expand/", "GET,POST <owner>/ValueSet/[{id}/]$expand/"],
            "Expand a value set",
            "url filter count offset displayLanguage",
        ),
    ];
    for (paths, summary, params) in operations {
        routes.extend(paths.map(|what| {
            route(what, summary, handle).params(params).body(r#"{"resourceType": "Parameters", "parameter": []}"#)
        }));
    }
    routes
}
