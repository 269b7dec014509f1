//! A submission as one JSON object: `data`, `file_url` or `upload`, with options beside it.
//!
//! Its values stay text, since a tree of them would take a hundred times the memory.

use std::{
    fmt,
    fs::File,
    io::{BufReader, Read},
};

use serde::{
    Deserialize, Deserializer,
    de::{Error as _, IgnoredAny, MapAccess, Visitor},
};
use serde_json::value::RawValue;

/// An envelope is held in memory, unlike a file.
pub(super) const MOST_BYTES: u64 = 32 << 20;
/// An object with more keys is a line or an export.
const MOST_KEYS: usize = 1000;

pub(super) struct Envelope(Vec<(String, Box<RawValue>)>);

struct EnvelopeVisitor;

impl<'de> Visitor<'de> for EnvelopeVisitor {
    type Value = Envelope;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Envelope, A::Error> {
        let mut fields = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            if key == "type" || fields.len() == MOST_KEYS {
                return Err(A::Error::custom("This is a line, and no envelope."));
            }
            fields.push((key, map.next_value()?));
        }
        Ok(Envelope(fields))
    }
}

impl<'de> Deserialize<'de> for Envelope {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(EnvelopeVisitor)
    }
}

impl Envelope {
    /// `None` if the file is anything but one envelope.
    pub(super) fn read(file: &File) -> Option<Self> {
        let envelope: Self = serde_json::from_reader(BufReader::new(file)).ok()?;
        let names_a_file = envelope.0.iter().any(|(key, _)| ["data", "file_url", "upload"].contains(&key.as_str()));
        (names_a_file || envelope.0.is_empty()).then_some(envelope)
    }

    /// Whether the file's first value goes on past `MOST_BYTES`. In JSON Lines it ends long before.
    pub(super) fn may_be_cut(file: &File) -> bool {
        IgnoredAny::deserialize(&mut serde_json::Deserializer::from_reader(BufReader::new(file.take(MOST_BYTES))))
            .is_err()
    }

    /// Each field that is not `null`, with the text of its string or else with its JSON.
    pub(super) fn into_fields(self) -> impl Iterator<Item = (String, String)> {
        let text =
            |value: Box<RawValue>| serde_json::from_str(value.get()).unwrap_or_else(|_| Box::<str>::from(value).into());
        self.0.into_iter().filter(|(_, value)| value.get() != "null").map(move |(key, value)| (key, text(value)))
    }
}
