//! The URL registries: the server's, and each owner's.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{
    Call, Created, Either, Empty, Json, List, ListItem, ListParams, NoContent, NoParams, Rendered, Route, route,
    write_route,
};
use termvault_model::{
    Action, Error, Number, OwnerNumber, RegistryEntry, Result, Row,
    input::{Fields, quoted},
    query::text::fold,
    registry::{RegistryEdit, RegistryPatch},
};
use termvault_service::{Snapshot, listing::Listing};

use crate::{
    wire::{Attributes, Form, RepoReply},
    writes::{self, Done},
};

const ENTRY: &str = r#"{"url": "https://example.org/codes", "namespace": "/orgs/Clinic/"}"#;
const CHANGE: &str = r#"{"name": "The clinic's codes"}"#;
const URL: &str = r#"{"url": "https://example.org/codes"}"#;

pub(crate) fn routes() -> Vec<Route> {
    vec![
        route("GET [<owner>]/url-registry/", "List a URL registry", list).heavy(),
        route("GET /users/{user}/orgs/url-registry/", "List the URL registries of a user's organizations", of_orgs)
            .heavy(),
        write_route("POST [<owner>]/url-registry/", "Add an entry to a URL registry", create)
            .body::<RegistryPatch>(ENTRY),
        route("POST [<owner>]/url-registry/$lookup/", "Find what one registry says of a URL", look_up)
            .body::<Asked>(URL),
        route("GET [<owner>]/url-registry/{entry}/", "Read a registry's entry", read),
        write_route("PUT,PATCH [<owner>]/url-registry/{entry}/", "Change a registry's entry", update)
            .body::<RegistryPatch>(CHANGE),
        write_route("DELETE [<owner>]/url-registry/{entry}/", "Delete a registry's entry", delete),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct EntryListParams {
    list: ListParams,
    /// A part of the name or of the URL.
    q: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(rename = "RegistryLookup")]
struct Asked {
    url: Option<String>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "RegistryEntry")]
pub(crate) struct EntryReply {
    r#type: &'static str,
    id: u32,
    uuid: String,
    /// The entry's own path.
    pub(crate) uri: String,
    name: Option<String>,
    url: String,
    namespace: Option<String>,
    owner: Option<String>,
    owner_type: Option<&'static str>,
    owner_url: String,
    is_active: bool,
    created_by: String,
    created_at: String,
    updated_by: String,
    updated_at: String,
    extras: Attributes,
    /// Where it leads, if you may read that.
    repo: Option<RepoReply>,
}

#[derive(Serialize, JsonSchema)]
struct Registered {
    /// Absent if the entry leads nowhere.
    #[serde(flatten)]
    repo: Option<RepoReply>,
    url_registry_entry: String,
}

impl ListItem for EntryReply {}

impl EntryReply {
    pub(crate) fn new(snapshot: &Snapshot, row: &Row<RegistryEntry>) -> Self {
        let visible =
            |number: Option<OwnerNumber>| snapshot.owner_by_number(number?).filter(|owner| snapshot.may_see(owner));
        let owner = visible(row.owner).map(|owner| &owner.url);
        let owner_url = owner.map_or("/".into(), ToString::to_string);
        Self {
            r#type: "URLRegistryEntry",
            id: row.number.get(),
            uuid: row.number.to_string(),
            uri: format!("{owner_url}url-registry/{}/", row.number),
            name: row.name.as_deref().map(String::from),
            url: row.url.to_string(),
            namespace: visible(row.namespace).map(|owner| owner.url.to_string()),
            owner: owner.map(|url| url.id.to_string()),
            owner_type: owner.map(|url| url.kind.name()),
            owner_url,
            is_active: true,
            created_by: row.created.by.to_string(),
            created_at: row.created.at.to_string(),
            updated_by: row.updated.by.to_string(),
            updated_at: row.updated.at.to_string(),
            extras: Attributes(row.extras.clone()),
            repo: snapshot.registered(row).map(|repo| RepoReply::new(&repo, Form::List)),
        }
    }
}

/// Whose registry the path names. It is as public as its owner.
fn registry(call: &Call) -> Result<Option<OwnerNumber>> {
    call.optional_owner_url()?.map(|url| call.snapshot.owner(&url).map(|owner| owner.number)).transpose()
}

fn entry_number(call: &Call) -> Result<Number<RegistryEntry>> {
    let id = call.segment("entry").unwrap_or_default();
    id.parse().map_err(|_| Error::not_found(format!("This registry has no entry {}.", quoted(&id))))
}

async fn list(call: Call, params: EntryListParams) -> Result<List<EntryReply>> {
    listed(&call, &params, &[registry(&call)?])
}

async fn of_orgs(call: Call, params: EntryListParams) -> Result<List<EntryReply>> {
    let user = call.snapshot.owner(&call.owner_url()?)?.number;
    listed(&call, &params, &call.snapshot.orgs_of(user).iter().map(|org| Some(org.number)).collect::<Vec<_>>())
}

fn listed(call: &Call, params: &EntryListParams, registries: &[Option<OwnerNumber>]) -> Result<List<EntryReply>> {
    let words = fold(params.q.as_deref().unwrap_or_default());
    let matches = |row: &&Row<RegistryEntry>| row.name.iter().chain([&row.url]).any(|text| fold(text).contains(&words));
    let entries = call.snapshot.directory.registry.iter().filter(|row| registries.contains(&row.owner));
    let mut entries: Vec<_> = entries.filter(matches).collect();
    entries.sort_by_key(|row| (&row.url, row.number));
    let listing = Listing::of(entries, params.list.window(call)?);
    let replies = listing.items.iter().map(|row| EntryReply::new(&call.snapshot, row));
    params.list.begin_page(call, &listing)?.finish_with(replies)
}

async fn read(call: Call, _: NoParams) -> Result<Json<EntryReply>> {
    Ok(Json(EntryReply::new(&call.snapshot, call.snapshot.entry_in(registry(&call)?, entry_number(&call)?)?)))
}

async fn look_up(call: Call, params: Asked) -> Result<Either<Json<Registered>, NoContent>> {
    let snapshot = &call.snapshot;
    snapshot.user()?;
    let url = Fields::new(&call.object()?).text("url").map(String::from).or(params.url);
    let url = url.ok_or_else(|| Error::invalid("detail", "Give the url to look up."))?;
    let Some(entry) = snapshot.registry_entry(registry(&call)?, url.trim()) else { return Ok(Either::Right(Empty)) };
    let EntryReply { repo, uri, .. } = EntryReply::new(snapshot, entry);
    Ok(Either::Left(Json(Registered { repo, url_registry_entry: uri })))
}

/// `edit` is made only for a caller who may change the registry.
fn action(call: &Call, edit: impl FnOnce() -> Result<RegistryEdit>) -> Result<Action> {
    let owner = call.optional_owner_url()?;
    call.snapshot.own_registry(owner.as_ref())?;
    Ok(Action::Registry(owner, edit()?))
}

async fn create(call: Call, _: NoParams) -> Result<Created<EntryReply>> {
    let action = action(&call, || Ok(RegistryEdit::Create(RegistryPatch::read(&call.object()?)?)))?;
    writes::create(&call, action).await
}

async fn update(call: Call, _: NoParams) -> Result<Rendered<EntryReply>> {
    let action =
        action(&call, || Ok(RegistryEdit::Update(entry_number(&call)?, RegistryPatch::read(&call.object()?)?)))?;
    writes::update(&call, action).await
}

async fn delete(call: Call, _: NoParams) -> Result<Done> {
    let action = action(&call, || entry_number(&call).map(RegistryEdit::Delete))?;
    writes::perform(&call, action).await
}
