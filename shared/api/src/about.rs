//! What the server says of itself: the API's description, its version.

use http::StatusCode;
use schemars::{JsonSchema, SchemaGenerator};
use serde::Serialize;
use serde_json::Value;
use termvault_http::{Call, Either, Json, NoParams, Reply, ReplyDescription, Respond, Route, VERSION, route};
use termvault_model::Result;
use termvault_store::table::Usage;

/// `describe` is the handler of `/openapi.json`. It is passed in since it must know every route, these too.
pub(crate) fn routes<F>(describe: fn(Call, NoParams) -> F) -> Vec<Route>
where
    F: Future<Output = Result<Json<Value>>> + Send + 'static,
{
    let mut routes = vec![
        route("GET /", "Say what this server is, or send a browser to the console", index),
        route("GET /version/", "Tell the server's version", version),
        route("GET /usage/", "Count this process's calls to the table, as an admin", usage),
        route("GET /openapi.json", "Describe this API", describe).heavy(),
    ];
    routes.extend(termvault_console::routes());
    routes
}

#[derive(Serialize, JsonSchema)]
struct Index {
    name: &'static str,
    version: &'static str,
    console: String,
    openapi: String,
    sources: String,
}

struct ToConsole;

impl Respond for ToConsole {
    fn respond(self) -> Result<Reply> {
        Ok(Reply::redirect(StatusCode::FOUND, "/console/".into()))
    }

    fn describe(_: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![ReplyDescription::empty(StatusCode::FOUND, "A browser is sent to the console")]
    }
}

async fn index(call: Call, _: NoParams) -> Result<Either<Json<Index>, ToConsole>> {
    if call.header("accept").is_some_and(|accepted| accepted.contains("text/html")) {
        return Ok(Either::Right(ToConsole));
    }
    let base = call.base_url();
    Ok(Either::Left(Json(Index {
        name: "Termvault",
        version: VERSION,
        console: format!("{base}/console/"),
        openapi: format!("{base}/openapi.json"),
        sources: format!("{base}/sources/"),
    })))
}

async fn version(_: Call, _: NoParams) -> Result<Json<&'static str>> {
    Ok(Json(VERSION))
}

async fn usage(call: Call, _: NoParams) -> Result<Json<Usage>> {
    call.snapshot.require_admin("read the usage")?;
    Ok(Json(call.app.store.table.usage()))
}
