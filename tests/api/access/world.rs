//! What the requests of the access test are about: an organization and its member, each with a source and a collection.

use std::{collections::BTreeMap, time::Duration};

use super::Caller;
use crate::{delivery::drain, support::*};

/// It stands in the settings and the content of every repository, and in no id.
pub const MARKER: &str = "Embargoed";
pub const ORG: &str = "Clinic";

/// The value of each placeholder in a path, by its name.
pub type Names = BTreeMap<&'static str, String>;

/// It has no workers, so whatever is written during a request is that request's doing.
pub struct World {
    pub server: Server,
    pub access: &'static str,
    pub member: (String, Client),
    pub outsider: (String, Client),
    /// A second member, whose membership the requests are about.
    colleague: String,
    pub of_org: Names,
    pub of_user: Names,
    pub download: String,
    pub global_entry: String,
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

pub fn extras() -> Value {
    json!({"key": MARKER})
}

impl World {
    pub async fn new(access: &'static str) -> Self {
        let server = Server::without_workers().await;
        let member = server.user().await;
        let outsider = server.user().await;
        let colleague = server.user().await.0;
        let mut world = Self {
            server,
            access,
            member,
            outsider,
            colleague,
            of_org: Names::new(),
            of_user: Names::new(),
            download: String::new(),
            global_entry: String::new(),
        };
        world.add_org(ORG).await;
        world.of_org = world.furnish(&format!("/orgs/{ORG}/")).await;
        world.of_user = world.furnish(&format!("/users/{}/", world.member.0)).await;
        world.global_entry = world.add_entry("/").await;
        world.run_jobs().await;
        let export = world.server.get(format!("/orgs/{ORG}/sources/{}/v1/export/", world.of_org["source"])).await;
        world.download = export.header("location").into();
        world
    }

    pub fn client(&self, caller: Caller) -> Client {
        match caller {
            Caller::Anonymous => self.server.anonymous(),
            Caller::Outsider => self.outsider.1.clone(),
            Caller::Member => self.member.1.clone(),
            Caller::Admin => self.server.admin.clone(),
        }
    }

    pub async fn run_jobs(&self) {
        drain(&self.server, Duration::from_secs(3600)).await;
    }

    pub async fn add_org(&self, id: &str) {
        self.server.post("/orgs/", json!({"id": id, "name": id})).await.is(201);
        for member in [&self.member.0, &self.colleague] {
            self.server.put(format!("/orgs/{id}/members/{member}/"), json!({})).await.is(204);
        }
    }

    /// Returns its id.
    pub async fn add_repo(&self, owner: &str, kind: &str) -> String {
        let id = unique("Repo");
        let settings = json!({"id": id, "name": MARKER, "public_access": self.access, "extras": extras()});
        self.server.repo(owner, kind, settings).await;
        id
    }

    pub async fn add_version(&self, repo: &str, id: &str) {
        let version = json!({"id": id, "released": true, "extras": extras()});
        self.server.post(format!("{repo}versions/"), version).await.is(201);
    }

    /// A concept with all that a concept can have.
    pub async fn add_concept(&self, source: &str, is_retired: bool) -> Names {
        let id = unique("C");
        let mapping = with(external(MARKER), json!({"id": id, "extras": extras(), "retired": is_retired}));
        let parts = json!({
            "names": [name(MARKER, "en"), {"name": MARKER, "locale": "fr"}],
            "descriptions": [{"description": MARKER, "locale": "en"}],
            "extras": extras(), "mappings": [mapping], "retired": is_retired,
        });
        let concept = self.server.add(source, with(concept(&id, MARKER), parts)).await;
        Names::from([
            ("concept", id.clone()),
            ("mapping", id),
            ("revision", text(&concept["version"])),
            ("name", text(&concept["names"][1]["uuid"])),
            ("description", text(&concept["descriptions"][0]["uuid"])),
        ])
    }

    /// Returns its id.
    pub async fn add_reference(&self, collection: &str, expression: &str) -> String {
        self.server.put(format!("{collection}references/"), json!([expression])).await.is(200);
        let references = self.server.read(format!("{collection}references/?limit=1000")).await;
        text(&references.as_array().unwrap().iter().find(|one| one["expression"] == expression).unwrap()["id"])
    }

    /// Returns its id.
    pub async fn add_entry(&self, owner: &str) -> String {
        let entry = json!({"url": format!("https://example.org/{}", unique("url"))});
        text(&self.server.post(format!("{owner}url-registry/"), entry).await.is(201)["id"])
    }

    async fn furnish(&self, owner: &str) -> Names {
        self.server.put(format!("{owner}extras/key/"), json!({"key": "public"})).await.is(200);
        let source_id = self.add_repo(owner, "sources").await;
        let collection_id = self.add_repo(owner, "collections").await;
        let source = format!("{owner}sources/{source_id}/");
        let collection = format!("{owner}collections/{collection_id}/");
        let mut names = self.add_concept(&source, false).await;
        self.add_version(&source, "v1").await;
        let reference = self.add_reference(&collection, &format!("{source}v1/")).await;
        self.add_version(&collection, "v1").await;
        for (name, version) in [("head expansion", "HEAD"), ("expansion", "v1")] {
            let expansions = self.server.read(format!("{collection}{version}/expansions/")).await;
            names.insert(name, text(&expansions[0]["mnemonic"]));
        }
        names.extend([
            ("org", ORG.into()),
            ("user", self.member.0.clone()),
            ("member", self.colleague.clone()),
            ("source", source_id),
            ("collection", collection_id),
            ("version", "v1".into()),
            ("reference", reference),
            ("entry", self.add_entry(owner).await),
            ("key", "key".into()),
            ("queue", "nightly".into()),
            ("task", "none".into()),
            ("*file", "index.html".into()),
        ]);
        names
    }
}
