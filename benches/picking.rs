//! Cloning a set, and references by filter, on a dictionary of CIEL's size.

use crate::{
    dictionary::{self, CONCEPTS, MAPPINGS},
    measure::{import, request, sample, until_idle},
    support::*,
};

const MEMBERS: usize = 400;

pub async fn run() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let api = &process.admin;
    let source = api.source(json!({})).await;
    import(api, &dictionary::file(&source, CONCEPTS, MAPPINGS), "created").await;
    until_idle(&process).await;
    clone_set(api, &source).await;
    for (property, op, value) in
        [("concept_class", "=", "Diagnosis"), ("code", "regex", "1.*5"), ("name", "regex", "a.*")]
    {
        let reference = json!({"system": source, "filter": [{"property": property, "op": op, "value": value}]});
        let lists = sample(api, 9, async |_| {
            let collection = api.collection(&owner_of(&source), std::slice::from_ref(&reference)).await;
            // An edit to the source drops the expansion that the server has kept.
            api.add_all(&source, &unique("edit")).await;
            request(api, "GET", format!("{collection}concepts/"), None).await
        })
        .await;
        lists.median(&format!("Resolve and list the filter {property} {op} {value}"));
    }
}

async fn clone_set(api: &Client, source: &str) {
    let ids = api.ids(format!("{source}concepts/?limit={MEMBERS}")).await;
    api.add_all(source, "set").await;
    let links = ids.iter().map(|id| line(source, "Mapping", mapping(source, "set", "CONCEPT-SET", id)));
    import(api, jsonl(links).as_bytes(), "created").await;
    let parameters = json!({"mapTypes": "CONCEPT-SET", "cascadeLevels": 1, "equivalencyMapType": "SAME-AS"});
    let clones = sample(api, 9, async |_| {
        let target = api.source(json!({})).await;
        let body = json!({"source_uri": target, "parameters": parameters});
        let took = request(api, "POST", format!("{source}concepts/set/$clone/"), Some(body)).await;
        assert_eq!(api.count(format!("{target}concepts/")).await, MEMBERS + 1);
        took
    })
    .await;
    clones.median(&format!("Clone a set of {MEMBERS} members"));
}
