//! The command on a data folder.

use std::path::Path;

use super::*;

fn files_with_marker(folder: &Path) -> usize {
    let files = walkdir::WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    files.filter(|file| file_has_marker(&std::fs::read(file.path()).unwrap())).count()
}

async fn run(data: &Path, arguments: &[&str]) -> String {
    let (status, output) = command(&[arguments, &["--data", data.to_str().unwrap()]].concat()).await;
    assert_eq!(status, 0, "{output}");
    output
}

#[tokio::test]
async fn beside_a_server_the_bytes_leave_the_files_of_the_table() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let api = &process.admin;
    let source = api.source(json!({})).await;
    api.add(&source, concept("X", MARKER)).await;
    erase(api, format!("{source}concepts/X/")).await;

    let output = run(data.path(), &["purge"]).await;
    assert_eq!(output, "Removed nothing.\nKept 1 deletion: too recent for --older-than.\n");
    let output = run(data.path(), &["purge", "--older-than", "0", "--dry-run"]).await;
    assert_eq!(output, format!("Would remove 1 concept of {source}\n"));
    assert_eq!(files_with_marker(data.path()), 1);
    assert_eq!(run(data.path(), &["purge", "--older-than", "0"]).await, format!("Removed 1 concept of {source}\n"));
    assert_eq!(files_with_marker(data.path()), 0);
    api.add_all(&source, "X").await;
    run(data.path(), &["check"]).await;
}

#[tokio::test]
async fn a_store_of_format_1_is_purged_and_answers_as_before() {
    let data = tempfile::tempdir().unwrap();
    let fixture = std::io::Cursor::new(include_bytes!("../../fixtures/format-1.zip"));
    zip::ZipArchive::new(fixture).unwrap().extract(data.path()).unwrap();
    let process = Process::serve(data.path());
    let api = &process.admin;
    let paths = ["concepts/?verbose=true", "v1/concepts/", "mappings/?verbose=true"];
    let paths = paths.map(|path| format!("/orgs/O/sources/S/{path}"));
    let before = replies(api, &paths).await;
    api.delete("/orgs/O/sources/Many/").await.is(204);
    api.delete("/orgs/O/collections/C/").await.is(204);

    let output = run(data.path(), &["purge", "--older-than", "0"]).await;
    assert!(
        output.contains("Removed source /orgs/O/sources/Many/\nRemoved 1 concept of /orgs/O/sources/S/"),
        "{output}"
    );
    assert!(!data.path().join("files/checkpoints/15").exists());
    assert_eq!(replies(api, &paths).await, before);
    run(data.path(), &["check"]).await;
}
