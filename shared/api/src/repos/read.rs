//! Reads a repository or a version, with its content if that is asked for.

use serde_json::Value;
use termvault_http::{Call, Reply};
use termvault_model::{
    Error, Mnemonic, OwnerKind, OwnerUrl, Reference, Result, Time,
    collection::System,
    input::{Fields, Object},
    limits,
};
use termvault_service::{Repository, Right};

use super::summary;
use crate::{
    content,
    exports::archive::Archive,
    wire::{self, Form, object, put},
    writes,
};

pub(crate) async fn read(call: Call) -> Result<Reply> {
    let (snapshot, params, repo) = (&call.snapshot, &call.params, call.repo(Right::Read)?);
    let mut object = match (&repo.version, call.raw_segment("version")) {
        (None, None) => wire::counted_repo(snapshot, &repo).await?,
        (None, Some(_)) => {
            let mut object = wire::counted_repo(snapshot, &repo).await?;
            put!(object, {"version_url": repo.version_url(), "released": false, "retired": false});
            object
        }
        (Some(version), _) => {
            let is_processing = snapshot.building(&repo).await?.iter().any(|export| export.version == version.number);
            wire::version(snapshot, &repo, Form::Detail, is_processing)
        }
    };
    summary::embed(&call, &repo, &mut object).await?;
    let (concepts, mappings) = (params.flag("includeConcepts")?, params.flag("includeMappings")?);
    if !concepts && !mappings {
        return if call.wants_zip() { Archive::of(&object.into()) } else { Ok(Reply::json(object)) };
    }
    content::embedded::repository(&call, &repo, &object).await
}

pub(crate) async fn extras(call: Call) -> Result<Reply> {
    let repo = call.repo(Right::Read)?;
    writes::reply_with_extras(&call, repo.version.as_ref().map_or(&repo.row.extras, |version| &version.extras))
}

pub(crate) async fn resolve(call: Call) -> Result<Reply> {
    let body = call.json()?;
    let requests = body.as_array().map_or(std::slice::from_ref(&body), Vec::as_slice);
    if requests.len() > limits::PAGE_ITEMS {
        return Err(Error::invalid(
            "detail",
            format!("One request resolves at most {} expressions.", limits::PAGE_ITEMS),
        ));
    }
    Ok(Reply::json(requests.iter().map(|request| resolved(&call, request)).collect::<Result<Vec<_>>>()?))
}

fn resolved(call: &Call, request: &Value) -> Result<Object> {
    let given = request.as_object().cloned().unwrap_or_else(|| object! {"url": request.clone()});
    let mut fields = Fields::new(&given);
    let read =
        (fields.text("url").or_else(|| fields.text("system")), fields.version_id("version"), fields.text("namespace"));
    let (url, version, namespace) = fields.finish(read)?;
    let url = termvault_model::input::required("url", url)?;
    let owner = |text: &str| {
        let (kind, id) = text.trim_matches('/').split_once('/')?;
        Some(OwnerUrl { kind: OwnerKind::from_segment(kind)?, id: Mnemonic::parse(id).ok()? })
    };
    let namespace = namespace.as_deref().or(call.params.get("namespace")).and_then(owner);
    // An expression that goes on to a concept or mapping names its repository too.
    let in_path = termvault_model::url::RepoPath::parse(&url)
        .map(|path| System { url: path.repo.to_string().into(), version: path.version });
    let system = in_path
        .or_else(|| Reference::parse(&url).ok().map(|reference| reference.system))
        .or_else(|| System::parse(&url).ok());
    let system = system.map(|system| System { version: version.or(system.version), ..system });
    let found = system.as_ref().and_then(|system| call.snapshot.resolve(system, namespace.as_ref()));
    let mut object = object! {
        "reference_type": if url.starts_with('/') { "relative" } else { "canonical" },
        "resolved": found.is_some(),
        "timestamp": Time::now().to_string(),
        "request": request.clone(),
        "resolution_url": system.as_ref().map_or(url.as_str(), |system| &system.url),
        "url_registry_entry": Value::Null,
    };
    let show = |repo: Repository| {
        if repo.version.is_some() {
            wire::version(&call.snapshot, &repo, Form::List, false)
        } else {
            wire::repo(&repo, Form::List)
        }
    };
    object.extend(found.map(|repo| ("result".to_owned(), show(repo).into())));
    Ok(object)
}
