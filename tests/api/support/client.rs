//! A client whose calls read as the steps of a test.

use std::{any::Any, io::Read, sync::Arc, time::Duration};

use reqwest::{RequestBuilder, header::HeaderMap, redirect::Policy};
use serde_json::{Value, json};

use super::{column, concept, delayed::Delayed, unique, with};

#[derive(Clone)]
pub struct Client {
    pub url: String,
    pub token: Option<String>,
    http: reqwest::Client,
    headers: Vec<(&'static str, String)>,
    _server: Option<Arc<dyn Any + Send + Sync>>,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
    /// `null` unless the body is JSON.
    pub json: Value,
    /// Until the last byte had come.
    #[allow(dead_code, reason = "only the benchmark reads it")]
    pub took: Duration,
}

const PAYLOAD: &str = "{ ok conceptId conceptUri errors { index uri method statusCode message details } results { index statusCode response }
    concept { id version displayName extras names { uuid name } descriptions { description } mappings { id mapType toConceptCode } } }";

impl Reply {
    #[track_caller]
    pub fn is(self, status: u16) -> Value {
        assert_eq!(self.status, status, "{:.600}", self.text());
        self.json
    }

    /// Asserts the status, and that the body says this.
    #[track_caller]
    pub fn refuses(self, status: u16, words: &str) {
        assert!(
            self.status == status && self.text().contains(words),
            "expected {status} with {words:?}, got {} {:.600}",
            self.status,
            self.text()
        );
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// The `export.json` of a zip.
    pub fn unzipped(&self) -> Value {
        assert_eq!((self.status, self.header("content-type")), (200, "application/zip"));
        let mut text = String::new();
        zip::ZipArchive::new(std::io::Cursor::new(&self.bytes))
            .unwrap()
            .by_name("export.json")
            .unwrap()
            .read_to_string(&mut text)
            .unwrap();
        serde_json::from_str(&text).unwrap()
    }
}

impl Client {
    pub fn new(url: &str, token: &str) -> Self {
        let http = reqwest::Client::builder().no_proxy().redirect(Policy::none()).tls_certs_only([]).build().unwrap();
        Self { url: url.into(), token: Some(token.into()), http, headers: Vec::new(), _server: None }
    }

    pub(super) fn keeping(self, server: impl Any + Send + Sync) -> Self {
        Self { _server: Some(Arc::new(server)), ..self }
    }

    pub fn anonymous(&self) -> Self {
        Self { token: None, ..self.clone() }
    }

    pub fn with_token(&self, token: &Value) -> Self {
        Self { token: Some(token.as_str().unwrap().into()), ..self.clone() }
    }

    pub fn with_header(&self, name: &'static str, value: &str) -> Self {
        Self { headers: [self.headers.clone(), vec![(name, value.into())]].concat(), ..self.clone() }
    }

    /// `None` if no reply came.
    pub async fn try_send(
        &self,
        method: &str,
        path: &str,
        body: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Option<Reply> {
        let url = if path.starts_with("http") { path.into() } else { format!("{}{path}", self.url) };
        let headers =
            self.token.iter().map(|token| ("authorization", format!("Token {token}"))).chain(self.headers.clone());
        let request = headers.fold(self.http.request(method.parse().unwrap(), url), |request, (name, value)| {
            request.header(name, value)
        });
        let request = body(request);
        let started = std::time::Instant::now();
        let reply = request.send().await.ok()?;
        let status = reply.status().as_u16();
        let headers = reply.headers().clone();
        let bytes = reply.bytes().await.ok()?.to_vec();
        Some(Reply {
            took: started.elapsed(),
            status,
            headers,
            json: serde_json::from_slice(&bytes).unwrap_or_default(),
            bytes,
        })
    }

    pub async fn send(
        &self,
        method: &str,
        path: impl AsRef<str>,
        body: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Reply {
        self.try_send(method, path.as_ref(), body)
            .await
            .unwrap_or_else(|| panic!("no reply to {method} {}", path.as_ref()))
    }

    pub async fn get(&self, path: impl AsRef<str>) -> Reply {
        self.send("GET", path, |request| request).await
    }

    pub async fn post(&self, path: impl AsRef<str>, body: Value) -> Reply {
        self.send("POST", path, |request| request.json(&body)).await
    }

    pub async fn put(&self, path: impl AsRef<str>, body: Value) -> Reply {
        self.send("PUT", path, |request| request.json(&body)).await
    }

    pub async fn delete(&self, path: impl AsRef<str>) -> Reply {
        self.send("DELETE", path, |request| request).await
    }

    pub async fn read(&self, path: impl AsRef<str>) -> Value {
        self.get(path).await.is(200)
    }

    /// The ids on a page, in its order.
    pub async fn ids(&self, path: impl AsRef<str>) -> Vec<String> {
        column(&self.read(path).await, "id")
    }

    pub async fn count(&self, path: impl AsRef<str>) -> usize {
        let reply = self.get(path).await;
        reply.header("num_found").parse().unwrap_or_else(|_| panic!("{}", reply.text()))
    }

    /// A new user's name, and a client for them.
    pub async fn user(&self) -> (String, Self) {
        let name = unique("user");
        let user = self
            .post(
                "/users/",
                json!({"username": name, "email": format!("{name}@example.org"), "password": "correct horse"}),
            )
            .await
            .is(201);
        (name, self.with_token(&user["token"]))
    }

    /// Sends a request's headers, and returns once the server waits for its body.
    pub async fn begin(&self, method: &str, path: &str, body: &Value) -> Delayed {
        Delayed::begin(self, method, path, body).await
    }

    /// The URL of a new source in a new organization.
    pub async fn source(&self, settings: Value) -> String {
        let org = self.post("/orgs/", json!({"id": unique("Org"), "name": "Clinic"})).await.is(201);
        self.repo(org["url"].as_str().unwrap(), "sources", with(json!({"id": "Terms"}), settings)).await
    }

    pub async fn repo(&self, owner: &str, kind: &str, settings: Value) -> String {
        let repo = self
            .post(format!("{owner}{kind}/"), with(json!({"id": unique("Repo"), "name": "Terms"}), settings))
            .await
            .is(201);
        repo["url"].as_str().unwrap().into()
    }

    pub async fn add(&self, source: &str, body: Value) -> Value {
        let kind = if body.get("map_type").is_some() { "mappings" } else { "concepts" };
        self.post(format!("{source}{kind}/"), body).await.is(201)
    }

    /// Adds concepts that are named after their ids.
    pub async fn add_all(&self, source: &str, ids: &str) {
        for id in ids.split(' ') {
            self.add(source, concept(id, &format!("Term {id}"))).await;
        }
    }

    /// Adds one reference, and returns its outcome.
    pub async fn try_refer(&self, collection: &str, reference: Value) -> Value {
        self.put(format!("{collection}references/"), json!({"data": [reference]})).await.is(200)[0].take()
    }

    /// The URL of a new collection with these references.
    pub async fn collection(&self, owner: &str, references: &[Value]) -> String {
        let collection = self.repo(owner, "collections", json!({})).await;
        for reference in references {
            let outcome = self.try_refer(&collection, reference.clone()).await;
            assert_eq!(outcome["added"], true, "{outcome}");
        }
        collection
    }

    /// The ids of a repository's concepts, in order and between spaces.
    pub async fn held(&self, repo: &str) -> String {
        super::sorted(self.ids(format!("{repo}concepts/?limit=1000")).await).join(" ")
    }

    pub async fn release(&self, repo: &str, id: &str) -> String {
        self.post(format!("{repo}versions/"), json!({"id": id, "released": true})).await.is(201);
        format!("{repo}{id}/")
    }

    /// Returns the task's id.
    pub async fn submit(&self, rest_of_url: &str, file: impl Into<Vec<u8>>) -> String {
        let task = self
            .send("POST", format!("/importers/bulk-import/{rest_of_url}"), |request| request.body(file.into()))
            .await
            .is(202);
        task["task"].as_str().unwrap().into()
    }

    /// The finished task, with the outcome of each line under `lines`.
    pub async fn finished(&self, id: &str) -> Value {
        for _ in 0..12_000 {
            let task = self.read(format!("/tasks/{id}/")).await;
            if !task["finished_at"].is_null() {
                return with(task, json!({"lines": self.read(format!("/tasks/{id}/?result=lines")).await}));
            }
            tokio::time::sleep(Duration::from_millis(25)).await;
        }
        panic!("the task {id} never finished");
    }

    pub async fn import(&self, file: impl Into<Vec<u8>>) -> Value {
        self.finished(&self.submit("", file).await).await
    }

    pub fn mutation(variables: Value) -> Value {
        let arguments = "($id: Int, $input: [ConceptBulkActionInput!]!, $dryRun: Boolean, $expectedVersion: String)";
        let call = "conceptBulkActions(id: $id, input: $input, dryRun: $dryRun, expectedVersion: $expectedVersion)";
        json!({"query": format!("mutation {arguments} {{ {call} {PAYLOAD} }}"), "variables": variables})
    }

    /// The payload of `conceptBulkActions`.
    pub async fn mutate(&self, variables: Value) -> Value {
        self.graphql(Self::mutation(variables)).await["conceptBulkActions"].take()
    }

    pub async fn save_concept(&self, variables: Value) -> Value {
        let query = format!(
            "mutation ($source: String!, $id: Int, $input: SaveConceptInput!) {{ saveConcept(source: $source, id: $id, input: $input) {PAYLOAD} }}"
        );
        self.graphql(json!({"query": query, "variables": variables})).await["saveConcept"].take()
    }

    pub async fn graphql(&self, request: Value) -> Value {
        let mut reply = self.post("/graphql/", request).await.is(200);
        assert!(reply["errors"].is_null(), "{reply}");
        reply["data"].take()
    }

    /// The zip of a version's export, fetched as a client does: without a token after the redirect.
    pub async fn export(&self, version: &str) -> Reply {
        loop {
            let reply = self.get(format!("{version}export/")).await;
            if reply.status != 208 {
                assert_eq!(reply.status, 302, "{}", reply.text());
                return self.anonymous().get(reply.header("location")).await;
            }
            tokio::time::sleep(Duration::from_millis(25)).await;
        }
    }
}
