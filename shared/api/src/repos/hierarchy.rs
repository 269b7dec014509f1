//! The top of a source's hierarchy.

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::{Call, Json};
use termvault_model::{Code, Concept, Mnemonic, Result, Row, limits, lookalike, query::PageParams};
use termvault_service::{Right, heavy};
use termvault_store::Catalog;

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

fn is_root(root: Option<&str>, concept: &Concept) -> bool {
    root.is_some_and(|root| root == concept.id.as_str() || lookalike::clean(root) == concept.id.as_str())
}

/// The root, and then the unretired concepts that have no parent, by id.
fn top_concepts(catalog: &Catalog, root: Option<&str>) -> Vec<Row<Concept>> {
    let is_at_top = |row: &&Row<Concept>| is_root(root, row) || (row.parents.is_empty() && !row.retired);
    let mut top: Vec<&Row<Concept>> = catalog.concepts.iter().filter(is_at_top).collect();
    top.sort_by_cached_key(|row| (!is_root(root, row), &row.id));
    top.into_iter().cloned().collect()
}

pub(crate) async fn top(call: Call, params: PageParams) -> Result<Json<Hierarchy>> {
    let repo = call.repo(Right::Read)?;
    let catalog = call.snapshot.catalog_of(&repo).await?;
    let source = call.snapshot.source(&repo).await?;
    let window = params.window(PAGE_DEFAULT, limits::PAGE_ITEMS)?;
    let root = repo.settings().hierarchy_root.clone();
    let top = heavy::run(move || top_concepts(&catalog, root.as_deref())).await?;
    let mut children = Vec::new();
    for row in window.of(&top) {
        children.push(TopConcept {
            uuid: row.number.to_string(),
            id: row.id.clone(),
            url: repo.url.concept(&row.id),
            name: row.display_name(repo.settings()).map(String::from),
            children: repo.url.concepts(&source.children(&row.id).await?),
            root: is_root(repo.settings().hierarchy_root.as_deref(), row),
        });
    }
    Ok(Json(Hierarchy { id: repo.url.id, children, count: top.len(), offset: window.offset, limit: window.limit }))
}
