//! JSON objects one after another, on a line each or pretty-printed, or in a list. A broken one fails alone.

mod repeated_keys;

use std::io::BufRead;

use serde::de::IgnoredAny;
use serde_json::Value;
use termvault_model::{
    input::{depth, quoted},
    limits,
};

use self::repeated_keys::{conflicting_key, count_keys};
use crate::{
    notes::Notes,
    read::{
        error::{MAX_LINE_BYTES, MAX_LINE_VALUES, ReadError, too_long, too_many_values},
        lines::{BadLine, Emit, Format, Line, Summary},
    },
    size::count_values,
};

/// Finds where each value ends, without parsing it.
#[derive(Default)]
struct Scanner {
    /// The value so far. It stops growing past the limit.
    text: Vec<u8>,
    first_line: u64,
    line_breaks: u64,
    items: u64,
    depth: usize,
    in_string: bool,
    escaped: bool,
    /// Whether the value's first line holds more than its opening brace.
    is_compact: bool,
    /// Whether a later line of a compact value starts with a brace. That is either a nested object, or the next value
    /// after a line that is cut short. Only the value's end tells which.
    is_wrapped: bool,
    is_rereading: bool,
    /// How many keys the value has in the file, at any depth.
    keys: usize,
    previous: u8,
    /// `None` until the first character tells.
    is_list: Option<bool>,
    is_list_closed: bool,
    /// Whether no more lines are wanted.
    is_stopped: bool,
    notes: Notes,
}

fn is_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

impl Scanner {
    /// Takes one byte, and hands on the values that ended at it or before it.
    fn push(&mut self, byte: u8, emit: Emit) {
        while self.ends_before(byte) {
            self.finish(emit);
        }
        let previous = std::mem::replace(&mut self.previous, byte);
        self.line_breaks += u64::from(byte == b'\r' || (byte == b'\n' && previous != b'\r'));
        if self.text.is_empty() {
            return self.open(byte);
        }
        self.is_wrapped |= byte == b'{' && is_break(previous) && self.is_compact;
        self.is_compact |= self.first_line == self.line_breaks + 1 && !byte.is_ascii_whitespace();
        if self.text.len() <= MAX_LINE_BYTES {
            self.text.push(byte);
        }
        match byte {
            b'\n' | b'\r' => (self.in_string, self.escaped) = (false, false),
            _ if self.escaped => self.escaped = false,
            b'\\' => self.escaped = self.in_string,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string || self.depth == 0 => {}
            b':' => self.keys += 1,
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' => {
                self.depth -= 1;
                if self.depth == 0 {
                    self.finish(emit);
                }
            }
            _ => {}
        }
    }

    fn ends_before(&self, byte: u8) -> bool {
        let is_too_long = self.text.len() > MAX_LINE_BYTES;
        match byte {
            _ if self.text.is_empty() => false,
            _ if is_too_long && self.is_wrapped => true,
            b'\n' | b'\r' => self.depth == 0 || (self.in_string && self.is_compact),
            b'{' if is_break(self.previous) => {
                !self.expects_value() || (self.is_compact && (self.is_rereading || is_too_long))
            }
            b',' | b']' => self.is_list == Some(true) && self.depth == 0 && !self.in_string,
            _ => false,
        }
    }

    /// Takes at once the bytes that only go on with a string, which most bytes do. Returns how many there were.
    fn push_plain(&mut self, bytes: &[u8]) -> usize {
        if !self.in_string || self.escaped || !self.is_compact || self.text.is_empty() {
            return 0;
        }
        let plain = bytes.iter().position(|byte| matches!(byte, b'"' | b'\\' | b'\n' | b'\r')).unwrap_or(bytes.len());
        if self.text.len() <= MAX_LINE_BYTES || self.is_wrapped {
            self.text.extend_from_slice(&bytes[..plain]);
        }
        plain
    }

    fn expects_value(&self) -> bool {
        self.text.trim_ascii_end().last().is_some_and(|last| b"[,:".contains(last))
    }

    /// Starts a value, unless the byte only stands between values.
    fn open(&mut self, byte: u8) {
        // Files that were joined have a byte-order mark in their middle, and DOS ends a file with 0x1a.
        if byte.is_ascii_whitespace() || b",\xef\xbb\xbf\x1a".contains(&byte) {
            return;
        }
        let starts_list = self.is_list.is_none() || (self.is_list_closed && byte == b'[');
        if *self.is_list.get_or_insert(byte == b'[') && (starts_list || byte == b']') {
            self.is_list_closed = byte == b']';
            return;
        }
        let opens = byte == b'{' || (byte == b'[' && self.is_list == Some(true));
        (self.depth, self.in_string, self.escaped, self.is_compact) = (opens.into(), byte == b'"', false, false);
        self.keys = 0;
        self.first_line = self.line_breaks + 1;
        self.text.push(byte);
    }

    fn finish(&mut self, emit: Emit) {
        if std::mem::take(&mut self.is_wrapped) && serde_json::from_slice::<IgnoredAny>(&self.text).is_err() {
            return self.reread_as_lines(emit);
        }
        self.items += 1;
        let number = if self.is_list == Some(true) { self.items } else { self.first_line };
        let value = parse(&self.text).map_err(BadLine::from);
        if value.as_ref().is_ok_and(|object| count_keys(object) < self.keys)
            && let Some(key) = conflicting_key(&self.text)
        {
            let headline = "A key comes twice in one object with different values, and the last wins";
            self.notes.add(headline, || format!("{} in line {number}", quoted(&key)));
        }
        self.text.clear();
        self.is_stopped = self.is_stopped || emit(Line { number, value }).is_break();
    }

    /// What seemed to be one wrapped value was a line that is cut short, and the lines after it. No byte is read more
    /// than twice, since no value counts as wrapped meanwhile.
    fn reread_as_lines(&mut self, emit: Emit) {
        self.line_breaks = self.first_line - 1;
        self.is_rereading = true;
        std::mem::take(&mut self.text).into_iter().for_each(|byte| self.push(byte, emit));
        self.is_rereading = false;
    }
}

fn parse(text: &[u8]) -> Result<termvault_model::input::Object, String> {
    let too_deep = || format!("JSON may nest at most {} levels deep.", limits::NESTING);
    if text.len() > MAX_LINE_BYTES {
        return Err(too_long());
    }
    if text.len() > MAX_LINE_VALUES && count_values(text) > MAX_LINE_VALUES {
        return Err(too_many_values());
    }
    match serde_json::from_slice(text) {
        Ok(value) if depth(&value) > limits::NESTING => Err(too_deep()),
        Ok(Value::Object(object)) => Ok(object),
        Ok(_) => Err("A line must be a JSON object.".into()),
        Err(_) if str::from_utf8(text).is_err() => Err("This line is not UTF-8, as the rest of the file is.".into()),
        Err(error) if error.to_string().starts_with("recursion limit") => Err(too_deep()),
        Err(error) => {
            Err(format!("This is not valid JSON: {}.", error.to_string().replace("at line 1 column", "at column")))
        }
    }
}

pub(super) fn read(mut text: impl BufRead, emit: Emit) -> Result<Summary, ReadError> {
    let mut scanner = Scanner::default();
    let mut summary = Summary::new(Format::Json, Vec::new());
    while let piece @ [_, ..] = text.fill_buf()? {
        let mut rest = piece;
        while let [byte, after @ ..] = rest {
            scanner.push(*byte, emit);
            if scanner.is_stopped {
                return Ok(summary);
            }
            rest = &after[scanner.push_plain(after)..];
        }
        let length = piece.len();
        text.consume(length);
    }
    while !scanner.text.is_empty() {
        scanner.finish(emit);
    }
    if scanner.is_list == Some(true) && !scanner.is_list_closed {
        summary.warnings.push("The list has no closing bracket. The file may have been cut short.".into());
    }
    summary.warnings.extend(scanner.notes.into_warnings());
    Ok(summary)
}
