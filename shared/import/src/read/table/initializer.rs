//! The concept files of OpenMRS's Initializer module.
//!
//! They name a concept by its UUID, by its fully specified name or by a `source:code` that it is the same as.

use termvault_model::{Mnemonic, input::quoted};

use super::{
    line_builder::LineBuilder,
    meaning::{LabelRole, Meaning, letters},
};
use crate::read::table::{identifiers::source_and_code, line_builder::MappingTarget};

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

/// Gives a concept's line its id: its UUID, or else its first fully specified name. Returns whether the row only retires
/// the concept, and so leaves the rest of it alone.
pub(super) fn identify(concept: &mut LineBuilder) -> Result<bool, String> {
    let row = concept.row;
    if let Some(id) = concept.get("id").map(String::from) {
        let is_uuid = row.header.places("id").iter().any(|(_, place)| letters(&row.title(*place)) == "uuid");
        if is_uuid && concept.get("external_id").is_none() {
            concept.set("external_id", Some(id));
        }
    } else {
        let named = row.meanings().find(|(_, meaning)| matches!(meaning, Meaning::Label { role: LabelRole::Name, .. }));
        let name = named
            .and_then(|(place, _)| row.peek(place))
            .ok_or("The row has neither a UUID nor a fully specified name.")?;
        concept.set("id", Some(row.table.survey.identifiers.get(name).unwrap_or(name)));
    }
    Ok(concept.line.get("retired").is_some_and(|retired| *retired == true) || concept.get("concept_class").is_none())
}

/// The URL of a source that OpenMRS knows by this name.
pub(super) fn source_url(concept: &LineBuilder, name: &str) -> Result<String, String> {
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

pub(super) fn named_target(concept: &LineBuilder, text: &str) -> Result<MappingTarget, String> {
    let (source, code) = source_and_code(text).ok_or_else(|| format!("Expected source:code, not {}.", quoted(text)))?;
    Ok(MappingTarget::Other { source_url: source_url(concept, source)?, code: code.into() })
}

/// The concept that an item of `Answers` or `Members` names.
pub(super) fn resolve(concept: &LineBuilder, identifier: &str) -> Result<MappingTarget, String> {
    let row = concept.row;
    let identifiers = &row.table.survey.identifiers;
    let pair = source_and_code(identifier);
    let by_mapping = || pair.and_then(|(source, code)| identifiers.get(&format!("{source}:{code}")));
    if let Some(id) = identifiers.get(identifier).or_else(by_mapping) {
        return Ok(MappingTarget::Own(id.into()));
    }
    // A name may hold a colon too, but then a space follows it.
    if pair.is_some() && !identifier.contains(": ") {
        return named_target(concept, identifier);
    }
    row.remark(
        "Some answers or members are not in this file, and are taken as ids in its source".into(),
        quoted(identifier),
    );
    Ok(MappingTarget::Own(identifier.into()))
}
