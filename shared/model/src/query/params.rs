//! A query string as it was sent. Names are found in camelCase and in snake_case.

use crate::{Error, Result, input::same_word, limits};

#[derive(Clone, Debug, Default)]
pub struct Params(Vec<(String, String)>);

impl FromIterator<(String, String)> for Params {
    fn from_iter<I: IntoIterator<Item = (String, String)>>(pairs: I) -> Self {
        Self(pairs.into_iter().collect())
    }
}

impl Params {
    pub fn parse(query: &str) -> Result<Self> {
        if query.len() > limits::QUERY_STRING_BYTES {
            let message = format!("A query string has at most {} bytes.", limits::QUERY_STRING_BYTES);
            return Err(Error::invalid("detail", message));
        }
        Ok(form_urlencoded::parse(query.as_bytes()).into_owned().collect())
    }

    /// The parameters that have a value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.trim())).filter(|(_, value)| !value.is_empty())
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.all(name).last()
    }

    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.iter().filter(move |(own, _)| same_word(own, name)).map(|(_, value)| value)
    }

    /// A copy in which `name` has this value, or none.
    pub fn with(&self, name: &str, value: Option<String>) -> Self {
        let others = self.0.iter().filter(|(own, _)| !same_word(own, name)).cloned();
        others.chain(value.map(|value| (name.to_owned(), value))).collect()
    }

    pub fn encoded(&self) -> String {
        form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish()
    }

    pub(super) fn list(&self, name: &str) -> impl Iterator<Item = &str> {
        self.get(name).into_iter().flat_map(|text| text.split(',')).map(str::trim).filter(|item| !item.is_empty())
    }
}
