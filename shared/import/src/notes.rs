//! Warnings that may concern thousands of things. Each is told once, with a count and the first examples.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// These bounds keep a task's record small.
const MOST_NOTES: usize = 40;
const MOST_EXAMPLES: usize = 10;
const EXAMPLE_CHARS: usize = 240;
const OTHERS: &str = "There are more warnings";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Notes(BTreeMap<String, Note>);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Note {
    count: u64,
    examples: Vec<String>,
}

impl Notes {
    /// `headline` is a sentence without its full stop. `example` is called only while examples are wanted.
    pub(crate) fn add(&mut self, headline: &str, example: impl FnOnce() -> String) {
        let has_room = self.0.contains_key(headline) || self.0.len() < MOST_NOTES;
        let note = self.0.entry(if has_room { headline } else { OTHERS }.into()).or_default();
        note.count += 1;
        if note.examples.len() < MOST_EXAMPLES {
            let example = if has_room { example() } else { format!("{headline}: {}", example()) };
            note.examples.push(example.trim_end_matches('.').chars().take(EXAMPLE_CHARS).collect());
        }
    }

    pub(crate) fn into_warnings(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(headline, Note { count, examples })| {
            let more = match count - examples.len() as u64 {
                0 => String::new(),
                more => format!("; and {more} more"),
            };
            format!("{headline} ({count}): {}{more}.", examples.join("; "))
        })
    }
}
