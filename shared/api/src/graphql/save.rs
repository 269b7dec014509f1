//! `saveConcept`: from the wanted state of a concept to the actions that lead there.

use async_graphql::InputObject;
use serde::Serialize;
use serde_json::{Value, json};
use termvault_model::{Concept, ContentKind, Error, Mapping, Result, Row, limits, mapping::MappingPatch};
use termvault_service::{Direction, Draft, Repository};

use super::{
    json::Json,
    types::{ConceptBulkActionInput, HttpMethod, PLACEHOLDERS},
};

#[derive(InputObject, Serialize)]
pub(super) struct SaveConceptInput {
    /// The code of a new concept. Without it, the source gives one.
    pub(super) id: Option<String>,
    external_id: Option<String>,
    concept_class: Option<String>,
    datatype: Option<String>,
    /// All the names that the concept is to have.
    names: Option<Vec<NameInput>>,
    descriptions: Option<Vec<DescriptionInput>>,
    /// All the mappings that are to start at the concept. Its other ones are retired.
    #[serde(skip)]
    pub(super) mappings: Option<Vec<MappingInput>>,
    extras: Option<Json>,
    parent_concept_urls: Option<Vec<String>>,
    retired: Option<bool>,
    update_comment: Option<String>,
}

#[derive(InputObject, Serialize)]
struct NameInput {
    /// Of the name that this one replaces.
    uuid: Option<String>,
    name: String,
    locale: String,
    locale_preferred: Option<bool>,
    name_type: Option<String>,
    external_id: Option<String>,
}

#[derive(InputObject, Serialize)]
struct DescriptionInput {
    uuid: Option<String>,
    description: String,
    locale: String,
    locale_preferred: Option<bool>,
    description_type: Option<String>,
    external_id: Option<String>,
}

#[derive(InputObject, Serialize)]
pub(super) struct MappingInput {
    /// Without it, the type and the target tell whether the mapping is new.
    id: Option<String>,
    map_type: String,
    to_concept_url: Option<String>,
    to_source_url: Option<String>,
    to_concept_code: Option<String>,
    to_concept_name: Option<String>,
    external_id: Option<String>,
    sort_weight: Option<f64>,
    extras: Option<Json>,
}

/// The input as a REST body, without the fields that it leaves out.
fn body(input: &impl Serialize) -> Value {
    let mut body = json!(input);
    body.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
    body
}

impl SaveConceptInput {
    pub(super) async fn actions(
        &self,
        draft: &Draft,
        source: &Repository,
        existing: Option<&Row<Concept>>,
    ) -> Result<Vec<ConceptBulkActionInput>> {
        let action =
            |method, uri: String, body: Option<Value>| ConceptBulkActionInput { uri, method, body: body.map(Json) };
        let concepts = format!("{}concepts/", source.url);
        let Some(concept) = existing else {
            let add = |mapping| {
                action(HttpMethod::Post, format!("{concepts}{}/mappings/", PLACEHOLDERS[0]), Some(body(mapping)))
            };
            return Ok([action(HttpMethod::Post, concepts.clone(), Some(body(self)))]
                .into_iter()
                .chain(self.mappings.iter().flatten().map(add))
                .collect());
        };
        let own = source.url.concept(&concept.id);
        let mut actions = vec![action(HttpMethod::Patch, own.clone(), Some(body(self)))];
        let Some(wanted) = &self.mappings else { return Ok(actions) };
        let stored = draft.view().contents(source).await?.mappings_of(source, &concept.id, &[Direction::Outgoing])?;
        let mut unclaimed: Vec<Row<Mapping>> =
            stored.into_iter().map(|found| found.row).filter(|row| !row.retired).collect();
        if unclaimed.len() > limits::EMBEDDED_MAPPINGS {
            let message = format!(
                "saveConcept replaces at most {} mappings, and this concept has {}. Use conceptBulkActions.",
                limits::EMBEDDED_MAPPINGS,
                unclaimed.len()
            );
            return Err(Error::invalid("mappings", message));
        }
        let url = |row: &Row<Mapping>| source.url.content(ContentKind::Mapping, &row.id);
        let mut writes = Vec::new();
        for mapping in wanted {
            let body = body(mapping);
            let patch = body.as_object().and_then(|fields| MappingPatch::read(fields).ok());
            let identity = patch.and_then(|patch| patch.or_from(&concept.id).identity(&source.row, &source.url).ok());
            let is_it = |row: &Row<Mapping>| match &mapping.id {
                Some(id) => row.id.as_str() == id,
                None => {
                    identity.as_ref().is_some_and(|(map_type, _, to)| row.map_type == *map_type && row.to.is_same(to))
                }
            };
            writes.push(match unclaimed.iter().position(is_it) {
                Some(place) => action(HttpMethod::Patch, url(&unclaimed.remove(place)), Some(body)),
                None => action(HttpMethod::Post, format!("{own}mappings/"), Some(body)),
            });
        }
        // What goes must go first, or it might stand in the way of what takes its place.
        actions.extend(unclaimed.iter().map(|row| action(HttpMethod::Delete, url(row), None)));
        actions.extend(writes);
        Ok(actions)
    }
}
