//! OCL's checksums: the MD5 of a resource's chosen fields, written out as OCL's Python code writes them.

use std::fmt::Write;

use md5::{Digest, Md5};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Number, Value};

use crate::{Code, Concept, Label, LabelKind, Mapping, RepoUrl, input::Object, mapping};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
pub struct Checksums {
    /// Covers all content.
    pub standard: String,
    /// Covers what changes the meaning.
    pub smart: String,
}

pub fn of_concept(concept: &Concept, source: &RepoUrl, children: &[Code]) -> Checksums {
    of_concept_among(concept, concept.parent_urls(source).collect(), source.concepts(children).into())
}

/// `parents` and `children` are lists of URLs.
pub fn of_concept_among(concept: &Concept, parents: Value, children: Value) -> Checksums {
    let labels = |kind, all: bool| {
        let chosen = concept.labels(kind).iter().filter(|label| all || label.is_fully_specified());
        Value::Array(chosen.map(|label| label_fields(kind, label)).collect())
    };
    let mut fields = Object::new();
    keep(&mut fields, "concept_class", concept.class.as_str());
    keep(&mut fields, "datatype", concept.datatype.as_str());
    keep(&mut fields, "retired", concept.retired);
    keep(&mut fields, "names", labels(LabelKind::Name, false));
    let smart = of_object(&fields);
    keep(&mut fields, "names", labels(LabelKind::Name, true));
    keep(&mut fields, "descriptions", labels(LabelKind::Description, true));
    keep(&mut fields, "external_id", concept.external_id.as_deref());
    keep(&mut fields, "parent_concept_urls", parents);
    keep(&mut fields, "child_concept_urls", children);
    keep_extras(&mut fields, concept.extras.to_object());
    Checksums { standard: of_object(&fields), smart }
}

pub fn of_mapping(mapping: &Mapping, source: &RepoUrl) -> Checksums {
    let ends = [(&mapping.from, mapping::FROM), (&mapping.to, mapping::TO)];
    let mut fields = Object::new();
    keep(&mut fields, "map_type", mapping.map_type.as_str());
    keep(&mut fields, "retired", mapping.retired);
    for (end, names) in &ends {
        keep(&mut fields, names.code, end.code.as_str());
        keep(&mut fields, names.name, end.name.as_deref());
    }
    let smart = of_object(&fields);
    for (end, names) in &ends {
        keep(&mut fields, names.source_url, end.source_url(source).as_deref());
        keep(&mut fields, names.version, end.version.as_deref());
    }
    let whole =
        |weight: f64| if weight.fract() == 0.0 && weight.abs() < 1e15 { (weight as i64).into() } else { weight.into() };
    keep(&mut fields, "sort_weight", mapping.sort_weight.map_or(Value::Null, whole));
    keep(&mut fields, "external_id", mapping.external_id.as_deref());
    keep_extras(&mut fields, mapping.extras.to_object());
    Checksums { standard: of_object(&fields), smart }
}

pub fn of_label(kind: LabelKind, label: &Label) -> String {
    of_value(&label_fields(kind, label))
}

pub fn of_value(value: &Value) -> String {
    let mut text = String::new();
    write_value(&mut text, value);
    hex::encode(Md5::digest(text))
}

pub fn of_object(fields: &Object) -> String {
    let mut text = String::with_capacity(512);
    write_object(&mut text, fields);
    hex::encode(Md5::digest(text))
}

fn label_fields(kind: LabelKind, label: &Label) -> Value {
    let mut fields = Object::new();
    keep(&mut fields, "locale", label.locale.as_str());
    keep(&mut fields, "locale_preferred", label.preferred);
    keep(&mut fields, kind.field(), label.text.as_str());
    keep(&mut fields, kind.type_field(), label.kind.as_deref());
    keep(&mut fields, "external_id", label.external_id.as_deref());
    keep(&mut fields, "retired", label.retired);
    Value::Object(fields)
}

/// Adds a field unless Python would call it false.
fn keep(fields: &mut Object, name: &str, value: impl Into<Value>) {
    let value = value.into();
    let is_false = match &value {
        Value::Null => true,
        Value::Bool(flag) => !flag,
        Value::Number(number) => number.as_f64() == Some(0.0),
        Value::String(text) => text.is_empty(),
        Value::Array(items) => items.is_empty(),
        Value::Object(fields) => fields.is_empty(),
    };
    if !is_false {
        fields.insert(name.into(), value);
    }
}

fn keep_extras(fields: &mut Object, mut extras: Object) {
    if !extras.is_empty() {
        extras.retain(|key, _| !key.starts_with("__"));
        fields.insert("extras".into(), Value::Object(extras));
    }
}

fn write_value(out: &mut String, value: &Value) {
    let value = match value {
        Value::Array(items) if items.len() == 1 => &items[0],
        other => other,
    };
    match value {
        Value::Object(fields) => write_object(out, fields),
        Value::Array(items) => {
            out.push('[');
            write_each(out, sorted(items), ",", write_value);
            out.push(']');
        }
        Value::String(text) => write_ascii(out, text),
        Value::Number(number) => out.push_str(&python_number(number)),
        other => out.push_str(&other.to_string()),
    }
}

fn write_each<T>(out: &mut String, items: impl IntoIterator<Item = T>, gap: &str, write: impl Fn(&mut String, T)) {
    for (index, item) in items.into_iter().enumerate() {
        out.push_str(if index == 0 { "" } else { gap });
        write(out, item);
    }
}

fn write_object(out: &mut String, fields: &Object) {
    let mut fields: Vec<_> = fields.iter().collect();
    fields.sort_unstable_by_key(|(key, _)| *key);
    out.push_str("{[");
    write_each(out, &fields, ", ", |out, (key, _)| write_ascii(out, key));
    out.push(']');
    for (_, value) in fields {
        write_value(out, value);
        out.push(',');
    }
    out.push('}');
}

/// Numbers and booleans by value, strings by code point, and the rest by how Python prints them.
fn sorted(items: &[Value]) -> Vec<&Value> {
    let key = |item: &Value| match item {
        Value::Number(number) => (number.as_f64().unwrap_or_default(), String::new()),
        Value::Bool(flag) => (f64::from(*flag), String::new()),
        Value::String(text) => (f64::INFINITY, text.clone()),
        other => {
            let mut printed = String::new();
            write_repr(&mut printed, other);
            (f64::INFINITY, printed)
        }
    };
    let mut keyed: Vec<_> = items.iter().map(|item| (key(item), item)).collect();
    keyed.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
    keyed.into_iter().map(|(_, item)| item).collect()
}

/// A JSON string with everything outside printable ASCII escaped.
fn write_ascii(out: &mut String, text: &str) {
    out.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\u{8}' => out.push_str("\\b"),
            '\u{c}' => out.push_str("\\f"),
            ' '..='~' => out.push(c),
            _ => c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(out, "\\u{unit:04x}")),
        }
    }
    out.push('"');
}

fn python_number(number: &Number) -> String {
    let text = number.as_str();
    let Some(float) = number.as_f64().filter(|_| text.contains(['.', 'e', 'E'])) else { return text.into() };
    // Rust switches to an exponent at the same sizes as Python, but gives it no sign and no second digit.
    let printed = format!("{float:?}");
    match printed.split_once('e').and_then(|(digits, power)| Some((digits, power.parse::<i32>().ok()?))) {
        Some((digits, power)) => format!("{digits}e{power:+03}"),
        None => printed,
    }
}

/// Python's `repr`.
fn write_repr(out: &mut String, value: &Value) {
    match value {
        Value::Null => out.push_str("None"),
        Value::Bool(flag) => out.push_str(if *flag { "True" } else { "False" }),
        Value::Number(number) => out.push_str(&python_number(number)),
        Value::String(text) => write_repr_text(out, text),
        Value::Array(items) => {
            out.push('[');
            write_each(out, items, ", ", write_repr);
            out.push(']');
        }
        Value::Object(fields) => {
            out.push('{');
            write_each(out, fields, ", ", |out, (key, value)| {
                write_repr_text(out, key);
                out.push_str(": ");
                write_repr(out, value);
            });
            out.push('}');
        }
    }
}

fn write_repr_text(out: &mut String, text: &str) {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    out.push(quote);
    for c in text.chars() {
        let unprintable = c.is_control()
            || (c != ' ' && c.is_whitespace())
            || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{feff}');
        match c {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            _ if unprintable && c <= '\u{ff}' => drop(write!(out, "\\x{:02x}", u32::from(c))),
            _ if unprintable => drop(write!(out, "\\u{:04x}", u32::from(c))),
            _ => out.push(c),
        }
    }
    out.push(quote);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_written_as_python_writes_them() {
        let value =
            serde_json::from_str(r#"{"b": [3, 1.50, 1e-7], "a": ["é😀"], "c": [{"z": 1}, {"y": null}]}"#).unwrap();
        let mut text = String::new();
        write_value(&mut text, &value);
        assert_eq!(text, r#"{["a", "b", "c"]"\u00e9\ud83d\ude00",[1e-07,1.5,3],[{["y"]null,},{["z"]1,}],}"#);
    }

    #[test]
    fn a_mapping_has_the_checksum_that_ocl_gives_it() {
        let end = |code| mapping::End::home(Code::parse(code).unwrap());
        let mapping = Mapping::new(1.into(), ("SAME-AS".into(), end("A"), end("B")));
        let (source, _) = RepoUrl::parse_versioned("/orgs/O/sources/S/").unwrap();
        assert_eq!(of_mapping(&mapping, &source).smart, "f6ae769b11478035377c28ab2be1b3be");
    }
}
