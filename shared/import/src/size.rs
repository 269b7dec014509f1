//! What a line takes in memory. Its length does not tell: parsed, `0,` takes fifty times its two bytes.

use serde_json::Value;
use termvault_model::input::Object;

use crate::read::lines::Line;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    /// Keys and values, at any depth.
    pub(crate) values: usize,
    /// Those values that stand in a list. Each may become a name, a mapping or a reference.
    pub(crate) list_items: usize,
    pub(crate) text_bytes: usize,
}

impl Size {
    pub(crate) fn of_line(line: &Line) -> Self {
        match &line.value {
            Ok(object) => Self::of_object(object),
            Err(bad) => {
                let text_bytes = bad.kind.iter().chain(&bad.id).chain([&bad.message]).map(String::len).sum();
                Self { text_bytes, ..Self::default() }
            }
        }
    }

    pub(crate) fn of_object(object: &Object) -> Self {
        let mut size = Self::default();
        size.add_object(object);
        size
    }

    pub(crate) fn add_value(&mut self, value: &Value) {
        self.values += 1;
        match value {
            Value::String(text) => self.text_bytes += text.len(),
            Value::Number(number) => self.text_bytes += number.as_str().len(),
            Value::Array(items) => {
                self.list_items += items.len();
                items.iter().for_each(|item| self.add_value(item));
            }
            Value::Object(object) => self.add_object(object),
            Value::Null | Value::Bool(_) => {}
        }
    }

    pub(crate) fn add_object(&mut self, object: &Object) {
        for (key, value) in object {
            self.values += 1;
            self.text_bytes += key.len();
            self.add_value(value);
        }
    }

    /// Roughly.
    pub(crate) fn memory(self) -> usize {
        self.values * size_of::<Value>() + self.text_bytes
    }
}

/// Whether a key or a value follows this byte of JSON, unless it stands in a string.
pub(crate) fn precedes_value(byte: u8) -> bool {
    matches!(byte, b',' | b':' | b'[' | b'{')
}

/// The keys and values of a JSON text, without building them. An empty list or object counts twice.
pub(crate) fn count_values(json: &[u8]) -> usize {
    let mut values = 0;
    let mut in_string = false;
    let mut bytes = json.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            _ => values += usize::from(!in_string && precedes_value(*byte)),
        }
    }
    values
}
