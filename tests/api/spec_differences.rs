//! Where OCL's documents show one thing and Termvault answers another, as docs/migrating.md lists.

use crate::support::*;

#[tokio::test]
async fn a_versions_url_is_its_sources_and_released_is_a_boolean() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.post(format!("{source}versions/"), json!({"id": "3.1", "released": "false"})).await.is(201);
    let version = api.read(format!("{source}3.1/")).await;
    assert_eq!(version["url"], source);
    assert_eq!(version["version_url"], format!("{source}3.1/"));
    assert_eq!(version["released"], false);
}

#[tokio::test]
async fn supported_locales_sent_as_text_come_back_as_a_list() {
    let api = api().await;
    let source = api.source(json!({"supported_locales": "en,sw"})).await;
    assert_eq!(api.read(&source).await["supported_locales"], json!(["en", "sw"]));
}

#[tokio::test]
async fn a_sequence_whose_start_is_null_starts_at_one() {
    let api = api().await;
    let starts = json!({"autoid_concept_external_id_start_from": null, "autoid_mapping_external_id_start_from": null});
    let source = api.read(api.source(starts).await).await;
    assert_eq!(source["autoid_concept_external_id_start_from"], 1);
    assert_eq!(source["autoid_mapping_external_id_start_from"], 1);
}

#[tokio::test]
async fn a_tasks_id_is_a_uuid_with_its_user_and_queue() {
    let api = api().await;
    let file = jsonl([json!({"type": "Organization", "id": unique("Org"), "name": "Clinic"})]);
    let submitted = api.send("POST", "/manage/bulkimport/", |request| request.body(file)).await;
    let id = submitted.json["task"].as_str().unwrap();
    let (uuid, rest) = id.split_at(36);
    assert_eq!(uuid.split('-').map(str::len).collect::<Vec<_>>(), [8, 4, 4, 4, 12]);
    assert!(rest.starts_with("-ocladmin~"), "{id}");
    api.finished(id).await;
    assert_eq!(api.read(format!("/manage/bulkimport/?task={id}&result=json")).await["count"], 1);
}

#[tokio::test]
async fn a_row_that_would_create_a_concept_without_a_name_fails_and_says_so() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let org = source.split('/').nth(2).unwrap();
    let task =
        api.import(format!("id,concept_class,resource_type,owner_id,source\nK1,Test,Concept,{org},Terms\n")).await;
    assert_eq!(task["lines"][0]["status"], 400);
    assert!(task["lines"][0].to_string().contains("at least one name"), "{task}");
}
