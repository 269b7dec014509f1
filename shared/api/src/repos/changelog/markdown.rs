//! A changelog as Markdown.

use std::fmt::{Display, Formatter, Result, Write};

use serde::{Serialize, Serializer};
use termvault_model::Mapping;
use termvault_service::{Found, compare::Comparison};

use super::outline::{ChangeGroup, ConceptEntry, MappingEntry, Outline};

pub(super) struct Markdown<'a> {
    pub(super) comparison: &'a Comparison,
    pub(super) outline: &'a Outline<'a>,
}

impl Serialize for Markdown<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Users' text, such that Markdown shows it as it is.
struct Plain<'a>(&'a str);

impl Display for Plain<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        for c in self.0.chars() {
            if c.is_ascii_punctuation() {
                out.write_char('\\')?;
            }
            out.write_char(if c.is_control() { ' ' } else { c })?;
        }
        Ok(())
    }
}

fn title(group: ChangeGroup) -> String {
    group.name().replace('_', " ")
}

fn link(Found { source, row }: &Found<Mapping>) -> String {
    let target = row.to.source_url(&source.repo.url).unwrap_or_default();
    format!("{} {} {} {}", Plain(&row.from.code), Plain(&row.map_type), Plain(&target), Plain(&row.to.code))
}

fn write_concept(out: &mut Formatter, ConceptEntry { name, concept, mappings, .. }: &ConceptEntry) -> Result {
    let display = concept.row.display_name(concept.source.repo.settings()).unwrap_or_default();
    writeln!(out, "- {}: {}", Plain(name), Plain(display))?;
    for change in mappings {
        writeln!(out, "  - Mapping, {}: {}", title(ChangeGroup::Changed(change.category)), link(&change.now))?;
    }
    Ok(())
}

impl Display for Markdown<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let Self { comparison, outline } = self;
        let [older, newer] = comparison.sides.each_ref().map(|(repo, _)| repo.version_url());
        writeln!(out, "# Changes from {} to {}", Plain(&older), Plain(&newer))?;
        for (group, entries) in &outline.concepts {
            write!(out, "\n## Concepts: {}\n\n", title(*group))?;
            entries.iter().try_for_each(|entry| write_concept(out, entry))?;
        }
        for (group, entries) in &outline.mappings {
            write!(out, "\n## Mappings: {}\n\n", title(*group))?;
            for MappingEntry { name, change } in entries {
                writeln!(out, "- {}: {}", Plain(name), link(&change.now))?;
            }
        }
        Ok(())
    }
}
