//! Finds a key that comes twice in one object, of which a parser silently keeps the last.

use std::{cell::Cell, fmt};

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use termvault_model::input::Object;

/// The keys at any depth. If the text had more, one came twice.
pub(super) fn count_keys(object: &Object) -> usize {
    object.len() + object.values().map(count_keys_in).sum::<usize>()
}

fn count_keys_in(value: &Value) -> usize {
    match value {
        Value::Object(object) => count_keys(object),
        Value::Array(items) => items.iter().map(count_keys_in).sum(),
        _ => 0,
    }
}

/// A key that one object gives twice, with different values.
pub(super) fn conflicting_key(json: &[u8]) -> Option<String> {
    let found = Cell::new(None);
    KeyWatcher(&found).deserialize(&mut serde_json::Deserializer::from_slice(json)).ok()?;
    found.take()
}

/// Builds values only to compare them, and notes a key whose values differ.
#[derive(Clone, Copy)]
struct KeyWatcher<'a>(&'a Cell<Option<String>>);

impl<'de> DeserializeSeed<'de> for KeyWatcher<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for KeyWatcher<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(flag.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self)? {
            items.push(item);
        }
        Ok(items.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let mut object = Object::new();
        while let Some(key) = map.next_key::<String>()? {
            let value = map.next_value_seed(self)?;
            if object.get(&key).is_some_and(|earlier| *earlier != value) {
                self.0.set(Some(key.clone()));
            }
            object.insert(key, value);
        }
        Ok(object.into())
    }
}
