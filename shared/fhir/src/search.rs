//! Reads one resource, or searches for several.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use termvault_http::{Call, unknown_path};
use termvault_model::{
    Concept, Error, Result, limits,
    query::{PageParams, Window},
};
use termvault_service::Repository;

use super::{
    code_system, concept_map, find,
    resource::{self, Resource, Type, Typed},
    value_set,
};

/// How many concepts or mappings a resource shows in a bundle.
const IN_A_BUNDLE: usize = 25;
const GENERAL: [&str; 6] = ["_count", "page", "_format", "_pretty", "_summary", "_total"];

pub(super) fn parameters(kind: Type) -> impl Iterator<Item = (&'static str, &'static str)> {
    let tokens =
        ["_id", "version", "status", "language"].into_iter().chain((kind == Type::CodeSystem).then_some("code"));
    [("url", "uri")]
        .into_iter()
        .chain(tokens.map(|name| (name, "token")))
        .chain(["name", "title", "publisher", "description"].map(|name| (name, "string")))
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct ReadParams {
    version: Option<String>,
    /// How many items a page holds.
    #[serde(rename = "_count")]
    count: Option<usize>,
    /// From 1.
    page: Option<usize>,
    offset: Option<usize>,
    /// `true` leaves the content out.
    #[serde(rename = "_summary")]
    summary: Option<String>,
}

/// The capability statement names the further parameters.
#[derive(Deserialize, JsonSchema)]
pub(super) struct SearchParams {
    url: Option<String>,
    read: ReadParams,
}

impl ReadParams {
    fn window(&self, default: usize) -> Result<Window> {
        let paging = PageParams { page: self.page, limit: self.count, offset: self.offset };
        paging.window(default, limits::PAGE_ITEMS).map_err(|mut error| {
            error
                .messages
                .iter_mut()
                .filter(|(field, _)| field == "limit")
                .for_each(|(field, _)| *field = "_count".into());
            error
        })
    }
}

async fn whole(call: &Call, kind: Type, repo: &Repository, params: &ReadParams, window: Window) -> Result<Value> {
    let head = resource::head(call, kind, repo);
    let window = if params.summary.as_deref() == Some("true") { Window { offset: 0, limit: 0 } } else { window };
    let body = match kind {
        Type::CodeSystem => code_system::body(call, repo, window).await?,
        Type::ConceptMap => concept_map::body(call, repo, window).await?,
        Type::ValueSet => value_set::body(call, repo, window).await?,
    };
    Ok(resource::extended(head, body))
}

pub(super) async fn read<T: Typed>(call: Call, params: ReadParams) -> Result<Resource> {
    if call.segment("id").is_some_and(|id| id.starts_with('$')) {
        return Err(unknown_path(call.path()));
    }
    let repo = find::resource(&call, T::TYPE, ("url", None), params.version.as_deref())?;
    whole(&call, T::TYPE, &repo, &params, params.window(limits::PAGE_ITEMS)?).await.map(Resource)
}

async fn matches(call: &Call, repo: &Repository, name: &str, wanted: &str) -> Result<bool> {
    let settings = repo.settings();
    let details = repo.details();
    let starts = |text: Option<&str>| text.is_some_and(|text| text.to_lowercase().starts_with(&wanted.to_lowercase()));
    let is_one = |value: &str| wanted.split(',').any(|one| one == value);
    Ok(match name {
        "url" => find::is_named(repo, wanted.split('|').next().unwrap_or_default()),
        "_id" => is_one(&resource::id_of(repo)),
        "status" => is_one(resource::status(repo)),
        "language" => is_one(&settings.default_locale),
        "name" => starts(Some(&settings.name)),
        "title" => starts(Some(&settings.full_name)),
        "publisher" | "description" => starts(details.text(name)),
        "code" => call.snapshot.source(repo).await?.get::<Concept>(wanted).await?.is_some(),
        _ => true,
    })
}

pub(super) async fn search<T: Typed>(call: Call, params: SearchParams) -> Result<Resource> {
    bundle(&call, T::TYPE, &params).await.map(Resource)
}

async fn bundle(call: &Call, kind: Type, params: &SearchParams) -> Result<Value> {
    if let Some((unknown, _)) = call
        .params
        .iter()
        .find(|(name, _)| !GENERAL.contains(name) && parameters(kind).all(|(known, _)| known != *name))
    {
        let known: Vec<&str> = parameters(kind).map(|(name, _)| name).collect();
        return Err(Error::invalid(unknown, format!("A {} is searched by {}.", kind.name(), known.join(", "))));
    }
    let version = params.read.version.as_deref().or(params.url.as_deref().and_then(|url| url.split('|').nth(1)));
    let in_scope = find::in_scope(call, kind)?;
    let mut candidates: Vec<_> =
        in_scope.iter().filter_map(|repo| find::at_version(call, repo, version).ok()).collect();
    if let Some(url) = params.url.as_deref().and_then(|url| url.split('|').next()) {
        let holders = find::holders(call, kind, url)?;
        candidates.retain(|repo| !find::is_later_claimant(repo, url, &holders));
        candidates.sort_by_key(|repo| holders.iter().position(|holder| holder.number() == repo.number()));
    }
    let mut found = Vec::new();
    'repos: for repo in candidates {
        for (name, wanted) in call.params.iter().collect::<Vec<_>>() {
            if !matches(call, &repo, name, wanted).await? {
                continue 'repos;
            }
        }
        found.push(repo);
    }
    let window = params.read.window(limits::PAGE_DEFAULT)?;
    let mut entries = Vec::new();
    for repo in window.of(&found) {
        let resource = whole(call, kind, repo, &params.read, Window { offset: 0, limit: IN_A_BUNDLE }).await?;
        let url = format!("{}{}{}/{}", call.base_url(), repo.url.owner, kind.name(), resource::id_of(repo));
        entries.push(json!({"fullUrl": url, "resource": resource, "search": {"mode": "match"}}));
    }
    let page = (window.offset / window.limit).saturating_add(1);
    let link = |(relation, page): (&str, usize)| json!({"relation": relation, "url": format!("{}{}?{}", call.base_url(), call.sent_path(), call.params.with("page", Some(page.to_string())).encoded())});
    let links = [
        Some(("self", page)),
        (page > 1).then(|| ("prev", page - 1)),
        (window.end() < found.len()).then(|| ("next", page + 1)),
    ];
    Ok(
        json!({"resourceType": "Bundle", "type": "searchset", "total": found.len(), "link": links.into_iter().flatten().map(link).collect::<Value>(), "entry": entries}),
    )
}
