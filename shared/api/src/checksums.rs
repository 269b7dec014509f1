//! `$checksum`: the checksum that a concept or mapping would have, or that several have together.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;
use termvault_http::{Call, Json};
use termvault_model::{
    Error, RepoUrl, Result,
    checksum::{self, Checksums},
    exported::{Home, read_concept, read_mapping},
    input::{object, quoted, same_word},
    limits,
};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct ChecksumParams {
    /// `concept` or `mapping`.
    resource: Option<String>,
}

/// OCL's clients read the refusal under this key.
fn refusal(message: impl Into<String>) -> Error {
    Error::invalid("error", message)
}

pub(crate) async fn standard(call: Call, params: ChecksumParams) -> Result<Json<String>> {
    combined(&call, &params, |checksums| checksums.standard)
}

pub(crate) async fn smart(call: Call, params: ChecksumParams) -> Result<Json<String>> {
    combined(&call, &params, |checksums| checksums.smart)
}

fn combined(call: &Call, params: &ChecksumParams, pick: fn(Checksums) -> String) -> Result<Json<String>> {
    call.snapshot.user()?;
    let body = call.json()?;
    let items = body.as_array().map_or(std::slice::from_ref(&body), Vec::as_slice);
    let has_data =
        !items.is_empty() && items.iter().all(|item| item.as_object().is_none_or(|fields| !fields.is_empty()));
    let resource = params.resource.as_deref().filter(|_| has_data);
    let resource =
        resource.ok_or_else(|| refusal("Give resource=concept or resource=mapping, and its fields in the body."))?;
    if items.len() > limits::PAGE_ITEMS {
        return Err(refusal(format!("One checksum covers at most {} items.", limits::PAGE_ITEMS)));
    }
    let mut each = items.iter().map(|item| of_item(resource, item).map(pick)).collect::<Result<Vec<_>>>()?;
    Ok(Json(if each.len() == 1 { each.remove(0) } else { checksum::of_value(&each.into()) }))
}

fn of_item(resource: &str, item: &Value) -> Result<Checksums> {
    let mut fields = object(item)?.clone();
    // The readers want an id and a source, and no checksum covers those.
    fields.insert("id".into(), "any".into());
    let (source, _) = RepoUrl::parse_versioned("/orgs/-/sources/-/").ok_or_else(|| Error::internal("no source"))?;
    let is = |noun: &str| same_word(resource, noun) || same_word(resource, &format!("{noun} version"));
    if is("concept") {
        let [parents, children] =
            ["parent_concept_urls", "child_concept_urls"].map(|name| fields.shift_remove(name).unwrap_or_default());
        fields.entry("datatype").or_insert("".into());
        Ok(checksum::of_concept_among(&read_concept(&fields, &source)?, parents, children))
    } else if is("mapping") {
        fields.retain(|name, _| !name.ends_with("_concept_url"));
        Ok(checksum::of_mapping(&read_mapping(&fields, Home { url: &source, canonical_url: None })?, &source))
    } else {
        Err(refusal(format!("The resource is concept or mapping, and not {}.", quoted(resource))))
    }
}
