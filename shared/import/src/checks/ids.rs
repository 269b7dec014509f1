//! Warns of different lines with one id, and of ids that hold more than can be seen.

use std::hash::BuildHasher;

use foldhash::{HashMap, quality::FixedState};
use serde_json::Value;
use termvault_model::{
    RepoKind,
    action::Mode,
    input::{Object, quoted, text_of},
    lookalike::{clean, spelled_out},
};

use crate::{
    line::{self, Directive},
    notes::Notes,
    statement::PREAMBLE,
};

const UNCLEAN: &str = "Some ids have invisible characters, outer spaces or loose accents. Each is read as the id that \
                       it looks like, unless the source has it in exactly this spelling";
/// So many ids are remembered, in 34 MB.
const MOST_IDS: usize = 1_500_000;
const UNCOMPARED: &str = "The file has more than 1,500,000 ids. The later ones are not compared with each other, so \
                          one that comes twice has no warning";
const LAST_WINS: &str = "Different lines have the same id, and the last wins";
const FIRST_WINS: &str = "Different lines have the same id, and the first wins";

pub(super) struct IdCheck {
    update_if_exists: bool,
    /// Whether the lines were written from an export, whose ids are stored exactly as they are.
    is_exported: bool,
    /// By a hash of the type, source, id and action. Only hashes are kept, so a line takes 16 bytes.
    seen: HashMap<u64, Seen>,
    notes: Notes,
}

#[derive(Clone, Copy)]
struct Seen {
    line: u32,
    content: u32,
}

impl IdCheck {
    pub(super) fn new(update_if_exists: bool) -> Self {
        Self { update_if_exists, is_exported: false, seen: HashMap::default(), notes: Notes::default() }
    }

    pub(super) fn learn(&mut self, number: u64, kind: &str, object: &Object) {
        if !matches!(kind, "Concept" | "Mapping") {
            self.is_exported |= object.contains_key(PREAMBLE);
            return;
        }
        let Some(Ok(written)) = object.get("id").map(text_of) else { return };
        let id = if self.is_exported { written.as_str().into() } else { clean(&written) };
        if id != written.as_str() {
            self.notes.add(UNCLEAN, || format!("{} in line {number}", spelled_out(&written)));
        }
        let Ok(Directive::Save(mode)) = line::directive(object, self.update_if_exists) else { return };
        let Ok(source) = line::repo_of(object, RepoKind::Source) else { return };
        if id.is_empty() {
            return;
        }
        let key = FixedState::default().hash_one((kind, &source, &id, mode as u8));
        if self.seen.len() >= MOST_IDS && !self.seen.contains_key(&key) {
            return self.notes.add(UNCOMPARED, || format!("line {number}"));
        }
        let this = Seen { line: number as u32, content: hash_object(object) as u32 };
        if let Some(earlier) = self.seen.insert(key, this).filter(|earlier| earlier.content != this.content) {
            let headline = if matches!(mode, Mode::Create | Mode::CreateIfAbsent) { FIRST_WINS } else { LAST_WINS };
            self.notes.add(headline, || format!("{kind} {} in line {} and line {number}", quoted(&id), earlier.line));
        }
    }

    pub(super) fn into_warnings(self) -> impl Iterator<Item = String> {
        self.notes.into_warnings()
    }
}

/// The order of the keys makes no difference.
fn hash_object(object: &Object) -> u64 {
    let hash_entry = |(key, value): (&String, &Value)| FixedState::default().hash_one((key, hash_value(value)));
    object.iter().map(hash_entry).fold(0, u64::wrapping_add)
}

fn hash_value(value: &Value) -> u64 {
    match value {
        Value::Object(object) => hash_object(object),
        Value::Array(items) => {
            items.iter().fold(1, |all, item| FixedState::default().hash_one((all, hash_value(item))))
        }
        plain => FixedState::default().hash_one(plain),
    }
}
