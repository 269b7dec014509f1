//! An operation's inputs, from the query string or from a Parameters resource, and its outputs.

use http::Method;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use termvault_http::Call;
use termvault_model::{Error, Result, input::required};

use crate::resource::Resource;

/// A code, and what is said about it.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Coding {
    code: Option<String>,
    /// The URL of the code's system.
    pub(super) system: Option<String>,
    pub(super) display: Option<String>,
    pub(super) display_language: Option<String>,
}

impl Coding {
    pub(super) fn code(&self) -> Result<&str> {
        required("code", self.code.as_deref())
    }
}

/// Puts what a Parameters resource in the body says after the query string, so that both are read as one.
pub(super) fn gather(call: &mut Call) -> Result<()> {
    let mut pairs: Vec<(String, String)> =
        call.params.iter().map(|(name, value)| (name.into(), value.into())).collect();
    if call.method() == Method::POST {
        let body = call.object()?;
        if !body.is_empty()
            && (body.get("resourceType").is_none_or(|kind| kind != "Parameters")
                || body.get("parameter").is_some_and(|list| !list.is_array()))
        {
            return Err(Error::invalid("resourceType", "The body must be a Parameters resource."));
        }
        for parameter in body.get("parameter").and_then(Value::as_array).into_iter().flatten() {
            let name = required("name", parameter["name"].as_str())?;
            let value = parameter.as_object().into_iter().flatten().find(|(field, _)| field.starts_with("value"));
            let missing = || Error::invalid(name, "This parameter needs a value. A resource cannot be passed.");
            flatten(name, value.ok_or_else(missing)?.1, &mut pairs);
        }
    }
    // In a URL, a coding is `system|code`.
    for (name, value) in pairs.clone().into_iter().filter(|(name, _)| name.starts_with("coding")) {
        value
            .rsplit_once('|')
            .into_iter()
            .for_each(|(system, code)| flatten(&name, &json!({"system": system, "code": code}), &mut pairs));
    }
    call.params = pairs.into_iter().collect();
    Ok(())
}

/// A Coding counts as its parts, and a CodeableConcept as its first Coding.
fn flatten(name: &str, value: &Value, pairs: &mut Vec<(String, String)>) {
    match value {
        Value::Object(fields) if fields.contains_key("coding") => flatten("coding", &fields["coding"][0], pairs),
        Value::Object(fields) => {
            for (part, value) in fields.iter().filter_map(|(part, value)| Some((part, value.as_str()?))) {
                let side = if part == "code" { name.strip_prefix("coding").unwrap_or_default() } else { "" };
                pairs.push((format!("{part}{side}"), value.into()));
            }
        }
        Value::String(text) => pairs.push((name.into(), text.clone())),
        other => pairs.push((name.into(), other.to_string())),
    }
}

/// An output of one of FHIR's types, such as `String`. Without a value it is left out.
pub(super) fn output(name: &str, kind: &str, value: impl Into<Value>) -> Value {
    match value.into() {
        Value::Null => Value::Null,
        Value::String(text) if text.trim().is_empty() => Value::Null,
        value => json!({"name": name, format!("value{kind}"): value}),
    }
}

pub(super) fn outputs(parameters: impl IntoIterator<Item = Value>) -> Resource {
    Resource(json!({"resourceType": "Parameters", "parameter": parameters.into_iter().collect::<Value>()}))
}
