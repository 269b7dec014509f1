//! `termvault pull`, from a second Termvault and from a mock that gives OCL's replies.

use std::{
    collections::{HashMap, VecDeque},
    convert::Infallible,
    sync::Arc,
};

use axum::{
    Router,
    body::{Body, Bytes},
    extract::{Request, State},
    response::Response,
};
use futures::StreamExt;
use parking_lot::Mutex;
use tokio::{net::TcpListener, task::JoinSet};

use crate::{
    command_line::{export_of, table_in, zipped},
    support::*,
};

const SOURCE: &str = "/orgs/O/sources/S/";
const VERSIONS: &str = "GET /orgs/O/sources/S/versions/?limit=100";
const GET_EXPORT: &str = "GET /orgs/O/sources/S/v1/export/";
const POST_EXPORT: &str = "POST /orgs/O/sources/S/v1/export/";
const FROM_TOKEN: &str = "token-of-the-other-server";

#[derive(Clone, Default)]
struct Canned {
    status: u16,
    headers: Vec<(&'static str, String)>,
    body: Bytes,
    /// The body is sent again and again, without a declared length.
    is_endless: bool,
}

impl Canned {
    fn header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.push((name, value.to_string()));
        self
    }
}

fn status(status: u16) -> Canned {
    Canned { status, ..Canned::default() }
}

fn ok(body: impl ToString) -> Canned {
    Canned { body: body.to_string().into(), ..status(200) }
}

fn zip_of(export: impl ToString) -> Canned {
    Canned { body: zipped(export).into(), ..status(200) }
}

fn endless() -> Canned {
    Canned { is_endless: true, ..ok(" ".repeat(1 << 16)) }
}

#[derive(Default)]
struct Script {
    /// The replies to each request, in turn. The last one is repeated.
    replies: HashMap<String, VecDeque<Canned>>,
    /// Each request, with its `Authorization` header.
    seen: Vec<(String, Option<String>)>,
}

struct Mock {
    url: String,
    script: Arc<Mutex<Script>>,
    _server: JoinSet<()>,
}

async fn answer(State(script): State<Arc<Mutex<Script>>>, request: Request) -> Response {
    let line = format!("{} {}", request.method(), request.uri());
    let token = request.headers().get("authorization").map(|value| value.to_str().unwrap().to_owned());
    let mut script = script.lock();
    script.seen.push((line.clone(), token));
    let canned = match script.replies.get_mut(&line) {
        Some(replies) if replies.len() > 1 => replies.pop_front().unwrap(),
        Some(replies) => replies[0].clone(),
        None => status(404),
    };
    let mut reply = Response::builder().status(canned.status);
    for (name, value) in canned.headers {
        reply = reply.header(name, value);
    }
    let body = match canned.is_endless {
        true => Body::from_stream(futures::stream::repeat(canned.body).map(Ok::<_, Infallible>)),
        false => Body::from(canned.body),
    };
    reply.body(body).unwrap()
}

impl Mock {
    async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let script = Arc::new(Mutex::new(Script::default()));
        let router = Router::new().fallback(answer).with_state(script.clone());
        let mut server = JoinSet::new();
        server.spawn(async { axum::serve(listener, router).await.unwrap() });
        Self { url, script, _server: server }
    }

    /// With one source, whose one version is ready to download.
    async fn with_source() -> Self {
        let mock = Self::start().await;
        mock.on("GET /orgs/O/", [ok(json!({"id": "O", "name": "Origin"}))]);
        mock.on(VERSIONS, [ok(json!([{"id": "HEAD"}, {"id": "v1", "released": true}]))]);
        mock.on(GET_EXPORT, [zip_of(export_of(SOURCE, "v1", None))]);
        mock
    }

    fn on(&self, request: &str, replies: impl Into<VecDeque<Canned>>) {
        self.script.lock().replies.insert(request.into(), replies.into());
    }

    fn at(&self, path: &str) -> String {
        format!("{}{path}", self.url)
    }

    fn times_asked(&self, request: &str) -> usize {
        self.script.lock().seen.iter().filter(|(line, _)| line == request).count()
    }

    /// The different `Authorization` headers that it has seen.
    fn tokens(&self) -> Vec<Option<String>> {
        let mut tokens: Vec<_> = self.script.lock().seen.iter().map(|(_, token)| token.clone()).collect();
        tokens.dedup();
        tokens
    }
}

/// The target's token is in the command's environment.
async fn pull(target: &Client, from: &str, more: &[&str]) -> (i32, String) {
    command(&[&["pull", from, "--url", &target.url], more].concat()).await
}

async fn pull_as_admin(target: &Client, origin: &Client, path: &str, more: &[&str]) -> (i32, String) {
    pull(target, &format!("{}{path}", origin.url), &[&["--from-token", ADMIN_TOKEN], more].concat()).await
}

async fn version_ids(server: &Client, repo: &str) -> Vec<String> {
    sorted(server.ids(format!("{repo}versions/")).await)
}

/// A server whose source has the releases `b` and `a`, made in that order, and then the unreleased `draft`.
async fn origin_with_versions() -> Server {
    let origin = Server::start().await;
    origin.post("/orgs/", json!({"id": "O", "name": "Origin"})).await.is(201);
    origin.repo("/orgs/O/", "sources", json!({"id": "S"})).await;
    for id in ["b", "a"] {
        origin.add_all(SOURCE, id).await;
        origin.release(SOURCE, id).await;
    }
    origin.post(format!("{SOURCE}versions/"), json!({"id": "draft", "released": false})).await.is(201);
    origin
}

#[tokio::test(flavor = "multi_thread")]
async fn an_organization_is_copied_with_its_details_sources_first_and_oldest_first() {
    let origin = origin_with_versions().await;
    let target = Server::start().await;
    let details = json!({
        "name": "Origin", "website": "https://example.org", "company": "Clinic", "location": "Lima",
        "description": "Terms", "extras": {"n": 1.50}, "public_access": "None",
    });
    origin.put("/orgs/O/", details.clone()).await.is(200);
    let collection = origin.repo("/orgs/O/", "collections", json!({"id": "K"})).await;
    let references = json!({"data": {"expressions": [format!("{SOURCE}concepts/a/")]}});
    origin.put(format!("{collection}references/"), references).await.is(200);
    origin.release(&collection, "1").await;
    origin.release(SOURCE, "last").await;

    let (status, output) = pull_as_admin(&target, &origin, "/orgs/O", &[]).await;
    assert_eq!(status, 0, "{output}");
    let copied = ["", "sources/S/b/", "sources/S/a/", "sources/S/draft/", "sources/S/last/", "collections/K/1/"];
    let labels: Vec<&str> = table_in(&output).into_iter().map(|(label, _)| label).collect();
    assert_eq!(labels, copied.map(|path| format!("/orgs/O/{path}")));
    let copy = target.read("/orgs/O/").await;
    assert_eq!(with(copy.clone(), details), copy);
    assert_eq!(target.ids(format!("{SOURCE}b/concepts/")).await, ["b"]);
    assert_eq!(target.ids(format!("{collection}1/concepts/")).await, ["a"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn pulling_again_fetches_only_what_is_new() {
    let mock = Mock::with_source().await;
    let target = Server::start().await;
    assert_eq!(pull(&target, &mock.at(SOURCE), &[]).await.0, 0);
    assert_eq!(
        pull(&target, &mock.at(SOURCE), &[]).await,
        (0, "Already here: 1 version.\nAll is up to date.\n".into())
    );

    mock.on(VERSIONS, [ok(json!([{"id": "v2"}, {"id": "v1"}]))]);
    mock.on("GET /orgs/O/sources/S/v2/export/", [zip_of(export_of(SOURCE, "v2", None))]);
    let (status, output) = pull(&target, &mock.at(SOURCE), &[]).await;
    assert_eq!((status, table_in(&output)), (0, vec![("/orgs/O/sources/S/v2/", "imported")]));
    assert!(!output.contains("up to date"), "{output}");
    assert_eq!(mock.times_asked(GET_EXPORT), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_option_or_the_url_chooses_the_versions() {
    let origin = origin_with_versions().await;
    let cases: [(&str, &[&str], &[&str]); 4] = [
        ("", &["--versions", "released"], &["HEAD", "a", "b"]),
        ("", &["--versions", "latest"], &["HEAD", "a"]),
        ("latest/", &[], &["HEAD", "a"]),
        ("draft", &[], &["HEAD", "draft"]),
    ];
    for (version, options, expected) in cases {
        let target = Server::start().await;
        let (status, output) = pull_as_admin(&target, &origin, &format!("{SOURCE}{version}"), options).await;
        assert_eq!(status, 0, "{output}");
        assert_eq!(version_ids(&target, SOURCE).await, expected);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_source_without_versions_is_copied_from_head() {
    let origin = Server::start().await;
    let target = Server::start().await;
    let source = origin.source(json!({})).await;
    origin.add_all(&source, "1").await;
    let (status, output) = pull_as_admin(&target, &origin, &source, &[]).await;
    assert_eq!(status, 0, "{output}");
    assert_eq!(target.ids(format!("{source}concepts/")).await, ["1"]);
    let (_, output) = pull_as_admin(&target, &origin, &source, &[]).await;
    assert!(output.contains("All is up to date."), "{output}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_head_that_is_refused_is_named_as_not_copied() {
    let origin = Server::start().await;
    let target = Server::start().await;
    let source = origin.source(json!({})).await;
    let (_, stranger) = origin.user().await;
    let token = stranger.token.unwrap();
    let (status, output) = pull(&target, &format!("{}{source}", origin.url), &["--from-token", &token]).await;
    let (label, result) = table_in(&output)[1];
    assert!(status == 1 && label == source && result.starts_with("not copied: Only its owners"), "{output}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_repository_without_a_matching_version_is_named() {
    let mock = Mock::with_source().await;
    let target = Server::start().await;
    mock.on(VERSIONS, [ok(json!([{"id": "v1", "released": false}]))]);
    let (status, output) = pull(&target, &mock.at(SOURCE), &["--versions", "latest"]).await;
    assert_eq!((status, table_in(&output)), (0, vec![(SOURCE, "skipped: It has no released version.")]));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_users_repositories_are_copied_though_one_cannot_be_listed() {
    let mock = Mock::start().await;
    let target = Server::start().await;
    let source = "/users/ocladmin/sources/S/";
    mock.on("GET /api/users/ocladmin/sources/?limit=100", [ok(json!([{"id": "Gone"}, {"id": "S"}]))]);
    mock.on("GET /api/users/ocladmin/collections/?limit=100", [ok("[]")]);
    mock.on(&format!("GET /api{source}versions/?limit=100"), [ok(json!([{"id": "v1"}]))]);
    mock.on(&format!("GET /api{source}v1/export/"), [zip_of(export_of(source, "v1", None))]);
    let (status, output) = pull(&target, &mock.at("/api/users/ocladmin/"), &[]).await;
    assert!(status == 2 && output.contains("sources/Gone/versions/ answered 404"), "{output}");
    assert_eq!(version_ids(&target, source).await, ["HEAD", "v1"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_export_that_must_be_built_is_asked_for_once_and_awaited() {
    for started in [202, 208, 409] {
        let mock = Mock::with_source().await;
        let target = Server::start().await;
        let busy = status(429).header("retry-after", 0);
        let export = zip_of(export_of(SOURCE, "v1", None));
        mock.on(GET_EXPORT, [busy.clone(), status(204), status(204), status(208), export]);
        mock.on(POST_EXPORT, [busy, status(started)]);
        let (status, output) = pull(&target, &mock.at(SOURCE), &[]).await;
        assert_eq!((status, mock.times_asked(POST_EXPORT)), (0, 2), "{started}: {output}");
        assert_eq!(version_ids(&target, SOURCE).await, ["HEAD", "v1"]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_303_leads_to_the_path_in_its_url_header() {
    let mock = Mock::with_source().await;
    let target = Server::start().await;
    mock.on(GET_EXPORT, [status(204)]);
    mock.on(POST_EXPORT, [status(303).header("url", "/built/export")]);
    mock.on("GET /built/export", [status(301).header("location", "/built/export/")]);
    mock.on("GET /built/export/", [zip_of(export_of(SOURCE, "v1", None))]);
    let (status, output) = pull(&target, &mock.at(SOURCE), &[]).await;
    assert_eq!(status, 0, "{output}");
    assert_eq!(version_ids(&target, SOURCE).await, ["HEAD", "v1"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_odd_version_id_is_asked_for_encoded_once_and_then_twice() {
    let mock = Mock::with_source().await;
    let target = Server::start().await;
    mock.on(VERSIONS, [ok(json!([{"id": "[1 a]"}]))]);
    pull(&target, &mock.at(&format!("{SOURCE}%255B1%2520a%255D/")), &[]).await;
    assert_eq!(mock.times_asked(&format!("GET {SOURCE}%5B1%20a%5D/export/")), 1);
    assert_eq!(mock.times_asked(&format!("GET {SOURCE}%255B1%2520a%255D/export/")), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_token_goes_to_neither_a_redirects_host_nor_a_next_links() {
    let mock = Mock::with_source().await;
    let elsewhere = Mock::start().await;
    let target = Server::start().await;
    let next = elsewhere.at("/orgs/O/sources/S/versions/?limit=100&page=2");
    mock.on(VERSIONS, [ok(json!([{"id": "HEAD"}])).header("next", next)]);
    mock.on(&format!("{VERSIONS}&page=2"), [ok(json!([{"id": "v1"}]))]);
    mock.on(GET_EXPORT, [status(302).header("location", elsewhere.at("/file.zip?signature=1"))]);
    elsewhere.on("GET /file.zip?signature=1", [zip_of(export_of(SOURCE, "v1", None))]);
    let (status, output) = pull(&target, &mock.at(SOURCE), &["--from-token", FROM_TOKEN]).await;
    assert_eq!(status, 0, "{output}");
    assert_eq!(mock.tokens(), [Some(format!("Token {FROM_TOKEN}"))]);
    assert_eq!(elsewhere.script.lock().seen, [("GET /file.zip?signature=1".into(), None)]);
    assert_eq!(version_ids(&target, SOURCE).await, ["HEAD", "v1"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_targets_token_never_stands_in_for_the_other_servers() {
    let mock = Mock::with_source().await;
    let target = Server::start().await;
    mock.on(GET_EXPORT, [status(401)]);
    let (status, output) = pull(&target, &mock.at(SOURCE), &["--token", ADMIN_TOKEN]).await;
    assert!(status == 2 && output.contains("--from-token"), "{output}");
    assert_eq!(mock.tokens(), [None]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_download_that_is_not_the_export_asked_for_is_refused() {
    let mock = Mock::with_source().await;
    let target = Server::start().await;
    let asked = export_of(SOURCE, "v1", Some("2020-01-01"));
    let other_org = json!({"type": "Organization", "id": "Other", "name": "Other"});
    let url_twice = format!(r#"{},"url":"/orgs/Other/sources/S/"}}"#, asked.to_string().strip_suffix('}').unwrap());
    let downloads = [
        export_of("/orgs/Other/sources/S/", "v1", None).to_string(),
        export_of("/orgs/O/collections/S/", "v1", None).to_string(),
        export_of(SOURCE, "v2", None).to_string(),
        with(asked.clone(), json!({"version": "v2"})).to_string(),
        with(asked.clone(), json!({"type": "Source"})).to_string(),
        url_twice,
        other_org.to_string(),
        jsonl([asked, other_org]),
        "<html>Sign in</html>".into(),
    ];
    for download in downloads {
        mock.on(GET_EXPORT, [zip_of(&download)]);
        let (status, output) = pull(&target, &mock.at(SOURCE), &[]).await;
        assert!(status == 2 && output.contains("not the export of /orgs/O/sources/S/v1/"), "{download}: {output}");
    }
    target.get("/orgs/Other/").await.is(404);
    assert_eq!(target.count("/sources/").await + target.count("/collections/").await, 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn giving_up_names_the_cause() {
    let target = Server::start().await;
    let elsewhere = Mock::start().await;
    let cases = [
        (GET_EXPORT, status(429).header("retry-after", 0), "429 Too Many Requests 7 times"),
        (GET_EXPORT, status(429).header("retry-after", 86_400), "a wait of 86400 seconds"),
        (GET_EXPORT, status(429).header("retry-after", "Fri, 01 Jan 2500 00:00:00 GMT"), "asks for a wait"),
        (GET_EXPORT, status(302).header("location", "."), "redirects more than 5 times"),
        (GET_EXPORT, status(302), "redirects to no usable address"),
        (GET_EXPORT, endless().header("content-length", 1_u64 << 40), "larger than the limit"),
        (GET_EXPORT, Canned { status: 403, ..ok(json!({"detail": "No\u{1b} way."})) }, "403 Forbidden. No  way."),
        (VERSIONS, endless(), "larger than the limit of 32 MB"),
        (VERSIONS, ok("[]").header("next", "/again/?limit=100"), "has not ended"),
        (VERSIONS, ok("<html>"), "does not answer as OCL's API does"),
        (VERSIONS, status(301).header("location", elsewhere.at("/")), "Give that address"),
    ];
    for (request, reply, cause) in cases {
        let mock = Mock::with_source().await;
        mock.on(request, [reply]);
        let (status, output) = pull(&target, &mock.at(SOURCE), &[]).await;
        assert!(status == 2 && output.contains(cause), "{cause}: {output}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_url_that_cannot_be_pulled_is_explained() {
    let mock = Mock::with_source().await;
    let target = Server::start().await;
    let cases: [(String, &[&str], &str); 6] = [
        (mock.at("/#/orgs/O/sources/S/"), &[], "Give the API's address"),
        (SOURCE.into(), &[], "Give a whole URL"),
        (mock.at("/orgs/O/sources/S/concepts/1/"), &[], "is not the URL of an organization"),
        (mock.at(SOURCE).replace("//", "//name:secret@"), &[], "holds a user or a password"),
        (mock.at("/orgs/O/sources/S/v1/"), &["--versions", "all"], "Leave out --versions"),
        (mock.at("/orgs/O/sources/S/v7/"), &[], "has no version v7"),
    ];
    for (url, options, cause) in cases {
        let (status, output) = pull(&target, &url, options).await;
        assert!(status == 2 && output.contains(cause), "{url}: {output}");
    }
    target.get("/orgs/O/").await.is(404);
}
