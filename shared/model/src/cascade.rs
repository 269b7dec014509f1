//! How far to follow a concept's mappings and hierarchy.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{
    Error, Mapping, Result, Text,
    input::{Object, same_word, text_of},
    limits,
    query::{Params, expected},
};

const TO_MAPPINGS: &str = "sourcemappings";
const TO_CONCEPTS: &str = "sourcetoconcepts";

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CascadeParams {
    method: Option<CascadeMethod>,
    /// How many steps to take, or `*` for all.
    cascade_levels: Option<String>,
    cascade_hierarchy: Option<bool>,
    cascade_mappings: Option<bool>,
    /// Goes towards parents, and along mappings backwards.
    reverse: bool,
    include_retired: bool,
    /// The map types to follow, between commas.
    map_types: Vec<String>,
    exclude_map_types: Vec<String>,
    /// The map types to show, `*` for all, or `false` for none.
    return_map_types: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum CascadeMethod {
    SourceMappings,
    SourceToConcepts,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Cascade {
    /// Whether it goes on to other concepts, or takes only the first one's mappings.
    pub to_concepts: bool,
    /// `None` is as far as it goes.
    pub levels: Option<usize>,
    pub hierarchy: bool,
    pub mappings: bool,
    /// Towards parents, and along mappings backwards.
    pub reverse: bool,
    pub include_retired: bool,
    /// The types that are followed. Empty means all.
    pub map_types: Vec<Text>,
    pub excluded_map_types: Vec<Text>,
    /// The types that are part of the result. `None` means all.
    pub returned_map_types: Option<Vec<Text>>,
}

impl CascadeParams {
    /// Whether it says more than a method.
    pub fn has_details(&self) -> bool {
        let has_types =
            !self.map_types.is_empty() || !self.exclude_map_types.is_empty() || self.return_map_types.is_some();
        let has_switches = self.cascade_hierarchy.or(self.cascade_mappings).is_some() || self.reverse;
        self.cascade_levels.is_some() || has_types || has_switches
    }

    pub fn method_name(&self) -> Option<&'static str> {
        self.method.map(|method| if method == CascadeMethod::SourceMappings { TO_MAPPINGS } else { TO_CONCEPTS })
    }
}

impl Cascade {
    /// A method's bare name means one step along the mappings.
    fn one_step(to_concepts: bool) -> Self {
        Self {
            to_concepts,
            levels: Some(1),
            hierarchy: false,
            mappings: true,
            reverse: false,
            include_retired: false,
            map_types: Vec::new(),
            excluded_map_types: Vec::new(),
            returned_map_types: None,
        }
    }

    fn method_of(text: &str) -> Option<bool> {
        [(TO_MAPPINGS, false), (TO_CONCEPTS, true)].into_iter().find(|(name, _)| same_word(text, name)).map(|m| m.1)
    }

    pub fn new(params: &CascadeParams) -> Result<Self> {
        let cascade = Self {
            to_concepts: params.method != Some(CascadeMethod::SourceMappings),
            levels: params.cascade_levels.as_deref().filter(|text| *text != "*").map(levels).transpose()?,
            hierarchy: params.cascade_hierarchy.unwrap_or(true),
            mappings: params.cascade_mappings.unwrap_or(true),
            reverse: params.reverse,
            include_retired: params.include_retired,
            map_types: map_types("mapTypes", &params.map_types)?,
            excluded_map_types: map_types("excludeMapTypes", &params.exclude_map_types)?,
            returned_map_types: match params.return_map_types.as_deref() {
                None => None,
                Some([only]) if only == "*" => None,
                Some([only]) if only == "false" || only == "0" => Some(Vec::new()),
                Some(names) => Some(map_types("returnMapTypes", names)?),
            },
        };
        if cascade.listed_types().map(Text::len).sum::<usize>() > limits::CASCADE_TYPE_BYTES {
            let message = format!("The map types of a cascade have at most {} bytes.", limits::CASCADE_TYPE_BYTES);
            return Err(Error::invalid("mapTypes", message));
        }
        Ok(cascade)
    }

    /// The entries of all three lists.
    pub fn listed_types(&self) -> impl Iterator<Item = &Text> {
        self.map_types.iter().chain(&self.excluded_map_types).chain(self.returned_map_types.iter().flatten())
    }

    /// About how many bytes of heap it holds.
    pub(crate) fn weight(&self) -> usize {
        size_of::<Self>() + self.listed_types().map(|name| size_of::<Text>() + name.len()).sum::<usize>()
    }

    /// Reads a reference's `cascade`: a method's name, `None`, or an object of the parameters of `$cascade`.
    pub fn from_json(value: &Value) -> Result<Option<Self>, String> {
        if let Value::Object(fields) = value {
            let cascade = as_params(fields).decode().and_then(|params| Self::new(&params));
            return cascade.map(Some).map_err(|error| error.to_string());
        }
        match flat(value) {
            text if ["", "none", "false"].iter().any(|word| same_word(&text, word)) => Ok(None),
            text => Self::method_of(&text).map(|method| Some(Self::one_step(method))).ok_or_else(|| {
                format!("Expected {TO_MAPPINGS}, {TO_CONCEPTS} or None, not {}.", crate::input::quoted(&text))
            }),
        }
    }

    pub fn method(&self) -> &'static str {
        if self.to_concepts { TO_CONCEPTS } else { TO_MAPPINGS }
    }

    pub fn to_json(&self) -> Value {
        let method = self.method();
        if *self == Self::one_step(self.to_concepts) {
            return method.into();
        }
        let listed = |types: &Vec<Text>| if types.is_empty() { "false".into() } else { types.join(",") };
        json!({
            "method": method,
            "cascade_levels": self.levels.map_or("*".into(), Value::from),
            "cascade_hierarchy": self.hierarchy,
            "cascade_mappings": self.mappings,
            "reverse": self.reverse,
            "include_retired": self.include_retired,
            "map_types": self.map_types.join(","),
            "exclude_map_types": self.excluded_map_types.join(","),
            "return_map_types": self.returned_map_types.as_ref().map_or("*".into(), listed),
        })
    }

    pub fn follows(&self, mapping: &Mapping) -> bool {
        self.to_concepts
            && (self.map_types.is_empty() || is_listed(&self.map_types, mapping))
            && !is_listed(&self.excluded_map_types, mapping)
    }

    pub fn returns(&self, mapping: &Mapping) -> bool {
        self.returned_map_types.as_ref().is_none_or(|types| is_listed(types, mapping))
    }
}

fn flat(value: &Value) -> String {
    match value {
        Value::Array(items) => items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(","),
        Value::Null => String::new(),
        other => text_of(other).map_or_else(|_| other.to_string(), String::from),
    }
}

/// An object's fields as the query string that would say the same.
pub(crate) fn as_params(fields: &Object) -> Params {
    fields.iter().map(|(name, value)| (name.clone(), flat(value))).collect()
}

fn levels(text: &str) -> Result<usize> {
    text.parse().map_err(|_| Error::invalid("cascadeLevels", expected("* or a whole number", text)))
}

fn map_types(list: &str, names: &[String]) -> Result<Vec<Text>> {
    let names = names.iter().filter(|name| *name != "*");
    let types: Vec<Text> = names.take(limits::CASCADE_TYPES + 1).map(Text::from).collect();
    if types.len() > limits::CASCADE_TYPES {
        return Err(Error::invalid(list, format!("A cascade lists at most {} map types.", limits::CASCADE_TYPES)));
    }
    Ok(types)
}

fn is_listed(types: &[Text], mapping: &Mapping) -> bool {
    types.iter().any(|name| same_word(name, &mapping.map_type))
}
