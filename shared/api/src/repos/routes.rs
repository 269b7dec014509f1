//! The routes of sources, collections and their versions.

use termvault_http::{Route, route, write_route};

use super::{changelog, compare, list, read, summary, versions, write};
use crate::writes::EXTRA_EXAMPLE;

const REPO: &str = r#"{"id": "Drugs", "name": "Drugs", "supported_locales": ["en", "fr"]}"#;
const DESCRIBED: &str = r#"{"description": "In a few words"}"#;

pub(crate) fn all() -> Vec<Route> {
    let lists = [
        "GET /sources/",
        "GET /collections/",
        "GET <owner>/sources/",
        "GET <owner>/collections/",
        "GET /users/{user}/orgs/sources/",
        "GET /users/{user}/orgs/collections/",
    ];
    let mut routes = Vec::from(
        lists.map(|what| route(what, "List or search repositories", list::list).params("list search repos").heavy()),
    );
    routes.extend([
        write_route("POST <owner>/sources/", "Create a source", write::create).body(REPO),
        write_route("POST <owner>/collections/", "Create a collection", write::create).body(REPO),
        route("GET <repo>/[{version}/]", "Read a repository or a version", read::read).params("embed").heavy(),
        write_route("PUT,PATCH,POST <repo>/[{version}/]", "Change a repository or a version", write::update)
            .body(DESCRIBED),
        write_route("DELETE <repo>/[{version}/]", "Deactivate a repository or a version", write::delete),
        route("GET <repo>/[{version}/]extras/[{key}/]", "Read a repository's attributes", read::extras),
        write_route(
            "PUT,DELETE <repo>/[{version}/]extras/{key}/",
            "Set or delete a repository's attribute",
            write::edit_extra,
        )
        .body(EXTRA_EXAMPLE),
        route("GET <repo>/versions/", "List versions, newest first", versions::list)
            .params("list search released processing")
            .heavy(),
        write_route("POST <repo>/versions/", "Make a version", versions::create)
            .body(r#"{"id": "v2", "released": true}"#),
        route(
            "GET <repo>/{version}/children/",
            "List the versions that name this one as their parent",
            versions::children,
        )
        .params("list")
        .heavy(),
        route("GET <repo>/{version}/processing/", "Whether the version's export is being built", versions::processing),
        route("POST <repo>/{version}/processing/", "Give up building the version's export", versions::clear_processing),
        route("GET <repo>/[{version}/]summary/", "Count by class, datatype, locale and map type", summary::summary)
            .params("brief")
            .heavy(),
        route("GET <repo>/[{version}/]metrics/", "The same as the summary", summary::summary).params("brief").heavy(),
        route("PUT <repo>/[{version}/]summary/", "Ask for a recount, which is never needed", summary::recount),
        route("GET <source>/[{version}/]hierarchy/", "List the top of the hierarchy", summary::hierarchy)
            .params("limit offset")
            .heavy(),
        route("POST /$resolveReference/", "Find the repository that a URL means", read::resolve)
            .body(r#"["/orgs/Clinic/sources/Terms/"]"#),
    ]);
    let versions = r#"{"version1": "/orgs/Clinic/sources/Terms/latest/", "version2": "/orgs/Clinic/sources/Terms/"}"#;
    for what in ["POST [<owner>]/sources/$compare/", "POST [<owner>]/collections/$compare/"] {
        routes.push(
            route(what, "Count what differs between two versions", compare::compare)
                .params("verbosity")
                .heavy()
                .body(versions),
        );
    }
    for what in ["POST [<owner>]/sources/$changelog/", "POST [<owner>]/collections/$changelog/"] {
        routes.push(
            route(what, "List what differs between two versions", changelog::changelog)
                .params("verbosity output")
                .heavy()
                .body(versions),
        );
    }
    routes
}
