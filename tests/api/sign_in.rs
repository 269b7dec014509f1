//! Signing in through a browser, with a password. The console's tests have the way through a provider.

use crate::support::*;

const EXCHANGE: &str = "/users/oidc/code-exchange/";

/// Returns where the browser is sent.
pub async fn submit_form(api: &Client, username: &str, back: &str) -> String {
    let form = json!({"username": username, "password": "correct horse", "redirect_uri": back, "state": "s&1"});
    let reply = api.anonymous().post("/users/oidc/password/", form).await;
    assert_eq!(reply.status, 303, "{}", reply.text());
    reply.header("location").into()
}

pub fn fragment(url: &str, name: &str) -> String {
    let mut pairs = url.split_once('#').unwrap().1.split('&').filter_map(|pair| pair.split_once('='));
    pairs.find(|(own, _)| *own == name).unwrap().1.into()
}

#[tokio::test]
async fn a_code_works_once_and_signing_out_revokes_its_token() {
    let api = api().await;
    let (username, _) = api.user().await;
    let console = format!("{}/console/", api.url);
    assert_eq!(api.read(format!("/users/{username}/")).await["last_login"], Value::Null);
    let back = submit_form(&api, &username, &console).await;
    assert_eq!(fragment(&back, "state"), "s%261");

    let body = json!({"code": fragment(&back, "code"), "redirect_uri": console});
    let visitor = api.anonymous();
    let replies = futures::future::join_all((0..4).map(|_| visitor.post(EXCHANGE, body.clone()))).await;
    let granted: Vec<&Reply> = replies.iter().filter(|reply| reply.status == 200).collect();
    assert_eq!(granted.len(), 1);
    let user = api.with_token(&granted[0].json["access_token"]);
    let profile = user.read("/user/").await;
    assert_eq!(profile["username"], username);
    assert!(profile["last_login"].is_string());

    let session = fragment(&back, "id_token");
    api.with_token(&json!(session)).get("/user/").await.is(401);
    visitor.get(format!("/users/logout/?id_token_hint={session}")).await.is(200);
    user.get("/user/").await.is(401);
}

#[tokio::test]
async fn a_code_is_lost_with_the_wrong_address_or_a_changed_password() {
    let api = api().await;
    let (username, user) = api.user().await;
    let console = format!("{}/console/", api.url);
    let exchange = async |code: &str, back: &str| {
        api.anonymous().post(EXCHANGE, json!({"code": code, "redirect_uri": back})).await
    };
    let code = fragment(&submit_form(&api, &username, &console).await, "code");
    exchange(&code, "https://example.org/").await.refuses(400, "another address");
    exchange(&code, &console).await.refuses(400, "used");

    let code = fragment(&submit_form(&api, &username, &console).await, "code");
    user.put("/user/", json!({"password": "another horse"})).await.is(200);
    exchange(&code, &console).await.refuses(400, "Sign in again");
}

#[tokio::test]
async fn a_code_goes_only_to_a_configured_address() {
    let data = tempfile::tempdir().unwrap();
    let server =
        Process::serve_after("export TERMVAULT_REDIRECT_URIS=https://browser.example.org/app", data.path(), &[]);
    let form = async |back: &str| {
        server.admin.anonymous().send("GET", "/users/login/", |request| request.query(&[("redirect_uri", back)])).await
    };
    for back in ["https://browser.example.org/app", "https://browser.example.org/app/orgs/?q=1"] {
        assert_eq!(form(back).await.status, 200, "{back}");
    }
    for back in [
        "https://browser.example.org/",
        "https://browser.example.org/apple",
        "https://browser.example.org/app/../other",
        "https://browser.example.org/app/..%2Fother",
        "https://browser.example.org.example.com/app",
        "https://browser.example.org@example.com/app",
        "http://browser.example.org/app",
        "javascript:alert(1)",
    ] {
        let reply = form(back).await;
        assert_eq!((reply.status, reply.text().contains("TERMVAULT_REDIRECT_URIS")), (400, true), "{back}");
    }
}

#[tokio::test]
async fn the_form_shows_what_was_typed_as_text() {
    let api = api().await;
    let typed = "\"><script>";
    let form = json!({"username": typed, "password": "wrong", "redirect_uri": format!("{}/console/", api.url), "state": typed});
    let reply = api.anonymous().post("/users/oidc/password/", form).await;
    assert_eq!(reply.status, 400);
    assert_eq!(reply.text().matches("&quot;&gt;&lt;script&gt;").count(), 2);
    assert!(!reply.text().contains("<script"));
}
