//! The few pages of a sign-in. They have no script.

use http::StatusCode;
use schemars::SchemaGenerator;
use termvault_http::{Call, Reply, ReplyDescription, Respond, reply::status_of};
use termvault_model::{Error, Result};

use super::returning::Return;

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;margin:0;color:#1b2430;background:#f4f6f8}\
main{max-width:22rem;margin:10vh auto;padding:1.5rem;background:#fff;border-radius:.5rem;overflow-wrap:anywhere}\
label,input,button,a{display:block;box-sizing:border-box;width:100%;font:inherit}input{padding:.5rem;margin:.25rem 0 1rem}\
button,a{padding:.6rem;border:0;border-radius:.3rem;background:#14586b;color:#fff;text-align:center;text-decoration:none}\
a{margin-bottom:1.5rem}[role=alert]{color:#a11c1c}";

/// A page, or a redirect.
pub(super) struct ForBrowser(pub(super) Reply);

impl Respond for ForBrowser {
    fn respond(self) -> Result<Reply> {
        Ok(self.0.header("cache-control", "no-store").header("referrer-policy", "no-referrer"))
    }

    fn describe(_: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![
            ReplyDescription::text("text/html"),
            ReplyDescription::empty(StatusCode::SEE_OTHER, "The browser is sent on"),
        ]
    }
}

pub(super) fn redirect(url: String) -> Reply {
    Reply::redirect(StatusCode::SEE_OTHER, url)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `form_action` names where its form may lead, the redirect afterwards included.
fn page(title: &str, body: &str, form_action: &str) -> Reply {
    let html = format!(
        "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><link rel=\"icon\" href=\"data:,\">\
         <title>{title} · Termvault</title><style>{STYLE}</style><main><h1>{title}</h1>{body}</main></html>"
    );
    let policy = format!(
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action {form_action}; frame-ancestors 'none'"
    );
    Reply::new("text/html; charset=utf-8", html).header("content-security-policy", policy)
}

fn alert(error: &Error) -> String {
    let messages = error.messages.iter().map(|(field, message)| match field.as_str() {
        "detail" | "cause" | "non_field_errors" => escaped(message),
        field => escaped(&format!("{field}: {message}")),
    });
    format!("<p role=\"alert\">{}</p>", messages.collect::<Vec<_>>().join(" "))
}

pub(super) fn refusal(error: Error) -> Result<Reply> {
    ForBrowser(page("You are not signed in", &alert(&error), "'none'").status(status_of(&error))).respond()
}

pub(super) fn signed_out() -> Reply {
    page("You are signed out", "", "'none'")
}

pub(super) fn form(call: &Call, back: &Return, username: &str, error: Option<&Error>) -> Reply {
    let prefix = escaped(call.app.path_prefix());
    let origin = back.url.origin().ascii_serialization();
    let start = format!("<a href=\"{prefix}/users/oidc/start/?{}\">Use single sign-on</a>", escaped(&back.query()));
    let body = format!(
        "<p>To go on to {}</p>{}{}<form method=\"post\" action=\"{prefix}/users/oidc/password/\">\
         <label>Username<input name=\"username\" value=\"{}\" autocomplete=\"username\" autocapitalize=\"none\" required></label>\
         <label>Password<input name=\"password\" type=\"password\" autocomplete=\"current-password\" required></label>\
         <input type=\"hidden\" name=\"redirect_uri\" value=\"{}\"><input type=\"hidden\" name=\"state\" value=\"{}\">\
         <button>Sign in</button></form>",
        escaped(&origin),
        error.map(alert).unwrap_or_default(),
        if call.app.sign_in.provider.is_some() { &start } else { "" },
        escaped(username),
        escaped(back.url.as_str()),
        escaped(&back.state),
    );
    page("Sign in", &body, &format!("'self' {origin}")).status(error.map_or(StatusCode::OK, status_of))
}
