//! Sources and collections.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use termvault_http::ListItem;
use termvault_model::{
    Counts, RepoKind, Result,
    checksum::{self, Checksums},
    input::Object,
    repo::detail_tables,
    schema::{AutoIdFields, RepoDetails},
};
use termvault_service::{Repository, Snapshot};

use super::{
    Attributes, Form,
    shared::{Stamps, owned, take_text},
};

/// A source or a collection, at HEAD.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Repository")]
pub(crate) struct RepoReply {
    #[serde(flatten)]
    pub(crate) fields: RepoFields,
    #[serde(flatten)]
    counts: Option<ActiveCounts>,
    /// HEAD counts as one.
    #[serde(skip_serializing_if = "Option::is_none")]
    versions: Option<usize>,
    #[serde(flatten)]
    as_version: Option<HeadAsVersion>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) summary: Option<Totals>,
}

/// What a repository shares with its versions.
#[derive(Serialize, JsonSchema)]
pub(crate) struct RepoFields {
    #[serde(flatten)]
    pub(crate) identity: Identity,
    checksums: Checksums,
    pub(super) created_at: String,
    pub(super) updated_at: String,
    /// A collection's default expansion, or `null` if it has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    expansion_url: Option<Option<String>>,
    #[serde(flatten)]
    in_list: Option<InList>,
    #[serde(flatten)]
    pub(super) detail: Option<RepoDetail>,
}

/// What the detailed form has among its settings.
#[derive(Serialize, JsonSchema)]
struct InList {
    description: Option<String>,
}

/// The fields that the smart checksum covers.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Identity {
    pub(super) r#type: String,
    pub(super) id: String,
    short_code: String,
    pub(super) name: String,
    pub(crate) url: String,
    version: String,
    owner: String,
    owner_type: &'static str,
    owner_url: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    source_type: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    collection_type: Option<String>,
    canonical_url: Option<String>,
    public_access: &'static str,
}

/// The further fields that the standard checksum covers.
#[derive(Serialize, JsonSchema)]
struct Settings {
    #[serde(flatten)]
    details: RepoDetails,
    full_name: String,
    default_locale: String,
    supported_locales: Vec<String>,
    custom_validation_schema: &'static str,
    extras: Attributes,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct RepoDetail {
    #[serde(flatten)]
    settings: Settings,
    #[serde(flatten)]
    pub(super) stamps: Stamps,
    pub(super) uuid: String,
    versions_url: String,
    concepts_url: String,
    mappings_url: String,
    #[serde(flatten)]
    collection: Option<CollectionFields>,
    #[serde(flatten)]
    source: Option<SourceFields>,
}

#[derive(Serialize, JsonSchema)]
struct CollectionFields {
    references_url: String,
    expansions_url: String,
    autoexpand_head: bool,
}

#[derive(Serialize, JsonSchema)]
struct SourceFields {
    hierarchy_root_url: Option<String>,
    #[serde(flatten)]
    auto_ids: AutoIdFields,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct ActiveCounts {
    active_concepts: u64,
    active_mappings: u64,
}

/// What HEAD has when it is asked for by that name.
#[derive(Serialize, JsonSchema)]
struct HeadAsVersion {
    version_url: String,
    released: bool,
    retired: bool,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Totals {
    #[serde(flatten)]
    counts: ActiveCounts,
    #[serde(skip_serializing_if = "Option::is_none")]
    versions: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    active_references: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expansions: Option<usize>,
}

impl RepoReply {
    pub(crate) fn new(repo: &Repository, form: Form) -> Self {
        Self { fields: RepoFields::new(repo, form), counts: None, versions: None, as_version: None, summary: None }
    }

    /// HEAD in detail, with what it holds.
    pub(crate) async fn counted(snapshot: &Snapshot, head: &Repository) -> Result<Self> {
        let counts = Some(snapshot.counts(head).await?.into());
        Ok(Self { counts, versions: Some(snapshot.versions(head).len() + 1), ..Self::new(head, Form::Detail) })
    }

    pub(crate) fn named_as_version(self) -> Self {
        let as_version =
            HeadAsVersion { version_url: self.fields.identity.url.clone(), released: false, retired: false };
        Self { as_version: Some(as_version), ..self }
    }
}

impl RepoFields {
    /// With the settings of the repository's version, if it has one.
    pub(super) fn new(repo: &Repository, form: Form) -> Self {
        let mut identity = Identity::of(repo);
        let mut settings = Settings::of(repo);
        let smart = checksum_of(&identity);
        let standard = checksum::of_value(&Value::from([smart.clone(), checksum_of(&settings)]));
        if form == Form::Detail {
            identity.take_from(&mut settings.details.0);
        }
        Self {
            identity,
            checksums: Checksums { standard, smart },
            created_at: repo.row.created.at.to_string(),
            updated_at: repo.row.updated.at.to_string(),
            expansion_url: (!repo.is_source())
                .then(|| repo.expansion_name().map(|name| repo.url.expansion(repo.version_id(), &name))),
            in_list: (form != Form::Detail).then(|| InList { description: owned(repo.details().text("description")) }),
            detail: (form == Form::Detail).then(|| RepoDetail::new(repo, settings)),
        }
    }
}

fn checksum_of(fields: &impl Serialize) -> String {
    checksum::of_value(&serde_json::to_value(fields).unwrap_or_default())
}

impl Identity {
    fn of(repo: &Repository) -> Self {
        let settings = repo.settings();
        let type_if = |kind| (repo.url.kind == kind).then(|| settings.type_field().1.to_owned());
        Self {
            r#type: repo.url.kind.name().into(),
            id: settings.id.to_string(),
            short_code: settings.id.to_string(),
            name: settings.name.to_string(),
            url: repo.url.to_string(),
            version: repo.version_id().into(),
            owner: repo.url.owner.id.to_string(),
            owner_type: repo.url.owner.kind.name(),
            owner_url: repo.url.owner.to_string(),
            source_type: type_if(RepoKind::Source),
            collection_type: type_if(RepoKind::Collection),
            canonical_url: owned(repo.details().text("canonical_url")),
            public_access: repo.row.access.name(),
        }
    }

    /// In detail these show as they are stored, even if they are empty.
    fn take_from(&mut self, details: &mut Object) {
        self.source_type = take_text(details, "source_type");
        self.collection_type = take_text(details, "collection_type");
        self.canonical_url = take_text(details, "canonical_url");
    }
}

impl Settings {
    fn of(repo: &Repository) -> Self {
        let settings = repo.settings();
        Self {
            details: RepoDetails(repo.details().to_object(&detail_tables(repo.url.kind))),
            full_name: settings.full_name.to_string(),
            default_locale: settings.default_locale.to_string(),
            supported_locales: settings.supported_locales.iter().map(ToString::to_string).collect(),
            custom_validation_schema: settings.schema.name(),
            extras: Attributes(repo.extras().clone()),
        }
    }
}

impl RepoDetail {
    fn new(repo: &Repository, settings: Settings) -> Self {
        let base = repo.version_url();
        Self {
            settings,
            stamps: Stamps::of(&repo.row),
            uuid: repo.number().to_string(),
            versions_url: format!("{}versions/", repo.url),
            concepts_url: format!("{base}concepts/"),
            mappings_url: format!("{base}mappings/"),
            collection: (!repo.is_source()).then(|| CollectionFields {
                references_url: format!("{base}references/"),
                expansions_url: format!("{base}expansions/"),
                autoexpand_head: !repo.settings().expanding.lacks_automatic,
            }),
            source: repo.is_source().then(|| SourceFields {
                hierarchy_root_url: repo.settings().hierarchy_root.as_ref().map(|code| repo.url.concept(code)),
                auto_ids: AutoIdFields(repo.settings().auto_ids),
            }),
        }
    }
}

impl From<Counts> for ActiveCounts {
    fn from(counts: Counts) -> Self {
        Self { active_concepts: counts.concepts, active_mappings: counts.mappings }
    }
}

impl Totals {
    pub(crate) async fn of(snapshot: &Snapshot, repo: &Repository) -> Result<Self> {
        let counts = snapshot.counts(repo).await?.into();
        let active_references = match repo.url.kind {
            RepoKind::Source => None,
            RepoKind::Collection => Some(snapshot.visible_references(repo).await?.len()),
        };
        let versions = repo.version.is_none().then(|| snapshot.versions(repo).len() + 1);
        Ok(Self {
            counts,
            versions,
            active_references,
            expansions: active_references.map(|_| snapshot.expansions(repo).len()),
        })
    }

    pub(crate) async fn if_wanted(is_wanted: bool, snapshot: &Snapshot, repo: &Repository) -> Result<Option<Self>> {
        if is_wanted { Self::of(snapshot, repo).await.map(Some) } else { Ok(None) }
    }
}

impl ListItem for RepoReply {
    fn shown_id(&self) -> Option<&str> {
        Some(&self.fields.identity.id)
    }

    fn shown_name(&self) -> Option<&str> {
        Some(&self.fields.identity.name)
    }
}
