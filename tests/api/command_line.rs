//! The binary's commands.

use std::{io::Write, path::Path};

use crate::support::*;

const EXAMPLE_PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/clinic.jsonl");

#[tokio::test(flavor = "multi_thread")]
async fn the_first_start_shows_a_token_loads_files_and_locks_the_folder() {
    let data = tempfile::tempdir().unwrap();
    let folder = data.path().to_str().unwrap();
    let process = Process::serve_after("unset TERMVAULT_ADMIN_TOKEN", data.path(), &["--load", EXAMPLE_PATH]);
    let admin = process.admin.with_token(&process.greeting.split_whitespace().find(|word| word.len() == 40).into());
    assert_eq!(admin.read("/user/").await["username"], "ocladmin");
    assert!(admin.count("/orgs/Clinic/sources/Terms/latest/concepts/").await > 50);
    let (status, output) = command(&["serve", "--port", "0", "--data", folder]).await;
    assert!(status == 2 && output.contains("another Termvault process"), "{output}");
    let (_, output) = command(&["admin", "reset-token", "--data", folder]).await;
    admin.get("/user/").await.is(401);
    admin.with_token(&output.lines().next().into()).get("/user/").await.is(200);
}

#[tokio::test(flavor = "multi_thread")]
async fn import_tells_the_failed_lines_and_exits_with_1() {
    let api = api().await;
    let folder = tempfile::tempdir().unwrap();
    let org = unique("Org");
    let [file, report] = ["orgs.csv", "report.csv"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    std::fs::write(&file, format!("resource_type,id,name,compny\nOrganization,{org},Clinic\nOrganization,Nameless,\n"))
        .unwrap();
    let import = async |more: &[&str]| {
        command(&[&["import", &file, "--url", &api.url, "--token", ADMIN_TOKEN], more].concat()).await
    };
    let (status, output) = import(&["--dry-run", "--report", &report]).await;
    assert!(
        status == 1
            && output.contains("line 3: Organization Nameless: name: This field is required.")
            && output.contains("known one is company"),
        "{output}"
    );
    assert!(std::fs::read_to_string(&report).unwrap().contains("\n3,Nameless,"));
    api.get(format!("/orgs/{org}/")).await.is(404);
    assert!(import(&["--queue", "nightly"]).await.1.contains("Created: 1"));
    assert!(import(&["--no-update"]).await.1.contains("Exists: 1"));
    assert_eq!(
        command(&["convert", &file]).await.1.lines().next().unwrap(),
        json!({"type": "Organization", "id": org, "name": "Clinic", "public_access": "View"}).to_string()
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn the_commands_take_any_token_that_the_server_does() {
    let folder = tempfile::tempdir().unwrap();
    let [data, file] = ["data", "terms.csv"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    let signs = r##"!"#$%&()*+,-./:;<=>?@[\]^_`{|}~"##;
    for token in [format!("-{signs}"), format!("--{signs}"), "-horse".into()] {
        let process = Process::serve_after(&format!("export TERMVAULT_ADMIN_TOKEN='{token}'"), data.as_ref(), &[]);
        let pasted = format!("{token}\r\n");
        let import = ["import", "--token", &token, EXAMPLE_PATH];
        let export = ["export", "/orgs/Clinic/sources/Terms/", "--token", &pasted, "-o", &file];
        for arguments in [&import[..], &export] {
            let (status, output) = command(&[arguments, &["--url", &process.admin.url]].concat()).await;
            assert_eq!(status, 0, "{token}: {output}");
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_token_that_cannot_be_one_is_named_as_the_cause() {
    let api = api().await;
    let unusable = "A token is printable ASCII without spaces.";
    for (token, cause) in
        [("", "Give your token"), ("two\nlines", unusable), ("“quoted”", unusable), ("--dry-run", "401")]
    {
        let (status, output) = command(&["import", EXAMPLE_PATH, "--url", &api.url, "--token", token]).await;
        assert!(status == 2 && output.contains("token") && output.contains(cause), "{token}: {output}");
    }
}

/// An export without what the server makes up.
fn content(mut export: Value) -> Value {
    fn strip(value: &mut Value) {
        let is_made_up = |field: &str| {
            ["uuid", "versioned_object_id", "export_time", "version", "version_url", "previous_version_url"]
                .contains(&field)
                || field.ends_with("_on")
                || field.ends_with("_at")
        };
        match value {
            Value::Array(items) => items.iter_mut().for_each(strip),
            Value::Object(fields) => {
                fields.retain(|field, _| !is_made_up(field));
                fields.values_mut().for_each(strip);
            }
            _ => {}
        }
    }
    strip(&mut export);
    export
}

#[tokio::test(flavor = "multi_thread")]
async fn an_export_in_any_format_imports_back_to_the_same_export() {
    let first = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    let source = "/orgs/Clinic/sources/Terms/";
    first.import(EXAMPLE).await;
    let names = json!([{"name": " =1+1\r\n", "locale": "fr", "external_id": ""}, {"name": "Old", "locale": "en", "retired": true}]);
    let weighted = [
        with(external(1), json!({"sort_weight": 1.5})),
        with(external(2), json!({"sort_weight": null, "retired": true})),
    ];
    first
        .add(
            source,
            with(
                concept("a/b, 007", ""),
                json!({"names": names, "extras": {"a:int": "007", "n": null}, "mappings": weighted}),
            ),
        )
        .await;
    let version = first.release(source, "v9").await;
    let expected = content(first.export(&version).await.unzipped());
    for format in ["zip", "jsonl", "csv"] {
        let file = folder.path().join(format!("terms.{format}"));
        let second = Server::start().await;
        let (status, output) =
            command(&["export", &format!("{}{version}", first.url), "-o", file.to_str().unwrap()]).await;
        assert_eq!(status, 0, "{output}");
        let task = second.import(std::fs::read(file).unwrap()).await;
        assert_eq!((&task["report"]["created"], &task["warnings"]), (&task["report"]["total"], &json!([])), "{format}");
        let copy = content(second.export(&version).await.unzipped());
        for (field, value) in expected.as_object().unwrap().iter().filter(|(field, _)| *field != "root_version_url") {
            let [these, those] =
                [value, &copy[field]].map(|value| value.as_array().cloned().unwrap_or(vec![value.clone()]));
            these.iter().zip(&those).for_each(|(this, that)| assert_eq!(that, this, "{format}: {field}"));
            assert_eq!(these.len(), those.len());
        }
    }
}

/// A small export of a source or collection.
pub fn export_of(repo: &str, id: &str, created_on: Option<&str>) -> Value {
    let is_source = repo.contains("/sources/");
    let concept = with(concept("1", "Fever"), json!({"type": "Concept", "url": format!("{repo}concepts/1/")}));
    let mut export = json!({
        "type": if is_source { "Source Version" } else { "Collection Version" },
        "url": repo,
        "id": id,
        "version": id,
        "name": "Terms",
        "released": id != "HEAD",
        "concepts": if is_source { vec![concept] } else { vec![] },
        "mappings": [],
    });
    if let Some(date) = created_on {
        export["created_on"] = date.into();
    }
    export
}

pub fn zipped(text: impl ToString) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("export.json", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(text.to_string().as_bytes()).unwrap();
    zip.finish().unwrap().into_inner()
}

/// The rows of the closing table, each as its first and its last cell.
pub fn table_in(output: &str) -> Vec<(&str, &str)> {
    let mut lines = output.lines().skip_while(|line| !line.starts_with("version "));
    let heading = lines.next().unwrap_or_else(|| panic!("no table in {output}"));
    assert_eq!(
        heading.split_whitespace().collect::<Vec<_>>(),
        ["version", "concepts", "mappings", "warnings", "result"]
    );
    let result_at = heading.find("result").unwrap();
    lines
        .take_while(|line| line.starts_with('/'))
        .map(|line| (line.split("  ").next().unwrap(), &line[result_at..]))
        .collect()
}

/// Returns the file's path.
fn write_in(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> String {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, content).unwrap();
    path.to_str().unwrap().into()
}

fn organization(id: &str) -> String {
    json!({"type": "Organization", "id": id, "name": id}).to_string()
}

async fn import_into(server: &Client, arguments: &[&str]) -> (i32, String) {
    command(&[&["import", "--url", &server.url], arguments].concat()).await
}

/// The names of the files, in the order in which they were taken up.
fn files_in(output: &str) -> Vec<&str> {
    output.lines().filter(|line| line.starts_with("File ")).map(|line| line.rsplit('/').next().unwrap()).collect()
}

const SOURCE: &str = "/orgs/O/sources/S/";
const COLLECTION: &str = "/orgs/O/collections/K/";

#[tokio::test(flavor = "multi_thread")]
async fn exports_are_sorted_among_their_places_and_other_files_stay() {
    let server = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, content: Vec<u8>| write_in(folder.path(), name, content);
    let old = export_of(SOURCE, "z", Some("2020-01-01T00:00:00Z"));
    let keys_reversed: Value = old.as_object().unwrap().clone().into_iter().rev().collect();
    let files = [
        write("collection.zip", zipped(export_of(COLLECTION, "1", Some("2001-01-01")))),
        write("y.jsonl", organization("Y").into()),
        write("head.zip", zipped(export_of(SOURCE, "HEAD", Some("2000-01-01")))),
        write("v10.zip", zipped(export_of(SOURCE, "v10", Some("2021-01-01")))),
        write("x.jsonl", organization("X").into()),
        write("v9.zip", zipped(export_of(SOURCE, "v9", Some("2021-01-01")))),
        write("old.json", format!("\u{feff}{keys_reversed:#}").into()),
    ];
    let (status, output) = import_into(&server, &files.each_ref().map(String::as_str)).await;
    assert_eq!(status, 0, "{output}");
    assert_eq!(
        files_in(&output),
        ["old.json", "y.jsonl", "v9.zip", "v10.zip", "x.jsonl", "head.zip", "collection.zip"]
    );
    assert_eq!(table_in(&output)[..2], [("/orgs/O/sources/S/z/", "imported"), (&files[1], "imported")]);
    assert_eq!(server.read(format!("{SOURCE}latest/")).await["id"], "v10");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_folder_gives_its_files_by_name_and_then_its_exports() {
    let server = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    write_in(folder.path(), "a.zip", zipped(export_of(SOURCE, "1.10", None)));
    write_in(folder.path(), "b/deep/c.ZIP", zipped(export_of(SOURCE, "1.9", None)));
    write_in(folder.path(), "z10.jsonl", organization("B"));
    write_in(folder.path(), "z2.jsonl", organization("A"));
    for ignored in ["notes.txt", ".hidden.json", ".git/config.json"] {
        write_in(folder.path(), ignored, "no import file");
    }
    let (status, output) = import_into(&server, &[folder.path().to_str().unwrap()]).await;
    assert_eq!(status, 0, "{output}");
    assert_eq!(files_in(&output), ["z2.jsonl", "z10.jsonl", "c.ZIP", "a.zip"]);
    assert!(output.contains("notes.txt: it is no import file") && !output.contains("hidden"), "{output}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_folder_without_import_files_is_an_error() {
    let server = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    let (status, output) = import_into(&server, &[folder.path().to_str().unwrap()]).await;
    assert!(status == 2 && output.contains("holds no file whose name ends in .zip"), "{output}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bad_file_does_not_stop_the_others_and_sets_the_exit_status() {
    let server = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    let missing = format!("{}/missing.csv", folder.path().display());
    let prose = write_in(folder.path(), "prose.csv", "Dear colleague");
    let nameless = write_in(folder.path(), "nameless.jsonl", r#"{"type": "Organization", "id": "N"}"#);
    let good = write_in(folder.path(), "good.jsonl", organization("Good"));
    let (status, output) = import_into(&server, &[&missing, &prose, &nameless, &good]).await;
    let table = table_in(&output);
    assert!(status == 2 && output.contains("2 of 4 imports failed"), "{output}");
    assert!(table[0].1.contains("cannot be read") && table[1].1.contains("neither JSON nor a table"), "{output}");
    assert_eq!(table[2..], [(nameless.as_str(), "1 line failed"), (&good, "imported")]);

    let (status, output) = import_into(&server, &[&nameless, &good]).await;
    assert_eq!((status, table_in(&output)[1].1), (1, "unchanged"), "{output}");
}

#[tokio::test(flavor = "multi_thread")]
async fn warnings_are_printed_under_their_files_name() {
    let server = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    let misspelt = write_in(folder.path(), "a.csv", "resource_type,id,name,compny\nOrganization,A,Clinic,X\n");
    write_in(folder.path(), "b.jsonl", organization("B"));
    let (_, output) = import_into(&server, &[folder.path().to_str().unwrap(), "--dry-run"]).await;
    let row = output.lines().find(|line| line.starts_with(&misspelt)).unwrap();
    assert_eq!(row.split_whitespace().skip(1).collect::<Vec<_>>(), ["-", "-", "1", "would", "be", "imported"]);
    assert!(output.contains(&format!("warning: {misspelt}: ")) && output.contains("known one is company"), "{output}");
    server.get("/orgs/A/").await.is(404);
}

#[tokio::test(flavor = "multi_thread")]
async fn one_file_that_is_no_export_prints_only_its_counts() {
    let server = Server::start().await;
    let (status, output) = import_into(&server, &[EXAMPLE_PATH]).await;
    assert!(status == 0 && output.starts_with("Processed: ") && output.lines().count() == 1, "{output}");
}

#[tokio::test(flavor = "multi_thread")]
async fn options_for_one_file_are_refused_with_several() {
    let server = Server::start().await;
    let folder = tempfile::tempdir().unwrap();
    let value = format!("{}/value", folder.path().display());
    for option in ["--as-version", "--report"] {
        let (status, output) = import_into(&server, &[EXAMPLE_PATH, EXAMPLE_PATH, option, &value]).await;
        assert!(status == 2 && output.contains(option) && output.contains("there are 2 files"), "{output}");
    }
    server.get("/orgs/Clinic/").await.is(404);
}

#[tokio::test(flavor = "multi_thread")]
async fn serve_loads_a_folder_in_order_and_prints_the_table() {
    let data = tempfile::tempdir().unwrap();
    let folder = tempfile::tempdir().unwrap();
    write_in(folder.path(), "a.zip", zipped(export_of(COLLECTION, "1", None)));
    write_in(folder.path(), "b.zip", zipped(export_of(SOURCE, "1", None)));
    let process = Process::serve_after("", data.path(), &["--load", folder.path().to_str().unwrap()]);
    let expected = [("/orgs/O/sources/S/1/", "imported"), ("/orgs/O/collections/K/1/", "imported")];
    assert_eq!(table_in(&process.greeting), expected);
    assert_eq!(process.admin.ids(format!("{SOURCE}1/concepts/")).await, ["1"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn serve_tries_every_file_and_does_not_start_if_one_failed() {
    let folder = tempfile::tempdir().unwrap();
    let data = format!("{}/data", folder.path().display());
    let empty = write_in(folder.path(), "empty.csv", "");
    let good = write_in(folder.path(), "good.jsonl", organization("Good"));
    let (status, output) = command(&["serve", "--port", "0", "--data", &data, "--load", &empty, &good]).await;
    assert!(status == 2 && output.contains("The server was not started"), "{output}");
    assert_eq!(table_in(&output), [(empty.as_str(), "failed: The file is empty."), (&good, "imported")]);
}

#[tokio::test]
async fn completions_know_the_commands_and_their_flags() {
    let (status, script) = command(&["completions", "bash"]).await;
    assert_eq!(status, 0);
    assert!(script.contains("purge") && script.contains("--into"), "{script:.300}");
}
