//! The concept that a mutation answers with: a part of REST's reply in detail.

use async_graphql::SimpleObject;
use serde::{Deserialize, Serialize};

use super::json::Json;
use crate::wire::{ConceptReply, DescriptionReply, MappingReply, NameReply};

#[derive(SimpleObject, Serialize, Deserialize)]
pub(super) struct Concept {
    /// The concept's code in its source.
    id: String,
    uuid: String,
    versioned_object_id: u32,
    url: String,
    /// What to pass as `expectedVersion`.
    version: String,
    version_url: String,
    external_id: Option<String>,
    concept_class: String,
    datatype: String,
    display_name: Option<String>,
    display_locale: Option<String>,
    names: Vec<NameReply>,
    descriptions: Vec<DescriptionReply>,
    /// The unretired mappings that start at the concept.
    #[serde(default)]
    mappings: Vec<ConceptMapping>,
    extras: Json,
    parent_concept_urls: Vec<String>,
    child_concept_urls: Vec<String>,
    retired: bool,
    retire_reason: Option<String>,
    update_comment: Option<String>,
    checksums: Json,
    source: String,
    source_url: String,
    owner: String,
    owner_type: String,
    owner_url: String,
    created_on: String,
    created_by: String,
    updated_on: String,
    updated_by: String,
}

#[derive(SimpleObject, Serialize, Deserialize)]
struct ConceptMapping {
    id: String,
    uuid: String,
    url: String,
    version: String,
    external_id: Option<String>,
    map_type: String,
    from_concept_code: String,
    from_concept_url: Option<String>,
    from_source_url: Option<String>,
    to_concept_code: String,
    to_concept_url: Option<String>,
    to_concept_name: Option<String>,
    to_concept_name_resolved: Option<String>,
    to_source_url: Option<String>,
    to_source_name: Option<String>,
    to_source_version: Option<String>,
    sort_weight: Option<f64>,
    extras: Json,
    retired: bool,
}

impl Concept {
    /// `None` unless the reply is in detail.
    pub(super) fn of(reply: ConceptReply) -> Option<Self> {
        let content = reply.content;
        let origin = content.origin?;
        let detail = content.detail?;
        let overview = reply.overview?;
        let labels = reply.labels?;
        Some(Self {
            id: content.id,
            uuid: content.uuid,
            versioned_object_id: origin.versioned_object_id,
            url: content.url,
            version: origin.version,
            version_url: content.version_url,
            external_id: origin.external_id,
            concept_class: overview.concept_class,
            datatype: overview.datatype,
            display_name: reply.display_name,
            display_locale: overview.display_locale,
            names: labels.names,
            descriptions: labels.descriptions,
            mappings: reply.relations.mappings.into_iter().flatten().map(ConceptMapping::of).collect::<Option<_>>()?,
            extras: Json(detail.extras.0.to_object().into()),
            parent_concept_urls: reply.parent_concept_urls?,
            child_concept_urls: reply.child_concept_urls?,
            retired: content.retired,
            retire_reason: origin.retire_reason,
            update_comment: content.standing?.update_comment,
            checksums: Json(serde_json::to_value(content.checksums).ok()?),
            source: origin.source,
            source_url: reply.source_url?,
            owner: origin.owner,
            owner_type: origin.owner_type.into(),
            owner_url: origin.owner_url,
            created_on: detail.stamps.created_on,
            created_by: detail.stamps.created_by?,
            updated_on: detail.stamps.updated_on,
            updated_by: detail.stamps.updated_by?,
        })
    }
}

impl ConceptMapping {
    fn of(reply: MappingReply) -> Option<Self> {
        let content = reply.content;
        let origin = content.origin?;
        let to = reply.to?;
        Some(Self {
            id: content.id,
            uuid: content.uuid,
            url: content.url,
            version: origin.version,
            external_id: origin.external_id,
            map_type: reply.map_type,
            // A mapping that an export brought may lack a code.
            from_concept_code: reply.from_concept_code.unwrap_or_default(),
            from_concept_url: reply.from_concept_url,
            from_source_url: reply.from?.from_source_url,
            to_concept_code: reply.to_concept_code.unwrap_or_default(),
            to_concept_url: reply.to_concept_url,
            to_concept_name: to.to_concept_name,
            to_concept_name_resolved: to.to_concept_name_resolved.flatten(),
            to_source_url: to.to_source_url,
            to_source_name: to.to_source_name,
            to_source_version: to.to_source_version,
            sort_weight: reply.sort_weight,
            extras: Json(content.detail?.extras.0.to_object().into()),
            retired: content.retired,
        })
    }
}
