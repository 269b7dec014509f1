//! Tables without `resource_type`, imported into a chosen repository.

use crate::support::*;

async fn import_into(api: &Client, repo: &str, options: &str, file: &str) -> Value {
    api.finished(&api.submit(&format!("?into={repo}&{options}"), file).await).await
}

async fn preview(api: &Client, options: &str, file: &'static str) -> Value {
    api.send("POST", &format!("/importers/preview/?{options}"), |request| request.body(file)).await.is(200)
}

fn names(concept: &Value) -> Vec<String> {
    column(&concept["names"], "name")
}

#[tokio::test]
async fn a_list_makes_its_source_and_a_second_import_changes_nothing() {
    let api = api().await;
    let source = format!("/orgs/{}/sources/Terms/", unique("Org"));
    let file = "Code,Name,Parent,Answers\nA1,Cholera,A,\nA,Infections,,A1\n";
    let task = import_into(&api, &source, "create=true&file_name=terms.csv", file).await;
    assert_eq!((&task["report"]["created"], &task["file_name"]), (&json!(5), &json!("terms.csv")));
    assert_eq!(task["columns"][2], json!({"title": "Parent", "reading": "parent"}));
    let cholera = api.read(format!("{source}concepts/A1/?includeParentConceptURLs=true")).await;
    assert_eq!(cholera["concept_class"], "Misc");
    assert_eq!(api.ids(format!("{source}concepts/A/children/")).await, ["A1"]);
    let again = import_into(&api, &source, "create=true", file).await;
    assert_eq!((&again["report"]["unchanged"], &again["total_lines"]), (&json!(3), &json!(3)));
}

#[tokio::test]
async fn a_list_changes_only_what_its_columns_say() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let first = "Code,Name,Synonyms,Class,Description,Unit\nA,Fever,Pyrexia; Heat,Symptom,Too warm,C\n";
    import_into(&api, &source, "", first).await;
    import_into(&api, &source, "", "Code,French,Ward\nA,Fièvre,3\n").await;
    import_into(&api, &source, "", "Code,Name\nA,High temperature\n").await;
    let fever = api.read(format!("{source}concepts/A/")).await;
    assert_eq!(names(&fever), ["Pyrexia", "Heat", "Fièvre", "High temperature"]);
    assert_eq!([&fever["concept_class"], &fever["descriptions"][0]["description"]], ["Symptom", "Too warm"]);
    assert_eq!(fever["extras"], json!({"Unit": "C", "Ward": "3"}));
}

#[tokio::test]
async fn names_are_in_the_sources_own_language() {
    let api = api().await;
    let source = api.source(json!({"default_locale": "es"})).await;
    import_into(&api, &source, "", "Código,Nombre\nA,Fiebre\n").await;
    assert_eq!(api.read(format!("{source}concepts/A/")).await["names"][0]["locale"], "es");
}

#[tokio::test]
async fn a_column_of_codes_adds_references() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A B C").await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    import_into(&api, &collection, &format!("defaults=source={source}"), "Code\nA\nC\n").await;
    assert_eq!(sorted(api.ids(format!("{collection}concepts/")).await), ["A", "C"]);
}

#[tokio::test]
async fn a_target_that_is_missing_or_not_ones_own_is_refused_once() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let (_, outsider) = api.user().await;
    let submit = async |client: &Client, into: &str| {
        client
            .send("POST", &format!("/importers/bulk-import/?into={into}"), |request| request.body("Code,Name\nA,a\n"))
            .await
    };
    submit(&api, &source.replace("Terms", "Absent")).await.refuses(404, "The option create makes it");
    submit(&outsider, &source).await.is(403);
}

#[tokio::test]
async fn a_source_that_rows_name_is_reported_as_missing_or_created() {
    let api = api().await;
    let org = unique("Org");
    let source = format!("/orgs/{org}/sources/Terms/");
    let file = format!("owner_id,source,id,name,concept_class\n{org},Terms,A,a,Misc\n{org},Terms,B,b,Misc\n");
    assert_eq!(api.import(file.clone()).await["missing"], json!([source]));
    api.finished(&api.submit("?create=true", file).await).await;
    assert_eq!(api.count(format!("{source}concepts/")).await, 2);
}

#[tokio::test]
async fn a_preview_shows_columns_and_rows_and_what_is_still_needed() {
    let api = api().await;
    let file = "Code;Libellé\nA;Fièvre\n;Toux\n";
    let untargeted = preview(&api, "", file).await;
    assert_eq!([&untargeted["layout"], &untargeted["needs"]], ["list", "into"]);
    assert_eq!(untargeted["rows"][0], json!({"number": 2, "cells": ["A", "Fièvre"], "error": null}));
    let source = format!("/orgs/{}/sources/Terms/", unique("Org"));
    let targeted = preview(&api, &format!("into={source}&create=true&defaults=locale=fr"), file).await;
    assert_eq!(column(&targeted["columns"], "reading"), ["id", "name[fr]"]);
    assert_eq!((&targeted["problem"], &targeted["missing"]), (&Value::Null, &json!([source])));
    assert_eq!(targeted["rows"][1]["error"], "Column Code: It is empty, and each row needs a code.");
    api.get(&source).await.is(404);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_command_takes_the_options_and_tells_how_it_read_each_column() {
    let server = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("terms.csv");
    std::fs::write(&file, "Code,Libellé,CIM,Notes\n1,Choléra,A00,x\n").unwrap();
    let mut arguments =
        vec!["import", file.to_str().unwrap(), "--url", &server.url, "--token", server.token.as_deref().unwrap()];
    let (status, output) = command(&arguments).await;
    assert!(status != 0 && output.contains("option --into"), "{output}");
    arguments.extend(["--into", "/orgs/O/sources/S/", "--create", "--set", "concept_class=Diagnosis"]);
    arguments.extend(["--column", "Libellé=name[fr]", "--column", "CIM=map:SAME-AS:/orgs/WHO/sources/ICD/"]);
    arguments.extend(["--column", "Notes=ignore"]);
    let (status, output) = command(&arguments).await;
    assert!(status == 0 && output.contains("column Libellé: name[fr]"), "{output}");
    let cholera = server.read("/orgs/O/sources/S/concepts/1/?includeMappings=true").await;
    assert_eq!([&cholera["concept_class"], &cholera["mappings"][0]["to_concept_code"]], ["Diagnosis", "A00"]);
    assert_eq!(cholera["extras"], json!({}));
}
