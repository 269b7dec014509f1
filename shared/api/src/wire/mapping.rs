//! Mappings.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::ListItem;
use termvault_model::{Mapping, checksum, mapping::End};
use termvault_service::{Ends, Found, Source};

use super::{ConceptReply, ContentReply, Form, Relations, RepoReply, content::ContentFields, shared::owned};

#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Mapping")]
pub(crate) struct MappingReply {
    #[serde(flatten)]
    pub(crate) content: ContentFields,
    pub(crate) map_type: String,
    pub(crate) sort_weight: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    versioned_object_url: Option<String>,
    pub(crate) from_concept_code: Option<String>,
    /// Only while the concept is on this server, or if an export gave its URL.
    pub(crate) from_concept_url: Option<String>,
    #[serde(flatten)]
    pub(crate) from: Option<Box<FromFields>>,
    pub(crate) to_concept_code: Option<String>,
    /// Only while the concept is on this server, or if an export gave its URL.
    pub(crate) to_concept_url: Option<String>,
    #[serde(flatten)]
    pub(crate) to: Option<Box<ToFields>>,
    #[serde(flatten)]
    pub(crate) target: Option<Box<CascadeTarget>>,
    #[serde(flatten)]
    pub(crate) looked_up: LookedUp,
    #[serde(flatten)]
    relations: Relations,
}

/// The end that a cascade goes on to. The brief form has it too.
#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct CascadeTarget {
    cascade_target_concept_code: Option<String>,
    cascade_target_concept_url: Option<String>,
    cascade_target_source_owner: String,
    cascade_target_source_name: Option<String>,
    cascade_target_concept_name: Option<String>,
}

/// What the `lookup…` parameters add. Each is `null` unless it is on this server.
#[derive(Clone, Default, Serialize, JsonSchema)]
pub(crate) struct LookedUp {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) from_concept: Option<Option<Box<ConceptReply>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) to_concept: Option<Option<Box<ConceptReply>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) from_source: Option<Option<Arc<RepoReply>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) to_source: Option<Option<Arc<RepoReply>>>,
}

impl From<EndView> for CascadeTarget {
    fn from(end: EndView) -> Self {
        Self {
            cascade_target_concept_code: end.concept_code,
            cascade_target_concept_url: end.concept_url,
            cascade_target_source_owner: end.source_owner,
            cascade_target_source_name: end.source_name,
            cascade_target_concept_name: end.concept_name_resolved.flatten().or(end.concept_name),
        }
    }
}

#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct FromFields {
    from_concept_name: Option<String>,
    pub(crate) from_source_url: Option<String>,
    from_source_version: Option<String>,
    from_source_name: Option<String>,
    from_source_owner: String,
    from_source_owner_type: Option<&'static str>,
    /// The concept's display name, while it is on this server.
    #[serde(skip_serializing_if = "Option::is_none")]
    from_concept_name_resolved: Option<Option<String>>,
}

#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct ToFields {
    pub(crate) to_concept_name: Option<String>,
    pub(crate) to_source_url: Option<String>,
    pub(crate) to_source_version: Option<String>,
    pub(crate) to_source_name: Option<String>,
    to_source_owner: String,
    to_source_owner_type: Option<&'static str>,
    /// The concept's display name, while it is on this server.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) to_concept_name_resolved: Option<Option<String>>,
}

/// All that is shown of either end.
pub(crate) struct EndView {
    pub(crate) concept_code: Option<String>,
    pub(crate) concept_url: Option<String>,
    pub(crate) concept_name: Option<String>,
    /// `None` unless the concept is on this server.
    pub(crate) concept_name_resolved: Option<Option<String>>,
    source_url: Option<String>,
    source_version: Option<String>,
    pub(crate) source_name: Option<String>,
    pub(crate) source_owner: String,
    source_owner_type: Option<&'static str>,
}

impl EndView {
    pub(crate) fn new(end: &End, ends: &Ends, home: &Arc<Source>) -> Self {
        let resolved = ends.of(end, home);
        let concept = resolved.source.zip(resolved.concept);
        let home = &home.repo.url;
        let source_url = end.source_url(home).map(String::from);
        let repo = resolved.source.map(|source| source.url.clone()).or_else(|| end.repo(home));
        let last_segment = source_url.as_deref().and_then(|url| url.trim_end_matches('/').rsplit('/').next());
        let concept_url = match concept {
            Some((source, row)) => Some(source.url.concept(&row.id)),
            None if end.is_linked => end.repo(home).map(|repo| repo.concept(&end.code)),
            None => None,
        };
        Self {
            concept_code: (!end.code.is_empty()).then(|| end.code.to_string()),
            concept_url,
            concept_name: owned(end.name.as_deref()),
            concept_name_resolved: concept.map(|(source, row)| owned(row.display_name(source.settings()))),
            source_version: owned(end.version.as_deref()),
            source_name: owned(repo.as_ref().map(|repo| repo.id.as_str()).or(last_segment)),
            source_owner: repo.as_ref().map(|repo| repo.owner.id.to_string()).unwrap_or_default(),
            source_owner_type: repo.as_ref().map(|repo| repo.owner.kind.name()),
            source_url,
        }
    }
}

impl From<EndView> for FromFields {
    fn from(end: EndView) -> Self {
        Self {
            from_concept_name: end.concept_name,
            from_source_url: end.source_url,
            from_source_version: end.source_version,
            from_source_name: end.source_name,
            from_source_owner: end.source_owner,
            from_source_owner_type: end.source_owner_type,
            from_concept_name_resolved: end.concept_name_resolved,
        }
    }
}

impl From<EndView> for ToFields {
    fn from(end: EndView) -> Self {
        Self {
            to_concept_name: end.concept_name,
            to_source_url: end.source_url,
            to_source_version: end.source_version,
            to_source_name: end.source_name,
            to_source_owner: end.source_owner,
            to_source_owner_type: end.source_owner_type,
            to_concept_name_resolved: end.concept_name_resolved,
        }
    }
}

impl MappingReply {
    pub(crate) fn new(found: &Found<Mapping>, ends: &Ends, form: Form) -> Self {
        let Found { source, row } = found;
        let content = ContentFields::new(found, checksum::of_mapping(row, &source.repo.url), form);
        let mut from = EndView::new(&row.from, ends, source);
        let mut to = EndView::new(&row.to, ends, source);
        let is_listed = form >= Form::List;
        Self {
            map_type: row.map_type.to_string(),
            sort_weight: row.sort_weight,
            versioned_object_url: is_listed.then(|| content.url.clone()),
            from_concept_code: from.concept_code.take(),
            from_concept_url: from.concept_url.take(),
            from: is_listed.then(|| Box::new(from.into())),
            to_concept_code: to.concept_code.take(),
            to_concept_url: to.concept_url.take(),
            to: is_listed.then(|| Box::new(to.into())),
            target: (!is_listed).then(|| Box::new(EndView::new(&row.to, ends, source).into())),
            looked_up: LookedUp::default(),
            relations: Relations::default(),
            content,
        }
    }
}

impl ListItem for MappingReply {
    fn shown_id(&self) -> Option<&str> {
        Some(&self.content.id)
    }
}

impl ContentReply for MappingReply {
    fn content_mut(&mut self) -> &mut ContentFields {
        &mut self.content
    }

    fn relations_mut(&mut self) -> &mut Relations {
        &mut self.relations
    }
}
