//! Signing in through a browser, as TermBrowser expects it: a redirect here, a redirect back with a code, and that
//! code's exchange for a token. The person proves who they are with a password, or at an OpenID Connect provider.

mod flow;
mod oidc;
mod pages;
mod provider;
mod returning;

use termvault_http::{Intake, Route, route};

const PASSWORD: &str = r#"{"username": "ocladmin", "password": "", "redirect_uri": "https://browser.example.org/"}"#;
const CODE: &str = r#"{"code": "", "redirect_uri": "https://browser.example.org/"}"#;

pub(crate) fn routes() -> Vec<Route> {
    vec![
        route("GET /users/login/", "Show a browser the form to sign in", flow::form).refusing_with(pages::refusal),
        route("POST /users/oidc/password/", "Take that form, and send the browser back with a code", flow::password)
            .takes(Intake::Login)
            .body::<flow::PasswordForm>(PASSWORD)
            .refusing_with(pages::refusal),
        route("GET /users/oidc/start/", "Send a browser to the provider", oidc::start).refusing_with(pages::refusal),
        route(
            "GET /users/oidc/callback/",
            "Take the provider's answer, and send the browser back with a code",
            oidc::callback,
        )
        .refusing_with(pages::refusal),
        route("POST /users/oidc/code-exchange/", "Exchange a code for a token, once", flow::exchange)
            .takes(Intake::Login)
            .body::<flow::Exchange>(CODE),
        route("GET /users/logout/", "Revoke the token of a sign-in, and send the browser back", flow::sign_out),
    ]
}
