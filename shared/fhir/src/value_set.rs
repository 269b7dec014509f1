//! A collection as a ValueSet, with `$expand` and `$validate-code`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use termvault_http::Call;
use termvault_model::{
    Concept, Error, Result, Time, limits,
    query::{Query, Window, text::TextQuery},
};
use termvault_service::{
    Found, Repository,
    listing::{Facets, Request},
};

use super::{
    code_system::verdict,
    find,
    inputs::Coding,
    resource::{Resource, Type, by_id, designation, display, extended, head, marked_if_partial, url_of},
};

/// The composition lists the concepts that the references come to, with cascades and exclusions worked out.
pub(super) async fn body(call: &Call, repo: &Repository, window: Window) -> Result<Value> {
    let request = Request { query: by_id(), window, facets: Facets::Only(&[]) };
    let listing = call.snapshot.list_contents::<Concept>(&call.snapshot.contents(repo).await?, request).await?;
    let mut systems: BTreeMap<(String, Option<&str>), Vec<Value>> = BTreeMap::new();
    for Found { source, row } in &listing.items {
        systems.entry((url_of(&source.repo), source.release())).or_default().push(json!({"code": row.id}));
    }
    let include: Value = systems
        .into_iter()
        .map(|((system, version), concept)| json!({"system": system, "version": version, "concept": concept}))
        .collect();
    let body = json!({"immutable": repo.details().flag("immutable"), "compose": {"include": include}});
    Ok(marked_if_partial(body, listing.items.len() < listing.total))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ValueSetParams {
    /// The value set's URL.
    url: Option<String>,
    value_set_version: Option<String>,
    /// The same as `valueSetVersion`.
    version: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct ExpandParams {
    within: ValueSetParams,
    /// A code, a name, or the start of some words.
    filter: Option<String>,
    count: Option<usize>,
    offset: Option<usize>,
    active_only: Option<bool>,
    include_designations: Option<bool>,
    display_language: Option<String>,
    #[serde(rename = "exclude-system")]
    exclude_system: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct ValidateParams {
    coding: Coding,
    system_version: Option<String>,
    within: ValueSetParams,
}

fn value_set(call: &Call, params: &ValueSetParams) -> Result<Repository> {
    let version = params.value_set_version.as_deref().or(params.version.as_deref());
    find::resource(call, Type::ValueSet, ("url", params.url.as_deref()), version)
}

pub(super) async fn expand(call: Call, params: ExpandParams) -> Result<Resource> {
    let repo = value_set(&call, &params.within)?;
    let window = Window { offset: params.offset.unwrap_or(0), limit: params.count.unwrap_or(limits::PAGE_ITEMS) };
    if window.limit > limits::PAGE_ITEMS || i32::try_from(window.offset).is_err() {
        return Err(Error::invalid(
            "count",
            format!("An expansion has at most {} codes at a time. Go on with offset.", limits::PAGE_ITEMS),
        ));
    }
    let text = TextQuery::parse("filter", params.filter.as_deref().unwrap_or_default())?;
    let order = if text.is_some() { Query::default() } else { by_id() };
    let query = Query { text, include_retired: params.active_only == Some(false), ..order };
    let mut contents = call.snapshot.contents(&repo).await?;
    contents.parts.retain(|part| !params.exclude_system.iter().any(|url| find::is_named(&part.source.repo, url)));
    let listing =
        call.snapshot.list_contents::<Concept>(&contents, Request { query, window, facets: Facets::Only(&[]) }).await?;
    let with_names = params.include_designations != Some(false);
    let entry = |found: &Found<Concept>| {
        json!({
            "system": url_of(&found.source.repo),
            "version": found.source.release(),
            "inactive": found.row.retired.then_some(true),
            "code": found.row.id,
            "display": display(found, params.display_language.as_deref()),
            "designation": found.row.active_names().filter(|_| with_names).map(designation).collect::<Value>(),
        })
    };
    let expansion = json!({
        "identifier": format!("urn:uuid:{}", uuid::Uuid::new_v4()),
        "timestamp": Time::now().to_string(),
        "total": listing.total,
        "offset": window.offset,
        "contains": listing.items.iter().map(entry).collect::<Value>(),
    });
    Ok(Resource(extended(head(&call, Type::ValueSet, &repo), json!({"expansion": expansion}))))
}

pub(super) async fn validate(call: Call, params: ValidateParams) -> Result<Resource> {
    let code = params.coding.code()?;
    let repo = value_set(&call, &params.within)?;
    let moment = call.snapshot.moment(repo.stored_version()).await?;
    let is_meant = |found: &Found<Concept>| {
        params.coding.system.as_deref().is_none_or(|system| find::is_named(&found.source.repo, system))
            && params.system_version.as_deref().is_none_or(|version| {
                moment.at_version(&found.source.repo, version).is_ok_and(|at| {
                    at.version.is_none_or(|at| (at.ledger(), at.at) == (found.source.ledger, found.source.seq))
                })
            })
    };
    let found = call.snapshot.contents(&repo).await?.with_code(code)?.into_iter().find(is_meant);
    verdict(found.as_ref(), &params.coding, &repo)
}
