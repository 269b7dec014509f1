//! What stands around a concept: its mappings, parents and children.

use serde_json::{Value, json};
use termvault_model::{
    Code, Concept, Mapping, Result,
    input::{Object, same_word},
    query::Params,
};
use termvault_service::{Contents, Direction, Found, Snapshot, listing::Listing};

use super::{Shown, locate::locate, shown};
use crate::{
    http::{Call, Reply},
    wire::{Form, put},
};

fn mappings_of(contents: &Contents, concept: &Found<Concept>, params: &Params) -> Result<Vec<Found<Mapping>>> {
    let both = [Direction::Outgoing, Direction::Incoming];
    let directions = if params.flag("includeInverseMappings")? { &both[..] } else { &both[..1] };
    let mut mappings = contents.mappings_of(&concept.source.repo, &concept.row.id, directions);
    let with_retired = params.flag("includeRetired")?;
    let allows = |name: &str, test: &dyn Fn(&str) -> bool| params.get(name).is_none() || params.list(name).any(test);
    mappings.retain(|Found { source, row }| {
        let target = row.to.source_url(&source.repo.url).unwrap_or_default();
        (with_retired || !row.retired)
            && allows("mapTypes", &|name| same_word(name, &row.map_type))
            && allows("targetRepoUrls", &|url| url.trim_end_matches('/') == target.trim_end_matches('/'))
    });
    Ok(mappings)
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
        put!(object, {"mappings": Mapping::show(snapshot, &mappings, Form::Detail).await?});
    }
    let urls = |codes: &[Code]| codes.iter().map(|code| repo.url.concept(code)).collect::<Value>();
    if params.flag("includeHierarchyPath")? {
        put!(object, {"hierarchy_path": urls(&found.source.ancestry(&found.row).await?)});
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
    let items = shown(&call.snapshot, Some(&contents), &call.params, &listing.items, call.form()?).await?;
    call.page(listing.with(items))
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
    let mut items = shown(&call.snapshot, Some(&contents), &call.params, &listing.items, call.form()?).await?;
    items.iter_mut().for_each(|item| put!(item, {"name": item["display_name"].clone()}));
    call.page(listing.with(items))
}

pub(crate) async fn summary(call: Call) -> Result<Reply> {
    let Found { source, row } = locate::<Concept>(&call).await?.found;
    Ok(Reply::json(json!({
        "id": row.id,
        "uuid": row.number.to_string(),
        "versioned_object_id": row.number,
        "names": row.active_names().count(),
        "descriptions": row.descriptions.iter().filter(|text| !text.retired).count(),
        "parents": row.parents.len(),
        "children": source.children(&row.id).await?.len(),
        "versions": source.history(&row).await?.len(),
    })))
}
