//! Filters on custom attributes: `extras.name=a* !b`, `extras.exact.name=a b` and `extras.exists=name,other`.

use serde_json::Value;

use super::Pattern;
use crate::{Error, Extras, Result, limits};

/// A condition on the values at one path. Paths and values are compared in lower case.
#[derive(Clone, Debug, PartialEq)]
pub struct ExtraFilter {
    pub path: String,
    /// Unless there are none, one of these must match some value.
    pub wanted: Vec<Pattern>,
    /// None of these may match any value.
    pub unwanted: Vec<Pattern>,
}

/// A query string cannot tell `+` from a space, so neither does a path.
pub fn path_of(name: &str) -> String {
    name.trim().to_lowercase().replace('+', " ")
}

/// Tells every path of the attributes, with each value that stands there. An object or list is there without a value.
pub fn flatten(extras: &Extras, emit: &mut dyn FnMut(&str, Option<&str>)) {
    fn walk(path: &str, value: &Value, emit: &mut dyn FnMut(&str, Option<&str>)) {
        match value {
            // No filter can name it, and each field below it would repeat the long path.
            _ if path.len() > limits::ATTRIBUTE_PATH_BYTES => {}
            Value::String(text) => emit(path, Some(&text.trim().to_lowercase())),
            Value::Array(items) => {
                emit(path, None);
                items.iter().for_each(|item| walk(path, item, emit));
            }
            Value::Object(fields) => {
                emit(path, None);
                fields.iter().for_each(|(name, field)| walk(&format!("{path}.{}", path_of(name)), field, emit));
            }
            scalar => emit(path, Some(&scalar.to_string().to_lowercase())),
        }
    }
    extras.to_object().iter().for_each(|(name, value)| walk(&path_of(name), value, emit));
}

impl ExtraFilter {
    /// `name` is what follows `extras.` in the parameter.
    pub fn parse(name: &str, value: &str) -> Result<Vec<Self>> {
        let filters = Self::parse_any_path(name, value)?;
        if filters.iter().any(|filter| filter.path.len() > limits::ATTRIBUTE_PATH_BYTES) {
            let message =
                format!("An attribute's name in a filter has at most {} bytes.", limits::ATTRIBUTE_PATH_BYTES);
            return Err(Error::invalid("extras", message));
        }
        Ok(filters)
    }

    fn parse_any_path(name: &str, value: &str) -> Result<Vec<Self>> {
        let path = path_of(name);
        let text = value.trim().to_lowercase();
        let invalid = |message: String| Err(Error::invalid(format!("extras.{name}"), message));
        if path.is_empty() {
            return invalid("Name the attribute, as in extras.unit=mg.".into());
        }
        if path == "exists" {
            let names = text.split(',').map(str::trim).filter(|name| !name.is_empty());
            let filter = |name: &str| Self::on(path_of(name.trim_start_matches('!')), [(name, Pattern::Present)]);
            return Ok(names.map(filter).collect());
        }
        let bare = |term: &str| term.strip_prefix('!').unwrap_or(term).to_owned();
        let whole = (text.as_str(), Pattern::Whole(bare(&text)));
        if let Some(path) = path.strip_prefix("exact.") {
            return Ok(vec![Self::on(path.into(), [whole])]);
        }
        let terms = split_terms(&text);
        if terms.len() > limits::QUERY_TERMS {
            return invalid(format!("A filter has at most {} values.", limits::QUERY_TERMS));
        }
        let pattern = |term: &str| {
            let term = bare(term);
            let unquoted = term.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            Pattern::Word(unquoted.unwrap_or(&term).into())
        };
        Ok(vec![Self::on(path, terms.into_iter().map(|term| (term, pattern(term))).chain([whole]))])
    }

    fn on<'a>(path: String, terms: impl IntoIterator<Item = (&'a str, Pattern)>) -> Self {
        let mut filter = Self { path, wanted: Vec::new(), unwanted: Vec::new() };
        for (term, pattern) in terms {
            (if term.starts_with('!') { &mut filter.unwanted } else { &mut filter.wanted }).push(pattern);
        }
        filter
    }
}

/// Splits at spaces, except between quotes that open a term.
fn split_terms(mut text: &str) -> Vec<&str> {
    let mut terms = Vec::new();
    while !text.is_empty() {
        let opening = ["\"", "!\""].into_iter().find(|opening| text.starts_with(opening)).map(str::len);
        let quoted = opening.and_then(|start| Some(start + text[start..].find('"')?)).unwrap_or(0);
        let end = text[quoted..].find(char::is_whitespace).map_or(text.len(), |gap| quoted + gap);
        terms.push(&text[..end]);
        text = text[end..].trim_start();
    }
    terms
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};
    use serde_json::json;

    use super::*;
    use crate::query::Patterns;

    fn passes(extras: &Value, name: &str, value: &str) -> bool {
        ExtraFilter::parse(name, value).unwrap().iter().all(|filter| {
            let mut wanted = filter.wanted.is_empty();
            let mut unwanted = false;
            flatten(&Extras::new(extras.as_object().unwrap()), &mut |path, value| {
                wanted |= path == filter.path && Patterns::new(&filter.wanted).matches(value);
                unwanted |= path == filter.path && Patterns::new(&filter.unwanted).matches(value);
            });
            wanted && !unwanted
        })
    }

    #[test]
    fn values_of_every_type_are_matched() {
        let extras = json!({"Dose": 2.50, "code": "007", "on": false, "tags": ["a b", {"k": "x/y:z"}], "a.b": {}});
        for (name, value) in [("dose", "2.500"), ("on", "FALSE"), ("tags", "b"), ("tags.k", "x/y:z"), ("exists", "a.b")]
        {
            assert!(passes(&extras, name, value), "{name}={value}");
        }
        for (name, value) in [("code", "7"), ("exact.tags", "b"), ("tags", "\"b a\""), ("exists", "dose,absent")] {
            assert!(!passes(&extras, name, value), "{name}={value}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_value_finds_itself_and_its_negation_does_not(name in "k[a-zé ._+-]{0,8}", value in "[a-zA-Z0-9é/:\"*. ]{0,12}x") {
            let extras = json!({&name: &value});
            prop_assert!(passes(&extras, &name.to_uppercase(), &value));
            prop_assert!(passes(&extras, &name, "*x"));
            prop_assert!(passes(&extras, "exists", &name));
            let negated = format!("!{}", value.trim());
            prop_assert!(!passes(&extras, &name, &negated));
        }

        #[test]
        fn no_filter_panics(name in "\\PC{0,8}", value in "[!\"* a-cé.0-9]{0,16}") {
            for filter in ExtraFilter::parse(&name, &value).unwrap_or_default() {
                Patterns::new(&[filter.wanted, filter.unwanted].concat()).matches(Some(&name));
            }
        }
    }
}
