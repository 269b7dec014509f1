//! Reads an export's JSON as a stream, one item at a time.

use std::{
    cell::Cell,
    fmt,
    io::{self, BufReader, Read, Write},
};

use serde::de::{DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};
use termvault_model::{Text, input::Object};

use super::{
    fields::{ExportList, Use},
    spool::ExportSpool,
};
use crate::{
    line::is_blank,
    read::{
        error::{
            MAX_EXPORT_BYTES, MAX_LINE_BYTES, MAX_LINE_VALUES, ReadError, export_too_large, too_long, too_many_values,
        },
        export::spool::RawItem,
    },
    size::{Size, precedes_value},
};

/// What has been read since the last item ended.
#[derive(Clone, Copy, Default)]
struct ItemSize {
    bytes: usize,
    /// An upper bound, since separators within strings count too. Telling them apart would slow every export down.
    values: usize,
}

/// `None` if the text is no export.
pub(super) fn spool_from(text: impl Read) -> Result<Option<ExportSpool>, ReadError> {
    let mut spool = ExportSpool::default();
    let outcome = read_into(text, &mut spool);
    let is_repo = ["Source", "Collection"].contains(&spool.text("type").trim_end_matches("Version").trim_end());
    if !spool.has_lists || !is_repo {
        return Ok(None);
    }
    outcome.map_err(|error| ReadError::Refused(format!("The export cannot be read: {error}.")))?;
    spool.file.as_mut().map(Write::flush).transpose()?;
    Ok(Some(spool))
}

fn read_into(text: impl Read, spool: &mut ExportSpool) -> serde_json::Result<()> {
    let taken = Cell::default();
    let metered = Metered { text, of_item: &taken, of_all: 0 };
    let mut json = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, metered));
    json.deserialize_map(ExportReader { spool, taken: &taken })?;
    json.end()
}

fn check(bytes: usize, values: usize) -> Result<(), String> {
    if bytes > MAX_LINE_BYTES {
        return Err(too_long());
    }
    if values > MAX_LINE_VALUES {
        return Err(too_many_values());
    }
    Ok(())
}

/// Fails once one item has taken more than a line may, or all more than an export may.
struct Metered<'a, R> {
    text: R,
    of_item: &'a Cell<ItemSize>,
    of_all: u64,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.text.read(buffer)?;
        let mut taken = self.of_item.get();
        taken.bytes += length;
        taken.values += buffer[..length].iter().filter(|byte| precedes_value(**byte)).count();
        self.of_item.set(taken);
        self.of_all += length as u64;
        check(taken.bytes, taken.values).map_err(io::Error::other)?;
        if self.of_all > MAX_EXPORT_BYTES {
            return Err(io::Error::other(export_too_large()));
        }
        Ok(length)
    }
}

struct ExportReader<'a> {
    spool: &'a mut ExportSpool,
    taken: &'a Cell<ItemSize>,
}

impl<'de> Visitor<'de> for ExportReader<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an export")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        // The fields on both sides of the lists make one line.
        let mut own = Size::default();
        while let Some(key) = map.next_key::<String>()? {
            match ExportList::ALL.into_iter().find(|list| list.field() == key) {
                Some(list) => map.next_value_seed(ListReader { spool: self.spool, taken: self.taken, list })?,
                None => {
                    let value = map.next_value()?;
                    own.text_bytes += key.len();
                    own.add_value(&value);
                    check(own.text_bytes, own.values).map_err(A::Error::custom)?;
                    self.spool.fields.insert(key, value);
                }
            }
        }
        Ok(())
    }
}

struct ListReader<'a> {
    spool: &'a mut ExportSpool,
    taken: &'a Cell<ItemSize>,
    list: ExportList,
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
            self.taken.take();
            self.spool.add(self.list, item).map_err(A::Error::custom)?;
        }
        Ok(())
    }
}

/// Most of an export is derived fields, which this skips without building them.
struct ItemReader(ExportList);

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
