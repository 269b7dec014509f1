//! For each route, a request with a real target and a real body.

use super::{
    Caller, Case,
    world::{Names, World},
};
use crate::support::*;

pub struct Request<'a> {
    world: &'a World,
    case: &'a Case,
    client: Client,
    names: Names,
}

impl<'a> Request<'a> {
    pub fn new(world: &'a World, case: &'a Case, caller: Caller) -> Self {
        let names = if case.template.starts_with("/users/") { &world.of_user } else { &world.of_org };
        let mut request = Self { world, case, client: world.client(caller), names: names.clone() };
        let label = if request.has("/names/") { "name" } else { "description" };
        request.names.insert("label", names[label].clone());
        request.names.insert("id", names[if request.has("/ValueSet/") { "collection" } else { "source" }].clone());
        if !request.has("{version}") {
            request.names.insert("expansion", names["head expansion"].clone());
        }
        if case.template.starts_with("/url-registry/") {
            request.names.insert("entry", world.global_entry.clone());
        }
        // Only HEAD's content can be edited.
        if case.need == "edit" {
            request.names.insert("version", "HEAD".into());
        }
        request
    }

    fn has(&self, part: &str) -> bool {
        self.case.template.contains(part)
    }

    fn ends_with(&self, part: &str) -> bool {
        self.case.template.ends_with(part)
    }

    fn owner(&self) -> String {
        if self.has("{user}") {
            format!("/users/{}/", self.names["user"])
        } else {
            format!("/orgs/{}/", self.names["org"])
        }
    }

    fn source(&self) -> String {
        format!("{}sources/{}/", self.owner(), self.names["source"])
    }

    fn collection(&self) -> String {
        format!("{}collections/{}/", self.owner(), self.names["collection"])
    }

    fn repo(&self) -> String {
        if self.has("/collections/") || self.has("/ValueSet/") { self.collection() } else { self.source() }
    }

    fn concept(&self) -> String {
        format!("{}concepts/{}/", self.source(), self.names["concept"])
    }

    fn console(&self) -> String {
        format!("{}/console/", self.client.url)
    }

    fn path(&self) -> String {
        if self.case.method == "GET" && self.ends_with("/login/") {
            return format!("/users/login/?redirect_uri={}", self.console());
        }
        if self.has("/$checksum/") {
            return format!("{}?resource=concept", self.case.template);
        }
        if self.has("{ticket}") {
            return self.world.download.clone();
        }
        self.names
            .iter()
            .fold(self.case.template.clone(), |path, (name, value)| path.replace(&format!("{{{name}}}"), value))
    }

    /// Makes what the request uses up, so that each caller finds it there.
    pub async fn with_own_target(mut self) -> Self {
        let world = self.world;
        let is_deletion = self.case.method == "DELETE";
        if self.has("{task}") || (is_deletion && self.has("import")) {
            self.names.insert("task", self.client.submit("", jsonl([json!({"__action": "SKIP"})])).await);
        } else if self.case.method == "POST" && self.ends_with("/logout/") {
            self.client = self.client.with_token(&self.client.post("/users/api-token/", json!({})).await.json["token"]);
        } else if self.ends_with("/code-exchange/") {
            let back = crate::sign_in::submit_form(&self.client, &world.outsider.0, &self.console()).await;
            self.names.insert("code", crate::sign_in::fragment(&back, "code"));
        } else if self.ends_with("/staff/") {
            self.names.insert("user", world.server.user().await.0);
        } else if self.ends_with("/re-evaluate/") || (is_deletion && self.ends_with("{expansion}/")) {
            let name = unique("named");
            let version = if self.has("{version}") { "v1" } else { "HEAD" };
            let expansion = json!({"mnemonic": name, "parameters": {}});
            world.server.post(format!("{}{version}/expansions/", self.collection()), expansion).await.is(201);
            self.names.insert("expansion", name);
        } else if self.ends_with("{user}/reactivate/") {
            self.names.insert("user", world.server.user().await.0);
            world.server.delete(self.owner()).await.is(204);
        } else if self.ends_with("/reactivate/") {
            self.names.extend(world.add_concept(&self.source(), true).await);
        } else if is_deletion {
            self.make_what_is_deleted().await;
        }
        self
    }

    async fn make_what_is_deleted(&mut self) {
        let world = self.world;
        if self.has("{concept}") || self.has("{mapping}") {
            self.names.extend(world.add_concept(&self.source(), false).await);
            self.names.insert("label", self.names[if self.has("/names/") { "name" } else { "description" }].clone());
        } else if self.has("{entry}") {
            let owner = if self.case.template.starts_with("/url-registry/") { "/".into() } else { self.owner() };
            self.names.insert("entry", world.add_entry(&owner).await);
        } else if self.has("/references/") {
            self.names.insert("reference", world.add_reference(&self.collection(), &self.concept()).await);
        } else if self.ends_with("{key}/") || self.ends_with("{member}/") {
            let status = world.server.put(self.path(), json!({"key": 1})).await.status;
            assert!(status < 300, "{status} for PUT {}", self.path());
        } else if self.ends_with("/export/") {
            world.server.post(self.path(), json!({})).await;
        } else if self.ends_with("{version}/") {
            self.names.insert("version", unique("v"));
            world.add_version(&self.repo(), &self.names["version"]).await;
        } else if self.ends_with("{source}/") {
            self.names.insert("source", world.add_repo(&self.owner(), "sources").await);
        } else if self.ends_with("{collection}/") {
            self.names.insert("collection", world.add_repo(&self.owner(), "collections").await);
        } else if self.ends_with("{org}/") {
            self.names.insert("org", unique("Org"));
            world.add_org(&self.names["org"]).await;
        } else if self.ends_with("{user}/") {
            self.names.insert("user", world.server.user().await.0);
        }
    }

    /// The inputs of a FHIR operation.
    fn operation_inputs(&self) -> Vec<(&str, String)> {
        let mut inputs = Vec::from(["code", "codeA", "codeB"].map(|name| (name, self.names["concept"].clone())));
        inputs.push(("system", self.source()));
        inputs.extend((!self.has("{id}")).then(|| ("url", self.repo())));
        inputs
    }

    fn is_operation(&self) -> bool {
        self.has("$") && ["/CodeSystem/", "/ConceptMap/", "/ValueSet/"].iter().any(|resource| self.has(resource))
    }

    /// The route's own example, with the ids of this world.
    fn body(&self) -> Value {
        let example = self.case.example.map_or(json!({}), |text| serde_json::from_str(text).unwrap());
        let fresh = unique("New");
        let last_segment = self.case.template.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        let own = match (self.case.method.as_str(), last_segment) {
            _ if self.is_operation() => {
                let inputs = self.operation_inputs().into_iter();
                json!({"parameter": inputs.map(|(name, value)| json!({"name": name, "valueString": value})).collect::<Value>()})
            }
            (_, "$resolveReference") => return json!([self.source()]),
            (_, "$compare" | "$changelog") => {
                json!({"version1": format!("{}v1/", self.repo()), "version2": self.repo()})
            }
            ("DELETE", "references") => json!({"references": [self.concept()]}),
            ("DELETE", _) => return json!({"task_id": self.names["task"]}),
            _ if self.has("/references/") => json!({"data": {"expressions": [self.concept()]}}),
            (_, "login") => json!({"username": self.world.outsider.0, "password": "correct horse"}),
            (_, "password") => {
                json!({"username": self.world.outsider.0, "password": "correct horse", "redirect_uri": self.console()})
            }
            (_, "code-exchange") => json!({"code": self.names["code"], "redirect_uri": self.console()}),
            (_, "url-registry") => json!({"url": format!("https://example.org/{fresh}")}),
            (_, "expansions") => json!({"mnemonic": fresh}),
            (_, "$clone") => json!({"source_uri": self.source(), "expressions": [self.concept()], "parameters": {}}),
            (_, "users") => {
                json!({"username": fresh, "email": format!("{fresh}@example.org"), "password": "correct horse"})
            }
            (_, "orgs" | "sources" | "collections" | "versions" | "concepts") => json!({"id": fresh}),
            (_, "mappings") => json!({"from_concept_code": self.names["concept"], "to_concept_code": fresh}),
            (_, "names") => json!({"name": fresh}),
            (_, "descriptions") => json!({"description": fresh}),
            (_, "preview") => json!({"data": "Code,Name\nA,Fever\n"}),
            (_, "graphql") => json!({"query": "{ concepts(query: \"embargo\") { results { display } } }"}),
            _ => json!({}),
        };
        with(example, own)
    }

    /// The reply's status and text.
    pub async fn send(self) -> (u16, String) {
        let reply = self.reply().await;
        (reply.status, reply.text())
    }

    pub async fn reply(self) -> Reply {
        match self.case.method.as_str() {
            "GET" if self.is_operation() => {
                self.client.send("GET", self.path(), |request| request.query(&self.operation_inputs())).await
            }
            "GET" => self.client.get(self.path()).await,
            method => self.client.send(method, self.path(), |request| request.json(&self.body())).await,
        }
    }
}
