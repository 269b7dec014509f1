//! The lists that fill a form's pickers: languages, and a source's codes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Call, Json};
use termvault_model::{
    Concept, Error, OwnerKind, RepoUrl, Result, limits,
    openmrs::standard_values,
    query::{Query, Sort, Window},
};
use termvault_service::{
    Found, Right,
    listing::{Facets, Request},
};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct LookupParams {
    /// Adds each one's name.
    verbose: bool,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct LookupValue {
    uuid: String,
    id: String,
    url: String,
    #[serde(flatten)]
    named: Option<LookupName>,
}

#[derive(Serialize, JsonSchema)]
struct LookupName {
    display_name: Option<String>,
    /// In the list of languages, the same as `id`.
    locale: Option<String>,
}

/// The languages of ISO 639-1.
pub(crate) async fn locales(_: Call, params: LookupParams) -> Result<Json<Vec<LookupValue>>> {
    let codes = ('a'..='z').flat_map(|first| ('a'..='z').map(move |second| String::from_iter([first, second])));
    let value = |id: String| {
        let name = isolang::Language::from_639_1(&id)?.to_name();
        Some(LookupValue {
            uuid: id.clone(),
            url: "/locales/".into(),
            named: params.verbose.then(|| LookupName { display_name: Some(name.into()), locale: Some(id.clone()) }),
            id,
        })
    };
    Ok(Json(codes.filter_map(value).collect()))
}

/// OCL keeps the standard classes, datatypes and types in five sources of its own. Here those need not exist.
fn standard(url: &RepoUrl, is_verbose: bool) -> Option<Vec<LookupValue>> {
    let is_of_ocl = url.owner.kind == OwnerKind::Organization && url.owner.id.as_str() == "OCL";
    let value = |id: &str| LookupValue {
        uuid: id.into(),
        id: id.into(),
        url: url.concept(id),
        named: is_verbose.then(|| LookupName { display_name: Some(id.into()), locale: None }),
    };
    Some(standard_values(&url.id).filter(|_| is_of_ocl)?.into_iter().map(value).collect())
}

pub(crate) async fn codes(call: Call, params: LookupParams) -> Result<Json<Vec<LookupValue>>> {
    let url = call.repo_url()?;
    let source = match call.repo(Right::Read) {
        Ok(source) => source,
        Err(error) => return standard(&url, params.verbose).map(Json).ok_or(error),
    };
    let by_id = Sort { parameter: "sort", key: "id".into(), descending: false };
    let window = Window { offset: 0, limit: limits::BRIEF_PAGE_ITEMS };
    let request = Request { query: Query { sort: vec![by_id], ..Query::default() }, window, facets: Facets::Only(&[]) };
    let listing = call.snapshot.locate_contents::<Concept>(&call.snapshot.contents(&source).await?, request).await?;
    if listing.total > window.limit {
        let message = format!("A lookup has at most {} concepts. Read {url}concepts/ in pages.", window.limit);
        return Err(Error::invalid("detail", message));
    }
    let value = |Found { row, .. }: Found<Concept>| {
        let name = || LookupName { display_name: row.display_name(source.settings()).map(String::from), locale: None };
        LookupValue {
            uuid: row.number.to_string(),
            id: row.id.to_string(),
            url: url.concept(&row.id),
            named: params.verbose.then(name),
        }
    };
    listing.items.iter().map(|located| located.read().map(value)).collect::<Result<_>>().map(Json)
}
