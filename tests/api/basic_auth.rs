//! A username and a password in place of a token, as `curl -u` sends them.

use futures::future::join_all;

use crate::support::*;

const PASSWORD: &str = "correct horse";

async fn status_as(api: &Client, username: &str, password: &str) -> u16 {
    api.anonymous().send("GET", "/user/", |request| request.basic_auth(username, Some(password))).await.status
}

#[tokio::test]
async fn a_password_deletes_its_users_source() {
    let api = api().await;
    let (name, user) = api.user().await;
    let source = user.repo(&format!("/users/{name}/"), "sources", json!({})).await;
    api.anonymous().send("DELETE", &source, |request| request.basic_auth(&name, Some(PASSWORD))).await.is(204);
    api.get(&source).await.is(404);
}

#[tokio::test]
async fn a_password_gives_no_more_than_its_users_rights() {
    let api = api().await;
    let (name, _) = api.user().await;
    let source = api.source(json!({})).await;
    api.anonymous().send("DELETE", &source, |request| request.basic_auth(&name, Some(PASSWORD))).await.is(403);
}

#[tokio::test]
async fn a_wrong_password_and_an_unknown_name_are_refused_alike_without_a_browser_prompt() {
    let api = api().await;
    let (name, _) = api.user().await;
    for name in [name, unique("nobody"), "not a name".into()] {
        let reply = api.anonymous().send("GET", "/orgs/", |request| request.basic_auth(&name, Some("wrong"))).await;
        assert_eq!(reply.header("www-authenticate"), "Token");
        reply.refuses(401, "The username or the password is wrong.");
    }
}

#[tokio::test]
async fn a_header_that_is_not_a_name_and_a_password_is_refused() {
    let api = api().await.anonymous();
    for header in ["Basic !!!", "Basic bm8gY29sb24="] {
        api.with_header("authorization", header).get("/orgs/").await.refuses(401, "Base64");
    }
}

#[tokio::test]
async fn a_password_may_hold_colons_and_accents_in_either_encoding() {
    let server = Server::start().await;
    server
        .post("/users/", json!({"username": "ed", "email": "ed@example.org", "password": "clé: secrète"}))
        .await
        .is(201);
    assert_eq!(status_as(&server, "ed", "clé: secrète").await, 200);
    let latin_1 = server.anonymous().with_header("authorization", "basic ZWQ6Y2zpOiBzZWNy6HRl");
    assert_eq!(latin_1.read("/user/").await["username"], "ed");
}

#[tokio::test]
async fn wrong_passwords_hold_up_logins_and_a_password_that_was_just_right() {
    let api = api().await;
    let (name, _) = api.user().await;
    assert_eq!(status_as(&api, &name, PASSWORD).await, 200);
    for _ in 0..5 {
        assert_eq!(status_as(&api, &name, "wrong").await, 401);
    }
    let login = json!({"username": name, "password": PASSWORD});
    // One more wrong password doubles the wait, which leaves a busy machine time for the two requests below.
    while status_as(&api, &name, "wrong").await == 429 {
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    }
    assert_eq!(status_as(&api, &name, PASSWORD).await, 429);
    api.anonymous().post("/users/login/", login).await.is(429);
}

#[tokio::test]
async fn many_requests_at_once_with_the_right_password_are_not_throttled() {
    let server = Server::start().await;
    let (name, _) = server.user().await;
    assert_eq!(join_all((0..20).map(|_| status_as(&server, &name, PASSWORD))).await, [200; 20]);
}

#[tokio::test]
async fn a_changed_password_stops_working_at_once() {
    let api = api().await;
    let (name, _) = api.user().await;
    assert_eq!(status_as(&api, &name, PASSWORD).await, 200);
    api.put(format!("/users/{name}/"), json!({"password": "another horse"})).await.is(200);
    assert_eq!(status_as(&api, &name, PASSWORD).await, 401);
    assert_eq!(status_as(&api, &name, "another horse").await, 200);
}

#[tokio::test]
async fn a_deactivated_user_is_refused_at_once() {
    let api = api().await;
    let (name, _) = api.user().await;
    assert_eq!(status_as(&api, &name, PASSWORD).await, 200);
    api.delete(format!("/users/{name}/")).await.is(204);
    let reply = api.anonymous().send("GET", "/orgs/", |request| request.basic_auth(&name, Some(PASSWORD))).await;
    reply.refuses(401, "deactivated");
}

#[tokio::test]
async fn logging_out_with_a_password_says_that_it_needs_a_token() {
    let api = api().await;
    let (name, _) = api.user().await;
    let reply =
        api.anonymous().send("POST", "/users/logout/", |request| request.basic_auth(&name, Some(PASSWORD))).await;
    reply.refuses(400, "token");
}
