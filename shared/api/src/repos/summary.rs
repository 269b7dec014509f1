//! A repository in numbers, and the top of its hierarchy.

use serde_json::{Value, json};
use termvault_http::{Call, Reply};
use termvault_model::{
    Concept, Mapping, Result, Row,
    input::Object,
    limits, lookalike,
    query::{Choice, Query, Window},
};
use termvault_service::{
    Contents, Repository, Right, Snapshot, heavy,
    listing::{Facets, Request},
};
use termvault_store::Catalog;

use crate::{
    content::Shown,
    wire::{object, put},
};

async fn totals(snapshot: &Snapshot, repo: &Repository) -> Result<Object> {
    let counts = snapshot.counts(repo).await?;
    let mut object = object! {"active_concepts": counts.concepts, "active_mappings": counts.mappings};
    if repo.version.is_none() {
        put!(object, {"versions": snapshot.versions(repo).len() + 1});
    }
    if !repo.is_source() {
        let references = snapshot.visible_references(repo).await?.len();
        put!(object, {"active_references": references, "expansions": 1});
    }
    Ok(object)
}

/// Adds `summary` to a repository's JSON if the request asks for it.
pub(super) async fn embed(call: &Call, repo: &Repository, object: &mut Object) -> Result<()> {
    if call.params.flag("includeSummary")? {
        put!(object, {"summary": totals(&call.snapshot, repo).await?});
    }
    Ok(())
}

pub(crate) async fn summary(call: Call) -> Result<Reply> {
    let (snapshot, repo) = (&call.snapshot, call.repo(Right::Read)?);
    let (id, number) =
        repo.version.as_ref().map_or((repo.url.id.as_str(), repo.number()), |version| (&version.id, version.number));
    let mut object = object! {"id": id, "uuid": number.to_string()};
    object.extend(totals(snapshot, &repo).await?);
    if !call.params.flag("brief")? {
        let contents = snapshot.contents(&repo).await?;
        let concepts = Facets::Only(&["conceptClass", "datatype", "locale", "nameTypes"]);
        put!(object, {
            "concepts": spread::<Concept>(snapshot, &contents, concepts, &["concept_class", "datatype", "locale", "name_type"]).await?,
            "mappings": spread::<Mapping>(snapshot, &contents, Facets::Only(&["mapType"]), &["map_type"]).await?,
        });
    }
    Ok(Reply::json(object))
}

/// How the unretired ones are spread over the values of each facet, under the given names.
async fn spread<T: Shown>(snapshot: &Snapshot, contents: &Contents, facets: Facets, names: &[&str]) -> Result<Object> {
    let query = Query { fields: vec![("retired".into(), Choice::parse("false"))], ..Query::default() };
    let listing = snapshot
        .list_contents::<T>(contents, Request { query, window: Window { offset: 0, limit: 0 }, facets })
        .await?;
    let all: usize = contents.parts.iter().map(|part| part.held.set::<T>().len()).sum();
    let mut object = object! {"active": listing.total, "retired": all - listing.total};
    for (facet, name) in listing.facets.iter().zip(names) {
        put!(object, {(*name): facet.values.iter().map(|(value, count, _)| json!([value, count])).collect::<Value>()});
    }
    Ok(object)
}

/// Counts change with each commit, so there is nothing to do.
pub(crate) async fn recount(call: Call) -> Result<Reply> {
    call.repo(Right::Administer).map(|_| Reply::empty(202))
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

pub(crate) async fn hierarchy(call: Call) -> Result<Reply> {
    let repo = call.repo(Right::Read)?;
    let catalog = call.snapshot.catalog_of(&repo).await?;
    let (source, window) = (call.snapshot.source(&repo).await?, Window::read(&call.params, 100, limits::PAGE_ITEMS)?);
    let root = repo.settings().hierarchy_root.clone();
    let top = heavy::run(move || top_concepts(&catalog, root.as_deref())).await?;
    let mut children = Vec::new();
    for row in window.of(&top) {
        let below: Value = source.children(&row.id).await?.iter().map(|code| repo.url.concept(code)).collect();
        children.push(object! {
            "uuid": row.number.to_string(),
            "id": row.id.as_str(),
            "url": repo.url.concept(&row.id),
            "name": row.display_name(repo.settings()),
            "children": below,
            "root": is_root(repo.settings().hierarchy_root.as_deref(), row),
        });
    }
    Ok(Reply::json(
        json!({"id": repo.url.id, "children": children, "count": top.len(), "offset": window.offset, "limit": window.limit}),
    ))
}
