//! What stands around a concept: its mappings, parents and children.

use serde_json::{Value, json};
use termvault_http::{Call, Reply, budget::TreeBudget};
use termvault_model::{
    Code, Concept, Error, Mapping, Result,
    input::{Object, quoted, same_word},
    limits,
    query::Params,
};
use termvault_service::{Contents, Direction, Found, Snapshot, listing::Listing};

use super::{history, locate::locate, pages};
use crate::wire::{self, Form, put};

fn mappings_of(contents: &Contents, concept: &Found<Concept>, params: &Params) -> Result<Vec<Found<Mapping>>> {
    let both = [Direction::Outgoing, Direction::Incoming];
    let directions = if params.flag("includeInverseMappings")? { &both[..] } else { &both[..1] };
    let mut mappings = contents.mappings_of(&concept.source.repo, &concept.row.id, directions);
    let with_retired = params.flag("includeRetired")?;
    let map_types = listed(params, "mapTypes")?;
    let targets = listed(params, "targetRepoUrls")?;
    mappings.retain(|Found { source, row }| {
        let is_target = |urls: &Vec<&str>| {
            let target = row.to.source_url(&source.repo.url).unwrap_or_default();
            urls.iter().any(|url| url.trim_end_matches('/') == target.trim_end_matches('/'))
        };
        (with_retired || !row.retired)
            && map_types.as_ref().is_none_or(|names| names.iter().any(|name| same_word(name, &row.map_type)))
            && targets.as_ref().is_none_or(is_target)
    });
    Ok(mappings)
}

/// The values of a filter on a concept's mappings, if the request has that filter.
fn listed<'a>(params: &'a Params, name: &'a str) -> Result<Option<Vec<&'a str>>> {
    let values: Vec<&str> = params.list(name).collect();
    if values.len() > limits::QUERY_TERMS {
        return Err(Error::invalid(name, format!("This filter has at most {} values.", limits::QUERY_TERMS)));
    }
    Ok(params.get(name).map(|_| values))
}

/// Refuses to put so many mappings inside a concept, if they are too many.
pub(crate) fn check_embedded(concept: &Found<Concept>, mappings: usize) -> Result<()> {
    if mappings <= limits::EMBEDDED_MAPPINGS {
        return Ok(());
    }
    let message = format!(
        "A reply embeds at most {} mappings in a concept, and {} has {mappings}. Read them in pages at {}mappings/",
        limits::EMBEDDED_MAPPINGS,
        quoted(&concept.row.id),
        concept.source.repo.url.concept(&concept.row.id)
    );
    Err(Error::invalid("detail", message))
}

async fn embedded(snapshot: &Snapshot, concept: &Found<Concept>, mappings: &[Found<Mapping>]) -> Result<Vec<Value>> {
    check_embedded(concept, mappings.len())?;
    let ends = snapshot.ends(mappings).await?;
    let mut budget = TreeBudget::new("The mappings embedded in a concept", "Read them in pages, at its mappings/.");
    let mut items = Vec::with_capacity(mappings.len());
    for found in mappings {
        let item = wire::mapping(found, &ends, Form::Detail).into();
        budget.add_tree(&item)?;
        items.push(item);
    }
    Ok(items)
}

/// The way down from the top to the concept's first parent.
async fn hierarchy_path(Found { source, row }: &Found<Concept>) -> Result<Vec<Code>> {
    let mut path = Vec::new();
    let mut next = row.parents.first().cloned();
    while let Some(code) = next.filter(|code| !path.contains(code)) {
        if path.len() == limits::HIERARCHY_LEVELS {
            let message = format!(
                "A hierarchy path has at most {} levels, and that of {} is longer. Follow its parents instead.",
                limits::HIERARCHY_LEVELS,
                quoted(&row.id)
            );
            return Err(Error::invalid("includeHierarchyPath", message));
        }
        next = source.get::<Concept>(&code).await?.and_then(|parent| parent.parents.first().cloned());
        path.push(code);
    }
    path.reverse();
    Ok(path)
}

pub(super) async fn embed(
    snapshot: &Snapshot,
    contents: Option<&Contents>,
    params: &Params,
    found: &Found<Concept>,
    object: &mut Object,
) -> Result<()> {
    let repo = &found.source.repo;
    if params.flag("includeMappings")? || params.flag("includeInverseMappings")? {
        let mappings = match contents {
            Some(contents) => mappings_of(contents, found, params)?,
            None => mappings_of(&snapshot.contents(repo).await?, found, params)?,
        };
        put!(object, {"mappings": embedded(snapshot, found, &mappings).await?});
    }
    let urls = |codes: &[Code]| codes.iter().map(|code| repo.url.concept(code)).collect::<Value>();
    if params.flag("includeHierarchyPath")? {
        put!(object, {"hierarchy_path": urls(&hierarchy_path(found).await?)});
    }
    if params.flag("includeParentConceptURLs")? {
        put!(object, {"parent_concept_urls": found.row.parent_urls(&repo.url).collect::<Value>()});
    }
    if params.flag("includeChildConceptURLs")? {
        put!(object, {"child_concept_urls": urls(&found.source.children(&found.row.id).await?)});
    }
    Ok(())
}

pub(crate) async fn mappings(call: Call) -> Result<Reply> {
    let located = locate::<Concept>(&call).await?;
    let contents = located.contents(&call).await?;
    let listing = Listing::of(mappings_of(&contents, &located.found, &call.params)?, call.window()?);
    pages::answer(&call, &contents, listing, |_| ()).await
}

pub(crate) async fn parents(call: Call) -> Result<Reply> {
    relatives(call, true).await
}

pub(crate) async fn children(call: Call) -> Result<Reply> {
    relatives(call, false).await
}

async fn relatives(call: Call, upwards: bool) -> Result<Reply> {
    let located = locate::<Concept>(&call).await?;
    let (contents, Found { source, row }) = (located.contents(&call).await?, &located.found);
    let codes = if upwards { row.parents.clone() } else { source.children(&row.id).await? };
    let with_retired = upwards || call.params.flag("includeRetired")?;
    let found = codes
        .iter()
        .filter_map(|code| contents.concept_in(&source.repo, code))
        .filter(|found| with_retired || !found.row.retired);
    let listing = Listing::of(found.collect(), call.window()?);
    pages::answer(&call, &contents, listing, |item| put!(item, {"name": item["display_name"].clone()})).await
}

pub(crate) async fn summary(call: Call) -> Result<Reply> {
    let found = locate::<Concept>(&call).await?.found;
    let Found { source, row } = &found;
    Ok(Reply::json(json!({
        "id": row.id,
        "uuid": row.number.to_string(),
        "versioned_object_id": row.number,
        "names": row.active_names().count(),
        "descriptions": row.descriptions.iter().filter(|text| !text.retired).count(),
        "parents": row.parents.len(),
        "children": source.children(&row.id).await?.len(),
        "versions": history::count(&call.snapshot, &found).await?,
    })))
}
