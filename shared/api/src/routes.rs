//! Gathers the families of routes. Each feature lists its own in a `routes.rs` beside its handlers.

use serde_json::Value;
pub use termvault_fhir::FHIR;
use termvault_http::{Call, Json, NoParams, openapi};
pub use termvault_http::{Family, Route, paths_of};
use termvault_model::Result;

use crate::{about, collections, content, exports, graphql, imports, owners, registry, repos, sign_in};

pub const OWNERS: Family =
    Family::new("owners", || [owners::routes::all(), sign_in::routes(), registry::routes()].concat());
pub const REPOS: Family = Family::new("repos", repos::routes::all);
pub const CONCEPTS: Family = Family::new("concepts", content::routes::of_concepts);
pub const MAPPINGS: Family = Family::new("mappings", content::routes::of_mappings);
pub const COLLECTIONS: Family = Family::new("collections", collections::routes::all);
pub const IMPORTS: Family = Family::new("imports", imports::routes::all);
pub const EXPORTS: Family = Family::new("exports", exports::routes::all);
pub const GRAPHQL: Family = Family::new("graphql", graphql::routes::all);
pub const CONSOLE: Family = Family::new("console", || about::routes(describe));
pub const ALL: &[Family] = &[OWNERS, REPOS, CONCEPTS, MAPPINGS, COLLECTIONS, IMPORTS, EXPORTS, GRAPHQL, FHIR, CONSOLE];

async fn describe(call: Call, _: NoParams) -> Result<Json<Value>> {
    Ok(Json(openapi::document(ALL, &call.base_url())))
}
