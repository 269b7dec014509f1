//! The routes of concepts and mappings.

use termvault_http::{Route, route, write_route};
use termvault_model::{Concept, Mapping};

use super::{cascade, history, labels, list, read, relatives, write::write};
use crate::writes::EXTRA_EXAMPLE;

const MAPPING: &str = r#"{"map_type": "SAME-AS", "from_concept_code": "1001", "to_source_url": "https://example.org/codes", "to_concept_code": "B54"}"#;

pub(crate) fn of_concepts() -> Vec<Route> {
    let concept = r#"{"concept_class": "Diagnosis", "datatype": "N/A", "names": [{"name": "Measles", "locale": "en", "name_type": "Fully Specified"}]}"#;
    let (name, description) =
        (r#"{"name": "Rougeole", "locale": "fr"}"#, r#"{"description": "In a few words", "locale": "en"}"#);
    vec![
        route("GET /concepts/", "Search the concepts of every source", list::list::<Concept>)
            .params("list search content concepts")
            .heavy(),
        route("GET <repo>/[{version}/]concepts/", "List or search concepts", list::list::<Concept>)
            .params("list search content concepts")
            .heavy(),
        write_route("POST <source>/[{version}/]concepts/", "Create a concept, with its mappings", write).body(concept),
        route("GET <repo>/[{version}/]concepts/{concept}/[{revision}/]", "Read a concept", read::read::<Concept>)
            .params("concept uri"),
        write_route("PUT,PATCH <source>/[{version}/]concepts/{concept}/", "Change a concept", write)
            .body(r#"{"datatype": "Text"}"#),
        write_route("DELETE <source>/[{version}/]concepts/{concept}/", "Retire or erase a concept", write)
            .params("hardDelete"),
        write_route("PUT <source>/[{version}/]concepts/{concept}/reactivate/", "Bring a retired concept back", write),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/versions/",
            "List a concept's history",
            history::history::<Concept>,
        )
        .params("list")
        .heavy(),
        route(
            "GET <source>/[{version}/]concepts/{concept}/[{revision}/]collection-versions/",
            "List the collection versions that hold a concept",
            history::holders::<Concept>,
        )
        .params("list")
        .heavy(),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]extras/[{key}/]",
            "Read a concept's attributes",
            read::extras::<Concept>,
        ),
        write_route(
            "PUT,DELETE <source>/[{version}/]concepts/{concept}/extras/{key}/",
            "Set or delete a concept's attribute",
            write,
        )
        .body(EXTRA_EXAMPLE),
        route("GET <repo>/[{version}/]concepts/{concept}/[{revision}/]names/[{label}/]", "Read names", labels::read)
            .heavy(),
        write_route("POST <source>/[{version}/]concepts/{concept}/names/", "Add a name", write).body(name),
        write_route(
            "PUT,PATCH,DELETE <source>/[{version}/]concepts/{concept}/names/{label}/",
            "Change or retire a name",
            write,
        )
        .body(name),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]descriptions/[{label}/]",
            "Read descriptions",
            labels::read,
        )
        .heavy(),
        write_route("POST <source>/[{version}/]concepts/{concept}/descriptions/", "Add a description", write)
            .body(description),
        write_route(
            "PUT,PATCH,DELETE <source>/[{version}/]concepts/{concept}/descriptions/{label}/",
            "Change or retire a description",
            write,
        )
        .body(description),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]mappings/",
            "List a concept's mappings",
            relatives::mappings,
        )
        .params("list includeInverseMappings includeRetired mapTypes")
        .heavy(),
        write_route("POST <source>/[{version}/]concepts/{concept}/mappings/", "Add a mapping from a concept", write)
            .body(MAPPING),
        write_route(
            "PUT,PATCH,DELETE <source>/[{version}/]concepts/{concept}/mappings/{mapping}/",
            "Change or retire a concept's mapping",
            write,
        )
        .body(r#"{"sort_weight": 1}"#),
        route("GET <repo>/[{version}/]concepts/{concept}/parents/", "List a concept's parents", relatives::parents)
            .params("list")
            .heavy(),
        route("GET <repo>/[{version}/]concepts/{concept}/children/", "List a concept's children", relatives::children)
            .params("list includeRetired")
            .heavy(),
        route("GET <repo>/[{version}/]concepts/{concept}/summary/", "Count a concept's parts", relatives::summary)
            .heavy(),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/$cascade/",
            "Follow a concept's mappings and hierarchy",
            cascade::cascade,
        )
        .params("cascade")
        .heavy(),
        route("GET <repo>/[{version}/]concepts/{concept}/cascade/", "The same as $cascade", cascade::cascade)
            .params("cascade")
            .heavy(),
    ]
}

pub(crate) fn of_mappings() -> Vec<Route> {
    vec![
        route("GET /mappings/", "Search the mappings of every source", list::list::<Mapping>)
            .params("list search content mappings")
            .heavy(),
        route("GET <repo>/[{version}/]mappings/", "List or search mappings", list::list::<Mapping>)
            .params("list search content mappings")
            .heavy(),
        write_route("POST <source>/[{version}/]mappings/", "Create a mapping", write).body(MAPPING),
        route("GET <repo>/[{version}/]mappings/{mapping}/[{revision}/]", "Read a mapping", read::read::<Mapping>)
            .params("uri"),
        write_route("PUT,PATCH <source>/[{version}/]mappings/{mapping}/", "Change a mapping", write)
            .body(r#"{"sort_weight": 1}"#),
        write_route("DELETE <source>/[{version}/]mappings/{mapping}/", "Retire or erase a mapping", write)
            .params("hardDelete"),
        write_route("PUT <source>/[{version}/]mappings/{mapping}/reactivate/", "Bring a retired mapping back", write),
        route(
            "GET <repo>/[{version}/]mappings/{mapping}/versions/",
            "List a mapping's history",
            history::history::<Mapping>,
        )
        .params("list")
        .heavy(),
        route(
            "GET <source>/[{version}/]mappings/{mapping}/[{revision}/]collection-versions/",
            "List the collection versions that hold a mapping",
            history::holders::<Mapping>,
        )
        .params("list")
        .heavy(),
        route(
            "GET <repo>/[{version}/]mappings/{mapping}/[{revision}/]extras/[{key}/]",
            "Read a mapping's attributes",
            read::extras::<Mapping>,
        ),
        write_route(
            "PUT,DELETE <source>/[{version}/]mappings/{mapping}/extras/{key}/",
            "Set or delete a mapping's attribute",
            write,
        )
        .body(EXTRA_EXAMPLE),
    ]
}
