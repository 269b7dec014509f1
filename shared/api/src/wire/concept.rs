//! Concepts, names and descriptions.

use async_graphql::SimpleObject;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use termvault_http::ListItem;
use termvault_model::{Code, Concept, Label, LabelKind, checksum, property::Property};
use termvault_service::Found;

use super::{ContentReply, Form, Null, Relations, content::ContentFields, shared::owned};

#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Concept")]
pub(crate) struct ConceptReply {
    #[serde(flatten)]
    pub(crate) content: ContentFields,
    pub(crate) display_name: Option<String>,
    #[serde(flatten)]
    pub(crate) overview: Option<Box<ConceptOverview>>,
    #[serde(flatten)]
    pub(crate) labels: Option<Labels>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) parent_concept_urls: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) child_concept_urls: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) source_url: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    owner_name: Option<String>,
    /// The way down from the top to its first parent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) hierarchy_path: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) parent_concepts: Option<Vec<ConceptReply>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) child_concepts: Option<Vec<ConceptReply>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) summary: Option<Box<ConceptSummary>>,
    #[serde(flatten)]
    pub(crate) relations: Relations,
    /// In a list of parents or children, the same as `display_name`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<Option<String>>,
}

#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct ConceptOverview {
    pub(crate) display_locale: Option<String>,
    pub(crate) concept_class: String,
    pub(crate) datatype: String,
    has_children: bool,
    locale: Null,
    /// Each has a `code`, and a value under a name such as `valueString`. A list shows only the source's summary ones.
    property: Vec<Value>,
}

/// How many parts of each kind a concept has.
#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct ConceptSummary {
    pub(crate) id: Code,
    pub(crate) uuid: String,
    pub(crate) versioned_object_id: u32,
    pub(crate) names: usize,
    pub(crate) descriptions: usize,
    pub(crate) parents: usize,
    pub(crate) children: usize,
    pub(crate) versions: usize,
}

#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct Labels {
    pub(crate) names: Vec<NameReply>,
    pub(crate) descriptions: Vec<DescriptionReply>,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema, SimpleObject)]
#[schemars(rename = "ConceptName")]
#[graphql(name = "ConceptName")]
pub(crate) struct NameReply {
    #[graphql(skip)]
    #[serde(default)]
    r#type: String,
    uuid: String,
    name: String,
    locale: String,
    locale_preferred: bool,
    name_type: Option<String>,
    external_id: Option<String>,
    retired: bool,
    retire_reason: Option<String>,
    #[graphql(skip)]
    #[serde(default)]
    checksum: String,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema, SimpleObject)]
#[schemars(rename = "ConceptDescription")]
#[graphql(name = "ConceptDescription")]
pub(crate) struct DescriptionReply {
    #[graphql(skip)]
    #[serde(default)]
    r#type: String,
    uuid: String,
    description: String,
    locale: String,
    locale_preferred: bool,
    description_type: Option<String>,
    external_id: Option<String>,
    retired: bool,
    retire_reason: Option<String>,
    #[graphql(skip)]
    #[serde(default)]
    checksum: String,
}

pub(crate) trait LabelReply: Serialize + JsonSchema + Send + Sized + 'static {
    const KIND: LabelKind;

    fn new(label: &Label) -> Self;

    fn all_of(concept: &Concept) -> Vec<Self> {
        concept.labels(Self::KIND).iter().map(Self::new).collect()
    }
}

impl LabelReply for NameReply {
    const KIND: LabelKind = LabelKind::Name;

    fn new(label: &Label) -> Self {
        Self {
            r#type: Self::KIND.resource_type().into(),
            uuid: label.id.to_string(),
            name: label.text.to_string(),
            locale: label.locale.to_string(),
            locale_preferred: label.preferred,
            name_type: owned(label.kind.as_deref()),
            external_id: owned(label.external_id.as_deref()),
            retired: label.retired,
            retire_reason: owned(label.retire_reason.as_deref()),
            checksum: checksum::of_label(Self::KIND, label),
        }
    }
}

impl LabelReply for DescriptionReply {
    const KIND: LabelKind = LabelKind::Description;

    fn new(label: &Label) -> Self {
        Self {
            r#type: Self::KIND.resource_type().into(),
            uuid: label.id.to_string(),
            description: label.text.to_string(),
            locale: label.locale.to_string(),
            locale_preferred: label.preferred,
            description_type: owned(label.kind.as_deref()),
            external_id: owned(label.external_id.as_deref()),
            retired: label.retired,
            retire_reason: owned(label.retire_reason.as_deref()),
            checksum: checksum::of_label(Self::KIND, label),
        }
    }
}

impl ConceptReply {
    pub(crate) fn new(found: &Found<Concept>, children: &[Code], form: Form) -> Self {
        let repo = &found.source.repo;
        let row = &found.row;
        let display = row.best_label(LabelKind::Name, repo.settings());
        let is_detailed = form == Form::Detail;
        Self {
            content: ContentFields::new(found, checksum::of_concept(row, &repo.url, children), form),
            display_name: display.map(|name| name.text.to_string()),
            overview: (form >= Form::List).then(|| Box::new(ConceptOverview::new(found, display, children, form))),
            labels: is_detailed.then(|| Labels::of(row)),
            parent_concept_urls: is_detailed.then(|| row.parent_urls(&repo.url).collect()),
            child_concept_urls: is_detailed.then(|| repo.url.concepts(children)),
            source_url: is_detailed.then(|| repo.url.to_string()),
            owner_name: is_detailed.then(|| repo.url.owner.id.to_string()),
            hierarchy_path: None,
            parent_concepts: None,
            child_concepts: None,
            summary: None,
            relations: Relations::default(),
            name: None,
        }
    }
}

impl ConceptOverview {
    fn new(found: &Found<Concept>, display: Option<&Label>, children: &[Code], form: Form) -> Self {
        let concept = &found.row;
        Self {
            display_locale: display.map(|name| name.locale.to_string()),
            concept_class: concept.class.to_string(),
            datatype: concept.datatype.to_string(),
            has_children: !children.is_empty(),
            locale: None,
            property: properties(found, form),
        }
    }
}

fn properties(Found { source, row }: &Found<Concept>, form: Form) -> Vec<Value> {
    let mut shown =
        source.properties().iter().filter(|property| form == Form::Detail || property.is_in_summary).peekable();
    let attributes = shown.peek().map(|_| row.extras.to_object()).unwrap_or_default();
    let entry = |property: &Property| {
        Some(json!({"code": property.code, property.value_field(): property.value_in(row, &attributes)?}))
    };
    shown.filter_map(entry).collect()
}

impl Labels {
    fn of(concept: &Concept) -> Self {
        Self { names: NameReply::all_of(concept), descriptions: DescriptionReply::all_of(concept) }
    }
}

impl ListItem for ConceptReply {
    fn shown_id(&self) -> Option<&str> {
        Some(&self.content.id)
    }

    fn shown_name(&self) -> Option<&str> {
        self.display_name.as_deref()
    }
}

impl ContentReply for ConceptReply {
    fn content_mut(&mut self) -> &mut ContentFields {
        &mut self.content
    }

    fn relations_mut(&mut self) -> &mut Relations {
        &mut self.relations
    }
}
