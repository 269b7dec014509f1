//! The ways in which a file of OpenMRS's Initializer names its own concepts, learned in a first pass over it.

use std::collections::HashMap;

use crate::read::{
    cell::Cell,
    table::{
        codes,
        header::Header,
        initializer_titles::SAME_AS,
        meaning::{LabelRole, LinkTarget, Links, Meaning},
        text::text_of,
    },
};

/// A file's identifiers past this size are looked up no more, and are reported as absent from it.
pub(crate) const MOST_IDENTIFIER_BYTES: usize = 64 << 20;

/// The id of each concept in a file, by the other ways to name it.
#[derive(Default)]
pub(crate) struct Identifiers {
    pub(crate) ids: HashMap<String, String>,
    pub(crate) bytes: usize,
}

impl Identifiers {
    pub(crate) fn has_room(&self) -> bool {
        self.bytes < MOST_IDENTIFIER_BYTES
    }

    pub(crate) fn add(&mut self, identifier: &str, id: &str) {
        if self.has_room() {
            // A hash table may be half empty.
            self.bytes += identifier.len() + id.len() + 4 * size_of::<String>();
            self.ids.entry(identifier.to_lowercase()).or_insert_with(|| id.into());
        }
    }

    pub(crate) fn get(&self, identifier: &str) -> Option<&str> {
        self.ids.get(&identifier.to_lowercase()).map(String::as_str)
    }
}

pub(crate) fn source_and_code(text: &str) -> Option<(&str, &str)> {
    let (source, code) = text.split_once(':')?;
    Some((source.trim(), code.trim())).filter(|(source, code)| !source.is_empty() && !code.is_empty())
}

pub(crate) fn learn(identifiers: &mut Identifiers, header: &Header, cells: &[Cell]) {
    let filled =
        || header.columns.iter().zip(cells).filter_map(|(column, cell)| Some((&column.meaning, text_of(cell)?)));
    let names = || {
        filled()
            .filter(|(meaning, _)| matches!(meaning, Meaning::Label { role: LabelRole::Name, .. }))
            .map(|(_, name)| name)
    };
    let uuid = filled().find(|(meaning, _)| **meaning == Meaning::field("id")).map(|(_, uuid)| uuid);
    let known = names().find_map(|name| identifiers.get(name));
    let Some(id) = uuid.or(known).or_else(|| names().next()).map(String::from) else { return };
    identifiers.add(&id, &id);
    names().for_each(|name| identifiers.add(name, &id));
    for (meaning, text) in filled() {
        let Meaning::Links(Links { map_type, target }) = meaning else { continue };
        for code in codes::split(text, &[';']).iter().filter(|_| map_type == SAME_AS) {
            let pair = if let LinkTarget::Named(source) = target {
                Some((source.as_str(), code.as_str()))
            } else {
                source_and_code(code)
            };
            if let Some((source, code)) = pair.filter(|_| identifiers.has_room()) {
                identifiers.add(&format!("{source}:{code}"), &id);
            }
        }
    }
}
