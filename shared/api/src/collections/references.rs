//! Lists, reads, adds and removes references.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Call, Json, List, ListItem, NoParams, Rendered, SearchedListParams};
use termvault_model::{
    Action, Error, ErrorKind, Reference, Result, Row,
    cascade::{Cascade, CascadeParams},
    collection::{Pin, ReferenceEdit, ReferenceOptions, Transform},
    input::quoted,
    query::Sort,
};
use termvault_service::{Repository, Right, Snapshot};
use termvault_store::catalog::ByNumber;

use crate::{
    content::{
        list::{self, ContentListParams},
        shown::Shown,
    },
    wire::{AdditionReply, Form, ReferenceReply, VersionReply},
    writes::{self, Done},
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AddParams {
    /// `sourcemappings` or `sourcetoconcepts`.
    cascade: Option<String>,
    /// With a `method`, the parameters of `$cascade` give the rule.
    rule: CascadeParams,
    /// `resourceversions` or `extensional`.
    transform_references: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ReferenceListParams {
    searched: SearchedListParams<Reference>,
    /// Orders by expression.
    search_sort: Option<SortDirection>,
    resolved: ResolvedParams,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ResolvedParams {
    /// Adds the versions that a reference reads.
    include_resolved_repo_versions: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
enum SortDirection {
    Asc,
    Desc,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct ResolvedReference {
    #[serde(flatten)]
    reference: ReferenceReply,
    #[serde(skip_serializing_if = "Option::is_none")]
    resolved_repo_versions: Option<Vec<VersionReply>>,
}

impl ListItem for ResolvedReference {}

impl AddParams {
    pub(super) fn options(&self) -> Result<ReferenceOptions> {
        let method = self.cascade.as_deref().or(self.rule.method_name());
        let cascade = match Cascade::from_json(&method.into()).map_err(|message| Error::invalid("cascade", message))? {
            Some(plain) if self.rule.has_details() => {
                Some(Cascade { to_concepts: plain.to_concepts, ..Cascade::new(&self.rule)? })
            }
            None if self.rule.has_details() => {
                return Err(Error::invalid("method", "The parameters of a cascade need its method."));
            }
            plain => plain,
        };
        let transform = self.transform_references.as_deref().map(|text| Transform::from_json(&text.into())).transpose();
        let transform = transform.map_err(|message| Error::invalid("transformReferences", message))?;
        Ok(ReferenceOptions { cascade: cascade.map(Into::into), transform, ..ReferenceOptions::default() })
    }
}

impl ResolvedParams {
    /// `None` unless they are asked for. A collection past the limits has none.
    async fn pins(&self, snapshot: &Snapshot, collection: &Repository) -> Result<Option<Vec<Pin>>> {
        if !self.include_resolved_repo_versions {
            return Ok(None);
        }
        match snapshot.pins_of(collection, &snapshot.catalog_of(collection).await?.references).await {
            Err(error) if error.kind == ErrorKind::Conflict => Ok(Some(Vec::new())),
            pins => pins.map(Some),
        }
    }
}

impl ResolvedReference {
    fn new(snapshot: &Snapshot, row: &Reference, reference: ReferenceReply, pins: Option<&[Pin]>) -> Self {
        let versions = |pins: &[Pin]| {
            let own = row.origins().filter_map(|origin| pins.iter().find(|pin| pin.origin() == origin));
            let versions = own.filter_map(|pin| snapshot.version_of_pin(pin));
            versions.map(|version| VersionReply::new(snapshot, &version, Form::List, false)).collect()
        };
        Self { reference, resolved_repo_versions: pins.map(versions) }
    }
}

pub(crate) async fn list(call: Call, params: ReferenceListParams) -> Result<List<ResolvedReference>> {
    let snapshot = &call.snapshot;
    let collection = call.repo(Right::Read)?;
    let mut request = params.searched.request(&call)?;
    let by_expression = |direction| Sort {
        parameter: "search_sort",
        key: "expression".into(),
        descending: direction == SortDirection::Desc,
    };
    request.query.sort.extend(params.search_sort.map(by_expression));
    let listing = snapshot.list(snapshot.visible_references(&collection).await?, request).await?;
    let counts = snapshot.contents_or_none(&collection).await?.reference_counts();
    let pins = params.resolved.pins(snapshot, &collection).await?;
    let mut page = params.searched.begin_page(&call, &listing)?;
    for row in &listing.items {
        let brought = counts.get(&row.number).copied().unwrap_or_default();
        let reply = ReferenceReply::new(&collection, row, brought, params.searched.list.form());
        page.push(ResolvedReference::new(snapshot, row, reply, pins.as_deref()))?;
    }
    page.finish()
}

async fn named(call: &Call, collection: &Repository) -> Result<Row<Reference>> {
    let id = call.segment("reference").unwrap_or_default();
    let references = call.snapshot.visible_references(collection).await?;
    let row = references.find::<ByNumber>(&[&id]).pop().cloned();
    row.ok_or_else(|| Error::not_found(format!("{} has no reference {}.", collection.version_url(), quoted(&id))))
}

pub(crate) async fn read(call: Call, params: ResolvedParams) -> Result<Json<ResolvedReference>> {
    let collection = call.repo(Right::Read)?;
    let row = named(&call, &collection).await?;
    let counts = call.snapshot.contents_or_none(&collection).await?.reference_counts().get(&row.number).copied();
    let reply = ReferenceReply::new(&collection, &row, counts.unwrap_or_default(), Form::Detail);
    let pins = params.pins(&call.snapshot, &collection).await?;
    Ok(Json(ResolvedReference::new(&call.snapshot, &row, reply, pins.as_deref())))
}

pub(crate) async fn content<T: Shown>(call: Call, params: ContentListParams<T>) -> Result<List<T::Reply>> {
    let collection = call.repo(Right::Read)?;
    let contents = call.snapshot.contents_of_reference(&collection, &named(&call, &collection).await?).await?;
    list::within(&call, &params, contents).await
}

fn editable(call: &Call) -> Result<Repository> {
    match call.repo(Right::Edit)? {
        Repository { version: Some(_), url, .. } => {
            Err(Error::new(ErrorKind::NotAllowed, format!("A version never changes. Write to {url}")))
        }
        head => Ok(head),
    }
}

pub(crate) async fn add(call: Call, params: AddParams) -> Result<Rendered<Vec<AdditionReply>>> {
    let url = editable(&call)?.url;
    let edit = ReferenceEdit::add(&call.json()?, &params.options()?)?;
    writes::update(&call, Action::References(url, edit)).await
}

pub(crate) async fn remove_many(call: Call, _: NoParams) -> Result<Done> {
    let url = editable(&call)?.url;
    writes::perform(&call, Action::References(url, ReferenceEdit::remove(&call.object()?)?)).await
}

pub(crate) async fn remove_one(call: Call, _: NoParams) -> Result<Done> {
    let collection = editable(&call)?;
    let edit = ReferenceEdit::Remove(Vec::new(), vec![named(&call, &collection).await?.number]);
    writes::perform(&call, Action::References(collection.url, edit)).await
}
