//! The routes of a collection's references and expansions.

use termvault_http::{Route, route, write_route};
use termvault_model::{Concept, Mapping};

use super::{expansions, references};

pub(crate) fn all() -> Vec<Route> {
    let added = r#"{"data": {"expressions": ["/orgs/Clinic/sources/Terms/concepts/1001/"]}}"#;
    vec![
        route("GET <collection>/[{version}/]references/", "List references", references::list).params("list q").heavy(),
        write_route("PUT,POST <collection>/[{version}/]references/", "Add references", references::add)
            .params("cascadeMethod")
            .body(added),
        write_route("DELETE <collection>/[{version}/]references/", "Remove references", references::remove)
            .body(r#"{"references": ["/orgs/Clinic/sources/Terms/concepts/1001/"]}"#),
        route("GET <collection>/[{version}/]references/{reference}/", "Read a reference", references::read),
        write_route(
            "DELETE <collection>/[{version}/]references/{reference}/",
            "Remove a reference",
            references::remove,
        ),
        route(
            "GET <collection>/[{version}/]expansions/[{expansion}/]",
            "Read the one expansion that a version has",
            expansions::read,
        ),
        route(
            "GET <collection>/{version}/expansions/{expansion}/concepts/",
            "List an expansion's concepts",
            expansions::list::<Concept>,
        )
        .params("list search content concepts")
        .heavy(),
        route(
            "GET <collection>/{version}/expansions/{expansion}/mappings/",
            "List an expansion's mappings",
            expansions::list::<Mapping>,
        )
        .params("list search content mappings")
        .heavy(),
    ]
}
