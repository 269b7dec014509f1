//! The top of a source's hierarchy.

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::{Call, Json};
use termvault_model::{Code, Mnemonic, Result, limits, query::PageParams};
use termvault_service::{Right, heavy, hierarchy::top_concepts};

const PAGE_DEFAULT: usize = 100;

#[derive(Serialize, JsonSchema)]
pub(crate) struct Hierarchy {
    id: Mnemonic,
    children: Vec<TopConcept>,
    count: usize,
    offset: usize,
    limit: usize,
}

#[derive(Serialize, JsonSchema)]
struct TopConcept {
    uuid: String,
    id: Code,
    url: String,
    name: Option<String>,
    children: Vec<String>,
    /// Whether the source names it as its `hierarchy_root_url`.
    root: bool,
}

pub(crate) async fn top(call: Call, params: PageParams) -> Result<Json<Hierarchy>> {
    let repo = call.repo(Right::Read)?;
    let catalog = call.snapshot.catalog_of(&repo).await?;
    let source = call.snapshot.source(&repo).await?;
    let window = params.window(PAGE_DEFAULT, limits::PAGE_ITEMS)?;
    let root = repo.settings().hierarchy_root.clone();
    let top = heavy::run(move || top_concepts(&catalog, root.as_deref(), window)).await??;
    let mut children = Vec::new();
    for (row, is_root) in top.page {
        children.push(TopConcept {
            uuid: row.number.to_string(),
            id: row.id.clone(),
            url: repo.url.concept(&row.id),
            name: row.display_name(repo.settings()).map(String::from),
            children: repo.url.concepts(&source.children(&row.id).await?),
            root: is_root,
        });
    }
    Ok(Json(Hierarchy { id: repo.url.id, children, count: top.total, offset: window.offset, limit: window.limit }))
}
