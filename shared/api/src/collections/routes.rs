//! The routes of a collection's references and expansions.

use termvault_http::{Route, route, write_route};
use termvault_model::{
    Concept, Mapping,
    expansion::NewExpansion,
    schema::{NewReferences, RemovedReferences},
};

use super::{expansions, preview, references};

const ADDED: &str = r#"{"data": {"expressions": ["/orgs/Clinic/sources/Terms/concepts/1001/"]}}"#;
const EXPANSION: &str = r#"{"mnemonic": "active", "parameters": {"activeOnly": true}}"#;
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
        route("POST <collection>/references/preview/", "Show what references would bring", preview::preview)
            .body::<NewReferences>(ADDED)
            .heavy(),
        route(
            "GET <collection>/[{version}/]references/{reference}/concepts/",
            "List a reference's concepts",
            references::content::<Concept>,
        )
        .heavy(),
        route(
            "GET <collection>/[{version}/]references/{reference}/mappings/",
            "List a reference's mappings",
            references::content::<Mapping>,
        )
        .heavy(),
        route("GET <collection>/[{version}/]expansions/", "List expansions", expansions::list).heavy(),
        write_route("POST <collection>/[{version}/]expansions/", "Make a named expansion", expansions::create)
            .body::<NewExpansion>(EXPANSION),
        route("GET <collection>/[{version}/]expansions/{expansion}/", "Read an expansion", expansions::read).heavy(),
        write_route(
            "DELETE <collection>/[{version}/]expansions/{expansion}/",
            "Delete an expansion",
            expansions::delete,
        ),
        write_route(
            "POST <collection>/{version}/expansions/{expansion}/re-evaluate/",
            "Follow the references again, to the sources as they are now",
            expansions::evaluate,
        ),
        route(
            "GET <collection>/{version}/expansions/{expansion}/processing/",
            "Whether it is being made, which it never is",
            expansions::processing,
        ),
        route(
            "GET <collection>/{version}/expansions/{expansion}/resolved-repo-updates/",
            "Tell which of its sources have a newer release",
            expansions::updates,
        ),
    ]
}
