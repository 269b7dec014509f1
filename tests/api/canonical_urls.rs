//! Whom a canonical URL belongs to, and which version a look-up means.

use crate::support::*;

fn new_url() -> String {
    format!("https://example.org/{}", unique("cs"))
}

/// A released source in a new organization, whose B54 has this name.
async fn source_with(api: &Client, settings: Value, text: &str) -> String {
    let source = api.source(settings).await;
    api.add(&source, concept("B54", text)).await;
    api.release(&source, "v1").await;
    source
}

async fn claim(api: &Client, source: &str, url: impl Into<Value>) {
    api.put(source, json!({"canonical_url": url.into()})).await.is(200);
}

/// The first claimant of the URL, and an older source that claimed it later.
async fn rivals(api: &Client, url: &str) -> (String, String) {
    let later = source_with(api, json!({}), "Common cold").await;
    let first = source_with(api, json!({"canonical_url": url}), "Malaria").await;
    claim(api, &later, url).await;
    (first, later)
}

async fn looked_up(client: &Client, base: &str, system: &str) -> Value {
    let reply = client.read(format!("{base}CodeSystem/$lookup?system={system}&code=B54")).await;
    let mut parameters = reply["parameter"].as_array().unwrap().iter();
    parameters.find(|parameter| parameter["name"] == "display").unwrap()["valueString"].clone()
}

async fn resolved(client: &Client, request: Value) -> Value {
    client.post("/$resolveReference/", request).await.is(200)[0]["result"]["version_url"].take()
}

async fn collected(client: &Client, owner: &str, url: &str) -> Vec<String> {
    let collection = client.repo(owner, "collections", json!({})).await;
    client.put(format!("{collection}references/"), json!([{"system": url, "code": "B54"}])).await.is(200);
    column(&client.read(format!("{collection}concepts/")).await, "display_name")
}

#[tokio::test]
async fn a_later_claim_by_an_older_source_redirects_no_look_up() {
    let api = api().await;
    let url = new_url();
    let (first, _) = rivals(&api, &url).await;
    assert_eq!(looked_up(&api.anonymous(), "/fhir/", &url).await, "Malaria");
    assert_eq!(resolved(&api, json!([url])).await, format!("{first}v1/"));
    let other = api.source(json!({})).await;
    assert_eq!(collected(&api, &owner_of(&other), &url).await, ["Malaria"]);
    let mapping = json!({"map_type": "SAME-AS", "to_source_url": url, "to_concept_code": "B54"});
    api.add(&other, with(concept("A", "Fever"), json!({"mappings": [mapping]}))).await;
    assert_eq!(api.read(format!("{other}mappings/1/")).await["to_concept_name_resolved"], "Malaria");
    let bundle = api.read(format!("/fhir/CodeSystem?url={url}")).await;
    assert_eq!(
        (&bundle["total"], &bundle["entry"][0]["resource"]["concept"][0]["display"]),
        (&json!(1), &json!("Malaria"))
    );
}

#[tokio::test]
async fn a_claim_keeps_its_place_through_other_edits() {
    let api = api().await;
    let url = new_url();
    let (first, _) = rivals(&api, &url).await;
    api.put(&first, json!({"name": "Renamed", "canonical_url": format!("{url}/")})).await.is(200);
    api.put(format!("{first}extras/k/"), json!({"k": 1})).await.is(200);
    assert_eq!(looked_up(&api, "/fhir/", &url).await, "Malaria");
}

#[tokio::test]
async fn a_claim_that_is_given_up_passes_to_the_next() {
    let api = api().await;
    let url = new_url();
    let (first, later) = rivals(&api, &url).await;
    claim(&api, &first, Value::Null).await;
    claim(&api, &first, url.as_str()).await;
    assert_eq!(looked_up(&api, "/fhir/", &url).await, "Common cold");
    api.delete(&later).await.is(204);
    assert_eq!(looked_up(&api, "/fhir/", &url).await, "Malaria");
}

#[tokio::test]
async fn an_imported_export_claims_no_earlier_than_its_import() {
    let api = api().await;
    let url = new_url();
    let (_, later) = rivals(&api, &url).await;
    let zip = api.export(&api.release(&later, "v2").await).await.bytes;
    let task = api.finished(&api.submit(&format!("?owner={}", unique("Org")), zip).await).await;
    assert_eq!(task["state"], "SUCCESS");
    assert_eq!(looked_up(&api, "/fhir/", &url).await, "Malaria");
}

#[tokio::test]
async fn a_later_claimant_serves_no_version_that_the_first_lacks() {
    let api = api().await;
    let url = new_url();
    let (_, later) = rivals(&api, &url).await;
    api.release(&later, "v2").await;
    api.get(format!("/fhir/CodeSystem/$lookup?system={url}|v2&code=B54")).await.refuses(400, "no version");
}

#[tokio::test]
async fn a_versions_own_url_is_no_claim() {
    let api = api().await;
    let url = new_url();
    let older = source_with(&api, json!({}), "Common cold").await;
    claim(&api, &format!("{older}v1/"), url.as_str()).await;
    source_with(&api, json!({"canonical_url": url}), "Malaria").await;
    assert_eq!(looked_up(&api, "/fhir/", &url).await, "Malaria");
    assert_eq!(api.read(format!("/fhir/CodeSystem?url={url}")).await["total"], 1);
}

#[tokio::test]
async fn another_sources_path_cannot_be_claimed() {
    let api = api().await;
    let older = source_with(&api, json!({}), "Common cold").await;
    let path = format!("{}CodeSystem/Terms", owner_of(&source_with(&api, json!({}), "Malaria").await));
    claim(&api, &older, path.as_str()).await;
    assert_eq!(looked_up(&api, "/fhir/", &path).await, "Malaria");
}

#[tokio::test]
async fn an_owner_finds_its_own_claim_in_its_namespace() {
    let api = api().await;
    let url = new_url();
    let (_, later) = rivals(&api, &url).await;
    let owner = owner_of(&later);
    assert_eq!(looked_up(&api, &owner, &url).await, "Common cold");
    assert_eq!(resolved(&api, json!({"url": url, "namespace": owner})).await, format!("{later}v1/"));
    assert_eq!(collected(&api, &owner, &url).await, ["Common cold"]);
}

#[tokio::test]
async fn a_private_first_claim_counts_for_its_readers_only() {
    let api = api().await;
    let url = new_url();
    let first = source_with(&api, json!({"canonical_url": url, "public_access": "None"}), "Malaria").await;
    source_with(&api, json!({"canonical_url": url}), "Common cold").await;
    let (name, member) = api.user().await;
    api.put(format!("{}members/{name}/", owner_of(&first)), json!({})).await.is(204);
    assert_eq!(looked_up(&api.anonymous(), "/fhir/", &url).await, "Common cold");
    assert_eq!(looked_up(&member, "/fhir/", &url).await, "Malaria");
    assert_eq!(collected(&member, &format!("/users/{name}/"), &url).await, ["Malaria"]);
}

#[tokio::test]
async fn an_unreleased_version_does_not_displace_a_release() {
    let api = api().await;
    let url = new_url();
    let source = source_with(&api, json!({"canonical_url": url}), "Malaria").await;
    api.put(format!("{source}concepts/B54/"), concept("B54", "Draft")).await.is(200);
    api.post(format!("{source}versions/"), json!({"id": "v2"})).await.is(201);
    assert_eq!(looked_up(&api, "/fhir/", &url).await, "Malaria");
    assert_eq!(resolved(&api, json!([url])).await, format!("{source}v1/"));
    api.put(format!("{source}v1/"), json!({"released": false})).await.is(200);
    assert_eq!(looked_up(&api, "/fhir/", &url).await, "Draft");
}
