//! Bulk import through its routes.

use axum::{response::Redirect, routing::get};
use reqwest::multipart::{Form, Part};

use crate::support::*;

/// Lines of every type and directive, with the outcome that each should have.
pub fn mixed_lines(org: &str) -> (String, Vec<&'static str>) {
    let source = format!("/orgs/{org}/sources/S/");
    let collection = format!("/orgs/{org}/collections/C/");
    let term = |id: &str, more: Value| line(&source, "Concept", with(concept(id, &format!("Term {id}")), more));
    let below = |parent: &str| json!({"parent_concept_urls": [format!("{source}concepts/{parent}/")]});
    let lines = [
        (json!({"type": "Organization", "id": org, "__action": "DELETE"}), "not_found"),
        (json!({"type": "Organization", "id": org, "name": "Clinic"}), "created"),
        (
            json!({"type": "Source", "owner": format!(" {org} "), "id": "S", "name": "Terms", "autoid_concept_mnemonic": "sequential"}),
            "created",
        ),
        (term("Child", below("Parent")), "created"),
        (line(&source, "Mapping", mapping(&source, "Child", "SAME-AS", "Parent")), "created"),
        (term("Parent", json!({})), "created"),
        (term("Parent", json!({"datatype": "Text"})), "updated"),
        (term("Parent", json!({"datatype": "Text"})), "unchanged"),
        (term("Parent", json!({"__action": "CREATE"})), "failed"),
        (term("Absent", json!({"__action": "UPDATE"})), "failed"),
        (term("Absent", json!({"__action": "DELETE_IF_EXISTS"})), "skipped"),
        (term("Skipped", json!({"__action": "skip"})), "skipped"),
        (term("Orphan", below("Nowhere")), "failed"),
        (term("Half", json!({"mappings": [external(1), {"map_type": "SAME-AS"}]})), "failed"),
        (term("Auto", json!({"id": null})), "created"),
        (line(&source, "Concept", json!({"id": "Classless"})), "invalid"),
        (json!({"type": "Gadget"}), "failed"),
        (line(&source, "Source Version", json!({"id": "v1", "released": true})), "created"),
        (term("1", json!({"__action": "DELETE"})), "deleted"),
        (
            json!({"type": "Collection", "owner": org, "id": "C", "name": "Picks", "custom_validation_schema": "OpenMRS"}),
            "created",
        ),
        (
            json!({"type": "Reference", "collection_url": collection, "data": {"expressions": [format!("{source}concepts/Child/")]}, "__cascade": "sourcemappings"}),
            "created",
        ),
        (line(&collection, "Reference", json!({"expression": format!("{source}concepts/Parent/")})), "created"),
        (line(&collection, "Collection Version", json!({"id": "v1"})), "created"),
    ];
    (jsonl(lines.iter().map(|(line, _)| line.clone())), lines.map(|(_, outcome)| outcome).into())
}

fn org_line(id: &str) -> Value {
    json!({"type": "Organization", "id": id, "name": "A + B & 100%"})
}

#[tokio::test]
async fn a_dry_run_tells_what_the_real_run_then_does() {
    let api = api().await;
    let org = unique("Org");
    let (file, outcomes) = mixed_lines(&org);
    let rehearsed = api.finished(&api.submit("?test_mode=true", file.clone()).await).await;
    api.get(format!("/orgs/{org}/")).await.is(404);
    let real = api.import(file).await;
    assert_eq!(column(&real["lines"], "outcome"), outcomes);
    assert_eq!(rehearsed["lines"], real["lines"]);
    assert_eq!(api.count(format!("/orgs/{org}/sources/S/concepts/Parent/versions/")).await, 2);
    assert_eq!(api.ids(format!("/orgs/{org}/sources/S/v1/concepts/?sort=id")).await, ["1", "Child", "Parent"]);
    assert_eq!(api.ids(format!("/orgs/{org}/collections/C/v1/mappings/")).await, ["1"]);
}

#[tokio::test]
async fn lines_that_would_undo_one_another_make_no_revision() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let typed = |datatype: &str| line(&source, "Concept", with(concept("A", "Term"), json!({"datatype": datatype})));
    let file =
        |version: &str| jsonl([typed("Text"), line(&source, "Source Version", json!({"id": version})), typed("Coded")]);
    for (version, outcomes, revisions) in [
        ("v1", ["created", "created", "updated"], 2),
        ("v1", ["unchanged"; 3], 2),
        ("v2", ["updated", "created", "updated"], 4),
    ] {
        for mode in ["?test_mode=true", ""] {
            assert_eq!(
                column(&api.finished(&api.submit(mode, file(version)).await).await["lines"], "outcome"),
                outcomes
            );
        }
        assert_eq!(api.count(format!("{source}concepts/A/versions/")).await, revisions);
        assert_eq!(api.read(format!("{source}{version}/concepts/A/")).await["datatype"], "Text");
    }
}

#[tokio::test]
async fn an_edit_between_two_commits_of_an_import_is_seen_by_the_lines_after_it() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let create = |id: usize| with(concept(&id.to_string(), "Imported"), json!({"__action": "CREATE"}));
    let task = api.submit("", jsonl((0..4000).map(|id| line(&source, "Concept", create(id))))).await;
    let mut typed = 0;
    // From the far end, until the two meet.
    while api.post(format!("{source}concepts/"), concept(&(3999 - typed).to_string(), "Typed")).await.status == 201 {
        typed += 1;
    }
    let report = api.finished(&task).await["report"].take();
    assert_eq!((&report["created"], &report["failed"]), (&json!(4000 - typed), &json!(typed)));
    assert_eq!(api.count(format!("{source}concepts/?q=Typed")).await, typed);
}

#[tokio::test]
async fn the_example_imports_and_a_second_run_changes_nothing() {
    let server = Server::start().await;
    let lines = EXAMPLE.lines().count();
    assert_eq!(server.import(EXAMPLE).await["report"]["created"], lines);
    assert_eq!(server.import(EXAMPLE).await["report"]["unchanged"], lines);
    assert_eq!(
        server.finished(&server.submit("?update_if_exists=false", EXAMPLE).await).await["report"]["exists"],
        lines
    );
    for file in [include_str!("../../examples/drugs.csv"), include_str!("../../shared/console/web/template.csv")] {
        let task = server.import(file).await;
        assert_eq!(
            (&task["report"]["created"], &task["warnings"]),
            (&task["report"]["total"], &json!([])),
            "{}",
            task["lines"]
        );
    }
}

#[tokio::test]
async fn every_route_takes_every_form_of_body() {
    let api = api().await;
    for route in [
        "/manage/bulkimport/",
        "/manage/bulkimport/q/",
        "/importers/bulk-import/q/",
        "/importers/bulk-import-inline/",
        "/importers/bulk-import-parallel-inline/",
    ] {
        for form in 0..7 {
            let id = unique("Org");
            let line = org_line(&id);
            let reply = api.send("POST", route, |request| match form {
                0 => request.header("content-type", "application/x-www-form-urlencoded").body(line.to_string()),
                1 => request.json(&json!([line])),
                2 => request.json(&json!({"data": line.to_string()})),
                3 => request.json(&json!({"data": [line]})),
                4 => request.form(&[("parallel", "5"), ("data", &line.to_string())]),
                5 => request.multipart(
                    Form::new()
                        .text("file_url", "")
                        .part("file", Part::text(line.to_string()).file_name("misnamed.csv")),
                ),
                _ => request.body(format!("resource_type;id;name\nOrganization;{id};A + B & 100%")),
            });
            api.finished(reply.await.is(202)["task"].as_str().unwrap()).await;
            assert_eq!(api.read(format!("/orgs/{id}/")).await["name"], "A + B & 100%", "{route} {form}");
        }
    }
    api.post("/importers/bulk-import/", json!({})).await.refuses(400, "exception");
}

#[tokio::test]
async fn results_come_in_every_shape() {
    let api = api().await;
    let org = unique("Org");
    let id = api.submit("", format!("{}\n{{broken\n{}\n", org_line(&org), org_line("=cmd()"))).await;
    api.finished(&id).await;
    let result = |format: &str| api.get(format!("/manage/bulkimport/?task={id}&result={format}"));
    assert_eq!(result("").await.text(), "Processed 3 of 3 -- 3 NEW (201:1, 400:2)");
    assert!(result("report").await.text().starts_with("REPORT OF IMPORT RESULTS:\n/orgs/:\n  NEW 201:\n"));
    let full = result("json").await.is(200);
    assert_eq!(
        (&full["result"]["created"], column(&full["result"]["failed"], "line")),
        (&json!([org_line(&org)]), vec!["2".into(), "3".into()])
    );
    assert_eq!(
        (&full["results"]["/orgs/"]["NEW"]["201"][0]["obj_url"], &full["total_lines"]),
        (&json!(format!("/orgs/{org}/")), &json!(3))
    );
    assert!(result("csv").await.text().lines().nth(2).unwrap().starts_with("3,'=cmd(),"));
    assert_eq!(column(&result("lines&outcome=failed&limit=1&page=2").await.is(200), "line"), ["3"]);
}

#[tokio::test]
async fn lines_run_with_the_submitters_rights_and_tasks_are_their_own() {
    let api = api().await;
    let (source, (name, user), (_, other)) = (api.source(json!({})).await, api.user().await, api.user().await);
    let id =
        user.submit("mine/", jsonl([line(&source, "Concept", concept("A", "Fever")), org_line(&unique("Org"))])).await;
    assert_eq!(column(&user.finished(&id).await["lines"], "outcome"), ["permission_denied", "created"]);
    other.get(format!("/importers/bulk-import/?task={id}")).await.is(404);
    other.get(format!("/importers/bulk-import/?username={name}")).await.is(403);
    assert_eq!(api.ids(format!("/manage/bulkimport/mine/?username={name}")).await, [id.as_str()]);
    assert_eq!(user.ids("/manage/bulkimport/other/").await, [""; 0]);
    user.delete(format!("/tasks/{id}/")).await.refuses(400, "finished");
}

#[tokio::test]
async fn a_named_queue_runs_its_files_in_order() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let queue = unique("queue");
    let mut tasks = Vec::new();
    for round in 0..4 {
        // The first file is the longest, so that the others would overtake it.
        let filler = (0..if round == 0 { 300 } else { 0 }).map(|n| concept(&format!("F{n}"), "Filler"));
        let lines =
            filler.chain([concept("A", &format!("Round {round}"))]).map(|fields| line(&source, "Concept", fields));
        tasks.push(api.submit(&format!("{queue}/"), jsonl(lines)).await);
    }
    api.finished(&tasks[3]).await;
    assert_eq!(
        column(&api.read(format!("{source}concepts/A/versions/")).await, "display_name"),
        ["Round 3", "Round 2", "Round 1", "Round 0"]
    );
}

#[tokio::test]
async fn the_mappings_of_a_failed_row_fail_with_it() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let org = source.split('/').nth(2).unwrap();
    let task = api.import(format!("resource_type,owner_id,source,id,name,concept_class,map_to_concept_id[1]\nConcept,{org},Terms,A,,Misc,B\nConcept,{org},Terms,B,Bee,Misc,A\n")).await;
    assert_eq!(column(&task["lines"], "outcome"), ["failed", "failed", "created", "created"]);
    assert_eq!(column(&task["lines"], "line"), ["2", "2", "3", "3"]);
}

#[tokio::test]
async fn a_file_url_is_fetched_only_from_where_the_operator_allows() {
    let server = Server::start().await;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = listener.local_addr().unwrap().port();
    let calls = std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0));
    let busy_at_first = async move || match calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) {
        0 => Err(axum::http::StatusCode::SERVICE_UNAVAILABLE),
        _ => Ok(org_line("FetchedLater").to_string()),
    };
    let mock = axum::Router::new()
        .route("/busy", get(busy_at_first))
        .route("/file", get(|| async { org_line("Fetched").to_string() }))
        .route("/near", get(|| async { Redirect::to("/file") }))
        .route("/far", get(move || async move { Redirect::to(&format!("http://127.0.0.1:{port}/file")) }))
        .route("/loop", get(|| async { Redirect::to("/loop") }));
    tokio::spawn(axum::serve(listener, mock).into_future());
    let submit = |url: String| server.post("/importers/bulk-import/", json!({"file_url": url}));
    submit(format!("http://127.0.0.1:{port}/file")).await.refuses(400, "loopback");
    for (path, message) in
        [("far", "loopback"), ("loop", "redirects"), ("absent", "404"), ("near", "Created: 1"), ("busy", "Created: 1")]
    {
        let task = server
            .finished(submit(format!("http://localhost:{port}/{path}")).await.is(202)["task"].as_str().unwrap())
            .await;
        assert!(task["message"].as_str().unwrap().contains(message), "{task}");
    }
    let by_name = termvault_import::fetch::Fetcher::default().fetch(&format!("http://localhost:{port}/file")).await;
    assert!(by_name.unwrap_err().to_string().contains("loopback"));
}
