//! The main table: one source of CIEL's size, or a multiple of it.

use std::time::Duration;

use termvault_model::url::encode;

use crate::{
    cold::first_requests,
    dictionary::{self, CONCEPTS, MAPPINGS},
    measure::{gets, import, memory, note, request, sample, show, timed, until_idle},
    support::*,
};

/// Waits until a version's export can be downloaded.
pub async fn exported(api: &Client, version: &str) {
    while api.get(format!("{version}export/")).await.status == 208 {
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

/// Each version's export is cancelled, and gets so many milliseconds to stop, so that it does not slow the next down.
pub async fn make_version(api: &Client, repo: &str, id: String, pause: u64) -> Duration {
    let time = request(api, "POST", format!("{repo}versions/"), Some(json!({"id": id}))).await;
    api.post(format!("{repo}{id}/processing/"), json!({})).await.is(200);
    tokio::time::sleep(Duration::from_millis(pause)).await;
    time
}

pub async fn run(scale: f64) {
    let (data, [concepts, mappings]) =
        (tempfile::tempdir().unwrap(), [CONCEPTS, MAPPINGS].map(|count| (count as f64 * scale) as usize));
    let process = Process::serve(data.path());
    let (api, source) = (&process.admin, process.admin.source(json!({})).await);
    let file = dictionary::file(&source, concepts, mappings);
    let (lines, first) = import(api, &file, "created").await;
    note("Writing the last files afterwards", show(until_idle(&process).await));
    note("Peak memory of the import", format!("{} MiB", memory(&process, "VmHWM")));
    first.lines_with_floor("Import", lines).await;
    import(api, &file, "unchanged").await.1.lines("The same file again", lines);
    drop(file);

    let (list, some) = (format!("{source}concepts/"), |round: usize| round * 7919 % concepts);
    let search = |round| format!("{list}?q={}", encode(&dictionary::search(some(round), round)));
    gets(api, 2000, |round| format!("{list}{}/", some(round))).await.median("Read a concept");
    gets(api, 300, |_| list.clone()).await.median("First page of 25");
    gets(api, 300, |_| format!("{list}?page={}", concepts / 25)).await.median("Last page of 25");
    gets(api, 300, |_| format!("{source}mappings/?page={}", mappings / 25)).await.median("Last page of 25 mappings");
    gets(api, 1000, search).await.tail("Search");
    let filters = ["conceptClass=Drug&locale=sw", "extras.units=ma*&page=2", "datatype=N/A&sortAsc=name"];
    gets(api, 300, |round| format!("{list}?{}", filters[round % 3])).await.tail("Filtered page");
    gets(api, 50, |round| format!("{}&facetsOnly=true", search(round))).await.tail("Facets of a search");
    gets(api, 100, |round| search(round).replace("/concepts/", "/mappings/")).await.tail("Search the mappings");

    let edit_and_search = async |round: usize| {
        api.put(format!("{list}{}/", some(round)), json!({"names": [name(&format!("Edited{round}"), "en")]}))
            .await
            .is(200);
        request(api, "GET", format!("{list}?q=edited{round}"), None).await
    };
    sample(api, 200, edit_and_search).await.tail("An edit, then the search that follows it");

    let create = async |round: usize| {
        let input = [
            action(
                "POST",
                &list,
                json!({"id": format!("new{round}"), "concept_class": "Diagnosis", "datatype": "N/A", "names": []}),
            ),
            action("POST", format!("{list}{{newConceptId}}/names/"), name(&format!("New {round}"), "en")),
            action(
                "POST",
                format!("{list}{{newConceptId}}/descriptions/"),
                json!({"description": "In a few words", "locale": "en"}),
            ),
            action("POST", format!("{list}{{newConceptId}}/mappings/"), external(round)),
        ];
        request(api, "POST", "/graphql/".into(), Some(Client::mutation(json!({"input": input})))).await
    };
    sample(api, 300, create).await.median_with_floor("Atomic create with a name, a description and a mapping").await;
    sample(api, 1, async |_| timed(async { exported(api, &api.release(&source, "v1").await).await }).await)
        .await
        .median("Export");
    note("Peak memory", format!("{} MiB", memory(&process, "VmHWM")));
    for id in 0..10 {
        api.put(format!("{list}{id}/"), json!({"datatype": "Text"})).await.is(200);
    }
    sample(api, 20, async |round| {
        make_version(api, &source, format!("v2.{round}"), (600.0 * scale.max(1.0)) as u64).await
    })
    .await
    .median_with_floor("Make a version")
    .await;
    let versions = json!({"version1": format!("{source}v1/"), "version2": format!("{source}v2.0/")});
    sample(api, 50, async |_| request(api, "POST", "/sources/$changelog/".into(), Some(versions.clone())).await)
        .await
        .median("Compare versions ten changes apart");

    until_idle(&process).await;
    drop(process);
    let write = |start: usize| with(concept(&format!("first{start}"), "First"), json!({"mappings": [external(start)]}));
    let requests: [crate::cold::FirstRequest; 3] = [
        ("First page", &|_| ("GET", list.clone(), None)),
        ("First search", &|start| ("GET", search(start), None)),
        ("First write", &|start| ("POST", list.clone(), Some(write(start)))),
    ];
    first_requests(data.path(), &requests).await;
}
