//! Lists what has happened lately: on the server, to an organization, or around a user.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Call, List, ListItem, ListParams};
use termvault_model::{Error, Owner, Result, query::expected};
use termvault_service::{
    Snapshot,
    events::{Event, EventKind},
    listing::Listing,
};

use crate::wire::{Form, OwnerReply, RepoOrVersion};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct UserEventParams {
    list: ListParams,
    /// `self` for what the user did, `orgs` for what happened in their organizations, or `all`.
    scopes: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Event")]
pub(crate) struct EventReply {
    r#type: &'static str,
    id: String,
    /// `Created`, `Released` or `Joined`.
    event_type: String,
    description: String,
    /// The user who joined, or else the actor.
    object: EventUser,
    /// `null` if a user joined the server.
    referenced_object: Option<Referenced>,
    actor: EventUser,
    public: bool,
    created_at: String,
}

#[derive(Serialize, JsonSchema)]
struct EventUser {
    r#type: &'static str,
    id: String,
    username: String,
    /// The username, unless you are logged in.
    name: String,
    url: String,
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
enum Referenced {
    Repo(RepoOrVersion),
    Org(Box<OwnerReply>),
}

impl ListItem for EventReply {}

impl EventUser {
    fn new(snapshot: &Snapshot, user: &Owner) -> Self {
        let username = user.url.id.to_string();
        let name = snapshot.caller().map_or(username.clone(), |_| user.name.to_string());
        Self { r#type: user.url.kind.name(), id: username.clone(), username, name, url: user.url.to_string() }
    }
}

impl EventReply {
    fn new(snapshot: &Snapshot, event: &Event) -> Self {
        let (what, number, referenced_object) = match (&event.repo, &event.org) {
            (Some(repo), _) => {
                let version = repo.version.as_ref().map(|version| format!("/{}", version.id)).unwrap_or_default();
                let what = format!(" {}:{}{version}", repo.url.kind.name(), repo.url.id);
                (what, repo.version_number().get(), Some(Referenced::Repo(RepoOrVersion::listed(snapshot, repo))))
            }
            (None, Some(org)) => {
                let reply = Referenced::Org(Box::new(OwnerReply::new(snapshot, org, Form::List)));
                (format!(" {}:{}", org.url.kind.name(), org.url.id), org.number.get(), Some(reply))
            }
            (None, None) => (String::new(), 0, None),
        };
        let event_type = format!("{:?}", event.kind);
        Self {
            r#type: "Event",
            id: format!("{}-{number}-{}-{event_type}", event.seq, event.user.number),
            description: format!("{event_type}{what}"),
            event_type,
            object: EventUser::new(snapshot, &event.user),
            referenced_object,
            actor: EventUser::new(snapshot, &event.actor),
            public: event.is_public(),
            created_at: event.at.to_string(),
        }
    }
}

async fn listed(call: &Call, params: ListParams, is_wanted: impl Fn(&Event) -> bool) -> Result<List<EventReply>> {
    let mut events = call.snapshot.events().await?;
    events.retain(is_wanted);
    let listing = Listing::of(events, params.window(call)?);
    params
        .begin_page(call, &listing)?
        .finish_with(listing.items.iter().map(|event| EventReply::new(&call.snapshot, event)))
}

pub(crate) async fn of_server(call: Call, params: ListParams) -> Result<List<EventReply>> {
    listed(&call, params, |event| event.kind != EventKind::Joined).await
}

pub(crate) async fn of_org(call: Call, params: ListParams) -> Result<List<EventReply>> {
    let org = call.snapshot.owner(&call.owner_url()?)?.number;
    listed(&call, params, |event| event.org.as_ref().is_some_and(|own| own.number == org)).await
}

pub(crate) async fn of_user(call: Call, params: UserEventParams) -> Result<List<EventReply>> {
    let user = call.snapshot.owner(&call.owner_url()?)?.number;
    // Nobody follows anything here, so that scope adds nothing.
    if let Some(other) =
        params.scopes.iter().find(|scope| !["self", "orgs", "following", "all"].contains(&scope.as_str()))
    {
        return Err(Error::invalid("scopes", expected("self, orgs, following or all", other)));
    }
    let has = |wanted: &str| params.scopes.iter().any(|scope| scope == wanted || scope == "all");
    let with_own = params.scopes.is_empty() || has("self");
    let orgs: Vec<_> = call.snapshot.orgs_of(user).iter().map(|org| org.number).filter(|_| has("orgs")).collect();
    let is_wanted = |event: &Event| {
        (with_own && event.user.number == user) || event.owner().is_some_and(|owner| orgs.contains(&owner))
    };
    listed(&call, params.list, is_wanted).await
}
