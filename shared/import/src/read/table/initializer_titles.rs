//! What the titles of a file of OpenMRS's Initializer mean.

use crate::read::table::{
    languages,
    meaning::{AttrType, LabelRole, LinkTarget, Links, Meaning, letters},
};

pub(crate) const SAME_AS: &str = "SAME-AS";

/// The attributes under which OpenMRS looks for these columns when it loads a dictionary from OCL.
pub(crate) const ATTRIBUTES: [(&str, &str, AttrType); 11] = [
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

pub(crate) fn role_named(kind: &str) -> Option<LabelRole> {
    match letters(kind).trim_end_matches(|letter: char| letter.is_ascii_digit()) {
        "fullyspecifiedname" => Some(LabelRole::Name),
        "shortname" => Some(LabelRole::ShortName),
        "synonym" => Some(LabelRole::Synonym),
        "indexterm" => Some(LabelRole::IndexTerm),
        "description" => Some(LabelRole::Description),
        _ => None,
    }
}

/// Whether only Initializer has a column of this title. With a separator in it, it is several titles that were split at
/// the bars in `Mappings|SAME-AS|CIEL`.
pub(crate) fn is_its_title(title: &str) -> bool {
    title.len() < 64
        && !title.contains([',', ';', '\t'])
        && (letters(title) == "void/retire"
            || title.split_once(':').is_some_and(|(kind, _)| role_named(kind) == Some(LabelRole::Name)))
}

/// `_version:1` and `_order:1000` say something about the file, and head no cells.
pub(crate) fn speaks_of_file(title: &str) -> bool {
    title.starts_with("_version:") || title.starts_with("_order:")
}

pub(crate) fn label_meaning(title: &str, titles: &[&str]) -> Option<Meaning> {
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
pub(crate) fn meaning(title: &str, titles: &[&str]) -> Option<Meaning> {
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
