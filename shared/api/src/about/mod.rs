//! What the server says of itself: the API's description, its version.

mod openapi;

use serde_json::json;
use termvault_http::{Call, Reply, Route, route};
use termvault_model::Result;

pub(crate) fn routes() -> Vec<Route> {
    let mut routes = vec![
        route("GET /", "Say what this server is, or send a browser to the console", index),
        route("GET /version/", "Tell the server's version", version),
        route("GET /usage/", "Count this process's calls to the table, as an admin", usage),
        route("GET /openapi.json", "Describe this API", openapi::document),
    ];
    routes.extend(termvault_console::routes());
    routes
}

async fn index(call: Call) -> Result<Reply> {
    let base = call.base_url();
    if call.header("accept").is_some_and(|accepted| accepted.contains("text/html")) {
        return Ok(Reply::redirect(302, termvault_console::path(&call)));
    }
    let link = |path: &str| format!("{base}{path}");
    Ok(Reply::json(
        json!({"name": "Termvault", "version": crate::VERSION, "console": link("/console/"), "openapi": link("/openapi.json"), "sources": link("/sources/")}),
    ))
}

async fn version(_: Call) -> Result<Reply> {
    Ok(Reply::json(crate::VERSION))
}

async fn usage(call: Call) -> Result<Reply> {
    call.snapshot.require_admin("read the usage")?;
    Ok(Reply::json(json!(call.app.store.table.usage())))
}
