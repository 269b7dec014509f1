//! The routes of sources, collections and their versions.

use termvault_http::{Route, route, write_route};
use termvault_model::{Extras, repo::RepoPatch, version::VersionPatch};

use super::{
    changelog,
    compare::{self, CompareRequest},
    definitions, hierarchy, list, read,
    resolve::{self, Resolvable},
    summary, versions,
    write::{self, RepoInPath},
};
use crate::{attributes, checksums, wire::AttributeReply};

const LIST: &str = "List or search repositories";
const MAPPED: &str = "List the sources that its mappings lead to";
const PROPERTIES: &str = "List the properties that it defines";
const FILTERS: &str = "List the filters that it defines";
const COMPARE: &str = "Count what differs between two versions";
const CHANGELOG: &str = "List what differs between two versions";

const REPO: &str = r#"{"id": "Drugs", "name": "Drugs", "supported_locales": ["en", "fr"]}"#;
const DESCRIBED: &str = r#"{"description": "In a few words"}"#;
const VERSION: &str = r#"{"id": "v2", "released": true}"#;
const SUMMED: &str =
    r#"{"concept_class": "Diagnosis", "datatype": "N/A", "names": [{"name": "Measles", "locale": "en"}]}"#;
const URLS: &str = r#"["/orgs/Clinic/sources/Terms/"]"#;
const TWO_VERSIONS: &str =
    r#"{"version1": "/orgs/Clinic/sources/Terms/latest/", "version2": "/orgs/Clinic/sources/Terms/"}"#;

pub(crate) fn all() -> Vec<Route> {
    vec![
        route("GET /sources/", LIST, list::all).heavy(),
        route("GET /collections/", LIST, list::all).heavy(),
        route("GET /repos/", LIST, list::all).heavy(),
        route("GET <owner>/repos/", LIST, list::of_owner).heavy(),
        route("GET /users/{user}/orgs/repos/", LIST, list::of_orgs).heavy(),
        route("GET <owner>/sources/", LIST, list::of_owner).heavy(),
        route("GET <owner>/collections/", LIST, list::of_owner).heavy(),
        route("GET /users/{user}/orgs/sources/", LIST, list::of_orgs).heavy(),
        route("GET /users/{user}/orgs/collections/", LIST, list::of_orgs).heavy(),
        write_route("POST <owner>/sources/", "Create a source", write::create).body::<RepoPatch>(REPO),
        write_route("POST <owner>/collections/", "Create a collection", write::create).body::<RepoPatch>(REPO),
        route("GET <repo>/[{version}/]", "Read a repository or a version", read::read).heavy(),
        write_route("PUT,PATCH,POST <repo>/", "Change a repository", write::update).body::<RepoPatch>(DESCRIBED),
        write_route("PUT,PATCH,POST <repo>/{version}/", "Change a version", write::update)
            .body::<VersionPatch>(DESCRIBED),
        write_route("DELETE <repo>/[{version}/]", "Deactivate a repository or a version", write::delete),
        route("GET <repo>/[{version}/]extras/", "Read a repository's attributes", attributes::list::<RepoInPath>),
        route("GET <repo>/[{version}/]extras/{key}/", "Read a repository's attribute", attributes::read::<RepoInPath>),
        write_route(
            "PUT <repo>/[{version}/]extras/{key}/",
            "Set a repository's attribute",
            attributes::set::<RepoInPath>,
        )
        .body::<AttributeReply>(attributes::EXAMPLE),
        write_route(
            "DELETE <repo>/[{version}/]extras/{key}/",
            "Delete a repository's attribute",
            attributes::delete::<RepoInPath>,
        ),
        route("GET <repo>/versions/", "List versions, newest first", versions::list).heavy(),
        write_route("POST <repo>/versions/", "Make a version", versions::create).body::<VersionPatch>(VERSION),
        route("GET <repo>/{version}/children/", "List the versions whose parent this is", versions::children).heavy(),
        route("GET <repo>/{version}/processing/", "Whether the version's export is being built", versions::processing),
        route("POST <repo>/{version}/processing/", "Give up building the version's export", versions::clear_processing),
        route("GET <repo>/[{version}/]summary/", "Count by class, datatype, locale and map type", summary::summary)
            .heavy(),
        route("GET <repo>/[{version}/]metrics/", "The same as the summary", summary::summary).heavy(),
        route("PUT <repo>/[{version}/]summary/", "Ask for a recount, which is never needed", summary::recount),
        route("GET <source>/[{version}/]hierarchy/", "List the top of the hierarchy", hierarchy::top).heavy(),
        route("GET <source>/mapped-sources/", MAPPED, list::mapped).yielding_to("{version}").heavy(),
        route("GET <source>/{version}/mapped-sources/", MAPPED, list::mapped).heavy(),
        route("GET <source>/properties/", PROPERTIES, definitions::properties).yielding_to("{version}"),
        route("GET <source>/{version}/properties/", PROPERTIES, definitions::properties),
        route("GET <source>/filters/", FILTERS, definitions::filters).yielding_to("{version}"),
        route("GET <source>/{version}/filters/", FILTERS, definitions::filters),
        route("POST /$checksum/standard/", "Work out the checksum of all content", checksums::standard)
            .body::<Extras>(SUMMED)
            .heavy(),
        route("POST /$checksum/smart/", "Work out the checksum of the meaning", checksums::smart)
            .body::<Extras>(SUMMED)
            .heavy(),
        route("POST /$resolveReference/", "Find the repository that a URL means", resolve::resolve)
            .body::<Vec<Resolvable>>(URLS),
        route("POST [<owner>]/sources/$compare/", COMPARE, compare::compare)
            .body::<CompareRequest>(TWO_VERSIONS)
            .heavy(),
        route("POST [<owner>]/collections/$compare/", COMPARE, compare::compare)
            .body::<CompareRequest>(TWO_VERSIONS)
            .heavy(),
        route("POST [<owner>]/sources/$changelog/", CHANGELOG, changelog::changelog)
            .body::<CompareRequest>(TWO_VERSIONS)
            .heavy(),
        route("POST [<owner>]/collections/$changelog/", CHANGELOG, changelog::changelog)
            .body::<CompareRequest>(TWO_VERSIONS)
            .heavy(),
    ]
}
