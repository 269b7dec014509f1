//! Exports as OCL writes them arrive whole, in any order and any number of times.

mod collections;
mod edits;
mod interruptions;
mod round_trip;
mod sources;

use termvault_model::url::encode;

use crate::support::*;

/// OCL encodes an id twice.
pub fn concept_url(source: &str, id: &str) -> String {
    format!("{source}concepts/{}/", encode(&encode(id).to_string()))
}

/// A concept as an export holds it.
pub fn term(source: &str, id: &str, text: &str) -> Value {
    with(concept(id, text), json!({"type": "Concept", "url": concept_url(source, id), "version": "900123"}))
}

/// A mapping within a source, as an export holds it.
pub fn link(source: &str, id: &str, from: &str, to: &str) -> Value {
    json!({
        "type": "Mapping", "id": id, "url": format!("{source}mappings/{id}/"), "map_type": "Q-AND-A",
        "from_concept_url": concept_url(source, from), "from_concept_code": from, "from_source_url": source,
        "to_concept_url": concept_url(source, to), "to_concept_code": to, "to_source_url": source,
    })
}

/// The export of a release that was made in this year. `more` has its lists, and any other fields.
pub fn export(repo: &str, id: &str, year: u32, more: Value) -> String {
    let kind = if repo.contains("/sources/") { "Source Version" } else { "Collection Version" };
    let created = format!("{year}-01-01T00:00:00Z");
    let own = json!({"type": kind, "id": id, "version": id, "url": repo, "name": "Terms", "released": true, "created_on": created});
    with(own, more).to_string()
}

/// The URLs of a source and a collection of an organization that does not exist yet.
pub fn new_repos() -> (String, String) {
    let org = unique("Org");
    (format!("/orgs/{org}/sources/Terms/"), format!("/orgs/{org}/collections/Terms/"))
}

impl Client {
    /// Imports a file that must go through whole, and returns its warnings as one text.
    pub async fn move_in(&self, file: impl Into<Vec<u8>>) -> String {
        let task = self.import(file).await;
        assert_eq!(task["state"], "SUCCESS", "{}", task["message"]);
        assert_eq!(task["lines"].as_array().unwrap().len(), task["total_lines"]);
        assert!(task["lines"].as_array().unwrap().iter().all(|line| line["status"].as_u64() < Some(300)), "{task}");
        task["warnings"].as_array().unwrap().iter().map(|warning| warning.as_str().unwrap()).collect()
    }

    /// Imports a file that must change nothing.
    pub async fn move_in_again(&self, file: impl Into<Vec<u8>>) {
        let task = self.import(file).await;
        let changes = ["created", "updated", "deleted"].map(|outcome| task["report"][outcome].as_u64().unwrap());
        assert_eq!((&task["state"], changes), (&json!("SUCCESS"), [0; 3]), "{}", task["message"]);
    }

    /// Imports a file that must fail as a whole, and returns the cause.
    pub async fn fail_to_move_in(&self, file: impl Into<Vec<u8>>) -> String {
        let task = self.import(file).await;
        assert_eq!(task["state"], "FAILURE", "{}", task["message"]);
        task["message"].as_str().unwrap().into()
    }

    /// Each concept's id and name, retired ones too.
    pub async fn names(&self, repo: &str) -> Vec<String> {
        let page = self.read(format!("{repo}concepts/?includeRetired=true&limit=1000")).await;
        sorted(
            column(&page, "id")
                .iter()
                .zip(column(&page, "display_name"))
                .map(|(id, name)| format!("{id} {name}"))
                .collect(),
        )
    }
}
