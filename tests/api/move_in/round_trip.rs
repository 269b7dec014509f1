//! Termvault's own exports import back to the same content, in every format.

use std::path::Path;

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::*;

const IDS: [&str; 9] = ["007", "1.10", "a/b", "x, y", "50%25", " é ", "=1+1", "A&B#?", "'quoted'"];
const TEXTS: [&str; 8] = ["Fever", " padded ", "=SUM(A1)", "two\r\nlines", "a,b;c", "\"said\"", "疟疾", "1,000"];

fn pick(random: &mut StdRng, from: &[&'static str]) -> &'static str {
    from.choose(random).unwrap()
}

fn some_label(random: &mut StdRng, field: &str) -> Value {
    json!({
        field: pick(random, &TEXTS), "locale": pick(random, &["en", "fr", "pt_BR"]), "locale_preferred": random.random_bool(0.5),
        format!("{field}_type"): ([json!(null), json!("Short"), json!("")].choose(random)), "retired": random.random_bool(0.1),
        "external_id": ([json!(null), json!(""), json!("00123")].choose(random)),
    })
}

fn some_extras(random: &mut StdRng) -> Value {
    let values = [
        json!("007"),
        json!(1.50),
        json!(null),
        json!(true),
        json!([1, "a,b"]),
        json!({"k": {}}),
        json!(""),
        json!(" x"),
    ];
    (0..random.random_range(0..3))
        .map(|_| (pick(random, &["k", "a:int", " k", "\"q\""]), values.choose(random).unwrap().clone()))
        .collect()
}

fn some_concept(random: &mut StdRng, source: &str, index: usize) -> Value {
    let names: Vec<Value> = (0..random.random_range(0..4)).map(|_| some_label(random, "name")).collect();
    let descriptions: Vec<Value> = (0..random.random_range(0..2)).map(|_| some_label(random, "description")).collect();
    let parents: Vec<String> =
        IDS[..index].iter().filter(|_| random.random_bool(0.2)).map(|id| concept_url(source, id)).collect();
    let more = json!({"names": names, "descriptions": descriptions, "parent_concept_urls": parents, "extras": some_extras(random), "retired": random.random_bool(0.2)});
    with(term(source, IDS[index], ""), more)
}

fn some_mapping(random: &mut StdRng, source: &str, id: usize) -> Value {
    let elsewhere = "/orgs/Far/sources/Away/";
    let targets = [
        json!({}),
        json!({"to_concept_url": null, "to_source_url": null}),
        json!({"to_concept_url": null, "to_source_url": "https://example.org/codes", "to_source_version": "2.0"}),
        json!({"to_concept_url": null, "to_source_url": elsewhere, "to_concept_name": pick(random, &TEXTS)}),
        json!({"to_concept_url": null, "to_source_url": null, "to_concept_code": null}),
    ];
    let weight = [json!(null), json!(1.125), json!(0)].choose(random).cloned();
    let mapping = with(
        link(source, &id.to_string(), pick(random, &IDS), pick(random, &IDS)),
        targets.choose(random).unwrap().clone(),
    );
    with(mapping, json!({"sort_weight": weight, "extras": some_extras(random), "retired": random.random_bool(0.2)}))
}

/// A source that breaks many rules, and a collection of it with pinned references. Returns their releases.
async fn fill(api: &Client, random: &mut StdRng) -> [String; 2] {
    let (source, _) = new_repos();
    let concepts: Vec<Value> = (0..IDS.len()).map(|index| some_concept(random, &source, index)).collect();
    let mappings: Vec<Value> = (0..12).map(|id| some_mapping(random, &source, id)).collect();
    let content = json!({"custom_validation_schema": "OpenMRS", "concepts": concepts, "mappings": mappings});
    api.move_in(export(&source, "first", 2021, content)).await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    for concept in api.read(format!("{source}concepts/?includeRetired=true")).await.as_array().unwrap() {
        let url = concept["url"].as_str().unwrap();
        let references = [
            json!({"expression": concept["version_url"]}),
            json!({"expression": url, "cascade": "sourcetoconcepts"}),
            json!({"expression": url, "version": "first"}),
            json!({"expression": url, "include": false}),
            json!({"expression": url, "cascade": {"method": "sourcetoconcepts", "map_types": "Q-AND-A,SAME-AS"}}),
        ];
        api.put(format!("{collection}references/"), json!([references.choose(random)])).await.is(200);
        api.put(url, json!({"extras": some_extras(random)})).await.is(200);
    }
    [api.release(&source, "v 2").await, api.release(&collection, "v 2").await]
}

/// What a repository holds, without what a server makes up.
async fn content(api: &Client, repo: &str) -> Vec<String> {
    const KEPT: &str = "url external_id concept_class datatype names descriptions parent_concept_urls extras retired \
        display_name map_type sort_weight from_concept_url from_concept_code to_concept_url to_concept_code to_source_url \
        to_concept_name to_source_version expression include cascade resource_version";
    let kinds = if repo.contains("/sources/") {
        &["concepts", "mappings"][..]
    } else {
        &["concepts", "mappings", "references"]
    };
    let mut items = Vec::new();
    for kind in kinds {
        for item in
            api.read(format!("{repo}{kind}/?verbose=true&includeRetired=true&limit=1000")).await.as_array().unwrap()
        {
            items
                .push(KEPT.split_whitespace().map(|field| (field, item[field].clone())).collect::<Value>().to_string());
        }
    }
    sorted(items)
}

async fn download(server: &Server, version: &str, file: &Path) -> Vec<u8> {
    let (status, output) =
        command(&["export", &format!("{}{version}", server.url), "-o", file.to_str().unwrap()]).await;
    assert_eq!(status, 0, "{output}");
    std::fs::read(file).unwrap()
}

#[tokio::test(flavor = "multi_thread")]
async fn every_format_imports_back_to_the_same_content() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..rounds(3, 60) as u64 {
        let first = Server::start().await;
        let versions = fill(&first, &mut StdRng::seed_from_u64(seed)).await;
        for format in ["zip", "jsonl", "csv", "xlsx"] {
            let second = Server::start().await;
            // The collection comes first, so that it has only its own file to go by.
            for version in versions.iter().rev() {
                let file = download(&first, version, &folder.path().join(format!("terms.{format}"))).await;
                let warnings = second.move_in(file.clone()).await;
                assert!(
                    !["changed after", "unknown", "left out", "overrides"].iter().any(|words| warnings.contains(words)),
                    "seed {seed}, {format}: {warnings}"
                );
                let ours = content(&second, version).await;
                let theirs = content(&first, version).await;
                assert_eq!(ours.len(), theirs.len(), "seed {seed}, {format}");
                ours.iter().zip(&theirs).for_each(|(ours, theirs)| assert_eq!(ours, theirs, "seed {seed}, {format}"));
                let head = version.trim_end_matches("v 2/");
                assert_eq!(second.names(head).await, first.names(version).await, "seed {seed}, {format}");
                first.move_in_again(file).await;
            }
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_exported_table_that_was_edited_is_a_list_of_edits() {
    let (server, folder, (source, _)) = (Server::start().await, tempfile::tempdir().unwrap(), new_repos());
    server
        .move_in(export(
            &source,
            "v1",
            2021,
            json!({"concepts": [term(&source, "A", "Fever"), term(&source, "B", "Cough")]}),
        ))
        .await;
    let table = String::from_utf8(download(&server, &source, &folder.path().join("terms.csv")).await).unwrap();
    let edited: Vec<String> =
        table.lines().filter(|row| !row.contains("Cough")).map(|row| row.replace("Fever", "Pyrexia")).collect();
    assert!(server.move_in(edited.join("\n")).await.contains("changed after it was exported"));
    assert_eq!(server.names(&source).await, ["A Pyrexia", "B Cough"]);
}
