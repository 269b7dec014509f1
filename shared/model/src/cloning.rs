//! A request to copy a concept, with what it leads to, into another source.

use serde_json::Value;

use crate::{
    ContentUrl, Error, Result, Text,
    cascade::{Cascade, CascadeParams, as_params},
    input::Object,
    limits,
};

#[derive(Clone, Debug)]
pub struct Cloning {
    pub original: ContentUrl,
    pub rule: CloneRule,
}

#[derive(Clone, Debug)]
pub struct CloneRule {
    pub cascade: Cascade,
    /// A mapping of any of these types marks a concept as another's equivalent. Each copy gets one of the first.
    pub equivalency: Vec<Text>,
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct CloneParams {
    cascade: CascadeParams,
    equivalency_map_type: Vec<String>,
}

impl CloneRule {
    /// Reads a body's `parameters`, which have the names of those of `$cascade`.
    pub fn read(body: &Object) -> Result<Self> {
        let params: CloneParams = match body.get("parameters") {
            Some(Value::Object(parameters)) => as_params(parameters),
            None | Some(Value::Null) => Default::default(),
            Some(_) => return Err(Error::invalid("parameters", "Expected a JSON object.")),
        }
        .decode()?;
        if params.equivalency_map_type.len() > limits::CASCADE_TYPES {
            return Err(Error::invalid(
                "equivalencyMapType",
                format!("Give at most {} map types.", limits::CASCADE_TYPES),
            ));
        }
        let equivalency = params.equivalency_map_type.iter().map(Text::from).collect();
        Ok(Self { cascade: Cascade::new(&params.cascade)?, equivalency })
    }
}
