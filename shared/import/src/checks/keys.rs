//! Warns of keys that no reader looks at, and whose values would vanish.

use foldhash::HashMap;
use serde_json::Value;
use termvault_model::input::{Object, quoted, text_of};

use super::known::{KNOWN, Keys};
use crate::{line::is_blank, notes::Notes};

/// The nearest known key is worked out for so many unknown ones, and for none that is longer than this.
const MOST_HEADLINES: usize = 100;
const LONGEST_KEY: usize = 200;

#[derive(Default)]
pub(super) struct KeyCheck {
    /// For each unknown key, so that it has one warning wherever it stands.
    headlines: HashMap<String, String>,
    notes: Notes,
}

/// The objects of a list, or the one that stands in its place.
fn objects_in(value: &Value) -> impl Iterator<Item = &Object> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().filter_map(Value::as_object)
}

/// The keys of the objects that stand under a key of another.
fn keys_below(outer: &Keys, key: &str) -> Option<&'static Keys> {
    let is_reference = outer.noun == "Reference" || outer.noun == KNOWN.reference_data.noun;
    match (outer.noun, key) {
        ("Concept", "names") => Some(&KNOWN.name),
        ("Concept", "descriptions") => Some(&KNOWN.description),
        ("Concept", "mappings") => Some(&KNOWN.nested_mapping),
        (_, "data" | "expressions" | "references" | "concepts" | "mappings") if is_reference => {
            Some(&KNOWN.reference_data)
        }
        _ => None,
    }
}

impl KeyCheck {
    pub(super) fn learn(&mut self, number: u64, kind: &str, line: &Object) {
        let Some(keys) = KNOWN.of_line(kind) else { return };
        // The reply for a version repeats its repository's settings.
        let repeated = kind.strip_suffix(" Version").filter(|_| line.contains_key("version_url"));
        self.check(number, line, keys, repeated.and_then(|repo| KNOWN.of_line(repo)));
        if matches!(kind, "Source" | "Collection") {
            self.check_short_code(number, line);
        }
    }

    fn check(&mut self, number: u64, object: &Object, keys: &Keys, repeated: Option<&Keys>) {
        for (key, value) in object {
            if let Some(inner) = keys_below(keys, key) {
                objects_in(value).for_each(|object| self.check(number, object, inner, None));
            } else if !keys.has(key) && !is_blank(value) && !repeated.is_some_and(|keys| keys.has(key)) {
                self.note_unknown(number, key, keys);
            }
        }
    }

    fn note_unknown(&mut self, number: u64, key: &str, keys: &Keys) {
        let example = || format!("line {number} ({})", keys.noun);
        if let Some(headline) = self.headlines.get(key) {
            return self.notes.add(headline, example);
        }
        let mut headline = format!("The key {} is unknown and is left out", quoted(key));
        if self.headlines.len() < MOST_HEADLINES && key.len() <= LONGEST_KEY {
            headline.extend(keys.nearest(key).map(|known| format!(". The nearest known one is {known}")));
            self.headlines.insert(key.into(), headline.clone());
        }
        self.notes.add(&headline, example);
    }

    fn check_short_code(&mut self, number: u64, line: &Object) {
        let text = |key| text_of(line.get(key)?).ok().filter(|text| !text.trim().is_empty());
        if let (Some(id), Some(short_code)) = (text("id"), text("short_code"))
            && id.trim() != short_code.trim()
        {
            let headline = "A short_code that differs from the id is left out, since the id serves as both";
            self.notes.add(headline, || format!("{} in line {number}", quoted(&short_code)));
        }
    }

    pub(super) fn into_warnings(self) -> impl Iterator<Item = String> {
        self.notes.into_warnings()
    }
}
