//! Reads one resource, or searches for several.

use serde_json::{Value, json};
use termvault_http::Call;
use termvault_model::{Concept, Error, Result, limits, query::Window};
use termvault_service::Repository;

use super::{Inputs, Type, code_system, concept_map, find, resource, value_set};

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

fn window(inputs: &Inputs, default: usize) -> Result<Window> {
    let renamed = |mut error: Error| {
        error.messages.iter_mut().filter(|(field, _)| field == "limit").for_each(|(field, _)| *field = "_count".into());
        error
    };
    Window::read(&inputs.0.with("limit", inputs.get("_count").map(String::from)), default, limits::PAGE_ITEMS)
        .map_err(renamed)
}

async fn whole(call: &Call, kind: Type, repo: &Repository, inputs: &Inputs, window: Window) -> Result<Value> {
    let head = resource::head(call, kind, repo);
    let window = if inputs.get("_summary") == Some("true") { Window { offset: 0, limit: 0 } } else { window };
    let body = match kind {
        Type::CodeSystem => code_system::body(call, repo, window).await?,
        Type::ConceptMap => concept_map::body(call, repo, window).await?,
        Type::ValueSet => value_set::body(call, repo, window).await?,
    };
    Ok(resource::extended(head, body))
}

pub(super) async fn read(call: &Call, kind: Type, inputs: &Inputs) -> Result<Value> {
    let repo = find::resource(call, kind, ("url", None), inputs.get("version"))?;
    whole(call, kind, &repo, inputs, window(inputs, limits::PAGE_ITEMS)?).await
}

async fn matches(call: &Call, repo: &Repository, name: &str, wanted: &str) -> Result<bool> {
    let (settings, details) = (repo.settings(), resource::details(repo));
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

pub(super) async fn search(call: &Call, kind: Type, inputs: &Inputs) -> Result<Value> {
    if let Some((unknown, _)) =
        inputs.0.iter().find(|(name, _)| !GENERAL.contains(name) && parameters(kind).all(|(known, _)| known != *name))
    {
        let known: Vec<&str> = parameters(kind).map(|(name, _)| name).collect();
        return Err(Error::invalid(unknown, format!("A {} is searched by {}.", kind.name(), known.join(", "))));
    }
    let version = inputs.get("version").or(inputs.get("url").and_then(|url| url.split('|').nth(1)));
    let in_scope = find::in_scope(call, kind)?;
    let mut candidates: Vec<_> =
        in_scope.iter().filter_map(|repo| find::at_version(call, repo, version).ok()).collect();
    if let Some(url) = inputs.get("url").and_then(|url| url.split('|').next()) {
        let holders = find::holders(call, kind, url)?;
        candidates.retain(|repo| !find::is_later_claimant(repo, url, &holders));
        candidates.sort_by_key(|repo| holders.iter().position(|holder| holder.number() == repo.number()));
    }
    let mut found = Vec::new();
    'repos: for repo in candidates {
        for (name, wanted) in inputs.0.iter().collect::<Vec<_>>() {
            if !matches(call, &repo, name, wanted).await? {
                continue 'repos;
            }
        }
        found.push(repo);
    }
    let (window, mut entries) = (window(inputs, limits::PAGE_DEFAULT)?, Vec::new());
    for repo in window.of(&found) {
        let resource = whole(call, kind, repo, inputs, Window { offset: 0, limit: IN_A_BUNDLE }).await?;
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
