//! Reads XML element by element, in bounded memory however large an element is.

use std::{
    borrow::Cow,
    io::{BufRead, BufReader, Read, Take},
    str::FromStr,
};

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesRef, BytesStart, Event},
};

use super::stored::TooLong;
use crate::read::{
    error::{MAX_LINE_BYTES, ReadError, refused},
    workbook::faults::{damaged, unreadable},
};

/// The parser keeps the names of all open elements.
const MOST_DEPTH: usize = 200;
const MOST_NAME_BYTES: usize = 1_000;

pub(super) struct Xml<'a> {
    reader: Reader<Take<BufReader<Box<dyn Read + 'a>>>>,
    buffer: Vec<u8>,
    /// How many elements are open.
    depth: usize,
}

pub(super) struct Element {
    tag: BytesStart<'static>,
    depth: usize,
    /// The byte at which its tag starts.
    pub(super) offset: u64,
}

impl Element {
    /// Without its prefix.
    pub(super) fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// A name without a prefix matches whatever prefix the file uses.
    pub(super) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>, ReadError> {
        for attribute in self.tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            if attribute.key.local_name().into_inner() == name || attribute.key.into_inner() == name {
                return attribute.normalized_value(XmlVersion::Implicit1_0).map(Some).map_err(damaged);
            }
        }
        Ok(None)
    }

    /// Empty if it is missing.
    pub(super) fn text(&self, name: &str) -> Result<Cow<'_, str>, ReadError> {
        Ok(self.attribute(name)?.unwrap_or_default())
    }

    pub(super) fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, ReadError> {
        let Some(value) = self.attribute(name)?.filter(|value| !value.is_empty()) else { return Ok(None) };
        let number = value.trim().parse().map_err(|_| damaged(format!("{name} of {} is {value}", self.name())))?;
        Ok(Some(number))
    }

    pub(super) fn flag(&self, name: &str) -> Result<bool, ReadError> {
        Ok(matches!(&*self.text(name)?, "1" | "true"))
    }
}

/// Collects text up to the size of a row.
#[derive(Default)]
pub(super) struct BoundedText {
    bytes: Vec<u8>,
    is_too_long: bool,
}

impl BoundedText {
    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.is_too_long |= self.bytes.len() + bytes.len() > MAX_LINE_BYTES;
        if !self.is_too_long {
            self.bytes.extend_from_slice(bytes);
        }
    }

    pub(super) fn push_spaces(&mut self, count: usize) {
        self.is_too_long |= self.bytes.len().saturating_add(count) > MAX_LINE_BYTES;
        if !self.is_too_long {
            self.bytes.resize(self.bytes.len() + count, b' ');
        }
    }

    pub(super) fn finish(self) -> Result<Result<String, TooLong>, ReadError> {
        if self.is_too_long {
            return Ok(Err(TooLong));
        }
        String::from_utf8(self.bytes).map(Ok).map_err(|_| damaged("a text in it is not UTF-8"))
    }
}

impl<'a> Xml<'a> {
    pub(super) fn new(source: Box<dyn Read + 'a>) -> Self {
        Self { reader: Reader::from_reader(BufReader::new(source).take(0)), buffer: Vec::new(), depth: 0 }
    }

    /// The first element. Call it once, before all else.
    pub(super) fn root(&mut self) -> Result<Element, ReadError> {
        self.advance(0, None)?.ok_or_else(|| damaged("a part of it is empty"))
    }

    /// The next element directly in `parent`. What is unread of the one before is passed over.
    pub(super) fn child(&mut self, parent: &Element) -> Result<Option<Element>, ReadError> {
        while let Some(element) = self.descendant(parent)? {
            if element.depth == parent.depth + 1 {
                return Ok(Some(element));
            }
        }
        Ok(None)
    }

    /// The next element at any depth in `parent`.
    pub(super) fn descendant(&mut self, parent: &Element) -> Result<Option<Element>, ReadError> {
        self.advance(parent.depth, None)
    }

    /// As `descendant`, and adds the text on the way to it.
    pub(super) fn text_to_descendant(
        &mut self,
        parent: &Element,
        text: &mut BoundedText,
    ) -> Result<Option<Element>, ReadError> {
        self.advance(parent.depth, Some(text))
    }

    pub(super) fn read_text(&mut self, element: &Element, text: &mut BoundedText) -> Result<(), ReadError> {
        while self.text_to_descendant(element, text)?.is_some() {}
        Ok(())
    }

    pub(super) fn skip(&mut self, element: &Element) -> Result<(), ReadError> {
        while self.descendant(element)?.is_some() {}
        Ok(())
    }

    /// Reads up to the next element, or until the one at `parent_depth` is closed.
    fn advance(
        &mut self,
        parent_depth: usize,
        mut text: Option<&mut BoundedText>,
    ) -> Result<Option<Element>, ReadError> {
        while self.depth >= parent_depth {
            self.read_plain_text(text.as_deref_mut())?;
            let offset = self.reader.buffer_position();
            self.buffer.clear();
            self.reader.get_mut().set_limit(MAX_LINE_BYTES as u64);
            let event = self.reader.read_event_into(&mut self.buffer);
            if self.reader.get_ref().limit() == 0 {
                return refused(format!("An XML tag in a workbook has at most {} MB.", MAX_LINE_BYTES >> 20));
            }
            match (event.map_err(parser_error)?, text.as_deref_mut()) {
                (Event::Start(tag), _) => {
                    self.depth += 1;
                    if self.depth > MOST_DEPTH || tag.name().into_inner().len() > MOST_NAME_BYTES {
                        return refused("A workbook's XML has at most 200 levels, with names of at most 1,000 bytes.");
                    }
                    return Ok(Some(Element { tag: tag.into_owned(), depth: self.depth, offset }));
                }
                (Event::Empty(tag), _) => {
                    return Ok(Some(Element { tag: tag.into_owned(), depth: self.depth + 1, offset }));
                }
                (Event::End(_), _) => self.depth = self.depth.saturating_sub(1),
                (Event::CData(data), Some(text)) => text.push(data.as_bytes()),
                (Event::GeneralRef(reference), Some(text)) => push_reference(&reference, text)?,
                (Event::Eof, _) if self.depth > 0 => return Err(damaged("a part of it is cut short")),
                (Event::Eof, _) => break,
                _ => {}
            }
        }
        Ok(None)
    }

    /// Takes the text up to the next markup away from the parser, which would hold all of it in memory.
    fn read_plain_text(&mut self, mut text: Option<&mut BoundedText>) -> Result<(), ReadError> {
        self.reader.get_mut().set_limit(u64::MAX);
        let mut stream = self.reader.stream();
        loop {
            let available = stream.fill_buf().map_err(unreadable)?;
            let length = available.iter().position(|byte| matches!(byte, b'<' | b'&')).unwrap_or(available.len());
            if length == 0 {
                return Ok(());
            }
            if let Some(text) = &mut text {
                text.push(&available[..length]);
            }
            stream.consume(length);
        }
    }
}

fn parser_error(error: quick_xml::Error) -> ReadError {
    match error {
        quick_xml::Error::Io(shared) => std::sync::Arc::try_unwrap(shared).map_or_else(damaged, unreadable),
        other => damaged(other),
    }
}

fn push_reference(reference: &BytesRef, text: &mut BoundedText) -> Result<(), ReadError> {
    if let Some(character) = reference.resolve_char_ref().map_err(damaged)? {
        text.push(character.encode_utf8(&mut [0; 4]).as_bytes());
        return Ok(());
    }
    let name: &str = reference;
    let replacement = resolve_predefined_entity(name).ok_or_else(|| damaged(format!("&{name}; has no meaning")))?;
    text.push(replacement.as_bytes());
    Ok(())
}
