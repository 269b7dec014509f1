//! A table's header: what each column means.

use std::{collections::HashMap, sync::LazyLock};

use termvault_model::{
    OwnerKind, RepoKind,
    input::quoted,
    owner,
    repo::{self, AutoField},
};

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
const ALIASES: [(&str, &str); 9] = [
    ("type", "resource_type"),
    ("owner", "owner_id"),
    ("action", "__action"),
    ("cascade", "__cascade"),
    ("parent_concept_url", "parent_concept_urls"),
    ("data:expressions", "expressions"),
    ("data/expressions", "expressions"),
    ("expression", "expressions"),
    ("data_type", "datatype"),
];
const MOST_WARNINGS: usize = 50;

static KNOWN: LazyLock<Vec<String>> = LazyLock::new(|| {
    let under = |prefix: &str, names: &str| names.split(' ').map(|name| format!("{prefix}{name}")).collect::<Vec<_>>();
    let mut names: Vec<String> = PLAIN.split_whitespace().map(String::from).collect();
    names.extend(["name_", "description_"].iter().flat_map(|label| under(label, LABEL)));
    names.extend(["map_", "extmap_"].iter().flat_map(|family| under(family, MAPPING)));
    names.extend(
        ["", "map_", "extmap_"]
            .iter()
            .flat_map(|family| ["from_", "to_"].map(|end| under(&format!("{family}{end}"), END)))
            .flatten(),
    );
    let tables = [
        owner::detail_tables(OwnerKind::Organization),
        repo::detail_tables(RepoKind::Source),
        repo::detail_tables(RepoKind::Collection),
    ];
    names.extend(tables.into_iter().flatten().flatten().map(|(name, _)| name.to_string()));
    names
        .extend(AutoField::ALL.into_iter().flat_map(|field| [Some(field.name().into()), field.start_name()]).flatten());
    names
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

const ATTR_TYPES: [(&str, AttrType); 6] = [
    ("str", AttrType::Text),
    ("bool", AttrType::Flag),
    ("int", AttrType::Whole),
    ("float", AttrType::Number),
    ("list", AttrType::List),
    ("json", AttrType::Json),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// `name[index]`. The index may be empty.
    Field {
        name: String,
        index: String,
    },
    Attribute {
        key: String,
        kind: AttrType,
    },
    Unknown,
}

pub(crate) struct Column {
    /// As the file spells it.
    pub(crate) title: String,
    pub(crate) meaning: Meaning,
}

pub(crate) struct Header {
    pub(crate) columns: Vec<Column>,
    /// For each field, the index and place of each of its columns.
    fields: HashMap<String, Vec<(String, usize)>>,
    pub(crate) warnings: Vec<String>,
}

fn normal(name: &str) -> String {
    name.to_lowercase().split([' ', '-', '\u{a0}']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

fn meaning(title: &str) -> Meaning {
    if let Some((_, rest)) = title.split_once(':').filter(|(prefix, _)| prefix.trim().eq_ignore_ascii_case("attr")) {
        let typed = rest.rsplit_once(':').and_then(|(key, name)| {
            ATTR_TYPES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())).map(|(_, kind)| (key, *kind))
        });
        let (key, kind) = typed.unwrap_or((rest, AttrType::Text));
        return if key.trim().is_empty() {
            Meaning::Unknown
        } else {
            Meaning::Attribute { key: key.trim().into(), kind }
        };
    }
    let (name, index) = title.strip_suffix(']').and_then(|rest| rest.split_once('[')).unwrap_or((title, ""));
    let name = normal(name);
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name.as_str(), |(_, name)| name);
    // `ConceptClass` is `concept_class`.
    let known = KNOWN.iter().find(|known| termvault_model::input::same_word(known, name));
    known.map_or(Meaning::Unknown, |name| Meaning::Field { name: name.clone(), index: index.trim().to_lowercase() })
}

/// Whether the reader knows a column of this title.
pub(crate) fn is_known(title: &str) -> bool {
    meaning(title) != Meaning::Unknown
}

fn is_indexed(name: &str) -> bool {
    let lists = ["parent_concept_urls", "expressions", "supported_locales", "jurisdiction", "contact", "identifier"];
    lists.contains(&name)
        || ["name", "description", "map_", "extmap_", "attr_"].iter().any(|prefix| name.starts_with(prefix))
}

impl Header {
    /// `None` if the row has no `resource_type`.
    pub(crate) fn parse(cells: &[String]) -> Option<Self> {
        let titles: Vec<&str> = cells
            .iter()
            .map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\"".contains(c)))
            .collect();
        let has = |name: &str| titles.iter().any(|title| termvault_model::input::same_word(title, name));
        if !(has("resource_type") || (has("type") && has("id"))) {
            return None;
        }
        let mut header = Self { columns: Vec::new(), fields: HashMap::new(), warnings: Vec::new() };
        for (place, title) in titles.iter().enumerate() {
            let meaning = match meaning(title) {
                Meaning::Field { name, index } if !index.is_empty() && !is_indexed(&name) => Meaning::Unknown,
                _ if normal(title) == "type" && has("resource_type") => Meaning::Unknown,
                meaning => meaning,
            };
            match &meaning {
                Meaning::Field { name, index } => {
                    header.fields.entry(name.clone()).or_default().push((index.clone(), place))
                }
                Meaning::Attribute { key, .. } if key.contains(':') => header.warn(format!(
                    "The column {} is read as text named {}. The types are str, bool, int, float, list and json.",
                    quoted(title),
                    quoted(key)
                )),
                Meaning::Unknown if !title.is_empty() && header.warnings.len() < MOST_WARNINGS => {
                    let name: String = normal(title.split('[').next().unwrap_or_default()).chars().take(64).collect();
                    let nearest = KNOWN
                        .iter()
                        .min_by_key(|known| strsim::damerau_levenshtein(known, &name))
                        .map_or("", String::as_str);
                    header.warn(format!(
                        "The column {} is unknown and is left out. The nearest known one is {nearest}.",
                        quoted(title)
                    ));
                }
                _ => {}
            }
            header.columns.push(Column { title: title.to_string(), meaning });
        }
        Some(header)
    }

    fn warn(&mut self, warning: String) {
        self.warnings.extend((self.warnings.len() < MOST_WARNINGS).then_some(warning));
    }

    /// The index and place of each column of a field.
    pub(crate) fn places(&self, name: &str) -> &[(String, usize)] {
        self.fields.get(name).map_or(&[], Vec::as_slice)
    }

    /// Tables that were pasted together repeat their header.
    pub(crate) fn is_repeated_in(&self, cells: &[String]) -> bool {
        let repeats = |(_, place): &(String, usize)| {
            cells
                .get(*place)
                .is_some_and(|cell| cell.trim().trim_start_matches('\u{feff}') == self.columns[*place].title)
        };
        self.places("resource_type").iter().any(repeats)
    }

    pub(crate) fn has_numbers_or_dates(&self) -> bool {
        self.columns.iter().any(|column| column.meaning.is_number() || column.meaning.is_date())
    }
}

impl Meaning {
    pub(crate) fn is_number(&self) -> bool {
        match self {
            Self::Attribute { kind, .. } => matches!(kind, AttrType::Whole | AttrType::Number),
            Self::Field { name, .. } => name.ends_with("sort_weight"),
            Self::Unknown => false,
        }
    }

    pub(crate) fn is_date(&self) -> bool {
        matches!(self, Self::Field { name, .. } if name.ends_with("_date"))
    }
}
