//! A source's mappings as a ConceptMap, with `$translate`.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use termvault_http::Call;
use termvault_model::{
    Mapping, Result,
    input::same_word,
    mapping::{End, Place},
    query::Window,
};
use termvault_service::{
    Direction, Ends, Found, Repository, Source,
    listing::{Facets, Request},
};

use super::{
    find,
    inputs::{Coding, output, outputs},
    resource::{Resource, Type, by_id, url_of},
};

/// Each of R4's codes that has a direction, with the one that means the same read backwards.
const OPPOSITES: [(&str, &str); 2] = [("wider", "narrower"), ("subsumes", "specializes")];
const CODES: [&str; 10] = [
    "relatedto",
    "equivalent",
    "equal",
    "wider",
    "subsumes",
    "narrower",
    "specializes",
    "inexact",
    "unmatched",
    "disjoint",
];

/// R4 describes the target: the target of NARROWER-THAN is wider. A type that R4 has no code for is `relatedto`.
fn equivalence(mapping: &Mapping, direction: Direction) -> &'static str {
    let ours =
        [("SAME-AS", "equivalent"), ("NARROWER-THAN", "wider"), ("BROADER-THAN", "narrower"), ("IS-A", "subsumes")];
    let known =
        ours.into_iter().chain(CODES.map(|code| (code, code))).find(|(name, _)| same_word(&mapping.map_type, name));
    let code = known.map_or("relatedto", |(_, code)| code);
    let opposite = OPPOSITES.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).find(|(own, _)| *own == code);
    opposite.filter(|_| direction == Direction::Incoming).map_or(code, |(_, opposite)| opposite)
}

fn system_of(places: &Ends, end: &End, home: &Arc<Source>) -> Option<String> {
    match &end.place {
        Place::Home => Some(url_of(&home.repo)),
        Place::Repo(_) if end.alias.is_none() => places.of(end, home).source.map(url_of),
        _ => None,
    }
    .or_else(|| end.source_url(&home.repo.url).map(String::from))
}

fn lies_in(places: &Ends, end: &End, home: &Arc<Source>, system: &str) -> bool {
    let is_it = |url: &str| url.trim_end_matches('/') == system.trim_end_matches('/');
    system_of(places, end, home).is_some_and(|url| is_it(&url))
        || places.of(end, home).source.is_some_and(|source| find::is_named(source, system))
}

pub(super) async fn body(call: &Call, repo: &Repository, window: Window) -> Result<Value> {
    let request = Request { query: by_id(), window, facets: Facets::Only(&[]) };
    let listing = call.snapshot.list_contents::<Mapping>(&call.snapshot.contents(repo).await?, request).await?;
    let mut groups: Vec<([Option<String>; 2], Vec<Value>)> = Vec::new();
    let places = call.snapshot.places(&listing.items).await?;
    for Found { source, row } in &listing.items {
        let target = json!({"code": row.to.code, "display": row.to.name, "equivalence": equivalence(row, Direction::Outgoing), "comment": row.map_type});
        let systems = [&row.from, &row.to].map(|end| system_of(&places, end, source));
        let element = json!({"code": row.from.code, "display": row.from.name, "target": [target]});
        match groups.iter_mut().find(|(own, _)| *own == systems) {
            Some((_, elements)) => elements.push(element),
            None => groups.push((systems, vec![element])),
        }
    }
    let groups: Value = groups
        .into_iter()
        .map(|([source, target], element)| json!({"source": source, "target": target, "element": element}))
        .collect();
    Ok(super::resource::marked_if_partial(json!({"group": groups}), listing.items.len() < listing.total))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct TranslateParams {
    coding: Coding,
    /// The map's URL. Without it, every map is asked.
    url: Option<String>,
    concept_map_version: Option<String>,
    /// The same as `conceptMapVersion`.
    version: Option<String>,
    targetsystem: Option<String>,
    reverse: bool,
}

pub(super) async fn translate(call: Call, params: TranslateParams) -> Result<Resource> {
    let call = &call;
    let code = params.coding.code()?;
    let system = params.coding.system.as_deref();
    let version = params.concept_map_version.as_deref().or(params.version.as_deref());
    let maps = match (call.raw_segment("id"), params.url.as_deref()) {
        (None, None) => {
            let system = termvault_model::input::required("system", system)?;
            let holders = find::holders(call, Type::ConceptMap, system)?;
            find::in_scope(call, Type::ConceptMap)?
                .iter()
                .filter_map(|repo| find::at_version(call, repo, version).ok())
                .filter(|map| !find::is_later_claimant(map, system, &holders))
                .collect()
        }
        (_, url) => vec![find::resource(call, Type::ConceptMap, ("url", url), version)?],
    };
    let direction = if params.reverse { Direction::Incoming } else { Direction::Outgoing };
    let mut found = Vec::new();
    for map in maps.iter().filter(|map| map.version.as_ref().is_none_or(|version| version.counts.mappings > 0)) {
        found.extend(call.snapshot.contents(map).await?.mappings_with_code(code, direction)?);
    }
    let places = call.snapshot.places(&found).await?;
    found.retain(|Found { source, row }| {
        let is_in = |end: &End, system: Option<&str>| system.is_none_or(|system| lies_in(&places, end, source, system));
        let (near, far) = direction.ends(row);
        !row.retired && is_in(near, system) && is_in(far, params.targetsystem.as_deref())
    });
    let ends = call.snapshot.ends(&found).await?;
    let matched = |Found { source, row }: &Found<Mapping>| {
        let end = direction.ends(row).1;
        let home = &source.repo;
        let resolved = ends.of(end, source);
        let name = resolved
            .source
            .zip(resolved.concept)
            .and_then(|(source, concept)| concept.display_name(source.settings()))
            .or(end.name.as_deref());
        let concept = json!({"system": system_of(&ends, end, source), "code": end.code, "display": name});
        json!({"name": "match", "part": [output("equivalence", "Code", equivalence(row, direction)), output("concept", "Coding", concept), output("source", "Uri", url_of(home))]})
    };
    let is_match = found.iter().any(|found| !matches!(equivalence(&found.row, direction), "unmatched" | "disjoint"));
    Ok(outputs([output("result", "Boolean", is_match)].into_iter().chain(found.iter().map(matched))))
}
