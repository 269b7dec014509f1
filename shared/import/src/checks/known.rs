//! The keys that a line may have: those that the readers ask for, and those that replies derive from others.

use std::{collections::BTreeSet, sync::LazyLock};

use foldhash::HashSet;
use serde_json::json;
use termvault_model::{
    LabelKind, OwnerKind, RepoKind,
    collection::{ReferenceEdit, ReferenceOptions},
    input::fields_asked_by,
    label::LabelPatch,
    mapping::{MappingPatch, NestedMapping},
    owner::OwnerPatch,
    repo::RepoPatch,
    version::VersionPatch,
};

use crate::{line, statement::PREAMBLE};

// What OCL's replies and exports derive, and so is not lost when a line that was made from one leaves it out.
const IN_ANY: &str = "type resource_type uuid url uri checksum checksums created_on created_at created_by updated_on \
                      updated_at updated_by internal_reference_id";
const IN_OWNED: &str = "owner owner_type owner_url owner_name version version_url versions versions_url \
                        previous_version_url";
const IN_CONTENT: &str = "source source_url versioned_object_id versioned_object_url is_latest_version \
                          latest_source_version version_created_on version_created_by version_updated_on \
                          version_updated_by public_can_view is_copy";
const IN_CONCEPT: &str = "display_name display_locale has_children child_concept_urls hierarchy_path summary property";
const IN_MAPPING: &str = "from_source_name from_source_owner from_source_owner_type from_concept_name_resolved \
                          to_source_name to_source_owner to_source_owner_type to_concept_name_resolved";
const IN_ORGANIZATION: &str = "members members_url sources sources_url public_sources collections collections_url \
                               public_collections";
const IN_REPO: &str = "active_concepts active_mappings active_references concepts_url mappings_url references_url \
                       expansion_url expansions_url autoexpand autoexpand_head repo_type repository_type summary";
const IN_VERSION: &str = "short_code root_version_url parent_version_url is_processing _ocl_processing export_time";
const IN_REFERENCE: &str = "id translation last_resolved_at namespace display";

pub(super) static KNOWN: LazyLock<Known> = LazyLock::new(Known::from_readers);

/// The keys of one kind of object.
pub(super) struct Keys {
    /// What the object is called in a warning.
    pub(super) noun: &'static str,
    read: BTreeSet<String>,
    read_or_derived: HashSet<String>,
}

pub(super) struct Known {
    /// One for each type of line.
    lines: [Keys; 8],
    pub(super) name: Keys,
    pub(super) description: Keys,
    pub(super) nested_mapping: Keys,
    pub(super) reference_data: Keys,
}

impl Keys {
    fn new(noun: &'static str, read: &[&BTreeSet<String>], derived: &[&str]) -> Self {
        let read: BTreeSet<String> = read.iter().copied().flatten().cloned().collect();
        let derived = derived.iter().chain([&IN_ANY]).flat_map(|names| names.split(' ')).map(String::from);
        Self { noun, read_or_derived: derived.chain(read.iter().cloned()).collect(), read }
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.read_or_derived.contains(key)
    }

    /// The key that was most likely meant, if any is alike.
    pub(super) fn nearest(&self, key: &str) -> Option<&str> {
        let key = key.trim().to_lowercase();
        let likeness = |known: &str| strsim::normalized_damerau_levenshtein(&key, known);
        let alike = self.read.iter().map(String::as_str).filter(|known| strsim::jaro_winkler(&key, known) >= 0.75);
        alike.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    }
}

/// An expression may stand alone or in a list, and each form has its own reader.
fn reference_fields() -> BTreeSet<String> {
    fields_asked_by(|empty| {
        _ = ReferenceEdit::add(&json!([empty, {"data": []}]), &ReferenceOptions::default());
        ReferenceEdit::remove(empty)
    })
}

impl Known {
    fn from_readers() -> Self {
        let action = fields_asked_by(|empty| line::directive(empty, true));
        let owned = &action | &fields_asked_by(line::owner_of);
        let within = |kind| &owned | &fields_asked_by(|empty| line::repo_of(empty, kind));
        let organization = fields_asked_by(|empty| OwnerPatch::read(OwnerKind::Organization, empty));
        let repo = |kind: RepoKind| {
            let settings = fields_asked_by(|empty| RepoPatch::read(kind, empty));
            Keys::new(kind.name(), &[&owned, &settings], &[IN_OWNED, IN_REPO, PREAMBLE])
        };
        let version = |noun, kind| {
            Keys::new(noun, &[&within(kind), &fields_asked_by(VersionPatch::read)], &[IN_OWNED, IN_REPO, IN_VERSION])
        };
        let label =
            |kind: LabelKind| Keys::new(kind.field(), &[&fields_asked_by(|empty| LabelPatch::read(kind, empty))], &[]);
        let in_source = within(RepoKind::Source);
        let in_concept = [IN_OWNED, IN_CONTENT, IN_CONCEPT];
        let in_mapping = [IN_OWNED, IN_CONTENT, IN_MAPPING];
        Self {
            lines: [
                Keys::new("Concept", &[&in_source, &fields_asked_by(line::concept_patch)], &in_concept),
                Keys::new("Mapping", &[&in_source, &fields_asked_by(MappingPatch::read)], &in_mapping),
                Keys::new("Reference", &[&within(RepoKind::Collection), &reference_fields()], &[IN_REFERENCE]),
                Keys::new("Organization", &[&action, &organization], &[IN_ORGANIZATION]),
                repo(RepoKind::Source),
                repo(RepoKind::Collection),
                version("Source Version", RepoKind::Source),
                version("Collection Version", RepoKind::Collection),
            ],
            name: label(LabelKind::Name),
            description: label(LabelKind::Description),
            nested_mapping: Keys::new("nested mapping", &[&fields_asked_by(NestedMapping::read)], &in_mapping),
            reference_data: Keys::new("reference's data", &[&reference_fields()], &[IN_REFERENCE]),
        }
    }

    /// `None` for a collection's copies, which only an export stores.
    pub(super) fn of_line(&self, kind: &str) -> Option<&Keys> {
        self.lines.iter().find(|keys| keys.noun == kind)
    }
}
