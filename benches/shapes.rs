//! Other shapes of data.

use std::time::Duration;

use termvault_model::url::encode;

use crate::{
    dictionary,
    measure::{gets, import, memory, note, request, sample, show, timed},
    national::{exported, make_version},
    support::*,
};

/// A CSV of ICD-10's size and depth. `TERMVAULT_ICD10` names the real file instead.
pub async fn hierarchy() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let api = &process.admin;
    api.post("/orgs/", json!({"id": "WHO", "name": "WHO"})).await.is(201);
    let source = api.repo("/orgs/WHO/", "sources", json!({"id": "ICD-10-WHO"})).await;
    let row = |id: usize| {
        let parent = id.checked_sub(1).map_or(String::new(), |above| format!("{source}concepts/{}/", above / 7));
        format!("Concept,WHO,ICD-10-WHO,{id},{},Code,{},{parent}\n", dictionary::search(id, 1), id % 5)
    };
    let generated = || {
        [
            "resource_type,owner_id,source,id,name,concept_class,attr:level,parent_concept_urls\n".into(),
            (0..12_587).map(row).collect::<String>(),
        ]
        .concat()
    };
    let file =
        std::env::var("TERMVAULT_ICD10").map_or_else(|_| generated(), |path| std::fs::read_to_string(path).unwrap());
    let mut slowest = Duration::ZERO;
    let edits = async {
        for round in 0.. {
            tokio::time::sleep(Duration::from_millis(100)).await;
            slowest = slowest.max(
                request(api, "POST", format!("{source}concepts/"), Some(concept(&format!("edit{round}"), "Edit")))
                    .await,
            );
        }
    };
    let (lines, sample) = tokio::select! {
        imported = import(api, file.as_bytes(), "created") => imported,
        () = edits => unreachable!(),
    };
    sample.lines_with_floor("Import a hierarchy from CSV", lines).await;
    note("The slowest edit to the same source meanwhile", show(slowest));
}

pub async fn collection() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let (api, source) = (&process.admin, process.admin.source(json!({})).await);
    import(api, &dictionary::file(&source, 50_000, 0), "created").await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    let expression = |id: usize| format!("{source}concepts/{id}/");
    let file = jsonl((0..5000).map(|id| line(&collection, "Reference", json!({"expression": expression(id)}))));
    let (lines, single) = import(api, file.as_bytes(), "created").await;
    single.lines_with_floor("Import single references", lines).await;
    let rest = Some((5000..50_000).map(expression).collect());
    note("Add 45,000 references at once", show(request(api, "PUT", format!("{collection}references/"), rest).await));
    let versions = sample(api, 10, async |round| make_version(api, &collection, format!("v{round}"), 600).await).await;
    versions.median_with_floor("Make a version of 50,000 concepts").await;
    note("The slowest of those", show(versions.percentile(100)));
    gets(api, 300, |round| format!("{collection}concepts/?q={}", encode(&dictionary::search(round, round))))
        .await
        .tail("Search the collection");
}

pub async fn export() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let (api, source) = (&process.admin, process.admin.source(json!({})).await);
    import(api, &dictionary::file(&source, 8500, 45_000), "created").await;
    let before = memory(&process, "VmHWM");
    sample(api, 1, async |_| timed(async { exported(api, &api.release(&source, "v1").await).await }).await)
        .await
        .median("Export 8,500 concepts and 45,000 mappings");
    note("Peak memory before it, and after", format!("{before} MiB, {} MiB", memory(&process, "VmHWM")));
}

/// JSON Lines for 1,000 sources of 20 concepts.
pub fn small_sources(owner: &str) -> String {
    let source = |number: usize| {
        let url = format!("{owner}sources/S{number}/");
        let concepts = (0..20).map(move |id| dictionary::term(number * 20 + id));
        [line(&url, "Source", json!({"id": format!("S{number}"), "name": dictionary::search(number, 1)}))]
            .into_iter()
            .chain(concepts.map(move |fields| line(&url, "Concept", fields)))
    };
    jsonl((0..1000).flat_map(source))
}

pub async fn many_sources() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let (api, owner) = (&process.admin, owner_of(&process.admin.source(json!({})).await));
    let (lines, sample) = import(api, small_sources(&owner).as_bytes(), "created").await;
    sample.lines_with_floor("Import 1,000 sources of 20 concepts", lines).await;
    gets(api, 200, |_| "/sources/".into()).await.median("Page of sources");
    gets(api, 200, |round| format!("/sources/?q={}", encode(&dictionary::search(round, 2))))
        .await
        .tail("Search the sources");
    gets(api, 100, |_| "/concepts/".into()).await.median("Page of all their concepts");
    gets(api, 100, |round| format!("/concepts/?q={}", encode(&dictionary::search(round, round))))
        .await
        .tail("Search all their concepts");
}

pub async fn many_versions() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let (api, source) = (&process.admin, process.admin.source(json!({})).await);
    import(api, &dictionary::file(&source, 5700, 23_400), "created").await;
    for version in 0..200 {
        let edits = (0..10).map(|id| line(&source, "Concept", json!({"id": version * 10 + id, "datatype": "Text"})));
        import(api, jsonl(edits).as_bytes(), "updated").await;
        make_version(api, &source, format!("v{version}"), 0).await;
    }
    let some = |round: usize| format!("{source}v{}/concepts/", round * 77 % 200);
    gets(api, 200, |_| format!("{source}versions/")).await.median("Page of 200 versions");
    gets(api, 1000, |round| format!("{source}concepts/{round}/")).await.median("Read a concept at HEAD");
    gets(api, 1000, |round| format!("{}{round}/", some(round))).await.median("Read a concept at any version");
    gets(api, 200, |round| format!("{}?q={round}", some(round))).await.tail("First search at a version");
    note("Peak memory", format!("{} MiB", memory(&process, "VmHWM")));
}
