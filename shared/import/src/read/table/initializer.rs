//! The concept files of OpenMRS's Initializer module.
//!
//! They name a concept by its UUID, by its fully specified name or by a `source:code` that it is the same as.

use std::collections::HashMap;

use termvault_model::{Mnemonic, input::quoted};

use super::{
    cells::text_of,
    codes,
    header::Header,
    languages,
    lists::Target,
    meaning::{AttrType, LinkTarget, Links, Meaning, Role, letters},
    resources::Filling,
};
use crate::read::cell::Cell;

const SAME_AS: &str = "SAME-AS";
/// The attributes under which OpenMRS looks for these columns when it loads a dictionary from OCL.
const ATTRIBUTES: [(&str, &str, AttrType); 11] = [
    ("absolutelow", "low_absolute", AttrType::Number),
    ("criticallow", "low_critical", AttrType::Number),
    ("normallow", "low_normal", AttrType::Number),
    ("normalhigh", "hi_normal", AttrType::Number),
    ("criticalhigh", "hi_critical", AttrType::Number),
    ("absolutehigh", "hi_absolute", AttrType::Number),
    ("units", "units", AttrType::Text),
    ("allowdecimals", "allow_decimal", AttrType::Flag),
    ("displayprecision", "display_precision", AttrType::Whole),
    ("complexdatahandler", "handler", AttrType::Text),
    ("version", "version", AttrType::Text),
];
/// Where OCL's public server keeps the sources that OpenMRS dictionaries map to most.
const SOURCES: [(&str, &str); 9] = [
    ("ciel", "/orgs/CIEL/sources/CIEL/"),
    ("icd10who", "/orgs/WHO/sources/ICD-10-WHO/"),
    ("icd11who", "/orgs/WHO/sources/ICD-11-WHO/"),
    ("snomedct", "/orgs/IHTSDO/sources/SNOMED-CT/"),
    ("snomednp", "/orgs/IHTSDO/sources/SNOMED-NP/"),
    ("loinc", "/orgs/Regenstrief/sources/LOINC/"),
    ("rxnorm", "/orgs/NLM/sources/RxNORM/"),
    ("pih", "/orgs/PIH/sources/PIH/"),
    ("ampath", "/orgs/AMPATH/sources/AMPATH/"),
];
/// A file's identifiers past this size are looked up no more, and are reported as absent from it.
const MOST_IDENTIFIER_BYTES: usize = 64 << 20;

/// The id of each concept in a file, by the other ways to name it.
#[derive(Default)]
pub(super) struct Identifiers {
    ids: HashMap<String, String>,
    bytes: usize,
}

impl Identifiers {
    fn has_room(&self) -> bool {
        self.bytes < MOST_IDENTIFIER_BYTES
    }

    fn add(&mut self, identifier: &str, id: &str) {
        if self.has_room() {
            // A hash table may be half empty.
            self.bytes += identifier.len() + id.len() + 4 * size_of::<String>();
            self.ids.entry(identifier.to_lowercase()).or_insert_with(|| id.into());
        }
    }

    fn get(&self, identifier: &str) -> Option<&str> {
        self.ids.get(&identifier.to_lowercase()).map(String::as_str)
    }
}

fn role_named(kind: &str) -> Option<Role> {
    match letters(kind).trim_end_matches(|letter: char| letter.is_ascii_digit()) {
        "fullyspecifiedname" => Some(Role::Name),
        "shortname" => Some(Role::ShortName),
        "synonym" => Some(Role::Synonym),
        "indexterm" => Some(Role::IndexTerm),
        "description" => Some(Role::Description),
        _ => None,
    }
}

/// Whether only Initializer has a column of this title. With a separator in it, it is several titles that were split at
/// the bars in `Mappings|SAME-AS|CIEL`.
pub(super) fn is_its_title(title: &str) -> bool {
    title.len() < 64
        && !title.contains([',', ';', '\t'])
        && (letters(title) == "void/retire"
            || title.split_once(':').is_some_and(|(kind, _)| role_named(kind) == Some(Role::Name)))
}

/// `_version:1` and `_order:1000` say something about the file, and head no cells.
pub(super) fn speaks_of_file(title: &str) -> bool {
    title.starts_with("_version:") || title.starts_with("_order:")
}

fn label_meaning(title: &str, titles: &[&str]) -> Option<Meaning> {
    let (kind, rest) = title.split_once(':')?;
    let role = role_named(kind)?;
    let Some((locale, part)) = rest.split_once(':') else {
        let locale = rest.trim();
        let spelled = languages::of_code(locale).unwrap_or(locale.into());
        return (!locale.is_empty()).then_some(Meaning::Label { role, locale: Some(spelled) });
    };
    let name_title = format!("{kind}:{locale}");
    let place = titles.iter().position(|other| other.eq_ignore_ascii_case(&name_title))?;
    match letters(part).as_str() {
        "preferred" => Some(Meaning::PreferenceOf(place)),
        "uuid" => Some(Meaning::ExternalIdOf(place)),
        _ => None,
    }
}

/// `None` if the column is none of Initializer's.
pub(super) fn meaning(title: &str, titles: &[&str]) -> Option<Meaning> {
    let links = |map_type: &str, target| {
        Meaning::Links(Links { map_type: map_type.trim().to_uppercase().replace(' ', "-"), target })
    };
    let parts: Vec<&str> = title.split('|').map(str::trim).collect();
    let name = letters(parts[0]);
    if let Some((_, key, kind)) = ATTRIBUTES.iter().find(|(known, ..)| *known == name) {
        return Some(Meaning::Attribute { key: key.to_string(), kind: *kind });
    }
    Some(match (name.as_str(), &parts[1..]) {
        ("uuid", []) => Meaning::field("id"),
        ("void/retire" | "void/retired", []) => Meaning::field("retired"),
        ("sameasmappings", []) => links(SAME_AS, LinkTarget::NamedInCell),
        ("mappings", [map_type]) => links(map_type, LinkTarget::NamedInCell),
        ("mappings", [map_type, source, ..]) => links(map_type, LinkTarget::Named(source.to_string())),
        ("attribute", [key]) if !key.is_empty() => Meaning::Attribute { key: key.to_string(), kind: AttrType::Text },
        _ => return label_meaning(title, titles),
    })
}

fn source_and_code(text: &str) -> Option<(&str, &str)> {
    let (source, code) = text.split_once(':')?;
    Some((source.trim(), code.trim())).filter(|(source, code)| !source.is_empty() && !code.is_empty())
}

pub(super) fn learn(identifiers: &mut Identifiers, header: &Header, cells: &[Cell]) {
    let filled =
        || header.columns.iter().zip(cells).filter_map(|(column, cell)| Some((&column.meaning, text_of(cell)?)));
    let names = || {
        filled().filter(|(meaning, _)| matches!(meaning, Meaning::Label { role: Role::Name, .. })).map(|(_, name)| name)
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

/// Gives a concept's line its id: its UUID, or else its first fully specified name. Returns whether the row only retires
/// the concept, and so leaves the rest of it alone.
pub(super) fn identify(concept: &mut Filling) -> Result<bool, String> {
    let row = concept.row;
    if let Some(id) = concept.get("id").map(String::from) {
        let is_uuid = row.header.places("id").iter().any(|(_, place)| letters(&row.title(*place)) == "uuid");
        if is_uuid && concept.get("external_id").is_none() {
            concept.set("external_id", Some(id));
        }
    } else {
        let named = row.meanings().find(|(_, meaning)| matches!(meaning, Meaning::Label { role: Role::Name, .. }));
        let name = named
            .and_then(|(place, _)| row.peek(place))
            .ok_or("The row has neither a UUID nor a fully specified name.")?;
        concept.set("id", Some(row.table.survey.identifiers.get(name).unwrap_or(name)));
    }
    Ok(concept.line.get("retired").is_some_and(|retired| *retired == true) || concept.get("concept_class").is_none())
}

/// The URL of a source that OpenMRS knows by this name.
pub(super) fn source_url(concept: &Filling, name: &str) -> Result<String, String> {
    let wanted = letters(name);
    let usual = SOURCES.iter().find(|(known, _)| *known == wanted).map(|(_, url)| *url);
    if let Some(url) = concept.row.header.defaults.source_named(name).or(usual) {
        return Ok(url.into());
    }
    let cure = format!("The option defaults gives another, as in source:{name}=URL");
    let id = Mnemonic::parse(&name.replace(' ', "-"))
        .map_err(|_| format!("The source {} has no URL. {cure}.", quoted(name)))?;
    let owners = if concept.get("owner_type") == Some("User") { "users" } else { "orgs" };
    let url = format!("/{owners}/{}/sources/{id}/", concept.get("owner").unwrap_or_default());
    concept.row.remark(format!("The source {} is taken to be {url}. {cure}", quoted(name)), "a mapping".into());
    Ok(url)
}

pub(super) fn named_target(concept: &Filling, text: &str) -> Result<Target, String> {
    let (source, code) = source_and_code(text).ok_or_else(|| format!("Expected source:code, not {}.", quoted(text)))?;
    Ok(Target::Other { source_url: source_url(concept, source)?, code: code.into() })
}

/// The concept that an item of `Answers` or `Members` names.
pub(super) fn resolve(concept: &Filling, identifier: &str) -> Result<Target, String> {
    let row = concept.row;
    let identifiers = &row.table.survey.identifiers;
    let pair = source_and_code(identifier);
    let by_mapping = || pair.and_then(|(source, code)| identifiers.get(&format!("{source}:{code}")));
    if let Some(id) = identifiers.get(identifier).or_else(by_mapping) {
        return Ok(Target::Own(id.into()));
    }
    // A name may hold a colon too, but then a space follows it.
    if pair.is_some() && !identifier.contains(": ") {
        return named_target(concept, identifier);
    }
    row.remark(
        "Some answers or members are not in this file, and are taken as ids in its source".into(),
        quoted(identifier),
    );
    Ok(Target::Own(identifier.into()))
}
