//! What a column can mean, and how OCL's titles and the option `columns` spell that.

use std::{collections::HashMap, fmt, sync::LazyLock};

use termvault_model::{
    OwnerKind, RepoKind, RepoUrl,
    input::quoted,
    owner,
    repo::{self, AutoField},
};

use super::languages;

const PLAIN: &str = "resource_type __action __cascade id owner_id owner_type source collection name description external_id retired \
    retire_reason update_comment released public_access short_code full_name default_locale supported_locales \
    custom_validation_schema hierarchy_root_url concept_class datatype parent_concept_urls sort_weight attr_key attr_value \
    collection_url expressions include json";
const LABEL: &str = "locale locale_preferred type external_id";
/// What follows `map_` or `extmap_`.
const MAPPING: &str = "type target external_id owner_id owner_type source sort_weight";
/// What follows `from_` or `to_`.
const END: &str =
    "concept_url concept_id concept_code concept_name concept_owner_id concept_owner_type concept_source source_url";
const ALIASES: [(&str, &str); 6] = [
    ("type", "resource_type"),
    ("owner", "owner_id"),
    ("parent_concept_url", "parent_concept_urls"),
    ("data:expressions", "expressions"),
    ("data/expressions", "expressions"),
    ("expression", "expressions"),
];
const ATTR_TYPES: [(&str, AttrType); 6] = [
    ("str", AttrType::Text),
    ("bool", AttrType::Flag),
    ("int", AttrType::Whole),
    ("float", AttrType::Number),
    ("list", AttrType::List),
    ("json", AttrType::Json),
];
const ROLES: [(&str, LabelRole); 6] = [
    ("name", LabelRole::Name),
    ("short_name", LabelRole::ShortName),
    ("synonyms", LabelRole::Synonyms),
    ("synonym", LabelRole::Synonym),
    ("index_term", LabelRole::IndexTerm),
    ("description", LabelRole::Description),
];

/// OCL's columns, in the order in which the nearest one is suggested.
static FIELDS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let under = |prefix: &str, names: &str| names.split(' ').map(|name| format!("{prefix}{name}")).collect::<Vec<_>>();
    let mut names: Vec<String> = PLAIN.split_whitespace().map(String::from).collect();
    names.extend(["name_", "description_"].iter().flat_map(|label| under(label, LABEL)));
    names.extend(["map_", "extmap_"].iter().flat_map(|family| under(family, MAPPING)));
    for family in ["", "map_", "extmap_"] {
        names.extend(["from_", "to_"].iter().flat_map(|end| under(&format!("{family}{end}"), END)));
    }
    let tables = [
        owner::detail_tables(OwnerKind::Organization),
        repo::detail_tables(RepoKind::Source),
        repo::detail_tables(RepoKind::Collection),
    ];
    names.extend(tables.into_iter().flatten().flatten().map(|(name, _)| name.to_string()));
    for field in AutoField::ALL {
        names.push(field.name().into());
        names.extend(field.start_name());
    }
    names
});

static BY_LETTERS: LazyLock<HashMap<String, &'static str>> = LazyLock::new(|| {
    let own = FIELDS.iter().map(|name| (letters(name), name.as_str()));
    own.chain(ALIASES.map(|(alias, name)| (letters(alias), name))).collect()
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AttrType {
    Text,
    Flag,
    Whole,
    Number,
    List,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LabelRole {
    Name,
    ShortName,
    /// Several in a cell.
    Synonyms,
    Synonym,
    IndexTerm,
    Description,
}

/// A cell's codes, each of which becomes a mapping.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Links {
    pub(crate) map_type: String,
    pub(crate) target: LinkTarget,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LinkTarget {
    OwnSource,
    /// A source's URL or a code system's.
    Url(String),
    /// A source as OpenMRS names it.
    Named(String),
    /// Each code comes as `source:code`.
    NamedInCell,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// One of OCL's columns, `name[index]`. The index may be empty.
    Field {
        name: &'static str,
        index: String,
    },
    Attribute {
        key: String,
        kind: AttrType,
    },
    /// Names or a description, with no further columns about them. Without a locale, it is the default one.
    Label {
        role: LabelRole,
        locale: Option<String>,
    },
    /// Whether the name in another column is preferred.
    PreferenceOf(usize),
    /// The external id of the name in another column.
    ExternalIdOf(usize),
    Parents,
    Links(Links),
    /// Left out because the submitter said so.
    Ignored,
    Unknown,
}

/// `ConceptClass`, `Concept Class` and `concept_class` have the same letters.
pub(super) fn letters(name: &str) -> String {
    name.chars().filter(|letter| !matches!(letter, ' ' | '-' | '_' | '\u{a0}')).flat_map(char::to_lowercase).collect()
}

fn split_index(title: &str) -> (&str, &str) {
    title.strip_suffix(']').and_then(|rest| rest.split_once('[')).unwrap_or((title, ""))
}

fn is_indexed(name: &str) -> bool {
    let lists = ["parent_concept_urls", "expressions", "supported_locales", "jurisdiction", "contact", "identifier"];
    lists.contains(&name)
        || ["name", "description", "map_", "extmap_", "attr_"].iter().any(|prefix| name.starts_with(prefix))
}

/// Whether this is the title of one of OCL's columns.
pub(crate) fn is_known(title: &str) -> bool {
    Meaning::of_ocl_title(title) != Meaning::Unknown
}

/// OCL's column whose title is most like this one.
pub(super) fn nearest_field(title: &str) -> &'static str {
    let name: String = split_index(title).0.to_lowercase().replace([' ', '-'], "_").chars().take(64).collect();
    FIELDS.iter().min_by_key(|known| strsim::damerau_levenshtein(known, &name)).map_or("", String::as_str)
}

impl Links {
    pub(super) const ANSWERS: &str = "Q-AND-A";
    pub(super) const MEMBERS: &str = "CONCEPT-SET";

    pub(super) fn within(map_type: &str) -> Self {
        Self { map_type: map_type.into(), target: LinkTarget::OwnSource }
    }

    /// Whether the order of a cell's codes is part of what it says.
    pub(super) fn is_ordered(&self) -> bool {
        [Self::ANSWERS, Self::MEMBERS].contains(&self.map_type.as_str())
    }

    /// Reads what follows `map:`.
    fn parse(text: &str) -> Result<Self, String> {
        let (map_type, url) = text.split_once(':').unwrap_or((text, ""));
        if map_type.trim().is_empty() || map_type.contains('/') || url.starts_with("//") {
            return Err("Give the map type first, as in map:SAME-AS:/orgs/WHO/sources/ICD-10-WHO/.".into());
        }
        let target = match url.trim() {
            "" => LinkTarget::OwnSource,
            url => LinkTarget::Url(parse_source_url(url)?),
        };
        Ok(Self { map_type: map_type.trim().into(), target })
    }
}

/// A source's URL in its usual spelling, or a code system's as it is.
pub(super) fn parse_source_url(text: &str) -> Result<String, String> {
    match RepoUrl::parse_versioned(text) {
        Some((url, None)) if url.kind == RepoKind::Source => Ok(url.to_string()),
        Some((url, Some(version))) if url.kind == RepoKind::Source => Ok(url.version(&version)),
        None if url::Url::parse(text).is_ok() => Ok(text.into()),
        _ => Err(format!("Expected a source's URL, such as /orgs/WHO/sources/ICD-10-WHO/, not {}.", quoted(text))),
    }
}

impl Meaning {
    pub(super) fn field(name: &'static str) -> Self {
        Self::Field { name, index: String::new() }
    }

    pub(super) fn of_ocl_title(title: &str) -> Self {
        if let Some((_, rest)) = title.split_once(':').filter(|(prefix, _)| prefix.trim().eq_ignore_ascii_case("attr"))
        {
            let typed = rest.rsplit_once(':').and_then(|(key, name)| {
                let (_, kind) = ATTR_TYPES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()))?;
                Some((key, *kind))
            });
            let (key, kind) = typed.unwrap_or((rest, AttrType::Text));
            return if key.trim().is_empty() {
                Self::Unknown
            } else {
                Self::Attribute { key: key.trim().into(), kind }
            };
        }
        let (name, index) = split_index(title);
        let index = index.trim().to_lowercase();
        match BY_LETTERS.get(&letters(name)) {
            Some(name) if index.is_empty() || is_indexed(name) => Self::Field { name, index },
            _ => Self::Unknown,
        }
    }

    /// Reads a value of the option `columns`.
    pub(in crate::read) fn chosen(reading: &str) -> Result<Self, String> {
        if let Some((_, rest)) = reading.split_once(':').filter(|(prefix, _)| prefix.eq_ignore_ascii_case("map")) {
            return Links::parse(rest).map(Self::Links);
        }
        let (name, index) = split_index(reading);
        let name = letters(name);
        if let Some((_, role)) = ROLES.iter().find(|(known, _)| letters(known) == name) {
            let locale = languages::of_code_or_name(index);
            if locale.is_some() || index.is_empty() {
                return Ok(Self::Label { role: *role, locale });
            }
            // A language without a code of two letters, such as `tet`.
            if index.len() == 3 && isolang::Language::from_639_3(index).is_some() {
                return Ok(Self::Label { role: *role, locale: Some(index.into()) });
            }
        }
        let meaning = match (name.as_str(), index) {
            ("ignore", "") => Self::Ignored,
            ("code", "") => Self::field("id"),
            ("class", "") => Self::field("concept_class"),
            ("locale", "") => Self::field("name_locale"),
            ("parent" | "parents", "") => Self::Parents,
            ("answers", "") => Self::Links(Links::within(Links::ANSWERS)),
            ("members", "") => Self::Links(Links::within(Links::MEMBERS)),
            _ => Self::of_ocl_title(reading),
        };
        if meaning == Self::Unknown {
            return Err(format!(
                "{} is no reading of a column. Some are id, name, name[fr], synonyms, description, concept_class, \
                 datatype, parent, attr:NAME, map:SAME-AS:URL and ignore.",
                quoted(reading)
            ));
        }
        Ok(meaning)
    }

    pub(super) fn is_number(&self) -> bool {
        match self {
            Self::Attribute { kind, .. } => matches!(kind, AttrType::Whole | AttrType::Number),
            Self::Field { name, .. } => name.ends_with("sort_weight"),
            _ => false,
        }
    }

    pub(super) fn is_date(&self) -> bool {
        matches!(self, Self::Field { name, .. } if name.ends_with("_date"))
    }

    pub(super) fn is_code(&self) -> bool {
        match self {
            Self::Field { name, .. } => {
                ["id", "parent_concept_urls"].contains(name)
                    || ["concept_id", "concept_code", "external_id"].iter().any(|end| name.ends_with(end))
            }
            meaning => matches!(meaning, Self::Parents | Self::Links(_)),
        }
    }

    pub(super) fn names_own_concepts(&self) -> bool {
        matches!(self, Self::Parents | Self::Links(Links { target: LinkTarget::OwnSource, .. }))
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Field { name, index } if index.is_empty() => write!(out, "{name}"),
            Self::Field { name, index } => write!(out, "{name}[{index}]"),
            Self::Attribute { key, kind } => match ATTR_TYPES.iter().find(|(_, own)| own == kind) {
                Some((name, _)) if *kind != AttrType::Text || key.contains(':') => write!(out, "attr:{key}:{name}"),
                _ => write!(out, "attr:{key}"),
            },
            Self::Label { role, locale } => {
                let name = ROLES.iter().find(|(_, own)| own == role).map_or("", |(name, _)| name);
                match locale {
                    Some(locale) => write!(out, "{name}[{locale}]"),
                    None => write!(out, "{name}"),
                }
            }
            Self::PreferenceOf(place) => write!(out, "whether column {} is preferred", place + 1),
            Self::ExternalIdOf(place) => write!(out, "the external id of column {}", place + 1),
            Self::Parents => write!(out, "parent"),
            Self::Links(Links { map_type, target }) => match (map_type.as_str(), target) {
                (Links::ANSWERS, LinkTarget::OwnSource) => write!(out, "answers"),
                (Links::MEMBERS, LinkTarget::OwnSource) => write!(out, "members"),
                (_, LinkTarget::OwnSource) => write!(out, "map:{map_type}"),
                (_, LinkTarget::Url(url)) => write!(out, "map:{map_type}:{url}"),
                (_, LinkTarget::Named(name)) => write!(out, "{map_type} mappings to {name}"),
                (_, LinkTarget::NamedInCell) => write!(out, "{map_type} mappings, as source:code"),
            },
            Self::Ignored | Self::Unknown => write!(out, "ignore"),
        }
    }
}
