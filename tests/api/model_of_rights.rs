//! Random users, rights, collections, deletions, late bodies and restarts, held against three invariants.
//!
//! 1. No reply holds the marker text of a source that its caller may not read.
//! 2. A version's replies and export stay the same, for as long as the sources in it exist.
//! 3. `latest` is the last release.

use std::collections::{BTreeMap, BTreeSet};

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::support::*;

const USERS: usize = 3;
const ORGS: usize = 2;
const IDS: [&str; 3] = ["A", "B", "C"];
/// What a version's item says, as against when and by whom it was fetched.
const FROZEN: [&str; 9] = [
    "url",
    "version",
    "display_name",
    "names",
    "retired",
    "map_type",
    "to_concept_code",
    "from_concept_name_resolved",
    "to_concept_name_resolved",
];

/// One source, for the time until it is deleted. All its names hold its marker.
struct Source {
    org: usize,
    marker: String,
    is_public: bool,
    ids: BTreeSet<&'static str>,
}

struct Org {
    url: String,
    members: BTreeSet<usize>,
    /// Its source, as a place among all that there have been.
    source: usize,
}

struct World {
    server: Server,
    /// Each user's name and token.
    users: Vec<(String, Value)>,
    orgs: Vec<Org>,
    sources: Vec<Source>,
    /// What each version answered when it was made.
    versions: BTreeMap<String, Vec<String>>,
    latest: BTreeMap<String, String>,
    random: StdRng,
    step: usize,
}

impl Org {
    fn source_url(&self) -> String {
        format!("{}sources/Terms/", self.url)
    }

    fn collection_url(&self) -> String {
        format!("{}collections/Kit/", self.url)
    }
}

fn frozen_parts(items: &Value) -> Vec<String> {
    let part = |item: &Value| FROZEN.iter().map(|field| item[field].clone()).collect::<Value>().to_string();
    sorted(items.as_array().unwrap().iter().map(part).collect())
}

/// The export's JSON, or the reply that refuses it.
async fn export_text(api: &Client, version: &str) -> String {
    match api.get(format!("{version}export/")).await {
        reply if [208, 302].contains(&reply.status) => api.export(version).await.unzipped().to_string(),
        refusal => refusal.text(),
    }
}

impl World {
    async fn new(seed: u64) -> Self {
        let mut world = Self {
            server: Server::start().await,
            users: Vec::new(),
            orgs: Vec::new(),
            sources: Vec::new(),
            versions: BTreeMap::new(),
            latest: BTreeMap::new(),
            random: StdRng::seed_from_u64(seed),
            step: 0,
        };
        for _ in 0..USERS {
            let (name, client) = world.server.user().await;
            world.users.push((name, json!(client.token)));
        }
        for org in 0..ORGS {
            let url = format!("/orgs/Org{org}/");
            world.server.post("/orgs/", json!({"id": format!("Org{org}"), "name": "Clinic"})).await.is(201);
            world.server.repo(&url, "collections", json!({"id": "Kit"})).await;
            world.orgs.push(Org { url, members: BTreeSet::new(), source: 0 });
            world.create_source(org).await;
            world.toggle_membership(org, org).await;
        }
        world
    }

    /// `None` is an anonymous visitor.
    fn client(&self, user: Option<usize>) -> Client {
        user.map_or(self.server.anonymous(), |user| self.server.with_token(&self.users[user].1))
    }

    fn may_read(&self, user: Option<usize>, source: &Source) -> bool {
        source.is_public || user.is_some_and(|user| self.orgs[source.org].members.contains(&user))
    }

    fn some_id(&mut self) -> &'static str {
        IDS[self.random.random_range(0..IDS.len())]
    }

    async fn create_source(&mut self, org: usize) {
        let is_public = self.random.random_bool(0.4);
        let marker = format!("Marker{}x", self.sources.len());
        let settings = json!({"id": "Terms", "public_access": if is_public { "View" } else { "None" }});
        let url = self.server.repo(&self.orgs[org].url, "sources", settings).await;
        self.server.add(&url, concept(IDS[0], &marker)).await;
        self.orgs[org].source = self.sources.len();
        self.sources.push(Source { org, marker, is_public, ids: [IDS[0]].into() });
    }

    async fn replace_source(&mut self, org: usize) {
        let url = self.orgs[org].source_url();
        self.server.delete(&url).await.is(204);
        // Any version may have shown some of its text, and has now lost that.
        self.versions.retain(|version, _| !version.starts_with(&url));
        self.latest.remove(&url);
        self.create_source(org).await;
        for version in self.versions.keys().cloned().collect::<Vec<_>>() {
            let replies = self.replies_of(&version).await;
            assert!(
                !replies.concat().contains(&self.sources[self.orgs[org].source].marker),
                "{version} has the new source"
            );
            self.versions.insert(version, replies);
        }
    }

    async fn toggle_membership(&mut self, org: usize, user: usize) {
        let path = format!("{}members/{}/", self.orgs[org].url, self.users[user].0);
        let joins = self.orgs[org].members.insert(user) || !self.orgs[org].members.remove(&user);
        self.server.send(if joins { "PUT" } else { "DELETE" }, path, |request| request).await.is(204);
    }

    async fn toggle_access(&mut self, org: usize) {
        let source = &mut self.sources[self.orgs[org].source];
        source.is_public = !source.is_public;
        let access = json!({"public_access": if source.is_public { "View" } else { "None" }});
        self.server.put(self.orgs[org].source_url(), access).await.is(200);
    }

    /// The rights change between a write's headers and its body, and the later ones count.
    async fn write_late(&mut self, org: usize, user: usize) {
        let id = self.some_id();
        let source = &self.sources[self.orgs[org].source];
        let text = format!("{} {}", source.marker, self.step);
        let body = with(concept(id, &text), json!({"names": [name(&text, "en"), name(&format!("Le {text}"), "fr")]}));
        let concepts = format!("{}concepts/", self.orgs[org].source_url());
        let (method, path, success) =
            if source.ids.contains(id) { ("PUT", format!("{concepts}{id}/"), 200) } else { ("POST", concepts, 201) };
        let late = self.client(Some(user)).begin(method, &path, &body).await;
        if self.random.random_bool(0.5) {
            self.toggle_membership(org, user).await;
        }
        let is_member = self.orgs[org].members.contains(&user);
        assert_eq!(late.finish().await.0, if is_member { success } else { 403 }, "step {}", self.step);
        self.sources[self.orgs[org].source].ids.extend(is_member.then_some(id));
    }

    /// The admin makes it, and so may name any source.
    async fn link(&mut self, org: usize, other: usize) {
        let target = format!("{}concepts/{}/", self.orgs[other].source_url(), self.some_id());
        let own = self.orgs[org].source_url();
        let body = json!({"map_type": format!("TYPE-{}", self.step), "from_concept_url": format!("{own}concepts/A/"), "to_concept_url": target});
        self.server.add(&own, body).await;
    }

    async fn refer(&mut self, org: usize, other: usize, user: usize) {
        let expression = format!("{}concepts/{}/", self.orgs[other].source_url(), self.some_id());
        let path = format!("{}references/?cascade=sourcemappings", self.orgs[org].collection_url());
        let is_member = self.orgs[org].members.contains(&user);
        let author = if is_member { self.client(Some(user)) } else { self.server.admin.clone() };
        let reply = author.put(path, json!({"data": {"expressions": [expression]}})).await;
        if is_member {
            self.assert_discreet(Some(user), &reply.text(), "a new reference");
        }
        reply.is(200);
    }

    async fn release(&mut self, repo: String) {
        let version = self.server.release(&repo, &format!("v{}", self.step)).await;
        self.latest.insert(repo, format!("v{}", self.step));
        self.versions.insert(version.clone(), self.replies_of(&version).await);
    }

    /// The version's lists, and its export, built anew.
    async fn replies_of(&self, version: &str) -> Vec<String> {
        self.server.export(version).await;
        self.server.delete(format!("{version}export/")).await.is(204);
        self.server.post(format!("{version}export/"), json!({})).await.is(202);
        let export = self.server.export(version).await.unzipped();
        let mut replies = Vec::new();
        for kind in ["concepts", "mappings"] {
            replies.extend(frozen_parts(&self.server.read(format!("{version}{kind}/?verbose=true&limit=1000")).await));
            // An export shows no name of a private source, so its ends may change with that source's access.
            replies.extend(sorted(column(&export[kind], if kind == "concepts" { "display_name" } else { "url" })));
        }
        replies
    }

    async fn take_a_step(&mut self) {
        self.step += 1;
        let org = self.random.random_range(0..ORGS);
        let other = self.random.random_range(0..ORGS);
        let user = self.random.random_range(0..USERS);
        match self.random.random_range(0..16) {
            0..=3 => self.write_late(org, user).await,
            4 | 5 => self.link(org, other).await,
            6..=8 => self.refer(org, other, user).await,
            9 => self.release(self.orgs[org].source_url()).await,
            10 | 11 => self.release(self.orgs[org].collection_url()).await,
            12 => self.toggle_access(org).await,
            13 => self.replace_source(org).await,
            14 => {
                let locale = ["en", "fr"][self.random.random_range(0..2)];
                let settings =
                    json!({"default_locale": locale, "canonical_url": format!("https://example.org/{}", self.step)});
                self.server.put(self.orgs[org].source_url(), settings).await.is(200);
            }
            _ => self.server = self.server.sibling().await.with_workers(),
        }
    }

    #[track_caller]
    fn assert_discreet(&self, user: Option<usize>, reply: &str, what: &str) {
        for source in self.sources.iter().filter(|source| !self.may_read(user, source)) {
            assert!(!reply.contains(&source.marker), "step {}: {what} shows {} to {user:?}", self.step, source.marker);
        }
    }

    async fn check_privacy(&self, user: Option<usize>) {
        let api = self.client(user);
        let heads = self.orgs.iter().flat_map(|org| [org.source_url(), org.collection_url()]);
        let mut paths =
            vec!["/concepts/?verbose=true".to_owned(), "/mappings/?verbose=true".into(), "/fhir/ValueSet/".into()];
        for repo in heads.chain(self.versions.keys().cloned()) {
            let below = [
                "concepts/?verbose=true&includeMappings=true&includeInverseMappings=true",
                "mappings/?verbose=true",
                "references/?verbose=true",
                "concepts/A/$cascade/",
                "summary/?verbose=true",
            ];
            paths.extend(below.map(|path| format!("{repo}{path}")));
        }
        for path in paths {
            let reply = api.get(&path).await;
            assert!(reply.status < 500, "{path}: {}", reply.text());
            self.assert_discreet(user, &reply.text(), &path);
        }
        for version in self.versions.keys() {
            self.assert_discreet(user, &export_text(&api, version).await, &format!("the export of {version}"));
        }
    }

    async fn check(&self) {
        for user in (0..USERS).map(Some).chain([None]) {
            self.check_privacy(user).await;
        }
        for (version, replies) in &self.versions {
            assert_eq!(&self.replies_of(version).await, replies, "step {}: {version}", self.step);
        }
        for (repo, id) in &self.latest {
            assert_eq!(self.server.read(format!("{repo}latest/")).await["id"], *id, "step {}", self.step);
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn secrets_stay_secret_and_versions_stay_the_same() {
    for seed in 0..rounds(2, 20) as u64 {
        println!("seed {seed}");
        let mut world = World::new(seed).await;
        for _ in 0..rounds(4, 6) {
            for _ in 0..8 {
                world.take_a_step().await;
            }
            world.check().await;
        }
        world.server.assert_sound().await;
    }
}
