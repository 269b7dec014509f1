//! The mapping columns: of a mapping's own row, and the `map_` and `extmap_` groups of a concept's.

use serde_json::Value;
use termvault_model::{
    ContentUrl, OwnerKind,
    input::{Object, choice_of},
    url::encode,
};

use super::{TableRow, line_builder::LineBuilder};
use crate::{line::parse_owner_kind, read::table::text::Given};

/// The columns of one mapping.
struct MappingColumns<'a> {
    row: &'a TableRow<'a>,
    /// What may stand before a column's name, in the order in which to look.
    prefixes: &'static [&'static str],
    index: &'a str,
    is_external: bool,
}

fn source_url(kind: OwnerKind, owner: Option<&str>, source: Option<&str>) -> Result<String, String> {
    let owner = owner.ok_or("Column owner_id: It is empty.")?;
    Ok(format!("/{}/{owner}/sources/{}/", kind.segment(), source.ok_or("Column source: It is empty.")?))
}

fn own_kind(line: &LineBuilder) -> OwnerKind {
    if line.get("owner_type") == Some("User") { OwnerKind::User } else { OwnerKind::Organization }
}

/// A mapping's line in the source of the row's concept.
pub(super) fn beside<'a>(concept: &LineBuilder<'a>) -> Result<LineBuilder<'a>, String> {
    let mut line = LineBuilder::new(concept.row, "Mapping");
    ["owner", "owner_type", "source"].into_iter().for_each(|field| line.set(field, concept.get(field)));
    line.texts("__action")?;
    Ok(line)
}

/// The URL of a concept in the row's own source.
pub(super) fn own_concept(line: &LineBuilder, code: &str) -> Result<String, String> {
    Ok(format!("{}concepts/{}/", source_url(own_kind(line), line.get("owner"), line.get("source"))?, encode(code)))
}

pub(super) fn standalone(line: &mut LineBuilder, is_external: bool) -> Result<(), String> {
    line.texts("source external_id retire_reason")?;
    let own = LineBuilder { row: line.row, line: line.line.clone() };
    MappingColumns { row: line.row, prefixes: &["map_", "extmap_", ""], index: "", is_external }.fill(line, &own, None)
}

pub(super) fn of_concept(concept: &LineBuilder) -> Result<Vec<Object>, String> {
    let mut lines = Vec::new();
    for (prefixes, is_external) in [(&["map_"], false), (&["extmap_"], true)] {
        let is_target = |name: &str| {
            name.strip_prefix(prefixes[0])
                .is_some_and(|rest| ["to_concept_id", "to_concept_code", "to_concept_url"].contains(&rest))
        };
        for index in concept.row.indexes(is_target) {
            let mut line = beside(concept)?;
            MappingColumns { row: concept.row, prefixes, index, is_external }.fill(
                &mut line,
                concept,
                concept.get("id"),
            )?;
            lines.push(concept.row.counted(line.line)?);
        }
    }
    Ok(lines)
}

impl<'a> MappingColumns<'a> {
    fn read_given<T>(
        &self,
        name: &str,
        index: &str,
        parse: impl Fn(Given<'a>) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        self.prefixes
            .iter()
            .find_map(|prefix| self.row.read_given(&format!("{prefix}{name}"), index, &parse).transpose())
            .transpose()
    }

    fn text(&self, name: &str) -> Result<Option<&'a str>, String> {
        self.read_given(name, self.index, |given| Ok(given.text))
    }

    /// A column that holds for all of a row's mappings when it has no index.
    fn shared<T>(&self, name: &str, parse: impl Fn(&'a str) -> Result<T, String>) -> Result<Option<T>, String> {
        match self.read_given(name, self.index, |given| parse(given.text))? {
            None => self.read_given(name, "", |given| parse(given.text)),
            own => Ok(own),
        }
    }

    fn sort_weight(&self) -> Result<Option<Value>, String> {
        let weight = |given| self.row.habits.number(given);
        match self.read_given("sort_weight", self.index, weight)? {
            None => self.row.read_given("sort_weight", "", weight),
            own => Ok(own),
        }
    }

    /// The cells that repeat a part of an end's URL lose nothing by being left out.
    fn count_parts_of(&self, end: &str, url: &str) {
        let Some(ContentUrl { repo, code, .. }) = ContentUrl::parse(url) else { return };
        let source_url = repo.to_string();
        let parts = [
            ("concept_id", [code.trim(), url]),
            ("concept_code", [code.trim(), url]),
            ("concept_source", [repo.id.as_str(); 2]),
            ("concept_owner_id", [repo.owner.id.as_str(); 2]),
            ("concept_owner_type", [repo.owner.kind.name(); 2]),
            ("source_url", [source_url.as_str(), source_url.trim_end_matches('/')]),
        ];
        for (part, spellings) in parts {
            for name in self.prefixes.iter().map(|prefix| format!("{prefix}{end}_{part}")) {
                if self.row.peek_field(&name, self.index).is_some_and(|text| spellings.contains(&text)) {
                    self.row.count_as_read(&name, self.index);
                }
            }
        }
    }

    fn peek(&self, name: &str) -> Option<&'a str> {
        self.prefixes.iter().find_map(|prefix| self.row.peek_field(&format!("{prefix}{name}"), self.index))
    }

    fn title(&self, name: &str) -> String {
        let index = if self.index.is_empty() { String::new() } else { format!("[{}]", self.index) };
        format!("Column {}{name}{index}", self.prefixes[0])
    }

    /// `own` is the row's own line, which gives what the columns leave out.
    fn fill(&self, line: &mut LineBuilder, own: &LineBuilder, concept: Option<&str>) -> Result<(), String> {
        line.set("map_type", self.text("type")?.or(Some("Same As")));
        line.set("owner", self.shared("owner_id", Ok)?);
        line.set("owner_type", self.shared("owner_type", parse_owner_kind)?.map(OwnerKind::name));
        line.set("source", self.shared("source", Ok)?);
        line.set("external_id", self.text("external_id")?);
        line.set("sort_weight", self.sort_weight()?);
        line.texts("update_comment")?;
        line.flags("retired")?;
        let target = |text: &str| choice_of(&Value::from(text), &[("Internal", false), ("External", true)]);
        let is_external = self.shared("target", target)?.unwrap_or(self.is_external);
        self.end("from", line, own, concept, false)?;
        self.end("to", line, own, None, is_external)
    }

    fn end(
        &self,
        end: &str,
        line: &mut LineBuilder,
        own: &LineBuilder,
        concept: Option<&str>,
        is_external: bool,
    ) -> Result<(), String> {
        let field = |name: &str| format!("{end}_{name}");
        let text = |name: &str| self.text(&field(name));
        line.set(&field("concept_name"), text("concept_name")?);
        if let Some(url) = text("concept_url")? {
            self.end_at_url(end, line, url);
            return Ok(());
        }
        let code = match text("concept_id")? {
            Some(id) if self.peek(&field("concept_code")) != Some(id) => Some(id),
            _ => text("concept_code")?,
        };
        // People paste a URL where the id belongs.
        if let Some(url) = code.filter(|code| ContentUrl::parse(code).is_some()) {
            self.end_at_url(end, line, url);
            return Ok(());
        }
        let missing = || format!("{}: Give it, or {}.", self.title(&field("concept_id")), field("concept_url"));
        let code = code.or(concept).ok_or_else(missing)?;
        if let Some(source) = text("source_url")? {
            self.count_parts_of(end, &format!("{}/concepts/{}/", source.trim_end_matches('/'), encode(code)));
            line.set(&field("source_url"), Some(source));
            line.set(&field("concept_code"), Some(code));
            return Ok(());
        }
        let owner = text("concept_owner_id")?;
        let kind = self.read_given(&field("concept_owner_type"), self.index, |given| parse_owner_kind(given.text))?;
        let kind = kind.unwrap_or(if owner.is_some() { OwnerKind::Organization } else { own_kind(own) });
        let source = source_url(kind, owner.or(own.get("owner")), text("concept_source")?.or(own.get("source")))?;
        if is_external {
            line.set(&field("source_url"), Some(source));
            line.set(&field("concept_code"), Some(code));
        } else {
            line.set(&field("concept_url"), Some(format!("{source}concepts/{}/", encode(code))));
        }
        Ok(())
    }

    fn end_at_url(&self, end: &str, line: &mut LineBuilder, url: &str) {
        let source_field = format!("{end}_source_url");
        line.set(&format!("{end}_concept_url"), Some(url));
        // Beside a concept's URL, only a canonical URL says more.
        if self.peek(&source_field).is_some_and(|source| !source.starts_with('/')) {
            line.set(&source_field, self.text(&source_field).ok().flatten());
        }
        self.count_parts_of(end, url);
    }
}
