//! Reads an export's JSON as a stream, one item at a time.

use std::{
    cell::Cell,
    fmt,
    io::{self, BufReader, Read},
};

use serde::de::{DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};
use termvault_model::{Text, input::Object};

use super::{
    fields::{List, Use, is_blank},
    spool::Spool,
};
use crate::read::{MAX_EXPORT_BYTES, MAX_LINE_BYTES, export_too_large, too_long};

/// A concept, mapping or reference, less its derived fields.
#[derive(Default)]
pub(super) struct RawItem {
    pub(super) stored: Object,
    pub(super) consulted: Object,
    /// The names of the unknown fields that are not blank.
    pub(super) unknown: Vec<Text>,
}

pub(super) fn read_into(text: impl Read, spool: &mut Spool) -> serde_json::Result<()> {
    let taken = Cell::new(0);
    let metered = Metered { text, of_item: &taken, of_all: 0 };
    let mut json = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, metered));
    json.deserialize_map(ExportReader { spool, taken: &taken })?;
    json.end()
}

/// Fails once one item has taken more than a line may, or all more than an export may.
struct Metered<'a, R> {
    text: R,
    of_item: &'a Cell<usize>,
    of_all: u64,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.text.read(buffer)?;
        self.of_item.set(self.of_item.get() + length);
        self.of_all += length as u64;
        if self.of_item.get() > MAX_LINE_BYTES {
            return Err(io::Error::other(too_long()));
        }
        if self.of_all > MAX_EXPORT_BYTES {
            return Err(io::Error::other(export_too_large()));
        }
        Ok(length)
    }
}

struct ExportReader<'a> {
    spool: &'a mut Spool,
    taken: &'a Cell<usize>,
}

impl<'de> Visitor<'de> for ExportReader<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an export")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            match List::ALL.into_iter().find(|list| list.field() == key) {
                Some(list) => map.next_value_seed(ListReader { spool: self.spool, taken: self.taken, list })?,
                None => drop(self.spool.fields.insert(key, map.next_value()?)),
            }
        }
        Ok(())
    }
}

struct ListReader<'a> {
    spool: &'a mut Spool,
    taken: &'a Cell<usize>,
    list: List,
}

impl<'de> DeserializeSeed<'de> for ListReader<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for ListReader<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a list of {}", self.list.field())
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.spool.has_lists = true;
        while let Some(item) = items.next_element_seed(ItemReader(self.list))? {
            self.taken.set(0);
            self.spool.add(self.list, item).map_err(A::Error::custom)?;
        }
        Ok(())
    }
}

/// Most of an export is derived fields, which this skips without building them.
struct ItemReader(List);

impl<'de> DeserializeSeed<'de> for ItemReader {
    type Value = RawItem;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<RawItem, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for ItemReader {
    type Value = RawItem;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "an object in the list of {}", self.0.field())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<RawItem, A::Error> {
        let mut item = RawItem { stored: Object::with_capacity(20), ..RawItem::default() };
        while let Some(key) = map.next_key::<Text>()? {
            match self.0.use_of(&key) {
                Use::Stored => drop(item.stored.insert(key.into(), map.next_value()?)),
                Use::Consulted => drop(item.consulted.insert(key.into(), map.next_value()?)),
                Use::Derived => _ = map.next_value::<IgnoredAny>()?,
                Use::Unknown => item.unknown.extend((!is_blank(&map.next_value()?)).then_some(key)),
            }
        }
        Ok(item)
    }
}
