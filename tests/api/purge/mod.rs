//! After a purge, what was deleted is nowhere, and all else is as it was.

mod command;
mod interruptions;
mod removal;
mod versions;

use std::{collections::BTreeSet, io::Read, time::Duration};

use termvault::purge::{PurgeReport, purge};
use termvault_store::Store;

use crate::support::*;

/// It shares no run of letters with other text, so even LZ4 stores it once as it is.
const MARKER: &str = "zqxj7vkw";
const DAY: Duration = Duration::from_secs(24 * 3600);

fn has_marker(bytes: &[u8]) -> bool {
    bytes.windows(MARKER.len()).any(|window| window == MARKER.as_bytes())
}

fn file_has_marker(bytes: &[u8]) -> bool {
    let Ok(mut zip) = zip::ZipArchive::new(std::io::Cursor::new(bytes)) else { return has_marker(bytes) };
    (0..zip.len()).any(|index| {
        let mut content = Vec::new();
        zip.by_index(index).unwrap().read_to_end(&mut content).unwrap();
        has_marker(&content)
    })
}

/// The families of keys and the top folders in which the marker is.
async fn places(store: &Store) -> String {
    let mut places = BTreeSet::new();
    let mut after = None;
    loop {
        let page = store.table.scan_page_with_expired(after.as_ref()).await.unwrap();
        for item in page.items {
            if format!("{:?} {}", item.key, item.text().unwrap()).contains(MARKER) {
                places.insert(item.key.pk.split('#').next().unwrap().to_owned());
            }
        }
        let Some(next) = page.next else { break };
        after = Some(next);
    }
    for blob in store.blobs.list("").await.unwrap() {
        if file_has_marker(&store.blobs.get(&blob.path).await.unwrap().unwrap()) {
            places.insert(blob.path.split('/').next().unwrap().to_owned());
        }
    }
    Vec::from_iter(places).join(" ")
}

/// Purges as the command does: from a process of its own.
async fn purge_all(server: &Server) -> PurgeReport {
    let report = purge(&server.app.store.with_new_caches(), Duration::ZERO).await.unwrap();
    server.assert_sound().await;
    report
}

async fn erase(api: &Client, url: String) {
    api.delete(format!("{url}?hardDelete=true")).await.is(204);
}

fn child(id: &str, source: &str, parent: &str) -> Value {
    with(concept(id, id), json!({"parent_concept_urls": [format!("{source}concepts/{parent}/")]}))
}

async fn collection_of(api: &Client, expression: String) -> String {
    let collection = api.repo("/users/ocladmin/", "collections", json!({})).await;
    api.put(format!("{collection}references/"), json!([expression])).await.is(200);
    collection
}

async fn replies(api: &Client, paths: &[String]) -> Vec<Value> {
    futures::future::join_all(paths.iter().map(|path| api.read(path))).await
}
