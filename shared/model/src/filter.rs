//! A reference's filters: a property, an operator and a value, as in FHIR.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use regex::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use crate::{
    Error, Result, Text,
    input::{Fields, Object, choice_of, parse_flag, quoted, require_all, text_of},
    limits,
    url::decode,
};

const IN_LIST: &AsciiSet = &CONTROLS.add(b'%').add(b'&').add(b'#').add(b'+').add(b'=');
/// In an expression, a plain comma makes a list.
const IN_VALUE: &AsciiSet = &IN_LIST.add(b',');
const IN_PROPERTY: &AsciiSet = &IN_LIST.add(b':');

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    pub property: Text,
    pub operator: Operator,
    pub value: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Operator {
    Equals,
    In,
    NotIn,
    Regex,
    Exists,
    IsA,
    IsNotA,
    DescendentOf,
    DescendentLeaf,
    ChildOf,
    Generalizes,
}

impl Operator {
    const NAMES: [(&'static str, Self); 11] = [
        ("=", Self::Equals),
        ("in", Self::In),
        ("not-in", Self::NotIn),
        ("regex", Self::Regex),
        ("exists", Self::Exists),
        ("is-a", Self::IsA),
        ("is-not-a", Self::IsNotA),
        ("descendent-of", Self::DescendentOf),
        ("descendent-leaf", Self::DescendentLeaf),
        ("child-of", Self::ChildOf),
        ("generalizes", Self::Generalizes),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn from_json(value: &serde_json::Value) -> Result<Self, String> {
        choice_of(value, &Self::NAMES)
    }

    pub fn follows_hierarchy(self) -> bool {
        !matches!(self, Self::Equals | Self::In | Self::NotIn | Self::Regex | Self::Exists)
    }
}

impl Filter {
    pub fn new(property: &str, operator: Operator, value: &str) -> Result<Self, String> {
        let filter = Self { property: property.trim().into(), operator, value: value.into() };
        if filter.property.is_empty() || filter.values().all(|value| value.trim().is_empty()) {
            return Err("A filter needs a property and a value.".into());
        }
        crate::expression::check_length(value)?;
        match operator {
            Operator::Regex => filter.regex(true).map(|_| filter),
            Operator::Exists if parse_flag(value).is_none() => {
                Err(format!("The operator exists takes true or false, not {}.", quoted(value)))
            }
            _ => Ok(filter),
        }
    }

    pub(crate) fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let property = fields.text("property");
        let operator = fields.optional("op", Operator::from_json);
        let value = fields.optional("value", |value| {
            value.as_bool().map_or_else(|| text_of(value), |flag| Ok(flag.to_string().into()))
        });
        for other in object.keys().filter(|key| !["property", "op", "value"].contains(&key.as_str())) {
            fields.fail("detail", format!("A filter has a property, an op and a value, and no {}.", quoted(other)));
        }
        fields.finish(())?;
        require_all(&[("property", property.is_some()), ("op", operator.is_some()), ("value", value.is_some())])?;
        Self::new(&property.unwrap_or_default(), operator.unwrap_or(Operator::Equals), &value.unwrap_or_default())
            .map_err(|message| Error::invalid("detail", message))
    }

    /// Reads `name=value`, `name=one,other` or `name:operator=value` from an expression's query string.
    pub(crate) fn parse(pair: &str) -> Result<Self, String> {
        let plain = |text: &str| decode(&text.replace('+', " ")).into_owned();
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        let (property, operator) = match name.rsplit_once(':') {
            Some((property, operator)) => (property, Operator::from_json(&operator.into())?),
            None if value.contains(',') && name != "q" => (name, Operator::In),
            None => (name, Operator::Equals),
        };
        Self::new(&plain(property), operator, &plain(value))
    }

    /// The items of a list, or else the one value.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        let is_list = matches!(self.operator, Operator::In | Operator::NotIn);
        self.value.split(move |sign| is_list && sign == ',').map(str::trim).filter(|value| !value.is_empty())
    }

    /// It must match all of a text, and takes linear time.
    pub fn regex(&self, ignores_case: bool) -> Result<Regex, String> {
        let build = |pattern: &str| {
            RegexBuilder::new(pattern).case_insensitive(ignores_case).size_limit(limits::REGEX_BYTES).build()
        };
        // On its own first, or a stray bracket could close the group around it.
        build(&self.value).and_then(|_| build(&format!("^(?:{})$", self.value))).map_err(|error| {
            let cause = error.to_string();
            let cause = cause.lines().last().unwrap_or_default().trim_start_matches("error: ").trim_end_matches('.');
            format!("{} is no usable regular expression: {cause}.", quoted(&self.value))
        })
    }
}

/// As `parse` reads it.
impl std::fmt::Display for Filter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let property = utf8_percent_encode(&self.property, IN_PROPERTY);
        let escaped = |signs| utf8_percent_encode(&self.value, signs);
        match self.operator {
            Operator::Equals => write!(f, "{property}={}", escaped(IN_VALUE)),
            Operator::In if self.value.contains(',') => write!(f, "{property}={}", escaped(IN_LIST)),
            other => write!(f, "{property}:{}={}", other.name(), escaped(IN_LIST)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operator_survives_an_expression() {
        for (name, operator) in Operator::NAMES {
            let value = if operator == Operator::Exists { "true" } else { "a+b, c&d=é%" };
            let filter = Filter::new("extras.a:b", operator, value).unwrap();
            assert_eq!(operator.name(), name);
            assert_eq!(Filter::parse(&filter.to_string()), Ok(filter));
        }
    }

    #[test]
    fn a_regular_expression_matches_whole_texts_and_cannot_leave_its_group() {
        let regex = Filter::new("code", Operator::Regex, "A0|B.").unwrap().regex(false).unwrap();
        assert_eq!(["A0", "B1", "A01", "xB1"].map(|code| regex.is_match(code)), [true, true, false, false]);
        assert!(Filter::new("code", Operator::Regex, "a)|(b").is_err());
        assert!(Filter::new("code", Operator::Regex, r"(\w{1000}){1000}").unwrap_err().contains("size limit"));
    }
}
