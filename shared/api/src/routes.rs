//! Every route, as data. The router, the OpenAPI document and the tests of access and of the AWS stack all read it.
//!
//! In a path, `<owner>` stands for an organization or a user, `<source>` and `<collection>` for one of theirs, `<repo>`
//! for either, and `[…]` for a part that may be left out. `/user/` is rewritten to the caller's `/users/{user}/`.

use std::sync::Arc;

use futures::{FutureExt, future::BoxFuture};
use http::Method;
use termvault_model::{Concept, Mapping, Result};
use termvault_service::heavy;

use crate::{
    collections, console, content, exports, fhir, graphql,
    http::{Call, Intake, Reply},
    imports, owners, repos,
};

pub(crate) type Handler = Arc<dyn Fn(Call) -> BoxFuture<'static, Result<Reply>> + Send + Sync>;

#[derive(Clone)]
pub struct Route {
    pub methods: Vec<Method>,
    pub template: &'static str,
    pub summary: &'static str,
    /// The names of its query parameters, or of groups of them, between spaces. See `console::openapi`.
    pub(crate) params: &'static str,
    /// A body to start from.
    pub example: Option<&'static str>,
    pub(crate) intake: Intake,
    pub(crate) handler: Handler,
}

/// The routes that one Lambda function is for.
#[derive(Clone, Copy)]
pub struct Family {
    pub name: &'static str,
    pub routes: fn() -> Vec<Route>,
}

pub const OWNERS: Family = Family { name: "owners", routes: owner_routes };
pub const REPOS: Family = Family { name: "repos", routes: repo_routes };
pub const CONCEPTS: Family = Family { name: "concepts", routes: concept_routes };
pub const MAPPINGS: Family = Family { name: "mappings", routes: mapping_routes };
pub const COLLECTIONS: Family = Family { name: "collections", routes: collection_routes };
pub const IMPORTS: Family = Family { name: "imports", routes: import_routes };
pub const EXPORTS: Family = Family { name: "exports", routes: export_routes };
pub const GRAPHQL: Family = Family { name: "graphql", routes: graphql_routes };
pub const FHIR: Family = Family { name: "fhir", routes: fhir_routes };
pub const CONSOLE: Family = Family { name: "console", routes: console_routes };
pub const ALL: &[Family] = &[OWNERS, REPOS, CONCEPTS, MAPPINGS, COLLECTIONS, IMPORTS, EXPORTS, GRAPHQL, FHIR, CONSOLE];

/// `what` is the methods, between commas, and the path.
fn route<F>(what: &'static str, summary: &'static str, handler: fn(Call) -> F) -> Route
where
    F: Future<Output = Result<Reply>> + Send + 'static,
{
    let (methods, template) = what.split_once(' ').unwrap_or_default();
    let methods = methods.split(',').filter_map(|method| method.parse().ok()).collect();
    Route {
        methods,
        template,
        summary,
        params: "",
        example: None,
        intake: Intake::Json,
        handler: Arc::new(move |call| handler(call).boxed()),
    }
}

/// A route whose handler makes one write with `Call::write` or `Call::submit`.
fn write_route<F>(what: &'static str, summary: &'static str, handler: fn(Call) -> F) -> Route
where
    F: Future<Output = Result<Reply>> + Send + 'static,
{
    route(what, summary, handler).takes(Intake::Write)
}

impl Route {
    fn takes(self, intake: Intake) -> Self {
        Self { intake, ..self }
    }

    fn params(self, params: &'static str) -> Self {
        Self { params, ..self }
    }

    fn body(self, example: &'static str) -> Self {
        Self { example: Some(example), ..self }
    }

    /// For a handler whose work grows with the data: it runs off the async threads.
    fn heavy(self) -> Self {
        let handler = self.handler.clone();
        Self { handler: Arc::new(move |call| heavy::run_async(handler(call)).boxed()), ..self }
    }

    /// The paths that the template stands for.
    pub fn paths(&self) -> Vec<String> {
        const SHORTHANDS: [(&str, &[&str]); 4] = [
            ("<repo>", &["<source>", "<collection>"]),
            ("<source>", &["<owner>/sources/{source}"]),
            ("<collection>", &["<owner>/collections/{collection}"]),
            ("<owner>", &["/orgs/{org}", "/users/{user}"]),
        ];
        fn expand(path: String, paths: &mut Vec<String>) {
            if let Some((short, meanings)) = SHORTHANDS.iter().find(|(short, _)| path.contains(short)) {
                return meanings.iter().for_each(|meaning| expand(path.replace(short, meaning), paths));
            }
            match path.split_once('[').and_then(|(before, rest)| Some((before, rest.split_once(']')?))) {
                Some((before, (optional, after))) => {
                    ["", optional].iter().for_each(|part| expand([before, part, after].concat(), paths))
                }
                None if paths.contains(&path) => {}
                None => paths.push(path),
            }
        }
        let mut paths = Vec::new();
        expand(self.template.into(), &mut paths);
        paths
    }
}

const EXTRA: &str = r#"{"key": "any JSON value"}"#;
const REPO: &str = r#"{"id": "Drugs", "name": "Drugs", "supported_locales": ["en", "fr"]}"#;
const DESCRIBED: &str = r#"{"description": "In a few words"}"#;
const MAPPING: &str = r#"{"map_type": "SAME-AS", "from_concept_code": "1001", "to_source_url": "https://example.org/codes", "to_concept_code": "B54"}"#;

fn owner_routes() -> Vec<Route> {
    use owners::{members, profiles, session};
    vec![
        route("POST /users/login/", "Log in, and get a token", session::log_in)
            .takes(Intake::Login)
            .body(r#"{"username": "ocladmin", "password": ""}"#),
        route("POST /users/logout/", "Revoke the token of this request", session::log_out).takes(Intake::Login),
        route("GET /users/api-token/", "Show the token of this request", session::token),
        route("POST /users/api-token/", "Make another token", session::new_token).takes(Intake::Login),
        route("GET /orgs/", "List or search organizations", profiles::list).params("list search noMembers").heavy(),
        route("GET /users/", "List or search users", profiles::list)
            .params("list search includeInactive dateJoinedSince dateJoinedBefore")
            .heavy(),
        write_route("POST /orgs/", "Create an organization", profiles::create)
            .body(r#"{"id": "Ministry", "name": "Ministry of Health"}"#),
        route("POST /users/", "Create a user, as an admin", profiles::create)
            .takes(Intake::AccountWrite)
            .body(r#"{"username": "editor", "email": "editor@example.org", "password": ""}"#),
        route("GET <owner>/", "Read an organization or user", profiles::read),
        write_route("PUT,PATCH,POST /orgs/{org}/", "Change an organization", profiles::update)
            .body(r#"{"website": "https://example.org"}"#),
        route("PUT,PATCH,POST /users/{user}/", "Change a user", profiles::update)
            .takes(Intake::AccountWrite)
            .body(r#"{"website": "https://example.org"}"#),
        write_route("DELETE <owner>/", "Delete an organization, or deactivate a user", profiles::delete)
            .params("hardDelete"),
        write_route("PUT /users/{user}/reactivate/", "Let a deactivated user in again", profiles::reactivate),
        route("GET <owner>/extras/[{key}/]", "Read an owner's attributes", profiles::extras),
        write_route("PUT,DELETE <owner>/extras/{key}/", "Set or delete an owner's attribute", profiles::edit_extra)
            .body(EXTRA),
        route("GET /users/{user}/orgs/", "List a user's organizations", members::orgs).params("list search").heavy(),
        route("GET /orgs/{org}/members/", "List members", members::list).params("list search").heavy(),
        route("GET /orgs/{org}/members/{member}/", "Test a membership", members::test),
        write_route("PUT,DELETE /orgs/{org}/members/{member}/", "Add or remove a member", members::set),
    ]
}

fn repo_routes() -> Vec<Route> {
    use repos::{list, read, summary, versions, write};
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
        .body(EXTRA),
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
            route(what, "Count what differs between two versions", repos::compare::compare)
                .params("verbosity")
                .heavy()
                .body(versions),
        );
    }
    for what in ["POST [<owner>]/sources/$changelog/", "POST [<owner>]/collections/$changelog/"] {
        routes.push(
            route(what, "List what differs between two versions", repos::changelog::changelog)
                .params("verbosity output")
                .heavy()
                .body(versions),
        );
    }
    routes
}

fn concept_routes() -> Vec<Route> {
    use content::{cascade, history, labels, list, read, relatives, write::write};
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
        .body(EXTRA),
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

fn mapping_routes() -> Vec<Route> {
    use content::{history, list, read, write::write};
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
        .body(EXTRA),
    ]
}

fn collection_routes() -> Vec<Route> {
    use collections::{expansions, references};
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

fn import_routes() -> Vec<Route> {
    use imports::{preview, submit, tasks};
    let line = r#"{"data": [{"type": "Organization", "id": "Ministry", "name": "Ministry of Health"}]}"#;
    let submissions = [
        "POST /importers/bulk-import/[{queue}/]",
        "POST /importers/bulk-import/[{queue}/]upload/",
        "POST /importers/bulk-import/[{queue}/]file-url/",
        "POST /importers/bulk-import-inline/[{queue}/]",
        "POST /importers/bulk-import-parallel-inline/[{queue}/]",
        "POST /manage/bulkimport/[{queue}/]",
    ];
    let mut routes = Vec::from(
        submissions
            .map(|what| route(what, "Import a file", submit::submit).takes(Intake::File).params("import").body(line)),
    );
    for what in [
        "GET /importers/bulk-import/[{queue}/]",
        "GET /importers/bulk-import-parallel-inline/[{queue}/]",
        "GET /manage/bulkimport/[{queue}/]",
    ] {
        routes.push(route(what, "List imports, or read one", tasks::list_or_read).params("task username results"));
    }
    for what in [
        "DELETE /importers/bulk-import/[{queue}/]",
        "DELETE /importers/bulkimport/",
        "DELETE /manage/bulkimport/[{queue}/]",
    ] {
        routes.push(route(what, "Cancel an import", tasks::cancel).params("task_id"));
    }
    routes.extend([
        route("POST /importers/preview/", "See how a file would be read", preview::preview)
            .takes(Intake::File)
            .params("import"),
        route("POST /importers/uploads/", "Get a URL to upload a large file to", submit::upload),
        route("GET /tasks/[{task}/]", "List imports, or read one", tasks::list_or_read).params("results"),
        route("GET /users/{user}/tasks/", "List a user's imports", tasks::list_or_read),
        route("DELETE /tasks/{task}/", "Cancel an import", tasks::cancel),
    ]);
    routes
}

fn export_routes() -> Vec<Route> {
    use exports::routes::{delete, download, locate, start};
    vec![
        route("GET <repo>/[{version}/]export/", "Download a version's export", locate).params("format"),
        route("POST <repo>/[{version}/]export/", "Have an export built", start).params("force noRedirect"),
        route("DELETE <repo>/[{version}/]export/", "Delete an export", delete),
        route("GET /downloads/{ticket}/{name}", "The target of an export's redirect", download),
    ]
}

fn graphql_routes() -> Vec<Route> {
    let query = r#"{"query": "{ concepts(org: \"Clinic\", source: \"Terms\", query: \"malaria\") { results { conceptId display } } }"}"#;
    vec![
        route("POST /graphql/", "Run a query, or an atomic mutation", graphql::execute).body(query).heavy(),
        route("GET /graphql/", "Read the GraphQL schema", graphql::describe),
    ]
}

fn fhir_routes() -> Vec<Route> {
    let mut routes = vec![route("GET /fhir/metadata/", "Read the capability statement", fhir::handle)];
    let reads = [
        "GET /fhir/CodeSystem/[{id}/]",
        "GET /fhir/ConceptMap/[{id}/]",
        "GET /fhir/ValueSet/[{id}/]",
        "GET <owner>/CodeSystem/[{id}/]",
        "GET <owner>/ConceptMap/[{id}/]",
        "GET <owner>/ValueSet/[{id}/]",
    ];
    routes.extend(
        reads.map(|what| route(what, "Search or read FHIR resources", fhir::handle).params("fhirSearch").heavy()),
    );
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
            route(what, summary, fhir::handle).params(params).body(r#"{"resourceType": "Parameters", "parameter": []}"#)
        }));
    }
    routes
}

fn console_routes() -> Vec<Route> {
    vec![
        route("GET /", "Say what this server is, or send a browser to the console", console::index),
        route("GET /version/", "Tell the server's version", console::version),
        route("GET /usage/", "Count this process's calls to the table, as an admin", console::usage),
        route("GET /openapi.json", "Describe this API", console::openapi::document),
        route("GET /console/[{*file}]", "Serve the console", console::files::file),
    ]
}
