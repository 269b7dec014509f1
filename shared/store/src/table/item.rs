//! The one shape that every item has, and the writes and ranges that name items.

use std::collections::HashMap;

use aws_sdk_dynamodb::{primitives::Blob, types::AttributeValue};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use termvault_model::{Error, Result, Time};

pub(super) type Attributes = HashMap<String, AttributeValue>;

/// Writes are billed by the kilobyte, so smaller text gains nothing from compression.
const COMPRESS_ABOVE: usize = 900;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key {
    pub pk: String,
    pub sk: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Data {
    Text(String),
    Lz4(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Item {
    pub key: Key,
    data: Data,
    /// What conditions compare. Each write of a contested item gives it a new, random one.
    pub tag: Option<String>,
    /// In Unix seconds. From then on the item counts as absent, although DynamoDB may take days to remove it.
    pub expires: Option<i64>,
}

/// What must be true of an item for a write to go through.
#[derive(Clone, Debug)]
pub enum Expect {
    Anything,
    Absent,
    Tag(String),
}

#[derive(Clone, Debug)]
pub enum Write {
    Put(Item, Expect),
    Delete(Key, Expect),
    /// Changes nothing, but holds the transaction to the condition.
    Check(Key, Expect),
}

/// Items of one partition, in the order of their sort keys.
#[derive(Clone, Debug)]
pub struct Range {
    pub(super) pk: String,
    pub(super) between: Option<(String, String)>,
    pub(super) reversed: bool,
    pub(super) limit: Option<usize>,
}

impl Key {
    pub(super) fn attributes(&self) -> Attributes {
        HashMap::from([
            ("pk".into(), AttributeValue::S(self.pk.clone())),
            ("sk".into(), AttributeValue::S(self.sk.clone())),
        ])
    }

    pub(super) fn take(attributes: &mut Attributes) -> Result<Self> {
        match (attributes.remove("pk"), attributes.remove("sk")) {
            (Some(AttributeValue::S(pk)), Some(AttributeValue::S(sk))) => Ok(Self { pk, sk }),
            _ => Err(Error::internal("The table is not Termvault's: its keys are not the strings pk and sk.")),
        }
    }

    pub(crate) fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::internal(format!("The stored item {} / {} cannot be read: {cause}", self.pk, self.sk))
    }
}

impl Item {
    /// An item that holds `value` as JSON.
    pub fn new(key: Key, value: &impl Serialize) -> Result<Self> {
        Ok(Self::from_text(key, serde_json::to_string(value).map_err(Error::internal)?))
    }

    pub fn from_text(key: Key, text: String) -> Self {
        let packed = (text.len() > COMPRESS_ABOVE).then(|| lz4_flex::compress_prepend_size(text.as_bytes()));
        let data = packed.filter(|packed| packed.len() < text.len()).map_or(Data::Text(text), Data::Lz4);
        Self { key, data, tag: None, expires: None }
    }

    pub fn with_tag(self, tag: &str) -> Self {
        Self { tag: Some(tag.into()), ..self }
    }

    pub fn with_new_tag(self) -> Self {
        Self { tag: Some(crate::random_token()), ..self }
    }

    pub fn expiring(self, at: Time) -> Self {
        Self { expires: Some(at.unix_seconds()), ..self }
    }

    pub fn text(&self) -> Result<std::borrow::Cow<'_, str>> {
        match &self.data {
            Data::Text(text) => Ok(text.into()),
            Data::Lz4(packed) => {
                let bytes = lz4_flex::decompress_size_prepended(packed).map_err(|error| self.key.damaged(error))?;
                Ok(String::from_utf8(bytes).map_err(|error| self.key.damaged(error))?.into())
            }
        }
    }

    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_str(&self.text()?).map_err(|error| self.key.damaged(error))
    }

    /// Its size as DynamoDB counts it.
    pub fn size(&self) -> usize {
        let data = match &self.data {
            Data::Text(text) => text.len(),
            Data::Lz4(packed) => packed.len(),
        };
        let tag = self.tag.as_ref().map_or(0, |tag| 3 + tag.len());
        let expires = self.expires.map_or(0, |_| 13);
        8 + self.key.pk.len() + self.key.sk.len() + data + tag + expires
    }

    pub fn is_expired(&self) -> bool {
        self.expires.is_some_and(|expires| expires <= Time::now().unix_seconds())
    }

    pub(super) fn attributes(&self) -> Attributes {
        let mut attributes = self.key.attributes();
        let data = match &self.data {
            Data::Text(text) => AttributeValue::S(text.clone()),
            Data::Lz4(packed) => AttributeValue::B(Blob::new(packed.clone())),
        };
        attributes.insert("data".into(), data);
        attributes.extend(self.tag.clone().map(|tag| ("tag".into(), AttributeValue::S(tag))));
        attributes.extend(self.expires.map(|at| ("expires".into(), AttributeValue::N(at.to_string()))));
        attributes
    }

    pub(super) fn from_attributes(mut attributes: Attributes) -> Result<Self> {
        let key = Key::take(&mut attributes)?;
        let data = match attributes.remove("data") {
            Some(AttributeValue::S(text)) => Data::Text(text),
            Some(AttributeValue::B(packed)) => Data::Lz4(packed.into_inner()),
            _ => return Err(key.damaged("it has no data")),
        };
        let tag = attributes.get("tag").and_then(|tag| tag.as_s().ok().cloned());
        let expires = attributes.get("expires").and_then(|at| at.as_n().ok()?.parse().ok());
        Ok(Self { key, data, tag, expires })
    }
}

impl Expect {
    /// That the item is as it was read: absent, or with the same tag.
    pub fn unchanged(read: Option<&Item>) -> Self {
        Self::tag_or_absent(read.and_then(|item| item.tag.as_deref()))
    }

    pub fn tag_or_absent(tag: Option<&str>) -> Self {
        tag.map_or(Self::Absent, |tag| Self::Tag(tag.into()))
    }

    pub(super) fn expression(&self) -> (Option<String>, Option<Attributes>) {
        let (text, value) = match self {
            Self::Anything => return (None, None),
            Self::Absent => {
                ("attribute_not_exists(pk) OR expires <= :v", AttributeValue::N(Time::now().unix_seconds().to_string()))
            }
            Self::Tag(tag) => ("tag = :v", AttributeValue::S(tag.clone())),
        };
        (Some(text.into()), Some(HashMap::from([(":v".into(), value)])))
    }
}

impl Write {
    pub fn put(item: Item) -> Self {
        Self::Put(item, Expect::Anything)
    }

    pub fn delete(key: Key) -> Self {
        Self::Delete(key, Expect::Anything)
    }

    pub fn key(&self) -> &Key {
        match self {
            Self::Put(Item { key, .. }, _) | Self::Delete(key, _) | Self::Check(key, _) => key,
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Put(item, _) => item.size(),
            Self::Delete(key, _) | Self::Check(key, _) => 4 + key.pk.len() + key.sk.len(),
        }
    }

    /// The write units that it takes outside a transaction. Within one it takes twice as many.
    pub(super) fn units(&self) -> usize {
        self.size().div_ceil(1024)
    }
}

impl Range {
    pub(crate) fn partition(pk: String) -> Self {
        Self { pk, between: None, reversed: false, limit: None }
    }

    /// Both ends are included.
    pub(crate) fn between(first: Key, last: Key) -> Self {
        Self { between: Some((first.sk, last.sk)), ..Self::partition(first.pk) }
    }

    pub(crate) fn prefixed(prefix: Key) -> Self {
        Self { between: Some((prefix.sk.clone(), prefix.sk + "\u{10ffff}")), ..Self::partition(prefix.pk) }
    }

    pub fn reversed(self) -> Self {
        Self { reversed: true, ..self }
    }

    pub fn limit(self, limit: usize) -> Self {
        Self { limit: Some(limit), ..self }
    }
}
