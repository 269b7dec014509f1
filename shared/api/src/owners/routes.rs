//! The routes of users, organizations and logging in.

use termvault_http::{Intake, Route, route, write_route};
use termvault_model::owner::OwnerPatch;

use super::{
    events, members,
    profiles::{self, Profile},
    session::{self, Login},
    web_clients,
};
use crate::{attributes, lookups, wire::AttributeReply};

const LOGIN: &str = r#"{"username": "ocladmin", "password": ""}"#;
const ORG: &str = r#"{"id": "Ministry", "name": "Ministry of Health"}"#;
const USER: &str = r#"{"username": "editor", "email": "editor@example.org", "password": ""}"#;
const CHANGE: &str = r#"{"website": "https://example.org"}"#;

pub(crate) fn all() -> Vec<Route> {
    vec![
        route("POST /users/login/", "Log in, and get a token", session::log_in)
            .takes(Intake::Login)
            .body::<Login>(LOGIN),
        route("POST /users/logout/", "Revoke the token of this request", session::log_out).takes(Intake::Login),
        route("GET /users/api-token/", "Show the token of this request", session::token),
        route("POST /users/api-token/", "Make another token", session::new_token).takes(Intake::Login),
        route("GET /orgs/", "List or search organizations", profiles::list_orgs).heavy(),
        route("GET /users/", "List or search users", profiles::list_users).heavy(),
        write_route("POST /orgs/", "Create an organization", profiles::create_org).body::<OwnerPatch>(ORG),
        route("POST /users/", "Create a user, as an admin", profiles::create_user)
            .takes(Intake::AccountWrite)
            .body::<OwnerPatch>(USER),
        route("GET <owner>/", "Read an organization or user", profiles::read),
        write_route("PUT,PATCH,POST /orgs/{org}/", "Change an organization", profiles::update)
            .body::<OwnerPatch>(CHANGE),
        route("PUT,PATCH,POST /users/{user}/", "Change a user", profiles::update)
            .takes(Intake::AccountWrite)
            .body::<OwnerPatch>(CHANGE),
        write_route("DELETE /orgs/{org}/", "Delete an organization", profiles::delete_org),
        write_route("DELETE /users/{user}/", "Deactivate or erase a user", profiles::delete_user),
        write_route("PUT /users/{user}/reactivate/", "Let a deactivated user in again", profiles::reactivate),
        write_route("PUT,PATCH /users/{user}/staff/", "Make a user an admin, or undo that", profiles::toggle_admin),
        route("GET <owner>/extras/", "Read an owner's attributes", attributes::list::<Profile>),
        route("GET <owner>/extras/{key}/", "Read an owner's attribute", attributes::read::<Profile>),
        write_route("PUT <owner>/extras/{key}/", "Set an owner's attribute", attributes::set::<Profile>)
            .body::<AttributeReply>(attributes::EXAMPLE),
        write_route("DELETE <owner>/extras/{key}/", "Delete an owner's attribute", attributes::delete::<Profile>),
        route("GET /users/{user}/orgs/", "List a user's organizations", members::orgs).heavy(),
        route("GET /orgs/{org}/members/", "List members", members::list).heavy(),
        route("GET /orgs/{org}/users/", "The same as members", members::list).heavy(),
        route("GET /orgs/{org}/members/{member}/", "Test a membership", members::test),
        write_route("PUT /orgs/{org}/members/{member}/", "Add a member", members::add),
        write_route("DELETE /orgs/{org}/members/{member}/", "Remove a member", members::remove),
        route("GET /events/", "List what was created or released lately", events::of_server).heavy(),
        route("GET /orgs/{org}/events/", "List who created or joined an organization lately", events::of_org).heavy(),
        route("GET /users/{user}/events/", "List what happened around a user lately", events::of_user).heavy(),
        route("GET /toggles/", "Tell which features are on", web_clients::toggles),
        route("GET /locales/", "List the languages of ISO 639-1", lookups::locales),
        route("GET <owner>/pins/", "An empty list, since there are no pins", web_clients::nothing),
        route("GET /users/{user}/following/", "An empty list, since nobody follows anything", web_clients::nothing),
    ]
}
