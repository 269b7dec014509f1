//! A collection as a ValueSet, with `$expand` and `$validate-code`.

use std::collections::BTreeMap;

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
    Inputs, Type,
    code_system::verdict,
    find,
    resource::{by_id, designation, details, display, extended, head, marked_if_partial, url_of},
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
    let body = json!({"immutable": details(repo).flag("immutable"), "compose": {"include": include}});
    Ok(marked_if_partial(body, listing.items.len() < listing.total))
}

fn value_set(call: &Call, inputs: &Inputs) -> Result<Repository> {
    find::resource(
        call,
        Type::ValueSet,
        ("url", inputs.get("url")),
        inputs.get("valueSetVersion").or(inputs.get("version")),
    )
}

pub(super) async fn expand(call: &Call, inputs: &Inputs) -> Result<Value> {
    let (repo, params) = (value_set(call, inputs)?, &inputs.0);
    let window = Window {
        offset: params.number("offset")?.unwrap_or(0),
        limit: params.number("count")?.unwrap_or(limits::PAGE_ITEMS),
    };
    if window.limit > limits::PAGE_ITEMS || i32::try_from(window.offset).is_err() {
        return Err(Error::invalid(
            "count",
            format!("An expansion has at most {} codes at a time. Go on with offset.", limits::PAGE_ITEMS),
        ));
    }
    let text = TextQuery::parse("filter", inputs.get("filter").unwrap_or_default())?;
    let order = if text.is_some() { Query::default() } else { by_id() };
    let query = Query { text, include_retired: params.optional_flag("activeOnly")? == Some(false), ..order };
    let mut contents = call.snapshot.contents(&repo).await?;
    contents.parts.retain(|part| !params.list("exclude-system").any(|url| find::is_named(&part.source.repo, url)));
    let listing =
        call.snapshot.list_contents::<Concept>(&contents, Request { query, window, facets: Facets::Only(&[]) }).await?;
    let with_names = params.optional_flag("includeDesignations")? != Some(false);
    let entry = |found: &Found<Concept>| {
        json!({
            "system": url_of(&found.source.repo),
            "version": found.source.release(),
            "inactive": found.row.retired.then_some(true),
            "code": found.row.id,
            "display": display(found, inputs.get("displayLanguage")),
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
    Ok(extended(head(call, Type::ValueSet, &repo), json!({"expansion": expansion})))
}

pub(super) async fn validate(call: &Call, inputs: &Inputs) -> Result<Value> {
    let (coding, repo) = (inputs.coding()?, value_set(call, inputs)?);
    let moment = call.snapshot.moment(repo.stored_version()).await?;
    let is_meant = |found: &Found<Concept>| {
        coding.system.is_none_or(|system| find::is_named(&found.source.repo, system))
            && inputs.get("systemVersion").is_none_or(|version| {
                moment.at_version(&found.source.repo, version).is_ok_and(|at| {
                    at.version.is_none_or(|at| (at.ledger(), at.at) == (found.source.ledger, found.source.seq))
                })
            })
    };
    let found = call.snapshot.contents(&repo).await?.with_code(coding.code).find(is_meant);
    Ok(verdict(found.as_ref(), &coding, inputs, &repo))
}
