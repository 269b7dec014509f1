//! JSON objects one after another, on a line each or pretty-printed, or in a list. A broken one fails alone.

use std::io::BufRead;

use serde_json::Value;
use termvault_model::{input::depth, limits};

use super::{BadLine, Emit, Format, Line, MAX_LINE_BYTES, ReadError, Summary, too_long};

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
    previous: u8,
    /// `None` until the first character tells.
    is_list: Option<bool>,
    is_list_closed: bool,
}

fn is_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

impl Scanner {
    /// Takes one byte, and returns a value if one ended at it or before it.
    fn push(&mut self, byte: u8) -> Option<Line> {
        let previous = std::mem::replace(&mut self.previous, byte);
        self.line_breaks += u64::from(byte == b'\r' || (byte == b'\n' && previous != b'\r'));
        let is_list = self.is_list == Some(true);
        let ends_before = match byte {
            _ if self.text.is_empty() => false,
            b'\n' | b'\r' => self.depth == 0 || (self.in_string && self.is_compact),
            b'{' if is_break(previous) => self.is_compact || !self.expects_value(),
            b',' | b']' => is_list && self.depth == 0 && !self.in_string,
            _ => false,
        };
        let ended = ends_before.then(|| self.finish());
        if self.text.is_empty() {
            self.open(byte);
            return ended;
        }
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
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' => {
                self.depth -= 1;
                return (self.depth == 0).then(|| self.finish());
            }
            _ => {}
        }
        None
    }

    /// Takes at once the bytes that only go on with a string, which most bytes do. Returns how many there were.
    fn push_plain(&mut self, bytes: &[u8]) -> usize {
        if !self.in_string || self.escaped || !self.is_compact || self.text.is_empty() {
            return 0;
        }
        let plain = bytes.iter().position(|byte| matches!(byte, b'"' | b'\\' | b'\n' | b'\r')).unwrap_or(bytes.len());
        if self.text.len() <= MAX_LINE_BYTES {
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
        let is_first = self.is_list.is_none();
        if *self.is_list.get_or_insert(byte == b'[') && (is_first || byte == b']') {
            self.is_list_closed = byte == b']';
            return;
        }
        let opens = byte == b'{' || (byte == b'[' && self.is_list == Some(true));
        (self.depth, self.in_string, self.escaped, self.is_compact) = (opens.into(), byte == b'"', false, false);
        self.first_line = self.line_breaks + 1;
        self.text.push(byte);
    }

    fn finish(&mut self) -> Line {
        self.items += 1;
        let value = parse(&self.text).map_err(BadLine::from);
        self.text.clear();
        Line { number: if self.is_list == Some(true) { self.items } else { self.first_line }, value }
    }
}

fn parse(text: &[u8]) -> Result<termvault_model::input::Object, String> {
    let too_deep = || format!("JSON may nest at most {} levels deep.", limits::NESTING);
    match serde_json::from_slice(text) {
        _ if text.len() > MAX_LINE_BYTES => Err(too_long()),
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
    let (mut scanner, mut summary) = (Scanner::default(), Summary::new(Format::Json, Vec::new()));
    while let piece @ [_, ..] = text.fill_buf()? {
        let mut rest = piece;
        while let [byte, after @ ..] = rest {
            if scanner.push(*byte).is_some_and(|line| emit(line).is_break()) {
                return Ok(summary);
            }
            rest = &after[scanner.push_plain(after)..];
        }
        let length = piece.len();
        text.consume(length);
    }
    if !scanner.text.is_empty() {
        _ = emit(scanner.finish());
    }
    if scanner.is_list == Some(true) && !scanner.is_list_closed {
        summary.warnings.push("The list has no closing bracket. The file may have been cut short.".into());
    }
    Ok(summary)
}
