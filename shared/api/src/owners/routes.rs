//! The routes of users, organizations and logging in.

use termvault_http::{Intake, Route, route, write_route};

use super::{members, profiles, session};
use crate::writes::EXTRA_EXAMPLE;

pub(crate) fn all() -> Vec<Route> {
    vec![
        route("POST /users/login/", "Log in, and get a token", session::log_in)
            .takes(Intake::Login)
            .body(r#"{"username": "ocladmin", "password": ""}"#),
        route("POST /users/logout/", "Revoke the token of this request", session::log_out).takes(Intake::Login),
        route("GET /users/api-token/", "Show the token of this request", session::token),
        route("POST /users/api-token/", "Make another token", session::new_token).takes(Intake::Login),
        route("GET /orgs/", "List or search organizations", profiles::list).params("list search noMembers").heavy(),
        route("GET /users/", "List or search users", profiles::list)
            .params("list search includeInactive dateJoinedSince dateJoinedBefore")
            .heavy(),
        write_route("POST /orgs/", "Create an organization", profiles::create)
            .body(r#"{"id": "Ministry", "name": "Ministry of Health"}"#),
        route("POST /users/", "Create a user, as an admin", profiles::create)
            .takes(Intake::AccountWrite)
            .body(r#"{"username": "editor", "email": "editor@example.org", "password": ""}"#),
        route("GET <owner>/", "Read an organization or user", profiles::read),
        write_route("PUT,PATCH,POST /orgs/{org}/", "Change an organization", profiles::update)
            .body(r#"{"website": "https://example.org"}"#),
        route("PUT,PATCH,POST /users/{user}/", "Change a user", profiles::update)
            .takes(Intake::AccountWrite)
            .body(r#"{"website": "https://example.org"}"#),
        write_route("DELETE <owner>/", "Delete an organization, or deactivate a user", profiles::delete)
            .params("hardDelete"),
        write_route("PUT /users/{user}/reactivate/", "Let a deactivated user in again", profiles::reactivate),
        route("GET <owner>/extras/[{key}/]", "Read an owner's attributes", profiles::extras),
        write_route("PUT,DELETE <owner>/extras/{key}/", "Set or delete an owner's attribute", profiles::edit_extra)
            .body(EXTRA_EXAMPLE),
        route("GET /users/{user}/orgs/", "List a user's organizations", members::orgs).params("list search").heavy(),
        route("GET /orgs/{org}/members/", "List members", members::list).params("list search").heavy(),
        route("GET /orgs/{org}/members/{member}/", "Test a membership", members::test),
        write_route("PUT,DELETE /orgs/{org}/members/{member}/", "Add or remove a member", members::set),
    ]
}
