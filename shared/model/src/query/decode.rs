//! Reads a query string into a struct. The struct's schema then describes the same parameters to clients.
//!
//! | A field of type | Takes |
//! | --- | --- |
//! | `bool` | `true`, `yes`, `1` and their like. It is false if the parameter is absent |
//! | `Option<T>` | the last value that is not blank |
//! | `Vec<String>` | the items between that value's commas |
//! | `Repeated` | every value that is given under its name |
//! | an enum | a variant's name, in any letter case |
//! | a struct | further parameters of the same query string, so that routes can share a group of them |
//! | `Params` | all parameters |

use schemars::JsonSchema;
use serde::{
    Deserialize, Deserializer,
    de::{
        self, DeserializeOwned, DeserializeSeed, IntoDeserializer, MapAccess, Visitor,
        value::{MapDeserializer, SeqDeserializer},
    },
    forward_to_deserialize_any,
};

use super::Params;
use crate::{
    Error, Result, Time,
    input::{parse_flag, quoted, same_word},
};

/// For a route that has no parameters.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
pub struct NoParams {}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[schemars(inline)]
pub struct Repeated(#[schemars(with = "String")] pub Vec<String>);

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline)]
pub struct TimeParam(#[schemars(with = "String")] pub Time);

impl TryFrom<String> for TimeParam {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let time = Time::parse(&text).map(Self);
        time.ok_or_else(|| expected("a date such as 2024-03-31 or 2024-03-31T12:00:00Z", &text))
    }
}

/// The message for a value that a parameter cannot take.
pub fn expected(what: &str, text: &str) -> String {
    format!("Expected {what}, not {}.", quoted(text))
}

impl Params {
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(Parameter { params: self, name: "" })
            .map_err(|DecodeError { name, message }| Error::invalid(name.unwrap_or("detail"), message))
    }
}

#[derive(Debug)]
struct DecodeError {
    /// The innermost field that was being read.
    name: Option<&'static str>,
    message: String,
}

impl std::fmt::Display for DecodeError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for DecodeError {}

impl de::Error for DecodeError {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        Self { name: None, message: message.to_string() }
    }
}

/// What the query string has under one name.
#[derive(Clone, Copy)]
struct Parameter<'a> {
    params: &'a Params,
    name: &'static str,
}

impl Parameter<'_> {
    fn text(&self) -> &str {
        self.params.get(self.name).unwrap_or_default()
    }

    fn parsed<T>(&self, what: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T, DecodeError> {
        parse(self.text()).ok_or_else(|| de::Error::custom(expected(what, self.text())))
    }
}

impl<'de> Deserializer<'de> for Parameter<'_> {
    type Error = DecodeError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DecodeError> {
        visitor.visit_str(self.text())
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DecodeError> {
        if self.text().is_empty() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DecodeError> {
        visitor.visit_bool(!self.text().is_empty() && self.parsed("true or false", parse_flag)?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DecodeError> {
        visitor.visit_u64(self.parsed("a whole number, 0 or more", |text| text.parse().ok())?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DecodeError> {
        visitor.visit_seq(SeqDeserializer::new(self.params.list(self.name)))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, DecodeError> {
        visitor.visit_map(MapDeserializer::new(self.params.iter()))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, DecodeError> {
        match name {
            "Repeated" => visitor.visit_newtype_struct(SeqDeserializer::new(self.params.all(self.name))),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, DecodeError> {
        let choices = match variants {
            [one, other] => format!("{one} or {other}"),
            _ => format!("one of {}", variants.join(", ")),
        };
        let variant = self.parsed(&choices, |text| variants.iter().find(|variant| same_word(text, variant)))?;
        visitor.visit_enum(variant.into_deserializer())
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, DecodeError> {
        visitor.visit_map(FieldsOfStruct { current: self, fields: fields.iter() })
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 f32 f64 char str string bytes byte_buf unit unit_struct tuple tuple_struct
        identifier ignored_any
    }
}

/// Offers a struct each of its fields, whether or not the query string has it.
struct FieldsOfStruct<'a> {
    current: Parameter<'a>,
    fields: std::slice::Iter<'static, &'static str>,
}

impl<'de> MapAccess<'de> for FieldsOfStruct<'_> {
    type Error = DecodeError;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, DecodeError> {
        let Some(name) = self.fields.next() else { return Ok(None) };
        self.current.name = name;
        seed.deserialize(name.into_deserializer()).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, DecodeError> {
        let name = self.current.name;
        seed.deserialize(self.current).map_err(|refusal| DecodeError { name: refusal.name.or(Some(name)), ..refusal })
    }
}

impl<'de> Deserialize<'de> for Params {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(AllParams)
    }
}

struct AllParams;

impl<'de> Visitor<'de> for AllParams {
    type Value = Params;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("parameters")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Params, A::Error> {
        std::iter::from_fn(|| map.next_entry::<String, String>().transpose()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::query::PageParams;

    #[derive(Debug, Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Example {
        paging: PageParams,
        include_retired: bool,
        map_types: Vec<String>,
        columns: Repeated,
    }

    fn decoded(query: &str) -> Result<Example> {
        Params::parse(query)?.decode()
    }

    #[test]
    fn names_are_found_in_any_spelling_and_groups_share_the_query() {
        let example = decoded("include_retired=Yes&MAPTYPES=a,+b,&limit=3&page=&columns=x&columns=y,z").unwrap();
        assert!(example.include_retired);
        assert_eq!(example.map_types, ["a", "b"]);
        assert_eq!((example.paging.limit, example.paging.page), (Some(3), None));
        assert_eq!(example.columns.0, ["x", "y,z"]);
    }

    #[test]
    fn a_bad_value_in_a_group_names_its_own_parameter() {
        let error = decoded("limit=-1").unwrap_err();
        assert_eq!(error.to_string(), r#"limit: Expected a whole number, 0 or more, not "-1"."#);
    }
}
