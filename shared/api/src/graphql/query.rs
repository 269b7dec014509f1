//! OCL's one query, `concepts`. It searches with the same code as REST.

use async_graphql::{Context, ID, Object, SimpleObject, Union};
use serde::Serialize;
use serde_json::Value;
use termvault_model::{
    Concept, Error, Label, LabelKind, Mnemonic, OwnerKind, OwnerUrl, RepoKind, RepoUrl, Resource, Result,
    input::{flag_of, number_of, text_of},
    limits,
    query::{PageParams, Window, text::TextQuery},
};
use termvault_service::{
    Contents, Direction, Found, Snapshot,
    listing::{Facets, Listing, Request},
};

use super::{Session, echo::Echo, failure};
use crate::content::shown::check_embedded;

pub(super) struct Query;

#[derive(SimpleObject, Serialize)]
struct ConceptSearchResult {
    org: Option<String>,
    source: Option<String>,
    version_resolved: String,
    page: Option<usize>,
    limit: Option<usize>,
    total_count: usize,
    has_next_page: bool,
    results: Vec<ConceptType>,
}

#[derive(SimpleObject, Serialize)]
struct ConceptType {
    /// The concept's number.
    id: ID,
    /// The concept's code.
    concept_id: String,
    external_id: Option<String>,
    display: Option<String>,
    description: Option<String>,
    concept_class: String,
    names: Vec<ConceptNameType>,
    mappings: Vec<MappingType>,
    datatype: DatatypeType,
    metadata: MetadataType,
}

#[derive(SimpleObject, Serialize)]
struct ConceptNameType {
    name: String,
    locale: String,
    #[graphql(name = "type")]
    #[serde(rename = "type")]
    kind: Option<String>,
    preferred: bool,
    retired: bool,
}

#[derive(SimpleObject, Serialize)]
struct MappingType {
    map_type: String,
    to_source: Option<ToSourceType>,
    to_code: String,
    comment: Option<String>,
}

#[derive(SimpleObject, Serialize)]
struct ToSourceType {
    url: String,
    name: Option<String>,
}

#[derive(SimpleObject, Serialize)]
struct DatatypeType {
    name: String,
    details: Option<DatatypeDetails>,
}

#[derive(Union, Serialize)]
#[serde(untagged)]
enum DatatypeDetails {
    Numeric(NumericDatatypeDetails),
    Coded(CodedDatatypeDetails),
    Text(TextDatatypeDetails),
}

#[derive(SimpleObject, Serialize)]
struct NumericDatatypeDetails {
    units: Option<String>,
    low_absolute: Option<f64>,
    high_absolute: Option<f64>,
    low_normal: Option<f64>,
    high_normal: Option<f64>,
    low_critical: Option<f64>,
    high_critical: Option<f64>,
}

#[derive(SimpleObject, Serialize)]
struct CodedDatatypeDetails {
    allow_multiple: Option<bool>,
}

#[derive(SimpleObject, Serialize)]
struct TextDatatypeDetails {
    text_format: Option<String>,
}

#[derive(SimpleObject, Serialize)]
struct MetadataType {
    is_set: Option<bool>,
    is_retired: bool,
    created_by: String,
    created_at: String,
    updated_by: String,
    updated_at: String,
}

#[Object]
impl Query {
    /// Unretired concepts, by their codes or by a search. Without both `org` and `source`, all sources are searched.
    #[graphql(complexity = "50 + child_complexity")]
    #[expect(clippy::too_many_arguments, reason = "these are the arguments of OCL's query")]
    async fn concepts(
        &self,
        context: &Context<'_>,
        org: Option<String>,
        source: Option<String>,
        version: Option<String>,
        concept_ids: Option<Vec<String>>,
        query: Option<String>,
        page: Option<usize>,
        limit: Option<usize>,
    ) -> async_graphql::Result<ConceptSearchResult> {
        let snapshot = &context.data::<Session>()?.snapshot;
        let contents =
            scope(snapshot, org.as_deref().zip(source.as_deref()), version.as_deref()).await.map_err(failure)?;
        let paging = PageParams { page, limit, offset: None };
        let window = paging.window(limits::PAGE_ITEMS, limits::PAGE_ITEMS).map_err(failure)?;
        let listing = find(snapshot, &contents, concept_ids.filter(|ids| !ids.is_empty()), query, window)
            .await
            .map_err(failure)?;
        let echo = Echo::of(context).map_err(failure)?;
        let results = results(&echo, &contents, &listing.items).map_err(failure)?;
        let head = ConceptSearchResult {
            org,
            source,
            version_resolved: contents.repo.as_ref().map_or("HEAD", |repo| repo.version_id()).into(),
            page,
            limit,
            total_count: listing.total,
            has_next_page: window.end() < listing.total,
            results: Vec::new(),
        };
        Ok(ConceptSearchResult { results, ..echo.result(head).map_err(failure)? })
    }
}

fn results(echo: &Echo, contents: &Contents, concepts: &[Found<Concept>]) -> Result<Vec<ConceptType>> {
    if !echo.selects(&["results"]) {
        return Ok(Vec::new());
    }
    echo.count_content(concepts.iter().map(|found| found.row.weight()).sum())?;
    let with_names = echo.selects(&["results", "names"]);
    let with_mappings = echo.selects(&["results", "mappings"]);
    let mut results = Vec::with_capacity(concepts.len());
    for found in concepts {
        let mut concept = described(found);
        if with_names {
            concept.names = found.row.names.iter().map(name_of).collect();
        }
        if with_mappings {
            concept.mappings = mappings_of(contents, found)?;
        }
        results.push(echo.item(concept)?);
    }
    Ok(results)
}

async fn scope(snapshot: &Snapshot, source: Option<(&str, &str)>, version: Option<&str>) -> Result<Contents> {
    let Some((org, source)) = source else { return snapshot.all_contents(|_| true).await };
    let id = |text| Mnemonic::parse(text).map_err(Error::not_found);
    let url = RepoUrl {
        owner: OwnerUrl { kind: OwnerKind::Organization, id: id(org)? },
        kind: RepoKind::Source,
        id: id(source)?,
    };
    snapshot.contents(&snapshot.repo(&url, version)?).await
}

async fn find(
    snapshot: &Snapshot,
    contents: &Contents,
    codes: Option<Vec<String>>,
    text: Option<String>,
    window: Window,
) -> Result<Listing<Found<Concept>>> {
    match (codes, text) {
        (Some(codes), _) if codes.len() > limits::PAGE_ITEMS => {
            Err(Error::invalid("conceptIds", format!("Give at most {} codes.", limits::PAGE_ITEMS)))
        }
        (Some(codes), _) => {
            let distinct = codes.iter().enumerate().filter(|(index, code)| !codes[..*index].contains(code));
            let found = distinct.map(|(_, code)| contents.with_code::<Concept>(code)).collect::<Result<Vec<_>>>()?;
            Ok(Listing::of(found.into_iter().flatten().filter(|found| !found.row.retired).collect(), window))
        }
        (None, Some(text)) => {
            let query = termvault_model::query::Query { text: TextQuery::parse("query", &text)?, ..Default::default() };
            snapshot.list_contents(contents, Request { query, window, facets: Facets::Only(&[]) }).await
        }
        (None, None) => Err(Error::invalid("detail", "Give conceptIds or query.")),
    }
}

fn name_of(name: &Label) -> ConceptNameType {
    ConceptNameType {
        name: name.text.to_string(),
        locale: name.locale.to_string(),
        kind: name.kind.as_deref().map(String::from),
        preferred: name.preferred,
        retired: name.retired,
    }
}

fn mappings_of(contents: &Contents, concept: &Found<Concept>) -> Result<Vec<MappingType>> {
    let mut mappings = contents.mappings_of(&concept.source.repo, &concept.row.id, &[Direction::Outgoing])?;
    mappings.retain(|found| !found.row.retired);
    check_embedded(concept, mappings.len())?;
    let described = mappings.into_iter().map(|Found { source, row }| MappingType {
        map_type: row.map_type.to_string(),
        to_source: row.to.source_url(&source.repo.url).map(|url| ToSourceType {
            url: url.into(),
            name: row.to.repo(&source.repo.url).map(|repo| repo.id.to_string()),
        }),
        to_code: row.to.code.to_string(),
        comment: row.comment.as_deref().map(String::from),
    });
    Ok(described.collect())
}

/// The concept without its names and mappings, which are added only if the query selects them.
fn described(Found { source, row }: &Found<Concept>) -> ConceptType {
    let repo = &source.repo;
    let extras = Value::from(row.extras.to_object());
    let number = |key: &str| number_of::<f64>(&extras[key], "").ok().filter(|number| number.is_finite());
    let text = |key: &str| text_of(&extras[key]).ok().map(String::from);
    let details = match row.datatype.to_lowercase().as_str() {
        "numeric" => Some(DatatypeDetails::Numeric(NumericDatatypeDetails {
            units: text("units"),
            low_absolute: number("low_absolute"),
            high_absolute: number("hi_absolute"),
            low_normal: number("low_normal"),
            high_normal: number("hi_normal"),
            low_critical: number("low_critical"),
            high_critical: number("hi_critical"),
        })),
        "coded" => Some(DatatypeDetails::Coded(CodedDatatypeDetails {
            allow_multiple: flag_of(&extras["allow_multiple"]).ok(),
        })),
        "text" => Some(DatatypeDetails::Text(TextDatatypeDetails { text_format: text("text_format") })),
        _ => None,
    };
    ConceptType {
        id: row.number.get().into(),
        concept_id: row.id.to_string(),
        external_id: row.external_id.as_deref().map(String::from),
        display: row.display_name(repo.settings()).map(String::from),
        description: row
            .best_label(LabelKind::Description, repo.settings())
            .filter(|text| !text.retired)
            .map(|text| text.text.to_string()),
        concept_class: row.class.to_string(),
        names: Vec::new(),
        mappings: Vec::new(),
        datatype: DatatypeType { name: row.datatype.to_string(), details },
        metadata: MetadataType {
            is_set: flag_of(&extras["is_set"]).ok(),
            is_retired: row.retired,
            created_by: row.created.by.to_string(),
            created_at: row.created.at.to_string(),
            updated_by: row.updated.by.to_string(),
            updated_at: row.updated.at.to_string(),
        },
    }
}
