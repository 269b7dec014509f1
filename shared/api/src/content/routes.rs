//! The routes of concepts and mappings.

use termvault_http::{Route, route, write_route};
use termvault_model::{
    Concept, Mapping,
    action::Reason,
    concept::ConceptPatch,
    mapping::MappingPatch,
    schema::{DescriptionPatch, NamePatch},
};

use super::{cascade, cloning, history, labels, list, read, relatives, write};
use crate::{
    attributes, lookups,
    wire::{AttributeReply, DescriptionReply, NameReply},
};

const CONCEPT: &str = r#"{"concept_class": "Diagnosis", "datatype": "N/A", "names": [{"name": "Measles", "locale": "en", "name_type": "Fully Specified"}]}"#;
const CONCEPT_CHANGE: &str = r#"{"datatype": "Text"}"#;
const NAME: &str = r#"{"name": "Rougeole", "locale": "fr"}"#;
const DESCRIPTION: &str = r#"{"description": "In a few words", "locale": "en"}"#;
const MAPPING: &str = r#"{"map_type": "SAME-AS", "from_concept_code": "1001", "to_source_url": "https://example.org/codes", "to_concept_code": "B54"}"#;
const MAPPING_CHANGE: &str = r#"{"sort_weight": 1}"#;
const CLONE_INTO: &str =
    r#"{"source_uri": "/orgs/Clinic/sources/Drugs/", "parameters": {"equivalencyMapType": "SAME-AS"}}"#;
const CLONE_FROM: &str = r#"{"expressions": ["/orgs/Clinic/sources/Terms/concepts/1001/"], "parameters": {"equivalencyMapType": "SAME-AS"}}"#;
const NO_REASON: &str = "{}";

pub(crate) fn of_concepts() -> Vec<Route> {
    [concepts(), parts_of_concepts(), around_concepts()].concat()
}

fn concepts() -> Vec<Route> {
    vec![
        route("GET /concepts/", "Search the concepts of every source", list::everywhere::<Concept>).heavy(),
        route("GET <content>/concepts/", "List or search concepts", list::in_repo::<Concept>)
            .adjusting(list::forgive_lone_limit)
            .heavy(),
        write_route(
            "POST <source>/[{version}/]concepts/",
            "Create a concept, with its mappings",
            write::create::<Concept>,
        )
        .body::<ConceptPatch>(CONCEPT),
        route("GET <content>/concepts/{concept}/[{revision}/]", "Read a concept", read::read::<Concept>),
        write_route(
            "PUT <source>/[{version}/]concepts/{concept}/",
            "Change a concept. New names replace its descriptions too",
            write::replace_concept,
        )
        .body::<ConceptPatch>(CONCEPT_CHANGE),
        write_route("PATCH <source>/[{version}/]concepts/{concept}/", "Change a concept", write::update::<Concept>)
            .body::<ConceptPatch>(CONCEPT_CHANGE),
        write_route(
            "DELETE <source>/[{version}/]concepts/{concept}/",
            "Retire or erase a concept",
            write::delete::<Concept>,
        )
        .body::<Reason>(NO_REASON),
        write_route(
            "PUT <source>/[{version}/]concepts/{concept}/reactivate/",
            "Bring a retired concept back",
            write::reactivate::<Concept>,
        )
        .body::<Reason>(NO_REASON),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/versions/",
            "List a concept's history",
            history::history::<Concept>,
        )
        .heavy(),
        route(
            "GET <source>/[{version}/]concepts/{concept}/[{revision}/]collection-versions/",
            "List the collection versions that hold a concept",
            history::holders::<Concept>,
        )
        .heavy(),
    ]
}

fn parts_of_concepts() -> Vec<Route> {
    vec![
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]extras/",
            "Read a concept's attributes",
            attributes::list::<Concept>,
        ),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]extras/{key}/",
            "Read a concept's attribute",
            attributes::read::<Concept>,
        ),
        write_route(
            "PUT <source>/[{version}/]concepts/{concept}/extras/{key}/",
            "Set a concept's attribute",
            attributes::set::<Concept>,
        )
        .body::<AttributeReply>(attributes::EXAMPLE),
        write_route(
            "DELETE <source>/[{version}/]concepts/{concept}/extras/{key}/",
            "Delete a concept's attribute",
            attributes::delete::<Concept>,
        ),
        route("GET <repo>/[{version}/]concepts/{concept}/[{revision}/]names/", "List names", labels::list::<NameReply>)
            .heavy(),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]names/{label}/",
            "Read a name",
            labels::read::<NameReply>,
        ),
        write_route("POST <source>/[{version}/]concepts/{concept}/names/", "Add a name", write::add_label::<NameReply>)
            .body::<NamePatch>(NAME),
        write_route(
            "PUT,PATCH <source>/[{version}/]concepts/{concept}/names/{label}/",
            "Change a name",
            write::update_label::<NameReply>,
        )
        .body::<NamePatch>(NAME),
        write_route(
            "DELETE <source>/[{version}/]concepts/{concept}/names/{label}/",
            "Retire a name",
            write::retire_label::<NameReply>,
        )
        .body::<Reason>(NO_REASON),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]descriptions/",
            "List descriptions",
            labels::list::<DescriptionReply>,
        )
        .heavy(),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]descriptions/{label}/",
            "Read a description",
            labels::read::<DescriptionReply>,
        ),
        write_route(
            "POST <source>/[{version}/]concepts/{concept}/descriptions/",
            "Add a description",
            write::add_label::<DescriptionReply>,
        )
        .body::<DescriptionPatch>(DESCRIPTION),
        write_route(
            "PUT,PATCH <source>/[{version}/]concepts/{concept}/descriptions/{label}/",
            "Change a description",
            write::update_label::<DescriptionReply>,
        )
        .body::<DescriptionPatch>(DESCRIPTION),
        write_route(
            "DELETE <source>/[{version}/]concepts/{concept}/descriptions/{label}/",
            "Retire a description",
            write::retire_label::<DescriptionReply>,
        )
        .body::<Reason>(NO_REASON),
    ]
}

fn around_concepts() -> Vec<Route> {
    vec![
        route(
            "GET <content>/concepts/{concept}/[{revision}/]mappings/",
            "List a concept's mappings",
            relatives::mappings,
        )
        .heavy(),
        write_route(
            "POST <source>/[{version}/]concepts/{concept}/mappings/",
            "Add a mapping from a concept",
            write::add_mapping,
        )
        .body::<MappingPatch>(MAPPING),
        write_route(
            "PUT,PATCH <source>/[{version}/]concepts/{concept}/mappings/{mapping}/",
            "Change a concept's mapping",
            write::update_mapping,
        )
        .body::<MappingPatch>(MAPPING_CHANGE),
        write_route(
            "DELETE <source>/[{version}/]concepts/{concept}/mappings/{mapping}/",
            "Retire or erase a concept's mapping",
            write::delete_mapping,
        )
        .body::<Reason>(NO_REASON),
        route("GET <repo>/[{version}/]concepts/{concept}/parents/", "List a concept's parents", relatives::parents)
            .heavy(),
        route("GET <repo>/[{version}/]concepts/{concept}/children/", "List a concept's children", relatives::children)
            .heavy(),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]summary/",
            "Count a concept's parts",
            relatives::summary,
        )
        .heavy(),
        route(
            "GET <content>/concepts/{concept}/[{revision}/]$cascade/",
            "Follow a concept's mappings and hierarchy",
            cascade::cascade,
        )
        .heavy(),
        route(
            "GET <repo>/[{version}/]concepts/{concept}/[{revision}/]cascade/",
            "The same as $cascade",
            cascade::cascade,
        )
        .heavy(),
        write_route(
            "POST <source>/[{version}/]concepts/{concept}/[{revision}/]$clone/",
            "Copy a concept into another source",
            cloning::clone_one,
        )
        .body::<cloning::CloneInto>(CLONE_INTO)
        .heavy(),
        write_route("POST <source>/concepts/$clone/", "Copy concepts into this source", cloning::clone_many)
            .body::<cloning::CloneFrom>(CLONE_FROM)
            .yielding_to("{concept}")
            .heavy(),
        route("GET <source>/[{version}/]concepts/lookup/", "List all codes, for a picker", lookups::codes)
            .yielding_to("{concept}")
            .heavy(),
    ]
}

pub(crate) fn of_mappings() -> Vec<Route> {
    vec![
        route("GET /mappings/", "Search the mappings of every source", list::everywhere::<Mapping>).heavy(),
        route("GET <content>/mappings/", "List or search mappings", list::in_repo::<Mapping>).heavy(),
        write_route("POST <source>/[{version}/]mappings/", "Create a mapping", write::create::<Mapping>)
            .body::<MappingPatch>(MAPPING),
        route("GET <content>/mappings/{mapping}/[{revision}/]", "Read a mapping", read::read::<Mapping>),
        write_route("PUT,PATCH <source>/[{version}/]mappings/{mapping}/", "Change a mapping", write::update::<Mapping>)
            .body::<MappingPatch>(MAPPING_CHANGE),
        write_route(
            "DELETE <source>/[{version}/]mappings/{mapping}/",
            "Retire or erase a mapping",
            write::delete::<Mapping>,
        )
        .body::<Reason>(NO_REASON),
        write_route(
            "PUT <source>/[{version}/]mappings/{mapping}/reactivate/",
            "Bring a retired mapping back",
            write::reactivate::<Mapping>,
        )
        .body::<Reason>(NO_REASON),
        route(
            "GET <repo>/[{version}/]mappings/{mapping}/versions/",
            "List a mapping's history",
            history::history::<Mapping>,
        )
        .heavy(),
        route(
            "GET <source>/[{version}/]mappings/{mapping}/[{revision}/]collection-versions/",
            "List the collection versions that hold a mapping",
            history::holders::<Mapping>,
        )
        .heavy(),
        route(
            "GET <repo>/[{version}/]mappings/{mapping}/[{revision}/]extras/",
            "Read a mapping's attributes",
            attributes::list::<Mapping>,
        ),
        route(
            "GET <repo>/[{version}/]mappings/{mapping}/[{revision}/]extras/{key}/",
            "Read a mapping's attribute",
            attributes::read::<Mapping>,
        ),
        write_route(
            "PUT <source>/[{version}/]mappings/{mapping}/extras/{key}/",
            "Set a mapping's attribute",
            attributes::set::<Mapping>,
        )
        .body::<AttributeReply>(attributes::EXAMPLE),
        write_route(
            "DELETE <source>/[{version}/]mappings/{mapping}/extras/{key}/",
            "Delete a mapping's attribute",
            attributes::delete::<Mapping>,
        ),
    ]
}
