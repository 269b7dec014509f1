//! The fields of an export: those that are stored, and those that only repeat or derive from others.

use termvault_model::{
    RepoKind,
    input::Object,
    repo::{AutoField, detail_tables},
};

/// The lists of an export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ExportList {
    Concepts,
    Mappings,
    References,
}

/// What becomes of a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Stored,
    /// It helps to read the item, and is no part of its line.
    Consulted,
    Derived,
    Unknown,
}

const CONTENT: &[&str] = &["id", "external_id", "extras", "retired", "retire_reason", "update_comment"];
const CONCEPT: &[&str] = &["concept_class", "datatype", "names", "descriptions", "parent_concept_urls"];
const MAPPING: &[&str] = &["map_type", "sort_weight"];
const END: &[&str] = &["concept_url", "source_url", "concept_code", "concept_name", "source_version"];
const REFERENCE: &[&str] = &[
    "expression",
    "include",
    "cascade",
    "system",
    "version",
    "code",
    "resource_version",
    "reference_type",
    "filter",
    "valueset",
    "namespace",
    "display",
    "transform",
];
const CONSULTED: &[&str] =
    &["url", "version", "owner", "owner_type", "source", "display_name", "display_locale", "updated_on"];
const DERIVED: &[&str] = &[
    "type",
    "uuid",
    "id",
    "uri",
    "checksum",
    "checksums",
    "locale",
    "owner_name",
    "is_latest_version",
    "versioned_object_id",
    "latest_source_version",
    "public_can_view",
    "has_children",
    "property",
    "child_concept_urls",
    "is_copy",
    "translation",
    "concepts",
    "mappings",
    "references",
    "short_code",
    "is_processing",
    "_ocl_processing",
    "export_time",
    "autoexpand",
    "autoexpand_head",
    "repository_type",
    "active_concepts",
    "active_mappings",
    "versions",
    "summary",
    "collection",
];
const LABEL: &[&str] = &[
    "name",
    "description",
    "locale",
    "locale_preferred",
    "name_type",
    "description_type",
    "external_id",
    "retired",
    "retire_reason",
];
const REPO: &[&str] = &[
    "name",
    "full_name",
    "public_access",
    "default_locale",
    "supported_locales",
    "custom_validation_schema",
    "hierarchy_root_url",
    "extras",
];
pub(super) const VERSION: &[&str] =
    &["id", "description", "external_id", "canonical_url", "revision_date", "released", "retired", "extras"];

/// Links, times, authors, and what an end's URL says already.
fn is_derived(field: &str) -> bool {
    let endings = ["_url", "_on", "_at", "_by", "_resolved", "_source_owner", "_source_owner_type", "_source_name"];
    endings.iter().any(|ending| field.ends_with(ending)) || DERIVED.contains(&field)
}

impl ExportList {
    pub(super) const ALL: [Self; 3] = [Self::Concepts, Self::Mappings, Self::References];

    pub(super) fn field(self) -> &'static str {
        ["concepts", "mappings", "references"][self as usize]
    }

    /// The `type` of its items' lines.
    pub(super) fn line_type(self) -> &'static str {
        ["Concept", "Mapping", "Reference"][self as usize]
    }

    pub(super) fn use_of(self, field: &str) -> Use {
        let of_an_end =
            || field.strip_prefix("from_").or(field.strip_prefix("to_")).is_some_and(|rest| END.contains(&rest));
        let is_stored = match self {
            Self::Concepts => CONTENT.contains(&field) || CONCEPT.contains(&field),
            Self::Mappings => CONTENT.contains(&field) || MAPPING.contains(&field) || of_an_end(),
            Self::References => REFERENCE.contains(&field),
        };
        if is_stored {
            Use::Stored
        } else if CONSULTED.contains(&field) {
            Use::Consulted
        } else if is_derived(field) {
            Use::Derived
        } else {
            Use::Unknown
        }
    }
}

pub(super) fn use_in_label(field: &str) -> Use {
    if LABEL.contains(&field) {
        Use::Stored
    } else if is_derived(field) {
        Use::Derived
    } else {
        Use::Unknown
    }
}

/// The names of a repository's settings.
pub(super) fn settings(kind: RepoKind) -> Vec<String> {
    let details = detail_tables(kind).into_iter().flatten().map(|(name, _)| *name);
    let names = REPO.iter().copied().chain(details).chain(AutoField::ALL.map(AutoField::name));
    names.map(String::from).chain(AutoField::ALL.into_iter().filter_map(AutoField::start_name)).collect()
}

/// Whether a field of the export's own object is neither stored nor derived.
pub(super) fn is_unknown_setting(field: &str, settings: &[String]) -> bool {
    let is_stored = settings.iter().any(|name| name == field) || VERSION.contains(&field);
    !(is_stored || CONSULTED.contains(&field) || is_derived(field))
}

pub(super) fn picked<'a>(object: &Object, names: impl IntoIterator<Item = &'a str>) -> Object {
    names.into_iter().filter_map(|name| Some((name.to_owned(), object.get(name)?.clone()))).collect()
}
