//! `$resolveReference`: the repository or version that a URL means.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use termvault_http::{Call, Json};
use termvault_model::{
    Error, OwnerUrl, Reference, Result, Time, VersionId,
    collection::System,
    input::{Fields, required, text_of},
    limits,
    url::RepoPath,
};
use termvault_service::Snapshot;

use crate::{registry::EntryReply, wire::RepoOrVersion};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ResolveParams {
    /// The URL of the owner whose registry and whose claim to a canonical URL come first.
    namespace: Option<String>,
}

#[derive(JsonSchema)]
#[schemars(untagged, inline)]
pub(crate) enum Resolvable {
    Url(String),
    Object(ResolveRequest),
}

#[derive(JsonSchema)]
pub(crate) struct ResolveRequest {
    url: String,
    version: Option<VersionId>,
    namespace: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Resolution {
    /// `relative` or `canonical`.
    reference_type: &'static str,
    resolved: bool,
    timestamp: String,
    request: Value,
    resolution_url: String,
    /// The path of the entry that decided it.
    url_registry_entry: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<RepoOrVersion>,
}

impl Resolvable {
    fn read(request: &Value) -> Result<Self> {
        let Value::Object(given) = request else {
            let url = (!request.is_null() && request != "").then(|| text_of(request)).transpose();
            return Ok(Self::Url(required("url", url.map_err(|message| Error::invalid("url", message))?)?.into()));
        };
        let mut fields = Fields::new(given);
        let url = fields.text("url").or_else(|| fields.text("system"));
        let version = fields.version_id("version");
        let namespace = fields.text("namespace").map(String::from);
        Ok(Self::Object(ResolveRequest { url: required("url", fields.finish(url)?)?.into(), version, namespace }))
    }
}

impl ResolveRequest {
    /// An expression that goes on to a concept or mapping names its repository too.
    fn system(&self) -> Option<System> {
        let system = RepoPath::parse(&self.url)
            .map(|path| System { url: path.repo.to_string().into(), version: path.version })
            .or_else(|| Reference::parse(&self.url).ok().map(|reference| reference.system))
            .or_else(|| System::parse(&self.url).ok())?;
        Some(System { version: self.version.clone().or(system.version), ..system })
    }
}

pub(crate) async fn resolve(call: Call, params: ResolveParams) -> Result<Json<Vec<Resolution>>> {
    let body = call.json()?;
    let requests = body.as_array().map_or(std::slice::from_ref(&body), Vec::as_slice);
    if requests.len() > limits::PAGE_ITEMS {
        let message = format!("One request resolves at most {} expressions.", limits::PAGE_ITEMS);
        return Err(Error::invalid("detail", message));
    }
    requests.iter().map(|request| resolved(&call.snapshot, &params, request)).collect::<Result<_>>().map(Json)
}

fn resolved(snapshot: &Snapshot, params: &ResolveParams, given: &Value) -> Result<Resolution> {
    let request = match Resolvable::read(given)? {
        Resolvable::Url(url) => ResolveRequest { url, version: None, namespace: None },
        Resolvable::Object(request) => request,
    };
    let namespace = request.namespace.as_deref().or(params.namespace.as_deref());
    let namespace = namespace.and_then(|text| OwnerUrl::parse_namespace(text).ok().flatten());
    let system = request.system();
    let meaning = system.as_ref().map(|system| snapshot.resolve(system, namespace.as_ref())).unwrap_or_default();
    Ok(Resolution {
        reference_type: if request.url.starts_with('/') { "relative" } else { "canonical" },
        resolved: meaning.repo.is_some(),
        timestamp: Time::now().to_string(),
        request: given.clone(),
        resolution_url: system.map_or(request.url, |system| system.url.into()),
        url_registry_entry: meaning.entry.map(|entry| EntryReply::new(snapshot, entry).uri),
        result: meaning.repo.map(|repo| RepoOrVersion::listed(snapshot, &repo)),
    })
}
