//! Repositories: sources and collections.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    Access, Code, Error, Extras, Kind, Mnemonic, OwnerNumber, RepoKind, Resource, Result, Seq, Text,
    details::{DetailFields, Details, DetailsPatch, Shape},
    expansion::Expanding,
    imported::{ExportMark, SourceCopy},
    input::{Fields, Nullable, Object, assign, choice_of, number_of, require_all, required, text_of},
    url::ContentUrl,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repo {
    /// The owner's number. Once the owner is deleted nothing leads here, and a new owner of its name starts empty.
    pub owner: OwnerNumber,
    pub kind: RepoKind,
    pub id: Mnemonic,
    pub name: Text,
    pub full_name: Text,
    pub access: Access,
    pub default_locale: Text,
    pub supported_locales: Vec<Text>,
    pub schema: Schema,
    pub hierarchy_root: Option<Code>,
    /// In the order of `AutoField::ALL`.
    pub auto_ids: [AutoId; 6],
    pub details: Details,
    pub extras: Extras,
    /// False for a repository of format 1, in which a source and a collection could not share an id.
    #[serde(default)]
    pub has_kind_in_key: bool,
    /// The newest export that HEAD has taken.
    #[serde(default)]
    pub imported: Option<ExportMark>,
    /// For a collection: what that export held of each source.
    #[serde(default)]
    pub copies: Vec<SourceCopy>,
    /// When it took its canonical URL. Format 1 did not record that, and its claims come before all that are recorded.
    #[serde(default)]
    pub claimed: Option<ClaimOrder>,
    /// For a collection's HEAD.
    #[serde(default)]
    pub expanding: Expanding,
}

/// Where a claim to a canonical URL stands among the directory's writes. Clocks play no part in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ClaimOrder {
    pub commit: Seq,
    /// How many writes came before it in that commit.
    pub write: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Schema {
    #[default]
    None,
    OpenMrs,
}

impl Schema {
    pub fn name(self) -> &'static str {
        if self == Self::OpenMrs { "OpenMRS" } else { "None" }
    }
}

/// A field that a source can fill in when a new resource leaves it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AutoField {
    ConceptId,
    ConceptExternalId,
    MappingId,
    MappingExternalId,
    NameExternalId,
    DescriptionExternalId,
}

impl AutoField {
    pub const ALL: [Self; 6] = [
        Self::ConceptId,
        Self::ConceptExternalId,
        Self::MappingId,
        Self::MappingExternalId,
        Self::NameExternalId,
        Self::DescriptionExternalId,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::ConceptId => "autoid_concept_mnemonic",
            Self::ConceptExternalId => "autoid_concept_external_id",
            Self::MappingId => "autoid_mapping_mnemonic",
            Self::MappingExternalId => "autoid_mapping_external_id",
            Self::NameExternalId => "autoid_concept_name_external_id",
            Self::DescriptionExternalId => "autoid_concept_description_external_id",
        }
    }

    /// The field that says where a sequence starts, for those that can be sequential.
    pub fn start_name(self) -> Option<String> {
        (!matches!(self, Self::NameExternalId | Self::DescriptionExternalId))
            .then(|| format!("{}_start_from", self.name()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scheme {
    Sequential,
    Uuid,
}

impl Scheme {
    pub fn name(self) -> &'static str {
        if self == Self::Uuid { "uuid" } else { "sequential" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AutoId {
    pub scheme: Option<Scheme>,
    pub start_from: u64,
}

const SHARED: &DetailFields = &[
    ("description", Shape::Text),
    ("external_id", Shape::Text),
    ("website", Shape::Text),
    ("canonical_url", Shape::Text),
    ("identifier", Shape::Json("{}")),
    ("publisher", Shape::Text),
    ("contact", Shape::Json("{}")),
    ("jurisdiction", Shape::Json("{}")),
    ("purpose", Shape::Text),
    ("copyright", Shape::Text),
    ("content_type", Shape::Text),
    ("collection_reference", Shape::Text),
    ("revision_date", Shape::Time),
    ("logo_url", Shape::Text),
    ("text", Shape::Text),
    ("experimental", Shape::Flag),
    ("meta", Shape::Json("null")),
];
const SOURCE: &DetailFields = &[
    ("source_type", Shape::TextOr(DEFAULT_SOURCE_TYPE)),
    ("case_sensitive", Shape::Flag),
    ("hierarchy_meaning", Shape::Text),
    ("compositional", Shape::Flag),
    ("version_needed", Shape::Flag),
    ("properties", Shape::Json("[]")),
    ("filters", Shape::Json("[]")),
];
const COLLECTION: &DetailFields = &[
    ("collection_type", Shape::TextOr("")),
    ("custom_resources_linked_source", Shape::TextOr("")),
    ("preferred_source", Shape::TextOr("")),
    ("immutable", Shape::Flag),
    ("locked_date", Shape::Time),
];
const DEFAULT_SOURCE_TYPE: &str = "Dictionary";

pub fn detail_tables(kind: RepoKind) -> [&'static DetailFields; 2] {
    [SHARED, if kind == RepoKind::Source { SOURCE } else { COLLECTION }]
}

impl Resource for Repo {
    const KIND: Kind = Kind::Repo;

    fn key(&self) -> Cow<'_, str> {
        Self::key_of(self.owner, self.has_kind_in_key.then_some(self.kind), &self.id).into()
    }
}

/// A new source or collection, or a change to one. A field that is left out stays as it is.
#[derive(Clone, Debug, Default, JsonSchema)]
pub struct RepoPatch {
    pub id: Option<Mnemonic>,
    #[schemars(with = "Option<String>")]
    pub name: Option<Text>,
    #[schemars(with = "Option<String>")]
    pub full_name: Nullable<Text>,
    #[schemars(rename = "public_access")]
    pub access: Option<Access>,
    #[schemars(with = "Option<String>")]
    pub default_locale: Option<Text>,
    #[schemars(with = "Option<Vec<String>>")]
    pub supported_locales: Option<Vec<Text>>,
    #[schemars(rename = "custom_validation_schema", with = "Option<String>")]
    pub schema: Option<Schema>,
    #[schemars(rename = "hierarchy_root_url")]
    pub hierarchy_root: Nullable<ContentUrl>,
    #[schemars(flatten, with = "crate::schema::AutoIdFields")]
    pub auto_ids: [(Nullable<Scheme>, Option<u64>); 6],
    #[schemars(flatten, with = "crate::schema::RepoDetails")]
    pub details: DetailsPatch,
    pub extras: Option<Extras>,
    pub autoexpand_head: Option<bool>,
    /// The expansion that is to be a collection's content.
    #[schemars(with = "Option<String>")]
    pub expansion_url: Option<Text>,
}

impl RepoPatch {
    pub fn read(kind: RepoKind, object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let schemas = [Schema::None, Schema::OpenMrs].map(|schema| (schema.name(), schema));
        let mut patch = Self {
            id: fields.mnemonic("id").or_else(|| fields.mnemonic("short_code")),
            name: fields.filled("name"),
            full_name: fields.nullable("full_name", text_of),
            access: Access::read(&mut fields),
            default_locale: fields.text("default_locale"),
            supported_locales: fields.list("supported_locales", 1000, text_of).map(|list| split_locales(&list)),
            schema: fields
                .nullable("custom_validation_schema", |value| choice_of(value, &schemas))
                .map(Option::unwrap_or_default),
            details: DetailsPatch::read(&mut fields, &detail_tables(kind)),
            extras: Extras::read(&mut fields),
            ..Self::default()
        };
        if kind == RepoKind::Source {
            patch.hierarchy_root =
                fields.nullable("hierarchy_root_url", |value| ContentUrl::parse_concept(&text_of(value)?));
            patch.auto_ids = AutoField::ALL.map(|field| read_auto_id(&mut fields, field));
        } else {
            patch.autoexpand_head = fields.flag("autoexpand_head");
            patch.expansion_url = fields.text("expansion_url");
        }
        fields.finish(patch)
    }
}

/// The spec sends `"en,fr"` where clients send a list.
fn split_locales(list: &[Text]) -> Vec<Text> {
    list.iter()
        .flat_map(|text| text.split(','))
        .map(str::trim)
        .filter(|text| !text.is_empty())
        .map(Text::from)
        .collect()
}

fn read_auto_id(fields: &mut Fields, field: AutoField) -> (Nullable<Scheme>, Option<u64>) {
    let all = [("sequential", Some(Scheme::Sequential)), ("uuid", Some(Scheme::Uuid)), ("none", None)];
    let start_name = field.start_name();
    let choices = if start_name.is_some() { &all[..] } else { &all[1..] };
    let start_of =
        |value: &Value| number_of::<i64>(value, "a whole number")?.try_into().or(Err("Expected 0 or more.".into()));
    (
        fields.nullable(field.name(), |value| choice_of(value, choices)).map(Option::flatten),
        start_name.and_then(|name| fields.nullable(&name, start_of)).map(|start| start.unwrap_or(1)),
    )
}

impl Repo {
    pub fn create(owner: OwnerNumber, kind: RepoKind, patch: &RepoPatch) -> Result<Self> {
        require_all(&[("id", patch.id.is_some()), ("name", patch.name.is_some())])?;
        let default_locale = patch.default_locale.clone().unwrap_or("en".into());
        let mut repo = Self::blank(owner, kind, required("id", patch.id.clone())?, default_locale);
        repo.apply(patch)?;
        Ok(repo)
    }

    /// A repository that is named after its id, and has the default settings.
    pub fn blank(owner: OwnerNumber, kind: RepoKind, id: Mnemonic, default_locale: Text) -> Self {
        Self {
            owner,
            kind,
            name: id.as_str().into(),
            id,
            full_name: Text::default(),
            access: Access::View,
            supported_locales: vec![default_locale.clone()],
            default_locale,
            schema: Schema::None,
            hierarchy_root: None,
            auto_ids: AutoField::ALL.map(|field| AutoId {
                scheme: (field == AutoField::MappingId).then_some(Scheme::Sequential),
                start_from: 1,
            }),
            details: Details::default(),
            extras: Extras::default(),
            has_kind_in_key: true,
            imported: None,
            copies: Vec::new(),
            claimed: None,
            expanding: Expanding::default(),
        }
    }

    pub fn key_of(owner: OwnerNumber, kind: Option<RepoKind>, id: &str) -> String {
        match kind {
            Some(kind) => format!("{owner}/{id}/{}", kind.noun()),
            None => format!("{owner}/{id}"),
        }
    }

    pub fn apply(&mut self, patch: &RepoPatch) -> Result<()> {
        crate::action::keep_id("id", &self.id, patch.id.as_deref())?;
        assign(&mut self.name, &patch.name);
        assign(&mut self.full_name, &patch.full_name.clone().map(Option::unwrap_or_default));
        if self.full_name.is_empty() {
            self.full_name = self.name.clone();
        }
        assign(&mut self.access, &patch.access);
        assign(&mut self.default_locale, &patch.default_locale);
        assign(&mut self.supported_locales, &patch.supported_locales);
        if self.supported_locales.is_empty() {
            self.supported_locales.push(self.default_locale.clone());
        }
        assign(&mut self.schema, &patch.schema);
        assign(&mut self.expanding.lacks_automatic, &patch.autoexpand_head.map(|is_on| !is_on));
        assign(&mut self.extras, &patch.extras);
        self.details.apply(&patch.details);
        for (auto, (scheme, start_from)) in self.auto_ids.iter_mut().zip(&patch.auto_ids) {
            assign(&mut auto.scheme, scheme);
            assign(&mut auto.start_from, start_from);
        }
        if let Some(root) = &patch.hierarchy_root {
            if let Some(elsewhere) = root.as_ref().filter(|root| root.repo.id != self.id) {
                return Err(Error::invalid("hierarchy_root_url", format!("{elsewhere} is not in this source.")));
            }
            self.hierarchy_root = root.as_ref().map(|root| root.code.clone());
        }
        Ok(())
    }

    pub fn auto_id(&self, field: AutoField) -> AutoId {
        self.auto_ids[field as usize]
    }

    pub fn canonical_url(&self) -> Option<&str> {
        self.details.text("canonical_url")
    }

    /// The canonical URL as claims are compared: a final slash makes no difference.
    pub fn claimed_url(&self) -> Option<&str> {
        self.canonical_url().map(|url| url.trim_end_matches('/'))
    }

    /// The field that holds the repository's type, and its value.
    pub fn type_field(&self) -> (&'static str, &str) {
        match self.kind {
            RepoKind::Source => ("source_type", self.details.text("source_type").unwrap_or(DEFAULT_SOURCE_TYPE)),
            RepoKind::Collection => ("collection_type", self.details.text("collection_type").unwrap_or_default()),
        }
    }
}
