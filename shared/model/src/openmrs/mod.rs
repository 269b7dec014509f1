//! The OpenMRS validation schema: what a concept or mapping must satisfy to load into that medical record system.

mod lists;

use std::collections::HashSet;

pub use lists::standard_values;

use crate::{Concept, Error, Label, Mapping, Repo, Result, input::quoted};

const EXTERNAL_ID_CHARS: usize = 36;

/// Every rule that the concept breaks, of those that need no other concept.
pub fn concept_faults(concept: &Concept, repo: &Repo) -> Vec<Error> {
    let mut faults = Vec::new();
    if concept.retired {
        return faults;
    }
    faults.extend(long_external_id("external_id", concept.external_id.as_deref()));
    let names = || concept.active_names();
    let preferred = || names().filter(|name| name.preferred);
    let full = || names().filter(|name| name.is_fully_specified());
    faults.extend(repeats(preferred(), |name| &name.locale, "A locale has at most one preferred name"));
    let unshortened = names().filter(|name| !name.is_short());
    faults.extend(repeats(unshortened, |name| (&name.locale, &name.text), "A name is given twice"));
    let short = names().filter(|name| name.is_short());
    faults.extend(repeats(short, |name| &name.locale, "A locale has at most one short name"));
    for name in preferred().filter(|name| name.is_short() || name.is_index_term()) {
        faults.push(broken("names", "A short name or an index term cannot be preferred", name));
    }
    faults.extend(repeats(full(), |name| &name.locale, "A locale has at most one fully specified name"));
    if full().next().is_none() {
        faults.push(Error::invalid("names", "OpenMRS needs a name whose name_type is Fully Specified."));
    }
    for label in names().chain(descriptions(concept)) {
        faults.extend(long_external_id("names", label.external_id.as_deref()));
    }
    if !lists::LOOKUP_CLASSES.contains(&concept.class.as_str()) {
        add_unlisted_values(concept, repo, &mut faults);
    }
    faults
}

fn descriptions(concept: &Concept) -> impl Iterator<Item = &Label> {
    concept.descriptions.iter().filter(|description| !description.retired)
}

fn add_unlisted_values(concept: &Concept, repo: &Repo, faults: &mut Vec<Error>) {
    if !lists::has(lists::CLASSES, &concept.class) && !lists::has(lists::CLASSES, &concept.class.replace('-', " ")) {
        faults.push(unlisted("concept_class", &concept.class, lists::CLASSES));
    }
    if !lists::has(lists::DATATYPES, &concept.datatype) {
        // OCL reports this under `data_type`, which is not the field's name.
        let error = unlisted("datatype", &concept.datatype, lists::DATATYPES);
        let message = error.messages[0].1.clone();
        faults.push(error.and("data_type", message));
    }
    let is_typed = |name: &Label| name.is_fully_specified() || name.is_short() || name.is_index_term();
    for name in concept.active_names().filter(|name| !is_typed(name) && !is_untyped(name)) {
        faults.push(broken("names", "A name_type is Fully Specified, Short, Index Term or None", name));
    }
    for text in descriptions(concept).filter(|text| !is_untyped(text) && text.kind.as_deref() != Some("Definition")) {
        faults.push(broken("descriptions", "A description_type is Definition or None", text));
    }
    let is_unknown = |label: &&Label| !repo.supported_locales.contains(&label.locale) && !is_language(&label.locale);
    let rule = "A locale is a language's code or name, or one of the source's supported_locales";
    faults.extend(concept.active_names().filter(is_unknown).map(|name| broken("names", rule, name)));
    faults.extend(descriptions(concept).filter(is_unknown).map(|text| broken("descriptions", rule, text)));
}

fn is_untyped(label: &Label) -> bool {
    matches!(label.kind.as_deref(), None | Some("" | "None"))
}

fn is_language(locale: &str) -> bool {
    use isolang::Language;
    // Java, and so OpenMRS, still writes Indonesian, Hebrew and Yiddish with their withdrawn codes.
    matches!(locale, "in" | "iw" | "ji")
        || Language::from_639_1(locale).or_else(|| Language::from_639_3(locale)).is_some()
        || Language::from_name(locale).is_some()
}

/// The names that no other concept of the repository may have.
pub fn exclusive_names(concept: &Concept) -> impl Iterator<Item = &Label> {
    concept.active_names().filter(|name| !concept.retired && (name.is_fully_specified() || name.preferred))
}

/// Checks one of a concept's `exclusive_names` against another concept.
pub fn check_against(name: &Label, other: &Concept) -> Result<()> {
    let clashes = |theirs: &Label| {
        let is_synonym = theirs.is_short() || theirs.is_index_term() || is_untyped(theirs);
        (&theirs.text, &theirs.locale) == (&name.text, &name.locale)
            && ((name.is_fully_specified() && !is_synonym) || (name.preferred && theirs.preferred))
    };
    if !other.retired && other.active_names().any(clashes) {
        let rule = format!("Concept {} has this fully specified or preferred name already", quoted(&other.id));
        return Err(broken("names", &rule, name));
    }
    Ok(())
}

pub fn mapping_faults(mapping: &Mapping) -> Vec<Error> {
    let mut faults = Vec::new();
    if mapping.retired {
        return faults;
    }
    faults.extend(long_external_id("external_id", mapping.external_id.as_deref()));
    if !lists::has(lists::MAP_TYPES, &mapping.map_type) {
        let message = "is not an OpenMRS map type, such as SAME-AS, NARROWER-THAN, Q-AND-A or CONCEPT-SET.";
        faults.push(Error::invalid("map_type", format!("{} {message}", quoted(&mapping.map_type))));
    }
    faults
}

fn long_external_id(field: &str, id: Option<&str>) -> Option<Error> {
    let id = id.filter(|id| id.chars().count() > EXTERNAL_ID_CHARS)?;
    let message = format!("The external id {} is longer than OpenMRS's {EXTERNAL_ID_CHARS} characters.", quoted(id));
    Some(Error::invalid(field, message))
}

/// An error for each name that has the key of one before it.
fn repeats<'a, K: Eq + std::hash::Hash>(
    names: impl Iterator<Item = &'a Label>,
    key: impl Fn(&'a Label) -> K,
    rule: &str,
) -> Vec<Error> {
    let mut seen = HashSet::new();
    names.filter(|name| !seen.insert(key(name))).map(|name| broken("names", rule, name)).collect()
}

fn broken(field: &str, rule: &str, label: &Label) -> Error {
    Error::invalid(field, format!("{rule}: {} in locale {}.", quoted(&label.text), quoted(&label.locale)))
}

fn unlisted(field: &str, value: &str, list: &str) -> Error {
    Error::invalid(field, format!("OpenMRS does not know {}. Use one of: {}.", quoted(value), list.replace('|', ", ")))
}
