//! Rights count as they are when a write has its turn, and a slow or oversized request costs little.

use std::time::Duration;

use termvault_model::{
    Action, RepoUrl,
    action::{ContentEdit, Mode},
    concept::ConceptPatch,
};
use termvault_service::{Credential, Draft, Snapshot};
use termvault_store::{
    DIRECTORY, keys,
    ledger::{CommitOutcome, Priority},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::support::*;

/// A private source, and a member of its organization with their membership's URL.
async fn private_source(api: &Client) -> (String, Client, String) {
    let source = api.source(json!({"public_access": "None"})).await;
    let (name, member) = api.user().await;
    let membership = format!("{}members/{name}/", owner_of(&source));
    api.put(&membership, json!({})).await.is(204);
    (source, member, membership)
}

async fn snapshot_of(server: &Server, client: &Client) -> Snapshot {
    Snapshot::open(&server.app.store, &Credential::Token(client.token.clone().unwrap()), None).await.unwrap()
}

fn url_of(source: &str) -> RepoUrl {
    RepoUrl::parse_versioned(source).unwrap().0
}

fn creation(source: &str) -> Action {
    let patch = ConceptPatch::read(concept("A", "Fever").as_object().unwrap()).unwrap();
    Action::Concept(url_of(source), Box::new(ContentEdit::Save(Mode::Create, patch)))
}

#[tokio::test]
async fn a_late_body_neither_writes_nor_reads_for_a_member_who_was_removed() {
    let api = api().await;
    let (source, member, membership) = private_source(&api).await;
    let org = source.split('/').nth(2).unwrap();
    let query =
        format!(r#"{{ concepts(org: "{org}", source: "Terms", query: "Embargoed") {{ results {{ display }} }} }}"#);
    let write = member.begin("POST", &format!("{source}concepts/"), &concept("A", "Late")).await;
    let read = member.begin("POST", "/graphql/", &json!({"query": query})).await;
    api.delete(&membership).await.is(204);
    api.add(&source, concept("B", "Embargoed drug")).await;
    assert!(api.graphql(json!({"query": query})).await.to_string().contains("Embargoed drug"));
    assert_eq!(write.finish().await.0, 403);
    assert!(!read.finish().await.1.contains("Embargoed drug"));
    assert_eq!(api.ids(format!("{source}concepts/")).await, ["B"]);
}

#[tokio::test]
async fn a_late_body_sets_no_password_with_a_token_that_was_revoked() {
    let api = api().await;
    let (name, user) = api.user().await;
    let profile = format!("/users/{name}/");
    let late = user.begin("PUT", &profile, &json!({"password": "the intruder's"})).await;
    api.put(&profile, json!({"password": "the owner's own"})).await.is(200);
    assert_eq!(late.finish().await.0, 401);
    api.anonymous().post("/users/login/", json!({"username": name, "password": "the owner's own"})).await.is(200);
}

#[tokio::test]
async fn a_late_write_to_a_source_that_was_made_anew_is_found_there() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let late = api.begin("POST", &format!("{source}concepts/"), &concept("A", "Late")).await;
    api.delete(&source).await.is(204);
    api.repo(&owner_of(&source), "sources", json!({"id": "Terms"})).await;
    assert_eq!(late.finish().await.0, 201);
    assert_eq!(api.ids(format!("{source}concepts/")).await, ["A"]);
}

#[tokio::test]
async fn a_draft_has_the_rights_and_heads_of_its_turn_and_not_of_its_request() {
    let server = Server::start().await;
    let (source, member, membership) = private_source(&server).await;
    let earlier = snapshot_of(&server, &member).await;
    let ledger = earlier.ledger_of(&creation(&source)).unwrap();
    assert_eq!(earlier.head(ledger).await.unwrap().seq, 0);
    server.add_all(&source, "B").await;
    let versioning = Draft::begin(&earlier, DIRECTORY, Priority::Interactive).await.unwrap();
    assert_eq!(versioning.snapshot().head(ledger).await.unwrap().seq, 1);
    drop(versioning);
    server.delete(&membership).await.is(204);
    let mut draft = Draft::begin(&earlier, ledger, Priority::Interactive).await.unwrap();
    assert_eq!(draft.apply(&creation(&source)).await.err().unwrap().status(), 403);
    drop(draft);
    member.post("/users/logout/", json!({})).await.is(204);
    assert_eq!(Draft::begin(&earlier, ledger, Priority::Interactive).await.err().unwrap().status(), 401);
}

#[tokio::test]
async fn a_long_plan_is_not_committed_once_its_rights_or_its_source_are_gone() {
    let server = Server::start().await;
    for deletes_source in [false, true] {
        let (source, member, membership) = private_source(&server).await;
        let snapshot = snapshot_of(&server, &member).await;
        let ledger = snapshot.ledger_of(&creation(&source)).unwrap();
        let mut draft = Draft::begin(&snapshot, ledger, Priority::Interactive).await.unwrap();
        draft.apply(&creation(&source)).await.unwrap();
        server.delete(if deletes_source { &source } else { &membership }).await.is(204);
        tokio::time::sleep(Duration::from_millis(20)).await;
        assert_eq!(draft.commit().await.unwrap(), CommitOutcome::Lost);
    }
}

#[tokio::test]
async fn a_later_version_holds_all_that_an_earlier_one_does() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let late = api.begin("POST", &format!("{source}versions/"), &json!({"id": "v2", "released": true})).await;
    api.add_all(&source, "A").await;
    api.release(&source, "v1").await;
    assert_eq!(late.finish().await.0, 201);
    assert_eq!(api.ids(format!("{source}v2/concepts/")).await, ["A"]);
}

#[tokio::test]
async fn a_deletion_that_is_sent_again_with_its_key_gets_its_first_answer() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A").await;
    let version = api.release(&source, "v1").await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    api.put(format!("{collection}references/"), json!({"data": {"expressions": [format!("{source}concepts/A/")]}}))
        .await
        .is(200);
    let reference = format!(
        "{collection}references/{}/",
        api.read(format!("{collection}references/")).await[0]["id"].to_string().trim_matches('"')
    );
    for path in [reference, version, collection, source.clone(), owner_of(&source)] {
        let keyed = api.with_header("idempotency-key", &unique("key"));
        keyed.delete(&path).await.is(204);
        keyed.delete(&path).await.is(204);
        api.delete(&path).await.is(404);
    }
}

#[tokio::test]
async fn a_keyed_request_with_a_password_leaves_no_fast_hash_of_it() {
    use sha2::{Digest, Sha256};
    let server = Server::start().await;
    let keyed = server.with_header("idempotency-key", "once");
    let body = json!({"username": "nurse", "email": "nurse@example.org", "password": "correct horse"});
    keyed.post("/users/", body.clone()).await.is(201);
    let admin = snapshot_of(&server, &server).await.user().unwrap().number;
    let record: Value =
        server.app.store.table.get(&keys::answer(admin, "once", 0)).await.unwrap().unwrap().json().unwrap();
    let fast = Sha256::new().chain_update(Sha256::digest("POST /users")).chain_update(Sha256::digest(body.to_string()));
    let fast: String = fast.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(record["request"].as_str().unwrap().len(), fast.len());
    assert_ne!(record["request"], fast);
    keyed.post("/users/", body.clone()).await.is(201);
    keyed.post("/users/", with(body, json!({"password": "another horse"}))).await.is(409);
}

#[tokio::test]
async fn a_client_that_falls_silent_is_disconnected() {
    let server = Server::without_workers().await;
    let server =
        Server::with_patience(server.local.clone(), server.app.store.clone(), Duration::from_millis(200)).await;
    let half_a_body = "POST /users/login/ HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{";
    for (sent, answer) in [("", ""), ("GET /version/ HTTP/1.1\r\nHo", ""), (half_a_body, "HTTP/1.1 408")] {
        let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
        stream.write_all(sent.as_bytes()).await.unwrap();
        let mut reply = String::new();
        tokio::time::timeout(Duration::from_secs(60), stream.read_to_string(&mut reply)).await.unwrap().unwrap();
        assert_eq!(&reply[..reply.len().min(12)], answer);
    }
}

#[tokio::test]
async fn a_body_is_refused_by_the_limit_that_it_passes() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let zeros = |count| json!({"extras": {"zeros": vec![0; count]}});
    api.anonymous().post("/users/login/", zeros(10_000)).await.refuses(413, "at most 16 KB");
    api.post(format!("{source}concepts/"), zeros(400_000)).await.refuses(413, "the limit is 400000");
    api.post("/graphql/", zeros(100_000)).await.refuses(413, "the limit is 100000");
    let created = api.add(&source, with(concept("A", "Fever"), zeros(100_000))).await;
    assert_eq!(created["extras"]["zeros"].as_array().unwrap().len(), 100_000);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_restart_leaves_a_deactivated_or_erased_admin_alone() {
    let data = tempfile::tempdir().unwrap();
    let restart = || Process::serve_after("unset TERMVAULT_ADMIN_TOKEN TERMVAULT_ADMIN_PASSWORD;", data.path(), &[]);
    let first = Process::serve(data.path());
    let (name, other) = first.admin.user().await;
    first.admin.put(format!("/users/{name}/"), json!({"is_staff": true})).await.is(200);
    other.put("/users/ocladmin/", json!({"is_staff": false, "password": "an old password"})).await.is(200);
    other.delete("/users/ocladmin/").await.is(204);
    drop(first);
    let second = restart();
    let login = json!({"username": "ocladmin", "password": "an old password"});
    second.admin.anonymous().post("/users/login/", login).await.refuses(401, "deactivated");
    let token = json!(other.token);
    second.admin.with_token(&token).delete("/users/ocladmin/?hardDelete=true").await.is(204);
    drop(second);
    let third = restart();
    assert_eq!(third.admin.with_token(&token).count("/users/?includeInactive=true").await, 1);
}
