//! The columns of a plain list, where one cell may hold several names, parents or mappings.

use serde_json::Value;
use termvault_model::{
    LabelKind,
    input::{Object, quoted},
    url::encode,
};

use super::{
    Layout, TableRow, codes, initializer,
    line_builder::LineBuilder,
    mappings,
    meaning::{LabelRole, LinkTarget, Links, Meaning, parse_source_url},
    values,
};
use crate::read::table::line_builder::MappingTarget;

/// Commas stand within names too often to separate them.
const NAME_SEPARATORS: [char; 3] = [';', '|', '\n'];
const FULLY_SPECIFIED: &str = "Fully Specified";

/// The cell in the column that has this meaning.
fn cell_meaning<'a>(row: &TableRow<'a>, wanted: &Meaning) -> Result<Option<(usize, &'a str)>, String> {
    let Some((place, _)) = row.meanings().find(|(_, meaning)| *meaning == wanted) else { return Ok(None) };
    Ok(row.take(place)?.map(|given| (place, given.text)))
}

fn name_type(role: LabelRole, locale: &str, earlier: &[Object]) -> Option<&'static str> {
    let is_taken = earlier
        .iter()
        .any(|name| name["locale"] == locale && name.get("name_type").is_some_and(|kind| kind == FULLY_SPECIFIED));
    match role {
        LabelRole::Name if !is_taken => Some(FULLY_SPECIFIED),
        LabelRole::ShortName => Some("Short"),
        LabelRole::IndexTerm => Some("Index Term"),
        _ => None,
    }
}

/// Adds the names or descriptions whose columns say their kind and language.
pub(super) fn add_labels(row: &TableRow, kind: LabelKind, labels: &mut Vec<Object>) -> Result<(), String> {
    let own_start = labels.len();
    for (place, meaning) in row.meanings() {
        let Meaning::Label { role, locale } = meaning else { continue };
        if (*role == LabelRole::Description) != (kind == LabelKind::Description) {
            continue;
        }
        let Some(given) = row.take(place)? else { continue };
        // A column of languages holds for the row's synonyms and description too.
        let row_locale = || row.peek_field("name_locale", "").and_then(super::languages::of_code_or_name);
        let locale = locale.clone().or_else(row_locale).unwrap_or_else(|| row.header.defaults.locale().into());
        let texts = if *role == LabelRole::Synonyms {
            codes::split(given.text, &NAME_SEPARATORS)
        } else {
            vec![given.text.into()]
        };
        if labels.len() + texts.len() > termvault_model::limits::LIST_ITEMS {
            let most = termvault_model::limits::LIST_ITEMS;
            return Err(row.fault(place, &format!("A concept has at most {most} {}.", kind.plural())));
        }
        for text in texts {
            let mut label = LineBuilder { row, line: Object::new() };
            label.set(kind.field(), Some(text));
            label.set("locale", Some(locale.as_str()));
            label.set(kind.type_field(), name_type(*role, &locale, labels));
            if row.header.layout == Layout::Initializer {
                add_parts(place, &mut label)?;
            }
            labels.push(row.counted(label.line)?);
        }
    }
    if kind == LabelKind::Name {
        prefer_one_per_locale(row.header.layout, labels, own_start);
    }
    Ok(())
}

fn add_parts(place: usize, label: &mut LineBuilder) -> Result<(), String> {
    let row = label.row;
    if let Some((own_place, text)) = cell_meaning(row, &Meaning::PreferenceOf(place))? {
        label.set("locale_preferred", Some(values::flag(text).map_err(|cause| row.fault(own_place, &cause))?));
    }
    label.set("external_id", cell_meaning(row, &Meaning::ExternalIdOf(place))?.map(|(_, text)| text));
    Ok(())
}

/// Where the row prefers no name in a language, its fully specified one is preferred. Initializer then also takes a synonym.
fn prefer_one_per_locale(layout: Layout, names: &mut [Object], own_start: usize) {
    let kinds: &[Option<&str>] =
        if layout == Layout::Initializer { &[Some(FULLY_SPECIFIED), None] } else { &[Some(FULLY_SPECIFIED)] };
    for kind in kinds {
        for place in own_start..names.len() {
            let name = &names[place];
            let is_rival = |other: &Object| {
                other["locale"] == name["locale"] && other.get("locale_preferred") == Some(&true.into())
            };
            if name.get("name_type").and_then(Value::as_str) == *kind
                && !name.contains_key("locale_preferred")
                && !names.iter().any(is_rival)
            {
                names[place].insert("locale_preferred".into(), true.into());
            }
        }
    }
}

/// The codes in a cell. A true number is one code, and so is an id of this file, whatever it holds.
fn codes_in(row: &TableRow, place: usize) -> Result<Vec<String>, String> {
    let codes = match row.take(place)? {
        None => Vec::new(),
        Some(given) if given.number.is_some() || row.table.survey.odd_ids.contains(given.text) => {
            vec![given.text.into()]
        }
        Some(given) if row.header.layout == Layout::Initializer => codes::split(given.text, &[';']),
        Some(given) => codes::several(given.text).map_err(|cause| row.fault(place, &cause))?,
    };
    if codes.is_empty() && row.peek(place).is_some() {
        return Err(row.fault(place, "It holds separators and no code."));
    }
    Ok(codes)
}

pub(super) fn parents(row: &TableRow) -> Result<Vec<Value>, String> {
    let mut parents = Vec::new();
    for (place, _) in row.meanings().filter(|(_, meaning)| **meaning == Meaning::Parents) {
        parents.extend(codes_in(row, place)?.into_iter().map(Value::from));
    }
    Ok(parents)
}

fn target(concept: &LineBuilder, links: &Links, code: String) -> Result<MappingTarget, String> {
    match &links.target {
        LinkTarget::OwnSource if concept.row.header.layout == Layout::Initializer => {
            initializer::resolve(concept, &code)
        }
        LinkTarget::OwnSource => Ok(MappingTarget::Own(code)),
        LinkTarget::Url(url) => Ok(MappingTarget::Other { source_url: url.clone(), code }),
        LinkTarget::Named(name) => {
            Ok(MappingTarget::Other { source_url: initializer::source_url(concept, name)?, code })
        }
        LinkTarget::NamedInCell => initializer::named_target(concept, &code),
    }
}

/// The mappings that a concept's row lists.
pub(super) fn links(concept: &LineBuilder) -> Result<Vec<Object>, String> {
    let row = concept.row;
    let mut lines = Vec::new();
    let mut weight = 0.0;
    for (place, meaning) in row.meanings() {
        let Meaning::Links(links) = meaning else { continue };
        let id = concept.get("id").ok_or_else(|| row.fault(place, "A mapping needs the id of the row's concept."))?;
        for code in codes_in(row, place)? {
            if lines.len() == termvault_model::limits::LIST_ITEMS {
                return Err(row.fault(place, &format!("A row lists at most {} mappings.", lines.len())));
            }
            let mut line = mappings::beside(concept)?;
            line.set("map_type", Some(links.map_type.as_str()));
            line.set("from_concept_url", Some(mappings::own_concept(concept, id)?));
            match target(concept, links, code).map_err(|cause| row.fault(place, &cause))? {
                MappingTarget::Own(code) => line.set("to_concept_url", Some(mappings::own_concept(concept, &code)?)),
                MappingTarget::Other { source_url, code } => {
                    line.set("to_source_url", Some(source_url));
                    line.set("to_concept_code", Some(code));
                }
            }
            if links.is_ordered() {
                weight += 1.0;
                line.set("sort_weight", Some(weight));
            }
            lines.push(row.counted(line.line)?);
        }
    }
    Ok(lines)
}

/// The reference to the concept that a row's code and source name.
pub(super) fn expression(row: &TableRow) -> Result<String, String> {
    let code = row.text("id", "")?.ok_or("The row has no code.")?;
    let on_this_server = |text: &str| match parse_source_url(text)? {
        url if url.starts_with('/') => Ok(url),
        _ => Err(format!(
            "Expected a source of this server, such as /orgs/WHO/sources/ICD-10-WHO/, not {}.",
            quoted(text)
        )),
    };
    let source = row.read("source", "", on_this_server)?.ok_or("The row has no source.")?;
    Ok(format!("{source}concepts/{}/", encode(code)))
}
