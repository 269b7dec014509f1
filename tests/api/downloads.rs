//! An export as CSV, a workbook or JSON Lines, over HTTP.

use crate::support::*;

const FORMATS: [(&str, &str); 3] = [("csv", "text/csv"), ("xlsx", "spreadsheetml.sheet"), ("jsonl", "x-ndjson")];

/// A source with codes that a spreadsheet would change.
async fn source_with_codes(api: &Client) -> String {
    let source = api.source(json!({})).await;
    api.add(&source, concept("007", "=1+1")).await;
    api.add(&source, concept("250.10", "Diabète")).await;
    source
}

async fn link(api: &Client, version: &str, format: &str) -> String {
    let reply = api.get(format!("{version}export/?format={format}")).await;
    assert_eq!(reply.status, 302, "{}", reply.text());
    reply.header("location").into()
}

async fn stored_endings(server: &Server) -> Vec<String> {
    let blobs = server.app.store.blobs.list("exports").await.unwrap();
    sorted(blobs.iter().map(|blob| blob.path.rsplit('.').next().unwrap().into()).collect())
}

#[tokio::test(flavor = "multi_thread")]
async fn one_request_gives_a_named_file_that_imports_as_the_export() {
    let api = api().await;
    let version = api.release(&source_with_codes(&api).await, "v1").await;
    for (format, media_type) in FORMATS {
        let file = api.anonymous().get(link(&api, &version, format).await).await;
        let disposition = file.header("content-disposition");
        assert!(disposition.contains("_Terms_v1.") && disposition.ends_with(&format!(".{format}\"")), "{disposition}");
        assert!(file.header("content-type").contains(media_type));
        let other = Server::start().await;
        assert_eq!(other.move_in(file.bytes).await, "", "{format}");
        assert_eq!(other.names(&version).await, ["007 =1+1", "250.10 Diabète"], "{format}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn one_request_gives_head_as_it_is_now() {
    let api = api().await;
    let source = source_with_codes(&api).await;
    let head = format!("{source}HEAD/");
    assert!(api.anonymous().get(link(&api, &head, "csv").await).await.text().contains("Diabète"));
    api.add(&source, concept("B", "Added later")).await;
    assert!(api.anonymous().get(link(&api, &head, "csv").await).await.text().contains("Added later"));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_formats_zip_and_json_mean_the_zip() {
    let api = api().await;
    let version = api.release(&source_with_codes(&api).await, "v1").await;
    api.export(&version).await;
    for format in ["", "zip", "json"] {
        assert_eq!(api.anonymous().get(link(&api, &version, format).await).await.unzipped()["id"], "v1");
    }
}

#[tokio::test]
async fn an_unknown_format_is_refused_with_the_choices() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.get(format!("{source}HEAD/export/?format=pdf")).await.refuses(400, "zip, jsonl, csv or xlsx");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_converted_file_needs_the_access_that_its_zip_needs() {
    let api = api().await;
    let (_, stranger) = api.user().await;
    let private = api.release(&api.source(json!({"public_access": "None"})).await, "v1").await;
    let public = api.source(json!({})).await;
    link(&api, &private, "csv").await;
    api.anonymous().get(format!("{private}export/?format=csv")).await.is(401);
    stranger.get(format!("{private}export/?format=csv")).await.is(403);
    stranger.get(format!("{public}HEAD/export/?format=csv")).await.is(405);
}

#[tokio::test(flavor = "multi_thread")]
async fn converted_files_are_deleted_with_their_zip() {
    let server = Server::start().await;
    let version = server.release(&source_with_codes(&server).await, "v1").await;
    let csv = link(&server, &version, "csv").await;
    link(&server, &version, "xlsx").await;
    assert_eq!(stored_endings(&server).await, ["csv", "xlsx", "zip"]);
    server.delete(format!("{version}export/")).await.is(204);
    assert_eq!(stored_endings(&server).await, [""; 0]);
    server.anonymous().get(csv).await.is(404);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_new_build_removes_the_files_of_the_old_one() {
    let server = Server::start().await;
    let version = server.release(&source_with_codes(&server).await, "v1").await;
    link(&server, &version, "csv").await;
    server.post(format!("{version}export/?force=true"), json!({})).await.is(202);
    link(&server, &version, "xlsx").await;
    assert_eq!(stored_endings(&server).await, ["xlsx", "zip"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn text_too_long_for_a_cell_is_refused_as_a_workbook_and_whole_in_csv() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let long = "x".repeat(32_768);
    api.add(&source, with(concept("Long", "Fever"), json!({"extras": {"note": long}}))).await;
    let version = api.release(&source, "v1").await;
    let refusal = api.get(format!("{version}export/?format=xlsx")).await.is(400).to_string();
    assert!(["32,767", "Long", "attr:note", "CSV"].iter().all(|words| refusal.contains(words)), "{refusal}");
    assert!(api.anonymous().get(link(&api, &version, "csv").await).await.text().contains(&long));

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("terms.xlsx");
    let (status, output) = command(&["export", &format!("{}{version}", api.url), "-o", file.to_str().unwrap()]).await;
    assert!(status != 0 && output.contains("32,767") && !file.exists(), "{output}");
}
