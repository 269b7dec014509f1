//! Reads loosely typed JSON into typed fields, and collects every field's error.

use std::{cell::RefCell, collections::BTreeSet};

use serde_json::{Map, Value};

use crate::{Code, Error, ErrorKind, Mnemonic, Result, Text, VersionId, limits};

pub type Object = Map<String, Value>;

/// A field of a partial update: absent, cleared, or set.
pub type Nullable<T> = Option<Option<T>>;

/// Sets `target` if the update names the field.
pub fn assign<T: Clone>(target: &mut T, given: &Option<T>) {
    if let Some(value) = given {
        target.clone_from(value);
    }
}

/// A user's text for an error message: quoted, and cut short.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

fn described(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Array(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        other => other.to_string().chars().take(80).collect(),
    }
}

/// Lower case letters and digits only, so that `Fully Specified` equals `FULLY_SPECIFIED`.
pub fn same_word(text: &str, word: &str) -> bool {
    let letters = |text| str::chars(text).filter(|c| !matches!(c, ' ' | '-' | '_')).map(|c| c.to_ascii_lowercase());
    letters(text).eq(letters(word))
}

fn too_deep() -> Error {
    Error::invalid("detail", format!("JSON may nest at most {} levels deep.", limits::NESTING))
}

/// Refuses JSON text that holds more than `most` values, without parsing it.
pub fn check_value_count(json: &[u8], most: usize) -> Result<()> {
    if json.len() <= most {
        return Ok(());
    }
    let mut count = 1;
    let mut depth = 0_usize;
    let mut is_in_string = false;
    let mut bytes = json.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' if is_in_string => _ = bytes.next(),
            b'"' => is_in_string = !is_in_string,
            _ if is_in_string => {}
            b',' => count += 1,
            b'[' | b'{' => {
                count += 1;
                depth += 1;
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING {
            return Err(too_deep());
        }
    }
    if count <= most {
        return Ok(());
    }
    Err(Error::new(ErrorKind::TooLarge, format!("This JSON holds {count} values, and the limit is {most}.")))
}

/// Parses a request body, within the limits on its nesting and on its number of values.
pub fn parse_json(bytes: &[u8]) -> Result<Value> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    check_value_count(bytes, limits::JSON_VALUES)?;
    match serde_json::from_slice(bytes) {
        Ok(value) if depth(&value) > limits::NESTING => Err(too_deep()),
        Ok(value) => Ok(value),
        Err(error) if error.to_string().starts_with("recursion limit") => Err(too_deep()),
        Err(error) => Err(Error::invalid("detail", format!("The body is not valid JSON: {error}."))),
    }
}

pub fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(fields) => 1 + fields.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

pub fn object(value: &Value) -> Result<&Object> {
    let wrong = || Error::invalid("detail", format!("The body must be a JSON object, not {}.", described(value)));
    value.as_object().ok_or_else(wrong)
}

pub fn required<T>(field: &str, value: Option<T>) -> Result<T> {
    value.ok_or_else(|| Error::missing([field]))
}

/// Fails with every field that `present` marks as missing.
pub fn require_all(present: &[(&str, bool)]) -> Result<()> {
    let missing: Vec<&str> = present.iter().filter(|(_, present)| !present).map(|(field, _)| *field).collect();
    if missing.is_empty() { Ok(()) } else { Err(Error::missing(missing)) }
}

/// Real files hold numbers where ids and codes belong.
pub fn text_of(value: &Value) -> Result<Text, String> {
    match value {
        Value::String(text) => Ok(text.into()),
        Value::Number(number) => Ok(number.as_str().into()),
        other => Err(format!("Expected text, not {}.", described(other))),
    }
}

pub fn parse_flag(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "on" | "1" => Some(true),
        "false" | "f" | "no" | "n" | "off" | "0" => Some(false),
        _ => None,
    }
}

pub fn flag_of(value: &Value) -> Result<bool, String> {
    let flag = value.as_bool().or_else(|| parse_flag(&text_of(value).ok()?));
    flag.ok_or_else(|| format!("Expected true or false, not {}.", described(value)))
}

pub fn number_of<T: std::str::FromStr>(value: &Value, expected: &str) -> Result<T, String> {
    let number = text_of(value).ok().and_then(|text| text.trim().parse().ok());
    number.ok_or_else(|| format!("Expected {expected}, not {}.", described(value)))
}

/// One of `choices`, in any letter case.
pub fn choice_of<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Result<T, String> {
    let text = text_of(value).unwrap_or_default();
    choices.iter().find(|(name, _)| same_word(&text, name)).map(|(_, choice)| *choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        format!("Expected one of {}, not {}.", names.join(", "), described(value))
    })
}

thread_local! {
    /// The names that readers have asked for. It is `None` except during `fields_asked_by`.
    static ASKED: RefCell<Option<BTreeSet<String>>> = const { RefCell::new(None) };
}

/// The names of the fields that `read` looks for. Given an empty object, a reader looks for all that it knows, so no
/// list of them has to be kept in step with it.
pub fn fields_asked_by<T>(read: impl FnOnce(&Object) -> T) -> BTreeSet<String> {
    ASKED.set(Some(BTreeSet::new()));
    read(&Object::new());
    ASKED.take().unwrap_or_default()
}

/// The fields of one JSON object. A field that cannot be read counts as absent and leaves an error for `finish`.
pub struct Fields<'a> {
    object: &'a Object,
    messages: Vec<(String, String)>,
}

impl<'a> Fields<'a> {
    pub fn new(object: &'a Object) -> Self {
        Self { object, messages: Vec::new() }
    }

    pub fn raw(&self, field: &str) -> Option<&'a Value> {
        ASKED.with_borrow_mut(|asked| asked.as_mut().map(|names| names.insert(field.into())));
        self.object.get(field)
    }

    pub fn fail(&mut self, field: &str, message: impl Into<String>) {
        self.messages.push((field.into(), message.into()));
    }

    /// A field that `null` or an empty string clears.
    pub fn nullable<T>(&mut self, field: &str, read: impl FnOnce(&'a Value) -> Result<T, String>) -> Nullable<T> {
        match self.raw(field)? {
            Value::Null => Some(None),
            Value::String(text) if text.is_empty() => Some(None),
            value => read(value).map_err(|message| self.fail(field, message)).ok().map(Some),
        }
    }

    /// A field for which `null` or an empty string means the same as leaving it out.
    pub fn optional<T>(&mut self, field: &str, read: impl FnOnce(&'a Value) -> Result<T, String>) -> Option<T> {
        self.nullable(field, read).flatten()
    }

    pub fn text(&mut self, field: &str) -> Option<Text> {
        self.optional(field, text_of)
    }

    /// Text that may be left out of an update, but not emptied.
    pub fn filled(&mut self, field: &str) -> Option<Text> {
        let text = self.nullable(field, text_of)?.filter(|text| !text.trim().is_empty());
        if text.is_none() {
            self.fail(field, "This field cannot be empty.");
        }
        text
    }

    /// Text that `null` clears. An empty string is kept as it was sent.
    pub fn nullable_text(&mut self, field: &str) -> Nullable<Text> {
        match self.raw(field)? {
            Value::String(text) => Some(Some(text.into())),
            _ => self.nullable(field, text_of),
        }
    }

    pub fn flag(&mut self, field: &str) -> Option<bool> {
        self.optional(field, flag_of)
    }

    pub fn mnemonic(&mut self, field: &str) -> Option<Mnemonic> {
        self.optional(field, |value| Mnemonic::parse(text_of(value)?.trim()))
    }

    pub fn version_id(&mut self, field: &str) -> Option<VersionId> {
        self.optional(field, |value| VersionId::parse(&text_of(value)?))
    }

    pub fn code(&mut self, field: &str) -> Option<Code> {
        self.optional(field, |value| Code::parse(&text_of(value)?))
    }

    /// A list of at most `limit` items. `null` is the empty list, and a lone item is a list of one.
    pub fn list<T>(
        &mut self,
        field: &str,
        limit: usize,
        read: impl Fn(&'a Value) -> Result<T, String>,
    ) -> Option<Vec<T>> {
        let all = |value: &'a Value| {
            let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            if items.len() > limit {
                return Err(format!("A list here holds at most {limit} items, not {}.", items.len()));
            }
            let numbered = |(index, item)| read(item).map_err(|message| format!("Item {}: {message}", index + 1));
            items.iter().enumerate().map(numbered).collect()
        };
        self.nullable(field, all).map(Option::unwrap_or_default)
    }

    /// A list of objects.
    pub fn objects<T>(&mut self, field: &str, limit: usize, read: impl Fn(&Object) -> Result<T>) -> Option<Vec<T>> {
        self.list(field, limit, |item| match item.as_object() {
            Some(object) => read(object).map_err(|error| error.to_string()),
            None => Err(format!("Expected an object, not {}.", described(item))),
        })
    }

    pub fn finish<T>(self, value: T) -> Result<T> {
        if self.messages.is_empty() { Ok(value) } else { Err(Error::invalid_fields(self.messages)) }
    }
}
