//! A repository in numbers.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use termvault_http::{Call, Empty, Json, NoParams};
use termvault_model::{
    Concept, Mapping, Result,
    query::{Choice, Query, Window},
};
use termvault_service::{
    Contents, Right, Snapshot,
    listing::{Facet, Facets, Listed, Request},
};

use super::distribution;
use crate::wire::Totals;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct SummaryParams {
    /// Gives the totals only.
    brief: bool,
    /// Adds the values of these fields, such as `concept_class` and `map_type`.
    distribution: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct RepoSummary {
    id: String,
    uuid: String,
    #[serde(flatten)]
    totals: Totals,
    #[serde(skip_serializing_if = "Option::is_none")]
    concepts: Option<ConceptSpread>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mappings: Option<MappingSpread>,
    #[serde(skip_serializing_if = "Option::is_none")]
    // Within a map, a list of any JSON would get a schema that OpenAPI 3.0 does not allow.
    #[schemars(with = "Option<BTreeMap<String, Value>>")]
    distribution: Option<BTreeMap<String, Vec<Value>>>,
}

/// Pairs of a value and how many unretired ones have it.
#[derive(Serialize, JsonSchema)]
struct ValueCounts(#[schemars(with = "Vec<Vec<Value>>")] Vec<(String, usize)>);

#[derive(Serialize, JsonSchema)]
pub(super) struct ByState {
    active: usize,
    retired: usize,
}

#[derive(Serialize, JsonSchema)]
struct ConceptSpread {
    #[serde(flatten)]
    by_state: ByState,
    concept_class: ValueCounts,
    datatype: ValueCounts,
    locale: ValueCounts,
    name_type: ValueCounts,
}

#[derive(Serialize, JsonSchema)]
struct MappingSpread {
    #[serde(flatten)]
    by_state: ByState,
    map_type: ValueCounts,
}

pub(crate) async fn summary(call: Call, params: SummaryParams) -> Result<Json<RepoSummary>> {
    let snapshot = &call.snapshot;
    let repo = call.repo(Right::Read)?;
    let mut summary = RepoSummary {
        id: repo.version.as_ref().map_or(repo.url.id.to_string(), |version| version.id.to_string()),
        uuid: repo.version_number().to_string(),
        totals: Totals::of(snapshot, &repo).await?,
        concepts: None,
        mappings: None,
        distribution: None,
    };
    if !params.distribution.is_empty() {
        let contents = snapshot.contents(&repo).await?;
        summary.distribution = Some(distribution::of(snapshot, &contents, &params.distribution).await?);
    }
    if !params.brief {
        let contents = snapshot.contents(&repo).await?;
        let (by_state, facets) =
            spread::<Concept>(snapshot, &contents, &["conceptClass", "datatype", "locale", "nameTypes"]).await?;
        summary.concepts = Some(ConceptSpread {
            by_state,
            concept_class: counts(&facets, "conceptClass"),
            datatype: counts(&facets, "datatype"),
            locale: counts(&facets, "locale"),
            name_type: counts(&facets, "nameTypes"),
        });
        let (by_state, facets) = spread::<Mapping>(snapshot, &contents, &["mapType"]).await?;
        summary.mappings = Some(MappingSpread { by_state, map_type: counts(&facets, "mapType") });
    }
    Ok(Json(summary))
}

/// How the unretired ones are spread over the values of these fields.
pub(super) async fn spread<T: Listed>(
    snapshot: &Snapshot,
    contents: &Contents,
    fields: &'static [&str],
) -> Result<(ByState, Vec<Facet>)> {
    let query = Query { fields: vec![("retired".into(), Choice::parse("false"))], ..Query::default() };
    let request = Request { query, window: Window { offset: 0, limit: 0 }, facets: Facets::Only(fields) };
    let listing = snapshot.list_contents::<T>(contents, request).await?;
    let all: usize = contents.parts.iter().map(|part| part.held.set::<T>().len()).sum();
    Ok((ByState { active: listing.total, retired: all - listing.total }, listing.facets))
}

fn counts(facets: &[Facet], field: &str) -> ValueCounts {
    let values = facets.iter().filter(|facet| facet.name == field).flat_map(|facet| &facet.values);
    ValueCounts(values.map(|(value, count, _)| (value.clone(), *count)).collect())
}

/// Counts change with each commit, so there is nothing to do.
pub(crate) async fn recount(call: Call, _: NoParams) -> Result<Empty<202>> {
    call.repo(Right::Administer).map(|_| Empty)
}
