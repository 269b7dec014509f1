//! The routes of a collection's references and expansions.

use termvault_http::{Route, route, write_route};
use termvault_model::{
    Concept, Mapping,
    schema::{NewReferences, RemovedReferences},
};

use super::{expansions, references};
use crate::content::list::forgive_lone_limit;

const ADDED: &str = r#"{"data": {"expressions": ["/orgs/Clinic/sources/Terms/concepts/1001/"]}}"#;
const REMOVED: &str = r#"{"references": ["/orgs/Clinic/sources/Terms/concepts/1001/"]}"#;

pub(crate) fn all() -> Vec<Route> {
    vec![
        route("GET <collection>/[{version}/]references/", "List references", references::list).heavy(),
        write_route("PUT,POST <collection>/[{version}/]references/", "Add references", references::add)
            .body::<NewReferences>(ADDED),
        write_route("DELETE <collection>/[{version}/]references/", "Remove references", references::remove_many)
            .body::<RemovedReferences>(REMOVED),
        route("GET <collection>/[{version}/]references/{reference}/", "Read a reference", references::read),
        write_route(
            "DELETE <collection>/[{version}/]references/{reference}/",
            "Remove a reference",
            references::remove_one,
        ),
        route(
            "GET <collection>/[{version}/]expansions/",
            "List the one expansion that a version has",
            expansions::list,
        ),
        route("GET <collection>/[{version}/]expansions/{expansion}/", "Read an expansion", expansions::read),
        route(
            "GET <collection>/{version}/expansions/{expansion}/concepts/",
            "List an expansion's concepts",
            expansions::content::<Concept>,
        )
        .adjusting(forgive_lone_limit)
        .heavy(),
        route(
            "GET <collection>/{version}/expansions/{expansion}/mappings/",
            "List an expansion's mappings",
            expansions::content::<Mapping>,
        )
        .heavy(),
    ]
}
